package regret

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Loss is a function known through its oracles. Only Gradient is required;
// [Newton] also needs Value and Hessian. An oracle sets every entry of dst, and
// neither changes nor keeps x.
type Loss struct {
	Value    func(x []float64) float64
	Gradient func(dst, x []float64)
	Hessian  func(dst *mat.SymDense, x []float64)
	// Sample stores an unbiased estimate of the gradient, for [SGD]. Nil means
	// the gradient itself.
	Sample func(dst, x []float64, rng *rand.Rand)

	// Dim is the length of x. If it is not zero, points are checked against it.
	Dim int
}

// check reports a loss that cannot be evaluated at x.
func (f Loss) check(x []float64) error {
	if f.Gradient == nil {
		return errors.New("regret: Loss.Gradient is nil")
	}
	if f.Dim != 0 && f.Dim != len(x) {
		return fmt.Errorf("regret: x has length %d, but Loss.Dim is %d", len(x), f.Dim)
	}
	return nil
}

func (f Loss) sample(dst, x []float64, rng *rand.Rand) {
	if f.Sample == nil {
		f.Gradient(dst, x)
		return
	}
	f.Sample(dst, x, rng)
}

// Smooth returns F_{t,w}, the sum of the last window losses divided by window.
// It has a Value or a Hessian if they all do, and its Sample draws once from
// each. It is not safe for concurrent use.
func Smooth(losses []Loss, window int) (Loss, error) {
	if err := checkCount("window", window, 1); err != nil {
		return Loss{}, err
	}
	recent, dim := slices.Clone(losses[max(len(losses)-window, 0):]), 0
	for _, f := range recent {
		if f.Gradient == nil {
			return Loss{}, errors.New("regret: Loss.Gradient is nil")
		}
		if dim = cmp.Or(dim, f.Dim); f.Dim != 0 && f.Dim != dim {
			return Loss{}, fmt.Errorf("regret: the losses have dimensions %d and %d, want one", dim, f.Dim)
		}
	}
	mean := combine(recent, 1/float64(window))
	mean.Dim = dim
	return mean, nil
}

// combine returns weight·Σ losses, and keeps the slice.
func combine(losses []Loss, weight float64) Loss {
	var term []float64
	add := func(dst []float64, oracle func(f *Loss)) {
		term = slices.Grow(term[:0], len(dst))[:len(dst)]
		clear(dst)
		for i := range losses {
			oracle(&losses[i])
			for j, v := range term {
				dst[j] += weight * v
			}
		}
	}
	sum := Loss{
		Gradient: func(dst, x []float64) { add(dst, func(f *Loss) { f.Gradient(term, x) }) },
		Sample:   func(dst, x []float64, rng *rand.Rand) { add(dst, func(f *Loss) { f.sample(term, x, rng) }) },
	}
	if !slices.ContainsFunc(losses, func(f Loss) bool { return f.Value == nil }) {
		sum.Value = func(x []float64) (total float64) {
			for _, f := range losses {
				total += weight * f.Value(x)
			}
			return total
		}
	}
	if !slices.ContainsFunc(losses, func(f Loss) bool { return f.Hessian == nil }) {
		sum.Hessian = func(dst *mat.SymDense, x []float64) {
			h := mat.NewSymDense(len(x), nil)
			dst.Zero()
			for _, f := range losses {
				f.Hessian(h, x)
				dst.AddSym(dst, h)
			}
			dst.ScaleSym(weight, dst)
		}
	}
	return sum
}

// ProjectedGradient stores (x − Π[x − η∇f(x)])/η in dst, where Π projects on
// set (Definition 2.2), and returns its norm. A nil set is ℝⁿ, on which this is
// the gradient. The slices must not overlap.
func ProjectedGradient(dst []float64, f Loss, x []float64, set hvi.Set, eta float64) (norm float64, err error) {
	if err := cmp.Or(checkPoint("x", x, set), f.check(x), checkPositive("eta", eta)); err != nil {
		return 0, err
	}
	if len(dst) != len(x) {
		return 0, fmt.Errorf("regret: dst has length %d, want %d", len(dst), len(x))
	}
	if norm = projectedGradient(dst, f, x, set, eta); !finite(norm) {
		return 0, errors.New("regret: the gradient at x is not finite")
	}
	return norm, nil
}

// projectedGradient is the unchecked form. It returns NaN for an infinite
// gradient, which a projection would otherwise hide.
func projectedGradient(dst []float64, f Loss, x []float64, set hvi.Set, eta float64) float64 {
	f.Gradient(dst, x)
	if !finite(dst...) {
		return math.NaN()
	}
	if set != nil {
		for i, v := range x {
			dst[i] = v - eta*dst[i]
		}
		set.Project(dst, dst, nil)
		for i, v := range x {
			dst[i] = (v - dst[i]) / eta
		}
	}
	return floats.Norm(dst, 2)
}
