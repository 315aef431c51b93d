package paper

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi/games"
)

const ensembleSettings = "The captions say 1,000 games and the text 100; we play 1,000, from seed 0, for 8,000 steps. The settings are those of Figure 1, not tuned again; on a similar game in lesson 05, GDA does far better at a larger rate. " +
	"No run is dropped: one that is solved or diverges keeps its last distance, so no line falls far below 1e-10. The median, the quartiles and the counts are our additions."

func figure6() Figure {
	return Figure{
		Name:     "figure-6",
		Title:    "Matching pennies with random networks",
		Claim:    "The paper shows each method's mean distance over random networks and starts, and draws no conclusion from it in the text.",
		Settings: "The paper gives weights uniform on [−1, 1] and starts with standard deviation 4. " + ensembleSettings,
		draw: func(ctx context.Context, o Options) (*Drawing, error) {
			return drawEnsemble(ctx, o, "1,000 games of hidden matching pennies", thousandGames(games.RandomPennies), games.PenniesMethods())
		},
	}
}

func figure7() Figure {
	return Figure{
		Name:     "figure-7",
		Title:    "Rock-paper-scissors with random networks",
		Claim:    "As for Figure 6, the paper shows mean distances and draws no conclusion from them in the text.",
		Settings: "The paper gives weights uniform on [−1, 1] and Gaussian starts, whose standard deviation we take to be 1. " + ensembleSettings,
		draw: func(ctx context.Context, o Options) (*Drawing, error) {
			return drawEnsemble(ctx, o, "1,000 games of hidden rock-paper-scissors", thousandGames(games.RandomRPS), games.RPSMethods())
		},
	}
}

func thousandGames(draw func(seed, run uint64) games.Game) games.Ensemble {
	return games.Ensemble{Draw: draw, Runs: 1000, Steps: gameSteps}
}

func drawEnsemble(ctx context.Context, o Options, title string, ensemble games.Ensemble, methods []games.Method) (*Drawing, error) {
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

// ensembleDrawing compares the means in one panel, as the paper does, and then
// gives each method a panel of its own.
func ensembleDrawing(title string, runs int, methods []games.Method, summaries []*games.Summary) *Drawing {
	chart := func(title string) *figures.Figure {
		return figures.Lines(title, stepLabel, distanceLabel).LogY().YRange(games.Solved/10, 10)
	}
	means := chart("Every method's mean").YRange(1e-4, 1)
	panels := []*figures.Figure{means}
	table := [][]string{{"method", "solved", "diverged", "neither", "final mean", "final median"}}
	var diverging []string
	best := 0
	for i, s := range summaries {
		name, last, steps := methods[i].Name, len(s.Step)-1, make([]float64, len(s.Step))
		for row, t := range s.Step {
			steps[row] = float64(t)
		}
		styles := methodStyles(name)
		colour := styles[0]
		means.XY(name, steps, s.Mean, styles...)
		panels = append(panels, chart(fmt.Sprintf("%s: %d solved, %d diverged", name, s.Solved, s.Diverged)).
			XY("mean", steps, s.Mean, colour, figures.Dotted).
			XY("median", steps, s.Median, colour).
			Band("quartiles", steps, s.Lower, s.Upper, colour))
		table = append(table, []string{
			name, strconv.Itoa(s.Solved), strconv.Itoa(s.Diverged), strconv.Itoa(runs - s.Solved - s.Diverged),
			fmt.Sprintf("%.0e", s.Mean[last]), fmt.Sprintf("%.0e", s.Median[last]),
		})
		if s.Diverged > 0 {
			diverging = append(diverging, fmt.Sprintf("%s in %d", name, s.Diverged))
		}
		if s.Solved > summaries[best].Solved {
			best = i
		}
	}
	s := summaries[best]
	measured := fmt.Sprintf("%s solves the most games, %d of %d; the rest hold its mean at %.0e. ", methods[best].Name, s.Solved, runs, s.Mean[len(s.Mean)-1])
	if len(diverging) == 0 {
		measured += "No run diverges."
	} else {
		measured += "Only these methods diverge: " + strings.Join(diverging, "; ") + "."
	}
	return &Drawing{Chart: figures.Row(panels...).Title(title), Measured: measured, Table: table}
}
