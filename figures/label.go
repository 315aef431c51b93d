package figures

import (
	"math"
	"strings"
	"unicode"
)

// Text sizes and the space between a label and its point, in pixels.
const (
	tickSize  = 12
	labelSize = 13
	labelGap  = 5
)

// textWidth estimates the width of text in a font like Arial.
func textWidth(text string, size float64) float64 {
	width := 0 // in hundredths of the size
	for _, r := range text {
		switch {
		case unicode.Is(unicode.Mn, r):
		case strings.ContainsRune(" .,:;'|!/()[]-fijlrtI", r):
			width += 29
		case unicode.In(r, unicode.No, unicode.Lm): // subscripts and superscripts
			width += 38
		case strings.ContainsRune("mwMW%", r) || unicode.Is(unicode.Lo, r):
			width += 88
		case unicode.IsUpper(r):
			width += 70
		default:
			width += 56
		}
	}
	return float64(width) * size / 100
}

// wrap breaks text between words into lines no wider than width.
func wrap(text string, size, width float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if n := len(lines) - 1; n >= 0 && textWidth(lines[n]+" "+word, size) <= width {
			lines[n] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// margin returns the room in pixels that the y axis needs.
func (a *axis) margin() float64 {
	var widest float64
	for _, t := range a.Ticks {
		widest = max(widest, textWidth(t.Text+t.Power, tickSize))
	}
	if a.Named {
		return math.Ceil(widest) + 16
	}
	return max(math.Ceil(widest), 24) + 32
}

// A box is a rectangle in the unit square.
type box struct{ lo, hi point }

func (a box) overlap(b box) float64 {
	return max(0, min(a.hi.x, b.hi.x)-max(a.lo.x, b.lo.x)) * max(0, min(a.hi.y, b.hi.y)-max(a.lo.y, b.lo.y))
}

// crosses reports whether a line passes through the box.
func (a box) crosses(line []point) bool {
	within := func(p point) point {
		return point{(p.x - a.lo.x) / (a.hi.x - a.lo.x), (p.y - a.lo.y) / (a.hi.y - a.lo.y)}
	}
	for i := 1; i < len(line); i++ {
		p, q := line[i-1], line[i]
		if max(p.y, q.y) >= a.lo.y && min(p.y, q.y) <= a.hi.y { // false at a gap
			if _, _, visible := clipSegment(within(p), within(q)); visible {
				return true
			}
		}
	}
	return false
}

// around lists the sides of a point, best first.
var around = [][2]int{{1, 1}, {-1, 1}, {1, -1}, {-1, -1}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}}

// A label is a look's name, waiting for a place beside one of its anchors.
type label struct {
	look
	anchors []point
	sides   [][2]int
}

func (pic *picture) label(k look, anchors []point, sides ...[2]int) {
	if k.Name != "" {
		pic.labels = append(pic.labels, label{k, anchors, sides})
	}
}

// placeLabels writes each label at the first of its places that is in the window
// and clear of lines and earlier labels, or else where it does least harm.
func (pic *picture) placeLabels() {
	const window = 260.0 // pixels across, on a phone
	const inset = (labelGap - 1) / window
	var taken []box
	for _, l := range pic.labels {
		w, h := (textWidth(l.Name, labelSize)+2*labelGap)/window, (labelSize+labelGap)/window
		text := look{Kind: textShape, Name: l.Name, Colour: l.Colour, Text: l.Name}
		at, best, least := gap, box{}, math.Inf(1)
		for _, anchor := range l.anchors {
			for _, side := range l.sides {
				if !anchor.inside() || least < 1e-9 {
					break
				}
				lo := point{anchor.x + float64(side[0]-1)*w/2, anchor.y + float64(side[1]-1)*h/2}
				b := box{lo, point{lo.x + w, lo.y + h}}
				harm := 2 * (w*h - b.overlap(box{hi: point{1, 1}}))
				for _, other := range taken {
					harm += b.overlap(other)
				}
				letters := box{point{b.lo.x + inset, b.lo.y + inset}, point{b.hi.x - inset, b.hi.y - inset}}
				for _, s := range pic.shapes {
					// Centred text stays where it was put.
					if l.sides[0] != [2]int{} && (s.Kind == lineShape || s.Kind == arrowShape) && s.Opacity == 1 && letters.crosses(s.points) {
						harm += w * h / 20
					}
				}
				if harm < least-1e-9 {
					at, best, least, text.Side = anchor, b, harm, side
				}
			}
		}
		taken = append(taken, best)
		pic.add(text, at)
	}
}
