//go:build unix

package endtoend

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/hiddenvi/hiddenvi/internal/browser"
	"github.com/hiddenvi/hiddenvi/internal/lab"
	"github.com/hiddenvi/hiddenvi/internal/notebook"
)

const (
	importExercises = "import \"github.com/hiddenvi/hiddenvi/exercises\"\n"
	checkWitness    = "%%\nexercises.Check(\"01/witness\", witness)"
	readyWitness    = "%%\nfmt.Println(\"ready:\", exercises.Ready(map[string]any{\"01/witness\": witness}))"
	askName         = "import \"github.com/janpfeifer/gonb/gonbui\"\n%%\ngonbui.RequestInput(\"Name?\", false)\n" + readName
	ownModule       = `!*mkdir own && printf 'module example.com/own' >own/go.mod && printf 'package own; const Name = "my module"' >own/own.go && go mod edit -replace example.com/own=./own`
	readName        = "var name string\nfmt.Scanln(&name)\nfmt.Println(\"hello,\", name)"
)

// rightWitness returns a solution. It is not written here, since students get this file.
func rightWitness(t *testing.T) string {
	nb, err := notebook.Read(filepath.Join(root, "exercises", "solutions", "01-variational-inequalities.ipynb"))
	check(t, err)
	i := slices.IndexFunc(nb.Cells, func(c notebook.Cell) bool { return strings.HasPrefix(string(c.Source), "func witness(") })
	return string(nb.Cells[i].Source)
}

func setUp(t *testing.T) *lab.Lab {
	if testing.Short() {
		t.Skip("installs Jupyter")
	}
	t.Setenv("HIDDENVI_STATE", t.TempDir())
	l, err := lab.Setup(t.Context(), root, lab.Options{})
	check(t, err)
	return l
}

// TestMistakesOnTheKernel runs a student's slips through a client that names no cell and gives no input.
func TestMistakesOnTheKernel(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join(root, "docs", "install.md"))
	check(t, err)
	steps := []struct {
		code, want string
		quoted     bool // by the manual
	}{
		{code: importExercises + rightWitness(t) + "\n" + checkWitness, want: "✓ 01/witness"},
		{code: strings.Replace(rightWitness(t), "return", "retrun", 1), want: "error:"},
		{code: checkWitness, want: "✗ Not checked. Cell [2] did not compile"},
		{code: strings.Replace(rightWitness(t), "return", "_ = []int{}[int(a)]; return", 1)},
		{code: checkWitness, want: "[[ Cell [4] Line 3 ]]"},
		{code: "%%\nfor i := range 1_000_000 { fmt.Println(i) }", want: "[997970 lines are left out.]\n999970\n"},
		{code: "%%\n" + readName, want: "A cell has no keyboard"},
		{code: "!cat; echo ended", want: "ended"},
		{code: "%%\nfmt.Printf(\"GOGC=%q\", os.Getenv(\"GOGC\"))", want: fmt.Sprintf("GOGC=%q", os.Getenv("GOGC"))},
		{code: ownModule},
		{code: "import \"example.com/own\"\n%%\nfmt.Println(own.Name)", want: "my module"},
		{code: "!*go mod edit -droprequire example.com/own"},
		{code: "%%\nfmt.Println(own.Name)", want: "my module"},
		{code: "import \"github.com/google/nothing\"\n%%\nnothing.New()", want: "cannot find module providing package", quoted: true},
	}
	var cells []string
	for _, s := range steps {
		cells = append(cells, s.code)
	}
	ran, err := notebook.New(cells...).Run(t.Context(), setUp(t), lab.Execution{KeepGoing: true})
	check(t, err)
	for i, s := range steps {
		got := ran.Cells[i].Printed("stdout") + ran.Cells[i].Failure()
		if !strings.Contains(got, s.want) || len(got) > 20_000 || i > 0 && strings.Contains(got, "✓") {
			t.Errorf("%s\nshould give %q, but gave %d bytes:\n%.2000s", s.code, s.want, len(got), got)
		}
		if s.quoted && !strings.Contains(string(manual), s.want) {
			t.Errorf("docs/install.md should quote %q", s.want)
		}
	}
}

// TestMistakesInJupyterLab makes the slips that depend on what is on screen.
func TestMistakesInJupyterLab(t *testing.T) {
	l, dir := setUp(t), t.TempDir()
	page := browser.New(t)
	check(t, notebook.New(importExercises+rightWitness(t), checkWitness, askName, readyWitness).Write(filepath.Join(dir, "mine.ipynb")))
	server, err := l.Start(t.Context(), lab.Serving{Root: dir})
	check(t, err)
	defer func() { check(t, server.Stop()) }()
	openNotebook(t, page, server.Link("mine.ipynb"))

	run := func(i int) { runCell(t, page, i) }
	expect := func(i int, want string) {
		t.Helper()
		page.Wait(fmt.Sprintf(`document.querySelector(%q)?.innerText.includes(%q)`, cellAt(i)+" .jp-OutputArea", want))
		page.Wait(`!` + prompts + `.join().includes("*")`)
	}
	// edit changes the answer through its editor. Keys could go astray, since JupyterLab moves the focus.
	edit := func(change string) {
		browser.Eval[any](page, fmt.Sprintf(`document.querySelector(%q).cmTile.root.view.dispatch({changes: %s})`, cellAt(0)+" .cm-content", change))
	}
	const spoil, mend = `{from: 0, insert: "x"}`, `{from: 0, to: 1}`
	run(0)
	run(1)
	expect(1, "✓ 01/witness")

	t.Log("The answer is spoilt, and only the check is run.")
	edit(spoil)
	run(1)
	expect(1, "did not compile")

	t.Log("The answer is mended, and only the check is run.")
	edit(mend)
	run(1)
	expect(1, "✓ 01/witness")

	t.Log("The answer is spoilt again, and only an experiment is run.")
	edit(spoil)
	run(3)
	expect(3, "did not compile")

	t.Log("A program that asks for input gets it.")
	run(2)
	page.Wait(`document.querySelector(".jp-Stdin-input")`)
	page.Type(".jp-Stdin-input", "Ann"+kb.Enter)
	expect(2, "hello, Ann")
	if problems := page.Errors(); len(problems) > 0 {
		t.Errorf("console errors: %q", problems)
	}
}
