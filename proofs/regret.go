package proofs

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/regret"
)

// regretStatements are those of Hazan, Singh and Zhang. Their labels count rounds
// from 1, as the paper does. This file holds Sections 2 and 3.
func regretStatements() []Statement {
	return append([]Statement{
		regretProp23(), regretProp24(), regretProp26(), regretThm27(), regretThm31(), regretLem32(), regretLem33(),
		regretCor41(), regretProp43(), regretThm44(), regretCor45(),
		regretThm52(), regretLem53(), regretLem54(), regretThm62(),
	}, regretErrata()...)
}

func regretProp23() Statement {
	// find descends with step 1/β, and tests the point that it reaches at another η.
	find := func(t *Trial, f regret.Loss, c regret.Constants, set hvi.Set, maxSteps int) {
		eta, x := t.LogUniform("ηβ", 0.2, 100)/c.Beta, regretPoint(t, "start", set)
		_, err := regret.GD{Delta: 1e-5 * c.L, MaxSteps: maxSteps}.Update(x, regret.Round{Loss: f, Set: set, Eta: 1 / c.Beta, Window: 1})
		if err != regret.Stalled {
			t.Must(err)
		}
		t.Note("x*", x)
		t.True("‖∇_𝒦 f(x*)‖ ≤ 1e-4·L", regretNorm(f, x, set, eta) <= 1e-4*c.L)
	}
	unit := regret.Constants{L: 1, Beta: 1}
	return Statement{
		ID: "regret/prop-2.3", Title: "A stationary point exists",
		Shows: "Existence rests on Brouwer's theorem. The check finds, in each instance, a point whose projected gradient is below 1e-4·L.",
		Claims: []Check{{Name: "on a compact convex set the projected gradient vanishes somewhere", Trials: 500, Run: func(t *Trial) {
			set := regretCompact(t, t.Int("n", 1, 4))
			f, c := regretLoss(t, 0, regretWaves(t, set.Dim())...)
			find(t, f, c, set, 100_000_000)
		}}},
		Controls: []Check{
			{Name: "f(x) = x on the whole line", Run: func(t *Trial) { find(t, regretLinear([]float64{1}), unit, hvi.Space(1), 1000) }},
			{Name: "f(x) = |x|, which is not smooth", Run: func(t *Trial) {
				kink := regret.Loss{Gradient: func(dst, x []float64) { dst[0] = math.Copysign(1, x[0]) }}
				find(t, kink, unit, regretCompact(t, 1), 1000)
			}},
		},
	}
}

// regretProp24 needs only linear functions, since it reads their gradients at one point.
func regretProp24() Statement {
	check := func(draw func(*Trial, int) hvi.Set) func(*Trial) {
		return func(t *Trial) {
			eta, set := t.LogUniform("η", 0.01, 100), draw(t, t.Int("", 1, 6))
			x, f, g := regretPoint(t, "x", set), t.Normal("∇f", set.Dim()), t.Normal("∇g", set.Dim())
			sum := regretLinear(along(f, 1, g))
			t.AtMost("‖∇_𝒦[f + g]‖ ≤ ‖∇_𝒦 f‖ + ‖∇g‖", regretNorm(sum, x, set, eta), regretNorm(regretLinear(f), x, set, eta)+length(g))
		}
	}
	return Statement{
		ID: "regret/prop-2.4", Title: "The projected gradient is robust",
		Claims:   []Check{{Name: "adding g lengthens the projected gradient by at most ‖∇g‖", Run: check(regretSet), Trials: 5000}},
		Controls: []Check{{Name: "𝒦 is a circle, which is not convex", Run: check(func(*Trial, int) hvi.Set { return circle{} })}},
	}
}

func regretProp26() Statement {
	// The expectation is an exact sum, over the last count(T) rounds.
	check := func(count func(rounds int) int) func(*Trial) {
		return func(t *Trial) {
			r := regretDraw(t, regretOptions{constrained: true})
			eta, learner := regretLearner(t, r.Constants)
			result, rounds, mean := r.finish(t, eta, learner, 0), len(r.losses), 0.0
			for i := rounds - count(rounds); i < rounds; i++ {
				mean += sq(regretNorm(r.smoothed(i), result.Plays[i], r.set, eta)) / float64(count(rounds))
			}
			t.AtMost("E‖∇_𝒦 F_t(x_t)‖² ≤ R/T", mean, result.Regret/float64(rounds))
		}
	}
	return Statement{
		ID: "regret/prop-2.6", Title: "A random round has a small gradient",
		Claims:   []Check{{Name: "a uniformly drawn round costs R/T on average", Run: check(func(rounds int) int { return rounds }), Trials: 500}},
		Controls: []Check{{Name: "the last round in place of a random one", Run: check(func(int) int { return 1 })}},
	}
}

// A regretDuel is an instance of Theorem 2.7.
type regretDuel struct {
	rounds, window int
	eta            float64
}

func regretDrawDuel(t *Trial, minEta, maxEta float64) regretDuel {
	w := t.Int("w", 1, 6)
	return regretDuel{rounds: t.Int("T", 2*w, 5*w), window: w, eta: t.LogUniform("η", minEta, maxEta)}
}

func (d regretDuel) bound() float64 { return float64(d.rounds/(2*d.window)) / float64(4*d.window) }

// tossed reports whether a coin chooses the loss of round i, counted from 0.
func (d regretDuel) tossed(i int) bool {
	return i%2 == 0 && i%(2*d.window) < d.window && i < d.rounds-d.rounds%(2*d.window)
}

func (d regretDuel) draw(seed uint64) regretRun {
	p := must(regret.Adversary(d.rounds, d.window, seed))
	r := regretRun{Constants: regret.Constants{M: 1, L: 1}, set: p.Set, start: []float64{0}, window: d.window}
	for i := range d.rounds {
		r.losses = append(r.losses, p.Loss(i, nil))
	}
	return r
}

// informed returns the regret of the best possible play, at the lower end of F_t.
// Past losses determine that end, except when a coin is tossed.
func (d regretDuel) informed(r regretRun, seesCoins bool) float64 {
	plays := make([][]float64, d.rounds)
	for i := range plays {
		plays[i] = []float64{1}
		if (seesCoins || !d.tossed(i)) && r.smoothed(i).Value(plays[i]) > 0 {
			plays[i][0] = -1
		}
	}
	return must(regret.Measure(r.losses, plays, r.set, d.window, d.eta))
}

func regretThm27() Statement {
	const label = "⌊T/2w⌋/4w ≤ E R"
	best := func(minEta, maxEta float64, seesCoins bool) func(*Trial) {
		return func(t *Trial) {
			d := regretDrawDuel(t, minEta, maxEta)
			t.Expect(label, 100, func(rng *rand.Rand) (float64, float64) { return d.bound(), d.informed(d.draw(rng.Uint64()), seesCoins) })
		}
	}
	return Statement{
		ID: "regret/thm-2.7", Title: "No learner beats T/w²",
		Shows: "Sampling cannot try every algorithm. The checks run Algorithms 1 and 2 and the best informed play, and average exactly " +
			"over each coin for an arbitrary play, which is the step of the proof that covers all algorithms. For even w the bound is attained.",
		Claims: []Check{
			{Name: "the best informed play pays the bound", Run: best(0.01, 1, false), Trials: 50},
			{Name: "Algorithms 1 and 2 pay the bound", Trials: 50, Run: func(t *Trial) {
				d := regretDrawDuel(t, 0.2, 1)
				learner := regretAlgorithm(t, 1)
				t.Expect(label, 100, func(rng *rand.Rand) (float64, float64) {
					return d.bound(), d.draw(rng.Uint64()).finish(t, d.eta, learner, 0).Regret
				})
			}},
		},
		Proof: []Check{{Name: "the rounds with a coin cost that much, wherever the learner plays", Run: func(t *Trial) {
			d := regretDrawDuel(t, 0.01, 1)
			r, total := d.draw(t.Rand().Uint64()), 0.0
			for i := range d.rounds {
				if !d.tossed(i) {
					continue
				}
				x := []float64{t.Uniform("", -1, 1)}
				for _, slope := range []float64{-1, 1} {
					f := must(regret.Smooth(append(slices.Clone(r.losses[:i]), regretLinear([]float64{slope})), d.window))
					total += sq(regretNorm(f, x, r.set, d.eta)) / 2
				}
			}
			t.AtMost(label, d.bound(), total)
		}}},
		Controls: []Check{
			{Name: "the learner sees the coin before it plays", Run: best(0.01, 1, true)},
			{Name: "η far above 1", Run: best(50, 100, false)},
		},
	}
}

// A regretDescent is a run of Algorithm 1.
type regretDescent struct {
	regretRun
	*regret.Result
	delta, gain float64 // δ, and η − βη²/2.
}

// regretDescend draws η below 2/β or, as the printed form allows, between that and β/2.
func regretDescend(t *Trial, mended bool) regretDescent {
	step, tolerance := t.Uniform("ηβ", either(mended, 2.1, 0.1), either(mended, 8, 1.96)), t.LogUniform("δ/L", either(mended, 0.02, 0.1), 3)
	r := regretDraw(t, regretOptions{constrained: true})
	eta, learner := step/r.Beta, regret.GD{Delta: tolerance * r.L, MaxSteps: regretCap}
	t.Assume(mended || eta < r.Beta/2)
	d := regretDescent{r, r.play(eta, learner, 0), learner.Delta, eta - r.Beta*eta*eta/2}
	t.Note("η", eta)
	t.Note("status", string(d.Status))
	return d
}

func regretThm31() Statement {
	total := func(lipschitz float64) func(*Trial) {
		return func(t *Trial) {
			d := regretDescend(t, asMended)
			regretFinished(t, d.Status)
			rounds, w := d.sizes()
			t.AtMost("R ≤ (δ + 2L)²T/w²", d.Regret, sq((d.delta+lipschitz*d.L)/w)*rounds)
		}
	}
	steps := func(mended bool) func(*Trial) {
		return func(t *Trial) {
			d := regretDescend(t, mended)
			rounds, w := d.sizes()
			t.Assume(mended || d.Status == regret.Stalled) // Ask for a failure that a user would see.
			t.AtMost("τ ≤ M(2Tw + w²)/(δ²(η − βη²/2))", float64(d.InnerSteps), d.M*(2*rounds*w+w*w)/(d.delta*d.delta*d.gain))
		}
	}
	return Statement{
		ID: "regret/thm-3.1", Title: "Algorithm 1 has regret O(T/w²)", Documented: Corrected,
		Claims: []Check{
			{Name: "(i) the regret is at most (δ + 2L)²T/w²", Run: total(2)},
			{Name: "(ii) the inner loops take O(Tw) steps", Run: steps(asPrinted), Trials: 500, Erratum: &Erratum{
				Where:   "Local regret, Algorithm 1 and Theorem 3.1",
				Printed: "The step size satisfies η < β/2.",
				Mended:  "It must satisfy η < 2/β, as in the proof. Above that the bound on the steps is negative, and the inner loop need not end.",
				Run:     steps(asMended),
			}},
		},
		Proof: []Check{{Name: "the bound holds in each round", Trials: 500, Run: func(t *Trial) {
			d := regretDescend(t, asMended)
			regretFinished(t, d.Status)
			t.AtMost("‖∇_𝒦 F_t(x_t)‖² ≤ (δ + 2L)²/w²", floats.Max(d.Cost), sq((d.delta+2*d.L)/float64(d.window)))
		}}},
		Controls: []Check{{Name: "δ + L in place of δ + 2L", Run: total(1)}},
	}
}

// regretAlignment is Lemma 3.2, for x in the set or anywhere.
func regretAlignment(inSet bool) func(*Trial) {
	return func(t *Trial) {
		t.Rounding = 1e-10
		eta, set := t.LogUniform("η", 0.01, 100), regretSet(t, t.Int("n", 1, 6))
		from := set
		if !inSet {
			from = hvi.Space(set.Dim())
		}
		x, gradient, projected := regretPoint(t, "x", from), t.Normal("∇f", set.Dim()), make([]float64, set.Dim())
		norm := must(regret.ProjectedGradient(projected, regretLinear(gradient), x, set, eta))
		t.AtMost("‖∇_𝒦 f‖² ≤ ⟨∇f, ∇_𝒦 f⟩", norm*norm, floats.Dot(gradient, projected))
	}
}

func regretLem32() Statement {
	return Statement{
		ID: "regret/lem-3.2", Title: "The projected gradient points uphill",
		Claims:   []Check{{Name: "⟨∇f, ∇_𝒦 f⟩ ≥ ‖∇_𝒦 f‖² on the domain 𝒦 of f", Run: regretAlignment(true), Trials: 5000}},
		Controls: []Check{{Name: "x outside 𝒦", Run: regretAlignment(false)}},
	}
}

func regretLem33() Statement {
	check := func(mended bool, factor float64) func(*Trial) {
		return func(t *Trial) {
			d := regretDescend(t, mended)
			d.progress(t, "τ(η − βη²/2)δ²/w² ≤ the fall in F", d.Result, factor*d.gain*sq(d.delta/float64(d.window)))
		}
	}
	return Statement{
		ID: "regret/lem-3.3", Title: "Each gradient step makes progress", Documented: Corrected,
		Claims: []Check{{Name: "a round's τ steps lower F by τ(η − βη²/2)δ²/w²", Run: check(asPrinted, 1), Trials: 600, Erratum: &Erratum{
			Where:   "Local regret, Lemma 3.3",
			Printed: "The lemma inherits η < β/2 from Algorithm 1.",
			Mended:  "It holds for η < 2/β. A longer step can end the inner loop higher than the lemma allows.",
			Run:     check(asMended, 1),
		}}},
		Controls: []Check{{Name: "a fall 1.5 times as large", Run: check(asMended, 1.5)}},
	}
}
