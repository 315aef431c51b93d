package paper

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi/td"
)

// A neuralView is one of the three comparisons in a report.
type neuralView struct {
	title, loss string
	curves      func(*td.Report) []td.Curve
	work        string // what the left-hand charts count
	cost        td.Cost
	gap         bool
}

var (
	neuralOnline = neuralView{
		title: "Online: a fresh batch for each outer step", loss: "value error", work: "outer steps", cost: td.BySteps,
		curves: func(r *td.Report) []td.Curve { return r.Online },
	}
	neuralGap = neuralView{
		title: "Offline: the Bellman gap on one trajectory", loss: "Bellman gap", work: "gradients", cost: td.ByGradients, gap: true,
		curves: func(r *td.Report) []td.Curve { return r.Gap },
	}
	neuralOffline = neuralView{
		title: "Offline: the value error after training on one trajectory", loss: "value error", work: "gradients", cost: td.ByGradients,
		curves: func(r *td.Report) []td.Curve { return r.Offline },
	}

	neuralColours = map[string]figures.Colour{
		"TD(0)": figures.Orange, "TD(0), untuned": figures.Olive, "10 inner steps": figures.Sky,
		"50 inner steps": figures.Blue, "thresholded": figures.Green, "double sampling": figures.Purple,
	}
)

func figure4() Figure {
	s := td.NewStudy("")
	return Figure{
		Name:  "figure-4",
		Title: "Neural policy evaluation, online",
		Claim: "On Ant and HalfCheetah the surrogate methods beat TD(0) both for the data used and for the time taken, and end at a lower value error. About 50 inner steps is a good compromise.",
		Settings: "The paper gives a two-layer network, AdamW, policies from soft actor-critic, 20 runs and 100 roll-outs from each test state. " +
			fmt.Sprintf("We chose γ = %g, hidden layers of %d and %d units, %d test states, and %d outer steps on %d transitions each. ", s.Gamma, s.Hidden[0], s.Hidden[1], s.TestStates, s.Steps, s.Batch) +
			"Each method takes the best of the same learning rates, which lies inside their range; the untuned TD(0), our addition, keeps AdamW's usual 0.001. On Ant that is also its best, so the two lines coincide. " +
			"Our Ant was trained by proximal policy optimisation. The red dashed line is the lowest mean that any method reached. " +
			"In place of the wall clock we show CPU time, the simulator's included. The numbers are stored, and --full computes them again.",
		draw: neuralOnline.draw,
	}
}

func figure8() Figure {
	s := td.NewStudy("")
	return Figure{
		Name:  "figure-8",
		Title: "Neural policy evaluation, offline: the Bellman gap",
		Claim: "On a fixed batch, more inner steps give a smaller Bellman gap. Ten inner steps beat TD(0) for the gradients used, and both 10 and 50 beat it for the time taken.",
		Settings: "The paper gives the gap's estimate, by 500 steps of AdamW, which is a lower bound. " +
			fmt.Sprintf("We chose one trajectory of %d transitions and %d gradients, and the rest as in Figure 4. ", s.Samples, s.Gradients) +
			"These are the runs of Figure 9, so the learning rates were tuned for the value error, not for the gap.",
		draw: neuralGap.draw,
	}
}

func figure9() Figure {
	return Figure{
		Name:  "figure-9",
		Title: "Neural policy evaluation, offline: the value error",
		Claim: "On a fixed batch, in each environment at least one surrogate method lowers the value error faster than TD(0), both for the gradients used and for the time taken.",
		Settings: "These are the runs of Figure 8, measured on the test states of Figure 4. " +
			"On Ant the methods end close together, and the gain in time comes from computing the targets less often. " +
			"On HalfCheetah, one run is far worse than the rest for every method, which widens the bands.",
		draw: neuralOffline.draw,
	}
}

func (v neuralView) draw(ctx context.Context, o Options) (*Drawing, error) {
	reports, err := neuralReports(ctx, o)
	if err != nil {
		return nil, err
	}
	return v.drawing(reports...), nil
}

func (v neuralView) drawing(reports ...*td.Report) *Drawing {
	var charts []*figures.Figure
	measured := []string{"Against tuned TD(0) at the end of the budget, judged by 95% intervals."}
	table := [][]string{{"environment", "method", "rate", "final " + v.loss, "÷ TD(0), equal " + v.work, "÷ TD(0), equal time"}}
	for _, r := range reports {
		name, curves := r.Study.Environment, v.curves(r)
		clock := map[string]string{"cpu": "CPU seconds", "wall": "seconds"}[r.Clock]
		charts = append(charts, v.chart(r, v.work, v.cost), v.chart(r, clock, td.BySeconds))

		work, time := neuralContrasts(curves, v.cost), neuralContrasts(curves, td.BySeconds)
		byWork, byTime := neuralVerdict(curves, work), neuralVerdict(curves, time)
		if byWork == byTime {
			measured = append(measured, fmt.Sprintf("%s, for equal %s or equal time: %s.", name, v.work, byWork))
		} else {
			measured = append(measured, fmt.Sprintf("%s, for equal %s: %s. For equal time: %s.", name, v.work, byWork, byTime))
		}
		for i, c := range curves {
			row := []string{name, c.Method, fmt.Sprint(c.Rate), neuralNumber(c.Final()), "1", "1"}
			if i > 0 {
				row[4], row[5] = work[i].String(), time[i].String()
			}
			table = append(table, row)
		}
	}
	return &Drawing{Chart: figures.Row(charts...).Title(v.title), Measured: strings.Join(measured, " "), Table: table}
}

func (v neuralView) chart(r *td.Report, xLabel string, cost td.Cost) *figures.Figure {
	chart, lowest, end := figures.Lines(r.Study.Environment, xLabel, v.loss).LogY(), math.Inf(1), 0.0
	for _, c := range v.curves(r) {
		x, loss := addCurve(chart, c, cost)
		lowest, end = min(lowest, slices.Min(loss)), max(end, slices.Max(x))
	}
	if constant, _ := r.Baselines(); !v.gap {
		chart.XY("best constant", []float64{0, end}, []float64{constant, constant}, figures.Grey, figures.Dotted)
	}
	return chart.XY("lowest mean", []float64{0, end}, []float64{lowest, lowest}, figures.Red, figures.Dashed, figures.Thin)
}

// addCurve draws a method's mean loss within its interval, and returns the mean.
func addCurve(chart *figures.Figure, c td.Curve, cost td.Cost) (x, loss []float64) {
	x, loss, low, high := c.Mean(cost)
	chart.Band(c.Method, x, low, high, neuralColours[c.Method]).XY(c.Method, x, loss, neuralColours[c.Method])
	return x, loss
}

// neuralContrasts sets each curve against the first, at equal cost.
func neuralContrasts(curves []td.Curve, cost td.Cost) (contrasts []td.Contrast) {
	for _, c := range curves {
		contrasts = append(contrasts, c.Against(curves[0], cost))
	}
	return contrasts
}

// neuralVerdict sorts the surrogate methods by whether the interval for their
// loss over that of TD(0), the first curve, lies below 1, across it or above it.
func neuralVerdict(curves []td.Curve, contrasts []td.Contrast) string {
	groups := map[string][]string{}
	for i, c := range curves {
		if strings.HasPrefix(c.Method, "TD(0)") {
			continue
		}
		verdict := "not clearly different"
		if ratio := contrasts[i]; ratio.High < 1 {
			verdict = "better"
		} else if ratio.Low > 1 {
			verdict = "worse"
		}
		groups[verdict] = append(groups[verdict], c.Method)
	}
	var parts []string
	for _, verdict := range []string{"better", "not clearly different", "worse"} {
		switch names := groups[verdict]; {
		case len(names) == 0:
		case len(groups) == 1 && verdict == "not clearly different":
			return "no surrogate method is clearly different"
		case len(groups) == 1:
			return "every surrogate method is " + verdict
		case len(names) == 1:
			parts = append(parts, names[0]+" is "+verdict)
		default:
			parts = append(parts, strings.Join(names[:len(names)-1], ", ")+" and "+names[len(names)-1]+" are "+verdict)
		}
	}
	return strings.Join(parts, "; ")
}

// neuralNumber gives three digits, or all of a whole number's.
func neuralNumber(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}
