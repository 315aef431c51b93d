package proofs

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hiddenvi/hiddenvi/hvi/regret"
)

// This file holds Section 4 of the local-regret paper.

// sumFrom returns Σ‖∇_𝒦 f(x_t)‖² over t ≥ first, counted from 1, for a run on one loss f.
func (r regretRun) sumFrom(first int, plays [][]float64, eta float64) (sum float64) {
	for _, x := range plays[first-1:] {
		sum += sq(regretNorm(r.losses[0], x, r.set, eta))
	}
	return sum
}

// reduction returns the two sides of E‖∇_𝒦 f(x_t)‖² ≤ R/(T − drop·w), for t uniform on [w, T].
func (r regretRun) reduction(result *regret.Result, eta, drop float64) (left, right float64) {
	rounds, w := r.sizes()
	return r.sumFrom(r.window, result.Plays, eta) / (rounds - w + 1), result.Regret / (rounds - drop*w)
}

func regretCor41() Statement {
	anyLearner := func(drop float64) func(*Trial) {
		return func(t *Trial) {
			r := regretDraw(t, regretOptions{constrained: true, identical: true})
			eta, learner := regretLearner(t, r.Constants)
			left, right := r.reduction(r.finish(t, eta, learner, 0), eta, drop)
			t.AtMost("E‖∇_𝒦 f(x_t)‖² ≤ R/(T − w)", left, right)
		}
	}
	offline := func(loosen float64) func(*Trial) {
		return func(t *Trial) {
			accuracy, set := t.LogUniform("ε/L²", 0.003, 1), regretSet(t, t.Int("n", 1, 4))
			x := regretPoint(t, "x₁", set)
			f, c := regretLoss(t, 0, regretWaves(t, set.Dim())...)
			calls, epsilon := 0.0, accuracy*c.L*c.L
			counted := regret.Loss{Gradient: func(dst, x []float64) { calls++; f.Gradient(dst, x) }}
			r := must(regret.Offline(counted, set, x, c, loosen*epsilon, 0))
			t.AtMost("E‖∇_𝒦 f(x_t)‖² ≤ ε", r.MeanCost, epsilon)
			// Theorem 3.1 bounds the steps. Each round also tests for stopping, and measures its cost.
			w := 3*c.L*math.Sqrt(2/epsilon) + 1
			t.AtMost("calls ≤ 10βMw²/L² + 4w = O(1/ε)", calls, 10*c.Beta*c.M*w*w/(c.L*c.L)+4*w)
		}
	}
	return Statement{
		ID: "regret/cor-4.1", Title: "Online to offline",
		Shows: "The O(1/ε) count of calls is checked with the constant that Theorem 3.1 gives. The window is rounded up.",
		Claims: []Check{
			{Name: "on one fixed loss, small regret gives a small gradient", Run: anyLearner(1), Trials: 500},
			{Name: "Algorithm 1 reaches ε in O(1/ε) calls", Run: offline(1), Trials: 500},
		},
		Controls: []Check{{Name: "T in place of T − w", Run: anyLearner(0)}, {Name: "a window ten times too short", Run: offline(100)}},
	}
}

func regretProp43() Statement {
	check := func(drop float64) func(*Trial) {
		return func(t *Trial) {
			step := t.LogUniform("ηβ", 0.01, 2)
			r := regretDraw(t, regretOptions{identical: true, noisy: true})
			t.Expect("E‖∇f(x_t)‖² ≤ E R/(T − w)", 100, func(rng *rand.Rand) (float64, float64) {
				return r.reduction(r.finish(t, step/r.Beta, regret.SGD{}, rng.Uint64()), 1, drop)
			})
		}
	}
	return Statement{
		ID: "regret/prop-4.3", Title: "Online to stochastic",
		Claims:   []Check{{Name: "small expected regret gives a small expected gradient", Run: check(1), Trials: 80}},
		Controls: []Check{{Name: "T in place of T − w", Run: check(0), Trials: 80}},
	}
}

// regretBiasedWave draws cos x, with an oracle whose error is the constant σ.
func regretBiasedWave(t *Trial) (regret.Loss, regret.Constants) {
	bias := t.Uniform("σ", 0.9, 1)
	t.Note("f", "cos x")
	f, c := regretLoss(t, bias, regret.Wave{Amplitude: 1, Frequency: []float64{1}})
	f.Sample = func(dst, x []float64, _ *rand.Rand) { f.Gradient(dst, x); dst[0] += bias }
	return f, c
}

func regretThm44() Statement {
	noisy := func(t *Trial) regretRun { return regretDraw(t, regretOptions{noisy: true}) }
	biased := func(t *Trial) regretRun {
		w := t.Int("w = T/3", 16, 20)
		f, c := regretBiasedWave(t)
		return regretRun{Constants: c, losses: slices.Repeat([]regret.Loss{f}, 3*w), start: t.Normal("x₁", 1), window: w}
	}
	check := func(draw func(*Trial) regretRun) func(*Trial) {
		return func(t *Trial) {
			r := draw(t)
			rounds, w := r.sizes()
			t.Expect("E R ≤ (8βM + σ²)T/w", 100, func(rng *rand.Rand) (float64, float64) {
				return r.finish(t, 1/r.Beta, regret.SGD{}, rng.Uint64()).Regret, (8*r.Beta*r.M + r.Sigma*r.Sigma) * rounds / w
			})
		}
	}
	return Statement{
		ID: "regret/thm-4.4", Title: "Algorithm 2 has regret O(T/w)",
		Claims: []Check{
			{Name: "the expected regret is at most (8βM + σ²)T/w", Run: check(noisy), Trials: 120},
			{Name: "it draws Tw samples, less those of the zero losses before the start", Trials: 100, Run: func(t *Trial) {
				r, calls := noisy(t), 0.0
				for i, f := range r.losses {
					r.losses[i].Sample = func(dst, x []float64, rng *rand.Rand) { calls++; f.Sample(dst, x, rng) }
				}
				r.finish(t, 1/r.Beta, regret.SGD{}, 0)
				rounds, w := r.sizes()
				t.Equal("calls = Tw − w(w − 1)/2", calls, rounds*w-w*(w-1)/2)
			}},
		},
		Proof: []Check{{Name: "one step descends, up to a variance of σ²/w", Trials: 200, Run: func(t *Trial) {
			r := noisy(t)
			f := r.smoothed(len(r.losses) - 1)
			slope := regretNorm(f, r.start, nil, 1)
			t.Expect("‖∇F‖² ≤ 2β·E[the fall in F] + σ²/w", 200, func(rng *rand.Rand) (float64, float64) {
				x := slices.Clone(r.start)
				must(regret.SGD{}.Update(x, regret.Round{Loss: f, Eta: 1 / r.Beta, Window: r.window, Rand: rng}))
				return slope * slope, 2*r.Beta*(f.Value(r.start)-f.Value(x)) + r.Sigma*r.Sigma/float64(r.window)
			})
		}}},
		Controls: []Check{{Name: "a biased oracle", Run: check(biased), Trials: 10}},
	}
}

func regretCor45() Statement {
	// A loss is drawn with the ε that asks for a window of w. As ‖∇f‖² ≤ Mβ for
	// these losses, a window below 12 would ask nothing.
	type task struct {
		f          regret.Loss
		c          regret.Constants
		start      []float64
		w, epsilon float64
	}
	draw := func(t *Trial, biased bool) (v task) {
		v.w = t.Uniform("(12Mβ + 2σ²)/ε", 13, 32)
		if biased {
			v.f, v.c = regretBiasedWave(t)
		} else {
			noise, waves := t.LogUniform("σ/L", 0.1, 10), regretWaves(t, t.Int("n", 1, 4))
			_, exact := regretLoss(t, 0, waves...)
			v.f, v.c = regretLoss(t, noise*exact.L, waves...)
		}
		v.start, v.epsilon = t.Normal("x₁", v.f.Dim), (12*v.c.M*v.c.Beta+2*sq(v.c.Sigma))/v.w
		return v
	}
	accuracy := func(biased bool) func(*Trial) {
		return func(t *Trial) {
			v := draw(t, biased)
			t.Expect("E‖∇f(x_t)‖² ≤ ε", 100, func(rng *rand.Rand) (float64, float64) {
				return must(regret.Stochastic(v.f, v.start, v.c, v.epsilon, rng.Uint64())).MeanCost, v.epsilon
			})
		}
	}
	return Statement{
		ID: "regret/cor-4.5", Title: "Algorithm 2 reaches ε",
		Shows: "The window is rounded up. The count of calls is O(σ⁴/ε²) when Mβ is of order σ² or less.",
		Claims: []Check{
			{Name: "with w = (12Mβ + 2σ²)/ε the expected squared gradient is at most ε", Run: accuracy(false), Trials: 40},
			{Name: "it draws O(w²) samples", Trials: 200, Run: func(t *Trial) {
				v, calls := draw(t, false), 0.0
				w := math.Ceil(v.w)
				t.Assume(w-v.w > 1e-9 && w-v.w < 1-1e-9) // Else rounding decides the window.
				counted := v.f
				counted.Sample = func(dst, x []float64, rng *rand.Rand) { calls++; v.f.Sample(dst, x, rng) }
				must(regret.Stochastic(counted, v.start, v.c, v.epsilon, 0))
				t.Equal("calls = w(3w + 1)/2", calls, w*(3*w+1)/2)
			}},
		},
		Controls: []Check{{Name: "a biased oracle", Run: accuracy(true), Trials: 10}},
	}
}
