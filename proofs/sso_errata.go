package proofs

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

func ssoErrata() []Statement {
	return []Statement{
		slip("sso-kl", "The generalised KL divergence", Erratum{
			Where:   "Target surrogates, Appendix B.2",
			Printed: "The Bregman divergence of the negative entropy is Σx log(x/y) + Σx − Σy.",
			Mended:  "It is Σx log(x/y) − Σx + Σy. The two agree on distributions, which is all that the paper uses.",
		}, func(t *Trial, mended bool) {
			n := t.Int("", 1, 4)
			var bregman, formula float64
			for range n {
				x, y := t.LogUniform("xₖ", 0.1, 10), t.LogUniform("yₖ", 0.1, 10)
				bregman += x*math.Log(x) - y*math.Log(y) - (1+math.Log(y))*(x-y)
				formula += x*math.Log(x/y) + either(mended, x-y, y-x)
			}
			t.Equal("the formula = φ(x) − φ(y) − ⟨∇φ(y), x − y⟩", formula, bregman)
		}),

		slip("sso-mirror-step", "The centre of the mirror step", Erratum{
			Where:   "Target surrogates, equation 6",
			Printed: "The mirror step minimises the linear term plus the divergence from the half-step, over η.",
			Mended:  "The divergence is from zₜ. As printed, the gradient counts twice.",
		}, func(t *Trial, mended bool) {
			eta, v := t.LogUniform("η", 0.01, 1), ssoDrawLinear(t, 4)
			i, z := t.Int("i", 0, v.n-1), v.predict(v.theta)
			slope, next := v.gradient(i, z)[i], v.predict(v.step(t, i, v.theta, ssoExactly(eta)))
			t.Rounding = 1e-9
			t.Equal("with the Euclidean map, the minimiser is SSO's step", either(mended, z[i]-eta*slope, z[i])-eta*slope, next[i])
		}),

		slip("sso-bias-sum", "The mean iterate in Proposition 4.4", Erratum{
			Where:   "Target surrogates, proof of Proposition 4.4",
			Printed: "In the closed form of Eθ, the sum has the weights 2(1 − c)αₜ.",
			Mended:  "They are cαₜ, as Lemma D.9 needs. The conclusion is unchanged.",
		}, func(t *Trial, mended bool) {
			start, c := t.Uniform("θ₁", 0.01, 2), t.Uniform("c", 0.05, 1)
			etas, mean := ssoDrawSteps(t, "α", 4, 0.01, 1), start
			for _, alpha := range etas {
				mean = (1-c*alpha)*mean + 0.375*either(mended, 2*(1-c), c)*alpha
			}
			floats.Scale(c, etas)
			t.Equal("the closed form = Eθ", mean, ssoBiasMean(t, start, etas, ssoExactly))
		}),
	}
}
