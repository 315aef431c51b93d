package hvi

import (
	"cmp"
	"fmt"
	"math"
)

// A Guarantee bounds ‖z_{t+1} − z*‖² ≤ Rho·‖z_t − z*‖² for every α-descent step.
type Guarantee struct {
	Rho float64 // The rate at the given η.
	// EtaMax is the step-size limit: Rho < 1 exactly when η < EtaMax. It is 0 if
	// α ≥ μ/L, where no step size will do.
	EtaMax float64
	// EtaBest is the η with the smallest rate, RhoBest. They are 0 and 1 if
	// α ≥ μ/L.
	EtaBest, RhoBest float64
}

// Rates holds what is guaranteed under Assumption 3.1.
type Rates struct {
	// Kappa = √(1 − 2ημ + η²L²) bounds the factor by which the exact step
	// multiplies the distance to the solution.
	Kappa float64
	// Paper is the rate in the proof of Theorem 3.2,
	// 1 − 2η(μ − αL) + (1 + α²)η²L². It is a bound only where Kappa ≤ 1.
	Paper Guarantee
	// Sharp is (κ + αηL)², this project's refinement of that proof. It is a bound
	// for every η, and [WorstCase] attains it.
	Sharp Guarantee
}

// Rate returns the guarantees for α-descent with step size eta on an operator
// that is mu-strongly monotone and L-Lipschitz.
func Rate(mu, L, alpha, eta float64) (Rates, error) {
	if err := cmp.Or(checkConstants(mu, L), checkFraction("alpha", alpha), checkPositive("eta", eta)); err != nil {
		return Rates{}, err
	}
	// Everything depends only on m = μ/L and x = ηL.
	m, a2 := mu/L, alpha*alpha
	kappa := func(x float64) float64 { return math.Hypot(x-m, math.Sqrt((1-m)*(1+m))) }
	paper := func(x float64) float64 { return 1 - 2*x*(m-alpha) + (1+a2)*x*x }
	sharp := func(x float64) float64 { return square(kappa(x) + alpha*x) }
	guarantee := func(rho func(float64) float64, limit, best float64) Guarantee {
		if alpha >= m {
			return Guarantee{Rho: rho(eta * L), RhoBest: 1}
		}
		return Guarantee{Rho: rho(eta * L), EtaMax: limit / L, EtaBest: best / L, RhoBest: rho(best)}
	}
	return Rates{
		Kappa: kappa(eta * L),
		Paper: guarantee(paper, 2*(m-alpha)/(1+a2), (m-alpha)/(1+a2)),
		Sharp: guarantee(sharp, 2*(m-alpha)/(1-a2), m-alpha*math.Sqrt((1-m*m)/(1-a2))),
	}, nil
}

func checkConstants(mu, L float64) error {
	if mu <= 0 {
		return fmt.Errorf("hvi: the operator is not strongly monotone: mu is %.6g, want it positive", mu)
	}
	if mu > L {
		return fmt.Errorf("hvi: mu is %v and L is %v, but no operator has mu > L", mu, L)
	}
	return cmp.Or(checkPositive("mu", mu), checkPositive("L", L))
}
