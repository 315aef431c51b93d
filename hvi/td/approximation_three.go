package td

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// A triple is a vector of three entries. Unlike an array, it can live in registers.
type triple struct{ x, y, z float64 }

func (u triple) dot(v triple) float64   { return u.x*v.x + u.y*v.y + u.z*v.z }
func (u triple) times(a float64) triple { return triple{a * u.x, a * u.y, a * u.z} }
func (u triple) plus(a float64, v triple) triple {
	return triple{u.x + a*v.x, u.y + a*v.y, u.z + a*v.z}
}
func (u triple) cross(v triple) triple {
	return triple{u.y*v.z - u.z*v.y, u.z*v.x - u.x*v.z, u.x*v.y - u.y*v.x}
}

// trackThree is [Linear.track] written out for three features, as Figure 3 has.
// It takes the same steps without slices, interfaces or allocation.
func (l *Linear) trackThree(sums moments, s ApproximationSettings, first, end int) error {
	features := make([]triple, l.chain.States())
	for i := range features {
		features[i] = triple{l.features.At(i, 0), l.features.At(i, 1), l.features.At(i, 2)}
	}
	thetas := make([]triple, len(s.Inner))
	for run := first; run < end; run++ {
		var d0, d1, d2, c0, c1, c2, r, exact triple // The rows of t·D̂ and t·Ĉ, then t·r̂.
		clear(thetas)
		src := rand.NewPCG(s.Seed, uint64(run))
		state := l.chain.start.draw(src.Uint64())
		for t := range s.Steps {
			next := l.chain.rows[state].draw(src.Uint64())
			phi := features[state]
			change := phi.plus(-l.chain.gamma, features[next])
			d0, d1, d2 = d0.plus(phi.x, phi), d1.plus(phi.y, phi), d2.plus(phi.z, phi)
			c0, c1, c2 = c0.plus(phi.x, change), c1.plus(phi.y, change), c2.plus(phi.z, change)
			r, state = r.plus(l.chain.rewards[state], phi), next

			g := triple{c0.dot(exact) - r.x, c1.dot(exact) - r.y, c2.dot(exact) - r.z}
			a0, a1, a2 := d1.cross(d2), d2.cross(d0), d0.cross(d1) // The adjugate.
			if det, trace := a0.dot(d0), d0.x+d1.y+d2.z; det > 1e-6*trace*trace*trace {
				exact = exact.plus(-1/det, triple{a0.dot(g), a1.dot(g), a2.dot(g)})
			} else {
				x := pseudoSolve(mat.NewDense(3, 3, []float64{d0.x, d0.y, d0.z, d1.x, d1.y, d1.z, d2.x, d2.y, d2.z}), []float64{g.x, g.y, g.z})
				exact = exact.plus(-1, triple{x[0], x[1], x[2]})
			}

			// An inner step takes the move δ from θ_t to (I − rate·D̂)δ − rate·(Ĉθ_t − r̂).
			h := -s.Rate / float64(t+1)
			xx, xy, xz, yy, yz, zz := 1+h*d0.x, h*d0.y, h*d0.z, 1+h*d1.y, h*d1.z, 1+h*d2.z
			for k, theta := range thetas {
				b := triple{c0.dot(theta) - r.x, c1.dot(theta) - r.y, c2.dot(theta) - r.z}.times(h)
				x, y, z := b.x, b.y, b.z
				for range s.Inner[k] - 1 {
					x, y, z = (b.x+xx*x)+(xy*y+xz*z), (b.y+xy*x)+(yy*y+yz*z), (b.z+xz*x)+(yz*y+zz*z)
				}
				thetas[k] = theta.plus(1, triple{x, y, z})
				miss := thetas[k].plus(-1, exact)
				sums.add(t*len(thetas)+k, miss.dot(miss))
			}
		}
	}
	return nil
}
