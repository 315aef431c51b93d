package figures

import (
	"math"
	"slices"
)

// Contour adds the curves on which value equals each of the levels, traced on
// the grid of xs and ys. A level of zero draws the boundary of a region.
func (f *Figure) Contour(name string, xs, ys []float64, value func(x, y float64) float64, levels []float64, styles ...Style) *Figure {
	z := f.sampleGrid("Contour", name, xs, ys, value)
	if z == nil {
		return f
	}
	if len(levels) == 0 || slices.ContainsFunc(levels, math.IsNaN) {
		return f.fail("Contour %q: need at least one level and no NaN, got %v", name, levels)
	}
	l := layer{kind: contourLayer, name: name, colour: Ink}
	for _, level := range levels {
		for _, p := range trace(xs, ys, z, level) {
			l.x, l.y = append(l.x, p.x), append(l.y, p.y)
		}
	}
	return f.add("Contour", l, styles)
}

// trace returns the level curves of a grid by marching squares, each followed
// by a gap. Pieces are joined end to end, so that dashes run evenly.
func trace(xs, ys, z []float64, level float64) (curves []point) {
	type edge [2]int // two neighbouring grid points, the lower index first
	n := len(xs)
	links := map[edge][]edge{}
	var edges []edge
	for k := range len(z) - n {
		if k%n == n-1 || math.IsNaN(z[k]) || math.IsNaN(z[k+1]) || math.IsNaN(z[k+n]) || math.IsNaN(z[k+n+1]) {
			continue
		}
		var crossed []edge
		for _, e := range []edge{{k, k + 1}, {k + 1, k + n + 1}, {k + n, k + n + 1}, {k, k + n}} {
			if (z[e[0]] < level) != (z[e[1]] < level) {
				crossed = append(crossed, e)
			}
		}
		for i, e := range crossed {
			links[e] = append(links[e], crossed[i^1])
		}
		edges = append(edges, crossed...)
	}
	crossing := func(e edge) point {
		a, b := e[0], e[1]
		t := (level - z[a]) / (z[b] - z[a])
		if !finite(z[b] - z[a]) {
			t = 0.5
		}
		return point{xs[a%n] + t*(xs[b%n]-xs[a%n]), ys[a/n] + t*(ys[b/n]-ys[a/n])}
	}
	// Open curves come first, from an end; what is left is closed.
	for _, degree := range []int{1, 2} {
		for _, e := range edges {
			if len(links[e]) != degree {
				continue
			}
			for len(links[e]) > 0 {
				curves = append(curves, crossing(e))
				next := links[e][0]
				links[e] = links[e][1:]
				links[next] = slices.DeleteFunc(links[next], func(back edge) bool { return back == e })
				e = next
			}
			curves = append(curves, crossing(e), gap)
		}
	}
	return curves
}
