package figures

import (
	"cmp"
	"math"
	"slices"
)

// A picture is a panel reduced to shapes in the unit square. The page and the
// SVG both draw pictures, so they agree.
type picture struct {
	view
	title  string
	kind   panelKind
	bare   bool
	aspect float64 // height over width where the axes have one scale, or else 0
	height float64 // of the window in pixels, where there is no aspect
	cells  *cells
	shapes []shape
	legend []look
	detail detail
	labels []label
}

type shapeKind string

// The kinds of shape.
const (
	fieldShape  shapeKind = "field" // arrows centred on the points
	areaShape   shapeKind = "area"
	lineShape   shapeKind = "line"
	arrowShape  shapeKind = "arrow" // from the first point to the second
	symbolShape shapeKind = "symbol"
	textShape   shapeKind = "text"
)

var backToFront = []shapeKind{areaShape, fieldShape, lineShape, arrowShape, symbolShape, textShape}

type shape struct {
	look
	points []point
	spans  []point // of a field's arrows
}

// A look is everything about a shape but its position.
type look struct {
	Kind    shapeKind `json:"kind"`
	Name    string    `json:"name,omitempty"`
	Colour  Colour    `json:"colour"`
	Opacity float64   `json:"opacity,omitempty"`
	Width   float64   `json:"width,omitempty"` // of a line or a symbol, in pixels
	Dash    [2]int    `json:"dash,omitzero"`
	Symbol  symbol    `json:"symbol,omitempty"`
	Text    string    `json:"text,omitempty"`
	Side    [2]int    `json:"side,omitzero"`   // where text lies from its point: −1, 0 or 1 along each axis
	Probe   bool      `json:"probe,omitempty"` // the pointer reads values from this shape
}

// pictures draws the panels of a frame.
func (l *layout) pictures(frame int, d detail) (pictures []*picture) {
	for _, p := range l.frames[frame].panels {
		pic := &picture{view: l.views[p], title: p.title, kind: p.kind, bare: p.bare, height: 270, detail: d}
		switch p.kind {
		case planePanel:
			pic.aspect = round(clamp((pic.y.Hi-pic.y.Lo)/(pic.x.Hi-pic.x.Lo), 0.01, 100), 4)
		case heatPanel:
			pic.height = 320
		case barsPanel:
			pic.height = float64(len(p.categories) * max(34, 10+19*p.barSeries()))
		}
		bars := 0
		for place := range p.layers {
			layer := &p.layers[place]
			base := layer.look(cmp.Or(layer.colour, l.colours[layer.colourKey(place)]))
			if layer.kind == barLayer {
				pic.addBars(layer, base, bars, p.barSeries())
				bars++
			} else {
				pic.addLayer(layer, base)
			}
		}
		pic.placeLabels()
		slices.SortStableFunc(pic.shapes, func(a, b shape) int {
			return slices.Index(backToFront, a.Kind) - slices.Index(backToFront, b.Kind)
		})
		pic.explainEnds()
		pictures = append(pictures, pic)
	}
	return pictures
}

// look returns the layer's look as a line.
func (l *layer) look(colour Colour) look {
	base := look{Kind: lineShape, Name: l.name, Colour: colour, Opacity: 1, Width: 2}
	if l.stroke&Dashed != 0 {
		base.Dash, base.Width = [2]int{6, 4}, 1.6
	} else if l.stroke&Dotted != 0 {
		base.Dash = [2]int{2, 3}
	}
	if l.stroke&(Thin|Faint) != 0 {
		base.Width = 1.1
	}
	if l.stroke&Faint != 0 {
		base.Opacity = 0.35
	}
	return base
}

func (k look) asSymbol(s symbol, size float64) look {
	return look{Kind: symbolShape, Name: k.Name, Colour: k.Colour, Opacity: k.Opacity, Symbol: s, Width: size}
}

func (k look) asArea(opacity float64) look {
	return look{Kind: areaShape, Name: k.Name, Colour: k.Colour, Opacity: round(opacity*k.Opacity, 2)}
}

func (pic *picture) add(k look, points ...point) {
	if k.Kind == symbolShape || k.Kind == textShape {
		points = slices.DeleteFunc(slices.Clone(points), func(p point) bool { return !p.inside() })
		points = cover(points, 8*pic.detail.columns, false)
	}
	if len(points) > 0 {
		pic.shapes = append(pic.shapes, shape{look: k, points: points})
	}
}

// list gives a named look an entry in the legend. A line stands for its band.
func (pic *picture) list(k look) {
	i := slices.IndexFunc(pic.legend, func(entry look) bool { return entry.Name == k.Name })
	if i < 0 && k.Name != "" {
		pic.legend = append(pic.legend, k)
	} else if i >= 0 && (pic.legend[i].Kind == areaShape || pic.legend[i].Opacity < k.Opacity) {
		pic.legend[i] = k
	}
}

func (pic *picture) place(x, y []float64) []point {
	points := make([]point, min(len(x), len(y)))
	for i := range points {
		points[i] = point{pic.x.unit(x[i]), pic.y.unit(y[i])}
		if pic.x.Log && x[i] <= 0 {
			points[i] = gap // step 0 has no place on a logarithmic axis
		}
	}
	return points
}

func (pic *picture) addLayer(l *layer, base look) {
	if l.kind == cellsLayer {
		pic.addCells(l)
		return
	}
	points := pic.place(l.x, l.y)
	switch l.kind {
	case lineLayer, pathLayer, contourLayer:
		pic.addLine(l, base, points)
	case bandLayer:
		pic.addBand(base.asArea(0.18), points, pic.place(l.x, l.z))
	case pointsLayer:
		dots := base.asSymbol(dot, 7)
		if len(points) > 100 || l.stroke&Thin != 0 {
			dots.Width = 4
		}
		dots.Probe = true
		pic.add(dots, points...)
		pic.list(dots)
	case hLineLayer:
		if y := pic.y.unit(l.y[0]); 0 <= y && y <= 1 {
			pic.add(base, point{0, y}, point{1, y})
			pic.label(base, []point{{1, y}, {0, y}, {0.6, y}}, [2]int{-1, 1}, [2]int{1, 1}, [2]int{-1, -1}, [2]int{1, -1})
		}
	case vLineLayer:
		if x := pic.x.unit(l.x[0]); 0 <= x && x <= 1 {
			pic.add(base, point{x, 0}, point{x, 1})
			pic.label(base, []point{{x, 1}, {x, 0.91}, {x, 0.82}, {x, 0.73}, {x, 0.1}}, [2]int{1, -1}, [2]int{-1, -1})
		}
	case regionLayer:
		if len(points) > 0 && !slices.ContainsFunc(points, point.isGap) {
			pic.add(base.asArea(0.1), pic.detail.thin(clipPolygon(points))...)
			pic.add(base, pic.detail.thin(clipLine(append(points, points[0])))...)
		}
		pic.list(base)
	case markLayer:
		mark := base.asSymbol(dot, 9)
		mark.Probe = true
		pic.add(mark, points...)
		pic.label(base, points, around...)
	case solutionLayer:
		pic.add(base.asSymbol(star, 15), points...)
		pic.list(base.asSymbol(star, 13))
	case textLayer:
		pic.label(base, points, append([][2]int{{0, 0}}, around...)...)
	case arrowLayer:
		pic.addArrow(base, points[0], points[1])
	case fieldLayer:
		base.Kind, base.Width, base.Opacity = fieldShape, 1, 0.6
		centres, spans := arrowsOf(l.field, &pic.x, &pic.y)
		pic.shapes = append(pic.shapes, shape{base, centres, spans})
		pic.list(base)
	}
}

func (pic *picture) addLine(l *layer, base look, points []point) {
	visible := clipLine(points)
	base.Probe = l.kind != contourLayer && l.stroke&Faint == 0
	if l.kind == pathLayer {
		base.Width = min(base.Width, 1.6)
	}
	thinned := pic.detail.thin(visible)
	pic.add(base, thinned...)
	pic.list(base)
	var dots []point
	if l.stroke&Dots != 0 {
		dots = points
	} else {
		for _, piece := range pieces(thinned) {
			if len(piece) == 1 {
				dots = append(dots, piece[0])
			}
		}
	}
	pic.add(base.asSymbol(dot, 5.5), dots...)
	if len(visible) == 0 && len(points) > 0 && pic.kind == linesPanel && points[0].y < 0 {
		visible = []point{{clamp(points[0].x, 0, 1), 0}} // zero throughout, on a log axis
	}
	if len(visible) == 0 || l.kind == contourLayer {
		return
	}
	if l.kind == pathLayer {
		pic.add(base.asSymbol(ring, 9), points[0])
	}
	end, last := points[len(points)-1], visible[len(visible)-1]
	lastKnown := gap
	for _, p := range slices.Backward(points) {
		if lastKnown = p; !p.isGap() {
			break
		}
	}
	switch {
	case l.kind == lineLayer && (base.Dash != [2]int{} || pic.kind != linesPanel):
		// A bound or an outline just stops.
	case !lastKnown.inside() && (l.kind == pathLayer || last.y < 1e-6 || last.y > 1-1e-6):
		pic.add(base.asSymbol(outwards(last), 10), last)
	case lastKnown.inside() && (end.isGap() || l.diverged):
		pic.add(base.asSymbol(cross, 10), last)
	case l.kind == pathLayer:
		pic.add(base.asSymbol(dot, 6), end)
	}
}

// outwards returns the triangle that points out of the edge nearest to p.
func outwards(p point) symbol {
	switch dx, dy := p.x-0.5, p.y-0.5; {
	case dy >= math.Abs(dx):
		return up
	case -dy >= math.Abs(dx):
		return down
	case dx > 0:
		return right
	}
	return left
}

// explainEnds adds the marks at the ends of lines to the legend.
func (pic *picture) explainEnds() {
	for _, s := range pic.shapes {
		key := look{Colour: Grey, Opacity: 1}
		switch s.Symbol {
		case ring:
			key.Name = "start"
		case up, down, left, right:
			key.Name = "leaves the chart"
		case cross:
			key.Name = "diverged or undefined"
		}
		key = key.asSymbol(s.Symbol, 9)
		key.Text = key.Name // marks a note, which hides nothing when clicked
		pic.list(key)
	}
}

func (pic *picture) addBand(k look, lower, upper []point) {
	for i := range lower {
		if lower[i].isGap() || upper[i].isGap() {
			lower[i], upper[i] = gap, gap
		}
	}
	var outline []point
	tops := pieces(upper)
	for i, bottom := range pieces(lower) {
		top := slices.Clone(pic.detail.thin(tops[i]))
		slices.Reverse(top)
		outline = appendPiece(outline, clipPolygon(slices.Concat(pic.detail.thin(bottom), top))...)
	}
	pic.add(k, outline...)
	pic.list(k)
}

func (pic *picture) addArrow(k look, from, to point) {
	if from.isGap() || to.isGap() {
		return
	}
	tail, head, visible := clipSegment(from, to)
	if !visible {
		return
	}
	if to.inside() {
		k.Kind = arrowShape
	}
	pic.add(k, tail, head)
	// The label goes beside the middle of the shaft, on either side.
	angle := math.Atan2(head.y-tail.y, head.x-tail.x)
	side := [2]int{int(math.Round(-1.3 * math.Sin(angle))), int(math.Round(1.3 * math.Cos(angle)))}
	middle := point{(tail.x + head.x) / 2, (tail.y + head.y) / 2}
	pic.label(k, []point{middle, head}, side, [2]int{-side[0], -side[1]})
}
