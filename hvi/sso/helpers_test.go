package sso_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi/data"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tol) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func last(r *sso.Result) float64 { return r.History.Loss[len(r.History.Loss)-1] }

// dataset returns dense features, real labels, and the signs of those labels.
func dataset(rows, cols int, condition, noise float64) (x *mat.Dense, y, signs []float64) {
	features, y, err := sso.IllConditioned(rows, cols, condition, noise, 1)
	if err != nil {
		panic(err)
	}
	for _, v := range y {
		signs = append(signs, math.Copysign(1, v))
	}
	return mat.DenseCopyOf(features), y, signs
}

func linear(x mat.Matrix, labels []float64, loss sso.Loss) *sso.Problem {
	return must(sso.NewLinear(data.SparseOf(x), labels, loss))
}

// sparse returns features with up to perRow entries in each row, and random signs.
func sparse(rows, cols, perRow int) (*data.Sparse, []float64) {
	rng, x, signs := rand.New(rand.NewPCG(1, 1)), data.NewSparse(cols), make([]float64, rows)
	for i := range signs {
		columns, values := make([]int32, perRow), make([]float64, perRow)
		for k := range columns {
			columns[k], values[k] = rng.Int32N(int32(cols)), rng.Float64()
		}
		slices.Sort(columns)
		columns = slices.Compact(columns)
		if err := x.AppendRow(columns, values[:len(columns)]); err != nil {
			panic(err)
		}
		signs[i] = float64(2*rng.IntN(2) - 1)
	}
	return x, signs
}

// watched runs a method and returns its result and the batches that it drew.
func watched(p *sso.Problem, settings sso.Settings, method sso.Method) (result *sso.Result, batches [][]int) {
	settings.Watch = func(examples []int, _ []float64) error {
		batches = append(batches, slices.Clone(examples))
		return nil
	}
	return must(sso.Solve(p, nil, settings, method)), batches
}

// squaredGradient returns the gradient of the mean squared loss on some rows.
func squaredGradient(x *mat.Dense, y, theta []float64, rows []int) []float64 {
	grad := make([]float64, len(theta))
	for _, i := range rows {
		floats.AddScaled(grad, (floats.Dot(x.RawRowView(i), theta)-y[i])/float64(len(rows)), x.RawRowView(i))
	}
	return grad
}
