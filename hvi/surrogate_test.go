package hvi_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func TestDerivativesMatchDifferences(t *testing.T) {
	rng := newRand(1)
	g := must(hvi.NewProductModel(
		hvi.Identity(2),
		must(hvi.NewLinear(gaussianMatrix(rng, 3, 2))),
		spiral().Model,
		must(hvi.NewModel(2, 1, func(z, theta []float64) { z[0] = math.Tanh(theta[0] * theta[1]) }, nil)),
	))
	d, n := g.Dims()
	p := hvi.Problem{
		Operator: must(hvi.NewAffine(gaussianMatrix(rng, n, n), nil)).Apply,
		Model:    g, Weights: []float64{1, 2, 0, 0.5, 3, 1, 4, 2},
	}
	s, theta := must(hvi.NewSurrogate(p, gaussian(rng, d), 0.3)), gaussian(rng, d)

	grad := make([]float64, d)
	s.Gradient(grad, theta)
	nearVector(t, "gradient", grad, fd.Gradient(nil, s.Value, theta, &fd.Settings{Formula: fd.Central}), 1e-7)

	got, want, r := gaussianMatrix(rng, n, d), mat.NewDense(n, d, nil), make([]float64, n)
	hvi.Jacobian(got, g, theta)
	fd.Jacobian(want, g.Predict, theta, &fd.JacobianSettings{Formula: fd.Central})
	nearVector(t, "Jacobian", got.RawMatrix().Data, want.RawMatrix().Data, 1e-8)

	s.Linearize(got, r, theta)
	var jr mat.VecDense
	jr.MulVec(got.T(), mat.NewVecDense(n, r))
	nearVector(t, "Jᵀr", jr.RawVector().Data, grad, 1e-12)
	near(t, "½‖r‖²", floats.Dot(r, r)/2, s.Value(theta), 1e-13)
}

func TestSurrogateOnABoxByHand(t *testing.T) {
	p := hvi.Problem{
		Operator: func(dst, _ []float64) { dst[0] = -4 },
		Set:      must(hvi.NewBox([]float64{0}, []float64{1})),
		Weights:  []float64{2},
	}
	s := must(hvi.NewSurrogate(p, []float64{0}, 1))
	near(t, "target", s.Target()[0], 2, 0)
	near(t, "exact step", s.Exact()[0], 1, 0)
	near(t, "minimum", s.Min(), 1, 0)
	near(t, "gap", s.Gap([]float64{0.5}), 1.25, 0)
	near(t, "alpha", s.Alpha([]float64{0.5}), math.Sqrt(1.25/3), 1e-15)
}

// F has a large part normal to the simplex, so ℓ* is about 1e21 times the gap.
func TestAlphaSurvivesCancellation(t *testing.T) {
	p := hvi.Problem{Set: hvi.Simplex(3), Operator: func(dst, z []float64) {
		dst[0], dst[1], dst[2] = z[0]-0.2+10, z[1]-0.3+10, z[2]-0.5+10
	}}
	const h = 1e-9
	s := must(hvi.NewSurrogate(p, []float64{0.2 + h, 0.3 - h, 0.5}, 0.5))
	near(t, "alpha", s.Alpha([]float64{0.2 + 0.7*h, 0.3 - 0.7*h, 0.5}), 0.4, 1e-4)
	if alpha := must(hvi.MeasureAlpha(p, [][]float64{{0.2, 0.3, 0.5}, {0.2, 0.3, 0.5}}, 0.5)); !math.IsNaN(alpha[0]) {
		t.Errorf("alpha at the solution = %v, want NaN", alpha)
	}
}

func TestMeasureAlphaOnGradientDescent(t *testing.T) {
	// With g the identity, m steps at rate r leave (1 − r)^m of the way to go.
	p := spiral()
	p.Model = nil
	result := must(hvi.Solve(p, []float64{4, 4}, hvi.Settings{Eta: 0.2, Steps: 20, Inner: hvi.FixedSteps(3)}, &hvi.GD{Rate: 0.5}))
	for i, alpha := range must(hvi.MeasureAlpha(p, result.History.Z, 0.2)) {
		near(t, "MeasureAlpha", alpha, 0.125, 1e-12)
		near(t, "History.Alpha", result.History.Alpha[i+1], 0.125, 1e-12)
		near(t, "History.LossRatio", result.History.LossRatio[i+1], 0.125*0.125, 1e-12)
	}
}
