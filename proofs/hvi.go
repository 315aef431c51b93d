package proofs

import "math"

func hviStatements() []Statement {
	return []Statement{hviProp41(), hviStepRange()}
}

// hviProp41 is Proposition 4.1 for f(z) = ½Σ μᵢzᵢ² and gᵢ(θ) = aᵢθᵢ + bᵢ sin θᵢ.
func hviProp41() Statement {
	check := func(power float64) func(*Trial) {
		return func(t *Trial) {
			mu, sigma := t.LogUniform("μ", 0.01, 10), t.LogUniform("σ", 0.1, 10)
			var loss, grad2 float64
			for _, theta := range t.Normal("θ", t.Int("n", 1, 5)) {
				m, b := mu*t.LogUniform("", 1, 10), t.Uniform("", 0, 2)
				z, slope := (sigma+b)*theta+b*math.Sin(theta), sigma+b+b*math.Cos(theta)
				loss += m * z * z / 2
				grad2 += math.Pow(m*z*slope, 2)
			}
			t.AtMost("μσ²(f∘g − min) ≤ ½‖∇(f∘g)‖²", mu*math.Pow(sigma, power)*loss, grad2/2)
		}
	}
	return Statement{
		ID:       "hvi/prop-4.1",
		Title:    "PL survives composition",
		Claims:   []Check{{Name: "f∘g is μσ²-PL", Run: check(2)}},
		Controls: []Check{{Name: "σ in place of σ²", Run: check(1)}},
	}
}

func hviStepRange() Statement {
	check := func(power float64) func(*Trial) {
		return func(t *Trial) {
			l := t.LogUniform("L", 0.1, 10)
			mu := t.Uniform("μ", l/100, l)
			eta := t.Uniform("η", 0, 2*mu/math.Pow(l, power))
			t.AtMost("κ² ≤ 1", 1-2*eta*mu+eta*eta*l*l, 1)
		}
	}
	return Statement{
		ID:         "errata/hvi-step-range",
		Title:      "When the exact step contracts",
		Documented: Corrected,
		Claims: []Check{{
			Name: "the exact step contracts for η < 2μ/L",
			Run:  check(1),
			Erratum: &Erratum{
				Where:   "Hidden VIs, proof of Theorem 3.2",
				Printed: "The exact step contracts for η < 2μ/L.",
				Mended:  "It contracts for η < 2μ/L².",
				Run:     check(2),
			},
		}},
	}
}
