// Package guard protects a reader from three habits of the GoNB kernel: it keeps a
// declaration whose cell has stopped compiling, it passes on any amount of output,
// and it lets a program wait for input that nobody is asked for. It also spares
// most cells a run of `go get`.
//
// Set-up compiles this package into the kernel, with the files in glue, so it
// imports only the standard library.
package guard

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// A Run is one execution of a cell.
type Run struct {
	Cell     string // the cell's id in the notebook, or "" if the client does not say
	Count    int    // the number that Jupyter shows beside it
	Code     string
	Rejected bool // whether it failed before its declarations were accepted
}

// Memory knows which of the kernel's declarations differ from the notebook's.
// The zero value is ready for use.
type Memory struct {
	names map[string]origin
}

type origin struct {
	cell  string
	stale string // why the notebook lacks this version, or ""
}

// declaration finds names in code that may not parse, even after a misspelt func.
var declaration = regexp.MustCompile(`(?m)^(?:[ \t]*func|var|const|type)[ \t]+([\pL\d_]+)|^(?:\w+[ \t]+)?([\pL\d_]+)[ \t]*\(`)

// Record notes a run. Held has the kernel's declarations after it, each with the
// count of the run that made it.
func (m *Memory) Record(r Run, held map[string]int) {
	declarations, _, _ := strings.Cut("\n"+r.Code, "\n%%")
	attempted := map[string]bool{}
	for _, match := range declaration.FindAllStringSubmatch(declarations, -1) {
		attempted[match[1]+match[2]] = true
	}
	names := map[string]origin{}
	for name, count := range held {
		o := m.names[name]
		switch own := r.Cell != "" && o.cell == r.Cell; {
		case count == r.Count:
			o = origin{cell: r.Cell}
		case r.Rejected && (own || attempted[name]):
			o.stale = fmt.Sprintf("Cell [%d] did not compile, so the kernel has only an older %s. Mend that cell and run it", r.Count, name)
		case own:
			o.stale = fmt.Sprintf("Cell [%d] has stopped declaring %s, so the kernel has only an older one. Declare it under that name", r.Count, name)
		}
		names[name] = o
	}
	m.names = names
}

// Delete notes that a cell has been removed from the notebook.
func (m *Memory) Delete(cell string) {
	for name, o := range m.names {
		if cell != "" && o.cell == cell {
			m.names[name] = origin{stale: fmt.Sprintf("The cell that declared %s was deleted. Run a cell that declares it", name)}
		}
	}
}

// Admit refuses a program that would check an exercise, alone or before an
// experiment, with code that the notebook lacks.
func (m *Memory) Admit(uses Uses) error {
	if !uses["exercises.Check"] && !uses["exercises.Ready"] {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(uses)) {
		if why := m.names[name].stale; why != "" {
			return errors.New("✗ Not checked. " + why + ", then run this one.")
		}
	}
	return nil
}
