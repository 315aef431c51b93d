package figures

import (
	"cmp"
	"slices"
)

// A Style changes how a series is drawn. It is a [Colour] or a [Stroke].
type Style interface{ apply(*layer) }

// A Colour is an entry of the palette, with a shade for each theme.
type Colour int

// The palette is Okabe and Ito's, with indigo and olive from Paul Tol's muted
// scheme in place of yellow. Both were designed for colour-blind readers.
const (
	Blue Colour = iota + 1
	Red
	Green
	Orange
	Purple
	Sky
	Indigo
	Olive
	Grey
	Ink // black on a light page, white on a dark one
)

// palette holds each colour's light and dark shade as 0xRRGGBB.
var palette = [...][2]uint32{
	Blue:   {0x0072b2, 0x3d9be0},
	Red:    {0xd55e00, 0xf2762e},
	Green:  {0x009e73, 0x1fbf92},
	Orange: {0xe69f00, 0xf5c242},
	Purple: {0xcc79a7, 0xe092bd},
	Sky:    {0x56b4e9, 0xa5dcf7},
	Indigo: {0x332288, 0x9d8df1},
	Olive:  {0x999933, 0xb5b55a},
	Grey:   {0x7b818a, 0x9aa0a8},
	Ink:    {0x22262b, 0xececec},
}

// Colours gives a series name the same colour in every figure. It starts with
// the course's methods, and a notebook may add to it in an init function.
// Any other name takes the first colour that is free, and keeps it in every
// panel and frame of its figure.
var Colours = map[string]Colour{
	"GDA": Orange, "TD(0)": Orange, "SGD": Orange,
	"PHGD": Red, "GN": Green, "DGN": Sky, "LM": Purple,
	"Surr-GD": Blue, "SSO": Blue, "Adam": Indigo,
}

func (c Colour) apply(l *layer) { l.colour = c }

func (c Colour) valid() bool { return Blue <= c && c <= Ink }

// A Stroke changes the weight or pattern of a series. Strokes combine.
type Stroke int

// The strokes. The last of Solid, Dashed and Dotted wins.
const (
	Solid  Stroke = 1 << iota
	Dashed        // for bounds and predictions
	Dotted
	Thin
	Faint // for one run among many
	Dots  // a dot at every point of a line
)

func (s Stroke) apply(l *layer) {
	if pattern := Solid | Dashed | Dotted; s&pattern != 0 {
		l.stroke &^= pattern
	}
	l.stroke |= s
}

// A colourKey says which layers share a colour: those with one name, or
// else the unnamed ones at the same place in their panels.
type colourKey struct {
	name  string
	place int
}

func (l *layer) colourKey(place int) colourKey {
	if l.name != "" {
		return colourKey{name: l.name}
	}
	return colourKey{place: place}
}

// assignColours chooses a colour for each series that has none. Series that
// appear in one frame differ, as far as the palette allows. Series that never
// meet may agree, so a name that quotes a slider keeps its colour as it moves.
func assignColours(frames []frame) map[colourKey]Colour {
	chosen := map[colourKey]Colour{}
	var order []colourKey
	appears := map[colourKey][]int{}
	uses := make([][len(palette)]int, len(frames))
	for i, fr := range frames {
		for _, p := range fr.panels {
			for place, l := range p.layers {
				key := l.colourKey(place)
				if l.colour != 0 {
					uses[i][l.colour]++
					if l.name != "" && chosen[key] == 0 {
						chosen[key] = l.colour
					}
					continue
				}
				if appears[key] == nil {
					order = append(order, key)
				}
				appears[key] = append(appears[key], i)
			}
		}
	}
	take := func(key colourKey, c Colour) {
		chosen[key] = c
		for _, i := range appears[key] {
			uses[i][c]++
		}
	}
	clashes := func(key colourKey, c Colour) (n int) {
		for _, i := range appears[key] {
			n += uses[i][c]
		}
		return n
	}
	for _, key := range order {
		if c := cmp.Or(chosen[key], Colours[key.name]); c.valid() {
			take(key, c)
		}
	}
	automatic := []Colour{Blue, Red, Green, Orange, Purple, Sky, Indigo, Olive, Ink, Grey}
	for _, key := range order {
		if chosen[key] == 0 {
			take(key, slices.MinFunc(automatic, func(a, b Colour) int { return clashes(key, a) - clashes(key, b) }))
		}
	}
	return chosen
}
