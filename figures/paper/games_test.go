package paper

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/games"
)

// standings looks up a race's entrants by name.
type standings struct {
	*testing.T
	race
}

func newStandings(t *testing.T, game games.Game, methods ...games.Method) standings {
	t.Helper()
	r, err := runRace(game, methods)
	if err != nil {
		t.Fatal(err)
	}
	return standings{t, r}
}

func (s standings) of(name string) entrant {
	return s.race[slices.IndexFunc(s.race, func(e entrant) bool { return e.Name == name })]
}

// inOrder checks that each method solves the game before the next does.
func (s standings) inOrder(names ...string) {
	s.Helper()
	for i := range len(names) - 1 {
		a, b := s.of(names[i]), s.of(names[i+1])
		if a.Status != hvi.Converged || b.Status == hvi.Diverged || a.Steps >= b.Steps {
			s.Errorf("%s (%v, %d steps) does not beat %s (%v, %d steps)", a.Name, a.Status, a.Steps, b.Name, b.Status, b.Steps)
		}
	}
}

func (s standings) end(status hvi.Status, names ...string) {
	s.Helper()
	for _, name := range names {
		if got := s.of(name).Status; got != status {
			s.Errorf("%s: %v, want %v", name, got, status)
		}
	}
}

// linear checks that the distance falls along a straight line on a log scale.
func (s standings) linear(names ...string) {
	s.Helper()
	s.end(hvi.Converged, names...)
	for _, name := range names {
		dist2 := s.of(name).History.Dist2
		steps := figures.Span(0, 1, len(dist2))
		if r := stat.Correlation(steps, gameLogs(dist2), nil); !(r < -0.99) {
			s.Errorf("%s: the log of the distance has correlation %v with the step", name, r)
		}
	}
}

func gameLogs(x []float64) (logs []float64) {
	for _, v := range x {
		logs = append(logs, math.Log(v))
	}
	return logs
}

// tighterYetSlower checks that a method has the lower loss ratio, and loses.
func (s standings) tighterYetSlower(name, rival string) {
	s.Helper()
	s.inOrder(rival, name)
	if a, b := s.of(name).medianLossRatio(), s.of(rival).medianLossRatio(); !(a < b) {
		s.Errorf("the median loss ratio is %v for %s and %v for %s", a, name, b, rival)
	}
}

func TestFigure1Claims(t *testing.T) {
	s := newStandings(t, games.Pennies(), games.PenniesMethods()...)
	s.inOrder("LM(1)", "Surr-GD(10)", "PHGD", "GDA")
	s.linear("LM(1)", "Surr-GD(10)", "PHGD")
	s.end(hvi.Diverged, "PHGD, η = 0.1", "GN(5)")
	s.end(hvi.Converged, "DGN(5)", "GDA")
	s.tighterYetSlower("Surr-GD(100)", "Surr-GD(10)")
}

// These are the best settings on the grid of lesson 05.
func TestFigure1OrderDependsOnTheSettings(t *testing.T) {
	s := newStandings(t, games.Pennies(), games.PHGD(0.05), games.SurrGD(0.2, 1, 10), games.SurrGD(0.1, 10, 3), games.LM(0.05, 1, 3e-4))
	for _, e := range s.race {
		if ratio := float64(e.Steps) / float64(s.of("PHGD").Steps); e.Status != hvi.Converged || ratio < 0.95 || ratio > 1.05 {
			t.Errorf("%s: %v after %v times the steps of PHGD", e.Name, e.Status, ratio)
		}
	}
}

func TestFigure2Claims(t *testing.T) {
	s := newStandings(t, games.RandomRPS(0, 0), games.RPSMethods()...)
	s.linear("PHGD", "LM(1)")
	s.inOrder("LM(1)", "PHGD", "GDA")
	s.inOrder("Surr-GD(10)", "PHGD")
	s.end(hvi.Diverged, "PHGD, η = 0.1")
	s.tighterYetSlower("Surr-GD(100)", "Surr-GD(10)")
	s.tighterYetSlower("LM(5)", "LM(1)")
}

func TestFigure2IsNoAccident(t *testing.T) {
	if testing.Short() {
		t.Skip("plays 80 games")
	}
	for _, pair := range [][]games.Method{
		{games.SurrGD(0.1, 10, 1), games.SurrGD(0.1, 100, 1)},
		{games.LM(0.1, 1, 0.01), games.LM(0.1, 5, 0.01)},
	} {
		wins := 0
		for run := range uint64(20) {
			r := newStandings(t, games.RandomRPS(0, run+1), pair...).race
			if r[0].Status == hvi.Converged && r[0].Steps < r[1].Steps {
				wins++
			}
		}
		if wins <= 10 {
			t.Errorf("%s beats %s in only %d of 20 games", pair[0].Name, pair[1].Name, wins)
		}
	}
}

// What Figure 5's claim rests on can be counted: inner steps never call F.
func TestFigure5InnerStepsDoNotCallTheOperator(t *testing.T) {
	for _, inner := range []int{1, 10, 100} {
		game, calls := games.Pennies(), 0
		operator := game.Operator
		game.Operator = func(dst, z []float64) { calls++; operator(dst, z) }
		r, err := game.Play(games.SurrGD(0.001, inner, 1), 50)
		if err != nil || calls != 50 || r.InnerSteps != 50*inner {
			t.Errorf("%d inner steps: %d calls of F in 50 outer steps (%v)", inner, calls, err)
		}
	}
}

func TestFigures6And7OnFewerGames(t *testing.T) {
	methods := []games.Method{games.GDA(0.1), games.PHGD(0.01), games.LM(0.1, 1, 0.01)}
	for _, draw := range []func(seed, run uint64) games.Game{games.RandomPennies, games.RandomRPS} {
		ensemble := games.Ensemble{Draw: draw, Runs: 20, Steps: gameSteps}
		d, err := drawEnsemble(t.Context(), Options{Progress: io.Discard}, "", ensemble, methods)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasPrefix(d.Measured, "LM(1) solves the most") || !strings.HasSuffix(d.Measured, "diverge: PHGD in "+d.Table[2][2]+".") {
			t.Errorf("measured: %s", d.Measured)
		}
		if err := d.Chart.WriteCSV(io.Discard); err != nil {
			t.Error(err)
		}
	}
}

// The count of diverged runs is fair only if none of them would have come back.
func TestRunawayRunsDoNotReturn(t *testing.T) {
	diverged := 0
	for run := range uint64(20) {
		for _, game := range []games.Game{games.RandomPennies(0, run), games.RandomRPS(0, run)} {
			if newStandings(t, game, games.PHGD(0.01)).of("PHGD").Status != hvi.Diverged {
				continue
			}
			diverged++
			r, err := game.PlayWith(games.PHGD(0.01), hvi.Settings{Steps: gameSteps, Tolerance: games.Solved, Bound: 1e300, ScalarsOnly: true})
			if err != nil || r.Status == hvi.Converged {
				t.Errorf("game %d is solved when the bound is lifted (%v)", run, err)
			}
		}
	}
	if diverged == 0 {
		t.Error("no run diverged")
	}
}
