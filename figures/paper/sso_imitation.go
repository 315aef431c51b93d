package paper

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
	"github.com/hiddenvi/hiddenvi/internal/ssostudy"
)

// ssoReport returns an environment's stored report, or repeats its experiment.
func ssoReport(ctx context.Context, o Options, environment string) (*ssostudy.Report, error) {
	r, err := ssostudy.Stored(environment)
	if err != nil || !o.Full {
		return r, err
	}
	return r.Imitation.Run(ctx, o.Progress)
}

func ssoImitation() Figure {
	return Figure{
		Name:  "sso-imitation",
		Title: "Imitating Hopper and Walker2d",
		Claim: "For linear and neural policies, by cloning and online, SSO reaches a lower loss than SLS, Adam and Adagrad, and improves with its inner steps (Figures 1, 16 and 17).",
		Settings: "The paper has 50 rounds of 1,000 states, 256 hidden units, up to 1,000 inner steps, three seeds, default step sizes and the v2 environments. " +
			"Ours is smaller: 25 rounds of 300 states (200 on Walker2d), two layers of 64, up to 100 inner steps, the v5 environments and our own soft actor-critic experts. " +
			"We add step sizes tuned on cloning by one rule for all. Lines are medians; a late loss is the mean of the last fifth. The numbers are stored, and --full recomputes them.",
		draw: drawSSOImitation,
	}
}

func drawSSOImitation(ctx context.Context, o Options) (*Drawing, error) {
	environments := []string{"Hopper-v5", "Walker2d-v5"}
	baselines := []string{"SGD", "SLS", "Adam", "Adagrad"}
	names := append(slices.Clone(baselines), "SSO-1", "SSO-10", "SSO-100")
	table := [][]string{slices.Concat([]string{"late loss"}, names, []string{"SSO-100's return ÷ the expert's"})}
	var charts [2][2][]*figures.Figure
	var panels [2][]ssostudy.Panel // At default step sizes, and tuned.
	best := 0.0
	for e, environment := range environments {
		r, err := ssoReport(ctx, o, environment)
		if err != nil {
			return nil, err
		}
		for _, p := range r.Panels {
			tuned := 0
			if p.Tuned {
				tuned = 1
			}
			charts[e][tuned], panels[tuned] = append(charts[e][tuned], ssoCurves(p, "round", "loss on fresh states")), append(panels[tuned], p)
			table = append(table, append(ssoRow(environment+", "+p.Task, p, names, "%.2f", ssostudy.Late), fmt.Sprintf("%.2f", p.Curve("SSO-100").Return/r.ExpertReturn)))
			for _, c := range p.Curves {
				best = max(best, c.Return/r.ExpertReturn)
			}
		}
	}
	wins := func(tuned int, others ...string) int {
		return ssoWins(panels[tuned], ssostudy.Late, "SSO-100", others...)
	}
	return &Drawing{
		Chart: figures.Sliders(func(v []float64) *figures.Figure { return figures.Row(charts[int(v[0])][int(v[1])]...) },
			figures.Choice("environment", environments...), figures.Choice("step sizes", "default", "tuned")).FreeAxes(),
		Measured: fmt.Sprintf("Of the %d tasks, SSO-100's late loss is over 10%% below all four baselines' in %d at default step sizes, and in %d when all are tuned. "+
			"Against SSO-10, the counts are %d and %d. No method's policy earns more than %.0f%% of its expert's return on so few states.",
			len(panels[0]), wins(0, baselines...), wins(1, baselines...), wins(0, "SSO-10"), wins(1, "SSO-10"), math.Ceil(100*best)),
		Table: table,
	}, nil
}

func ssoCost() Figure {
	return Figure{
		Name:  "sso-cost",
		Title: "The cost of SSO as the oracle gets dearer",
		Claim: "When gathering data is dear, a step of SSO costs little more than one of SGD: SSO-100 takes about 50 times as long with 10 states a round, and about 3 times with 1,000 (Figure 3).",
		Settings: "The paper times Hopper with a neural policy, on a machine with a GPU. Ours is processor time on one core of a busy machine, stored with the imitation results, " +
			"and divided by the mean for SGD, Adam and Adagrad, which do about the same work. " +
			"The other two panels count work instead, as in the paper's Section 4.2: a pass of a batch through the model costs 1 and an oracle call τ. " +
			"They use noiseless least squares with condition number 100, 1,000 examples, 10 features, batches of 100 and default step sizes.",
		draw: drawSSOCost,
	}
}

// ssoCostToSolve returns what a method spends to bring the loss of a generated problem below 1e-6.
func ssoCostToSolve(method sso.Method) (sso.Cost, error) {
	features, labels, err := sso.IllConditioned(1000, 10, 100, 0, 0)
	if err != nil {
		return sso.Cost{}, err
	}
	p, err := sso.NewLinear(features, labels, sso.Squared())
	for steps := 16; err == nil && steps < 1e4; steps *= 4 {
		var r *sso.Result
		if r, err = sso.Solve(p, nil, sso.Settings{Steps: steps, Batch: 100}, method); err == nil {
			if i := slices.IndexFunc(r.History.Loss, func(loss float64) bool { return loss < 1e-6 }); i >= 0 {
				return r.History.Cost[i], nil
			}
		}
	}
	return sso.Cost{}, cmp.Or(err, fmt.Errorf("%T did not solve the problem", method))
}

func drawSSOCost(ctx context.Context, o Options) (*Drawing, error) {
	const tauLabel = "cost τ of an oracle call, in passes"
	step := figures.Lines("One outer step", tauLabel, "cost ÷ SGD's").LogX().LogY()
	total := figures.Lines("Reaching a loss of 10⁻⁶", tauLabel, "cost ÷ SGD's").LogX().LogY()
	costs := map[string]sso.Cost{}
	for _, c := range slices.Delete(sso.Contenders(1, 10, 100, 1000), 2, 4) { // The paper leaves out Adam and Adagrad too.
		cost, err := ssoCostToSolve(c.Method)
		if err != nil {
			return nil, err
		}
		costs[c.Name] = cost
		ratio := func(tau float64) float64 { return cost.Total(tau) / costs["SGD"].Total(tau) }
		steps := float64(cost.OracleCalls) / float64(costs["SGD"].OracleCalls)
		total.Func(c.Name, ratio, 1, 1e5, ssoStyles(c.Name)...)
		step.Func(c.Name, func(tau float64) float64 { return ratio(tau) / steps }, 1, 1e5, ssoStyles(c.Name)...)
	}

	r, err := ssoReport(ctx, o, "Hopper-v5")
	if err != nil {
		return nil, err
	}
	seconds := map[string][]float64{}
	for _, t := range r.Timings {
		seconds[t.Method] = append(seconds[t.Method], t.Seconds)
	}
	usual, noise := make([]float64, 3), 0.0
	for i := range usual {
		times := []float64{seconds["SGD"][i], seconds["Adam"][i], seconds["Adagrad"][i]}
		usual[i], noise = floats.Sum(times)/3, max(noise, slices.Max(times)/slices.Min(times)-1)
	}
	timed := figures.Bars("A round on Hopper, timed", "time ÷ a one-step method's", "10 states", "100 states", "1,000 states")
	var ratios []float64
	for _, bar := range []struct {
		name   string
		colour figures.Colour
	}{{"SSO-10", figures.Sky}, {"SSO-100", figures.Blue}} {
		ratios = floats.DivTo(make([]float64, 3), seconds[bar.name], usual)
		for i, v := range ratios {
			ratios[i] = math.Round(10*v) / 10
		}
		timed.Bar(bar.name, ratios, bar.colour)
	}
	share := func(tau float64) float64 { return costs["SSO-100"].Total(tau) / costs["SGD"].Total(tau) }
	return &Drawing{
		Chart: figures.Row(step, total, timed),
		Measured: fmt.Sprintf("SSO-100 solves the least-squares problem in %d oracle calls and SGD in %d, so it costs %.2g times as much as SGD at τ = 1, and %.2g times at τ = 1,000. "+
			"On Hopper, its round takes %.1f, %.1f and %.1f times as long as a one-step method's with 10, 100 and 1,000 states; equal work varied by %.0f%% in time.",
			costs["SSO-100"].OracleCalls, costs["SGD"].OracleCalls, share(1), share(1000), ratios[0], ratios[1], ratios[2], 100*noise),
	}, nil
}
