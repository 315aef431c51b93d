package paper

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
	"github.com/hiddenvi/hiddenvi/internal/ssostudy"
)

// ssoFigures returns the figures of Lavington et al.
func ssoFigures() []Figure { return []Figure{ssoBias(), ssoMushrooms(), ssoImitation(), ssoCost()} }

func ssoBias() Figure {
	return Figure{
		Name:  "sso-bias",
		Title: "Exact inner solves leave a bias",
		Claim: "On two quadratics sampled one at a time, SSO with an exact inner solve stays away from the minimiser 0 however its steps decay (Proposition 4.4).",
		Settings: "The paper gives the example and no figure. Ours: θ = 1 at first; 100 runs of 500 steps; η = ½ for SSO and the rate 1/8 for SGD, " +
			"each the paper's 1/(2L), times the schedule.",
		draw: drawSSOBias,
	}
}

func drawSSOBias(context.Context, Options) (*Drawing, error) {
	const runs, steps = 100, 500
	var panels []*figures.Figure
	var ends [2][]float64
	for i, schedule := range []sso.Schedule{nil, sso.InverseSqrt, sso.Exponential} {
		panel := figures.Lines([]string{"Constant steps", "Steps ∝ 1/√t", "Exponential steps"}[i], "outer step t", "mean of θₜ").YRange(-0.2, 1.05)
		for k, c := range []sso.Contender{{Name: "SSO", Method: sso.SSO{Optimizer: &hvi.GaussNewton{}}}, {Name: "SGD", Method: sso.SGD{}}} {
			mean := make([]float64, steps+1)
			for seed := range uint64(runs) {
				path := []float64{1}
				watch := func(_ []int, theta []float64) error { path = append(path, theta[0]); return nil }
				if _, err := sso.Solve(sso.Bias(), []float64{1}, sso.Settings{Steps: steps, Batch: 1, Schedule: schedule, Seed: seed, KeepEvery: steps, Watch: watch}, c.Method); err != nil {
					return nil, err
				}
				for t, theta := range path {
					mean[t] += theta / runs
				}
			}
			panel.Line(c.Name, mean)
			ends[k] = append(ends[k], mean[steps])
		}
		panels = append(panels, panel.HLine("3/8", 0.375).HLine("θ*", 0))
	}
	return &Drawing{
		Chart: figures.Row(panels...),
		Measured: fmt.Sprintf("Over the three schedules, SSO's last mean lies between %.2f and %.2f, against the predicted 3/8. SGD's is within %.2f of the minimiser.",
			slices.Min(ends[0]), slices.Max(ends[0]), max(-slices.Min(ends[1]), slices.Max(ends[1]))),
	}, nil
}

func ssoMushrooms() Figure {
	return Figure{
		Name:  "sso-mushrooms",
		Title: "SSO on the mushrooms data",
		Claim: "With theoretical step sizes SSO beats SGD and is on a par with SLS and Adam, and more inner steps generally help (Figures 4 and 5).",
		Settings: "The paper gives the losses, the batch sizes, 500 epochs, three seeds and the default step sizes. Ours: θ = 0; labels 0 and 1 for the squared loss; " +
			"Armijo's constants; no SSO-10; and a 25-epoch comparison in which every method is tuned by one rule. Lines are medians. " +
			"The classes are separable, so tuning on the logistic loss rewards huge steps, and ranks no method. " +
			"The data are UCI Mushroom (doi:10.24432/C5959T, donated by Jeff Schlimmer) and are not shipped, so even --full uses stored numbers; docs/sso.md has their commands.",
		draw: drawSSOMushrooms,
	}
}

func drawSSOMushrooms(context.Context, Options) (*Drawing, error) {
	const floor = 1e-10 // The classes are separable, so the logistic loss can underflow.
	losses, suffixes := []string{"logistic", "squared"}, []string{"", "-tuned"}
	var frames [2][2]*figures.Figure
	var panels [2][2][]ssostudy.Panel
	names := []string{"SGD", "SVRG", "SLS", "Adam", "Adagrad", "SSO-1", "SSO-5", "SSO-20"}
	table := [][]string{append([]string{"final loss"}, names...)}
	for tuned, suffix := range suffixes {
		for l, loss := range losses {
			r, err := ssostudy.Stored("mushrooms-" + loss + suffix)
			if err != nil {
				return nil, err
			}
			var row []*figures.Figure
			for _, p := range r.Panels {
				chart := ssoCurves(p, "outer step t", loss+" loss")
				if l == 0 && tuned == 1 {
					chart.YRange(floor, 10)
				}
				row = append(row, chart)
				table = append(table, ssoRow(loss+", "+p.Task, p, names, "%.2g", sso.Curve.Final))
			}
			frames[l][tuned], panels[l][tuned] = figures.Row(row...), r.Panels
		}
	}
	score := func(panels []ssostudy.Panel) string {
		var scores []string
		for _, other := range []string{"SGD", "SSO-1", "SLS", "Adam"} {
			scores = append(scores, fmt.Sprintf("%d–%d against %s", ssoWins(panels, sso.Curve.Final, "SSO-20", other), ssoWins(panels, sso.Curve.Final, other, "SSO-20"), other))
		}
		return strings.Join(scores, ", ")
	}
	return &Drawing{
		Chart: figures.Sliders(func(v []float64) *figures.Figure { return frames[int(v[0])][int(v[1])] },
			figures.Choice("loss", losses...), figures.Choice("step sizes", "the paper's, 500 epochs", "tuned, 25 epochs")).FreeAxes(),
		Measured: fmt.Sprintf("Over the four batch sizes, counting only gaps above 10%% in the final loss, SSO-20's wins and losses are these. "+
			"Logistic: %s. Squared: %s. Squared, with all tuned: %s.", score(panels[0][0]), score(panels[1][0]), score(panels[1][1])),
		Table: table,
	}, nil
}

// ssoCurves draws each method's median loss. One that diverged ends in a cross, before it dwarfs the rest.
func ssoCurves(p ssostudy.Panel, xLabel, yLabel string) *figures.Figure {
	chart := figures.Lines(strings.ToUpper(p.Task[:1])+p.Task[1:], xLabel, yLabel).LogY()
	for _, c := range p.Curves {
		steps, losses := make([]float64, len(c.Step)), slices.Clone(c.Loss)
		for i, t := range c.Step {
			steps[i] = float64(t)
		}
		if c.Failed > 0 && len(steps) > 0 {
			end := 1
			for end < len(losses) && losses[end] < 20*losses[0] {
				end++
			}
			steps, losses = append(steps[:end], steps[end-1]+1), append(losses[:end], math.NaN())
		}
		chart.XY(c.Name, steps, losses, ssoStyles(c.Name)...)
	}
	return chart
}

// ssoStyles draws SSO in blue, more solidly the more inner steps it takes.
func ssoStyles(name string) []figures.Style {
	switch name {
	case "SSO-1":
		return []figures.Style{figures.Blue, figures.Dotted}
	case "SSO-5", "SSO-10":
		return []figures.Style{figures.Blue, figures.Dashed}
	case "SSO-20", "SSO-100":
		return []figures.Style{figures.Blue}
	case "SSO-1000":
		return []figures.Style{figures.Ink}
	case "SVRG":
		return []figures.Style{figures.Red, figures.Dotted}
	}
	family, variant := strings.CutPrefix(strings.TrimSuffix(name, "-20"), "SSO-")
	colour := map[string]figures.Colour{"SGD": figures.Orange, "SLS": figures.Green, "Adam": figures.Indigo, "Adagrad": figures.Purple, "Newton": figures.Ink}[family]
	if variant {
		return []figures.Style{colour, figures.Dashed}
	}
	return []figures.Style{colour, figures.Thin}
}

func ssoRow(label string, p ssostudy.Panel, names []string, format string, value func(sso.Curve) float64) []string {
	if p.Tuned {
		label += ", tuned"
	}
	row := []string{label}
	for _, name := range names {
		cell := "diverged"
		if c := p.Curve(name); c.Failed == 0 {
			cell = fmt.Sprintf(format, value(c))
		}
		row = append(row, cell)
	}
	return row
}

// ssoWins counts the panels in which the named method's value is more than 10% below all the others'.
func ssoWins(panels []ssostudy.Panel, value func(sso.Curve) float64, name string, others ...string) (wins int) {
	for _, p := range panels {
		if !slices.ContainsFunc(others, func(other string) bool { return 0.9*value(p.Curve(other)) <= value(p.Curve(name)) }) {
			wins++
		}
	}
	return wins
}
