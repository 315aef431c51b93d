package sso

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// Settings control [Solve].
type Settings struct {
	Steps int // Outer steps, each on one batch.
	// Batch is the number of distinct examples that each step draws, whatever
	// earlier steps drew. Zero, or more than there are, means all of them.
	Batch    int
	Schedule Schedule
	Seed     uint64

	// KeepEvery thins the history to every such step, and the last. Zero means 1.
	// Each row costs a pass through all the data, so raise it for small batches.
	KeepEvery int
	// Watch, if set, sees each step's examples and the θ that they led to. It
	// must neither change nor keep them. Its error ends the run and is returned.
	Watch func(examples []int, theta []float64) error
}

// Solve runs a method from theta, which it does not change. A nil theta means 0.
//
// An error means that the input was invalid. A run that fails is a result, with
// the reason in its Status and its finite part in its History.
func Solve(p *Problem, theta []float64, settings Settings, method Method) (*Result, error) {
	theta, err := p.start(theta)
	if err = cmp.Or(err,
		checkAtLeast("Settings.Steps", settings.Steps, 0),
		checkAtLeast("Settings.Batch", settings.Batch, 0),
		checkAtLeast("Settings.KeepEvery", settings.KeepEvery, 0),
	); err != nil {
		return nil, err
	}
	size, every := p.batchSize(settings.Batch), max(settings.KeepEvery, 1)
	l, err := newLearner(method, setup{loss: p.all.loss, theta: theta, problem: p, size: size}, settings.Schedule, settings.Steps)
	if err != nil {
		return nil, err
	}
	all, err := p.whole()
	if err != nil {
		return nil, err
	}
	if l.record(all.uncountedValue(l.Theta)); l.Status != 0 {
		return nil, errors.New("sso: the loss at the first theta is not finite")
	}

	rng, order := rand.New(rand.NewPCG(settings.Seed, 0)), count(p.examples)
	b, v := new(batch), p.newView(size, l.update.narrow)
	for l.Steps < settings.Steps && l.Status == 0 {
		if size < p.examples {
			for i := range size {
				j := i + rng.IntN(len(order)-i)
				order[i], order[j] = order[j], order[i]
			}
		}
		if size < p.examples || l.Steps == 0 {
			if err := p.load(b, v, order[:size]); err != nil {
				return nil, err
			}
		}
		if err := l.learn(b); err != nil {
			return nil, err
		}
		last := l.Status != 0 || l.Steps == settings.Steps
		if (last || l.Steps%every == 0) && l.Steps > l.History.Step[len(l.History.Step)-1] {
			l.record(all.uncountedValue(l.Theta))
		}
		if settings.Watch != nil && l.Status == 0 {
			if err := settings.Watch(order[:size], l.Theta); err != nil {
				return nil, err
			}
		}
	}
	l.Status = cmp.Or(l.Status, hvi.OutOfSteps)
	return &l.Result, nil
}

// start checks p and theta, and returns the first iterate.
func (p *Problem) start(theta []float64) ([]float64, error) {
	switch {
	case p == nil || p.newView == nil:
		return nil, errors.New("sso: the problem is nil or empty; make it with NewLinear, NewNeural or NewProblem")
	case theta == nil:
		return make([]float64, p.params), nil
	case len(theta) != p.params:
		return nil, fmt.Errorf("sso: theta has length %d, want %d", len(theta), p.params)
	}
	return theta, checkFinite("theta", theta)
}

func (p *Problem) batchSize(batch int) int { return min(cmp.Or(batch, p.examples), p.examples) }
