package grading

import (
	"context"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/lab"
	"github.com/hiddenvi/hiddenvi/internal/notebook"
)

// score has nbgrader score the papers, with the instructor's marks, and write their feedback.
func (b *Batch) score(ctx context.Context, l *lab.Lab, entries []*entry) error {
	marks, err := readMarks(filepath.Join(b.Out, marksFile))
	if err != nil {
		return err
	}
	var papers []map[string]any
	for _, e := range entries {
		given := []map[string]any{}
		for _, q := range e.questions {
			answer, attempted := e.answers[q.id]
			if !attempted || e.err != nil && !q.written() {
				continue
			}
			m, err := marks.of(e.student.name, q, answer, e.automatic(q))
			if err != nil {
				return err
			}
			if q.written() && m.points == nil {
				e.unmarked = append(e.unmarked, q.id)
				m.comment = strings.TrimSpace("Not marked yet. " + m.comment)
			}
			given = append(given, map[string]any{"graded": q.graded, "answer": q.answer, "points": m.points, "comment": m.comment})
		}
		papers = append(papers, map[string]any{
			"lesson": e.lesson, "notebook": e.annotated(), "marks": given,
			"feedback": filepath.Join(b.Out, feedbackDir, strings.ToValidUTF8(e.student.name, "\ufffd"), e.lesson+".html"),
		})
	}
	if err := marks.save(); err != nil {
		return err
	}
	var scores []map[string]float64
	if err := nbgrader(ctx, l, "report", b.Sources, map[string]any{"papers": papers}, &scores); err != nil {
		return err
	}
	for i, e := range entries {
		e.scores = scores[i]
	}
	return nil
}

// automatic returns the checker's score as text, or "" for a written answer.
func (e *entry) automatic(q question) string {
	switch {
	case q.written():
		return ""
	case slices.Contains(e.failed, q.id):
		return "0"
	}
	return number(q.points)
}

var punctuation = regexp.MustCompile("[\\\\`*_\\[\\]<>&$~|#]")

// annotated returns the paper as a notebook, with its notes on top.
func (p *paper) annotated() *notebook.Notebook {
	nb := *p.notebook
	nb.Cells = p.cells
	nb.Metadata = maps.Clone(nb.Metadata)
	nb.Metadata["language_info"] = map[string]any{"name": "go"} // GoNB's own makes nbconvert highlight Python.
	if len(p.notes) > 0 {
		text := "**From the grader:** " + punctuation.ReplaceAllString(strings.Join(p.notes, "; "), `\$0`) + "."
		nb.Cells = slices.Concat([]notebook.Cell{{Type: "markdown", ID: "grader-notes", Source: notebook.Text(text)}}, p.cells)
	}
	return &nb
}

// gradebook returns a row for each student, whose entries follow one another in the order of the sheets.
func gradebook(sheets []*sheet, entries []*entry) [][]string {
	header, outOf := []string{"student", "total", "out of", "unmarked"}, 0.0
	for _, s := range sheets {
		for _, q := range s.questions {
			header, outOf = append(header, q.id), outOf+q.points
		}
	}
	rows := [][]string{append(header, "notes")}
	for own := range slices.Chunk(entries, len(sheets)) {
		student := own[0].student
		notes := slices.Clone(student.notes)
		for _, file := range student.files {
			if file.err != nil && file.number == "" {
				notes = append(notes, file.unreadable())
			}
		}
		var scores []string
		total, unmarked := 0.0, 0.0
		for _, e := range own {
			notes = append(notes, e.notes...)
			for _, q := range e.questions {
				if total += e.scores[q.graded]; slices.Contains(e.unmarked, q.id) {
					scores, unmarked = append(scores, ""), unmarked+1
				} else {
					scores = append(scores, number(e.scores[q.graded]))
				}
			}
		}
		rows = append(rows, slices.Concat([]string{student.name, number(total), number(outOf), number(unmarked)}, scores, []string{strings.Join(notes, "; ")}))
	}
	return rows
}
