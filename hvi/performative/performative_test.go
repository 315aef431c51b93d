package performative

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Every quantity is checked against the loss itself, on random markets.
func TestDefinitions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for range 50 {
		n, mu := 1+rng.IntN(5), 1+rng.Float64()
		b, start, response := make([]float64, n), make([]float64, n), mat.NewDense(n, n, nil)
		for i := range b {
			b[i], start[i] = rng.NormFloat64(), rng.NormFloat64()
		}
		response.Apply(func(int, int, float64) float64 { return (rng.Float64() - 0.5) / float64(n) }, response)
		lossOn := func(posted []float64) func([]float64) float64 {
			return func(z []float64) float64 {
				return mu*floats.Dot(z, z)/2 - floats.Dot(z, b) + mat.Inner(mat.NewVecDense(n, z), response, mat.NewVecDense(n, posted))
			}
		}
		flat := func(f func([]float64) float64, z []float64) bool {
			return floats.Norm(fd.Gradient(nil, f, z, &fd.Settings{Formula: fd.Central}), 2) < 1e-7
		}

		m := must(NewMarket(mu, b, response))
		stable, optimal := must(m.Stable()), must(m.Optimal())
		if got, want := m.Risk(start), lossOn(start)(start); math.Abs(got-want) > 1e-12 {
			t.Errorf("risk %v, want %v", got, want)
		}
		if !flat(lossOn(stable), stable) {
			t.Errorf("%v is not best on its own data", stable)
		}
		if !flat(m.Risk, optimal) || m.Risk(optimal) >= m.Risk(stable) {
			t.Errorf("%v does not minimise the risk", optimal)
		}
		if next := must(m.Retrain(start, 1)).Z; !flat(lossOn(start), next) {
			t.Errorf("%v is not best on the data of %v", next, start)
		}
		if monotone, _ := m.Constants(); monotone < mu*(1-m.Sensitivity())-1e-12 {
			t.Errorf("F is only %v-strongly monotone, with μ = %v and β/μ = %v", monotone, mu, m.Sensitivity())
		}
	}
}

// Retraining stops converging at β/μ = 1 for every angle. Small steps converge
// as long as F is strongly monotone, that is while 1 + β·cos(angle) > 0.
func TestThresholds(t *testing.T) {
	start := []float64{0, 0}
	for _, beta := range []float64{0.5, 0.95, 1.05, 1.6} {
		for _, degrees := range []float64{0, 60, 90, 135, 180} {
			m := must(NewPair(beta, degrees))
			dist2 := must(m.Retrain(start, 5)).History.Dist2
			if got := math.Sqrt(dist2[5] / dist2[4]); math.Abs(got-beta) > 1e-12 || math.Abs(m.Sensitivity()-beta) > 1e-12 {
				t.Errorf("β = %v at %v°: retraining's factor is %v", beta, degrees, got)
			}
			r := must(hvi.Solve(must(m.Problem(nil)), start, hvi.Settings{Eta: 0.1, Steps: 5000, Tolerance: 1e-10}, &hvi.GD{}))
			if want := 1+beta*math.Cos(degrees*math.Pi/180) > 0; (r.Status == hvi.Converged) != want {
				t.Errorf("β = %v at %v°: %v", beta, degrees, r.Status)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	second := func(_ any, err error) error { return err }
	one := mat.NewDense(1, 1, []float64{1})
	for want, err := range map[string]error{
		"mu is 0":             second(NewMarket(0, []float64{1}, one)),
		"demand is empty":     second(NewMarket(1, nil, one)),
		"matrix is nil":       second(NewMarket(1, []float64{1}, nil)),
		"b has length 2":      second(NewMarket(1, []float64{1, 1}, one)),
		"beta is NaN":         second(NewPair(math.NaN(), 0)),
		"no unique stable":    second(must(NewPair(1, 180)).Problem(nil)),
		"no unique minimum":   second(must(NewPair(0.5, 180)).Optimal()),
		"prices has length 1": second(must(NewPair(1, 0)).Retrain([]float64{1}, 1)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

func Example() {
	market := must(NewPair(1.5, 0))
	start := []float64{0, 0}
	retrained := must(market.Retrain(start, 100))
	stepped := must(hvi.Solve(must(market.Problem(nil)), start, hvi.Settings{Eta: 0.2, Steps: 100}, &hvi.GD{}))
	fmt.Printf("stable %.2f, optimal %.2f\n", must(market.Stable()), must(market.Optimal()))
	fmt.Printf("retraining %v; small steps reach %.2f\n", retrained.Status, stepped.Z)
	// Output:
	// stable [0.80 0.40], optimal [0.50 0.25]
	// retraining diverged; small steps reach [0.80 0.40]
}
