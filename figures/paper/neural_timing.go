package paper

import (
	"context"
	"fmt"
	"strings"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi/td"
)

func figure5Simulator() Figure {
	return Figure{
		Name:  "figure-5-simulator",
		Title: "The cost of inner steps, where F needs a simulator",
		Claim: "In reinforcement learning, inner steps cost little beside the interactions with the environment that F needs.",
		Settings: "The paper times only pennies. These are the online runs of Figure 4, by CPU time, with the simulator behind a pipe to Python. " +
			"F is the time of an outer step without its inner steps, extrapolated from the runs with 1 and with 50. " +
			"The two studies ran on different computers, so compare times within a panel. A wider network would make an inner step dearer. The numbers are stored, and --full computes them again.",
		draw: func(ctx context.Context, o Options) (*Drawing, error) {
			reports, err := neuralReports(ctx, o)
			if err != nil {
				return nil, err
			}
			return drawStepCosts(reports), nil
		},
	}
}

// stepCosts are milliseconds: for an outer step with 1, 10 and 50 inner steps, and for its two parts.
type stepCosts struct{ one, ten, fifty, operator, inner float64 }

func measureStepCosts(r *td.Report) (c stepCosts) {
	outer := func(curve td.Curve) float64 {
		seconds := 0.0
		for _, run := range curve.Runs {
			seconds += run.Seconds[len(run.Seconds)-1]
		}
		return 1000 * seconds / float64(len(curve.Runs)*r.Study.Steps)
	}
	c.one, c.ten, c.fifty = outer(r.Online[0]), outer(r.Online[1]), outer(r.Online[2])
	c.inner = (c.fifty - c.one) / 49
	c.operator = c.one - c.inner
	return c
}

func drawStepCosts(reports []*td.Report) *Drawing {
	var charts []*figures.Figure
	var measured []string
	for _, r := range reports {
		c := measureStepCosts(r)
		charts = append(charts, figures.Bars(r.Study.Environment, "milliseconds", "an inner step", "F", "F and 1 step", "F and 10 steps", "F and 50 steps").
			Bar("", []float64{c.inner, c.operator, c.one, c.ten, c.fifty}, figures.Blue))
		measured = append(measured, fmt.Sprintf("On %s, F costs as much as %.0f inner steps: an outer step with 10 takes %.2f times as long as with one, and with 50, %.2f times.",
			r.Study.Environment, c.operator/c.inner, c.ten/c.one, c.fifty/c.one))
	}
	return &Drawing{Chart: figures.Row(charts...).Title("Time for one outer step of policy evaluation"), Measured: strings.Join(measured, " ")}
}
