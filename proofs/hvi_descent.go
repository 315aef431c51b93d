package proofs

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// circle is the unit circle: a Set that breaks its promise to be convex.
type circle struct{}

func (circle) Dim() int                    { return 2 }
func (circle) Project(dst, z, _ []float64) { copy(dst, direction(z)) }

func hviRemA1() Statement {
	const growth = "½‖z − zₜ*‖² ≤ ℓₜ(z) − ℓₜ*"
	return Statement{
		ID:    "hvi/rem-A.1",
		Title: "The gap bounds the error",
		Claims: []Check{
			{Name: "the gap grows quadratically around the exact step", Trials: 2000, Run: func(t *Trial) {
				v, _, eta := drawAny(t, anywhere)
				s := must(hvi.NewSurrogate(v.Problem, v.start, eta))
				z := v.point(t, "z", 1)
				t.Rounding *= 1 + s.Value(z)
				t.AtMost(growth, sq(distance(z, s.Exact()))/2, s.Value(z)-s.Min())
			}},
			{Name: "ℓₜ* is the infimum over θ, attained or not", Run: func(t *Trial) {
				n := t.Int("", 1, 6)
				box := newRegion(t, "box", n)
				s := surrogateTo(box.model(), box.set, t.Normal("target", n))
				theta := s.Exact()
				for i, z := range theta {
					theta[i] = math.Atanh(z * (1 - 1e-14))
				}
				t.Equal("ℓₜ(θ) → ℓₜ* as g(θ) → zₜ*", s.Value(theta), s.Min())
			}},
		},
		Proof: []Check{{Name: "the projection makes an obtuse angle", Run: func(t *Trial) {
			v, _, eta := drawAny(t, anywhere)
			s := must(hvi.NewSurrogate(v.Problem, v.start, eta))
			z, exact, target := v.point(t, "z", 1), s.Exact(), s.Target()
			w := minus(target, exact)
			t.Rounding *= 1 + s.Value(z)
			t.Equal("ℓₜ(z) − ℓₜ* = ½‖z − zₜ*‖² − ⟨w, z − zₜ*⟩", s.Value(z)-s.Min(), sq(distance(z, exact))/2-floats.Dot(w, minus(z, exact)))
			t.AtMost("⟨w, z⟩ ≤ ⟨w, zₜ*⟩", floats.Dot(w, z), floats.Dot(w, exact))
		}}},
		Controls: []Check{{Name: "𝒵 is a circle, which is not convex", Run: func(t *Trial) {
			s := surrogateTo(circleModel(), circle{}, t.Normal("target", 2))
			theta := t.Normal("θ", 1)
			t.AtMost(growth, sq(distance(predict(circleModel(), theta), s.Exact()))/2, s.Value(theta)-s.Min())
		}}},
		Shows: "The inequality makes the minimiser unique. The infimum is a limit, checked for g = tanh at predictions within 1e-14 of zₜ*.",
	}
}

// surrogateTo returns the loss ½‖g(θ) − target‖².
func surrogateTo(g hvi.Model, set hvi.Set, target []float64) *hvi.Surrogate {
	d, _ := g.Dims()
	pull := func(dst, z []float64) { floats.SubTo(dst, z, target) }
	return must(hvi.NewSurrogate(hvi.Problem{Operator: pull, Model: g, Set: set}, make([]float64, d), 1))
}

func hviLemA2() Statement {
	lemma := func(where location, power float64) func(*Trial) {
		return func(t *Trial) {
			v, alpha, eta := drawAny(t, where)
			s, next := v.step(t, alpha, eta)
			f := distance(apply(v.Operator, v.start), apply(v.Operator, v.Solution))
			t.AtMost("ℓₜ(θₜ) − ℓₜ* ≤ ½η²‖f‖²", s.Gap(v.start), sq(eta*f)/2)
			t.AtMost("‖zₜ₊₁ − zₜ*‖ ≤ αη‖f‖", distance(next, s.Exact()), math.Pow(alpha, power)*eta*f)
		}
	}
	return Statement{
		ID:     "hvi/lem-A.2",
		Title:  "α-descent gives a relative error",
		Claims: []Check{{Name: "both bounds, with f = F(zₜ) − F(z*)", Run: lemma(interior, 1), Trials: 3000}},
		Proof: []Check{{Name: "the gap, line by line", Run: func(t *Trial) {
			v, alpha, eta := drawAny(t, interior)
			s, next := v.step(t, alpha, eta)
			ft, fStar := apply(v.Operator, v.start), apply(v.Operator, v.Solution)
			f, move := minus(ft, fStar), minus(v.start, s.Exact())
			t.Rounding *= 1 + s.Value(v.start)
			t.Equal("⟨F(z*), z − z′⟩ = 0", eta*floats.Dot(fStar, move), 0)
			t.Equal("ℓₜ(θₜ) − ℓₜ* = η⟨F(zₜ), m⟩ − ½‖m‖²", s.Value(v.start)-s.Min(), eta*floats.Dot(ft, move)-sq(length(move))/2)
			t.AtMost("η⟨f, m⟩ − ½‖m‖² ≤ ½η²‖f‖²", eta*floats.Dot(f, move)-sq(length(move))/2, sq(eta*length(f))/2)
			t.AtMost("the step is an α-descent", s.Value(next)-s.Min(), sq(alpha)*(s.Value(v.start)-s.Min()))
		}}},
		Controls: []Check{
			{Name: "the solution on the boundary", Run: lemma(anywhere, 1)},
			{Name: "α² in place of α", Run: lemma(interior, 2)},
		},
	}
}

func hviPropA3() Statement {
	const summable = "Σ½‖zₜ − zₜ*‖² ≤ (f(z₀) − inf f)/(L(1 − α²))"
	// f(z) = Σ aᵢzᵢ²/2 + bᵢ(1 − cos zᵢ) is at least 0, and not convex where b > a.
	descend := func(stretch float64, proof bool) func(*Trial) {
		return func(t *Trial) {
			alpha, steps := t.Uniform("α", 0, 0.99), t.Int("steps", 1, 20)
			r := drawRegion(t)
			set := r.set
			a, b := make([]float64, set.Dim()), make([]float64, set.Dim())
			for i := range a {
				a[i], b[i] = t.LogUniform("", 0.01, 3), t.often0("", 5)
			}
			t.Note("a", a)
			t.Note("b", b)
			L := floats.Max(along(a, 1, b)) / stretch
			f := func(z []float64) (sum float64) {
				for i, x := range z {
					sum += a[i]*x*x/2 + b[i]*(1-math.Cos(x))
				}
				return sum
			}
			p := hvi.Problem{Set: set, Operator: func(dst, z []float64) {
				for i, x := range z {
					dst[i] = a[i]*x + b[i]*math.Sin(x)
				}
			}}
			z := r.point(t, "z₀", 3)
			opponent, first, sum := drawOpponent(t, set, make([]float64, len(a)), alpha), f(z), 0.0
			t.Rounding *= 1 + first
			for range steps {
				s := must(hvi.NewSurrogate(p, z, 1/L))
				next := opponent.next(s, z)
				if proof {
					t.AtMost("f(zₜ₊₁) − f(zₜ) ≤ L(ℓₜ(θₜ₊₁) − ℓₜ(θₜ))", f(next)-f(z), L*(s.Value(next)-s.Value(z)))
				} else {
					t.AtMost("L(1 − α²)(ℓₜ(θₜ) − ℓₜ*) ≤ f(zₜ) − f(zₜ₊₁)", L*(1-sq(alpha))*s.Gap(z), f(z)-f(next))
				}
				sum += sq(distance(z, s.Exact())) / 2
				z = next
			}
			if !proof {
				t.AtMost(summable, sum, first/(L*(1-sq(alpha))))
			}
		}
	}
	return Statement{
		ID:     "hvi/prop-A.3",
		Title:  "Any α < 1 suffices to minimise",
		Claims: []Check{{Name: "f falls by a share of the gap, and the steps are summable", Run: descend(1, false)}},
		Proof:  []Check{{Name: "the surrogate is an upper model of f", Run: descend(1, true), Trials: 500}},
		Controls: []Check{
			{Name: "η = 1.5/L", Run: descend(1.5, false)},
			{Name: "𝒵 is not convex, which the limit needs", Run: func(t *Trial) {
				// 𝒵 is the lines y = ±1, and f = x²/4 + 4(1 + sin²x/100)·sin((y − 1)/4) is
				// 1-smooth and above −4.04. From (x, 1), the exact step jumps to the other
				// line, yet (x/2, 1) is an α-descent with α = ½.
				const alpha, fall = 0.5, 0.25 + 4.04
				sum := 0.0
				for x := 1.0; x > 1e-3; x /= 2 {
					z, target := []float64{x, 1}, []float64{x / 2, -sq(math.Sin(x)) / 100}
					exact := []float64{target[0], math.Copysign(1, target[1])}
					gap := func(z []float64) float64 { return sq(distance(z, target)) - sq(distance(exact, target)) }
					t.Assume(gap([]float64{x / 2, 1}) <= sq(alpha)*gap(z))
					sum += sq(distance(z, exact)) / 2
				}
				t.AtMost(summable, sum, fall/(1-sq(alpha)))
			}},
		},
		Shows: "zₜ − zₜ* → 0 is a limit. The check bounds Σ‖zₜ − zₜ*‖², over up to 20 steps, by a constant that does not depend on their number.",
	}
}

func hviPropA5() Statement {
	// The gap left at step t is at most ε_t²/2, where ε_t = ε/(t + 1)^decay.
	converge := func(vanishing bool, stretch float64) func(*Trial) {
		return func(t *Trial) {
			eps, decay, half := t.LogUniform("ε", 0.01, 1), t.Uniform("decay", 0.2, 1), t.Int("T/2", 1, 100)
			v := drawInstance(t, anywhere)
			t.Assume(v.mu > v.L/4)
			eta := t.Uniform("η", 0.5*v.mu/sq(v.L), 1.5*v.mu/sq(v.L))
			kappa, step := v.rates(0, eta).Kappa, 0.0
			opponent := drawOpponent(t, v.Set, v.Solution, 0)
			opponent.allowed = func(float64) float64 {
				if vanishing || step == 0 {
					step++
				}
				return sq(eps/math.Pow(step, decay)) / 2
			}
			settings := hvi.Settings{Eta: stretch * eta, Steps: 2 * half, KeepEvery: 2 * half}
			z := must(hvi.Solve(v.Problem, v.start, settings, opponent)).Z
			early, late := math.Pow(kappa, float64(half)), math.Pow(float64(half+1), -decay)
			t.AtMost("‖z_T − z*‖ ≤ κᵀ‖z₀ − z*‖ + (κ^(T/2)ε₀ + ε_(T/2))/(1 − κ)",
				distance(z, v.Solution), sq(early)*distance(v.start, v.Solution)+eps*(early+late)/(1-kappa))
		}
	}
	return Statement{
		ID:     "hvi/prop-A.5",
		Title:  "Vanishing gaps give convergence",
		Claims: []Check{{Name: "the distance is below a bound that tends to 0, even if the errors are not summable", Run: converge(true, 1), Trials: 600}},
		Proof: []Check{{Name: "one step, for any c > 0", Run: func(t *Trial) {
			c := t.LogUniform("c", 0.01, 100)
			v, _, eta := drawContracting(t, anywhere)
			s, next := v.step(t, t.Uniform("√(gap ratio)", 0, 3), eta)
			t.AtMost("½‖zₜ₊₁ − z*‖² ≤ (1 + c)κ·½‖zₜ − z*‖² + (1 + 1/c)(ℓₜ(θₜ₊₁) − ℓₜ*)", sq(distance(next, v.Solution))/2,
				(1+c)*v.rates(0, eta).Kappa*sq(distance(v.start, v.Solution))/2+(1+1/c)*s.Gap(next))
		}}},
		Controls: []Check{
			{Name: "the gaps stay at their first size", Run: converge(false, 1)},
			{Name: "η four times as large, so that the exact step need not contract", Run: converge(true, 4)},
		},
		Shows: "Convergence is a limit. With errors εₜ = ε/(t + 1)ᵃ, the check holds the distance after T ≤ 200 steps below an explicit bound that tends to 0.",
	}
}
