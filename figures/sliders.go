package figures

import (
	"fmt"
	"math"
	"slices"
)

// maxFrames limits the positions of a figure's sliders, all of which are stored in the page.
const maxFrames = 5000

// A Control is one slider of [Sliders], made by [Slider] or [Choice].
type Control struct {
	name   string
	values []float64
	labels []string
	start  float64
	named  bool
}

// Slider returns a slider over the given values, which starts at the first.
func Slider(name string, values ...float64) Control {
	c := Control{name: name, values: slices.Clone(values), labels: make([]string, len(values))}
	// Use the fewest digits, from four, that tell the values apart.
	for digits := 4; digits <= 15; digits++ {
		distinct := true
		for i, v := range values {
			if math.Abs(v) < 1e-14 && 0 < i && i < len(values)-1 && values[i-1]*values[i+1] < -1e-20 {
				v = 0 // rounding error where a span crosses zero
			}
			c.labels[i] = number(v, digits)
			distinct = distinct && (i == 0 || v == values[i-1] || c.labels[i] != c.labels[i-1])
		}
		if distinct {
			break
		}
	}
	if len(values) > 0 {
		c.start = values[0]
	}
	return c
}

// Choice returns a slider over named options. Its value is the option's index.
func Choice(name string, options ...string) Control {
	return Control{name: name, values: Span(0, float64(len(options)-1), len(options)), labels: slices.Clone(options), named: true}
}

// At returns the control with its starting position at the value nearest to v.
// The static picture shows that position.
func (c Control) At(v float64) Control {
	c.start = v
	return c
}

// position returns the index at which the control starts.
func (c Control) position() (nearest int) {
	for i, v := range c.values {
		if v == c.start || math.Abs(v-c.start) < math.Abs(c.values[nearest]-c.start) {
			nearest = i
		}
	}
	return nearest
}

// Sliders calls draw for every combination of the controls' values, in turn,
// and returns a figure that shows the frame which the sliders select.
// v[i] is the value of controls[i]. A frame may be a [Row], and its
// [Figure.Caption] is shown as a readout.
//
// Every frame is stored in the page, so a few hundred is a sensible most,
// and more than 5,000 is an error.
func Sliders(draw func(v []float64) *Figure, controls ...Control) *Figure {
	f := &Figure{sliders: slices.Clone(controls)}
	if draw == nil || len(controls) == 0 {
		return f.fail("Sliders: need a function and at least one Slider or Choice")
	}
	count := 1
	for _, c := range controls {
		if len(c.values) == 0 {
			return f.fail("Sliders: slider %q has no values", c.name)
		}
		if math.IsNaN(c.start) || slices.ContainsFunc(c.values, math.IsNaN) {
			return f.fail("Sliders: slider %q has a NaN", c.name)
		}
		if count *= len(c.values); count > maxFrames {
			return f.fail("Sliders: more than %d frames; use fewer values", maxFrames)
		}
	}
	for i := range count {
		drawn := draw(f.valuesAt(i))
		fr, err := drawn.onlyFrame()
		if err != nil {
			return f.fail("Sliders: at %s: %w", f.setting(i), err)
		}
		f.frames = append(f.frames, fr)
		if i == f.startFrame() {
			f.title, f.alt = drawn.title, drawn.alt
		}
	}
	return f
}

// positions returns the index of each slider at a frame.
func (f *Figure) positions(frame int) []int {
	at := make([]int, len(f.sliders))
	for i, c := range slices.Backward(f.sliders) {
		at[i], frame = frame%len(c.values), frame/len(c.values)
	}
	return at
}

func (f *Figure) valuesAt(frame int) (values []float64) {
	for i, at := range f.positions(frame) {
		values = append(values, f.sliders[i].values[at])
	}
	return values
}

// setting describes the sliders at a frame, as in "α = 0.3, η = 1".
func (f *Figure) setting(frame int) (s string) {
	for i, at := range f.positions(frame) {
		s = join(", ", s, fmt.Sprintf("%s = %s", f.sliders[i].name, f.sliders[i].labels[at]))
	}
	return s
}

func (f *Figure) startFrame() (frame int) {
	for _, c := range f.sliders {
		frame = frame*len(c.values) + c.position()
	}
	return frame
}
