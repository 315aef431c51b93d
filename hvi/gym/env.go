// Package gym provides environments and policies to evaluate or imitate.
//
// An [Env] is a batch of independent copies of one Markov decision process, and
// a [Policy] chooses an action for each. [Puck] is built in, and its values are
// known in closed form. [Open] starts a real Gymnasium environment, MuJoCo's
// included, in a Python process, and [Stored] returns policies trained for four
// of them. [Collect] samples transitions, [Returns] scores a policy, and
// [MonteCarlo] estimates the value
//
//	v(s) = E[r₀ + γr₁ + γ²r₂ + … | s₀ = s].
//
// An episode ends in one of two ways. A terminal state has value 0. A time
// limit is only a reason to start again: the state reached keeps its value.
//
// Matrices have one row for each copy or sample. The same seed gives the same
// samples.
package gym

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// Spec describes an environment.
type Spec struct {
	Observations int       // numbers in an observation
	Low, High    []float64 // bounds on each number in an action; may be infinite
	Discrete     bool      // actions are whole numbers
	TimeLimit    int       // steps after which an episode is cut short; 0 if never
}

// Env is a batch of copies of an environment. It is not safe for concurrent
// use. The caller owns whatever its methods return.
type Env interface {
	Spec() Spec

	// Reset starts an episode in each of the given number of copies, and
	// returns their observations.
	Reset(copies int, seed uint64) (*mat.Dense, error)

	// Step takes one action in each copy. A copy whose episode ends starts
	// another.
	Step(actions *mat.Dense) (Step, error)
}

// Step is what follows one action in each copy.
type Step struct {
	Next      *mat.Dense // the observations that the actions led to
	Rewards   []float64
	Terminal  []bool // Next is a terminal state
	Truncated []bool // the time limit was reached

	// Observations is what to act on now: Next, except where a new episode began.
	Observations *mat.Dense
}

// Restorer is an environment that can go back to a state it has been in, as
// [MonteCarlo] needs.
type Restorer interface {
	Env

	// States returns each copy's state, which may hold more than is observed.
	States() (*mat.Dense, error)

	// Restore makes one copy for each row of states, and returns their
	// observations. There is no time limit until the next Reset.
	Restore(states *mat.Dense, seed uint64) (*mat.Dense, error)
}

// Policy returns an action for each observation. Given a nil rng, it returns
// its central action in place of a random one.
type Policy func(observations *mat.Dense, rng *rand.Rand) (*mat.Dense, error)

// Uniform is the policy that ignores its observations and draws each number in
// the action uniformly between its bounds, which must be finite.
func (s Spec) Uniform(observations *mat.Dense, rng *rand.Rand) (*mat.Dense, error) {
	rows, err := checkMatrix("observations", observations, s.Observations)
	if err != nil {
		return nil, err
	}
	actions := mat.NewDense(rows, len(s.Low), nil)
	for j, low := range s.Low {
		width := s.High[j] - low
		if math.IsInf(width, 0) {
			return nil, errors.New("gym: the uniform policy needs bounded actions")
		}
		for i := range rows {
			u := 0.5
			if rng != nil {
				u = rng.Float64()
			}
			if s.Discrete {
				actions.Set(i, j, low+math.Floor(u*(width+1)))
			} else {
				actions.Set(i, j, low+u*width)
			}
		}
	}
	return actions, nil
}

// checkMatrix returns the number of rows of m, which must be finite and have
// the given number of columns.
func checkMatrix(name string, m *mat.Dense, cols int) (int, error) {
	if m == nil || m.IsEmpty() {
		return 0, fmt.Errorf("gym: %s is empty", name)
	}
	rows, got := m.Dims()
	if got != cols {
		return 0, fmt.Errorf("gym: %s has %d columns; want %d", name, got, cols)
	}
	for i := range rows {
		for j, x := range m.RawRowView(i) {
			if math.IsNaN(x - x) {
				return 0, fmt.Errorf("gym: %s[%d][%d] is %v", name, i, j, x)
			}
		}
	}
	return rows, nil
}

func checkActions(actions *mat.Dense, copies int, spec Spec) error {
	if copies == 0 {
		return errors.New("gym: Step was called before Reset")
	}
	rows, err := checkMatrix("actions", actions, len(spec.Low))
	if err == nil && rows != copies {
		return fmt.Errorf("gym: actions has %d rows for %d copies", rows, copies)
	}
	return err
}

func checkPositive(name string, n int) error {
	if n < 1 {
		return fmt.Errorf("gym: %s is %d; it must be positive", name, n)
	}
	return nil
}

func checkGamma(gamma float64) error {
	if !(gamma >= 0 && gamma < 1) {
		return fmt.Errorf("gym: gamma is %v; it must be in [0, 1)", gamma)
	}
	return nil
}

func newStep(copies, observations int) Step {
	return Step{
		Next:         mat.NewDense(copies, observations, nil),
		Rewards:      make([]float64, copies),
		Terminal:     make([]bool, copies),
		Truncated:    make([]bool, copies),
		Observations: mat.NewDense(copies, observations, nil),
	}
}
