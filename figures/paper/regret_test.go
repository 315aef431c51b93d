package paper

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hiddenvi/hiddenvi/hvi/games"
	"github.com/hiddenvi/hiddenvi/hvi/regret"
)

func TestRegretClaims(t *testing.T) {
	for name, wants := range map[string][]string{
		"regret-bounds":  {"18 of 18", `power -(1\.9|2\.[01])\.$`},
		"regret-saddle":  {`with loss 0\.00\.`, `with loss -2\.00;`},
		"regret-pennies": {`gap of 0\.00\d+, against a bound of 0\.012`},
	} {
		d, err := Draw(name)
		if err != nil {
			t.Fatal(err)
		}
		if err := d.Chart.WriteSVG(&strings.Builder{}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		for _, want := range wants {
			if !regexp.MustCompile(want).MatchString(d.Measured) {
				t.Errorf("%s: %q lacks %q", name, d.Measured, want)
			}
		}
	}
}

func TestRegretGANPicksTheBestStep(t *testing.T) {
	d, err := drawRegretGAN(t.Context(), []float64{3.2, 0.1}, 3)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range d.Table[1:] {
		if distance, _ := strconv.ParseFloat(row[2], 64); row[1] != "0.1" || distance <= 0 || distance > 0.5 {
			t.Errorf("row %v, want η = 0.1 and a generator near the data", row)
		}
	}
}

func TestEachMethodKeepsItsOwnPromiseOnPennies(t *testing.T) {
	solved, bound, err := solvePennies(games.Pennies())
	if err != nil {
		t.Fatal(err)
	}
	for i, d := range solved.dist2 {
		if d > bound[i] {
			t.Fatalf("step %d: squared distance %g, bound %g", i, d, bound[i])
		}
	}
	for _, w := range []int{8, 64} {
		p, err := smoothPennies(games.Pennies(), w)
		if err != nil {
			t.Fatal(err)
		}
		if gap := slices.Max(p.gap); gap > 3*regretPenniesBound/float64(w) {
			t.Errorf("w = %d: gap %g breaks Theorem 3.1", w, gap)
		}
		if d := p.dist2[len(p.dist2)-1]; d < 0.01 {
			t.Errorf("w = %d: squared distance %g, but the lesson says that smoothing does not converge", w, d)
		}
	}
}

// A player's gradient is affine in the other's strategy, so the extremes suffice.
func TestPenniesMeetsAssumption21(t *testing.T) {
	players, err := regret.HiddenGame(games.Pennies().Problem, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range players {
		for _, other := range []float64{-99, 99} {
			f, here, next := p.Loss([][]float64{{other}, {other}}), []float64{0}, []float64{0}
			for x := -20.0; x < 20; x += 0.01 {
				f.Gradient(here, []float64{x})
				f.Gradient(next, []float64{x + 0.01})
				if max(math.Abs(here[0]), math.Abs(next[0]-here[0])/0.01) > regretPenniesBound {
					t.Fatalf("at θ = %g the gradient goes from %g to %g", x, here[0], next[0])
				}
			}
		}
	}
}
