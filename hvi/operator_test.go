package hvi_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func TestEstimatesApproachTheConstantsFromInside(t *testing.T) {
	rng := newRand(1)
	f := must(hvi.NewAffine(gaussianMatrix(rng, 3, 3), gaussian(rng, 3)))
	mu, L := f.Constants()
	muHat, LHat, err := hvi.EstimateConstants(f.Apply, func() []float64 { return gaussian(rng, 3) }, 5000)
	if err != nil || muHat < mu || muHat > mu+0.02 || LHat > L || LHat < L-0.02 {
		t.Errorf("estimates %v, %v (error %v) of %v, %v", muHat, LHat, err, mu, L)
	}
}

func TestSingularMatrixIsNotStronglyMonotone(t *testing.T) {
	var a mat.Dense
	b := gaussianMatrix(newRand(2), 4, 2)
	a.Mul(b, b.T())
	if mu, _ := must(hvi.NewAffine(&a, nil)).Constants(); mu != 0 {
		t.Errorf("mu = %v, want 0", mu)
	}
}

func TestMinMaxFlipsTheMaximiser(t *testing.T) {
	f := must(hvi.MinMax(1, // ½x² + xy − ½y².
		func(dst, x, y []float64) { dst[0] = x[0] + y[0] },
		func(dst, x, y []float64) { dst[0] = x[0] - y[0] }))
	got := make([]float64, 2)
	f(got, []float64{2, 5})
	nearVector(t, "F(2, 5)", got, []float64{7, 3}, 0)
}

func TestNoisyHasTheStatedMoments(t *testing.T) {
	const draws = 20000
	f := must(hvi.Noisy(func(dst, z []float64) { copy(dst, z) }, 3, newRand(1)))
	z, fz, mean, variance := []float64{1, 2, 3, 4}, make([]float64, 4), make([]float64, 4), 0.0
	for range draws {
		f(fz, z)
		floats.AddScaled(mean, 1.0/draws, fz)
		variance += math.Pow(floats.Distance(fz, z, 2), 2) / draws
	}
	nearVector(t, "mean", mean, z, 0.05)
	near(t, "variance", variance, 9, 0.03)
}
