// Package tdmethods lists the methods that the studies of neural TD compare.
package tdmethods

import (
	"math"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Method is one line of a figure.
type Method struct {
	Name   string
	Inner  hvi.Inner
	Double bool    // whether it samples twice, as in Algorithm 3
	Rate   float64 // 0 if it is tuned
}

// List returns the methods, TD(0) first. Like the paper, the offline comparison
// leaves out double sampling.
func List(online bool) []Method {
	methods := []Method{
		{Name: "TD(0)", Inner: hvi.FixedSteps(1)},
		{Name: "10 inner steps", Inner: hvi.FixedSteps(10)},
		{Name: "50 inner steps", Inner: hvi.FixedSteps(50)},
		{Name: "thresholded", Inner: hvi.UntilAlpha(math.Sqrt(0.5), 50)},
	}
	if online {
		methods = append(methods,
			Method{Name: "double sampling", Inner: hvi.FixedSteps(10), Double: true},
			Method{Name: "TD(0), untuned", Inner: hvi.FixedSteps(1), Rate: 1e-3})
	}
	return methods
}
