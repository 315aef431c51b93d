package figures

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// resolution is the number of steps along an axis to which a page rounds positions.
const resolution = 100_000

func quantise(u float64) int { return int(math.Round(u * resolution)) }

func clamp(v, lo, hi float64) float64 { return min(max(v, lo), hi) }

// An axis maps values to the unit interval.
type axis struct {
	Label string  `json:"label,omitempty"`
	Lo    float64 `json:"lo"` // Lo and Hi are logarithms on a log axis
	Hi    float64 `json:"hi"`
	Log   bool    `json:"log,omitempty"`
	Whole bool    `json:"whole,omitempty"` // all data are integers
	Named bool    `json:"named,omitempty"` // the ticks are categories
	Ticks []tick  `json:"ticks"`
}

// A tick is a label at a quantised position, with an optional exponent.
type tick struct {
	At    int    `json:"at"`
	Text  string `json:"text"`
	Power string `json:"power,omitempty"`
}

func newAxis(s scale, lo, hi float64, whole bool) axis {
	// Rounding the ends hides the last bits, in which machines differ.
	if grain := math.Pow10(int(math.Floor(math.Log10(hi-lo))) - 7); grain > 0 {
		digits := 8 + int(math.Log10(max(math.Abs(lo), math.Abs(hi), hi-lo)/(hi-lo)))
		lo, hi = round(math.Round(lo/grain)*grain, digits), round(math.Round(hi/grain)*grain, digits)
	}
	a := axis{Label: s.label, Lo: lo, Hi: hi, Log: s.log, Whole: whole}
	a.Ticks = a.ticks(6)
	return a
}

// round rounds v to a number of significant digits.
func round(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64) // a float's own text
	return rounded
}

func (s scale) transform(v float64) float64 {
	if s.log {
		return math.Log10(v)
	}
	return v
}

// check reports settings that contradict each other.
func (s scale) check(name string) error {
	switch {
	case s.log && s.fixed && s.lo <= 0:
		return fmt.Errorf("the %s is logarithmic, so its range cannot start at %g", name, s.lo)
	case s.log && s.centred && s.centre <= 0:
		return fmt.Errorf("the %s is logarithmic, so its centre cannot be %g", name, s.centre)
	case s.fixed && s.centred && (s.centre <= s.lo || s.centre >= s.hi):
		return fmt.Errorf("the centre %g is not inside the %s, %g to %g", s.centre, name, s.lo, s.hi)
	}
	return nil
}

// unit returns the position of v, which is between 0 and 1 if v is in view.
// A value with no position lies just past the nearer end, and NaN stays NaN.
func (a *axis) unit(v float64) float64 {
	const justPast, far, slack = 1e-4, 1e7, 1e-6
	if a.Log {
		v = math.Log10(max(v, 0))
	}
	if math.IsInf(v, 0) {
		return 0.5 + math.Copysign(0.5+justPast, v)
	}
	u := (v - a.Lo) / (a.Hi - a.Lo)
	if -slack < u && u < 1+slack {
		return clamp(u, 0, 1)
	}
	return clamp(u, -far, far)
}

// value is the inverse of unit.
func (a *axis) value(u float64) float64 {
	v := a.Lo + u*(a.Hi-a.Lo)
	if a.Log {
		return math.Pow(10, v)
	}
	return v
}

// ticks returns round values along the axis, about n of them.
func (a *axis) ticks(n float64) (ticks []tick) {
	add := func(u float64, text, power string) {
		if 0 <= u && u <= 1 {
			ticks = append(ticks, tick{quantise(u), text, power})
		}
	}
	decades := a.Hi - a.Lo
	switch {
	case !a.Log || decades < 0.8:
		lo, hi := a.value(0), a.value(1)
		step := roundStep((hi - lo) / n)
		if a.Whole {
			step = max(step, 1)
		}
		for i := range 2 * int(n) {
			v := (math.Floor(lo/step) + float64(i)) * step
			add(a.unit(v), number(v, 13), "")
		}
	case decades < n/2.4:
		for k := math.Floor(a.Lo); k <= a.Hi; k++ {
			for _, m := range []float64{1, 2, 5} {
				add(a.unit(m*math.Pow(10, k)), number(m*math.Pow(10, k), 3), "")
			}
		}
	default:
		step := max(1, roundStep(decades/(n+1)))
		for k := math.Floor(a.Lo/step) * step; k <= a.Hi+1e-6; k += step {
			if u := a.unit(math.Pow(10, k)); k == 0 || k == 1 || a.Lo > -3.5 && a.Hi < 4.5 {
				add(u, number(math.Pow(10, k), 3), "")
			} else {
				add(u, "10", number(k, 3))
			}
		}
	}
	return ticks
}

// roundStep returns 1, 2 or 5 times a power of ten, near to step.
func roundStep(step float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(step))))
	for _, m := range []float64{1, 2, 5} {
		if step <= 1.27*m*power {
			return m * power
		}
	}
	return 10 * power
}

// An extent gathers the series that an axis should show.
type extent []series

type series struct {
	values   []float64
	diverged bool
}

// whole reports whether every finite value is an integer.
func (e extent) whole() bool {
	return len(e) > 0 && !slices.ContainsFunc(e, func(s series) bool {
		return slices.ContainsFunc(s.values, func(v float64) bool { return finite(v) && v != math.Trunc(v) })
	})
}

// limits returns the transformed range of the axis. A series that runs away is
// followed only a little beyond the others, which it would otherwise flatten,
// and a log axis stops 32 decades below where its series start.
func (e extent) limits(s scale) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	if s.fixed {
		lo, hi, e = s.transform(s.lo), s.transform(s.hi), nil
	}
	usual, smallest := 1.0, 1.0 // the sizes of tame series and of first values
	for _, one := range e {
		var first, largest float64
		wild := one.diverged
		for _, v := range one.values {
			wild = wild || math.Abs(v) >= 1e30
			if !finite(s.transform(v)) {
				continue
			}
			v = clamp(v, -1e300, 1e300)
			lo, hi, largest = min(lo, v), max(hi, v), max(largest, math.Abs(v))
			if first == 0 && v != 0 {
				first = math.Abs(v)
				smallest = min(smallest, first)
			}
		}
		if wild {
			largest = first
		}
		usual = max(usual, largest)
	}
	switch {
	case s.fixed:
	case lo > hi:
		return 0, 1
	case s.log:
		if hi > 1e12*usual {
			hi = 1e8 * usual
		}
		lo, hi = math.Log10(max(lo, 1e-32*smallest)), math.Log10(hi)
	case max(-lo, hi) > 1e4*usual:
		lo, hi = max(lo, -5*usual), min(hi, 5*usual)
	}
	if size := max(math.Abs(lo), math.Abs(hi)); hi-lo <= max(1e-11*size, 1e-290) {
		margin := size / 2
		if s.log || size < 1e-280 {
			margin = 1
		}
		return lo - margin, hi + margin
	}
	return lo, hi
}
