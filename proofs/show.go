package proofs

import (
	"fmt"
	"html"
	"os"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
)

// Show verifies the statements that [Find] returns, with seed 1, and displays
// the table. An unknown ID or an unexpected verdict goes to standard error.
func Show(ids ...string) {
	statements, err := Find(ids...)
	if err == nil {
		report := Verify(1, statements...)
		report.Show()
		err = report.Err()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
}

// Show displays the report: as a table in a notebook, and as text elsewhere.
func (r Report) Show() {
	if !gonbui.IsNotebook {
		fmt.Print(r)
		return
	}
	gonbui.DisplayHTML(r.html())
	gonbui.Sync()
}

// html needs no script or style sheet, so an untrusted notebook shows it too.
func (r Report) html() string {
	var b strings.Builder
	row := func(tag string, cells []string) {
		b.WriteString("<tr>")
		for _, cell := range cells {
			fmt.Fprintf(&b, `<%s style="text-align:left">%s</%[1]s>`, tag, html.EscapeString(cell))
		}
		b.WriteString("</tr>\n")
	}
	b.WriteString(`<table style="margin-left:0"><thead>`)
	row("th", columns)
	b.WriteString("</thead><tbody>\n")
	for _, s := range r {
		row("td", s.row())
	}
	fmt.Fprintf(&b, "</tbody></table>\n<p><small>%s</small></p>\n", html.EscapeString(legend))
	for _, s := range r {
		open := ""
		if s.Verdict == Refuted || s.Verdict == Inconclusive {
			open = " open"
		}
		fmt.Fprintf(&b, `<details%s><summary>Evidence for %s</summary><pre style="white-space:pre-wrap">%s</pre></details>`+"\n",
			open, html.EscapeString(s.ID), html.EscapeString(s.evidence(true)))
	}
	return b.String()
}
