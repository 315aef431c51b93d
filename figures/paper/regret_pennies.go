package paper

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/games"
	"github.com/hiddenvi/hiddenvi/hvi/regret"
)

const (
	regretPenniesRounds = 1000
	// regretPenniesBound bounds both L and β of a player's loss in θ, since
	// |F| ≤ 2.375, |g′| ≤ 0.175 and |g″| ≤ 0.17.
	regretPenniesBound = 0.5
)

func regretPennies() Figure {
	return Figure{
		Name:  "regret-pennies",
		Title: "Time smoothing and surrogates on one game",
		Claim: "Time smoothing promises a small smoothed gradient in any smooth game (Theorems 3.1 and 6.2 of Hazan et al.). " +
			"Surrogates promise convergence to the equilibrium, in a game that is strongly monotone in its predictions (Theorem 3.2 of D'Orazio et al.).",
		Settings: "The comparison is ours, on the game and start of Figure 1. Each method has the settings of its theorem, and neither is tuned. " +
			"Algorithm 1 has η = 1/β and δ = L, where 0.5 bounds both L and β. " +
			"The surrogate method takes Armijo steps until α = 0.1, with the η that minimises the paper's rate.",
		draw: func(ctx context.Context, _ Options) (*Drawing, error) {
			return drawRegretPennies(ctx, []float64{4, 8, 16, 32, 64, 128})
		},
	}
}

// A regretPath is a run on pennies, by what the two theorems measure.
type regretPath struct {
	theta      [][]float64
	gap, dist2 []float64
}

// smoothPennies plays Algorithm 4 with Algorithm 1.
func smoothPennies(game games.Game, window int) (regretPath, error) {
	players, err := regret.HiddenGame(game.Problem, 1, 1)
	if err != nil {
		return regretPath{}, err
	}
	settings := regret.Settings{Eta: 1 / regretPenniesBound, Steps: regretPenniesRounds, Window: window}
	match, err := regret.Simulate(players, [][]float64{game.Start[:1], game.Start[1:]}, settings, regret.GD{Delta: regretPenniesBound})
	if err != nil {
		return regretPath{}, err
	}
	if match.Status != regret.Finished {
		return regretPath{}, match.Status
	}
	p, z := regretPath{gap: match.Gap}, make([]float64, 2)
	for _, joint := range match.Joint {
		theta := slices.Concat(joint...)
		game.Model.Predict(z, theta)
		p.theta, p.dist2 = append(p.theta, theta), append(p.dist2, math.Pow(floats.Distance(z, game.Solution, 2), 2))
	}
	return p, nil
}

// solvePennies runs the surrogate method within Theorem 3.2, and returns the
// theorem's bound too. Its gap is the plain one, with no window.
func solvePennies(game games.Game) (p regretPath, bound []float64, err error) {
	const alpha = 0.1
	rates, err := hvi.Rate(games.PenniesMu, math.Hypot(games.PenniesMu, 4), alpha, 1)
	if err != nil {
		return p, nil, err
	}
	settings := hvi.Settings{Eta: rates.Paper.EtaBest, Steps: regretPenniesRounds - 1, Inner: hvi.UntilAlpha(alpha, 1000)}
	run, err := hvi.Solve(game.Problem, game.Start, settings, &hvi.Armijo{})
	if err != nil {
		return p, nil, err
	}
	if run.Status != hvi.OutOfSteps {
		return p, nil, fmt.Errorf("the surrogate method stopped early: %v", run.Status)
	}
	players, err := regret.HiddenGame(game.Problem, 1, 1)
	if err != nil {
		return p, nil, err
	}
	p = regretPath{theta: run.History.Theta, dist2: run.History.Dist2}
	for t, theta := range p.theta {
		gap, err := regret.Gap(players, [][][]float64{{theta[:1], theta[1:]}}, 1)
		if err != nil {
			return p, nil, err
		}
		p.gap, bound = append(p.gap, gap), append(bound, p.dist2[0]*math.Pow(rates.Paper.RhoBest, float64(t)))
	}
	return p, bound, nil
}

func drawRegretPennies(ctx context.Context, windows []float64) (*Drawing, error) {
	const smoothing, surrogate, last = "time smoothing", "surrogate", regretPenniesRounds - 1
	game := games.Pennies()
	solved, bound, err := solvePennies(game)
	if err != nil {
		return nil, err
	}
	promise := func(w float64) float64 { return 3 * regretPenniesBound / w } // (δ + 2L)/w.
	short := func(x float64) string { return fmt.Sprintf("%.2g", x) }
	table := [][]string{{"method", "final gap", "its bound", "final ‖z − z*‖²", "its bound"}}
	paths, nearest := map[float64]regretPath{}, math.Inf(1)
	for _, w := range windows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p, err := smoothPennies(game, int(w))
		if err != nil {
			return nil, err
		}
		paths[w], nearest = p, min(nearest, p.dist2[last])
		table = append(table, []string{fmt.Sprintf("%s, w = %g", smoothing, w), short(p.gap[last]), short(promise(w)), short(p.dist2[last]), "none"})
	}
	table = append(table, []string{surrogate, short(solved.gap[last]), "none", short(solved.dist2[last]), short(bound[last])})

	chart := figures.Sliders(func(v []float64) *figures.Figure {
		p := paths[v[0]]
		return figures.Row(
			figures.Lines("Smoothing's promise", regretRoundLabel, "gap").LogY().YRange(1e-5, 1).
				Line(smoothing, p.gap, figures.Purple).Line(surrogate, solved.gap, figures.Blue).
				XY("Theorem 3.1", []float64{0, last}, []float64{promise(v[0]), promise(v[0])}, figures.Orange, figures.Dashed),
			figures.Lines("The surrogate's promise", regretRoundLabel, distanceLabel).LogY().YRange(1e-10, 1).
				Line(smoothing, p.dist2, figures.Purple).Line(surrogate, solved.dist2, figures.Blue).
				Bound("Theorem 3.2", bound, figures.Orange),
			figures.Plane("Parameters", "θ₁", "θ₂").Window(-10, 10, -10, 10).
				Path(smoothing, p.theta, figures.Purple, figures.Thin).Path(surrogate, solved.theta, figures.Blue, figures.Thin).
				Solution([]float64{0, 0}),
		).Caption("Time smoothing ends with gap %.2g and ‖z − z*‖² = %.2g; the surrogate with %.0e and %.0e",
			p.gap[last], p.dist2[last], solved.gap[last], solved.dist2[last])
	}, figures.Slider(regretWindowLabel, windows...).At(32))

	longest := slices.Max(windows)
	return &Drawing{
		Chart: chart.Title("Two guarantees on hidden matching pennies"),
		Measured: fmt.Sprintf("With w = %g, time smoothing ends with a gap of %.2g, against a bound of %.2g, but no window ends nearer the equilibrium than ‖z − z*‖² = %.2g. "+
			"The surrogate method reaches %.0e, against a bound of %.0e.", longest, paths[longest].gap[last], promise(longest), nearest, solved.dist2[last], bound[last]),
		Table: table,
	}, nil
}
