package sso

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi/data"
)

// IllConditioned generates a regression problem. The eigenvalues of XᵀX/rows
// fall geometrically from 1 to 1/condition, along random directions, so that
// rescaling the features does not help. The labels are Xθ* plus normal noise of
// the given standard deviation, and each direction carries an equal share of
// Xθ*, whose mean square is 1. Their signs make a classification problem.
func IllConditioned(rows, cols int, condition, noise float64, seed uint64) (features *data.Sparse, labels []float64, err error) {
	if err := cmp.Or(checkAtLeast("cols", cols, 2), checkAtLeast("rows", rows, cols), checkNonNegative("noise", noise)); err != nil {
		return nil, nil, err
	}
	if condition < 1 || notFinite(condition) {
		return nil, nil, fmt.Errorf("sso: condition is %v, want a finite number, 1 or more", condition)
	}
	if rows > maxEntries/cols {
		return nil, nil, fmt.Errorf("sso: rows × cols is %d × %d, want at most %d entries", rows, cols, maxEntries)
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	u, v := orthonormal(cols, rows, rng), orthonormal(cols, cols, rng)
	labels = make([]float64, rows)
	for j := range cols {
		direction := u.RawRowView(j)
		floats.AddScaled(labels, math.Sqrt(float64(rows)/float64(cols)), direction)
		floats.Scale(math.Sqrt(float64(rows)*math.Pow(condition, -float64(j)/float64(cols-1))), direction)
	}
	for i := range labels {
		labels[i] += noise * rng.NormFloat64()
	}
	var x mat.Dense
	x.Mul(u.T(), v)
	return data.SparseOf(&x), labels, nil
}

// orthonormal returns a random matrix with orthonormal rows, by Gram–Schmidt.
func orthonormal(rows, cols int, rng *rand.Rand) *mat.Dense {
	q := mat.NewDense(rows, cols, nil)
	for i := range rows {
		row := q.RawRowView(i)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
		for k := range i {
			floats.AddScaled(row, -floats.Dot(row, q.RawRowView(k)), q.RawRowView(k))
		}
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	return q
}

// Bias returns the example of Proposition 4.4: least squares on the two points
// (x, y) = (1, 1) and (2, −½). Its minimiser is θ = 0. With batches of one, an
// exact inner solve divides each gradient by its own x², so SSO settles at
// θ = 3/8, the mean of the two points' own minimisers, however its steps decay.
func Bias() *Problem {
	p, err := NewLinear(data.SparseOf(mat.NewDense(2, 1, []float64{1, 2})), []float64{1, -0.5}, Squared())
	if err != nil {
		panic(err) // The data above are valid.
	}
	return p
}
