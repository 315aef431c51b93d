package grading

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/notebook"
)

// A sheet is the students' copy of one lesson's exercises.
type sheet struct {
	lesson    string
	notebook  *notebook.Notebook
	questions []question
}

type question struct {
	id             string // such as "01/constants"
	answer, graded string // the grade_id of the student's cell, and of the cell that has the points
	points         float64
	stub           notebook.Cell
}

// written reports whether the question is for pen and paper.
func (q question) written() bool { return q.answer == q.graded }

func nbgraderField[T any](c notebook.Cell, key string) T {
	fields, _ := c.Metadata["nbgrader"].(map[string]any)
	value, _ := fields[key].(T)
	return value
}

func gradeID(c notebook.Cell) string { return nbgraderField[string](c, "grade_id") }

func newSheet(lesson string, data []byte) (*sheet, error) {
	nb, err := notebook.Parse(data)
	if err != nil {
		return nil, err
	}
	s := &sheet{lesson: lesson, notebook: nb}
	var stub notebook.Cell
	for _, c := range nb.Cells {
		if nbgraderField[bool](c, "solution") {
			stub = c
		}
		if !nbgraderField[bool](c, "grade") {
			continue
		}
		if gradeID(stub) == "" {
			return nil, fmt.Errorf("%s: the cell %s has points, but no answer cell of its own before it", lesson, gradeID(c))
		}
		s.questions = append(s.questions, question{lesson[:2] + "/" + gradeID(stub), gradeID(stub), gradeID(c), nbgraderField[float64](c, "points"), stub})
		stub = notebook.Cell{}
	}
	return s, nil
}

// A paper is a sheet with one student's work in it.
type paper struct {
	*sheet
	cells   []notebook.Cell
	answers map[string]string // by question ID, the text of each that was attempted
	notes   []string          // for the student and the instructor
}

// fill returns a copy of the sheet with the answers from the submitted cells, and
// with the student's own code cells where they stood. All else is the sheet's own,
// so a changed check, a lost set-up cell or edited points have no effect.
func (s *sheet) fill(submitted []notebook.Cell) *paper {
	p := &paper{sheet: s, answers: map[string]string{}}
	answers := map[string]notebook.Cell{} // by grade_id
	answerAt := map[int]string{}
	for _, q := range s.questions {
		i := q.find(submitted)
		if i < 0 {
			if len(submitted) > 0 {
				p.notes = append(p.notes, fmt.Sprintf("the answer cell for %s is missing", q.id))
			}
			continue
		}
		answerAt[i] = q.answer
		if text := strings.TrimSpace(string(submitted[i].Source)); text != "" && text != strings.TrimSpace(string(q.stub.Source)) {
			answers[q.answer], p.answers[q.id] = submitted[i], text
		}
	}

	own := map[string][]notebook.Cell{} // by the grade_id of the sheet's cell above them
	above := ""
	for i, c := range submitted {
		j := slices.IndexFunc(s.notebook.Cells, func(ours notebook.Cell) bool { return gradeID(ours) != "" && gradeID(ours) == gradeID(c) })
		switch {
		case answerAt[i] != "":
			above = answerAt[i]
		case j >= 0 && (c.Source == s.notebook.Cells[j].Source || !nbgraderField[bool](s.notebook.Cells[j], "solution")):
			above = gradeID(c)
		case c.Type == "code" && strings.TrimSpace(string(c.Source)) != "":
			own[above] = append(own[above], notebook.Cell{Type: "code", ID: fmt.Sprintf("own-%d", i), Source: c.Source})
		}
	}

	p.cells = own[""]
	for _, c := range s.notebook.Cells {
		if answer, ok := answers[gradeID(c)]; ok {
			c.Source, c.Attachments = answer.Source, pictures(answer)
		}
		if !strings.HasPrefix(string(c.Source), "<details>") { // Feedback does not repeat the hints.
			p.cells = append(p.cells, c)
		}
		if gradeID(c) != "" {
			p.cells = append(p.cells, own[gradeID(c)]...)
		}
	}
	return p
}

// find returns the index of the cell that answers q, or -1. It is the last with
// q's grade_id, or failing that a new cell that declares q's function.
func (q question) find(cells []notebook.Cell) int {
	declaration := regexp.MustCompile(`(?m)^\s*func\s+` + regexp.QuoteMeta(q.answer) + `\s*\(`)
	best, bestRank := -1, 1
	for i, c := range cells {
		rank := 0
		if gradeID(c) == q.answer {
			rank = 1
		}
		declares := !q.written() && (c.Type == "code" || rank > 0) && declaration.MatchString(string(c.Source))
		if (declares || q.written() && rank > 0) && c.Source != q.stub.Source {
			rank += 2
		}
		if rank >= bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

// pictures returns the well-formed images pasted into a cell, such as a photograph of a page.
func pictures(c notebook.Cell) map[string]any {
	var kept map[string]any
	for name, bundle := range c.Attachments {
		images, _ := bundle.(map[string]any)
		for mime, data := range images {
			if _, ok := data.(string); ok && strings.HasPrefix(mime, "image/") {
				if kept == nil {
					kept = map[string]any{}
				}
				kept[name] = map[string]any{mime: data}
			}
		}
	}
	return kept
}
