package sso_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

func TestLossesAgreeWithTheirDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		loss   sso.Loss
		y      []float64
		atZero float64
	}{
		"squared":    {sso.Squared(), []float64{1, -2}, 2.5},
		"logistic":   {sso.Logistic(), []float64{-1}, math.Ln2},
		"multiclass": {sso.Multiclass(), []float64{0.25, 0.75}, math.Ln2},
	} {
		n := len(c.y)
		value := func(z []float64) float64 { return c.loss.Value(z, c.y) }
		z, got, largest := make([]float64, n), make([]float64, n), 0.0
		near(t, name+" at 0", []float64{value(z)}, []float64{c.atZero}, 1e-15)
		for range 20 {
			c.loss.Gradient(got, z, c.y)
			near(t, name+" gradient", got, fd.Gradient(nil, value, z, &fd.Settings{Formula: fd.Central}), 1e-8)
			hessian := mat.NewSymDense(n, nil)
			fd.Hessian(hessian, value, z, &fd.Settings{Formula: fd.Central, Step: 1e-4})
			c.loss.Curvature(got, z, c.y)
			var eigen mat.EigenSym
			eigen.Factorize(hessian, false)
			largest = max(largest, eigen.Values(nil)[n-1])
			for k := range z {
				near(t, name+" curvature", got[k:k+1], []float64{hessian.At(k, k)}, 1e-5)
				z[k] = 2 * rng.NormFloat64()
			}
		}
		near(t, name+" L", []float64{c.loss.L}, []float64{largest}, 1e-5)
	}
}

func TestLossesSurviveLargePredictions(t *testing.T) {
	got := []float64{
		sso.Logistic().Value([]float64{-1000}, []float64{1}),
		sso.Logistic().Value([]float64{1000}, []float64{1}),
		sso.Multiclass().Value([]float64{1000, -1000}, []float64{0, 1}),
	}
	near(t, "values", got, []float64{1000, 0, 2000}, 1e-15)
}

func TestOneHot(t *testing.T) {
	labels, classes, err := sso.OneHot([]float64{7, -1, 7, 3})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "classes", classes, []float64{-1, 3, 7}, 0)
	near(t, "labels", labels, []float64{0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 1, 0}, 0)
}
