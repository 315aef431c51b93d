package figures

import (
	"fmt"
	"math"
)

// A symbol is the shape of a marker.
type symbol string

const (
	dot   symbol = "dot"
	ring  symbol = "ring"
	star  symbol = "star"
	cross symbol = "cross"
	up    symbol = "up"
	down  symbol = "down"
	left  symbol = "left"
	right symbol = "right"
)

// outline returns the corners of a symbol of radius 1, with y upwards, or nil
// if it is round.
func (s symbol) outline() (corners []point) {
	polar := func(radius, degrees float64) {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		corners = append(corners, point{radius * cos, radius * sin})
	}
	switch s {
	case star:
		for angle := 90.0; angle < 450; angle += 72 {
			polar(1, angle)
			polar(0.42, angle+36)
		}
	case cross:
		for angle := 45.0; angle < 405; angle += 90 {
			polar(1.15, angle-11)
			polar(1.15, angle+11)
			polar(0.31, angle+45)
		}
	case up, down, left, right:
		tip := map[symbol]float64{right: 0, up: 90, left: 180, down: 270}[s]
		for i := range 3 {
			polar(1.15, tip+120*float64(i))
		}
	}
	return corners
}

// path returns the outline as an SVG path of radius 100, or "" if it is round.
func (s symbol) path() (path string) {
	for _, p := range s.outline() {
		path += fmt.Sprintf("L%d %d", int(math.Round(100*p.x)), int(math.Round(-100*p.y)))
	}
	if path == "" {
		return ""
	}
	return "M" + path[1:] + "Z"
}
