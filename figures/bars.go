package figures

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Bars starts a chart of horizontal bars, with the categories from top to
// bottom. Values run along the x axis, so a reference value is a [Figure.VLine].
func Bars(title, valueLabel string, categories ...string) *Figure {
	f := newFigure(barsPanel, title, valueLabel, "")
	if len(categories) == 0 {
		return f.fail("Bars %q: no categories", title)
	}
	return f.each(func(p *panel) { p.categories = slices.Clone(categories) })
}

// Bar adds one bar to each category of [Bars], with its value written beside it.
func (f *Figure) Bar(name string, values []float64, styles ...Style) *Figure {
	f.each(func(p *panel) {
		if p.kind != barsPanel {
			f.fail("Bar %q: the figure must start with Bars", name)
		} else if len(values) != len(p.categories) {
			f.fail("Bar %q: %d values for %d categories", name, len(values), len(p.categories))
		}
	})
	return f.add("Bar", layer{kind: barLayer, name: name, x: slices.Clone(values)}, styles)
}

func (p *panel) barSeries() (n int) {
	for _, l := range p.layers {
		if l.kind == barLayer {
			n++
		}
	}
	return n
}

// categoryAxis returns an axis with a tick for each category, the first on top.
func categoryAxis(categories []string) axis {
	n := float64(len(categories))
	a := axis{Lo: n - 0.5, Hi: -0.5, Named: true}
	for i, name := range categories {
		a.Ticks = append(a.Ticks, tick{At: quantise(a.unit(float64(i))), Text: name})
	}
	return a
}

// addBars draws series number i of n.
func (pic *picture) addBars(l *layer, base look, i, n int) {
	const group = 0.76 // the share of a category's height that its bars fill
	thickness := group / float64(n)
	zero := clamp(pic.x.unit(0), 0, 1)
	var outline []point
	for category, v := range l.x {
		middle := float64(category) - group/2 + (float64(i)+0.5)*thickness
		end := zero
		if !math.IsNaN(v) {
			end = clamp(pic.x.unit(v), 0, 1)
		}
		top, bottom := pic.y.unit(middle-0.45*thickness), pic.y.unit(middle+0.45*thickness)
		outline = append(outline, point{zero, top}, point{end, top}, point{end, bottom}, point{zero, bottom}, gap)
		label := look{Kind: textShape, Name: base.Name, Colour: Ink, Text: number(v, 3), Side: [2]int{1, 0}}
		at := point{max(zero, end), pic.y.unit(middle)}
		if at.x > 0.93 {
			label.Side[0] = -1
		}
		pic.add(label, at)
	}
	base.Kind, base.Opacity = areaShape, min(base.Opacity, 0.9)
	pic.add(base, outline...)
	pic.list(base)
}

// number formats v for a reader, with at most the given significant digits.
func number(v float64, digits int) string {
	if v == 0 {
		return "0"
	}
	s := strconv.FormatFloat(v, 'g', digits, 64)
	if size := math.Abs(v); 1 <= size && size < 1e6 {
		rounded, _ := strconv.ParseFloat(s, 64) // s is a float's own text
		s = strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strings.NewReplacer("+Inf", "∞", "Inf", "∞", "e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(s)
}
