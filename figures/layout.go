package figures

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A view is a panel's axes, settled.
type view struct {
	x, y  axis
	scale *colourScale // nil without cells
}

// A layout is a figure with its axes and colours settled, ready for any output.
type layout struct {
	*Figure
	views   map[*panel]view
	colours map[colourKey]Colour
}

// layout checks the figure and settles what its frames share.
func (f *Figure) layout() (*layout, error) {
	if err := f.check(); err != nil {
		return nil, fmt.Errorf("figures: %w", err)
	}
	type slot struct {
		frame, place     int
		kind             panelKind
		logX, logY, logZ bool
	}
	groups := map[slot][]*panel{}
	for i, fr := range f.frames {
		for place, p := range fr.panels {
			if err := p.check(); err != nil {
				return nil, fmt.Errorf("figures: chart %q: %w", p.title, err)
			}
			s := slot{-1, place, p.kind, p.x.log, p.y.log, p.z.log}
			if p.free {
				s.frame = i
			}
			groups[s] = append(groups[s], p)
		}
	}
	l := &layout{f, map[*panel]view{}, assignColours(f.frames)}
	for _, group := range groups {
		shared := gather(group)
		for _, p := range group {
			l.views[p] = shared.view(p)
		}
	}
	return l, nil
}

func (p *panel) check() error {
	for _, l := range p.layers {
		if l.kind == cellsLayer && (p.x.log && l.x[0] <= 0 || p.y.log && l.y[0] <= 0) {
			return fmt.Errorf("cells start at (%g, %g), which a logarithmic axis cannot show", l.x[0], l.y[0])
		}
	}
	return cmp.Or(p.x.check("x axis"), p.y.check("y axis"), p.z.check("colour scale"))
}

// extents are the data of the panels that share their axes.
type extents struct {
	x, y, z extent
	dotted  bool // something other than a line may sit at either end of x
	settled map[[3]scale]view
}

func gather(panels []*panel) *extents {
	e := &extents{settled: map[[3]scale]view{}}
	for _, p := range panels {
		for _, l := range p.layers {
			if l.kind == cellsLayer {
				e.z = append(e.z, series{values: l.z})
			} else if p.hasCells() {
				continue // cells set the window, and clip what is drawn over them
			}
			e.x = append(e.x, series{l.x, l.diverged})
			e.y = append(e.y, series{l.y, l.diverged})
			if l.kind == bandLayer {
				e.y = append(e.y, series{values: l.z})
			}
			e.dotted = e.dotted || l.stroke&Dots != 0 || !slices.Contains([]layerKind{lineLayer, bandLayer, hLineLayer}, l.kind)
		}
	}
	return e
}

func (p *panel) hasCells() bool {
	return slices.ContainsFunc(p.layers, func(l layer) bool { return l.kind == cellsLayer })
}

// view settles the axes of one of the gathered panels.
func (e *extents) view(p *panel) view {
	key := [3]scale{p.x, p.y, p.z}
	v, ok := e.settled[key]
	if !ok {
		v = e.settle(p)
		e.settled[key] = v
	}
	if p.kind == barsPanel {
		v.y = categoryAxis(p.categories)
	}
	return v
}

func (e *extents) settle(p *panel) (v view) {
	x, y := e.x.interval(p.x), e.y.interval(p.y)
	switch {
	case len(e.z) > 0:
		v.scale = newColourScale(p.z, e.z)
	case p.kind == barsPanel:
		x.fitBars()
	case p.kind == planePanel:
		x.pad(0.08)
		y.pad(0.08)
		side := max(x.hi-x.lo, y.hi-y.lo)
		x.widen((side - (x.hi - x.lo)) / 2)
		y.widen((side - (y.hi - y.lo)) / 2)
	default:
		y.pad(0.05)
		if e.dotted {
			x.pad(0.03)
		}
	}
	v.x = newAxis(p.x, x.lo, x.hi, p.kind == linesPanel && e.x.whole() && x.hi-x.lo > 1.5)
	v.y = newAxis(p.y, y.lo, y.hi, false)
	return v
}

// An interval is the transformed range of an axis while it is being settled.
type interval struct {
	lo, hi     float64
	fixed, log bool
}

func (e extent) interval(s scale) interval {
	lo, hi := e.limits(s)
	return interval{lo, hi, s.fixed, s.log}
}

// pad widens an automatic range by a share of its length at each end.
func (r *interval) pad(share float64) { r.widen(share * (r.hi - r.lo)) }

func (r *interval) widen(margin float64) {
	if !r.fixed {
		r.lo, r.hi = r.lo-margin, r.hi+margin
	}
}

// fitBars makes room for the bars' common base and for their labels.
func (r *interval) fitBars() {
	if r.fixed {
		return
	}
	if r.log {
		r.lo = math.Floor(r.lo - 0.3)
	} else {
		r.lo, r.hi = min(r.lo, 0), max(r.hi, 0)
	}
	r.hi += 0.2 * (r.hi - r.lo)
}

// description returns the figure's alternative text.
func (f *Figure) description() string {
	if f.alt != "" {
		return f.alt
	}
	start := f.startFrame()
	text := f.title
	for _, p := range f.frames[start].panels {
		var names []string
		for _, l := range p.layers {
			if !slices.Contains(names, l.name) {
				names = append(names, l.name)
			}
		}
		kind := [...]string{"Line chart", "Picture of the plane", "Heat map", "Bar chart"}[p.kind]
		axes := join(" against ", p.y.label, p.x.label)
		if p.kind == barsPanel {
			axes = join(" for ", p.x.label, join(", ", p.categories...))
		}
		text = sentences(text, p.title, join(", showing ", join(" of ", kind, axes), join(", ", names...)))
	}
	return sentences(text, f.setting(start), f.frames[start].caption)
}

// sentences joins the parts that are not empty, with one full stop between them.
func sentences(parts ...string) (text string) {
	for _, part := range parts {
		if part != "" {
			text = join(". ", strings.TrimSuffix(text, "."), part)
		}
	}
	return text
}
