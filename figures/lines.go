package figures

import (
	"math"
	"slices"
)

type layerKind int

const (
	lineLayer layerKind = iota
	pathLayer
	bandLayer
	pointsLayer
	hLineLayer
	vLineLayer
	regionLayer
	markLayer
	solutionLayer
	textLayer
	arrowLayer
	fieldLayer
	cellsLayer
	contourLayer
	barLayer
)

// layerNames are the kinds as CSV files name them.
var layerNames = [...]string{
	"line", "path", "band", "points", "hline", "vline", "region", "mark",
	"solution", "text", "arrow", "field", "cells", "contour", "bar",
}

// A layer is one series at full precision. Its slices are never changed.
type layer struct {
	kind     layerKind
	name     string
	colour   Colour
	stroke   Stroke
	x, y     []float64
	z        []float64 // the top of a band, or cells row by row
	field    func(dst, z []float64)
	diverged bool
}

// add styles l and appends it to every panel.
func (f *Figure) add(method string, l layer, styles []Style) *Figure {
	for _, s := range styles {
		if c, ok := s.(Colour); s == nil || ok && !c.valid() {
			return f.fail("%s %q: %v is not a style; use figures.Blue, figures.Dashed and the like", method, l.name, s)
		}
		s.apply(&l)
	}
	return f.each(func(p *panel) { p.layers = append(p.layers, l) })
}

// addSeries adds a layer after checking and copying its coordinates.
func (f *Figure) addSeries(method string, l layer, styles []Style) *Figure {
	if l.x == nil {
		l.x = Span(0, float64(len(l.y)-1), len(l.y))
	}
	if len(l.x) != len(l.y) {
		return f.fail("%s %q: x has %d values and y has %d", method, l.name, len(l.x), len(l.y))
	}
	l.x, l.y, l.z = slices.Clone(l.x), slices.Clone(l.y), slices.Clone(l.z)
	return f.add(method, l, styles)
}

// Line adds the line through (t, y[t]) for t = 0, 1, ….
func (f *Figure) Line(name string, y []float64, styles ...Style) *Figure {
	return f.addSeries("Line", layer{name: name, y: y}, styles)
}

// XY adds the line through (x[i], y[i]). A nil x means 0, 1, ….
func (f *Figure) XY(name string, x, y []float64, styles ...Style) *Figure {
	return f.addSeries("XY", layer{name: name, x: x, y: y}, styles)
}

// Bound adds a dashed line through (t, y[t]), for what a theorem promises.
func (f *Figure) Bound(name string, y []float64, styles ...Style) *Figure {
	return f.addSeries("Bound", layer{name: name, y: y, stroke: Dashed}, styles)
}

// Func adds the graph of fn on [lo, hi], from 201 samples. They are evenly
// spaced, on a logarithmic scale if [Figure.LogX] came earlier in the chain.
func (f *Figure) Func(name string, fn func(x float64) float64, lo, hi float64, styles ...Style) *Figure {
	if fn == nil || !finite(hi-lo) || lo >= hi {
		return f.fail("Func %q: need a function and finite lo < hi, got %g and %g", name, lo, hi)
	}
	const samples = 201
	x, y := Span(lo, hi, samples), make([]float64, samples)
	f.each(func(p *panel) {
		if p.x.log && lo > 0 {
			x = LogSpan(lo, hi, samples)
		}
	})
	for i := range x {
		y[i] = fn(x[i])
	}
	return f.add("Func", layer{name: name, x: x, y: y}, styles)
}

// Band shades between lo and hi. A nil x means 0, 1, …. A band with the name
// of a line shares its colour and its entry in the legend.
func (f *Figure) Band(name string, x, lo, hi []float64, styles ...Style) *Figure {
	if len(lo) != len(hi) {
		return f.fail("Band %q: lo has %d values and hi has %d", name, len(lo), len(hi))
	}
	return f.addSeries("Band", layer{kind: bandLayer, name: name, x: x, y: lo, z: hi}, styles)
}

// Points adds a dot at each (x[i], y[i]). A nil x means 0, 1, ….
func (f *Figure) Points(name string, x, y []float64, styles ...Style) *Figure {
	return f.addSeries("Points", layer{kind: pointsLayer, name: name, x: x, y: y}, styles)
}

// HLine adds a horizontal reference line, with its label beside it.
// Nothing is drawn if y is infinite.
func (f *Figure) HLine(label string, y float64, styles ...Style) *Figure {
	return f.addRule("HLine", layer{kind: hLineLayer, name: label, y: []float64{y}}, y, styles)
}

// VLine adds a vertical reference line, with its label beside it.
// Nothing is drawn if x is infinite.
func (f *Figure) VLine(label string, x float64, styles ...Style) *Figure {
	return f.addRule("VLine", layer{kind: vLineLayer, name: label, x: []float64{x}}, x, styles)
}

func (f *Figure) addRule(method string, l layer, at float64, styles []Style) *Figure {
	if math.IsNaN(at) {
		return f.fail("%s %q: the position is NaN", method, l.name)
	}
	l.colour, l.stroke = Grey, Dashed|Thin
	return f.add(method, l, styles)
}

// Span returns n evenly spaced values from lo to hi, both included.
func Span(lo, hi float64, n int) []float64 {
	values := make([]float64, max(n, 0))
	for i := range values {
		// The conversion forbids a fused multiply-add, whose result varies by machine.
		values[i] = lo + float64((hi-lo)*float64(i))/float64(max(n-1, 1))
	}
	if n > 1 {
		values[n-1] = hi
	}
	return values
}

// LogSpan returns n values from lo to hi, both positive, in geometric progression.
func LogSpan(lo, hi float64, n int) []float64 {
	values := Span(math.Log10(lo), math.Log10(hi), n)
	for i, v := range values {
		values[i] = math.Pow(10, v)
	}
	if n > 1 {
		values[0], values[n-1] = lo, hi
	}
	return values
}
