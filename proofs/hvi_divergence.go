package proofs

import (
	"math"
	"math/big"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func hviProp33() Statement {
	run := func(alpha float64, check func(t *Trial, eta, alpha, ratio float64)) func(*Trial) {
		return func(t *Trial) {
			eta := t.LogUniform("η", 1e-3, 10)
			h := must(hvi.Counterexample(alpha, eta, 8)).History
			for i := 1; i < len(h.Dist2); i++ {
				check(t, eta, h.Alpha[i], h.Dist2[i]/h.Dist2[i-1])
			}
		}
	}
	return Statement{
		ID:    "hvi/prop-3.3",
		Title: "α < 1 can diverge for every η",
		Claims: []Check{
			{Name: "in exact arithmetic, for every η and z", Run: hviIdentities(big.NewRat(1, 2), big.NewRat(1, 1))},
			{Name: "in the library's run of the example", Trials: 300, Run: run(1/math.Sqrt2, func(t *Trial, eta, alpha, ratio float64) {
				t.Equal("α = 1/√2", alpha, 1/math.Sqrt2)
				t.Equal("each step multiplies ‖z‖² by 1 + η²", ratio, 1+eta*eta)
			})},
		},
		Controls: []Check{
			{Name: "α² = 0.499 in the identity", Run: hviIdentities(big.NewRat(499, 1000), big.NewRat(1, 1))},
			{Name: "growth by 1 + 1.001η²", Run: hviIdentities(big.NewRat(1, 2), big.NewRat(1001, 1000))},
			{Name: "the same construction with α = 0.7, just below μ/L", Run: run(0.7, func(t *Trial, _, _, ratio float64) {
				t.AtMost("1 ≤ ‖zₜ₊₁‖²/‖zₜ‖²", 1, ratio)
			})},
		},
		Shows: "This is a proof. Each identity is a polynomial of degree at most 2 in each of η, x and y, " +
			"so holding exactly on a 3×3×3 grid, it holds everywhere. Growth by 1 + η² at every step is divergence.",
	}
}

// hviIdentities checks the example of Proposition 3.3 on a grid of rationals.
func hviIdentities(alpha2, growth *big.Rat) func(*Trial) {
	norm2 := func(x, y *big.Rat) *big.Rat { return add(square(x), square(y)) }
	sub := func(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
	return func(t *Trial) {
		equal := func(label string, a, b *big.Rat) { t.True(label, a.Cmp(b) == 0) }
		for i := range int64(27) {
			eta, x, y := big.NewRat(1+i%3, 1), big.NewRat(i/3%3, 1), big.NewRat(i/9, 1)
			fx, fy := add(x, y), sub(y, x)
			nextX, nextY := sub(x, mul(eta, y)), add(y, mul(eta, x))
			missX, missY := sub(nextX, sub(x, mul(eta, fx))), sub(nextY, sub(y, mul(eta, fy)))

			equal("⟨F(z), z⟩ = ‖z‖²", add(mul(fx, x), mul(fy, y)), norm2(x, y))
			equal("‖F(z)‖² = 2‖z‖²", norm2(fx, fy), mul(big.NewRat(2, 1), norm2(x, y)))
			equal("ℓ(zₜ₊₁) = α²ℓ(zₜ)", norm2(missX, missY), mul(alpha2, mul(square(eta), norm2(fx, fy))))
			equal("‖zₜ₊₁‖² = (1 + η²)‖zₜ‖²", norm2(nextX, nextY), mul(add(big.NewRat(1, 1), mul(growth, square(eta))), norm2(x, y)))
		}
	}
}
