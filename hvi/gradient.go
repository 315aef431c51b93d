package hvi

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// checkInit reports an optimizer whose workspace does not fit theta.
func checkInit(workspace, theta []float64) error {
	if len(workspace) != len(theta) {
		return fmt.Errorf("hvi: theta has length %d, but the optimizer's Init was called with %d, or not at all", len(theta), len(workspace))
	}
	return nil
}

// GD is gradient descent, θ ← θ − Rate·∇ℓ(θ). With one inner step it is plain
// gradient descent-ascent in θ, with step size η·Rate.
type GD struct {
	Rate float64 // Zero means 1.

	grad []float64
}

// Init implements [Optimizer].
func (o *GD) Init(params int) error {
	o.grad = make([]float64, params)
	return checkNonNegative("GD.Rate", o.Rate)
}

// Step implements [Optimizer].
func (o *GD) Step(theta []float64, loss Loss) error {
	if err := checkInit(o.grad, theta); err != nil {
		return err
	}
	loss.Gradient(o.grad, theta)
	addScaled(theta, -cmp.Or(o.Rate, 1), o.grad)
	return nil
}

// Armijo is gradient descent with a backtracking line search. A step starts at
// twice the last rate and halves it until the loss falls by at least
// Decrease·rate·‖∇ℓ‖². If no rate does that, θ stays where it is.
type Armijo struct {
	MaxRate  float64 // The first and largest rate tried. Zero means 1000.
	Decrease float64 // In [0, 1). Zero means ½.

	rate        float64
	grad, trial []float64
}

// Init implements [Optimizer].
func (o *Armijo) Init(params int) error {
	o.rate, o.grad, o.trial = math.Inf(1), make([]float64, params), make([]float64, params)
	return cmp.Or(checkNonNegative("Armijo.MaxRate", o.MaxRate), checkFraction("Armijo.Decrease", o.Decrease))
}

// Step implements [Optimizer].
func (o *Armijo) Step(theta []float64, loss Loss) error {
	if err := checkInit(o.grad, theta); err != nil {
		return err
	}
	value := loss.Value(theta)
	loss.Gradient(o.grad, theta)
	slope := cmp.Or(o.Decrease, 0.5) * floats.Dot(o.grad, o.grad)
	if !finite(o.grad) {
		floats.Sub(theta, o.grad) // Let the caller see the divergence.
		return nil
	}
	for rate := min(2*o.rate, cmp.Or(o.MaxRate, 1000)); rate > 0; rate /= 2 {
		floats.AddScaledTo(o.trial, theta, -rate, o.grad)
		if floats.Equal(o.trial, theta) {
			o.rate = math.Inf(1) // The next loss may need any rate.
			break
		}
		if loss.Value(o.trial) <= value-rate*slope {
			o.rate = rate
			copy(theta, o.trial)
			break
		}
	}
	return nil
}

// Adam is the method of Kingma and Ba. With a WeightDecay it is AdamW, in which
// each step first multiplies θ by 1 − Rate·WeightDecay. Adam's steps do not
// shrink with the surrogate, so it often stalls near the solution with α > 1.
type Adam struct {
	Rate         float64 // Zero means 0.001. It may be changed between steps.
	Beta1, Beta2 float64 // Zero means 0.9 and 0.999.
	Epsilon      float64 // Zero means 1e-8.
	WeightDecay  float64

	power1, power2     float64 // β₁ᵏ and β₂ᵏ after k steps.
	grad, mean, square []float64
}

// Init implements [Optimizer].
func (o *Adam) Init(params int) error {
	o.power1, o.power2 = 1, 1
	o.grad, o.mean, o.square = make([]float64, params), make([]float64, params), make([]float64, params)
	return cmp.Or(
		checkNonNegative("Adam.Rate", o.Rate),
		checkFraction("Adam.Beta1", o.Beta1),
		checkFraction("Adam.Beta2", o.Beta2),
		checkNonNegative("Adam.Epsilon", o.Epsilon),
		checkNonNegative("Adam.WeightDecay", o.WeightDecay),
	)
}

// Step implements [Optimizer].
func (o *Adam) Step(theta []float64, loss Loss) error {
	if err := checkInit(o.grad, theta); err != nil {
		return err
	}
	loss.Gradient(o.grad, theta)
	rate, eps := cmp.Or(o.Rate, 1e-3), cmp.Or(o.Epsilon, 1e-8)
	beta1, beta2 := cmp.Or(o.Beta1, 0.9), cmp.Or(o.Beta2, 0.999)
	o.power1 *= beta1
	o.power2 *= beta2
	step, unbias, decay := rate/(1-o.power1), 1/(1-o.power2), 1-rate*o.WeightDecay
	for i, g := range o.grad {
		o.mean[i] = beta1*o.mean[i] + (1-beta1)*g
		o.square[i] = beta2*o.square[i] + (1-beta2)*g*g
		theta[i] = decay*theta[i] - step*o.mean[i]/(math.Sqrt(unbias*o.square[i])+eps)
	}
	return nil
}
