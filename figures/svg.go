package figures

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Colours of the furniture in a static picture, which is always on white.
const (
	paper     = 0xffffff
	gridGrey  = 0xe8eaed
	axisGrey  = 0xa6abb3
	mutedText = 0x555b64
)

// WriteSVG writes the figure as a picture for slides or print, with its
// sliders at their starting positions. Text stays text.
func (f *Figure) WriteSVG(w io.Writer) error {
	l, err := f.layout()
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, l.svg(details[0]))
	return err
}

// svg draws the starting frame.
func (l *layout) svg(d detail) string {
	start := l.startFrame()
	pictures := l.pictures(start, d)
	columns := columnsFor(len(pictures))
	panelWidth := [...]float64{1: 640, 2: 420, 3: 340}[columns]
	if columns == 1 && pictures[0].aspect >= 0.9 {
		panelWidth = 480
	}
	s := &sheet{width: float64(columns)*panelWidth + 16}
	y := s.paragraph(l.title, titleSize+2, 8, 6, s.width-16, palette[Ink][0])
	for row := range slices.Chunk(pictures, columns) {
		top, bottom := y, y
		for i, pic := range row {
			top = max(top, s.paragraph(pic.title, titleSize, 8+float64(i)*panelWidth, y+2, panelWidth-8, palette[Ink][0]))
		}
		for i, pic := range row {
			bottom = max(bottom, s.panel(pic, 8+float64(i)*panelWidth, top, panelWidth))
		}
		y = bottom + 4
	}
	y = s.paragraph(join(". ", l.setting(start), l.frames[start].caption), labelSize, 8, y, s.width-16, mutedText)
	return s.finish(math.Ceil(y+6), l.description())
}

// columnsFor returns how many of n panels go side by side.
func columnsFor(n int) int {
	if n == 4 {
		return 2
	}
	return min(n, 3)
}

// A sheet queues drawing until its height is known. Its y runs downwards, in pixels.
type sheet struct {
	width, height float64
	steps         []func(vg.Canvas)
}

func (s *sheet) at(p point) vg.Point {
	return vg.Point{X: vg.Length(math.Round(10*p.x) / 10), Y: vg.Length(math.Round(10*(s.height-p.y)) / 10)}
}

func (s *sheet) path(points []point, closed bool) (path vg.Path) {
	for _, piece := range pieces(points) {
		path.Move(s.at(piece[0]))
		for _, p := range piece[1:] {
			path.Line(s.at(p))
		}
		if closed {
			path.Close()
		}
	}
	return path
}

func (s *sheet) fill(hex uint32, opacity float64, points ...point) {
	s.steps = append(s.steps, func(c vg.Canvas) {
		c.SetColor(rgb(hex, opacity))
		c.Fill(s.path(points, true))
	})
}

func (s *sheet) stroke(hex uint32, k look, points ...point) {
	s.steps = append(s.steps, func(c vg.Canvas) {
		c.SetColor(rgb(hex, k.Opacity))
		c.SetLineWidth(vg.Length(k.Width))
		c.SetLineDash(nil, 0)
		if k.Dash[0] > 0 {
			c.SetLineDash([]vg.Length{vg.Length(k.Dash[0]), vg.Length(k.Dash[1])}, 0)
		}
		c.Stroke(s.path(points, false))
	})
}

func (s *sheet) rule(hex uint32, points ...point) {
	s.stroke(hex, look{Width: 1, Opacity: 1}, points...)
}

// discs fills a disc around each centre.
func (s *sheet) discs(hex uint32, opacity, radius float64, centres []point) {
	s.steps = append(s.steps, func(c vg.Canvas) {
		var path vg.Path
		for _, p := range centres {
			path.Move(s.at(point{p.x + radius, p.y}))
			path.Arc(s.at(p), vg.Length(radius), 0, 2*math.Pi)
		}
		c.SetColor(rgb(hex, opacity))
		c.Fill(path)
	})
}

func rectangle(x0, y0, x1, y1 float64) []point {
	return []point{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}
}

// text writes one line centred on p.y, and to the left (−1) or right (1) of p.x or centred on it.
func (s *sheet) text(text string, size float64, hex uint32, p point, side int) {
	p = point{p.x + float64(side-1)*textWidth(text, size)/2, p.y + 0.35*size}
	s.steps = append(s.steps, func(c vg.Canvas) {
		c.SetColor(rgb(hex, 1))
		c.FillString(face(size), s.at(p), printable(text))
	})
}

// printable replaces the characters that XML forbids.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text)
}

// paragraph writes wrapped text and returns the y below it.
func (s *sheet) paragraph(text string, size, x, y, width float64, hex uint32) float64 {
	for _, line := range wrap(text, size, width) {
		s.text(line, size, hex, point{x, y + 0.7*size}, 1)
		y += 1.4 * size
	}
	return y
}

func (s *sheet) tick(t tick, p point, side int) {
	const powerSize = 9
	base, power := textWidth(t.Text, tickSize), textWidth(t.Power, powerSize)
	p.x += float64(side-1) * (base + power) / 2
	s.text(t.Text, tickSize, mutedText, p, 1)
	if t.Power != "" {
		s.text(t.Power, powerSize, mutedText, point{p.x + base, p.y - 4}, 1)
	}
}

// A window is where a panel's unit square lies on the sheet.
type window struct{ left, top, width, height float64 }

func (w window) at(x, y float64) point { return point{w.left + x*w.width, w.top + (1-y)*w.height} }

// panel draws a picture and returns the y below it.
func (s *sheet) panel(pic *picture, x, y, width float64) float64 {
	margin, below := min(pic.y.margin(), 0.42*width), 46.0
	if pic.bare {
		margin, below = 14, 12
	}
	w := window{x + margin, y + 10, width - margin - 18, pic.height}
	if pic.aspect > 0 {
		w.height = min(w.width*pic.aspect, 400)
		w.left += (w.width - w.height/pic.aspect) / 2
		w.width = w.height / pic.aspect
	}
	if !pic.bare {
		s.axes(pic, w, margin)
	}
	if pic.cells != nil {
		s.cells(pic, w)
	}
	for _, sh := range pic.shapes {
		points := make([]point, len(sh.points))
		for i, p := range sh.points {
			points[i] = w.at(p.x, p.y)
		}
		if sh.Kind == fieldShape {
			var arrows []point
			for i, d := range sh.spans {
				p := sh.points[i]
				arrows = append(arrows, w.at(p.x-d.x/2, p.y-d.y/2), w.at(p.x+d.x/2, p.y+d.y/2))
			}
			points = arrows
		}
		s.shape(sh.look, points, pic.cells != nil)
	}
	y = w.top + w.height + below
	if pic.cells != nil {
		y = s.colourBar(pic.scale, window{w.left + 0.1*w.width, y + 4, 0.8 * w.width, 10})
	}
	return s.legend(pic.legend, x+8, y, width-16)
}

func (s *sheet) axes(pic *picture, w window, margin float64) {
	var grid []point
	clear := math.Inf(-1)
	for _, t := range pic.x.Ticks {
		p := w.at(float64(t.At)/resolution, 0)
		grid = appendPiece(grid, p, point{p.x, w.top})
		if half := textWidth(t.Text+t.Power, tickSize)/2 + 3; p.x-half > clear {
			s.tick(t, point{p.x, p.y + 14}, 0)
			clear = p.x + half
		}
	}
	for _, t := range pic.y.Ticks {
		p := w.at(0, float64(t.At)/resolution)
		if !pic.y.Named {
			grid = appendPiece(grid, p, point{p.x + w.width, p.y})
			s.tick(t, point{p.x - 7, p.y}, -1)
			continue
		}
		lines := wrap(t.Text, tickSize, margin-10)
		for i, line := range lines {
			s.text(line, tickSize, mutedText, point{p.x - 7, p.y + 13*(float64(i)-float64(len(lines)-1)/2)}, -1)
		}
	}
	s.rule(gridGrey, grid...)
	s.rule(axisGrey, w.at(0, 1), w.at(0, 0), w.at(1, 0))
	s.text(pic.x.Label, labelSize, palette[Ink][0], point{w.left + w.width/2, w.top + w.height + 33}, 0)
	s.steps = append(s.steps, func(c vg.Canvas) {
		c.Push()
		c.Translate(s.at(point{w.left - margin + 14, w.top + (w.height+textWidth(pic.y.Label, labelSize))/2}))
		c.Rotate(math.Pi / 2)
		c.SetColor(rgb(palette[Ink][0], 1))
		c.FillString(face(labelSize), vg.Point{}, printable(pic.y.Label))
		c.Pop()
	})
}

// shape draws points that are already on the sheet. A halo lifts a line off a heat map.
func (s *sheet) shape(k look, points []point, halo bool) {
	hex := palette[k.Colour][0]
	switch k.Kind {
	case areaShape:
		s.fill(hex, k.Opacity, points...)
	case lineShape:
		if halo {
			s.stroke(paper, look{Width: k.Width + 2, Opacity: 0.6}, points...)
		}
		s.stroke(hex, k, points...)
	case arrowShape, fieldShape:
		var shafts, heads []point
		for pair := range slices.Chunk(points, 2) {
			tail, tip := pair[0], pair[1]
			length := math.Hypot(tip.x-tail.x, tip.y-tail.y)
			if length < 0.5 {
				continue
			}
			head := min(2+3.5*k.Width, 0.6*length) / length
			dx, dy := head*(tip.x-tail.x), head*(tip.y-tail.y)
			neck := point{tip.x - dx, tip.y - dy}
			shafts = appendPiece(shafts, tail, neck)
			heads = appendPiece(heads, tip, point{neck.x - 0.4*dy, neck.y + 0.4*dx}, point{neck.x + 0.4*dy, neck.y - 0.4*dx})
		}
		s.stroke(hex, k, shafts...)
		s.fill(hex, k.Opacity, heads...)
	case symbolShape:
		s.symbols(k, points, halo)
	case textShape:
		p := point{points[0].x + float64(k.Side[0])*labelGap, points[0].y - float64(k.Side[1])*(labelGap+labelSize/2)}
		width := textWidth(k.Text, labelSize)
		x := p.x + float64(k.Side[0]-1)*width/2
		s.fill(paper, 0.7, rectangle(x-1, p.y-7, x+width+1, p.y+7)...)
		s.text(k.Text, labelSize, hex, p, k.Side[0])
	}
}

func (s *sheet) symbols(k look, centres []point, halo bool) {
	hex, radius := palette[k.Colour][0], k.Width/2
	if halo {
		s.discs(paper, 0.7, radius+1.5, centres)
	}
	outline := k.Symbol.outline()
	if outline == nil {
		s.discs(hex, k.Opacity, radius, centres)
		if k.Symbol == ring {
			s.discs(paper, 1, radius-1.6, centres)
		}
		return
	}
	var corners []point
	for _, p := range centres {
		for _, corner := range outline {
			corners = append(corners, point{p.x + radius*corner.x, p.y - radius*corner.y})
		}
		corners = append(corners, gap)
	}
	s.fill(hex, k.Opacity, corners...)
}

// shades is the number of steps in a static colour scale. It is even, so
// that a diverging scale has its centre.
const shades = 48

// cells draws a heat map as one path for each shade, joining equal neighbours in a row.
func (s *sheet) cells(pic *picture, w window) {
	c, n := pic.cells, len(pic.cells.x)-1
	paths := map[float64][]point{}
	for j := range len(c.y) - 1 {
		shade := func(i int) float64 { return math.Round(c.level[j*n+i] * shades) }
		for i, end := 0, 0; i < n; i = end {
			for end = i + 1; end < n && shade(end) == shade(i); {
				end++
			}
			if lo, hi := w.at(c.x[i], c.y[j]), w.at(c.x[end], c.y[j+1]); !math.IsNaN(shade(i)) {
				// Whole pixels and a slight overlap leave no seams.
				corners := rectangle(math.Round(lo.x), math.Round(lo.y)+0.5, math.Round(hi.x)+0.5, math.Round(hi.y))
				paths[shade(i)] = appendPiece(paths[shade(i)], corners...)
			}
		}
	}
	for _, shade := range slices.Sorted(maps.Keys(paths)) {
		s.fill(pic.scale.colour(shade/shades), 1, paths[shade]...)
	}
}

func (s *sheet) colourBar(scale *colourScale, w window) float64 {
	for i := range shades {
		lo := w.at(float64(i)/shades, 0)
		s.fill(scale.colour((float64(i)+0.5)/shades), 1, rectangle(lo.x, lo.y, min(lo.x+w.width/shades+1, w.left+w.width), w.top)...)
	}
	for _, t := range scale.Ticks {
		s.tick(t, point{w.at(float64(t.At)/resolution, 0).x, w.top + w.height + 11}, 0)
	}
	s.text(scale.Label, labelSize, palette[Ink][0], point{w.left + w.width/2, w.top + w.height + 28}, 0)
	return w.top + w.height + 40
}

// legend writes centred rows of entries and returns the y below them.
func (s *sheet) legend(entries []look, x, y, width float64) float64 {
	const key, space = 26, 14
	for len(entries) > 0 {
		n, used := 0, 0.0
		for ; n < len(entries); n++ {
			need := key + textWidth(entries[n].Name, labelSize) + space
			if n > 0 && used+need-space > width {
				break
			}
			used += need
		}
		at := point{x + max(0, width-used+space)/2, y + 10}
		for _, k := range entries[:n] {
			switch k.Kind {
			case areaShape:
				s.shape(k, rectangle(at.x+4, at.y-5, at.x+20, at.y+5), false)
			case symbolShape:
				s.shape(k, []point{{at.x + 14, at.y}}, false)
			default:
				s.shape(k, []point{at, {at.x + 20, at.y}}, false)
			}
			s.text(k.Name, labelSize, mutedText, point{at.x + key, at.y}, 1)
			at.x += key + textWidth(k.Name, labelSize) + space
		}
		entries, y = entries[n:], y+20
	}
	return y
}

// finish runs the queued steps and returns the document.
func (s *sheet) finish(height float64, description string) string {
	s.height = height
	canvas := vgsvg.New(vg.Length(s.width), vg.Length(height))
	canvas.SetColor(rgb(paper, 1))
	canvas.Fill(s.path(rectangle(0, 0, s.width, height), true))
	for _, step := range s.steps {
		step(canvas)
	}
	var document bytes.Buffer
	_, _ = canvas.WriteTo(&document) // a buffer does not fail

	// The canvas sizes the picture in points and names one font on every label.
	// Size it in pixels instead, and name the font once, with fallbacks for Greek and subscripts.
	_, body, _ := strings.Cut(document.String(), "<g ")
	body = regexp.MustCompile(`\n\tstyle="font-family:[^"]*?font-size`).ReplaceAllString(body, ` style="font-size`)
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" role="img" `+
		`stroke-linejoin="round" font-family="Arial, 'Liberation Sans', Helvetica, 'DejaVu Sans', sans-serif">`+"\n<desc>%s</desc>\n<g %s",
		s.width, height, html.EscapeString(printable(description)), body)
}
