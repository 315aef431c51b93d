package live_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hiddenvi/hiddenvi/figures/live"
	"github.com/hiddenvi/hiddenvi/internal/browser"
	"github.com/hiddenvi/hiddenvi/internal/browser/showcase"
)

const (
	handle   = ".hiddenvi-handle"
	pictures = `[...document.querySelectorAll("canvas")].map(c => c.toDataURL())`
	caption  = `document.querySelector(".hiddenvi-caption").textContent`
	stored   = `document.querySelector("[data-program=absent] .hiddenvi-note")`
)

// A visit is a test with a page of the showcase.
type visit struct {
	*testing.T
	*browser.Page
	url string
}

func (v visit) open(name string) {
	v.Open(v.url + "/" + name + ".html")
	v.Wait(showcase.Settled)
}

func (v visit) expect(claim, expression string) {
	v.Helper()
	if !browser.Eval[bool](v.Page, "Boolean("+expression+")") {
		v.Errorf("%s is false: %s", claim, expression)
	}
}

func (v visit) value(name string) float64 {
	return browser.Eval[float64](v.Page, fmt.Sprintf(`document.querySelector(".hiddenvi-chart").hiddenvi.then(f => f.values[%q])`, name))
}

// redraws waits until an action has changed every panel.
func (v visit) redraws(action func()) {
	v.Helper()
	v.Wait(`window.before = ` + pictures)
	action()
	v.Wait(`!document.querySelector("[aria-busy=true]") && ` + pictures + `.every((p, i) => p != before[i])`)
}

func TestInChromium(t *testing.T) {
	if testing.Short() {
		t.Skip("needs Chromium and ECharts, and compiles the program")
	}
	page := browser.New(t)
	address, files := showcase.Serve(t.Context(), t)
	if size := len(files[showcase.Program].Data); size > 3e6 {
		t.Errorf("the program has %d bytes compressed, want under 3 MB", size)
	}
	v := visit{t, page, address}

	t.Log("The browser computes what Go stored.")
	for _, name := range live.Names() {
		v.open(name)
		v.expect(name+" has its stored caption", `document.images[0].alt.endsWith(`+caption+`)`)
	}
	v.drag()
	v.play()
	v.dropStaleRequests()
	v.phone()
	if problems := append(page.Errors(), page.Outside()...); len(problems) > 0 {
		t.Errorf("console errors and outside requests: %q", problems)
	}

	t.Log("Without the program, and as a file, the stored frames have a slider.")
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ address, missing string }{{address, showcase.Program}, {address, "live.js"}, {"file://" + filepath.ToSlash(dir), ""}} {
		delete(files, c.missing)
		page.Open(c.address + "/errors.html")
		page.Wait(stored)
		v.expect("No handle is left", `!document.querySelector("`+handle+`")`)
		v.redraws(func() { page.Type("input", kb.End) })
	}
}

func (v visit) drag() {
	v.Log("A point follows the mouse and the keys, and stays in its range.")
	v.open("errors")
	side := browser.Eval[float64](v.Page, `document.querySelector(".hiddenvi-chart").hiddenvi.then(f => f.views[0].grid.width)`)
	v.redraws(func() { v.Grab(handle, false).Move(-side/4, -side/8).Release() })
	if x, y := v.value("x"), v.value("y"); math.Abs(x-0.5) > 0.02 || math.Abs(y-0.5) > 0.02 {
		v.Errorf("the start is at (%g, %g), want (0.5, 0.5)", x, y)
	}
	v.redraws(func() { v.Type(handle, kb.ArrowUp) })
	v.redraws(func() { v.Grab(handle, false).Move(side, 0).Release() })
	if x := v.value("x"); x != 1.9 {
		v.Errorf("dragged out of the panel, x is %g", x)
	}
	v.redraws(func() { v.Type("input", kb.End) })
	v.redraws(func() { v.Click("[title=Reset]") })
	if x, alpha := v.value("x"), v.value("error α"); x != 1.5 || alpha != 0.3 {
		v.Errorf("after Reset, x = %g and α = %g", x, alpha)
	}

	v.Log("The error stays on its ball.")
	v.open("two-angles")
	v.redraws(func() { v.Grab(handle, false).Move(30, 50).Release() })
	if size := math.Hypot(v.value("error x"), v.value("error y")); math.Abs(size-0.8) > 1e-9 {
		v.Errorf("the error's size is %g, want 0.8", size)
	}

	v.Log("A choice, and a logarithmic slider of whole numbers.")
	v.open("pennies")
	v.redraws(func() { v.Type("select", "L") })
	v.Type("[aria-valuetext='10']", kb.Home+kb.ArrowRight+kb.ArrowRight)
	if m := v.value("inner steps m"); m != 3 {
		v.Errorf("two presses from 1 give m = %g", m)
	}
}

func (v visit) play() {
	v.Log("Play, pause and step.")
	v.open("walker")
	v.Click("[title=Play]")
	v.Wait(`parseInt(` + caption + `.slice(6)) > 63`)
	v.Click("[title=Pause]")
	v.Wait(showcase.Settled)
	paused := v.value("moves t")
	v.redraws(func() { v.Click("[title=Step]") })
	v.expect("Step takes one move", fmt.Sprintf(`%s.startsWith("After %g moves")`, caption, paused+1))
}

func (v visit) dropStaleRequests() {
	v.Log("A heavy figure answers the first and the last of a burst, and shows its progress.")
	v.open("td-race")
	progress := browser.Eval[[]float64](v.Page, `(async () => {
		const root = document.querySelector(".hiddenvi-chart"), figure = await root.hiddenvi, shares = [];
		root.addEventListener("hiddenvi-frame", () => shares.push(root.querySelector("progress").position));
		for (let i = 0; i < 500; i++) figure.set({"learning rate": 0.01 + i / 1e4});
		await figure.computing;
		return shares;
	})()`)
	if n := len(progress); n < 2 || n > 50 || !(0 < progress[n-2] && progress[n-2] < 1) {
		v.Errorf("500 inputs drew frames with the progress %v", progress)
	}
	if text := browser.Eval[string](v.Page, caption); !strings.HasPrefix(text, "After 40 batches") {
		v.Errorf("the last caption is %q", text)
	}
}

func (v visit) phone() {
	v.Log("On a phone a finger drags without scrolling, and the controls stay in sight.")
	browser.Run(v.Page, "narrowing the window", chromedp.EmulateViewport(360, 500, chromedp.EmulateTouch))
	v.open("rates")
	v.redraws(func() {
		hand := v.Grab(handle, true)
		v.Wait(`(window.scrolled = scrollY) >= 0`)
		hand.Move(20, -20).Move(20, -20).Release()
	})
	v.expect("The page kept still", `scrollY == scrolled && document.documentElement.scrollWidth <= 360`)
	v.Wait(`(document.querySelector(".hiddenvi-panel:last-child").scrollIntoView({block: "end"}), scrollY > 300)`)
	v.expect("The controls are in sight", `document.querySelector(".hiddenvi-sliders").getBoundingClientRect().top == 0`)
}
