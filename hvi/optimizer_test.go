package hvi_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func TestEveryOptimizerKeepsTheGuarantee(t *testing.T) {
	const alpha, eta = 0.3, 0.2
	rho := must(hvi.Rate(1, math.Sqrt2, alpha, eta)).Sharp.Rho
	for name, opt := range map[string]hvi.Optimizer{
		"GD": &hvi.GD{Rate: 0.5}, "Armijo": &hvi.Armijo{}, "Adam": &hvi.Adam{Rate: 0.01},
		"GN": &hvi.GaussNewton{}, "DGN": &hvi.GaussNewton{Rate: 0.3}, "LM": &hvi.GaussNewton{Damping: 1},
		"LBFGS": &hvi.Gonum{Method: &optimize.LBFGS{}}, "CG": &hvi.Gonum{Method: &optimize.CG{}},
		"Newton": &hvi.Gonum{Method: &optimize.Newton{}}, "NelderMead": &hvi.Gonum{Method: &optimize.NelderMead{}},
		"CMA-ES": &hvi.Gonum{Method: &optimize.CmaEsChol{Src: newRand(1), StopLogDet: math.NaN()}},
	} {
		settings := hvi.Settings{Eta: eta, Steps: 500, Inner: hvi.UntilAlpha(alpha, 2000), Tolerance: 1e-8}
		result := must(hvi.Solve(spiral(), []float64{-2, 0}, settings, opt))
		if result.Status != hvi.Converged {
			t.Errorf("%s: %v after %d steps", name, result.Status, result.Steps)
		}
		for h, k := result.History, 1; k <= result.Steps; k++ {
			if !(h.Alpha[k] <= alpha) || h.Dist2[k] > rho*h.Dist2[k-1] {
				t.Fatalf("%s: step %d has alpha %v and ratio %v", name, k, h.Alpha[k], h.Dist2[k]/h.Dist2[k-1])
			}
		}
	}
}

// fit returns the loss ½‖Aθ − y‖².
func fit(a *mat.Dense, y []float64) *hvi.Surrogate {
	_, d := a.Dims()
	p := hvi.Problem{Model: must(hvi.NewLinear(a)), Operator: func(dst, z []float64) {
		for i := range dst {
			dst[i] = z[i] - y[i]
		}
	}}
	return must(hvi.NewSurrogate(p, make([]float64, d), 1))
}

// descend returns the point that opt reaches from theta in m steps.
func descend(t *testing.T, loss hvi.Loss, opt hvi.Optimizer, m int, theta ...float64) []float64 {
	t.Helper()
	if err := opt.Init(len(theta)); err != nil {
		t.Fatal(err)
	}
	if steps, status, err := hvi.Descend(loss, theta, hvi.FixedSteps(m), opt); steps != m || status != hvi.OutOfSteps || err != nil {
		t.Fatalf("Descend: %d steps, %v, error %v", steps, status, err)
	}
	return theta
}

func TestGaussNewtonMatchesGonumSolvers(t *testing.T) {
	rng := newRand(1)
	for range 200 {
		n, d := 1+rng.IntN(20), 1+rng.IntN(20)
		rank := 1 + rng.IntN(min(n, d))
		var a, normal mat.Dense
		a.Mul(gaussianMatrix(rng, n, rank), gaussianMatrix(rng, rank, d))
		y := mat.NewVecDense(n, gaussian(rng, n))
		loss := fit(&a, y.RawVector().Data)

		var svd mat.SVD
		var want, ay mat.VecDense
		svd.Factorize(&a, mat.SVDFull)
		svd.SolveVecTo(&want, y, rank)
		nearVector(t, "pseudo-inverse step", descend(t, loss, &hvi.GaussNewton{}, 1, make([]float64, d)...), want.RawVector().Data, 1e-8)

		normal.Mul(a.T(), &a)
		for i := range d {
			normal.Set(i, i, normal.At(i, i)+0.1)
		}
		ay.MulVec(a.T(), y)
		if err := want.SolveVec(&normal, &ay); err != nil {
			t.Fatal(err)
		}
		want.ScaleVec(0.5, &want)
		nearVector(t, "damped step", descend(t, loss, &hvi.GaussNewton{Rate: 0.5, Damping: 0.1}, 1, make([]float64, d)...), want.RawVector().Data, 1e-8)
	}
}

func TestAdamWByHand(t *testing.T) {
	// On ½θ² from 1, the first step is the sign of the gradient.
	theta1 := 1*(1-0.1*0.5) - 0.1
	mean := (0.9*0.1*1 + 0.1*theta1) / (1 - 0.9*0.9)
	square := (0.999*0.001*1 + 0.001*theta1*theta1) / (1 - 0.999*0.999)
	theta2 := theta1*(1-0.1*0.5) - 0.1*mean/math.Sqrt(square)
	got := descend(t, fit(mat.NewDense(1, 1, []float64{1}), []float64{0}), &hvi.Adam{Rate: 0.1, WeightDecay: 0.5}, 2, 1)
	near(t, "theta", got[0], theta2, 1e-8)
}

func TestArmijoTakesTheFirstSufficientRate(t *testing.T) {
	// On ½(3θ)² the condition holds for rates up to 1/9, so 1/16 is taken.
	got := descend(t, fit(mat.NewDense(1, 1, []float64{3}), []float64{0}), &hvi.Armijo{MaxRate: 1}, 1, 1)
	near(t, "theta", got[0], 1-9.0/16, 1e-15)
}

func TestGonumKeepsItsMemoryThroughAnInnerLoop(t *testing.T) {
	loss := fit(mat.NewDense(2, 2, []float64{1, 0, 0, 10}), []float64{1, 1})
	for _, m := range []int{1, 5} {
		got := descend(t, loss, &hvi.Gonum{Method: &optimize.BFGS{}}, m, 0, 0)
		problem := optimize.Problem{Func: loss.Value, Grad: loss.Gradient}
		want := must(optimize.Minimize(problem, []float64{0, 0}, &optimize.Settings{MajorIterations: m + 1}, &optimize.BFGS{}))
		nearVector(t, "theta", got, want.X, 0)
		if loss.Value(got) >= loss.Value([]float64{0, 0}) {
			t.Errorf("%d steps did not descend", m)
		}
	}
}
