package hvi_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"testing"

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

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func gaussian(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func gaussianMatrix(rng *rand.Rand, rows, cols int) *mat.Dense {
	return mat.NewDense(rows, cols, gaussian(rng, rows*cols))
}

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol*max(1, math.Abs(want))) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func nearVector(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tol) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func readJSON(t *testing.T, path string, into any) {
	t.Helper()
	if err := json.Unmarshal(must(os.ReadFile(path)), into); err != nil {
		t.Fatal(err)
	}
}

// spiral is a small problem with μ = 1, L = √2 and the solution (1, 2), behind
// a model that is nonlinear and onto.
func spiral() hvi.Problem {
	f := must(hvi.NewAffine(mat.NewDense(2, 2, []float64{1, 1, -1, 1}), []float64{-3, -1}))
	g := must(hvi.NewModel(2, 2, func(z, theta []float64) {
		z[0], z[1] = theta[0]+0.3*math.Sin(theta[1]), 0.7*theta[1]
	}, func(j *mat.Dense, theta []float64) {
		j.Set(0, 0, 1)
		j.Set(0, 1, 0.3*math.Cos(theta[1]))
		j.Set(1, 1, 0.7)
	}))
	return hvi.Problem{Operator: f.Apply, Model: g, Set: hvi.Space(2), Solution: []float64{1, 2}}
}
