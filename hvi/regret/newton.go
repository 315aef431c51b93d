package regret

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Newton is the time-smoothed online Newton method (Algorithm 3), on ℝⁿ. It
// steps until [Newton.Phi] is at most δ³/w³, so it also leaves saddle points.
//
// Each step is the better of two from the same point: a gradient step of size
// 1/β and, if the Hessian's least eigenvalue λ is negative, a step of length
// 2|λ|/L₂ downhill along its eigenvector. That is the step of the paper's
// Lemma 5.3; the one in its listing of Algorithm 3 can go uphill. No linear
// system is solved, and η is not used.
type Newton struct {
	Beta     float64 // The Lipschitz constant β of the gradients. It has no default.
	L2       float64 // The Lipschitz constant L₂ of the Hessians. It has no default.
	Delta    float64 // The tolerance δ. Zero means β, as in Theorem 5.2.
	MaxSteps int     // The most inner steps in a round. Zero means 100,000.
}

func (o Newton) check(f Loss) error {
	if f.Value == nil || f.Hessian == nil {
		return errors.New("regret: Newton needs Loss.Value and Loss.Hessian, and one is nil")
	}
	return cmp.Or(
		checkPositive("Newton.Beta", o.Beta), checkPositive("Newton.L2", o.L2),
		checkNonNegative("Newton.Delta", o.Delta), checkCount("Newton.MaxSteps", o.MaxSteps, 0),
	)
}

// Phi returns Φ(x) = max(‖∇f(x)‖², −4βλ³/(3L₂²)), where λ is the least eigenvalue
// of the Hessian. It is small only where f is nearly flat and nearly convex.
func (o Newton) Phi(f Loss, x []float64) (float64, error) {
	if err := cmp.Or(checkPoint("x", x, nil), f.check(x), o.check(f)); err != nil {
		return 0, err
	}
	s, ok := shapeOf(f, x)
	if !ok {
		return 0, errors.New("regret: the gradient or the Hessian at x is not finite")
	}
	return o.phi(s), nil
}

func (o Newton) phi(s shape) float64 {
	return max(floats.Dot(s.gradient, s.gradient), -4*o.Beta/(3*o.L2*o.L2)*s.lambda*s.lambda*s.lambda)
}

// Update implements [Learner].
func (o Newton) Update(x []float64, r Round) (steps int, err error) {
	if err := cmp.Or(r.check(x), o.check(r.Loss)); err != nil {
		return 0, err
	}
	if r.Set != nil {
		return 0, errors.New("regret: Newton is for unconstrained problems, so the set must be nil")
	}
	tolerance := math.Pow(cmp.Or(o.Delta, o.Beta)/float64(r.Window), 3)
	curved := make([]float64, len(x))
	for ; ; steps++ {
		s, ok := shapeOf(r.Loss, x)
		switch {
		case !ok:
			return steps, Diverged
		case o.phi(s) <= tolerance:
			return steps, nil
		case steps == cmp.Or(o.MaxSteps, defaultMaxSteps):
			return steps, Stalled
		}
		floats.AddScaledTo(curved, x, 2*math.Abs(s.lambda)/o.L2, s.direction)
		floats.AddScaled(x, -1/o.Beta, s.gradient)
		if s.lambda >= 0 {
			continue
		}
		switch gain := r.Loss.Value(x) - r.Loss.Value(curved); {
		case !finite(gain):
			return steps, Diverged
		case gain > 0:
			copy(x, curved)
		}
	}
}

// A shape is what the Newton form knows of a loss near a point.
type shape struct {
	gradient  []float64
	lambda    float64   // The least eigenvalue of the Hessian.
	direction []float64 // Its unit eigenvector, with ⟨direction, gradient⟩ ≤ 0.
}

// shapeOf reports false if a derivative is not finite.
func shapeOf(f Loss, x []float64) (shape, bool) {
	s, hessian := shape{gradient: make([]float64, len(x))}, mat.NewSymDense(len(x), nil)
	f.Gradient(s.gradient, x)
	f.Hessian(hessian, x)
	var eigen mat.EigenSym
	if !finite(s.gradient...) || !finite(hessian.RawSymmetric().Data...) || !eigen.Factorize(hessian, true) {
		return s, false
	}
	s.lambda, s.direction = eigen.RawValues()[0], mat.Col(nil, 0, eigen.RawQ())
	if floats.Dot(s.direction, s.gradient) > 0 {
		floats.Scale(-1, s.direction)
	}
	return s, true
}
