// Package nn provides small multilayer networks as models for package hvi.
//
// A [Network] describes an architecture and holds no weights: the parameters θ
// are one flat slice, as everywhere in hvi. On a batch X with one sample a row,
//
//	H₀ = X,   Hₖ = σ(Hₖ₋₁Wₖ + bₖ),   g(θ) = Hₗ₋₁Wₗ + bₗ,
//
// so the last layer is linear. θ lists W₁, b₁, W₂, b₂, …, with each W row by
// row, one row an input. A [Batch] evaluates g and its vector-Jacobian products
// by backpropagation and never forms a Jacobian.
//
// Nearly all the work is in matrix products, which go through gonum's BLAS
// interface. They are pure Go by default; [OpenBLAS] is several times faster.
//
// The package has dense layers in double precision on the CPU and nothing else.
// It is not meant for images, sequences or millions of parameters.
package nn

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
)

// Activation is the function σ applied after each hidden layer.
type Activation int

const (
	ReLU Activation = iota // max(0, x)
	Tanh                   // tanh x, for when the model must be smooth
)

// Network is the architecture of a multilayer perceptron.
type Network struct {
	// Sizes lists the number of inputs, the width of each hidden layer and the
	// number of outputs. Two entries make an affine model.
	Sizes []int

	Activation Activation

	// BLAS does the matrix products. Nil means gonum's blas64.Implementation.
	BLAS blas.Float64
}

// Params returns the number of parameters, d.
func (n Network) Params() int {
	d := 0
	for k := 1; k < len(n.Sizes); k++ {
		d += (max(n.Sizes[k-1], 0) + 1) * max(n.Sizes[k], 0)
	}
	return d
}

// Init returns random parameters. As in PyTorch, the weights and biases of a
// layer with m inputs are uniform on ±1/√m. A nil src means a fixed seed.
func (n Network) Init(src rand.Source) []float64 {
	if src == nil {
		src = rand.NewPCG(0, 0)
	}
	rng := rand.New(src)
	theta := make([]float64, 0, n.Params())
	for k := 1; k < len(n.Sizes); k++ {
		bound := 1 / math.Sqrt(float64(n.Sizes[k-1]))
		for range (Network{Sizes: n.Sizes[k-1 : k+1]}).Params() {
			theta = append(theta, bound*(2*rng.Float64()-1))
		}
	}
	return theta
}

func (n Network) validate() error {
	if len(n.Sizes) < 2 {
		return fmt.Errorf("nn: Sizes is %v; it needs at least the numbers of inputs and outputs", n.Sizes)
	}
	for k, size := range n.Sizes {
		if size < 1 {
			return fmt.Errorf("nn: Sizes[%d] is %d; it must be positive", k, size)
		}
	}
	if n.Activation != ReLU && n.Activation != Tanh {
		return fmt.Errorf("nn: Activation is %d; it must be ReLU or Tanh", n.Activation)
	}
	return nil
}

// apply replaces each x by σ(x).
func (a Activation) apply(x []float64) {
	if a == Tanh {
		for i, v := range x {
			x[i] = math.Tanh(v)
		}
		return
	}
	for ; len(x) >= 4; x = x[4:] {
		x[0], x[1], x[2], x[3] = gate(x[0], x[0]), gate(x[1], x[1]), gate(x[2], x[2]), gate(x[3], x[3])
	}
	for i, v := range x {
		x[i] = gate(v, v)
	}
}

// gate returns 0 if by ≤ 0, and otherwise x. Selecting between integers
// compiles without a branch, which would be mispredicted half of the time.
func gate(x, by float64) float64 {
	bits := math.Float64bits(x)
	if by <= 0 {
		bits = 0
	}
	return math.Float64frombits(bits)
}

// chain multiplies each delta by σ′(x), given h = σ(x).
func (a Activation) chain(delta, h []float64) {
	h = h[:len(delta)]
	if a == Tanh {
		for i, v := range h {
			delta[i] *= 1 - v*v
		}
		return
	}
	for ; len(h) >= 4 && len(delta) >= 4; delta, h = delta[4:], h[4:] {
		delta[0], delta[1], delta[2], delta[3] = gate(delta[0], h[0]), gate(delta[1], h[1]), gate(delta[2], h[2]), gate(delta[3], h[3])
	}
	for i, v := range h {
		delta[i] = gate(delta[i], v)
	}
}
