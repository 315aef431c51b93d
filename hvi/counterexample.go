package hvi

import (
	"cmp"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// NewRotation returns F(z) = [[μ, s], [−s, μ]]z with s² = L² − μ²: the operator
// in the plane that turns as much as its constants allow. Its solution is 0.
func NewRotation(mu, L float64) (*Affine, error) {
	if err := checkConstants(mu, L); err != nil {
		return nil, err
	}
	s := math.Sqrt(L-mu) * math.Sqrt(L+mu)
	return NewAffine(mat.NewDense(2, 2, []float64{mu, s, -s, mu}), nil)
}

// Counterexample runs the construction of Proposition 3.3 from z = (1, 0). The
// operator is [[1, 1], [−1, 1]], so μ = 1 and L = √2, and each step misses its
// target by αηF(z_t) turned through 45°. The paper takes alpha = 1/√2 = μ/L, at
// which ‖z_t‖² grows by the factor 1 + η² at every step, for every η.
func Counterexample(alpha, eta float64, steps int) (*Result, error) {
	return runAdversary(1, math.Sqrt2, alpha, eta, steps, func(_, step complex128) complex128 {
		return -step * complex(1, 1)
	})
}

// WorstCase runs, from z = (1, 0), the slowest α-descent sequence that there is
// for the given constants. The operator is [NewRotation](mu, L), and each step
// misses its target by αη‖F(z_t)‖ straight away from the solution, so ‖z_t‖² is
// multiplied by exactly the sharp [Rate].
func WorstCase(mu, L, alpha, eta float64, steps int) (*Result, error) {
	return runAdversary(mu, L, alpha, eta, steps, func(target, _ complex128) complex128 {
		return target
	})
}

// runAdversary runs Solve itself, so the history's α is measured, not assumed.
func runAdversary(mu, L, alpha, eta float64, steps int, direction func(target, step complex128) complex128) (*Result, error) {
	f, err := NewRotation(mu, L)
	if err := cmp.Or(err, checkFraction("alpha", alpha)); err != nil {
		return nil, err
	}
	p := Problem{Operator: f.Apply, Solution: []float64{0, 0}}
	return Solve(p, []float64{1, 0}, Settings{Eta: eta, Steps: steps}, adversary{alpha, direction})
}

// An adversary misses the target by as much as α allows, in a direction of its
// choice. It treats the plane as the complex numbers.
type adversary struct {
	alpha     float64
	direction func(target, step complex128) complex128
}

func (adversary) Init(int) error { return nil }

func (a adversary) Step(z []float64, loss Loss) error {
	t := loss.(*Surrogate).target
	target := complex(t[0], t[1])
	step := target - complex(z[0], z[1])
	next := target + cmplx.Rect(a.alpha*cmplx.Abs(step), cmplx.Phase(a.direction(target, step)))
	z[0], z[1] = real(next), imag(next)
	return nil
}
