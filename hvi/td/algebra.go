package td

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// times returns the product ax.
func times(a mat.Matrix, x []float64) []float64 {
	var product mat.VecDense
	product.MulVec(a, mat.NewVecDense(len(x), x))
	return product.RawVector().Data
}

// whitener returns B such that the columns of features·B are an orthonormal
// basis of the features' span in the weighted norm, or nil if that span is {0}.
func whitener(features *mat.Dense, weights []float64) *mat.Dense {
	var a mat.Dense
	a.Apply(func(i, _ int, v float64) float64 { return math.Sqrt(weights[i]) * v }, features)
	b, rank := inverseFactor(&a)
	_, d := a.Dims()
	if rank == d {
		return b
	}
	// A feature in small units must not pass for a dependent one.
	units := make([]float64, d)
	for j := range units {
		units[j] = max(floats.Norm(mat.Col(nil, j, &a), 2), 1e-150)
	}
	a.Apply(func(_, j int, v float64) float64 { return v / units[j] }, &a)
	rescaled, better := inverseFactor(&a)
	if better <= rank {
		return b
	}
	rescaled.Apply(func(j, _ int, v float64) float64 { return v / units[j] }, rescaled)
	return rescaled
}

// inverseFactor returns VΣ⁻¹ for a = UΣVᵀ, leaving out singular values below 1e-10 of the largest.
func inverseFactor(a *mat.Dense) (b *mat.Dense, rank int) {
	var svd mat.SVD
	if !svd.Factorize(a, mat.SVDThinV) || svd.Rank(1e-10) == 0 {
		return nil, 0
	}
	var v mat.Dense
	svd.VTo(&v)
	d, _ := v.Dims()
	sigma, rank := svd.Values(nil), svd.Rank(1e-10)
	b = mat.NewDense(d, rank, nil)
	b.Apply(func(i, j int, _ float64) float64 { return v.At(i, j) / sigma[j] }, b)
	return b, rank
}

// pseudoSolve returns a†y for a square matrix of second moments. Their rounding
// errors hide singular values below 1e-12 of the largest, so those count as zero.
func pseudoSolve(a *mat.Dense, y []float64) []float64 {
	x := make([]float64, len(y))
	var svd mat.SVD
	if size := mat.Norm(a, 1); size-size != 0 || !svd.Factorize(a, mat.SVDThin) {
		floats.AddConst(math.NaN(), x)
	} else if rank := svd.Rank(1e-12); rank > 0 {
		svd.SolveVecTo(mat.NewVecDense(len(x), x), mat.NewVecDense(len(y), y), rank)
	}
	return x
}
