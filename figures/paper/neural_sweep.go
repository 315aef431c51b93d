package paper

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi/td"
	"github.com/hiddenvi/hiddenvi/internal/tdsweep"
)

func figure9Sweep() Figure {
	return Figure{
		Name:  "figure-9-sweep",
		Title: "Offline value error, with more data and wider networks",
		Claim: "As in Figure 9: on a fixed batch, at least one surrogate method lowers the value error faster than TD(0).",
		Settings: "Our addition, on HalfCheetah, to tell the methods' limits from those of our budget. The test states and the gradients are those of Figure 9. " +
			fmt.Sprintf("Each method has %d runs, so the intervals are rough. Its rate is tuned on one more run, on a grid that grows until the best rate lies inside it. ", tdsweep.Runs) +
			"One run is thin tuning: at width 128 it chose a rate for 10 inner steps that fails in most of the others, and at width 64 a large one for TD(0), whose error then jumps about. " +
			"The dotted line is what exact Bellman steps would leave of a constant error. The numbers are stored, and --full computes them again.",
		draw: func(ctx context.Context, o Options) (*Drawing, error) {
			load := tdsweep.Stored
			if o.Full {
				load = func() (*tdsweep.Report, error) {
					return resumable(ctx, "td-sweep", "", func(file string) (*tdsweep.Report, error) { return tdsweep.Run(ctx, file, o.Progress) })
				}
			}
			sweep, err := load()
			if err != nil {
				return nil, err
			}
			return drawSweep(sweep), nil
		},
	}
}

func drawSweep(sweep *tdsweep.Report) *Drawing {
	var charts []*figures.Figure
	measured := []string{"Against tuned TD(0) for equal gradients, judged by 95% intervals."}
	table := [][]string{{"transitions", "width", "method", "rate", "final value error", "÷ TD(0), after a quarter", "÷ TD(0), at the end"}}
	for _, c := range sweep.Cases {
		name := fmt.Sprintf("%d transitions, width %d", c.Samples, c.Width)
		chart := figures.Lines(name, "gradients", "value error").LogY()
		early, late := neuralContrasts(firstQuarter(c.Curves), td.ByGradients), neuralContrasts(c.Curves, td.ByGradients)
		var before []float64
		var first float64
		for i, curve := range c.Curves {
			if x, loss := addCurve(chart, curve, td.ByGradients); curve.Method == "50 inner steps" {
				before, first = x[:len(x)*5/8], loss[0]
			}
			row := []string{fmt.Sprint(c.Samples), fmt.Sprint(c.Width), curve.Method, fmt.Sprintf("%.2g", curve.Rate), neuralNumber(curve.Final()), "1", "1"}
			if i > 0 {
				row[5], row[6] = early[i].String(), late[i].String()
			}
			table = append(table, row)
		}
		charts = append(charts, chart.XY("γ²ᵗ, at 50 inner steps", before, discounted(first, before, 50), figures.Grey, figures.Dotted))
		measured = append(measured, fmt.Sprintf("With %s: after a quarter of the budget, %s. At the end, %s.",
			name, neuralVerdict(c.Curves, early), neuralVerdict(c.Curves, late)))
	}
	return &Drawing{Chart: figures.Row(charts...).Title("Offline on HalfCheetah: more data and wider networks"), Measured: strings.Join(measured, " "), Table: table}
}

// discounted returns the error that t exact Bellman steps leave of a constant one, at m gradients a step.
func discounted(first float64, gradients []float64, m float64) (left []float64) {
	for _, g := range gradients {
		left = append(left, first*math.Pow(td.NewStudy("").Gamma, 2*g/m))
	}
	return left
}

// firstQuarter cuts each run short after a quarter of its checkpoints.
func firstQuarter(curves []td.Curve) (cut []td.Curve) {
	for _, c := range curves {
		short := td.Curve{Method: c.Method}
		for _, run := range c.Runs {
			n := len(run.Loss)/4 + 1
			short.Runs = append(short.Runs, td.Trace{Gradients: run.Gradients[:n], Loss: run.Loss[:n]})
		}
		cut = append(cut, short)
	}
	return cut
}
