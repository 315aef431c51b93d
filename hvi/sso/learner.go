package sso

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Method is [SSO] or a baseline: [SGD], [SLS], [Adam], [Adagrad] or [SVRG].
// It holds only settings, so it can be used for many runs.
type Method interface {
	start(setup) (update, error)
	// stepSize returns η or the rate, with its default filled in.
	stepSize(setup) (float64, error)
	withStepSize(float64) Method
}

// A setup is what a method may know about a run before it starts.
type setup struct {
	loss    Loss
	theta   []float64
	problem *Problem // Nil if the examples arrive in a stream.
	size    int      // Of a batch.
	cost    *Cost
}

// An update is a method in mid-run.
type update struct {
	// step moves theta, with the step size multiplied by scale. It returns the
	// number of inner steps, and 0 or the reason why the run must stop.
	step func(theta []float64, b *batch, scale float64) (int, hvi.Status, error)
	// narrow says that step needs only the parameters that the batch touches.
	narrow bool
}

// A Schedule gives the factor on the step size at outer step t of the given
// number. It must not be negative. Nil means a constant step size.
type Schedule func(t, steps int) float64

// InverseSqrt is the [Schedule] 1/√(t + 1).
func InverseSqrt(t, _ int) float64 { return 1 / math.Sqrt(float64(t+1)) }

// Exponential is the [Schedule] that falls geometrically from 1 to 1/steps:
// Theorem 4.2(b) with β = 1.
func Exponential(t, steps int) float64 {
	return math.Pow(float64(steps), -float64(t+1)/float64(steps))
}

// Cost counts the work of a run. Measuring its progress is free.
type Cost struct {
	OracleCalls int `json:"oracle_calls"` // Batches whose labels, and so whose ∇ℓ, were asked for.
	Passes      int `json:"passes"`       // Forward or backward passes of a batch through the model.
}

// Total returns the cost in passes, if an oracle call costs as much as tau of them.
func (c Cost) Total(tau float64) float64 { return tau*float64(c.OracleCalls) + float64(c.Passes) }

// A Result is the outcome of [Solve] or [Imitate]. A step that fails is not
// taken: it adds to the costs, but not to Steps, Theta or History.
type Result struct {
	Status hvi.Status
	Theta  []float64

	Steps      int // Outer steps taken.
	InnerSteps int // Updates of θ, in all.
	Cost

	History History
}

// History holds the kept steps of a run as columns of one length. The first row
// is the start.
type History struct {
	Step []int
	Loss []float64 // The mean loss of an example.
	Cost []Cost    // So far.
}

// A learner applies a method to one batch after another.
type learner struct {
	Result
	update   update
	schedule Schedule
	steps    int
	bound    float64   // The size of an entry of θ at which the run has diverged.
	moved    []float64 // What the batch's model takes of θ.
}

func newLearner(method Method, s setup, schedule Schedule, steps int) (*learner, error) {
	if method == nil {
		return nil, errors.New("sso: the method is nil")
	}
	if err := checkFinite("theta", s.theta); err != nil {
		return nil, err
	}
	l := &learner{schedule: schedule, steps: steps, bound: 1e12 * max(1, floats.Norm(s.theta, math.Inf(1)))}
	l.Theta, s.cost = slices.Clone(s.theta), &l.Cost
	var err error
	l.update, err = method.start(s)
	return l, err
}

// learn takes one outer step, or sets the status to say why it could not.
func (l *learner) learn(b *batch) error {
	scale := 1.0
	if l.schedule != nil {
		scale = l.schedule(l.Steps, l.steps)
		if err := checkNonNegative("the Schedule's factor", scale); err != nil {
			return fmt.Errorf("%w, at outer step %d", err, l.Steps)
		}
	}
	l.OracleCalls++
	if scale < 1e-200 { // A step size that rounds to 0 would mean "use the default".
		l.Steps++
		return nil
	}

	l.gather(b)
	before := b.passes
	inner, status, err := 0, hvi.Diverged, error(nil)
	if !slices.ContainsFunc(b.predict(l.moved), notFinite) {
		inner, status, err = l.update.step(l.moved, b, scale)
	}
	if err != nil {
		return fmt.Errorf("%w, at outer step %d", err, l.Steps)
	}
	l.InnerSteps += inner
	l.Passes += b.passes - before
	if status == 0 && slices.ContainsFunc(l.moved, func(v float64) bool { return !(math.Abs(v) <= l.bound) }) {
		status = hvi.Diverged
	}
	if l.Status = status; status == 0 {
		l.scatter(b)
		l.Steps++
	}
	return nil
}

func (l *learner) gather(b *batch) {
	if b.coordinates == nil {
		l.moved = append(l.moved[:0], l.Theta...)
		return
	}
	d, _ := b.Dims()
	l.moved = resize(l.moved, d)
	clear(l.moved[len(b.coordinates):])
	for k, j := range b.coordinates {
		l.moved[k] = l.Theta[j]
	}
}

func (l *learner) scatter(b *batch) {
	if b.coordinates == nil {
		copy(l.Theta, l.moved)
	}
	for k, j := range b.coordinates {
		l.Theta[j] = l.moved[k]
	}
}

// record adds a row to the history, unless the loss shows that the run has diverged.
func (l *learner) record(loss float64) {
	if notFinite(loss) {
		l.Status = hvi.Diverged
		return
	}
	h := &l.History
	h.Step, h.Loss, h.Cost = append(h.Step, l.Steps), append(h.Loss, loss), append(h.Cost, l.Cost)
}
