package paper

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi/regret"
)

// The local-regret paper has no experiments, so these figures show its theorems.

const (
	regretRoundLabel  = "round t"
	regretWindowLabel = "window w"
)

func regretBounds() Figure {
	return Figure{
		Name:  "regret-bounds",
		Title: "Local regret between its bounds",
		Claim: "Algorithm 1 has local regret of order T/w² (Theorem 3.1), and an adversary forces that much on every learner (Theorem 2.7).",
		Settings: "The paper has no experiments. We play Algorithm 1 from x = 0, with η = 1, against 40 draws of its adversary, for T = 256 rounds. " +
			"The lower bound is on the expectation, and the chart shows the mean.",
		draw: func(ctx context.Context, _ Options) (*Drawing, error) {
			return drawRegretBounds(ctx, 256, 40)
		},
	}
}

func drawRegretBounds(ctx context.Context, rounds, runs int) (*Drawing, error) {
	windows, deltas := []float64{1, 2, 4, 6, 8, 12, 16, 24, 32}, []float64{0.5, 1}
	type sweep struct {
		lower, mean, upper []float64
		at                 map[float64]*regret.Sandwich
	}
	sweeps, inside := map[float64]sweep{}, 0
	for _, delta := range deltas {
		s := sweep{at: map[float64]*regret.Sandwich{}}
		for _, w := range windows {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			r, err := regret.Squeeze(rounds, int(w), delta, runs, 0)
			if err != nil {
				return nil, err
			}
			s.lower, s.mean, s.upper, s.at[w] = append(s.lower, r.Lower), append(s.mean, r.Regret), append(s.upper, r.Upper), r
			if r.Lower <= r.Regret && r.Regret <= r.Upper {
				inside++
			}
		}
		sweeps[delta] = s
	}

	const lower, mean, upper = "lower bound, Theorem 2.7", "Algorithm 1", "upper bound, Theorem 3.1"
	t := figures.Span(1, float64(rounds), rounds)
	chart := figures.Sliders(func(v []float64) *figures.Figure {
		w, s := v[0], sweeps[v[1]]
		r, floor, ceiling := s.at[w], make([]float64, rounds), make([]float64, rounds)
		for i := range t {
			floor[i], ceiling[i] = math.Floor(t[i]/(2*w))/(4*w), r.Upper*t[i]/float64(rounds)
		}
		first := 2*int(w) - 1 // Before this the lower bound is 0.
		return figures.Row(
			figures.Lines("As the rounds pass", regretRoundLabel, "regret so far").LogY().
				XY(mean, t, r.Running, figures.Blue).
				XY(upper, t, ceiling, figures.Orange, figures.Dashed).
				XY(lower, t[first:], floor[first:], figures.Orange, figures.Dotted),
			figures.Lines(fmt.Sprintf("After %d rounds", rounds), regretWindowLabel, "regret").LogX().LogY().
				XY(mean, windows, s.mean, figures.Blue).
				XY(upper, windows, s.upper, figures.Orange, figures.Dashed).
				XY(lower, windows, s.lower, figures.Orange, figures.Dotted).
				Mark("", []float64{w, r.Regret}, figures.Blue),
		).YRange(5e-4, 5e3).Caption("%.3g ≤ regret %.3g ≤ %.4g, after %.0f inner steps on average", r.Lower, r.Regret, r.Upper, r.InnerSteps)
	}, figures.Slider(regretWindowLabel, windows...).At(4), figures.Slider("tolerance δ", deltas...))

	return &Drawing{
		Chart: chart.Title("Local regret against the adversary"),
		Measured: fmt.Sprintf("The mean regret lies between the bounds in %d of %d settings. With δ = %g it falls with w to the power %.1f.",
			inside, len(windows)*len(deltas), deltas[0], regretPower(windows, sweeps[deltas[0]].mean)),
	}, nil
}

// regretPower returns the p for which y is nearest to a multiple of xᵖ, on logarithmic axes.
func regretPower(x, y []float64) float64 {
	x, y = slices.Clone(x), slices.Clone(y)
	for i := range x {
		x[i], y[i] = math.Log(x[i]), math.Log(y[i])
	}
	_, slope := stat.LinearRegression(x, y, nil, false)
	return slope
}

func regretSaddle() Figure {
	return Figure{
		Name:  "regret-saddle",
		Title: "Leaving a saddle",
		Claim: "Algorithm 3 plays points where the smoothed loss is nearly convex as well as nearly flat (Theorem 5.2). Algorithm 1 promises only the second.",
		Settings: "The loss, cos x₂ − cos x₁ in each of 2w rounds, and the start are ours. The step sizes and tolerances are the paper's. " +
			"Algorithm 3 takes the steps of Lemma 5.3, since those of its listing can go uphill.",
		draw: func(context.Context, Options) (*Drawing, error) { return drawRegretSaddle() },
	}
}

func drawRegretSaddle() (*Drawing, error) {
	const gradient, newton, shown = "gradient form", "Newton form", 20
	windows, offsets := []float64{5, 10, shown, 40}, []float64{0, 0.001, 0.01, 0.1}
	races := map[[2]float64]*regret.Race{}
	for _, w := range windows {
		for _, offset := range offsets {
			race, err := regret.Saddle([]float64{2, offset}, int(w))
			if err != nil {
				return nil, err
			}
			races[[2]float64{w, offset}] = race
		}
	}
	loss := races[[2]float64{shown, 0}].Loss.Value
	chart := figures.Sliders(func(v []float64) *figures.Figure {
		race := races[[2]float64(v)]
		plane := figures.Plane("The plays", "x₁", "x₂").Window(-3, 3.5, -1.5, 4.5).
			Contour("", figures.Span(-4, 4.5, 35), figures.Span(-2, 5, 29), func(x, y float64) float64 { return loss([]float64{x, y}) },
				figures.Span(-1.75, 1.75, 8), figures.Grey, figures.Thin, figures.Faint).
			Text("saddle", []float64{-0.2, -0.4}).Mark("", []float64{0, 0}, figures.Ink).Solution([]float64{0, math.Pi})
		values := figures.Lines("Their losses", regretRoundLabel, "f(xₜ)").HLine("saddle", 0).HLine("minimum", -2).YRange(-2.3, 1.6)
		add := func(name string, r *regret.Result, colour figures.Colour) {
			f := make([]float64, len(r.Plays))
			for t, x := range r.Plays {
				f[t] = loss(x)
			}
			plane.Path(name, r.Plays, colour, figures.Dots)
			values.XY(name, figures.Span(1, float64(len(f)), len(f)), f, colour)
		}
		add(newton, race.Newton, figures.Purple)
		add(gradient, race.GD, figures.Blue)
		return figures.Row(plane, values).Caption("Final loss: %.2f for the gradient form, %.2f for the Newton form", loss(race.GD.X), loss(race.Newton.X))
	}, figures.Slider(regretWindowLabel, windows...).At(shown), figures.Slider("x₂ at the start", offsets...))

	race := races[[2]float64{shown, 0}]
	return &Drawing{
		Chart: chart.FreeAxes().Title("The gradient form and the Newton form near a saddle"),
		Measured: fmt.Sprintf("From (2, 0) with w = %d, the gradient form ends %.2f from the saddle, with loss %.2f. The Newton form ends with loss %.2f; the least is −2.",
			shown, floats.Norm(race.GD.X, 2), loss(race.GD.X), loss(race.Newton.X)),
	}, nil
}

func regretGAN() Figure {
	return Figure{
		Name:  "regret-gan",
		Title: "A small GAN, with and without a window",
		Claim: "Section 6.1 likens a window to replaying past opponents, which others have found to steady GAN training. It reports no experiment.",
		Settings: "All are ours. The data have two modes on a line, the generator has two parameters and the discriminator nine. Both players use Algorithm 2 " +
			"for 400 rounds, so a window of w draws w times as many samples. Every window gets the same step sizes and the same 11 seeds. " +
			"A run's score is its mean over the last 200 rounds.",
		draw: func(ctx context.Context, _ Options) (*Drawing, error) {
			return drawRegretGAN(ctx, []float64{0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2}, 11)
		},
	}
}

func drawRegretGAN(ctx context.Context, etas []float64, runs int) (*Drawing, error) {
	chart := func(title, label string) *figures.Figure {
		return figures.Lines(title, "step size η", label).LogX().LogY()
	}
	distances, gaps := chart("Is the generator right?", "distance from the data's modes"), chart("Is it an equilibrium?", "smoothed gap")
	d := &Drawing{
		Measured: "Each at its best step size, the median distance from the data's modes is",
		Table:    [][]string{{"window", "best η", "median distance", "quartiles", "median gap", "unfinished runs, at any η"}},
	}
	for i, w := range []int{1, 4, 16} {
		var distance, gap []regret.Quartiles
		best, unfinished := 0, 0
		for j, eta := range etas {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			s, err := regret.ScoreGAN(regret.Settings{Eta: eta, Steps: 400, Window: w}, regret.SGD{}, runs)
			if err != nil {
				return nil, err
			}
			distance, gap, unfinished = append(distance, s.Distance), append(gap, s.Gap), unfinished+s.Unfinished
			if s.Distance.Median < distance[best].Median {
				best = j
			}
		}
		name, colour := fmt.Sprintf("w = %d", w), []figures.Colour{figures.Orange, figures.Blue, figures.Purple}[i]
		regretQuartiles(distances, name, etas, distance, colour)
		regretQuartiles(gaps, name, etas, gap, colour)
		q := distance[best]
		d.Measured += fmt.Sprintf([]string{" %.2g with %s,", " %.2g with %s", " and %.2g with %s."}[i], q.Median, name)
		d.Table = append(d.Table, []string{
			strconv.Itoa(w), fmt.Sprint(etas[best]), fmt.Sprintf("%.2g", q.Median), fmt.Sprintf("%.2g to %.2g", q.Lower, q.Upper),
			fmt.Sprintf("%.2g", gap[best].Median), strconv.Itoa(unfinished),
		})
	}
	d.Chart = figures.Row(distances, gaps).Title(fmt.Sprintf("A small GAN: medians and quartiles of %d runs", runs))
	return d, nil
}

func regretQuartiles(chart *figures.Figure, name string, x []float64, y []regret.Quartiles, colour figures.Colour) {
	var lower, median, upper []float64
	for _, q := range y {
		lower, median, upper = append(lower, q.Lower), append(median, q.Median), append(upper, q.Upper)
	}
	chart.Band(name, x, lower, upper, colour).XY(name, x, median, colour, figures.Dots)
}
