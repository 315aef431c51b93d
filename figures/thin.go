package figures

import (
	"math"
	"slices"
)

// A point is a position in a panel, whose window is the unit square.
type point struct{ x, y float64 }

// gap separates the pieces of a line.
var gap = point{math.NaN(), math.NaN()}

func (p point) isGap() bool { return math.IsNaN(p.x) || math.IsNaN(p.y) }

func (p point) inside() bool { return 0 <= p.x && p.x <= 1 && 0 <= p.y && p.y <= 1 }

// pieces splits a line at its gaps.
func pieces(line []point) (all [][]point) {
	for len(line) > 0 {
		end := slices.IndexFunc(line, point.isGap)
		if end < 0 {
			return append(all, line)
		}
		if end > 0 {
			all = append(all, line[:end])
		}
		line = line[end+1:]
	}
	return all
}

// appendPiece appends a piece to a line, after a gap.
func appendPiece(line []point, piece ...point) []point {
	if len(line) > 0 && len(piece) > 0 {
		line = append(line, gap)
	}
	return append(line, piece...)
}

// clipSegment returns the part of the segment ab that is in the window.
func clipSegment(a, b point) (from, to point, visible bool) {
	if a.inside() && b.inside() {
		return a, b, true
	}
	enter, leave := 0.0, 1.0
	for _, c := range [][2]float64{{a.x, b.x - a.x}, {a.y, b.y - a.y}} {
		start, change := c[0], c[1]
		if change == 0 {
			if start < 0 || start > 1 {
				return a, b, false
			}
			continue
		}
		t0, t1 := -start/change, (1-start)/change
		enter, leave = max(enter, min(t0, t1)), min(leave, max(t0, t1))
	}
	at := func(t float64) point {
		return point{clamp(a.x+t*(b.x-a.x), 0, 1), clamp(a.y+t*(b.y-a.y), 0, 1)}
	}
	return at(enter), at(leave), enter <= leave
}

// clipLine returns the parts of a line that are in the window.
func clipLine(line []point) (clipped []point) {
	for _, piece := range pieces(line) {
		if piece[0].inside() {
			clipped = appendPiece(clipped, piece[0])
		}
		for i, b := range piece[1:] {
			if from, to, visible := clipSegment(piece[i], b); visible && piece[i].inside() {
				clipped = append(clipped, to)
			} else if visible {
				clipped = appendPiece(clipped, from, to)
			}
		}
	}
	return clipped
}

// clipPolygon returns the part of a polygon that is in the window. It cuts off
// what lies left of the window and turns the rest by a quarter, four times.
func clipPolygon(corners []point) []point {
	for range 4 {
		var kept []point
		for i, b := range corners {
			if a := corners[(i+len(corners)-1)%len(corners)]; (a.x < 0) != (b.x < 0) {
				kept = append(kept, point{a.y + (b.y-a.y)*a.x/(a.x-b.x), 1})
			}
			if b.x >= 0 {
				kept = append(kept, point{b.y, 1 - b.x})
			}
		}
		corners = kept
	}
	return corners
}

// A detail says how faithfully lines are kept.
type detail struct {
	columns   int     // a long series keeps its extremes in each of this many columns
	tolerance float64 // how far a line may move, as a share of the window
}

// details run from the finest to the coarsest. A figure uses the first at which it is small enough.
var details = []detail{{600, 0}, {500, 2e-4}, {300, 6e-4}, {150, 1.5e-3}, {80, 3e-3}}

// thin returns a line with fewer points that looks the same.
func (d detail) thin(line []point) (thinned []point) {
	if len(line) > 2*d.columns {
		if rightwards(line) {
			line = extremes(line, d.columns)
		} else {
			line = cover(line, 8*d.columns, true)
		}
	}
	if d.tolerance == 0 {
		return line
	}
	for _, piece := range pieces(line) {
		thinned = simplify(appendPiece(thinned, piece[0]), piece, d.tolerance)
	}
	return thinned
}

// rightwards reports whether a line is the graph of a function.
func rightwards(line []point) bool {
	last := math.Inf(-1)
	for _, p := range line {
		if p.isGap() {
			continue
		}
		if p.x < last {
			return false
		}
		last = p.x
	}
	return true
}

// extremes keeps the ends of a graph and its lowest and highest point in each
// column. Gaps within a column are too narrow to see, and are closed.
func extremes(line []point, columns int) (kept []point) {
	column := func(p point) int { return int(p.x * float64(columns)) }
	for start := 0; start < len(line); {
		if line[start].isGap() {
			kept, start = append(kept, gap), start+1
			continue
		}
		low, high, last := start, start, start
		for i := start + 1; i < len(line) && (line[i].isGap() || column(line[i]) == column(line[start])); i++ {
			if line[i].isGap() {
				continue
			}
			if last = i; line[i].y < line[low].y {
				low = i
			} else if line[i].y > line[high].y {
				high = i
			}
		}
		keep := []int{min(low, high), max(low, high)}
		if start == 0 || line[start-1].isGap() {
			keep = slices.Insert(keep, 0, start)
		}
		if last == len(line)-1 || line[last+1].isGap() {
			keep = append(keep, last)
		}
		for _, i := range slices.Compact(keep) {
			kept = append(kept, line[i])
		}
		start = last + 1
	}
	return kept
}

// cover drops the points that fall where earlier ones did, on ever coarser
// grids until at most limit are left. If the points are joined, each step on to
// new ground is kept, from the first point in the cell that it leaves. So the
// line stays in one piece, and no chord appears that was not there.
func cover(points []point, limit int, joined bool) []point {
	kept := points
	for n := 1024; len(kept) > limit; n = n * 2 / 3 {
		kept = nil
		first := make([]int32, (n+1)*(n+1)) // one more than the index of a cell's first point
		previous := gap
		for i, p := range points {
			if p.isGap() {
				previous = gap
				continue
			}
			cell := &first[int(clamp(p.x, 0, 1)*float64(n))*(n+1)+int(clamp(p.y, 0, 1)*float64(n))]
			if *cell == 0 || i == len(points)-1 {
				if joined && len(kept) > 0 && kept[len(kept)-1] != previous {
					kept = append(kept, gap, previous)
				}
				if kept, *cell = append(kept, p), int32(i+1); len(kept) > limit {
					break
				}
			}
			previous = points[*cell-1]
		}
	}
	return kept
}

// simplify appends to dst the points after the first that the line needs to
// stay within tolerance (Ramer, Douglas and Peucker's algorithm).
func simplify(dst, line []point, tolerance float64) []point {
	if len(line) < 2 {
		return dst
	}
	a, b := line[0], line[len(line)-1]
	dx, dy := b.x-a.x, b.y-a.y
	farthest, worst := 0, tolerance*tolerance
	for i, p := range line[:len(line)-1] {
		t := clamp(((p.x-a.x)*dx+(p.y-a.y)*dy)/max(dx*dx+dy*dy, 1e-300), 0, 1)
		ex, ey := a.x+t*dx-p.x, a.y+t*dy-p.y
		// The margin settles ties the same way on every machine.
		if distance := ex*ex + ey*ey; distance > worst*(1+1e-6) {
			farthest, worst = i, distance
		}
	}
	if farthest == 0 {
		return append(dst, b)
	}
	return simplify(simplify(dst, line[:farthest+1], tolerance), line[farthest:], tolerance)
}
