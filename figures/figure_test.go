package figures

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func TestMistakesAreNamed(t *testing.T) {
	lines := func() *Figure { return Lines("chart", "x", "y") }
	frame := func([]float64) *Figure { return lines() }
	two, grid := []float64{1, 2}, Span(0, 1, 3)
	run := spiral(hvi.Settings{Eta: 0.5, Steps: 3, ScalarsOnly: true})
	for want, f := range map[string]*Figure{
		"is nil":                         nil,
		"is empty":                       {},
		"x has 2 values and y has 3":     lines().XY("a", two, grid).Line("a later success", two),
		"lo has 2 values and hi has 3":   lines().Band("a", nil, two, grid),
		`Func "a"`:                       lines().Func("a", nil, 0, 1),
		"position is NaN":                lines().HLine("a", nan),
		"is not a style":                 lines().Line("a", two, Colour(99)),
		"XRange: need lo < hi":           lines().XRange(1, 1),
		"range cannot start at 0":        lines().YRange(0, 1).LogY(),
		"point 1 has 3 coordinates":      lines().Path("a", [][]float64{two, grid}),
		"operator is nil":                lines().Field(nil),
		"corner 0":                       lines().Region("a", [][]float64{{nan, 0}}),
		"radius ≥ 0":                     lines().Circle("a", two, -1),
		"ys[1] is 1":                     lines().Cells("a", grid, []float64{2, 1}, math.Hypot),
		"already has cells":              lines().Cells("a", grid, grid, math.Hypot).Cells("b", grid, grid, math.Hypot),
		"logarithmic axis cannot show":   lines().Cells("a", grid, grid, math.Hypot).LogX(),
		"centre 5 is not inside":         lines().Centre(5).ColourRange(0, 1),
		"at least one level":             lines().Contour("a", grid, grid, math.Hypot, nil),
		"must start with Bars":           lines().Bar("a", two),
		"2 values for 1 categories":      Bars("", "", "one").Bar("a", two),
		"Row: figure 2":                  Row(lines(), nil),
		"sliders of its own":             Row(Sliders(frame, Slider("a", 1))),
		`"a" has no values`:              Sliders(frame, Slider("a")),
		`"a" has a NaN`:                  Sliders(frame, Slider("a", nan)),
		"more than 5000 frames":          Sliders(frame, Slider("a", Span(0, 1, 100)...), Slider("b", Span(0, 1, 100)...)),
		"at a = 2: XRange":               Sliders(func(v []float64) *Figure { return lines().XRange(v[0], 2) }, Slider("a", 1, 2)),
		"check the error from Solve":     Convergence(nil),
		"set Problem.Solution":           Convergence(&hvi.Result{}),
		"turn off Settings.ScalarsOnly":  Plane("", "", "").Run("a", run),
		"mixes planes with other charts": Row(Plane("", "", ""), lines()).Run("a", run),
	} {
		for _, err := range []error{f.WriteSVG(io.Discard), f.WriteCSV(io.Discard), f.WriteHTML(io.Discard, "")} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got error %v, want one with %q", err, want)
			}
		}
	}
}

func TestConvergenceDrawsTheKeptSteps(t *testing.T) {
	_, y, shapes := decode(t, Convergence(spiral(hvi.Settings{Eta: 0.5, Steps: 40, KeepEvery: 10})), 0)
	if !y.Log || len(shapes) != 1 || len(shapes[0].points) != 5 {
		t.Fatalf("axis %+v, shapes %+v", y, shapes)
	}
	for i, p := range shapes[0].points {
		if step := 10 * float64(i); math.Abs(p.x-step) > 1e-3 || math.Abs(p.y/math.Pow(0.5, step)-1) > 1e-3 {
			t.Errorf("point %d is %v, want (%g, 2^-%[3]g)", i, p, step)
		}
	}
}

func TestHowLinesEnd(t *testing.T) {
	line := func(y ...float64) *Figure { return Lines("", "", "").Line("a", y) }
	diverged, converged := spiral(hvi.Settings{Eta: 3, Steps: 1000}), spiral(hvi.Settings{Eta: 0.5, Steps: 9})
	for name, c := range map[string]struct {
		figure *Figure
		want   []symbol
	}{
		"finite":           {line(1, 2, 3), nil},
		"gap":              {line(1, 2, nan, 2, 3), nil},
		"lone point":       {line(nan, 2, nan, 2, 3), []symbol{dot}},
		"NaN":              {line(1, 2, nan), []symbol{cross}},
		"infinite":         {line(1, 2, inf, nan), []symbol{up}},
		"minus infinite":   {line(1, 2, -inf), []symbol{down}},
		"zero on log axis": {line(1, 0.1, 0, 0).LogY(), []symbol{down}},
		"always zero":      {line(0, 0).LogY(), []symbol{down}},
		"returns":          {line(0, 5, 0).YRange(0, 1), nil},
		"bound":            {line(1, 2).Bound("b", []float64{1, inf}), nil},
		"diverged run":     {Convergence(diverged), []symbol{up}},
		"undefined run":    {Convergence(&hvi.Result{Status: hvi.OperatorNotFinite, History: converged.History}), []symbol{cross}},
		"path":             {Plane("", "", "").Run("a", converged), []symbol{ring, dot}},
		"runaway path":     {Plane("", "", "").Window(-1, 1, -1, 1).Path("a", [][]float64{{0, 0}, {-9, 0}}), []symbol{ring, left}},
	} {
		var got []symbol
		for _, s := range firstPicture(c.figure).shapes {
			if s.Kind == symbolShape {
				got = append(got, s.Symbol)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: marks %v, want %v", name, got, c.want)
		}
	}
}

func TestARunawayDoesNotFlattenTheRest(t *testing.T) {
	f := Lines("", "", "").Line("tame", powers(0.9, 400)).Line("wild", powers(10, 400))
	if y := firstPicture(f).y; y.Hi > 10 {
		t.Errorf("the linear axis reaches %g", y.Hi)
	}
	if y := firstPicture(f.LogY()).y; y.Hi > 10 || y.Lo > -18 {
		t.Errorf("the log axis runs from 10^%g to 10^%g", y.Lo, y.Hi)
	}
}

func TestSlidersSelectTheirFrames(t *testing.T) {
	f := Sliders(func(v []float64) *Figure {
		return Lines("", "", "").Line("a", []float64{v[0], v[1]}).Caption("sum %g", v[0]+v[1])
	}, Slider("first", 10, 20).At(19), Choice("second", "x", "y", "z").At(1))
	for frame, want := range [][2]float64{{10, 0}, {10, 1}, {10, 2}, {20, 0}, {20, 1}, {20, 2}} {
		_, y, shapes := decode(t, f, frame)
		if p := shapes[0].points; math.Abs(p[0].y-want[0])+math.Abs(p[1].y-want[1]) > 1e-3 || y.Hi != 21 {
			t.Errorf("frame %d draws %v under %g, want %v under 21", frame, p, y.Hi, want)
		}
	}
	if texts := svgText(t, written(t, f.WriteSVG)); !slices.Contains(texts, "first = 20, second = y. sum 21") {
		t.Errorf("the static picture says %q", texts)
	}
	if _, y, _ := decode(t, f.FreeAxes(), 0); y.Hi != 10.5 {
		t.Errorf("a free axis ends at %g, want 10.5", y.Hi)
	}
}

func TestSliderLabels(t *testing.T) {
	for want, values := range map[string][]float64{
		"−0.1 0 0.1 0.2":   Span(-0.1, 0.2, 4),
		"0.99999 1":        {0.99999, 1},
		"1e−8 20000 1e9 ∞": {1e-8, 2e4, 1e9, inf},
	} {
		if got := strings.Join(Slider("", values...).labels, " "); got != want {
			t.Errorf("labels %q, want %q", got, want)
		}
	}
}

func TestDataAreCopied(t *testing.T) {
	y := []float64{1, 2}
	single := Lines("", "", "").Line("a", y)
	row := Row(single)
	y[0] = 7
	single.Line("later", y)
	if got := records(t, row); len(got) != 3 || got[1][4] != "1" {
		t.Errorf("the row holds %q", got)
	}
}

func TestSave(t *testing.T) {
	dir := t.TempDir()
	for name, start := range map[string]string{"a.svg": "<svg", "a.CSV": "panel,", "a.html": "<!doctype"} {
		path := filepath.Join(dir, name)
		if err := Lines("", "", "").Line("a", []float64{1, 2}).Save(path); err != nil {
			t.Fatal(err)
		}
		if err := Row().Save(path); err == nil || !strings.HasPrefix(string(must(os.ReadFile(path))), start) {
			t.Errorf("%s: a faulty figure gave error %v, and must leave the file starting with %s", name, err, start)
		}
	}
	if err := Lines("", "", "").Save(filepath.Join(dir, "a.png")); err == nil || !strings.Contains(err.Error(), ".svg, .csv or .html") {
		t.Errorf("error %v", err)
	}
}
