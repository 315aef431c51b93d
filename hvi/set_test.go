package hvi_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A member p is the projection of z exactly when ⟨z − p, x − p⟩_W ≤ 0 for every
// member x. Membership is tested from each set's definition.
func TestProjectionsAreOptimal(t *testing.T) {
	const tol = 1e-9
	inBall := func(x []float64) bool { return floats.Distance(x, []float64{1, 0, -1}, 2) <= 0.5+tol }
	inSimplex := func(x []float64) bool { return floats.Min(x) >= 0 && math.Abs(floats.Sum(x)-1) <= tol }
	ball := must(hvi.NewBall([]float64{1, 0, -1}, 0.5))
	for name, c := range map[string]struct {
		set hvi.Set
		has func([]float64) bool
	}{
		"space":   {hvi.Space(3), func([]float64) bool { return true }},
		"box":     {must(hvi.NewBox([]float64{0, math.Inf(-1)}, []float64{1, 0})), func(x []float64) bool { return 0 <= x[0] && x[0] <= 1 && x[1] <= 0 }},
		"ball":    {ball, inBall},
		"simplex": {hvi.Simplex(6), inSimplex},
		"subspace": {must(hvi.NewSubspace(mat.NewDense(3, 3, []float64{1, 0, 1, 0, 1, 1, 1, 1, 2}))),
			func(x []float64) bool { return math.Abs(x[0]+x[1]-x[2]) <= tol }},
		"product": {must(hvi.NewProductSet(ball, hvi.Simplex(2))), func(x []float64) bool { return inBall(x[:3]) && inSimplex(x[3:]) }},
	} {
		rng, n := newRand(1), c.set.Dim()
		for trial := range 300 {
			z, p := gaussian(rng, n), make([]float64, n)
			w := slices.Repeat([]float64{1}, n)
			var weights []float64
			if trial%3 > 0 {
				for i := range w {
					w[i] = math.Exp(2 * rng.NormFloat64())
				}
				if trial%3 == 2 {
					w[rng.IntN(n)] = 0
				}
				weights = w
			}
			c.set.Project(p, z, weights)
			inPlace := slices.Clone(z)
			c.set.Project(inPlace, inPlace, weights)
			if !c.has(p) || !slices.Equal(p, inPlace) {
				t.Fatalf("%s: %v with weights %v went to %v, and in place to %v", name, z, weights, p, inPlace)
			}
			for range 30 {
				x, inner := gaussian(rng, n), 0.0
				c.set.Project(x, x, nil)
				for i := range x {
					inner += w[i] * (z[i] - p[i]) * (x[i] - p[i])
				}
				if inner > tol {
					t.Fatalf("%s: %v is not the projection of %v with weights %v", name, p, z, weights)
				}
			}
		}
	}
}

func TestProjectionsByHand(t *testing.T) {
	project := func(s hvi.Set, z ...float64) []float64 { s.Project(z, z, nil); return z }
	nearVector(t, "simplex", project(hvi.Simplex(3), 1, 0.5, -1), []float64{0.75, 0.25, 0}, 1e-15)
	nearVector(t, "simplex from afar", project(hvi.Simplex(2), 1e30, -1e30), []float64{1, 0}, 0)
	nearVector(t, "ball", project(must(hvi.NewBall([]float64{0, 0}, 1)), 3, 4), []float64{0.6, 0.8}, 1e-15)
	nearVector(t, "line", project(must(hvi.NewSubspace(mat.NewDense(2, 1, []float64{2, 2}))), 1, 3), []float64{2, 2}, 1e-14)
	nearVector(t, "origin", project(must(hvi.NewSubspace(mat.NewDense(2, 1, nil))), 1, 3), []float64{0, 0}, 0)
}
