package proofs

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A wave is the model g(θ) = Aθ + b·sin(Bθ), with bounds that hold for every θ.
type wave struct {
	hvi.Model
	d, n               int
	sigmaMin, sigmaMax float64 // On the singular values of Dgᵀ.
	beta               float64 // Each gᵢ is β-smooth.
	height             float64 // b.
}

// drawWave draws a wave with d ≥ n. Unless it is sloping, A = 0 and g is bounded.
func drawWave(t *Trial, sloping bool) wave {
	share, n := t.Uniform("", 0.001, 0.3), t.Int("", 1, 4)
	d := n + t.Int("", 0, 2)
	a, b := t.matrix("", n, d), t.matrix("B", n, d)
	aMin, aMax := singularValues(t, a)
	_, bMax := singularValues(t, b)
	t.Assume(aMin > 0.01 && bMax > 0.01)
	w := wave{d: d, n: n, height: share * aMin / bMax}
	if !sloping {
		a.Zero()
		aMin, aMax, w.height = 0, 0, 10*share
	}
	t.Note("A", a)
	t.Note("b", w.height)
	w.sigmaMin, w.sigmaMax = max(aMin-w.height*bMax, 0), aMax+w.height*bMax
	for i := range n {
		w.beta = max(w.beta, w.height*sq(length(b.RawRowView(i))))
	}
	w.Model = must(hvi.NewModel(d, n, func(z, theta []float64) {
		for i := range z {
			z[i] = floats.Dot(a.RawRowView(i), theta) + w.height*math.Sin(floats.Dot(b.RawRowView(i), theta))
		}
	}, func(dst *mat.Dense, theta []float64) {
		for i := range n {
			floats.AddScaledTo(dst.RawRowView(i), a.RawRowView(i), w.height*math.Cos(floats.Dot(b.RawRowView(i), theta)), b.RawRowView(i))
		}
	}))
	return w
}

// circleModel is g(θ) = (cos θ, sin θ). The one singular value of its Jacobian is
// always 1, but Dgᵀ has a null space, so it is not bounded below in the paper's sense.
func circleModel() hvi.Model {
	return must(hvi.NewModel(1, 2, func(z, theta []float64) { z[1], z[0] = math.Sincos(theta[0]) }, nil))
}

// pullBack returns Dg(θ)ᵀv.
func pullBack(g hvi.Model, theta, v []float64) []float64 {
	return apply(func(dst, theta []float64) { g.VJP(dst, theta, v) }, theta)
}

func hviProp41() Statement {
	const pl = "μσ²(f∘g − inf) ≤ ½‖∇(f∘g)‖²"
	// A sloping wave reaches every point, so the infimum is 0 in both claims.
	surrogate := func(power float64) func(*Trial) {
		return func(t *Trial) {
			g := drawWave(t, true)
			s, theta := surrogateTo(g, nil, t.Normal("target", g.n)), t.Normal("θ", g.d)
			t.AtMost(pl, math.Pow(g.sigmaMin, power)*s.Value(theta), sq(length(gradient(s, theta)))/2)
		}
	}
	return Statement{
		ID:    "hvi/prop-4.1",
		Title: "PL survives composition",
		Claims: []Check{
			{Name: "for the surrogate, where μ = 1", Run: surrogate(2), Trials: 2000},
			{Name: "for the non-convex f(z) = Σ zᵢ² + 3sin²zᵢ, where μ = 1/6", Run: func(t *Trial) {
				g := drawWave(t, true)
				theta := t.Normal("θ", g.d)
				f, grad := 0.0, predict(g, theta)
				for i, z := range grad {
					f, grad[i] = f+z*z+3*sq(math.Sin(z)), 2*z+3*math.Sin(2*z)
				}
				t.AtMost("μ(f − inf) ≤ ½‖∇f‖²", f/6, sq(length(grad))/2)
				t.AtMost("σ‖∇f‖ ≤ ‖Dgᵀ∇f‖", g.sigmaMin*length(grad), length(pullBack(g, theta, grad)))
				t.AtMost(pl, sq(g.sigmaMin)*f/6, sq(length(pullBack(g, theta, grad)))/2)
			}, Trials: 2000},
		},
		Controls: []Check{
			{Name: "σ in place of σ²", Run: surrogate(1)},
			{Name: "g traces a circle, so Dgᵀ has a null space", Run: func(t *Trial) {
				s, theta := surrogateTo(circleModel(), circle{}, t.Normal("target", 2)), t.Normal("θ", 1)
				t.AtMost(pl, s.Value(theta)-s.Min(), sq(length(gradient(s, theta)))/2)
			}},
		},
	}
}

func hviProp42() Statement {
	climb := func(t *Trial, g hvi.Model, sigma, beta float64) {
		d, n := g.Dims()
		steps, u, theta := t.Int("k", 1, 100), direction(t.Normal("u", n)), t.Normal("θ₀", d)
		smooth, first := beta*floats.Norm(u, 1), floats.Dot(u, predict(g, theta))
		for range steps {
			floats.AddScaled(theta, 1/smooth, pullBack(g, theta, u))
		}
		t.AtMost("kσ²/(2β‖u‖₁) ≤ ⟨u, g(θₖ) − g(θ₀)⟩", float64(steps)*sq(sigma)/(2*smooth), floats.Dot(u, predict(g, theta))-first)
	}
	reach := func(sloping bool) func(*Trial) {
		return func(t *Trial) {
			radius := t.LogUniform("‖v‖", 1, 1e6)
			g := drawWave(t, sloping)
			v, theta, opt := scaled(radius, direction(t.Normal("direction", g.n))), make([]float64, g.d), &hvi.GaussNewton{}
			t.Must(opt.Init(g.d))
			_, _, err := hvi.Descend(surrogateTo(g, nil, v), theta, hvi.UntilAlpha(1e-3/radius, 200), opt)
			t.Must(err)
			t.AtMost("‖g(θ) − v‖ ≤ 0.01", distance(predict(g, theta), v), 0.01)
		}
	}
	return Statement{
		ID:    "hvi/prop-4.2",
		Title: "Such a model is unbounded",
		Claims: []Check{
			{Name: "gradient ascent on ⟨u, g(θ)⟩ gains a fixed amount at every step", Run: func(t *Trial) {
				g := drawWave(t, true)
				climb(t, g, g.sigmaMin, g.beta)
			}},
			{Name: "Gauss–Newton reaches any point v", Run: reach(true), Trials: 500},
		},
		Controls: []Check{
			{Name: "no lower bound on the singular values", Run: reach(false)},
			{Name: "g traces a circle, so Dgᵀ has a null space", Run: func(t *Trial) { climb(t, circleModel(), 1, 1) }},
		},
		Shows: "Sampling cannot show that a set is unbounded. The checks show growth at a fixed rate for up to 100 steps, " +
			"and parameters for predictions of any length up to 10⁶.",
	}
}

func hviLemB1() Statement {
	smooth := func(sloping bool, curvature float64, proof bool) func(*Trial) {
		return func(t *Trial) {
			far, apart := t.LogUniform("", 0.1, 1000), t.LogUniform("", 1e-3, 3)
			g := drawWave(t, sloping)
			v, theta := t.Normal("v", g.n), scaled(far, t.Normal("", g.d))
			other := along(theta, apart, direction(t.Normal("", g.d)))
			t.Note("θ", theta)
			t.Note("θ′", other)
			s, c := surrogateTo(g, nil, v), float64(g.n)*g.height+floats.Norm(v, 1)
			if !proof {
				t.AtMost("‖∇f(θ) − ∇f(θ′)‖ ≤ (σ² + βC)‖θ − θ′‖",
					distance(gradient(s, theta), gradient(s, other)), (sq(g.sigmaMax)+curvature*g.beta*c)*apart)
				return
			}
			r, rOther := minus(predict(g, theta), v), minus(predict(g, other), v)
			t.AtMost("‖Dr(θ)ᵀ(r(θ) − r(θ′))‖ ≤ σ²‖θ − θ′‖", length(pullBack(g, theta, minus(r, rOther))), sq(g.sigmaMax)*apart)
			t.AtMost("‖(Dr(θ) − Dr(θ′))ᵀr(θ′)‖ ≤ βC‖θ − θ′‖", distance(pullBack(g, theta, rOther), pullBack(g, other, rOther)), g.beta*c*apart)
		}
	}
	return Statement{
		ID:     "hvi/lem-B.1",
		Title:  "Bounded residuals give a smooth loss",
		Claims: []Check{{Name: "f = ½‖r‖² is smooth, for r(θ) = b·sin(Bθ) − v", Run: smooth(false, 1, false), Trials: 3000}},
		Proof:  []Check{{Name: "the two terms", Run: smooth(false, 1, true), Trials: 2000}},
		Controls: []Check{
			{Name: "r is unbounded", Run: smooth(true, 1, false)},
			{Name: "without the term βC", Run: smooth(false, 0, false)},
		},
		Shows: "The lemma says that some constant exists. The check uses the proof's, σ² + βC, where σ bounds the singular values and C bounds ‖r‖₁.",
	}
}
