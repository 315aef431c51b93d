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
	err := parallel.For(e.Runs, func(run int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		g := e.Draw(e.Seed, uint64(run))
		if g.Solution == nil {
			return fmt.Errorf("games: game %d of the ensemble has no Solution", run)
		}
		r, err := g.PlayWith(m, hvi.Settings{Steps: e.Steps, Tolerance: Solved, KeepEvery: every, ScalarsOnly: true})
		if err != nil {
			return err
		}
		statuses[run] = r.Status
		for row := range s.Step {
			dist2[row*e.Runs+run] = r.History.Dist2[min(row, len(r.History.Dist2)-1)]
		}
		return nil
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

// add appends the statistics of one step's distances, which it sorts.
func (s *Summary) add(dist2 []float64) {
	slices.Sort(dist2)
	quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, dist2, nil) }
	s.Mean, s.Median = append(s.Mean, stat.Mean(dist2, nil)), append(s.Median, quantile(0.5))
	s.Lower, s.Upper = append(s.Lower, quantile(0.25)), append(s.Upper, quantile(0.75))
}
