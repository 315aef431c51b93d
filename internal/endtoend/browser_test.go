//go:build unix

package endtoend

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hiddenvi/hiddenvi/internal/browser"
	"github.com/hiddenvi/hiddenvi/internal/notebook"
)

const (
	charts  = `document.querySelectorAll(".hiddenvi-chart")`
	slider  = `.hiddenvi-chart input[type=range]`
	prompts = `[...document.querySelectorAll(".jp-CodeCell .jp-InputArea-prompt")].map(p => p.textContent)`
)

// takeLesson works through the lesson that link opens, in real JupyterLab.
func takeLesson(t *testing.T, r *reader, link *url.URL) {
	page := browser.New(t)
	lesson, ok := strings.CutPrefix(link.Path, "/lab/tree/")
	if !ok {
		t.Fatalf("%s opens no lesson", link)
	}
	file := filepath.Join(r.course, lesson)
	count := countCharts(t, file)

	t.Log("As shipped, before any cell has run.")
	openNotebook(t, page, link.String())
	page.Wait(fmt.Sprintf(`document.querySelector(%q)`, foldedResult))
	if browser.Eval[bool](page, `!!document.querySelector(".jp-mod-dirty")`) { // Unfolding a result does modify it.
		t.Error("opening the lesson modified it")
	}
	expectLiveCharts(t, page, count)

	t.Log("After each change of theme.")
	for _, theme := range []string{"Dark", "Light"} {
		for _, label := range []string{"Settings", "Theme", "JupyterLab " + theme} {
			item := fmt.Sprintf(`[...document.querySelectorAll(".lm-MenuBar-itemLabel, .lm-Menu-itemLabel")].find(l => l.textContent == %q)`, label)
			browser.Run(page, "choosing "+label, chromedp.Click(chromedp.JSPath(item)))
		}
		page.Wait(fmt.Sprintf(`!document.getElementById("jupyterlab-splash") && [...%s].every(c =>
			c.querySelector("canvas") && c.querySelector(".hiddenvi-figure").style.colorScheme == %q)`, charts, strings.ToLower(theme)))
	}

	t.Log("After Run All.")
	runAll(t, page)
	expectLiveCharts(t, page, count)

	t.Log("After saving and reloading.")
	before, err := os.Stat(file)
	check(t, err)
	chooseFromMenu(page, "File", "docmanager:save")
	page.Wait(`!document.querySelector(".jp-mod-dirty")`)
	if !eventually(time.Minute, func() bool { now, err := os.Stat(file); return err == nil && now.ModTime().After(before.ModTime()) }) {
		t.Fatal("the lesson was not saved")
	}
	openNotebook(t, page, link.String())
	expectLiveCharts(t, page, count)
	if problems := append(page.Errors(), page.Outside()...); len(problems) > 0 {
		t.Errorf("console errors and outside requests: %q", problems)
	}

	t.Log("In a notebook of the reader's own, which is left running for Ctrl-C to stop.")
	endless := notebook.New("%args \"" + r.dir + "\"\n%%\nfmt.Println(\"running\")\ntime.Sleep(time.Hour)")
	check(t, endless.Write(filepath.Join(r.course, "endless.ipynb")))
	openNotebook(t, page, "http://"+link.Host+"/lab/workspaces/own/tree/endless.ipynb")
	chooseFromMenu(page, "Run", "runmenu:run-all")
	page.Wait(`document.querySelector(".jp-OutputArea-output")?.innerText.includes("running")`)

	t.Log("Exported as HTML and opened as a file.")
	response, err := http.Get("http://" + link.Host + "/nbconvert/html/" + lesson + "?" + link.RawQuery)
	check(t, err)
	html, err := io.ReadAll(response.Body)
	check(t, errors.Join(err, response.Body.Close()))
	if response.StatusCode != http.StatusOK {
		t.Fatalf("export: %s", response.Status)
	}
	export := filepath.Join(t.TempDir(), "lesson.html")
	check(t, os.WriteFile(export, html, 0o644))
	page = browser.New(t)
	page.Open("file://" + export)
	expectLiveCharts(t, page, count)
}

func countCharts(t *testing.T, file string) int {
	saved, err := os.ReadFile(file)
	check(t, err)
	return strings.Count(string(saved), `<div class=\"hiddenvi-chart`)
}

// runAll clears the open notebook's outputs and runs every cell.
func runAll(t *testing.T, page *browser.Page) {
	t.Helper()
	chooseFromMenu(page, "Edit", "editmenu:clear-all")
	page.Wait(charts + `.length == 0`)
	chooseFromMenu(page, "Run", "runmenu:run-all")
	page.Wait(prompts + `.every(p => /\d/.test(p)) || document.querySelector('[data-mime-type$="stderr"]')`)
	if failure := browser.Eval[string](page, `document.querySelector('[data-mime-type$="stderr"]')?.innerText ?? ""`); failure != "" {
		t.Fatalf("a cell failed: %s", failure)
	}
}

func openNotebook(t *testing.T, page *browser.Page, address string) {
	t.Helper()
	page.Open(address)
	awaitKernel(t, page)
}

// awaitKernel gives the notebook the focus, and waits until its kernel is connected.
func awaitKernel(t *testing.T, page *browser.Page) {
	t.Helper()
	// On a busy machine JupyterLab may open the notebook without focusing it, and may miss
	// the kernel's first status, which then reads Unknown until a cell runs.
	const (
		tab    = `.lm-DockPanel .lm-TabBar-tab[title*=".ipynb"] .lm-TabBar-tabLabel`
		status = `document.getElementById("jp-main-statusbar").textContent`
	)
	page.Wait(`document.querySelector('` + tab + `') && !document.getElementById("jupyterlab-splash")`)
	focused := func() bool {
		page.Click(tab)
		time.Sleep(time.Second)
		return browser.Eval[bool](page, status+`.includes("(gonb) |")`)
	}
	if !eventually(5*time.Minute, focused) {
		t.Fatalf("the status bar shows no kernel: %s", browser.Eval[string](page, status))
	}
	page.Wait(`/\(gonb\) \| (Idle|Unknown)/.test(` + status + `)`)
}

func chooseFromMenu(page *browser.Page, menu, command string) {
	label := fmt.Sprintf(`[...document.querySelectorAll(".lm-MenuBar-itemLabel")].find(l => l.textContent == %q)`, menu)
	browser.Run(page, "opening the menu "+menu, chromedp.Click(chromedp.JSPath(label)))
	page.Click(fmt.Sprintf(`.lm-Menu-item[data-command=%q]`, command))
}

// cellAt returns the selector of the open notebook's cell i.
func cellAt(i int) string { return fmt.Sprintf(`.jp-Cell[data-windowed-list-index="%d"]`, i) }

// runCell selects cell i and runs it. JupyterLab scrolls and moves the focus in its own time,
// so a click can miss, and is repeated until the selection stays.
func runCell(t *testing.T, page *browser.Page, i int) {
	t.Helper()
	cell := cellAt(i)
	if !eventually(time.Minute, func() bool {
		page.Click(cell + " .jp-InputArea-prompt")
		return browser.Eval[bool](page, fmt.Sprintf(
			`new Promise(done => setTimeout(() => done(!!document.querySelector(%q)), 500))`, cell+".jp-mod-active"))
	}) {
		t.Fatalf("cell %d cannot be selected", i)
	}
	chooseFromMenu(page, "Run", "runmenu:run")
}

// expectLiveCharts scrolls through count charts, and checks that ECharts drew each and that
// the first follows the keyboard. Unless the page is a file, it must also follow a drag, and play.
func expectLiveCharts(t *testing.T, page *browser.Page, count int) {
	t.Helper()
	if count == 0 {
		t.Fatal("the lesson has no chart")
	}
	// JupyterLab adds the lower cells late, so keep unfolding results until every chart is there.
	page.Wait(fmt.Sprintf(`(document.querySelectorAll(%q).forEach(r => r.click()), %s.length == %d)`, foldedResult, charts, count))
	for i := range count {
		chart := fmt.Sprintf(`%s[%d]`, charts, i)
		page.Wait(fmt.Sprintf(`(%[1]s.scrollIntoView(), %[1]s.dataset.state)`, chart))
		if state := browser.Eval[string](page, chart+`.dataset.state`); state != "live" {
			t.Fatalf("chart %d is %s, not live", i+1, state)
		}
	}
	chart := fmt.Sprintf(`document.querySelector(%q).closest(".hiddenvi-chart")`, slider)
	picture := `[...` + chart + `.querySelectorAll("canvas")].map(c => c.toDataURL()).join()`
	const redraw = `new Promise(done => setTimeout(() => requestAnimationFrame(() => requestAnimationFrame(done)), 500))`
	page.Wait(`(` + chart + `.scrollIntoView(), ` + picture + `)`)
	program := "running"
	if browser.Eval[bool](page, `location.protocol == "file:"`) {
		program = "absent"
	}
	settled := fmt.Sprintf(`document.querySelector("[data-program=%s] [aria-busy=false]")`, program)
	page.Wait(settled)
	page.Type(slider, kb.Home)
	page.Wait(settled)
	browser.Eval[chromedp.Void](page, redraw+`.then(() => { window.before = `+picture+` })`)
	page.Type(slider, kb.End)
	changed := settled + ` && window.before != (window.before = ` + picture + `)`
	page.Wait(changed)
	if program == "running" {
		page.Grab(".hiddenvi-handle", false).Move(-40, -40).Release()
		page.Wait(changed)
		page.Click(".hiddenvi-button[title=Play]")
		page.Wait(fmt.Sprintf(`document.querySelector(%q).valueAsNumber < 900`, slider))
		page.Click(".hiddenvi-button[title=Reset]")
		page.Wait(changed)
	}
}
