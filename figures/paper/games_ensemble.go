package paper

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi/games"
)

const (
	ensembleRuns     = 1000
	ensembleSettings = "The captions say 1,000 games and the text 100; we play 1,000, from seed 0, for 8,000 steps, with the settings of Figure 1, tuned to no game here. " +
		"No run is dropped: one that is solved or diverges keeps its last distance. The median, the quartiles and the counts are our additions."
)

func figure6() Figure {
	return Figure{
		Name:     "figure-6",
		Title:    "Matching pennies with random networks",
		Claim:    "The paper shows each method's mean distance over random networks and starts, and draws no conclusion from it in the text.",
		Settings: "The paper gives weights uniform on [−1, 1] and starts with standard deviation 4. " + ensembleSettings,
		draw: func(ctx context.Context, o Options) (*Drawing, error) {
			return drawEnsemble(ctx, o, "1,000 games of hidden matching pennies", games.RandomPennies, games.PenniesMethods())
		},
	}
}

func figure7() Figure {
	return Figure{
		Name:  "figure-7",
		Title: "Rock-paper-scissors with random networks",
		Claim: "As for Figure 6, the paper shows mean distances and draws no conclusion from them in the text.",
		Settings: "The paper gives weights uniform on [−1, 1] and Gaussian starts, whose standard deviation we take to be 1. " + ensembleSettings +
			" Surr-GD(100) and LM(5) take minutes, so only --full plays them.",
		draw: func(ctx context.Context, o Options) (*Drawing, error) {
			methods := slices.DeleteFunc(games.RPSMethods(), func(m games.Method) bool {
				return !o.Full && (m.Name == "Surr-GD(100)" || m.Name == "LM(5)")
			})
			return drawEnsemble(ctx, o, "1,000 games of hidden rock-paper-scissors", games.RandomRPS, methods)
		},
	}
}

func drawEnsemble(ctx context.Context, o Options, title string, draw func(seed, run uint64) games.Game, methods []games.Method) (*Drawing, error) {
	ensemble := games.Ensemble{Draw: draw, Runs: ensembleRuns, Steps: gameSteps}
	summaries := make([]*games.Summary, len(methods))
	for i, m := range methods {
		fmt.Fprintf(o.Progress, "  %s (%d of %d)\n", m.Name, i+1, len(methods))
		var err error
		if summaries[i], err = ensemble.Play(ctx, m); err != nil {
			return nil, err
		}
	}
	return ensembleDrawing(title, ensemble.Runs, methods, summaries), nil
}

func ensembleDrawing(title string, runs int, methods []games.Method, summaries []*games.Summary) *Drawing {
	chart := func(title string) *figures.Figure {
		return figures.Lines(title, stepLabel, distanceLabel).LogY().YRange(games.Solved/10, 10)
	}
	means, medians := chart("Mean"), chart("Median and quartiles")
	table := [][]string{{"method", "solved", "diverged", "neither", "final mean", "final median"}}
	var names, diverging []string
	var solved, diverged []float64
	for i, s := range summaries {
		name, last, steps := methods[i].Name, len(s.Step)-1, make([]float64, len(s.Step))
		for row, t := range s.Step {
			steps[row] = float64(t)
		}
		styles := methodStyles(name)
		means.XY(name, steps, s.Mean, styles...)
		medians.Band(name, steps, s.Lower, s.Upper, styles[0]).XY(name, steps, s.Median, styles...)
		names, solved, diverged = append(names, name), append(solved, float64(s.Solved)), append(diverged, float64(s.Diverged))
		table = append(table, []string{
			name, strconv.Itoa(s.Solved), strconv.Itoa(s.Diverged), strconv.Itoa(runs - s.Solved - s.Diverged),
			fmt.Sprintf("%.0e", s.Mean[last]), fmt.Sprintf("%.0e", s.Median[last]),
		})
		if s.Diverged > 0 {
			diverging = append(diverging, fmt.Sprintf("%s in %d", name, s.Diverged))
		}
	}
	best := slices.Index(solved, slices.Max(solved))
	measured := fmt.Sprintf("%s solves the most games, %.0f of %d. ", names[best], solved[best], runs)
	if len(diverging) == 0 {
		measured += "No run diverges."
	} else {
		measured += "These methods diverge, and no other does: " + strings.Join(diverging, "; ") + "."
	}
	count := func(title string, values []float64) *figures.Figure {
		return figures.Bars(title, "games", names...).YRange(0, 1.15*float64(runs)).Bar("", values, figures.Grey)
	}
	return &Drawing{
		Chart:    figures.Row(means, medians, count("Solved", solved), count("Diverged", diverged)).Title(title),
		Measured: measured, Table: table,
	}
}
