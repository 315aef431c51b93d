package figures

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hiddenvi/hiddenvi/internal/browser"
	"github.com/hiddenvi/hiddenvi/internal/lab"
)

func TestInChromium(t *testing.T) {
	if testing.Short() {
		t.Skip("needs Chromium and ECharts")
	}
	page := browser.New(t)
	dir := t.TempDir()
	open := func(f *Figure) string {
		if err := f.Save(filepath.Join(dir, "figure.html")); err != nil {
			t.Fatal(err)
		}
		page.Open("file://" + filepath.Join(dir, "figure.html"))
		page.Wait(`(window.chart = document.querySelector(".hiddenvi-chart")).dataset.state`)
		return browser.Eval[string](page, `chart.dataset.state`)
	}
	expect := func(claim, expression string) {
		t.Helper()
		if !browser.Eval[bool](page, "Boolean("+expression+")") {
			t.Errorf("%s is false: %s", claim, expression)
		}
	}
	library := filepath.Join(dir, "echarts.min.js")
	if err := os.Symlink(must(lab.ECharts(t.Context(), nil)), library); err != nil {
		t.Fatal(err)
	}

	if state := open(everything(hostile)); state != "live" {
		t.Fatalf("the chart is %s: %q", state, page.Errors())
	}
	const pictures = `[...chart.querySelectorAll("canvas")].map(c => c.toDataURL())`
	redraws := func(action func()) {
		page.Wait(`window.before = ` + pictures)
		action()
		page.Wait(pictures + `[0] != before[0]`)
	}
	redraws(func() { page.Type("input", kb.End) })
	expect("A slider redraws all four panels", pictures+`.filter((p, i) => p != before[i]).length == 4`)
	expect("The caption follows the slider", fmt.Sprintf(`chart.querySelector(".hiddenvi-caption").textContent == %q`, hostile+" 0.9"))
	redraws(func() { page.Click("[title=Play]") })
	page.Wait(`chart.querySelector("input").value == 1 && !chart.querySelector("[title=Pause]")`)
	redraws(func() { page.Click(".hiddenvi-legend button") })
	redraws(func() { page.Wait(`document.body.style.color = "white"`) })
	expect("Light text selects the dark theme", `chart.querySelector(".hiddenvi-figure").style.colorScheme == "dark"`)
	redraws(func() { page.Wait(`document.body.style.width = "320px"`) })
	expect("It fits a phone", `chart.scrollWidth <= 320`)
	expect("Text stays text", `!window.broken && document.images.length == 1`)

	// In a cell that is out of sight, JupyterLab has the browser skip rendering, and a transition may never end.
	open(everything("text"))
	browser.Eval[chromedp.Void](page, `(async () => {
		document.body.style.color = "white";
		for (const transition of chart.getAnimations({subtree: true})) transition.pause();
		document.body.dataset.jpThemeName = "dark";
		for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
	})()`)
	expect("A chart out of sight follows the theme", `chart.querySelector(".hiddenvi-figure").style.colorScheme == "dark"`)

	open(Lines("", "t", "").LogY().Line("halving", powers(0.5, 11)))
	page.Click(".hiddenvi-stage")
	if tip := browser.Eval[string](page, `chart.querySelector(".hiddenvi-tip").innerText`); !strings.Contains(tip, "t: 5\n● halving: 0.0312") {
		t.Errorf("the pointer reads %q", tip)
	}
	if problems := append(page.Errors(), page.Outside()...); len(problems) > 0 {
		t.Errorf("console errors and outside requests: %q", problems)
	}

	if err := os.Remove(library); err != nil {
		t.Fatal(err)
	}
	if state := open(everything("text")); state != "static" {
		t.Errorf("without ECharts the chart is %s", state)
	}
	expect("The static picture is on show", `document.images[0].naturalWidth > 0 && document.images[0].clientWidth > 0`)
}
