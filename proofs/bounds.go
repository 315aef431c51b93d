package proofs

import (
	"errors"
	"fmt"
	"math"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Bound is one line of the proof of Theorem 3.2.
type Bound struct {
	Name   string  // The expression, in which d = ‖z_t − z_*‖.
	Reason string  // Why it is at least the line before.
	Value  float64 // The expression divided by d².
}

// Bounds evaluates the proof of Theorem 3.2 on the step from theta to next. It
// returns six lines: the first is the step's own ratio of squared distances to
// p.Solution, the fifth is the sharp rate and the last is the paper's.
//
// Under the theorem's hypotheses each line is at least the one before, so a line
// that falls names the hypothesis that failed. The problem must have no weights.
func Bounds(p hvi.Problem, theta, next []float64, mu, L, alpha, eta float64) ([]Bound, error) {
	if p.Solution == nil || p.Weights != nil {
		return nil, errors.New("proofs: Bounds needs a problem with a Solution and without Weights")
	}
	rates, err := hvi.Rate(mu, L, alpha, eta)
	if err != nil {
		return nil, err
	}
	s, err := hvi.NewSurrogate(p, theta, eta)
	if err != nil {
		return nil, err
	}
	exact := s.Exact()
	if err := s.Reset(next); err != nil {
		return nil, fmt.Errorf("proofs: next: %w", err)
	}
	z, zNext := theta, next
	if p.Model != nil {
		z, zNext = predict(p.Model, theta), predict(p.Model, next)
	}
	d := distance(z, p.Solution)
	if d == 0 {
		return nil, errors.New("proofs: theta is at the solution, so there is no ratio to bound")
	}
	u, e := distance(exact, p.Solution)/d, distance(zNext, exact)/d
	f := distance(apply(p.Operator, z), apply(p.Operator, p.Solution)) / d
	if math.IsNaN(f) {
		return nil, errors.New("proofs: the operator is not finite at Problem.Solution")
	}
	return []Bound{
		{"‖zₜ₊₁ − z*‖²", "the step itself", sq(distance(zNext, p.Solution) / d)},
		{"(‖zₜ* − z*‖ + ‖zₜ₊₁ − zₜ*‖)²", "Cauchy–Schwarz", sq(u + e)},
		{"(‖zₜ* − z*‖ + αη‖F(zₜ) − F(z*)‖)²", "Lemma A.2", sq(u + alpha*eta*f)},
		{"(‖zₜ* − z*‖ + αηLd)²", "F is L-Lipschitz", sq(u + alpha*eta*L)},
		{"(κ + αηL)²d²", "the exact step, (14)", rates.Sharp.Rho},
		{"(κ² + 2αηL + α²η²L²)d²", "κ ≤ 1", rates.Paper.Rho},
	}, nil
}
