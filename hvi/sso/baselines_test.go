package sso_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

// The data are sparse, so that the library works on a few coordinates at a time
// while the textbook forms work on all.
func TestBaselinesFollowTheirTextbookForms(t *testing.T) {
	const rows, cols, size, rate = 12, 60, 3, 0.1
	features, y := sparse(rows, cols, 4)
	x, p := mat.DenseCopyOf(features), must(sso.NewLinear(features, y, sso.Squared()))
	all := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
	var first, second, snapshot []float64
	for method, update := range map[sso.Method]func(t int, theta, grad []float64, batch []int){
		sso.SGD{Rate: rate}: func(_ int, theta, grad []float64, _ []int) { floats.AddScaled(theta, -rate, grad) },
		sso.Adagrad{Rate: rate}: func(_ int, theta, grad []float64, _ []int) {
			for j, g := range grad {
				second[j] += g * g
				theta[j] -= rate * g / (math.Sqrt(second[j]) + 1e-10)
			}
		},
		sso.Adam{Rate: rate}: func(t int, theta, grad []float64, _ []int) {
			for j, g := range grad {
				first[j], second[j] = 0.9*first[j]+0.1*g, 0.999*second[j]+0.001*g*g
				k := float64(t + 1)
				theta[j] -= rate * first[j] / (1 - math.Pow(0.9, k)) / (math.Sqrt(second[j]/(1-math.Pow(0.999, k))) + 1e-8)
			}
		},
		sso.SVRG{Rate: rate}: func(t int, theta, grad []float64, batch []int) {
			if t%(rows/size) == 0 {
				snapshot = slices.Clone(theta)
			}
			floats.Sub(grad, squaredGradient(x, y, snapshot, batch))
			floats.Add(grad, squaredGradient(x, y, snapshot, all))
			floats.AddScaled(theta, -rate, grad)
		},
	} {
		got, batches := watched(p, sso.Settings{Steps: 10, Batch: size}, method)
		want := make([]float64, cols)
		first, second = make([]float64, cols), make([]float64, cols)
		for step, batch := range batches {
			update(step, want, squaredGradient(x, y, want, batch), batch)
		}
		near(t, "θ", got.Theta, want, 1e-12)
	}
}

func TestSLSTakesTheFirstRateThatPassesArmijosTest(t *testing.T) {
	// h = 5θ²/4 + a constant passes for rates up to 0.4, and ∇h(1) = 2.5.
	got := must(sso.Solve(sso.Bias(), []float64{1}, sso.Settings{Steps: 1}, sso.SLS{MaxRate: 1}))
	near(t, "θ₁", got.Theta, []float64{1 - 0.25*2.5}, 1e-15)
}

func TestSGDsDefaultRateIsHalfOfOneOverTheSmoothness(t *testing.T) {
	x, y, _ := dataset(30, 3, 100, 0) // The largest eigenvalue of XᵀX/n is 1.
	longest := 0.0
	for i := range 30 {
		longest = max(longest, floats.Dot(x.RawRowView(i), x.RawRowView(i)))
	}
	for size, rate := range map[int]float64{30: 0.5, 1: 0.5 / longest} {
		got, batches := watched(linear(x, y, sso.Squared()), sso.Settings{Steps: 1, Batch: size}, sso.SGD{})
		want := squaredGradient(x, y, make([]float64, 3), batches[0])
		floats.Scale(-rate, want)
		near(t, "θ₁", got.Theta, want, 1e-8)
	}
}

func TestCosts(t *testing.T) {
	x, y, _ := dataset(20, 3, 10, 1)
	for method, want := range map[sso.Method]sso.Cost{
		sso.SGD{}:  {OracleCalls: 8, Passes: 16},
		sso.SVRG{}: {OracleCalls: 8 + 2*4, Passes: 8*4 + 2*8 - 2}, // At a snapshot, one forward pass serves twice.
		sso.SSO{Inner: hvi.FixedSteps(3), Optimizer: &hvi.GD{Rate: 0.01}}: {OracleCalls: 8, Passes: 48},
	} {
		got := must(sso.Solve(linear(x, y, sso.Squared()), nil, sso.Settings{Steps: 8, Batch: 5}, method))
		if got.Cost != want || got.History.Cost[8] != want {
			t.Errorf("%T: got %+v, want %+v", method, got.Cost, want)
		}
	}
}
