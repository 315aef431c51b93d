package games

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/internal/parallel"
)

// Solved is the squared distance to the equilibrium at which this package's
// experiments count a game as solved.
const Solved = 1e-10

// StepsToSolve returns the first kept step at which the run was within [Solved]
// of the equilibrium, and whether there was one.
func StepsToSolve(r *hvi.Result) (steps int, ok bool) {
	row := slices.IndexFunc(r.History.Dist2, func(dist2 float64) bool { return dist2 <= Solved })
	if row < 0 {
		return 0, false
	}
	return r.History.Step[row], true
}

// An Ensemble is a family of random games.
type Ensemble struct {
	// Draw returns the game with the given number, as [RandomPennies] and
	// [RandomRPS] do. It is called from several goroutines at once.
	Draw  func(seed, run uint64) Game
	Seed  uint64
	Runs  int // The number of games.
	Steps int // The most outer steps in each.
	// KeepEvery is the number of steps between rows of a [Summary]. Zero means
	// as many as give about 200 rows.
	KeepEvery int
}

// A Summary describes ‖z_t − z*‖² over all the games of an [Ensemble]. No run is
// left out: one that stops early, solved or diverged, keeps its last value.
type Summary struct {
	Step         []int
	Mean, Median []float64
	Lower, Upper []float64 // The quartiles.

	// Solved counts the runs that came within [Solved] of the equilibrium, and
	// Diverged those that passed [Runaway]. The rest ran out of steps.
	Solved, Diverged int
}

// Play runs the method on every game, on all cores. The result does not depend
// on their number.
func (e Ensemble) Play(ctx context.Context, m Method) (*Summary, error) {
	if e.Draw == nil {
		return nil, errors.New("games: Ensemble.Draw is nil")
	}
	if e.Runs < 1 || e.Steps < 1 || e.KeepEvery < 0 {
		return nil, fmt.Errorf("games: Ensemble has Runs %d, Steps %d and KeepEvery %d, want at least 1, 1 and 0", e.Runs, e.Steps, e.KeepEvery)
	}
	every := cmp.Or(e.KeepEvery, max(e.Steps/200, 1))
	s := &Summary{}
	for t := 0; t < e.Steps; t += every {
		s.Step = append(s.Step, t)
	}
	s.Step = append(s.Step, e.Steps)

	dist2, statuses := make([]float64, len(s.Step)*e.Runs), make([]hvi.Status, e.Runs)
	err := parallel.For((e.Runs-1)/block+1, func(b int) error {
		tallies, err := e.playBlock(ctx, m, b*block, every)
		for i, t := range tallies {
			run := b*block + i
			statuses[run] = t.status
			for row := range s.Step {
				dist2[row*e.Runs+run] = t.last
				if row < len(t.dist2) {
					dist2[row*e.Runs+run] = t.dist2[row]
				}
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for row := range slices.Chunk(dist2, e.Runs) {
		s.add(row)
	}
	for _, status := range statuses {
		switch status {
		case hvi.Converged:
			s.Solved++
		case hvi.Diverged, hvi.OperatorNotFinite:
			s.Diverged++
		}
	}
	return s, nil
}

// block is the number of games that a core takes at a time.
const block = 32

// A tally is one game of an ensemble, and what became of it.
type tally struct {
	game   Game
	bound  float64
	every  int
	dist2  []float64 // At every kept step.
	last   float64   // At the last step taken.
	status hvi.Status
}

// playBlock plays the block of games that starts with the given one.
func (e Ensemble) playBlock(ctx context.Context, m Method, first, every int) ([]tally, error) {
	tallies := make([]tally, min(block, e.Runs-first))
	for i := range tallies {
		g := e.Draw(e.Seed, uint64(first+i))
		if g.Solution == nil {
			return nil, fmt.Errorf("games: game %d of the ensemble has no Solution", first+i)
		}
		if _, err := g.Play(m, 0); err != nil || ctx.Err() != nil { // This checks the game and the method.
			return nil, cmp.Or(err, ctx.Err())
		}
		g.Set = nil // It serves only to measure α.
		tallies[i] = tally{game: g, bound: g.bound(), every: every}
	}
	if lockstep(tallies, m, e.Steps) {
		return tallies, nil
	}
	for i := range tallies {
		t := &tallies[i]
		r, err := t.game.PlayWith(m, hvi.Settings{Steps: e.Steps, Tolerance: Solved, KeepEvery: every, ScalarsOnly: true})
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		t.dist2, t.last, t.status = r.History.Dist2, r.History.Dist2[len(r.History.Dist2)-1], r.Status
	}
	return tallies, nil
}

// add appends the statistics of one step's distances, which it sorts.
func (s *Summary) add(dist2 []float64) {
	slices.Sort(dist2)
	quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, dist2, nil) }
	s.Mean, s.Median = append(s.Mean, stat.Mean(dist2, nil)), append(s.Median, quantile(0.5))
	s.Lower, s.Upper = append(s.Lower, quantile(0.25)), append(s.Upper, quantile(0.75))
}
