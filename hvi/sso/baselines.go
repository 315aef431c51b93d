package sso

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// The rates that stand in where theory gives none.
const (
	sgdRate     = 1e-3
	adamRate    = 1e-3
	adagradRate = 1e-2
)

// SGD steps down the gradient of the batch's mean loss.
type SGD struct {
	// Rate is the step size. Zero means the paper's 1/(2L_θ), where L_θ is the
	// expected smoothness of a batch's loss (for a network, of its linearisation
	// at the start). In [Imitate], where L_θ is unknown, it means 0.001.
	Rate float64
}

func (m SGD) stepSize(s setup) (float64, error) { return s.rate("SGD.Rate", m.Rate) }
func (SGD) withStepSize(rate float64) Method    { return SGD{rate} }

func (m SGD) start(s setup) (update, error) {
	rate, err := m.stepSize(s)
	gd := new(hvi.GD)
	return optimizerUpdate(gd, func(scale float64) { gd.Rate = rate * scale }, true), err
}

// rate checks a rate, and replaces zero by the default of [SGD].
func (s setup) rate(name string, rate float64) (float64, error) {
	if rate != 0 || s.problem == nil {
		return cmp.Or(rate, sgdRate), checkNonNegative(name, rate)
	}
	smoothness, err := s.problem.smoothness(s.theta, s.size)
	if smoothness == 0 { // The gradient is 0 too.
		return 1, err
	}
	if notFinite(smoothness) {
		return 0, errors.New("sso: the smoothness constant overflows, so " + name + " has no default")
	}
	return 1 / (2 * smoothness), err
}

// Adam is [hvi.Adam] on the batch's mean loss.
type Adam struct {
	Rate float64 // Zero means 0.001.
}

func (m Adam) stepSize(setup) (float64, error) {
	return cmp.Or(m.Rate, adamRate), checkNonNegative("Adam.Rate", m.Rate)
}

func (Adam) withStepSize(rate float64) Method { return Adam{rate} }

func (m Adam) start(s setup) (update, error) {
	rate, err := m.stepSize(s)
	adam := new(hvi.Adam)
	return optimizerUpdate(adam, func(scale float64) { adam.Rate = rate * scale }, false), err
}

// optimizerUpdate takes one step of opt on each batch.
func optimizerUpdate(opt hvi.Optimizer, setRate func(scale float64), narrow bool) update {
	sized := resizing{Optimizer: opt}
	return update{func(theta []float64, b *batch, scale float64) (int, hvi.Status, error) {
		setRate(scale)
		return 1, 0, sized.Step(theta, b)
	}, narrow}
}

// SLS is SGD with a stochastic line search: [hvi.Armijo] on the batch's mean
// loss. A schedule shortens the step that the search has found.
type SLS struct {
	MaxRate float64 // The largest rate tried. Zero means 1000.
}

func (m SLS) stepSize(setup) (float64, error) {
	return cmp.Or(m.MaxRate, searchFrom), checkNonNegative("SLS.MaxRate", m.MaxRate)
}

func (SLS) withStepSize(rate float64) Method { return SLS{rate} }

func (m SLS) start(s setup) (update, error) {
	rate, err := m.stepSize(s)
	search := resizing{Optimizer: &hvi.Armijo{MaxRate: rate}}
	var found []float64
	return update{func(theta []float64, b *batch, scale float64) (int, hvi.Status, error) {
		found = append(found[:0], theta...)
		err := search.Step(found, b)
		floats.Sub(found, theta)
		floats.AddScaled(theta, scale, found)
		return 1, 0, err
	}, true}, err
}

// Adagrad divides each entry of the gradient by the root of the sum of its
// squares so far.
type Adagrad struct {
	Rate float64 // Zero means 0.01.
}

func (m Adagrad) stepSize(setup) (float64, error) {
	return cmp.Or(m.Rate, adagradRate), checkNonNegative("Adagrad.Rate", m.Rate)
}

func (Adagrad) withStepSize(rate float64) Method { return Adagrad{rate} }

func (m Adagrad) start(s setup) (update, error) {
	rate, err := m.stepSize(s)
	squares := make([]float64, len(s.theta))
	var grad []float64
	return update{func(theta []float64, b *batch, scale float64) (int, hvi.Status, error) {
		grad = resize(grad, len(theta))
		b.Gradient(grad, theta)
		for k, g := range grad {
			if g == 0 { // As all padding is.
				continue
			}
			j := k
			if b.coordinates != nil {
				j = b.coordinates[k]
			}
			squares[j] += g * g
			theta[k] -= rate * scale * g / (math.Sqrt(squares[j]) + 1e-10)
		}
		return 1, 0, nil
	}, true}, err
}

// SVRG corrects each batch's gradient by its error at a snapshot of θ. It takes
// a new snapshot once an epoch, and is charged an epoch's oracle calls for the
// full gradient there. It needs a fixed data set, so [Imitate] refuses it.
type SVRG struct {
	Rate float64 // Zero means the default of [SGD].
}

func (m SVRG) stepSize(s setup) (float64, error) { return s.rate("SVRG.Rate", m.Rate) }
func (SVRG) withStepSize(rate float64) Method    { return SVRG{rate} }

func (m SVRG) start(s setup) (update, error) {
	if s.problem == nil {
		return update{}, errors.New("sso: SVRG needs a fixed data set")
	}
	rate, err := m.stepSize(s)
	if err != nil {
		return update{}, err
	}
	all, err := s.problem.whole()
	d, epoch, t := len(s.theta), (s.problem.examples+s.size-1)/s.size, 0
	snapshot, mean, here, there := make([]float64, d), make([]float64, d), make([]float64, d), make([]float64, d)
	return update{step: func(theta []float64, b *batch, scale float64) (int, hvi.Status, error) {
		if t%epoch == 0 {
			copy(snapshot, theta)
			all.Gradient(mean, snapshot)
			s.cost.OracleCalls += epoch
			s.cost.Passes += 2 * epoch
		}
		t++
		b.Gradient(here, theta)
		b.Gradient(there, snapshot)
		for j := range theta {
			theta[j] -= rate * scale * (here[j] - there[j] + mean[j])
		}
		return 1, 0, nil
	}}, err
}
