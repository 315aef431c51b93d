package hvi

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// rankCutoff is the share of the largest singular value below which the
	// others count as zero.
	rankCutoff = 1e-10
	// fewRows is the most rows for which rotations beat gonum's SVD.
	fewRows = 12
)

// weightRows multiplies row i of a and y by the square root of weights[i].
func weightRows(a *mat.Dense, y, weights []float64) {
	for i, w := range weights {
		root := math.Sqrt(w)
		floats.Scale(root, a.RawRowView(i))
		y[i] *= root
	}
}

// leastSquares stores (AᵀA + damping·I)†Aᵀy in dst, or NaN if A is not finite.
// It overwrites a and y. Multiplying both by an orthogonal matrix leaves the
// answer unchanged, and once the rows of A are orthogonal it is a sum over them.
func leastSquares(dst []float64, a *mat.Dense, y []float64, damping float64) {
	ok := finite(a.RawMatrix().Data)
	if ok && len(y) <= fewRows {
		rotateRows(a, y)
	} else if ok {
		a, y, ok = rotateRowsBySVD(a, y)
	}
	clear(dst)
	if !ok {
		floats.AddConst(math.NaN(), dst)
		return
	}
	negligible := 0.0
	if damping == 0 {
		negligible = rankCutoff * rankCutoff * largestRow2(a)
	}
	for i, yi := range y {
		row := a.RawRowView(i)
		if sigma2 := floats.Dot(row, row); sigma2 > negligible {
			floats.AddScaled(dst, yi/(sigma2+damping), row)
		}
	}
}

// largestRow2 returns the largest squared norm of a row.
func largestRow2(a *mat.Dense) (largest float64) {
	for i := range a.RawMatrix().Rows {
		row := a.RawRowView(i)
		largest = max(largest, floats.Dot(row, row))
	}
	return largest
}

// rotateRows makes the rows of a orthogonal by plane rotations (one-sided
// Jacobi), and rotates y with them. It does not allocate.
func rotateRows(a *mat.Dense, y []float64) {
	noise := epsilon * epsilon * largestRow2(a)
	for sweep, rotated := 0, true; rotated && sweep < 50; sweep++ {
		rotated = false
		for i := range y {
			for j := range i {
				u, v := a.RawRowView(i), a.RawRowView(j)
				var uu, vv, uv float64
				for k, uk := range u {
					uu, vv, uv = uu+uk*uk, vv+v[k]*v[k], uv+uk*v[k]
				}
				if uu <= noise || vv <= noise || math.Abs(uv) <= 4*epsilon*math.Sqrt(uu)*math.Sqrt(vv) {
					continue
				}
				zeta := (vv - uu) / (2 * uv)
				tan := math.Copysign(1, zeta) / (math.Abs(zeta) + math.Sqrt(1+zeta*zeta))
				cos := 1 / math.Sqrt(1+tan*tan)
				sin := cos * tan
				for k, uk := range u {
					u[k], v[k] = cos*uk-sin*v[k], sin*uk+cos*v[k]
				}
				y[i], y[j] = cos*y[i]-sin*y[j], sin*y[i]+cos*y[j]
				rotated = true
			}
		}
	}
}

// rotateRowsBySVD returns ΣVᵀ and Uᵀy, where A = UΣVᵀ.
func rotateRowsBySVD(a *mat.Dense, y []float64) (*mat.Dense, []float64, bool) {
	var svd mat.SVD
	if !svd.Factorize(a, mat.SVDThin) {
		return nil, nil, false
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	sigma := svd.Values(nil)
	rows, rotated := mat.DenseCopyOf(v.T()), make([]float64, len(sigma))
	for i, s := range sigma {
		floats.Scale(s, rows.RawRowView(i))
	}
	linear{&u}.VJP(rotated, nil, y)
	return rows, rotated, true
}
