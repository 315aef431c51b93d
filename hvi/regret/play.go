package regret

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Problem is an online problem: a set to play in, and an opponent.
type Problem struct {
	// Loss returns f_t. It may look at the play x, and keep it.
	Loss func(t int, x []float64) Loss
	Set  hvi.Set // 𝒦. Nil means ℝⁿ.
}

// Settings control [Play] and [Simulate].
type Settings struct {
	// Eta is the η of the projected gradient, and so the step size of [GD] and
	// [SGD]. It has no default.
	Eta    float64
	Steps  int    // The number of rounds T.
	Window int    // The number of losses w in the mean. Zero means 1.
	Seed   uint64 // For the stochastic oracles.

	// ScalarsOnly leaves the plays out of the result.
	ScalarsOnly bool
}

func (s Settings) check() error {
	return cmp.Or(checkPositive("Settings.Eta", s.Eta), checkCount("Settings.Steps", s.Steps, 0), checkCount("Settings.Window", s.Window, 0))
}

func (s Settings) window() int { return max(s.Window, 1) }

// A Status says why a run stopped. A [Learner] ends a run by returning one as
// its error.
type Status string

const (
	// Finished means that every round was played.
	Finished Status = "finished"
	// Stalled means that an inner loop hit its cap, as it may if η ≥ 2/β.
	Stalled Status = "inner loop stalled"
	// Diverged means that a play or an oracle's answer was not finite.
	Diverged Status = "diverged"
)

// Error returns the status in words.
func (s Status) Error() string { return string(s) }

// A Result is one learner's record. A round that stalls or diverges adds to
// InnerSteps, and to nothing else.
type Result struct {
	Status     Status
	X          []float64 // The point that the learner would play next.
	Regret     float64   // R_w(T), the sum of Cost.
	InnerSteps int

	// These have an entry for each round.
	Plays [][]float64 // x_t. Nil if Settings.ScalarsOnly is set.
	Cost  []float64   // ‖∇_{𝒦,η}F_t(x_t)‖².
	Inner []int       // The inner steps from x_t to x_{t+1}.
}

// Play runs the learner from x, which must lie in the set and is not changed.
// An error means that the input was invalid. A run that fails is a result, with
// the reason in its Status.
func Play(p Problem, x []float64, settings Settings, learner Learner) (*Result, error) {
	if p.Loss == nil {
		return nil, errors.New("regret: Problem.Loss is nil")
	}
	next := func(t int, joint [][]float64) Loss { return p.Loss(t, joint[0]) }
	return playAlone(seat{set: p.Set, smoothed: slide(next, settings.window())}, x, settings, learner)
}

func playAlone(s seat, x []float64, settings Settings, learner Learner) (*Result, error) {
	if err := checkMember("x", x, s.set); err != nil {
		return nil, err
	}
	results, err := run([]seat{s}, [][]float64{x}, settings, learner)
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

// Measure returns the w-local regret R_w(T) of any plays against the losses
// (Definition 2.5).
func Measure(losses []Loss, plays [][]float64, set hvi.Set, window int, eta float64) (float64, error) {
	if len(plays) != len(losses) {
		return 0, fmt.Errorf("regret: there are %d plays and %d losses, want as many of each", len(plays), len(losses))
	}
	total := 0.0
	for t, x := range plays {
		norm, err := smoothedNorm(losses[:t+1], x, set, window, eta)
		if err != nil {
			return 0, fmt.Errorf("%w, in round %d", err, t)
		}
		total += norm * norm
	}
	return total, nil
}

// smoothedNorm returns ‖∇_{𝒦,η}F(x)‖ for the mean F of the last window losses.
func smoothedNorm(losses []Loss, x []float64, set hvi.Set, window int, eta float64) (float64, error) {
	f, err := Smooth(losses, window)
	if err := cmp.Or(err, checkMember("the play", x, set)); err != nil {
		return 0, err
	}
	return ProjectedGradient(make([]float64, len(x)), f, x, set, eta)
}

// A seat is one learner's view of a run.
type seat struct {
	set      hvi.Set
	smoothed func(t int, joint [][]float64) (Loss, error) // F_t, called once a round.
}

// slide turns a source of losses into a source of their running means.
func slide(next func(t int, joint [][]float64) Loss, window int) func(int, [][]float64) (Loss, error) {
	var recent []Loss
	return func(t int, joint [][]float64) (Loss, error) {
		recent = append(recent[max(len(recent)-window+1, 0):], next(t, joint))
		return Smooth(recent, window)
	}
}

// run is the outer loop of all four algorithms. The players move at once.
func run(seats []seat, joint [][]float64, settings Settings, learner Learner) ([]*Result, error) {
	if learner == nil {
		return nil, errors.New("regret: the learner is nil")
	}
	if err := settings.check(); err != nil {
		return nil, err
	}
	k := len(seats)
	results, rounds := make([]*Result, k), make([]Round, k)
	for i, s := range seats {
		results[i] = &Result{X: slices.Clone(joint[i])}
		rounds[i] = Round{Set: s.set, Eta: settings.Eta, Window: settings.window(), Rand: rand.New(rand.NewPCG(settings.Seed, uint64(i)))}
	}
	status, moves := Finished, make([]move, k)
	for t := 0; t < settings.Steps && status == Finished; t++ {
		joint = make([][]float64, k) // A new one each round, since losses keep it.
		for i, r := range results {
			joint[i] = r.X
		}
		for i, s := range seats {
			var err error
			if rounds[i].Loss, err = s.smoothed(t, joint); err == nil {
				moves[i], err = respond(learner, joint[i], rounds[i])
				results[i].InnerSteps += moves[i].steps
			}
			if err != nil && !errors.As(err, &status) {
				return nil, fmt.Errorf("%w, in round %d", err, t)
			}
		}
		for i, r := range results {
			if status == Finished {
				r.record(moves[i], settings.ScalarsOnly)
			}
		}
	}
	for _, r := range results {
		r.Status = status
	}
	return results, nil
}

// A move is one player's round: what it cost, and where the player goes next.
type move struct {
	cost  float64
	next  []float64
	steps int
}

func respond(learner Learner, x []float64, r Round) (m move, err error) {
	if err := r.Loss.check(x); err != nil {
		return m, err
	}
	m.next = make([]float64, len(x))
	norm := projectedGradient(m.next, r.Loss, x, r.Set, r.Eta)
	if m.cost = norm * norm; !finite(m.cost) {
		return m, Diverged
	}
	copy(m.next, x)
	if m.steps, err = learner.Update(m.next, r); err != nil {
		return m, err
	}
	if !finite(m.next...) {
		return m, Diverged
	}
	return m, checkMember("the learner's next play", m.next, r.Set)
}

func (r *Result) record(m move, scalarsOnly bool) {
	if !scalarsOnly {
		r.Plays = append(r.Plays, r.X)
	}
	r.X, r.Regret = m.next, r.Regret+m.cost
	r.Cost, r.Inner = append(r.Cost, m.cost), append(r.Inner, m.steps)
}
