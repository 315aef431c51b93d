package sso

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Variant is the method that SSO imitates in prediction space.
type Variant int

const (
	// Plain aims at z − η∇ℓ(z).
	Plain Variant = iota
	// LineSearch is SSO-SLS: η is the result of Armijo backtracking on the
	// batch's predictions, which costs no pass through the model.
	LineSearch
	// Adaptive is SSO-Adagrad: η is divided by the root of the sum, over the
	// steps so far, of the batch's mean ‖∇ℓ‖².
	Adaptive
	// Newton aims at z − ηH⁻¹∇ℓ(z) and measures distance in the norm of H, the
	// diagonal of the loss's Hessian, raised to 1e-8·L where it is smaller.
	Newton
	// Mirror is mirror descent on the probabilities p = softmax(z), for
	// [Multiclass]. It aims at r ∝ p·exp(ηy/p), with 1/p capped at 1e6, and
	// descends KL(softmax(g(θ)) ‖ r).
	Mirror
)

// SSO is the paper's Algorithm 1. The zero value takes one inner step.
type SSO struct {
	// Eta is the step size η in prediction space. Zero means the paper's 1/(2L),
	// or ½ for Newton. For LineSearch it is the largest η tried, and zero means 1000.
	Eta float64
	// Inner says when each inner loop stops. For [hvi.UntilAlpha], 0 stands in
	// for the surrogate's minimum, which suits a model that can fit any batch.
	Inner hvi.Inner
	// Optimizer descends the surrogate, a sum over the batch. Nil means
	// [hvi.Armijo]. If it is set, runs of this SSO must not be concurrent.
	Optimizer hvi.Optimizer
	Variant   Variant
}

const (
	// searchFrom is the default for the largest step that a line search tries.
	searchFrom = 1000
	// innerFrom is the inner loop's, large enough to suit data in any usual units.
	innerFrom = 1e9
)

func (m SSO) stepSize(s setup) (float64, error) {
	eta := 1 / (2 * s.loss.L)
	switch m.Variant {
	case LineSearch:
		eta = searchFrom
	case Newton:
		eta = 0.5
	}
	return cmp.Or(m.Eta, eta), checkNonNegative("SSO.Eta", m.Eta)
}

func (m SSO) withStepSize(eta float64) Method {
	m.Eta = eta
	return m
}

func (m SSO) start(s setup) (update, error) {
	switch {
	case m.Variant < Plain || m.Variant > Mirror:
		return update{}, fmt.Errorf("sso: SSO.Variant is %d, want Plain, LineSearch, Adaptive, Newton or Mirror", m.Variant)
	case m.Variant == Newton && s.loss.Curvature == nil:
		return update{}, errors.New("sso: the Newton variant needs Loss.Curvature")
	case m.Variant == Mirror && !s.loss.softmax:
		return update{}, errors.New("sso: the Mirror variant needs the Multiclass loss")
	}
	var err error
	m.Eta, err = m.stepSize(s)
	r := &surrogateRun{SSO: m, search: resizing{Optimizer: &hvi.Armijo{MaxRate: m.Eta}}}
	r.armijo.MaxRate = innerFrom
	r.inner.Optimizer = cmp.Or[hvi.Optimizer](m.Optimizer, &r.armijo)
	if m.Optimizer != nil {
		err = cmp.Or(err, r.inner.fit(len(s.theta)))
	}
	return update{r.step, m.Optimizer == nil}, err
}

// A surrogateRun is the state of SSO between outer steps.
type surrogateRun struct {
	SSO
	inner, search      resizing
	armijo             settling // The default inner optimizer.
	squares            float64  // Adaptive's sum.
	direction, weights []float64
}

func (r *surrogateRun) step(theta []float64, b *batch, scale float64) (int, hvi.Status, error) {
	z := b.predict(theta)
	r.direction = resize(r.direction, len(z))
	b.fit.Gradient(r.direction, z)
	if slices.ContainsFunc(r.direction, notFinite) {
		return 0, hvi.OperatorNotFinite, nil
	}
	surrogate, err := r.surrogate(theta, b, scale)
	if err = cmp.Or(err, r.inner.fit(len(theta))); err != nil {
		return 0, 0, err
	}
	r.armijo.settled = false
	steps, status, err := hvi.Descend(surrogate, theta, r.Inner, r.inner.Optimizer)
	if status != hvi.Diverged && status != hvi.AlphaNotReached {
		status = 0
	}
	return steps, status, err
}

// surrogate builds the loss of one outer step, given ∇ℓ(z) in r.direction.
func (r *surrogateRun) surrogate(theta []float64, b *batch, scale float64) (hvi.Loss, error) {
	z, eta := b.predict(theta), r.Eta*scale
	p := hvi.Problem{Model: b, Operator: func(dst, _ []float64) { copy(dst, r.direction) }}
	switch r.Variant {
	case LineSearch:
		copy(r.direction, z)
		if err := r.search.Step(r.direction, b.fit); err != nil {
			return nil, err
		}
		floats.SubTo(r.direction, z, r.direction) // Now η∇ℓ(z).
		eta = scale
	case Adaptive:
		if r.squares += floats.Dot(r.direction, r.direction) / b.examples(); r.squares > 0 {
			floats.Scale(1/math.Sqrt(r.squares), r.direction)
		}
	case Newton:
		r.weights = resize(r.weights, len(z))
		b.fit.apply(b.fit.loss.Curvature, r.weights, z)
		if err := checkFinite("Loss.Curvature's result", r.weights); err != nil {
			return nil, err
		}
		for i, h := range r.weights {
			r.weights[i] = max(h, 1e-8*b.fit.loss.L)
		}
		p.Weights = r.weights
	case Mirror:
		return newEntropic(b, z, eta), nil
	}
	return hvi.NewSurrogate(p, theta, eta)
}

// resizing is an optimizer that starts afresh whenever θ changes its length.
type resizing struct {
	hvi.Optimizer
	params int
}

func (o *resizing) fit(params int) error {
	if params == o.params {
		return nil
	}
	o.params = params
	return o.Init(params)
}

func (o *resizing) Step(theta []float64, loss hvi.Loss) error {
	if err := o.fit(len(theta)); err != nil {
		return err
	}
	return o.Optimizer.Step(theta, loss)
}

// settling is a line search that rests once it has failed to move θ. The
// surrogate is then solved to rounding error, and each further search would try
// every rate in vain.
type settling struct {
	hvi.Armijo
	settled bool
	before  []float64
}

func (o *settling) Step(theta []float64, loss hvi.Loss) error {
	if o.settled {
		return nil
	}
	o.before = append(o.before[:0], theta...)
	err := o.Armijo.Step(theta, loss)
	o.settled = slices.Equal(theta, o.before)
	return err
}
