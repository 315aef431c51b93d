package hvi_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func TestRatesMatchTheReference(t *testing.T) {
	var cases []struct {
		Matrix                 [][]float64
		Alpha, Eta, Mu, L, Rho float64
		Sharp                  float64 `json:"rho_sharp"`
	}
	readJSON(t, "testdata/rates.json", &cases)
	for _, c := range cases {
		n := len(c.Matrix)
		mu, L := must(hvi.NewAffine(mat.NewDense(n, n, slices.Concat(c.Matrix...)), nil)).Constants()
		rates := must(hvi.Rate(mu, L, c.Alpha, c.Eta))
		nearVector(t, "mu, L, rho, sharp rho", []float64{mu, L, rates.Paper.Rho, rates.Sharp.Rho}, []float64{c.Mu, c.L, c.Rho, c.Sharp}, 1e-13)
	}
}

func TestLimitsAndBestSteps(t *testing.T) {
	rng := newRand(1)
	for trial := range 200 {
		L := math.Exp(rng.NormFloat64())
		mu := L * (0.05 + 0.95*rng.Float64())
		if trial%10 == 0 {
			mu = L
		}
		alpha := 0.99 * rng.Float64() * mu / L
		for _, pick := range []func(hvi.Rates) hvi.Guarantee{
			func(r hvi.Rates) hvi.Guarantee { return r.Paper },
			func(r hvi.Rates) hvi.Guarantee { return r.Sharp },
		} {
			at := func(eta float64) hvi.Guarantee { return pick(must(hvi.Rate(mu, L, alpha, eta))) }
			g := at(1)
			near(t, "rho at the limit", at(g.EtaMax).Rho, 1, 1e-12)
			near(t, "rho at the best step", at(g.EtaBest).Rho, g.RhoBest, 1e-12)
			if min(at(0.99*g.EtaBest).Rho, at(1.01*g.EtaBest).Rho) <= g.RhoBest {
				t.Errorf("mu %v, L %v, alpha %v: %v is not the best step", mu, L, alpha, g.EtaBest)
			}
		}
	}
	if g := must(hvi.Rate(1, 2, 0.5, 0.01)).Sharp; g.EtaMax != 0 || g.Rho <= 1 {
		t.Errorf("at alpha = mu/L: %+v", g)
	}
}

func TestWorstCaseAttainsTheSharpRate(t *testing.T) {
	rng := newRand(1)
	cases := [][4]float64{{1, 1, 0.5, 1}} // The exact step lands on the solution.
	for range 200 {
		L := math.Exp(rng.NormFloat64())
		cases = append(cases, [4]float64{L * (1 - rng.Float64()), L, rng.Float64(), (0.01 + rng.Float64()) / L})
	}
	for _, c := range cases {
		h := must(hvi.WorstCase(c[0], c[1], c[2], c[3], 10)).History
		rho := must(hvi.Rate(c[0], c[1], c[2], c[3])).Sharp.Rho
		for k := 1; k <= 10; k++ {
			near(t, "ratio", h.Dist2[k]/h.Dist2[k-1], rho, 1e-12)
			near(t, "alpha", h.Alpha[k], c[2], 1e-11)
		}
	}
}

func TestCounterexampleIsDescentAscentOnXY(t *testing.T) {
	for _, eta := range []float64{1e-3, 0.1, 2} {
		h := must(hvi.Counterexample(1/math.Sqrt2, eta, 20)).History
		x, y := 1.0, 0.0
		for k := 1; k <= 20; k++ {
			x, y = x-eta*y, y+eta*x
			nearVector(t, "z", h.Z[k], []float64{x, y}, 1e-11)
			near(t, "alpha", h.Alpha[k], 1/math.Sqrt2, 1e-11)
		}
	}
}
