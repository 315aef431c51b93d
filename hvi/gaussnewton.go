package hvi

import (
	"cmp"
	"errors"

	"gonum.org/v1/gonum/mat"
)

// A LeastSquares loss is ½‖r(θ)‖² for a residual r.
type LeastSquares interface {
	Loss
	// Outputs returns the length of r.
	Outputs() int
	// Linearize stores Dr(θ) in jacobian and r(θ) in residual.
	Linearize(jacobian *mat.Dense, residual, theta []float64)
}

// GaussNewton descends a [LeastSquares] loss with residual r and Jacobian J by
//
//	θ ← θ − Rate·(JᵀJ + Damping·I)†Jᵀr.
//
// The zero value is Gauss–Newton, of which one inner step is PHGD (7). A Rate
// below 1 gives damped Gauss–Newton, and a positive Damping gives
// Levenberg–Marquardt. Without Damping, singular values of J below 1e-10 of the
// largest count as zero, and steps grow without bound where the model
// saturates. It forms J, so it does not suit large models.
type GaussNewton struct {
	Rate    float64 // Zero means 1.
	Damping float64

	jacobian       *mat.Dense
	residual, step []float64
	rows           gramSchmidt
}

// Init implements [Optimizer].
func (o *GaussNewton) Init(params int) error {
	o.jacobian, o.step = nil, make([]float64, params)
	return cmp.Or(checkNonNegative("GaussNewton.Rate", o.Rate), checkNonNegative("GaussNewton.Damping", o.Damping))
}

// Step implements [Optimizer].
func (o *GaussNewton) Step(theta []float64, loss Loss) error {
	squares, ok := loss.(LeastSquares)
	if !ok {
		return errors.New("hvi: GaussNewton needs a LeastSquares loss")
	}
	if err := checkInit(o.step, theta); err != nil {
		return err
	}
	if n := squares.Outputs(); o.jacobian == nil || n != len(o.residual) {
		o.jacobian, o.residual = mat.NewDense(n, len(theta), nil), make([]float64, n)
	}
	squares.Linearize(o.jacobian, o.residual, theta)
	if !o.rows.solve(o.step, o.jacobian, o.residual, o.Damping) {
		leastSquares(o.step, o.jacobian, o.residual, o.Damping)
	}
	addScaled(theta, -cmp.Or(o.Rate, 1), o.step)
	return nil
}
