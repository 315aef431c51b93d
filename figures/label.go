package figures

import (
	"math"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
)

// Text sizes and the space between a label and its point, in pixels.
const (
	tickSize  = 12
	labelSize = 13
	titleSize = 14
	labelGap  = 5
)

// typeface measures text. It has the metrics of Arial and Helvetica.
var typeface = sync.OnceValue(func() *opentype.Font {
	face, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // the font is compiled in
	}
	return face
})

func face(size float64) font.Face {
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: font.Length(size)}, Face: typeface()}
}

func textWidth(text string, size float64) float64 {
	f := face(size)
	return float64(f.Width(text))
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

// around lists the sides of a point, best first.
var around = [][2]int{{1, 1}, {-1, 1}, {1, -1}, {-1, -1}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}}

// label writes k's name at the first of the anchors and sides where it stays in
// the window and clear of earlier labels, or else where it does least harm.
func (pic *picture) label(k look, anchors []point, sides ...[2]int) {
	if k.Name == "" {
		return
	}
	const window = 260 // pixels across, on a phone
	w, h := (textWidth(k.Name, labelSize)+2*labelGap)/window, float64(labelSize+labelGap)/window
	text := look{Kind: textShape, Name: k.Name, Colour: k.Colour, Text: k.Name}
	at, taken, least := gap, box{}, math.Inf(1)
	for _, anchor := range anchors {
		for _, side := range sides {
			lo := point{anchor.x + float64(side[0]-1)*w/2, anchor.y + float64(side[1]-1)*h/2}
			b := box{lo, point{lo.x + w, lo.y + h}}
			harm := 2 * (w*h - b.overlap(box{hi: point{1, 1}}))
			for _, other := range pic.labels {
				harm += b.overlap(other)
			}
			if anchor.inside() && harm < least-1e-9 {
				at, taken, least, text.Side = anchor, b, harm, side
			}
		}
	}
	pic.labels = append(pic.labels, taken)
	pic.add(text, at)
}
