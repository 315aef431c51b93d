package figures

import (
	"math"
	"slices"
)

// Heat starts a heat map; [Figure.Cells] fills it. Lines, marks and contours
// may be drawn over it.
func Heat(title, xLabel, yLabel string) *Figure {
	return newFigure(heatPanel, title, xLabel, yLabel)
}

// Cells colours the cell around each (xs[i], ys[j]) by value there. The name
// labels the colour scale. Both xs and ys must increase. NaN leaves a cell
// blank, and values beyond the scale take the colour of its end.
func (f *Figure) Cells(name string, xs, ys []float64, value func(x, y float64) float64) *Figure {
	z := f.sampleGrid("Cells", name, xs, ys, value)
	if z == nil {
		return f
	}
	f.each(func(p *panel) {
		if slices.ContainsFunc(p.layers, func(l layer) bool { return l.kind == cellsLayer }) {
			f.fail("Cells %q: the chart already has cells", name)
		}
		p.z.label = name
	})
	return f.add("Cells", layer{kind: cellsLayer, name: name, colour: Ink, x: slices.Clone(xs), y: slices.Clone(ys), z: z}, nil)
}

// Centre makes the colour scale diverge: blue below the centre, red above.
// Each side is stretched to its own extreme.
func (f *Figure) Centre(centre float64) *Figure {
	if !finite(centre) {
		return f.fail("Centre: the centre is %g", centre)
	}
	return f.each(func(p *panel) { p.z.centred, p.z.centre = true, centre })
}

// LogColour makes the colour scale logarithmic.
func (f *Figure) LogColour() *Figure { return f.each(func(p *panel) { p.z.log = true }) }

// ColourRange fixes the ends of the colour scale.
func (f *Figure) ColourRange(lo, hi float64) *Figure {
	return f.fix("ColourRange", lo, hi, func(p *panel) *scale { return &p.z })
}

// sampleGrid returns value on the grid row by row, or nil after a mistake.
func (f *Figure) sampleGrid(method, name string, xs, ys []float64, value func(x, y float64) float64) []float64 {
	if value == nil || len(xs) < 2 || len(ys) < 2 {
		f.fail("%s %q: need a function and at least 2 xs and 2 ys, got %d and %d", method, name, len(xs), len(ys))
		return nil
	}
	for k, grid := range [][]float64{xs, ys} {
		for i, v := range grid {
			if !finite(v) || i > 0 && v <= grid[i-1] {
				f.fail("%s %q: %[3]cs must be finite and increase, but %[3]cs[%d] is %g", method, name, 'x'+k, i, v)
				return nil
			}
		}
	}
	z := make([]float64, 0, len(xs)*len(ys))
	for _, y := range ys {
		for _, x := range xs {
			z = append(z, value(x, y))
		}
	}
	return z
}

// cellEdges returns the n+1 edges of the cells around n centres, in the unit interval.
func cellEdges(centres []float64, a *axis) []float64 {
	edges := make([]float64, len(centres)+1)
	for i := 1; i < len(centres); i++ {
		edges[i] = (a.unit(centres[i-1]) + a.unit(centres[i])) / 2
	}
	n := len(centres)
	edges[0], edges[n] = 2*a.unit(centres[0])-edges[1], 2*a.unit(centres[n-1])-edges[n-1]
	for i, e := range edges {
		edges[i] = clamp(e, 0, 1)
	}
	return edges
}

// cells is a heat map ready to draw.
type cells struct {
	x, y  []float64 // edges
	level []float64 // row by row, the place on the colour scale or NaN
}

// A colourScale maps values to a ramp of colours.
type colourScale struct {
	axis
	Centre *float64 `json:"centre,omitempty"` // as Lo and Hi are: a logarithm on a log scale
}

// The ramps are ColorBrewer's RdBu and matplotlib's viridis, sampled evenly.
var (
	divergingRamp  = []uint32{0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b}
	sequentialRamp = []uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
)

func newColourScale(s scale, e extent) *colourScale {
	lo, hi := e.limits(s)
	if !s.centred {
		c := &colourScale{axis: newAxis(s, lo, hi, false)}
		c.Ticks = c.ticks(4)
		return c
	}
	centre := s.transform(s.centre)
	reach := max(centre-lo, hi-centre)
	if lo >= centre {
		lo = centre - reach
	}
	if hi <= centre {
		hi = centre + reach
	}
	c := &colourScale{axis: newAxis(s, lo, hi, false), Centre: &centre}
	c.Ticks = []tick{
		{At: 0, Text: number(c.value(0), 3)},
		{At: resolution / 2, Text: number(s.centre, 3)},
		{At: resolution, Text: number(c.value(1), 3)},
	}
	return c
}

// level returns the place of v on the ramp, from 0 to 1, or NaN.
func (c *colourScale) level(v float64) float64 {
	u := clamp(c.unit(v), 0, 1)
	if c.Centre == nil {
		return u
	}
	middle := (*c.Centre - c.Lo) / (c.Hi - c.Lo)
	if u < middle {
		return u / middle / 2
	}
	return 0.5 + (u-middle)/(1-middle)/2
}

func (c *colourScale) ramp() []uint32 {
	if c.Centre != nil {
		return divergingRamp
	}
	return sequentialRamp
}

// colour returns the ramp's colour at a level.
func (c *colourScale) colour(level float64) (hex uint32) {
	ramp := c.ramp()
	at := level * float64(len(ramp)-1)
	i := min(int(at), len(ramp)-2)
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(ramp[i]>>shift&0xff), float64(ramp[i+1]>>shift&0xff)
		hex |= uint32(math.Round(from+(to-from)*(at-float64(i)))) << shift
	}
	return hex
}

// maxCells is the most cells that are drawn along an axis.
const maxCells = 160

// addCells draws a heat map. On a finer grid than maxCells it merges blocks of
// cells, and gives each the level farthest from its mean, so that peaks survive.
func (pic *picture) addCells(l *layer) {
	xs, ys := cellEdges(l.x, &pic.x), cellEdges(l.y, &pic.y)
	nx, ny := len(l.x), len(l.y)
	most := min(maxCells, pic.detail.columns)
	dx, dy := (nx-1)/most+1, (ny-1)/most+1
	c := new(cells)
	for i := 0; i < nx; i += dx {
		c.x = append(c.x, xs[i])
	}
	for j := 0; j < ny; j += dy {
		c.y = append(c.y, ys[j])
		for i := 0; i < nx; i += dx {
			lo, hi, sum, count := 1.0, 0.0, 0.0, 0.0
			for row := j; row < min(j+dy, ny); row++ {
				for _, v := range l.z[row*nx+i : row*nx+min(i+dx, nx)] {
					if level := pic.scale.level(v); !math.IsNaN(level) {
						lo, hi, sum, count = min(lo, level), max(hi, level), sum+level, count+1
					}
				}
			}
			if count == 0 {
				hi = math.NaN()
			} else if sum/count > (lo+hi)/2+1e-9 {
				hi = lo
			}
			c.level = append(c.level, hi)
		}
	}
	c.x, c.y = append(c.x, xs[nx]), append(c.y, ys[ny])
	pic.cells = c
}
