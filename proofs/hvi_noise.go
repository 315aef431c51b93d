package proofs

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A noisyInstance has F_ξ(z) = (A + ξB)z + ξb with ξ = ±1, so z* = 0 and σ = ‖b‖.
type noisyInstance struct {
	samples       [2]hvi.Operator
	mean          hvi.Operator
	z             []float64
	mu, sigma2    float64
	lipschitz     float64 // Of every F_ξ.
	cocoercive    float64 // The L of Assumption 3.4, raised to lipschitz if need be.
	alpha, c, eta float64
	share         float64 // η over the largest step that the theorem allows.
}

func drawNoisy(t *Trial) *noisyInstance {
	v := &noisyInstance{alpha: sq(t.often0("", 0.99)), share: t.LogUniform("", 0.01, 1)}
	v.c = 2*(1+sq(v.alpha)) + t.often0("", 4)
	spread, sigma, n := t.often0("", 1), sq(t.often0("", 3)), t.Int("", 1, 5)
	t.Note("α", v.alpha)
	t.Note("c", v.c)
	v.z = t.Normal("zₜ", n)
	b := scaled(sigma, t.Normal("", n))
	t.Note("b", b)
	a, mu, L := monotoneMatrix(t, n)
	B := t.matrix("", n, n)
	B.Scale(spread*L, B)
	t.Note("B", B)
	v.mu, v.sigma2, v.mean = mu, sq(length(b)), must(hvi.NewAffine(a, nil)).Apply
	for i, xi := range []float64{1, -1} {
		var m mat.Dense
		m.Scale(xi, B)
		m.Add(&m, a)
		_, norm := singularValues(t, &m)
		v.samples[i], v.lipschitz = must(hvi.NewAffine(&m, scaled(xi, b))).Apply, max(v.lipschitz, norm)
	}

	// The least L with ‖Az‖² + ‖Bz‖² ≤ L⟨Az, z⟩ is ‖[A; B]R⁻¹‖², where RᵀR = (A + Aᵀ)/2.
	var sum, stacked mat.Dense
	sum.Add(a, a.T())
	sum.Scale(0.5, &sum)
	var root mat.Cholesky
	t.Assume(root.Factorize(mat.NewSymDense(n, sum.RawMatrix().Data)))
	var inverse mat.TriDense
	t.Must(inverse.InverseTri(root.RawU()))
	stacked.Stack(a, B)
	var ratio mat.Dense
	ratio.Mul(&stacked, &inverse)
	_, norm := singularValues(t, &ratio)
	v.cocoercive = max(sq(norm), v.lipschitz)
	return v
}

// tune sets η for the given L.
func (v *noisyInstance) tune(t *Trial, L float64) {
	v.eta = v.share / (2 * (1 + v.c) * L)
	t.Note("μ", v.mu)
	t.Note("L", L)
	t.Note("η", v.eta)
}

// expect returns the expectation of f(F_ξ(z_t), z_{t+1}) as a sum over four
// outcomes. The step is exact, or with probability p errs by αη‖F_ξ(z_t)‖/√p, so
// it is an α-descent only in expectation.
func (v *noisyInstance) expect(p float64, drift []float64, f func(estimate, next []float64) float64) (sum float64) {
	for _, sample := range v.samples {
		exact := must(hvi.NewSurrogate(hvi.Problem{Operator: sample}, v.z, v.eta)).Exact()
		estimate, heading := apply(sample, v.z), direction(along(direction(exact), 1, drift))
		wrong := along(exact, v.alpha*v.eta*length(estimate)/math.Sqrt(p), heading)
		sum += ((1-p)*f(estimate, exact) + p*f(estimate, wrong)) / 2
	}
	return sum
}

func drawErrors(t *Trial, n int) (p float64, drift []float64) {
	p, drift = 1-t.often0("1 − p", 0.95), scaled(t.often0("", 2), t.Normal("", n))
	t.Note("drift", drift)
	return p, drift
}

func hviThm36() Statement {
	half2 := func(_, z []float64) float64 { return sq(length(z)) / 2 }
	type terms struct {
		bias, noise float64
		lipschitz   bool
	}
	step := func(with terms) func(*Trial) {
		return func(t *Trial) {
			v := drawNoisy(t)
			if with.lipschitz {
				v.cocoercive = v.lipschitz
			}
			v.tune(t, v.cocoercive)
			p, drift := drawErrors(t, len(v.z))
			before := half2(nil, v.z)
			t.AtMost("E Dₜ₊₁ − Dₜ ≤ (α² − ημ)Dₜ + η²(1 + c)σ²", v.expect(p, drift, half2)-before,
				(with.bias*sq(v.alpha)-v.eta*v.mu)*before+with.noise*sq(v.eta)*(1+v.c)*v.sigma2)
		}
	}
	// On the identity model, one step of GD with rate 1 + α overshoots by exactly α.
	run := func(noise float64) func(*Trial) {
		return func(t *Trial) {
			share, sigma, steps, n := t.Uniform("", 0, 0.99), t.LogUniform("σ", 0.1, 100), t.Int("T", 1, 15), t.Int("", 1, 4)
			z := t.Normal("z₀", n)
			a, mu, L := monotoneMatrix(t, n)
			const c = 4
			eta := mu / (10 * L * L) // L²/μ satisfies Assumption 3.4.
			alpha := share * math.Sqrt(eta*mu)
			t.Note("η", eta)
			t.Note("α", alpha)
			first := half2(nil, z)
			bound := first
			for range steps {
				bound = (1-eta*mu+sq(alpha))*bound + noise*sq(eta)*(1+c)*sq(sigma)
			}
			f, settings := must(hvi.NewAffine(a, nil)).Apply, hvi.Settings{Eta: eta, Steps: steps, ScalarsOnly: true}
			t.Expect("E D_T − D₀ ≤ the change that the bound allows in T steps", 200, func(rng *rand.Rand) (float64, float64) {
				p := hvi.Problem{Operator: must(hvi.Noisy(f, sigma, rng))}
				return half2(nil, must(hvi.Solve(p, z, settings, &hvi.GD{Rate: 1 + alpha})).Z) - first, bound - first
			})
		}
	}
	return Statement{
		ID:    "hvi/thm-3.6",
		Title: "Convergence to a noise floor",
		Claims: []Check{
			{Name: "one step, with Dₜ = ½‖zₜ − z*‖² and the expectation summed exactly", Run: step(terms{bias: 1, noise: 1}), Trials: 3000},
			{Name: "whole runs with Gaussian noise, within a confidence interval", Run: run(1), Trials: 100},
		},
		Proof: []Check{{Name: "line by line, with x = zₜ − z* and F̂ the estimate", Trials: 1500, Run: func(t *Trial) {
			v := drawNoisy(t)
			v.tune(t, v.cocoercive)
			p, drift := drawErrors(t, len(v.z))
			E := func(f func(estimate, next []float64) float64) float64 { return v.expect(p, drift, f) }
			x2, pull := sq(length(v.z)), floats.Dot(apply(v.mean, v.z), v.z)
			f2 := E(func(f, _ []float64) float64 { return sq(length(f)) })
			cross := E(func(f, next []float64) float64 { return floats.Dot(minus(next, along(v.z, -v.eta, f)), v.z) })
			move2 := E(func(_, next []float64) float64 { return sq(distance(next, v.z)) })
			t.Equal("E½‖zₜ₊₁ − z*‖² = ½‖x‖² − η⟨F(zₜ), x⟩ + E⟨e, x⟩ + E½‖zₜ₊₁ − zₜ‖²", E(half2), x2/2-v.eta*pull+cross+move2/2)
			t.AtMost("E⟨e, x⟩ ≤ ½α²‖x‖² + ½η²E‖F̂‖²", cross, sq(v.alpha)*x2/2+sq(v.eta)*f2/2)
			t.AtMost("E‖zₜ₊₁ − zₜ‖² ≤ cη²E‖F̂‖²", move2, v.c*sq(v.eta)*f2)
			t.AtMost("E‖F̂‖² ≤ 2L⟨F(zₜ), x⟩ + 2σ²", f2, 2*v.cocoercive*pull+2*v.sigma2)
			t.AtMost("½μ‖x‖² ≤ (1 − η(1 + c)L)⟨F(zₜ), x⟩", v.mu*x2/2, (1-v.eta*(1+v.c)*v.cocoercive)*pull)
		}}, {Name: "the noise of the whole runs meets the hypothesis", Trials: 20, Run: func(t *Trial) {
			sigma, solution := t.LogUniform("σ", 0.1, 100), make([]float64, t.Int("n", 1, 4))
			t.Expect("E‖F̂(z*)‖² ≤ σ²", 400, func(rng *rand.Rand) (float64, float64) {
				return sq(length(apply(must(hvi.Noisy(func(dst, z []float64) { copy(dst, z) }, sigma, rng)), solution))), sq(sigma)
			})
		}}},
		Controls: []Check{
			{Name: "without the term α²", Run: step(terms{noise: 1})},
			{Name: "without the noise term", Run: step(terms{bias: 1})},
			{Name: "L is only a Lipschitz constant, and Assumption 3.4 is dropped", Run: step(terms{1, 1, true})},
			{Name: "whole runs, without the noise term", Run: run(0), Trials: 100},
		},
		Shows: "The theorem does not define μ. It is the strong monotonicity of Assumption 3.1, which the section assumes throughout.",
	}
}
