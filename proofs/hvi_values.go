package proofs

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/td"
)

// drawValueTask draws a chain, which may mix slowly, with independent features.
func drawValueTask(t *Trial) *td.Linear {
	gamma, lazy, n := t.Uniform("γ", 0, 0.99), t.often0("", 20), t.Int("", 2, 7)
	phi := t.matrix("Φ", n, t.Int("", 1, min(n, 4)))
	least, _ := singularValues(t, phi)
	t.Assume(least > 0.1)
	p := mat.NewDense(n, n, nil)
	for i := range n {
		row := p.RawRowView(i)
		for j := range row {
			row[j] = t.LogUniform("", 0.01, 1)
		}
		row[i] += lazy
		floats.Scale(1/floats.Sum(row), row)
	}
	t.Note("P", p)
	return must(td.NewLinear(must(td.NewChain(p, t.Normal("r", n), gamma)), phi))
}

// A tally is a trajectory seen in two ways: by the library's running averages,
// and by the counts that define Ξ̂, P̄ and r̄.
type tally struct {
	*td.Estimates
	xi, rewards []float64
	p           *mat.Dense
}

func drawTally(t *Trial, task *td.Linear) tally {
	steps, n := int(t.LogUniform("", 1, 200)), task.Chain().States()
	t.Note("transitions", steps)
	y := tally{task.NewEstimates(), make([]float64, n), make([]float64, n), mat.NewDense(n, n, nil)}
	rng := t.Rand()
	for tr := range task.Chain().Walk(rng, steps) {
		tr.Reward += rng.NormFloat64()
		t.Must(y.Add(tr))
		y.xi[tr.State]++
		y.rewards[tr.State] += tr.Reward
		y.p.RawRowView(tr.State)[tr.Next]++
	}
	for s, visits := range y.xi {
		y.rewards[s] /= max(visits, 1)
		floats.Scale(1/max(visits, 1), y.p.RawRowView(s))
		y.xi[s] /= float64(steps)
	}
	return y
}

// weighted returns ΦᵀΞv, where Ξ has the diagonal xi.
func weighted(task *td.Linear, xi, v []float64) []float64 {
	return times(task.Features().T(), floats.MulTo(make([]float64, len(v)), xi, v))
}

// equalVectors claims that two vectors agree to nine decimal places.
func equalVectors(t *Trial, label string, x, y []float64) {
	t.Rounding = 1e-9
	for i := range x {
		t.Equal(label, x[i], y[i])
	}
}

func hviPropD1() Statement {
	// surrogate builds ½‖Φθ − T̂z_t‖²_Ξ from its definition, with the given weights.
	surrogate := func(task *td.Linear, y tally, xi, theta []float64) hvi.Loss {
		operator := func(dst, z []float64) {
			floats.MulTo(dst, xi, minus(z, along(y.rewards, task.Chain().Gamma(), times(y.p, z))))
		}
		return must(hvi.NewSurrogate(hvi.Problem{Operator: operator, Model: must(hvi.NewLinear(task.Features())), Weights: xi}, theta, 1))
	}
	formula := func(empirical bool) func(*Trial) {
		return func(t *Trial) {
			task := drawValueTask(t)
			y, from, theta := drawTally(t, task), t.Normal("θₜ", task.Params()), t.Normal("θ", task.Params())
			xi := y.xi
			if !empirical {
				xi = task.Chain().Stationary()
			}
			want := gradient(surrogate(task, y, xi, from), theta)
			d, c, r := y.Matrices()
			equalVectors(t, "∇ℓ(θ) = Ĉθₜ − r̂ + D̂(θ − θₜ)", want, along(minus(times(c, from), r), 1, times(d, minus(theta, from))))
			equalVectors(t, "the library's surrogate has that gradient", want, gradient(must(y.Surrogate(from)), theta))
		}
	}
	minimum := func(share float64) func(*Trial) {
		return func(t *Trial) {
			task := drawValueTask(t)
			y, from := drawTally(t, task), t.Normal("θₜ", task.Params())
			d, _, _ := y.Matrices()
			least, _ := singularValues(t, d)
			t.Assume(least > 1e-3)
			next := make([]float64, len(from))
			t.Must(y.Step(next, from))
			next = along(from, share, minus(next, from))
			equalVectors(t, "∇ℓ(θₜ₊₁) = 0", gradient(surrogate(task, y, y.xi, from), next), make([]float64, len(from)))
		}
	}
	return Statement{
		ID:    "hvi/prop-D.1",
		Title: "Bertsekas's step minimises a surrogate",
		Claims: []Check{
			{Name: "the gradient of the empirical surrogate", Run: formula(true)},
			{Name: "if D̂ is invertible, update (12) is its minimiser", Run: minimum(1)},
		},
		Proof: []Check{{Name: "sums over time are sums over states", Trials: 500, Run: func(t *Trial) {
			task := drawValueTask(t)
			y, theta := drawTally(t, task), t.Normal("θ", task.Params())
			d, c, r := y.Matrices()
			z := must(task.Predict(theta))
			equalVectors(t, "D̂ = ΦᵀΞ̂Φ", times(d, theta), weighted(task, y.xi, z))
			equalVectors(t, "Ĉ = ΦᵀΞ̂(Φ − γP̄Φ)", times(c, theta), weighted(task, y.xi, along(z, -task.Chain().Gamma(), times(y.p, z))))
			equalVectors(t, "r̂ = ΦᵀΞ̂r̄", r, weighted(task, y.xi, y.rewards))
		}}},
		Controls: []Check{
			{Name: "the true Ξ in place of Ξ̂", Run: formula(false)},
			{Name: "99% of the step", Run: minimum(0.99)},
		},
	}
}

func hviValueErrata() []Statement {
	return []Statement{
		hviErratum("td-sign", "The sign in the Bellman error", Erratum{
			Where:   "equations 10, 23 and 37",
			Printed: "The target is r − γv.",
			Mended:  "It is r + γv, as in the Bellman operator and Algorithms 2 to 4.",
		}, func(t *Trial, mended bool) {
			task := drawValueTask(t)
			chain := task.Chain()
			theta, z, err := task.FixedPoint()
			t.Must(err)
			target := along(chain.Rewards(), either(mended, -1.0, 1)*chain.Gamma(), times(chain.Transitions(), z))
			equalVectors(t, "the TD fixed point is stationary", weighted(task, chain.Stationary(), minus(z, target)), scaled(0, theta))
		}),

		hviErratum("return", "The discount in the return", Erratum{
			Where:   "Appendix D",
			Printed: "The value is the expected sum of γᵗr(sₜ), from t = 1.",
			Mended:  "The first reward is not discounted, so the weight is γᵗ⁻¹.",
		}, func(t *Trial, mended bool) {
			chain := drawValueTask(t).Chain()
			t.Assume(chain.Gamma() < 0.8) // Then 150 terms give 14 digits.
			p, reward, sum := chain.Transitions(), chain.Rewards(), make([]float64, chain.States())
			for step := 1.0; step <= 150; step++ {
				floats.AddScaled(sum, math.Pow(chain.Gamma(), either(mended, step, step-1)), reward)
				reward = times(p, reward)
			}
			equalVectors(t, "the sum is the fixed point of T", sum, chain.Values())
		}),

		hviErratum("scaled-step", "The norm of the projection", Erratum{
			Where:   "Appendix D, above equation 25",
			Printed: "Π_Ξ∘T is the scaled step Π(z − Ξ⁻¹F(z)), with the Euclidean Π.",
			Mended:  "The second projection is Π_Ξ too, as in the surrogate that follows.",
		}, func(t *Trial, mended bool) {
			task := drawValueTask(t)
			theta := t.Normal("θ", task.Params())
			z, xi := must(task.Predict(theta)), task.Chain().Stationary()
			f := apply(task.Operator().Apply, z)
			floats.Div(f, xi)
			must(hvi.NewSubspace(task.Features())).Project(z, minus(z, f), either(mended, nil, xi))
			t.Must(task.Step(theta, theta))
			equalVectors(t, "the step is update (11)", z, must(task.Predict(theta)))
		}),

		hviErratum("expansion", "The expansion of ΦᵀF", Erratum{
			Where:   "Appendix D.1",
			Printed: "In the expansion of ΦᵀF(z), the sum over next states has no γ, and has φ(s).",
			Mended:  "It is γ Σ P(s, s′)φ(s′)ᵀθ.",
		}, func(t *Trial, mended bool) {
			task := drawValueTask(t)
			chain, z := task.Chain(), must(task.Predict(t.Normal("θ", task.Params())))
			residual := minus(along(z, -either(mended, 1, chain.Gamma()), times(chain.Transitions(), z)), chain.Rewards())
			equalVectors(t, "the sum is ΦᵀF(z)", weighted(task, chain.Stationary(), residual), times(task.Features().T(), apply(task.Operator().Apply, z)))
		}),

		hviErratum("missing-hat", "The weights in r̂", Erratum{
			Where:   "proof of Proposition D.1",
			Printed: "r̂ = ΦᵀΞr̄, with the stationary weights.",
			Mended:  "r̂ = ΦᵀΞ̂r̄, with the empirical ones, as the next lines use it.",
		}, func(t *Trial, mended bool) {
			task := drawValueTask(t)
			y := drawTally(t, task)
			_, _, r := y.Matrices()
			equalVectors(t, "the product is r̂", weighted(task, either(mended, task.Chain().Stationary(), y.xi), y.rewards), r)
		}),
	}
}
