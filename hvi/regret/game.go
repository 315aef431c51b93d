package regret

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Player is one of the k players of a game.
type Player struct {
	// Loss returns the player's loss, which is minus its payoff, as a function
	// of its own strategy while each other player j stays at joint[j]. It may
	// keep joint, but must not change it.
	Loss func(joint [][]float64) Loss
	Set  hvi.Set // Nil means ℝⁿ.
}

// A Match is the outcome of [Simulate].
type Match struct {
	Status  Status
	Players []*Result

	// These have an entry for each round.
	Joint [][][]float64 // Joint[t][i] is player i's play. Nil if Settings.ScalarsOnly is set.
	Gap   []float64     // The players' largest ‖∇_{𝒦,η}F_t(x_t)‖. Once the window is full, this is [Gap].
}

// Simulate plays a repeated game (Algorithm 4) from the strategies start, one a
// player. All use the same learner, which must keep no state between rounds.
//
// By Theorem 6.2, some round with a full window has a Gap of at most
// √(Σᵢ Regretᵢ/(T − w)). That need not be the last round.
func Simulate(players []Player, start [][]float64, settings Settings, learner Learner) (*Match, error) {
	if err := checkJoint("start", players, start); err != nil {
		return nil, err
	}
	seats := make([]seat, len(players))
	for i, p := range players {
		next := func(_ int, joint [][]float64) Loss { return p.Loss(joint) }
		seats[i] = seat{set: p.Set, smoothed: slide(next, settings.window())}
	}
	results, err := run(seats, start, settings, learner)
	if err != nil {
		return nil, err
	}
	m := &Match{Status: results[0].Status, Players: results, Gap: make([]float64, len(results[0].Cost))}
	m.Joint = slices.Grow(m.Joint, len(results[0].Plays))[:len(results[0].Plays)]
	for _, r := range results {
		for t, cost := range r.Cost {
			m.Gap[t] = max(m.Gap[t], math.Sqrt(cost))
		}
		for t, x := range r.Plays {
			m.Joint[t] = append(m.Joint[t], x)
		}
	}
	return m, nil
}

func checkJoint(name string, players []Player, joint [][]float64) error {
	if len(players) == 0 || len(joint) != len(players) {
		return fmt.Errorf("regret: %s has %d strategies for %d players, want one each and at least one", name, len(joint), len(players))
	}
	for i, p := range players {
		if p.Loss == nil {
			return fmt.Errorf("regret: players[%d].Loss is nil", i)
		}
		if err := checkMember(fmt.Sprintf("%s[%d]", name, i), joint[i], p.Set); err != nil {
			return err
		}
	}
	return nil
}

// Gap returns the least ε for which the last joint strategy of recent is an
// ε-approximate (η, w)-smoothed local equilibrium (Definition 6.1), where
// w = len(recent). No player then has a projected gradient longer than ε against
// the others' last w plays. With w = 1, Gap tests a plain local equilibrium.
//
// The gradients are those of the losses. The paper writes the payoffs, which
// is the same on ℝⁿ but fails at a boundary.
func Gap(players []Player, recent [][][]float64, eta float64) (float64, error) {
	if err := checkCount("len(recent)", len(recent), 1); err != nil {
		return 0, err
	}
	for t, joint := range recent {
		if err := checkJoint(fmt.Sprintf("recent[%d]", t), players, joint); err != nil {
			return 0, err
		}
		if !slices.EqualFunc(joint, recent[0], func(a, b []float64) bool { return len(a) == len(b) }) {
			return 0, fmt.Errorf("regret: the strategies of recent[%d] and recent[0] differ in length", t)
		}
	}
	gap, losses := 0.0, make([]Loss, len(recent))
	for i, p := range players {
		for t, joint := range recent {
			losses[t] = p.Loss(joint)
		}
		norm, err := smoothedNorm(losses, recent[len(recent)-1][i], p.Set, len(recent), eta)
		if err != nil {
			return 0, fmt.Errorf("%w, for player %d", err, i)
		}
		gap = max(gap, norm)
	}
	return gap, nil
}

// HiddenGame returns the players of a hidden game, as they see it in parameter
// space. Player i owns the next sizes[i] parameters, and its gradient is its
// part of Dg(θ)ᵀF(g(θ)). Each player's predictions must depend on its own
// parameters alone. The losses have no Value, and are not safe for concurrent use.
func HiddenGame(p hvi.Problem, sizes ...int) ([]Player, error) {
	if p.Operator == nil {
		return nil, errors.New("regret: Problem.Operator is nil")
	}
	if len(sizes) == 0 || slices.Min(sizes) < 1 {
		return nil, fmt.Errorf("regret: sizes is %v, want a positive number for each player", sizes)
	}
	offsets := []int{0}
	for i, size := range sizes {
		offsets = append(offsets, offsets[i]+size)
	}
	model := cmp.Or(p.Model, hvi.Identity(offsets[len(sizes)]))
	d, n := model.Dims()
	if offsets[len(sizes)] != d {
		return nil, fmt.Errorf("regret: sizes add up to %d, but the model has %d parameters", offsets[len(sizes)], d)
	}
	z, f, gradient := make([]float64, n), make([]float64, n), make([]float64, d)
	players := make([]Player, len(sizes))
	for i, size := range sizes {
		players[i].Loss = func(joint [][]float64) Loss {
			theta := make([]float64, d)
			for j := range min(len(joint), len(players)) {
				copy(theta[offsets[j]:offsets[j+1]], joint[j])
			}
			return Loss{Dim: size, Gradient: func(dst, x []float64) {
				copy(theta[offsets[i]:], x)
				model.Predict(z, theta)
				p.Operator(f, z)
				model.VJP(gradient, theta, f)
				copy(dst, gradient[offsets[i]:])
			}}
		}
	}
	return players, nil
}
