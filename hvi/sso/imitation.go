package sso

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/gym"
	"github.com/hiddenvi/hiddenvi/hvi/nn"
)

// Imitation is the task of learning to act as an expert does. In each round,
// someone acts in the environment, the expert labels the states visited with its
// central action, and the learner takes one outer step on the [Squared] loss.
// The learner's policy is normal, with its predictions as the mean.
type Imitation struct {
	Env    gym.Env // With continuous actions.
	Expert gym.Policy
	// Online makes the learner act, so that it is taught in the states that its
	// own mistakes lead to. Otherwise the expert acts: behavioural cloning.
	Online bool

	Hidden []int        // The widths of the policy's ReLU layers. None makes it affine.
	BLAS   blas.Float64 // As in [nn.Network].
	Noise  float64      // The standard deviation of the learner's actions. Zero means 1.

	Rounds int // Outer steps.
	// States is the number visited in a round. Zero means 1000. They are shared
	// among up to ten copies of the environment, whose episodes carry on from one
	// round to the next.
	States   int
	Schedule Schedule
	Seed     uint64
}

// Imitate runs a method on the task, from a randomly initialised policy.
// Row t of the history is the loss after t rounds, on fresh states. An online
// run has diverged once an action reaches ±1e12.
func Imitate(task Imitation, method Method) (*Result, error) {
	if err := task.check(); err != nil {
		return nil, err
	}
	return task.learn(task.oracle(), method)
}

func (task Imitation) check() error {
	switch {
	case task.Env == nil || task.Expert == nil:
		return errors.New("sso: Imitation.Env or Imitation.Expert is nil")
	case task.Env.Spec().Discrete:
		return errors.New("sso: Imitation.Env has discrete actions, want continuous ones")
	case slices.ContainsFunc(task.Hidden, func(width int) bool { return width < 1 }):
		return fmt.Errorf("sso: Imitation.Hidden is %v, want positive widths", task.Hidden)
	}
	return cmp.Or(
		checkNonNegative("Imitation.Noise", task.Noise),
		checkAtLeast("Imitation.Rounds", task.Rounds, 0),
		checkAtLeast("Imitation.States", task.States, 0),
	)
}

func (task Imitation) network() nn.Network {
	spec := task.Env.Spec()
	return nn.Network{Sizes: slices.Concat([]int{spec.Observations}, task.Hidden, []int{len(spec.Low)}), BLAS: task.BLAS}
}

// runaway is the size of an action at which a learner has lost control of an
// environment that sets no bounds.
const runaway = 1e12

var errRunaway = errors.New("sso: the learner's actions ran away")

// Policy returns the learner's policy with the parameters theta. Its actions are
// clipped to the environment's bounds, and to ±1e12.
func (task Imitation) Policy(theta []float64) gym.Policy {
	if err := task.check(); err != nil {
		return func(*mat.Dense, *rand.Rand) (*mat.Dense, error) { return nil, err }
	}
	net, spec, noise := task.network(), task.Env.Spec(), cmp.Or(task.Noise, 1)
	return func(observations *mat.Dense, rng *rand.Rand) (*mat.Dense, error) {
		if len(theta) != net.Params() {
			return nil, fmt.Errorf("sso: theta has length %d, want %d", len(theta), net.Params())
		}
		g, err := net.On(observations)
		if err != nil {
			return nil, err
		}
		rows, _ := observations.Dims()
		actions := mat.NewDense(rows, len(spec.Low), nil)
		g.Predict(actions.RawMatrix().Data, theta)
		actions.Apply(func(_, j int, a float64) float64 {
			if rng != nil {
				a += noise * rng.NormFloat64()
			}
			return min(max(a, spec.Low[j], -runaway), spec.High[j], runaway)
		}, actions)
		return actions, nil
	}
}

// Return gives the mean return of a policy's central action in three episodes,
// which the task's seed fixes, or 0 if the environment's episodes need not end.
func (task Imitation) Return(policy gym.Policy) (float64, error) {
	if policy == nil {
		return 0, errors.New("sso: the policy is nil")
	}
	if err := task.check(); err != nil || task.Env.Spec().TimeLimit == 0 {
		return 0, err
	}
	central := func(observations *mat.Dense, _ *rand.Rand) (*mat.Dense, error) { return policy(observations, nil) }
	returns, err := gym.Returns(task.Env, central, 3, ^task.Seed)
	return floats.Sum(returns) / 3, err
}

// A round is the states of one oracle call, and the expert's labels for them.
type round struct {
	states *mat.Dense
	labels []float64
}

// An oracle plays round t, which follows round t − 1, for a learner at theta.
type oracle func(t int, theta []float64) (round, error)

func (task Imitation) oracle() oracle {
	states, spec := cmp.Or(task.States, 1000), task.Env.Spec()
	copies := min(states, 10)
	rng := rand.New(rand.NewPCG(task.Seed, 2))
	var now *mat.Dense
	return func(t int, theta []float64) (r round, err error) {
		if t == 0 {
			if now, err = task.Env.Reset(copies, task.Seed); err != nil {
				return r, err
			}
		}
		act := task.Expert
		if task.Online {
			act = task.Policy(theta)
		}
		r.states = mat.NewDense(states, spec.Observations, nil)
		for row := 0; row < states; row += copies {
			r.states.Slice(row, states, 0, spec.Observations).(*mat.Dense).Copy(now)
			actions, err := act(now, rng)
			if err != nil {
				return r, err
			}
			if task.Online && floats.Norm(actions.RawMatrix().Data, math.Inf(1)) == runaway {
				return r, errRunaway
			}
			step, err := task.Env.Step(actions)
			if err != nil {
				return r, err
			}
			now = step.Observations
		}
		labels, err := task.Expert(r.states, nil)
		if err != nil {
			return r, err
		}
		if labels == nil || labels.RawMatrix().Rows != states || labels.RawMatrix().Cols != len(spec.Low) {
			return r, fmt.Errorf("sso: Imitation.Expert must return a %d × %d matrix of actions", states, len(spec.Low))
		}
		r.labels = mat.DenseCopyOf(labels).RawMatrix().Data
		return r, checkFinite("the expert's actions", r.labels)
	}
}

func (task Imitation) setup() setup {
	return setup{loss: Squared(), theta: task.network().Init(rand.NewPCG(task.Seed, 1))}
}

func (task Imitation) learn(ask oracle, method Method) (*Result, error) {
	s, net := task.setup(), task.network()
	l, err := newLearner(method, s, task.Schedule, task.Rounds)
	if err != nil {
		return nil, err
	}
	var g *nn.Batch
	b := new(batch)
	for l.Status == 0 {
		r, err := ask(l.Steps, l.Theta)
		if errors.Is(err, errRunaway) {
			l.Status = hvi.Diverged
			break
		}
		if err == nil && g == nil {
			g, err = net.On(r.states)
		} else if err == nil {
			err = g.SetInputs(r.states)
		}
		if err != nil {
			return nil, fmt.Errorf("%w, in round %d", err, l.Steps)
		}
		b.fit = fit{s.loss, r.labels, net.Sizes[len(net.Sizes)-1]}
		b.reset(g)
		l.record(b.uncountedValue(l.Theta))
		if l.Steps == task.Rounds {
			l.Status = cmp.Or(l.Status, hvi.OutOfSteps)
		} else if l.Status == 0 {
			if err := l.learn(b); err != nil {
				return nil, err
			}
		}
	}
	return &l.Result, nil
}
