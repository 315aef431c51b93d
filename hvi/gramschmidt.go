package hvi

import "gonum.org/v1/gonum/mat"

// gramSchmidt is a shortcut for leastSquares, several times faster on a few rows.
// It finds the lower-triangular E for which the rows of E·[A, √damping·I] are
// orthogonal. A row of E that takes A to zero names a part of y that A cannot fit.
type gramSchmidt struct {
	q     []float64 // EA, row by row.
	e     [fewRows][fewRows]float64
	norm2 [fewRows]float64 // Of each row, or 0 if it vanished.
}

// solve stores the answer of leastSquares in dst and leaves its arguments unchanged.
// It returns false if A is large, not finite, or so ill-conditioned that its rank is in doubt.
func (g *gramSchmidt) solve(dst []float64, a *mat.Dense, y []float64, damping float64) bool {
	n, d := len(y), len(dst)
	if n > fewRows {
		return false
	}
	g.q = append(g.q[:0], a.RawMatrix().Data...)
	size := dot(g.q, g.q) + damping
	if !(size > 1e-200 && size < 1e200) {
		return false
	}
	var fit [fewRows]float64 // The part of y that A can fit.
	copy(fit[:], y)
	for i := range n {
		g.e[i] = [fewRows]float64{}
		q, e := g.q[i*d:][:d], g.e[i][:i+1]
		e[i] = 1
		for j, norm2 := range g.norm2[:i] {
			if norm2 == 0 {
				continue
			}
			qj, ej := g.q[j*d:][:d], g.e[j][:j+1]
			if inner := dot(qj, q) + damping*dot(ej, e); inner != 0 {
				addScaled(q, -inner/norm2, qj)
				addScaled(e, -inner/norm2, ej)
			}
		}
		e2 := dot(e, e)
		if g.norm2[i] = dot(q, q) + damping*e2; g.norm2[i] > 1e-8*size*e2 {
			continue
		}
		if damping > 0 || g.norm2[i] > 1e-28*size*e2 {
			return false
		}
		g.norm2[i] = 0
		for j, norm2 := range g.norm2[:i] {
			if ej := g.e[j][:j+1]; norm2 == 0 {
				addScaled(e, -dot(ej, e)/dot(ej, ej), ej)
			}
		}
		addScaled(fit[:], -dot(e, fit[:])/dot(e, e), e)
	}
	clear(dst)
	for i, norm2 := range g.norm2[:n] {
		if norm2 > 0 {
			addScaled(dst, dot(g.e[i][:i+1], fit[:])/norm2, g.q[i*d:][:d])
		}
	}
	return true
}
