package regret

import (
	"cmp"
	"errors"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
)

const defaultMaxSteps = 100_000

// A Learner is an online algorithm.
type Learner interface {
	// Update moves x, in place, from the play of this round to that of the next,
	// and returns the number of inner steps that it took. An error that is a
	// [Status] ends the run with that status; any other means invalid input.
	Update(x []float64, r Round) (steps int, err error)
}

// A Round is what a learner knows once it has played.
type Round struct {
	Loss   Loss    // The smoothed loss F_t.
	Set    hvi.Set // Nil means ℝⁿ.
	Eta    float64
	Window int
	Rand   *rand.Rand
}

func (r Round) check(x []float64) error {
	return cmp.Or(checkPoint("x", x, r.Set), r.Loss.check(x), checkPositive("Round.Eta", r.Eta), checkCount("Round.Window", r.Window, 1))
}

func (r Round) project(x []float64) {
	if r.Set != nil {
		r.Set.Project(x, x, nil)
	}
}

// GD is time-smoothed online gradient descent (Algorithm 1). It takes projected
// gradient steps of size η on F_t until ‖∇_{𝒦,η}F_t‖ ≤ δ/w.
//
// For bounded, L-Lipschitz, β-smooth losses and η < 2/β, the inner loop ends and
// R_w(T) ≤ (δ + 2L)²T/w² (Theorem 3.1). The paper suggests η = 1/β and δ = L.
type GD struct {
	Delta    float64 // The tolerance δ. It has no default.
	MaxSteps int     // The most inner steps in a round. Zero means 100,000.

	// Optimizer, if set, takes the inner steps in place of gradient descent, each
	// followed by a projection. It starts afresh each round, and needs Loss.Value.
	// The bound on regret still holds, since it rests on the stopping rule alone.
	Optimizer hvi.Optimizer
}

// Update implements [Learner].
func (o GD) Update(x []float64, r Round) (steps int, err error) {
	if err := cmp.Or(checkPositive("GD.Delta", o.Delta), checkCount("GD.MaxSteps", o.MaxSteps, 0), r.check(x)); err != nil {
		return 0, err
	}
	if o.Optimizer != nil {
		if r.Loss.Value == nil {
			return 0, errors.New("regret: GD.Optimizer needs Loss.Value, which is nil")
		}
		if err := o.Optimizer.Init(len(x)); err != nil {
			return 0, err
		}
	}
	g := make([]float64, len(x))
	for ; ; steps++ {
		switch norm := projectedGradient(g, r.Loss, x, r.Set, r.Eta); {
		case !finite(norm):
			return steps, Diverged
		case norm <= o.Delta/float64(r.Window):
			return steps, nil
		case steps == cmp.Or(o.MaxSteps, defaultMaxSteps):
			return steps, Stalled
		}
		if o.Optimizer == nil {
			floats.AddScaled(x, -r.Eta, g)
			continue
		}
		if err := o.Optimizer.Step(x, objective{r.Loss}); err != nil {
			return steps, err
		}
		r.project(x)
	}
}

// An objective is a Loss as an hvi.Loss.
type objective struct{ f Loss }

func (o objective) Value(x []float64) float64 { return o.f.Value(x) }
func (o objective) Gradient(dst, x []float64) { o.f.Gradient(dst, x) }

// SGD is time-smoothed descent with stochastic gradients (Algorithm 2). It takes
// one step of size η a round, along the mean of a fresh sample from each loss in
// the window.
//
// On ℝⁿ, for β-smooth losses bounded by M, samples of variance σ² and η = 1/β,
// E R_w(T) ≤ (8βM + σ²)T/w (Theorem 4.4). On any other set the step is projected,
// which the theorem does not cover.
type SGD struct{}

// Update implements [Learner].
func (SGD) Update(x []float64, r Round) (steps int, err error) {
	if err := r.check(x); err != nil {
		return 0, err
	}
	if r.Rand == nil {
		return 0, errors.New("regret: Round.Rand is nil")
	}
	g := make([]float64, len(x))
	if r.Loss.sample(g, x, r.Rand); !finite(g...) {
		return 0, Diverged
	}
	floats.AddScaled(x, -r.Eta, g)
	r.project(x)
	return 1, nil
}
