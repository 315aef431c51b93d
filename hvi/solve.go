package hvi

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Target is a rule for the point that the surrogate aims at. The paper's
// theorems cover only Plain; the others are experiments for operators that are
// monotone but not strongly so.
type Target int

const (
	// Plain aims at z_t − ηF(z_t).
	Plain Target = iota
	// Extragradient aims at z_t − ηF(z_t*), where z_t* is the exact plain step.
	// It calls F twice a step.
	Extragradient
	// Optimistic aims at z_t − η(2F(z_t) − F(z_{t−1})), and plainly at first.
	Optimistic
)

// Settings control [Solve]. Eta and Steps have no default.
type Settings struct {
	Eta    float64 // The step size η in prediction space.
	Steps  int     // The most outer steps to take.
	Inner  Inner   // When each inner loop stops. The default is one step.
	Target Target

	// Tolerance, if positive, stops the run once ‖z_t − z*‖² is that small or,
	// if the problem has no Solution, once ‖z_t − z_t*‖²/η² is.
	Tolerance float64
	// Bound is the size of an entry of θ or z at which the run has diverged.
	// Zero means 1e12 times the largest entry at the start, or 1e12 if more.
	Bound float64

	// KeepEvery thins the history to every such step, and the last. Zero means 1.
	KeepEvery int
	// ScalarsOnly leaves θ and z out of the history.
	ScalarsOnly bool
}

func (s Settings) check() error {
	switch {
	case s.Steps < 0:
		return fmt.Errorf("hvi: Settings.Steps is %d, want 0 or more", s.Steps)
	case s.KeepEvery < 0:
		return fmt.Errorf("hvi: Settings.KeepEvery is %d, want 0 or more", s.KeepEvery)
	case s.Target < Plain || s.Target > Optimistic:
		return fmt.Errorf("hvi: Settings.Target is %d, want Plain, Extragradient or Optimistic", s.Target)
	}
	return cmp.Or(
		checkPositive("Settings.Eta", s.Eta),
		s.Inner.check(),
		checkNonNegative("Settings.Tolerance", s.Tolerance),
		checkNonNegative("Settings.Bound", s.Bound),
	)
}

// Solve runs Algorithm 1 from theta, which it does not change. Each outer step
// evaluates F, builds the [Surrogate] and descends it with opt.
//
// An error means that the input was invalid. A run that fails is a result, with
// the reason in its Status and its finite part in its History.
func Solve(p Problem, theta []float64, settings Settings, opt Optimizer) (*Result, error) {
	if opt == nil {
		return nil, errors.New("hvi: the optimizer is nil")
	}
	if err := settings.check(); err != nil {
		return nil, err
	}
	s, err := NewSurrogate(p, theta, settings.Eta)
	if err != nil {
		return nil, err
	}
	if err := opt.Init(len(theta)); err != nil {
		return nil, err
	}
	size := max(1, floats.Norm(theta, math.Inf(1)), floats.Norm(s.from, math.Inf(1)))
	settings.Bound = cmp.Or(settings.Bound, min(1e12*size, math.MaxFloat64))
	r := &run{
		Surrogate: s, settings: settings, opt: opt,
		now:       iterate{theta: slices.Clone(theta), z: s.from, alpha: math.NaN(), lossRatio: math.NaN()},
		next:      slices.Clone(theta),
		direction: slices.Clone(s.f),
		result:    Result{OperatorCalls: 1},
	}

	history, every := newRecorder(s.problem, settings), max(settings.KeepEvery, 1)
	result := &r.result
	for due := 0; result.Status == 0; {
		if p.Solution != nil {
			r.now.dist2 = s.problem.dist2(r.now.z, p.Solution)
		}
		if r.now.step == due {
			history.add(&r.now)
			due += every
		}
		if result.Status, err = r.step(); err != nil {
			return nil, fmt.Errorf("%w, at outer step %d", err, r.now.step+1)
		}
	}
	if r.now.step%every != 0 {
		history.add(&r.now)
	}
	result.Theta, result.Z, result.Steps, result.History = r.now.theta, r.now.z, r.now.step, history.History
	return result, nil
}

// A run is the state of Solve between outer steps.
type run struct {
	*Surrogate
	settings        Settings
	opt             Optimizer
	now             iterate // Its z is the surrogate's z_t.
	next, direction []float64
	result          Result
}

// step takes one outer step and returns 0, or returns why the run stops here.
func (r *run) step() (Status, error) {
	tolerance, solved := r.settings.Tolerance, r.problem.Solution != nil
	if tolerance > 0 && solved && r.now.dist2 <= tolerance {
		return Converged, nil
	}
	if r.now.step == r.settings.Steps {
		return OutOfSteps, nil
	}
	if !r.setTarget() {
		return OperatorNotFinite, nil
	}
	if tolerance > 0 && !solved && r.problem.dist2(r.from, r.exact) <= tolerance*r.eta*r.eta {
		return Converged, nil
	}

	steps, status, err := Descend(r.Surrogate, r.next, r.settings.Inner, r.opt)
	r.result.InnerSteps += steps
	if err != nil || status == Diverged {
		return status, err
	}
	z := r.predict(r.next)
	if !within(r.next, r.settings.Bound) || !within(z, r.settings.Bound) {
		return Diverged, nil
	}
	if status == AlphaNotReached {
		return status, nil
	}
	before, after, least := r.gap(r.from), r.gap(z), r.Min()
	r.now.alpha, r.now.lossRatio = r.alpha(before, after), (least+after)/(least+before)
	if after < 0 { // Only a step that beats the minimum can have left the set.
		if err := r.checkInSet(z); err != nil {
			return 0, err
		}
	}
	r.now.step++
	copy(r.now.theta, r.next)
	copy(r.now.z, z)
	return 0, nil
}

// setTarget aims the surrogate from z_t, and reports whether F stayed finite.
func (r *run) setTarget() bool {
	if r.now.step > 0 { // NewSurrogate took the first plain aim.
		r.direction, r.f = r.f, r.direction
		if !r.evaluate(r.f, r.from) {
			return false
		}
		if r.settings.Target != Optimistic {
			r.aim(r.f)
		}
	}
	switch r.settings.Target {
	case Extragradient:
		if !r.evaluate(r.direction, r.exact) {
			return false
		}
		r.aim(r.direction)
	case Optimistic:
		for i, previous := range r.direction {
			r.direction[i] = 2*r.f[i] - previous
		}
		r.aim(r.direction)
	}
	return true
}

func (r *run) evaluate(dst, z []float64) bool {
	r.result.OperatorCalls++
	r.problem.Operator(dst, z)
	return finite(dst)
}
