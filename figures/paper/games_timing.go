package paper

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/games"
)

const timedSteps = 10000

func figure5() Figure {
	return Figure{
		Name:  "figure-5",
		Title: "The cost of inner steps",
		Claim: "More inner steps cost more time, but little beside the cost of evaluating F.",
		Settings: "The paper gives 10,000 outer steps. Ours: pennies from θ = (0.5, 0.5) with η = 0.001, where no method diverges or finishes early; " +
			"the fastest of 7 runs on one core; Go with hand-derived gradients. Times depend on the computer.",
		Timed: true,
		draw:  drawFigure5,
	}
}

func drawFigure5(ctx context.Context, _ Options) (*Drawing, error) {
	const eta = 0.001
	game := games.Pennies()
	game.Start = []float64{0.5, 0.5}
	f := make([]float64, 2)
	names, jobs := []string{"F alone"}, []func() error{func() error {
		for range timedSteps {
			game.Operator(f, game.Start)
		}
		return nil
	}}
	for _, m := range []games.Method{
		games.GDA(eta), games.SurrGD(eta, 10, 1), games.SurrGD(eta, 100, 1),
		games.PHGD(eta), games.GN(eta, 5), games.DGN(eta, 5, 0.01), games.LM(eta, 1, 0.01), games.LM(eta, 5, 0.01),
	} {
		names, jobs = append(names, m.Name), append(jobs, func() error {
			r, err := game.PlayWith(m, hvi.Settings{Steps: timedSteps, KeepEvery: timedSteps})
			if err == nil && r.Steps < timedSteps {
				return fmt.Errorf("%s stopped after %d steps: %v", m.Name, r.Steps, r.Status)
			}
			return err
		})
	}
	ms, err := fastestTimes(ctx, jobs)
	if err != nil {
		return nil, err
	}
	alone, one, ten := ms[0], ms[1], ms[2]
	verdict := "Here the inner steps cost more than F, so the claim does not carry over."
	if ten-one < alone {
		verdict = "Here too the inner steps cost less than F."
	}
	return &Drawing{
		Chart: figures.Bars("Time for 10,000 outer steps of pennies", "milliseconds", names...).LogY().Bar("", ms, figures.Blue),
		Measured: verdict + fmt.Sprintf(" Ten inner steps of gradient descent take %.1f times as long as one, and F is %.1f%% of that time. "+
			"Evaluating F would cost as much as the nine extra steps if it took %.2g µs a call; here it takes %.2g µs.",
			ten/one, 100*alone/ten, 1000*(ten-one)/timedSteps, 1000*alone/timedSteps),
	}, nil
}

// fastestTimes returns each job's least time in milliseconds. The jobs take
// turns, so that a busy spell does not fall on one of them.
func fastestTimes(ctx context.Context, jobs []func() error) ([]float64, error) {
	ms := make([]float64, len(jobs))
	for i := range ms {
		ms[i] = math.Inf(1)
	}
	for range 7 {
		for i, job := range jobs {
			start := time.Now()
			if err := job(); err != nil {
				return nil, err
			}
			ms[i] = min(ms[i], 1000*time.Since(start).Seconds())
		}
	}
	return ms, ctx.Err()
}
