package figures

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestTicks(t *testing.T) {
	for want, f := range map[string]*Figure{
		"0 0.2 0.4 0.6 0.8 1":          Lines("", "", "").YRange(0, 1),
		"−0.2 −0.1 0 0.1 0.2 0.3":      Lines("", "", "").YRange(-0.25, 0.3),
		"1 2 5 10 20 50":               Lines("", "", "").YRange(1, 60).LogY(),
		"10^−15 10^−10 10^−5 1 10^5":   Lines("", "", "").YRange(1e-16, 1e6).LogY(),
		"0.001 0.01 0.1 1 10 100 1000": Lines("", "", "").YRange(1e-3, 1e3).LogY(),
	} {
		var got []string
		for _, tick := range firstPicture(f).y.Ticks {
			got = append(got, join("^", tick.Text, tick.Power))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("ticks %q, want %s", got, want)
		}
	}
}

func TestFieldPointsAlongMinusF(t *testing.T) {
	pic := firstPicture(Plane("", "", "").Window(-2, 2, -1, 1).Field(rotation))
	if pic.aspect != 0.5 {
		t.Errorf("aspect %g, want 0.5", pic.aspect)
	}
	for i, p := range pic.shapes[0].points {
		d, f := pic.shapes[0].spans[i], make([]float64, 2)
		rotation(f, []float64{4*p.x - 2, 2*p.y - 1})
		if cosine := (4*d.x*f[0] + 2*d.y*f[1]) / math.Hypot(4*d.x, 2*d.y) / math.Hypot(f[0], f[1]); !(cosine < -1+1e-9) {
			t.Fatalf("the arrow at %v has cosine %g with F", p, cosine)
		}
	}
}

// area is the shoelace formula.
func area(corners []point) (sum float64) {
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		sum += a.x*b.y - a.y*b.x
	}
	return math.Abs(sum) / 2
}

func TestRegionIsClippedToTheWindow(t *testing.T) {
	for _, centre := range [][]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}} {
		s := firstPicture(Plane("", "", "").Window(0, 1, 0, 1).Circle("", centre, 0.5)).shapes[0]
		if got := area(s.points); math.Abs(got-math.Pi/16) > 1e-3 || (s.points[0].x > 0.5) != (centre[0] > 0) && s.points[0].x != 0.5 {
			t.Errorf("the disc at %v has area %g in the window, want π/16, and a corner at %v", centre, got, s.points[0])
		}
	}
}

func TestContourOfACircle(t *testing.T) {
	grid := Span(-2, 2, 40)
	_, _, shapes := decode(t, Plane("", "", "").Contour("", grid, grid, math.Hypot, []float64{1.5}), 0)
	curves := pieces(shapes[0].points)
	if len(curves) != 1 || curves[0][0] != curves[0][len(curves[0])-1] {
		t.Fatalf("got %d curves, want one that is closed", len(curves))
	}
	if got := area(curves[0]); math.Abs(got/(math.Pi*1.5*1.5)-1) > 0.005 {
		t.Errorf("it encloses %g", got)
	}
}

func TestCentredColourScale(t *testing.T) {
	values := []float64{0.5, 0.75, 1, 3, 5, inf, nan}
	f := Heat("", "", "").Cells("", Span(0, 6, 7), Span(0, 1, 2), func(x, _ float64) float64 { return values[int(x)] }).Centre(1)
	levels := firstPicture(f).cells.level
	for i, want := range []float64{0, 0.25, 0.5, 0.75, 1, 1, nan} {
		if math.Abs(levels[i]-want) > 1e-9 || math.IsNaN(levels[i]) != math.IsNaN(want) {
			t.Errorf("%g has level %g, want %g", values[i], levels[i], want)
		}
	}
}

func TestLabelsAvoidLinesAndEachOther(t *testing.T) {
	middle := []float64{0.5, 0.5}
	f := Plane("", "", "").Window(0, 1, 0, 1).Mark("first", middle).Mark("second", middle).Arrow("", middle, []float64{1, 1})
	sides := map[[2]int]bool{{1, 1}: true} // the arrow's
	for _, s := range firstPicture(f).shapes {
		if s.Kind == textShape {
			sides[s.Side] = true
		}
	}
	if len(sides) != 3 {
		t.Errorf("two labels and an arrow take the sides %v", sides)
	}
}

// Whatever the numbers, a figure draws or gives an error, and no output holds a value that breaks it.
func FuzzNumbers(f *testing.F) {
	for seed := range uint64(150) {
		f.Add(seed)
	}
	awkward := []float64{0, 1, -1, 1 + 1e-15, 5e-324, 1e-300, 1e-30, 1e30, 1e300, math.MaxFloat64, -math.MaxFloat64, inf, -inf, nan}
	f.Fuzz(func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 0))
		few := rng.Perm(len(awkward))[:1+rng.IntN(4)]
		one := func() float64 { return awkward[few[rng.IntN(len(few))]] }
		some := func() []float64 { return []float64{one(), one(), one()} }
		at := func() []float64 { return some()[:2] }
		grid, value := Span(1, 2, 3), func(_, _ float64) float64 { return one() }
		for _, figure := range []*Figure{
			Lines("", "", "").Line("a", some()).XY("b", some(), some()).Band("c", some(), some(), some()).Points("d", some(), some()),
			Plane("", "", "").Path("a", [][]float64{at(), at(), at()}).Arrow("b", at(), at()).Mark("c", at()).
				Field(func(dst, _ []float64) { copy(dst, at()) }),
			Heat("", "", "").Cells("a", grid, grid, value).Contour("b", grid, grid, value, []float64{1}),
			Heat("", "", "").Cells("a", grid, grid, value).Centre(1),
			Bars("", "", "a", "b", "c").Bar("", some()),
		} {
			for _, change := range []func() *Figure{figure.LogX, figure.LogY, figure.LogColour, func() *Figure { return figure.XRange(one(), one()) }} {
				if rng.IntN(3) == 0 {
					change()
				}
			}
			l, err := figure.layout()
			if err != nil {
				continue // a range that is refused
			}
			svg := l.svg(details[0])
			if _, err := l.encode(details[0]); err != nil || strings.Contains(strings.ReplaceAll(svg, ">NaN<", ""), "NaN") || strings.Contains(svg, "Inf") {
				t.Fatalf("%s of %v: error %v, picture:\n%s", l.description(), few, err, svg)
			}
		}
	})
}
