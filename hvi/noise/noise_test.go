package noise

import (
	"fmt"
	"log"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func run(t *testing.T, e Experiment) *Result {
	t.Helper()
	r, err := e.Run()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// The errors of Scatter and Skip obey linear recursions exactly.
func TestMeansMatchClosedForms(t *testing.T) {
	const eta, alpha, sigma = 0.1, 0.6, 0.5
	const a2, kappa2, kick = alpha * alpha, 1 - 2*eta*Mu + eta*eta*L*L, eta * eta * sigma * sigma / 2
	for miss, next := range map[Miss]func(float64) float64{
		Scatter: func(e float64) float64 { return (kappa2+a2*eta*eta*L*L)*e + (1+a2)*kick },
		Skip:    func(e float64) float64 { return a2*e + (1-a2)*(kappa2*e+kick) },
	} {
		r, want := run(t, Experiment{Eta: eta, Alpha: alpha, Sigma: sigma, Miss: miss, Steps: 200, Runs: 2000}), 1.0
		covered := 0
		for step, mean := range r.Mean {
			if math.Abs(mean-want) > 2.5*(r.Upper[step]-mean) {
				t.Fatalf("%v, step %d: mean %v, want %v", miss, step, mean, want)
			}
			if r.Lower[step] <= want && want <= r.Upper[step] {
				covered++
			}
			want = next(want)
		}
		if covered < 160 || math.Abs(r.Floor-want) > 2*r.FloorMargin || r.FloorMargin > want/50 {
			t.Errorf("%v: %d of 201 intervals cover; floor %v ± %v, want %v", miss, covered, r.Floor, r.FloorMargin, want)
		}
	}
}

func TestPushWithoutNoiseAttainsTheSharpRate(t *testing.T) {
	rates, err := hvi.Rate(Mu, L, 0.3, 0.1)
	r := run(t, Experiment{Eta: 0.1, Alpha: 0.3, Miss: Push, Steps: 10, Runs: 2})
	if want := math.Pow(rates.Sharp.Rho, 10); err != nil || math.Abs(r.Mean[10]-want) > 1e-12 {
		t.Errorf("error %v, want %v (%v)", r.Mean[10], want, err)
	}
}

func TestTheorem36Holds(t *testing.T) {
	for miss := Descend; miss <= Push; miss++ {
		for _, alpha := range []float64{0, 0.1, 0.3} {
			e := Experiment{Eta: 0.1, Alpha: alpha, Sigma: 1, Miss: miss, Steps: 100, Runs: 50}
			r, bound := run(t, e), e.Bound()
			for row, step := range r.Step {
				if !bound.Applies || r.Diverged > 0 || r.Upper[row] > bound.At(step)+1e-12 {
					t.Fatalf("%+v, step %v: error up to %v, bound %v", e, step, r.Upper[row], bound.At(step))
				}
			}
		}
	}
}

func TestBoundFollowsItsRecursion(t *testing.T) {
	for _, alpha := range []float64{0.1, 0.25, 0.5} { // The factor is below, at and above 1.
		b, want := Experiment{Eta: 0.0625, Alpha: alpha, Sigma: 2}.Bound(), 1.0
		for step := range 50 {
			if got := b.At(float64(step)); math.Abs(got/want-1) > 1e-12 {
				t.Fatalf("α = %v, step %d: %v, want %v", alpha, step, got, want)
			}
			want = (1-0.0625+alpha*alpha)*want + 0.0625*0.0625*(3+2*alpha*alpha)*4
		}
		if settles := math.Abs(b.At(1e4)/b.Floor()-1) < 1e-12; settles != (alpha < 0.25) {
			t.Errorf("α = %v: floor %v", alpha, b.Floor())
		}
	}
	if (Experiment{Eta: 0.12}).Bound().Applies {
		t.Error("η = 0.12 is above 1/(6√2)")
	}
}

// A smaller η averages noise away, but not a miss that always points outward.
func TestOnlyPushKeepsItsFloorAsEtaShrinks(t *testing.T) {
	for miss, want := range map[Miss][2]float64{Scatter: {3, 5}, Push: {1, 1.5}} {
		floor := func(eta float64) float64 {
			return run(t, Experiment{Eta: eta, Alpha: 0.3, Sigma: 1, Miss: miss, Steps: 4000, Runs: 50}).Floor
		}
		if ratio := floor(0.02) / floor(0.005); ratio < want[0] || ratio > want[1] {
			t.Errorf("%v: a quarter of η divides the floor by %v, want %v", miss, ratio, want)
		}
	}
}

func TestDivergedRunsAreCounted(t *testing.T) {
	if r := run(t, Experiment{Eta: 2, Sigma: 1, Miss: Skip, Steps: 1001, Runs: 5}); r.Diverged != 5 || !(r.Floor > 1e20) {
		t.Errorf("%d diverged, floor %v", r.Diverged, r.Floor)
	}
}

func TestSameOnOneCore(t *testing.T) {
	e := Experiment{Eta: 0.1, Alpha: 0.2, Sigma: 1, Miss: Scatter, Steps: 50, Runs: 30}
	want := run(t, e)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(run(t, e), want) {
		t.Error("the result depends on the number of cores")
	}
}

func TestBadInput(t *testing.T) {
	for want, e := range map[string]Experiment{
		"Runs 1":      {Eta: 1, Steps: 1, Runs: 1},
		"Steps 0":     {Eta: 1, Runs: 2},
		"Eta is 0":    {Steps: 1, Runs: 2},
		"Alpha is 1":  {Eta: 1, Alpha: 1, Steps: 1, Runs: 2},
		"sigma is -1": {Eta: 1, Sigma: -1, Steps: 1, Runs: 2},
		"Miss is 9":   {Eta: 1, Miss: 9, Steps: 1, Runs: 2},
	} {
		if _, err := e.Run(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

func Example() {
	e := Experiment{Eta: 0.1, Alpha: 0.1, Sigma: 1, Steps: 200, Runs: 500}
	r, err := e.Run()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("floor %.3f ± %.3f, bound %.3f\n", r.Floor, r.FloorMargin, e.Bound().Floor())
	// Output: floor 0.025 ± 0.001, bound 0.336
}
