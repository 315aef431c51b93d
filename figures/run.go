package figures

import (
	"fmt"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// Convergence starts a chart of the squared distance to the solution against
// the outer step, on a logarithmic axis, and draws the results on it. To name
// them, give none here and add each with [Figure.Run].
func Convergence(results ...*hvi.Result) *Figure {
	f := Lines("", "outer step t", "squared distance to z*").LogY()
	for i, result := range results {
		name := "measured"
		if len(results) > 1 {
			name = fmt.Sprint("run ", i+1)
		}
		f.Run(name, result)
	}
	return f
}

// Run adds a result of [hvi.Solve]: on a [Plane], the path of its predictions,
// and on any other chart, its squared distance to the solution at each kept
// step. A run that diverged or met an undefined operator ends in a mark.
func (f *Figure) Run(name string, result *hvi.Result, styles ...Style) *Figure {
	if result == nil {
		return f.fail("Run %q: the result is nil; check the error from Solve", name)
	}
	history := result.History
	l := layer{name: name, diverged: result.Status == hvi.Diverged || result.Status == hvi.OperatorNotFinite}
	planes, panels := 0, 0
	f.each(func(p *panel) {
		if panels++; p.kind == planePanel {
			planes++
		}
	})
	switch {
	case planes > 0 && planes < panels:
		return f.fail("Run %q: the row mixes planes with other charts; add the run to each before Row", name)
	case planes > 0 && history.Z == nil:
		return f.fail("Run %q: the result holds no iterates; turn off Settings.ScalarsOnly", name)
	case planes > 0:
		l.kind = pathLayer
		return f.addPoints("Run", l, styles, history.Z...)
	case history.Dist2 == nil:
		return f.fail("Run %q: the result holds no distances; set Problem.Solution, or draw another quantity with Line", name)
	}
	l.x, l.y = make([]float64, len(history.Step)), history.Dist2
	for i, t := range history.Step {
		l.x[i] = float64(t)
	}
	return f.addSeries("Run", l, styles)
}
