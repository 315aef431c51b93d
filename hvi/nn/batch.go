package nn

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Batch is a network applied to fixed inputs, which makes it a function g(θ) of
// its parameters alone: an hvi.Model. Predictions are listed sample by sample.
//
// A Batch remembers its last forward pass, so a vector-Jacobian product at the
// θ just predicted costs only the backward pass. It is not safe for concurrent
// use. Like gonum's matrices, its methods panic on a slice of the wrong length.
type Batch struct {
	net    Network
	rows   int
	layers [][]float64  // H₀, H₁, …, and the predictions
	theta  []float64    // where layers was evaluated; empty if it is stale
	deltas [2][]float64 // scratch for the backward pass
}

// On returns the network applied to a copy of inputs, one sample a row.
func (n Network) On(inputs *mat.Dense) (*Batch, error) {
	if err := n.validate(); err != nil {
		return nil, err
	}
	n.Sizes = slices.Clone(n.Sizes)
	if n.BLAS == nil {
		n.BLAS = blas64.Implementation()
	}
	b := &Batch{net: n, layers: make([][]float64, len(n.Sizes))}
	if err := b.SetInputs(inputs); err != nil {
		return nil, err
	}
	return b, nil
}

// SetInputs replaces the inputs with a copy of the given ones, reusing the
// batch's memory. The number of rows may change.
func (b *Batch) SetInputs(inputs *mat.Dense) error {
	if inputs == nil || inputs.IsEmpty() {
		return errors.New("nn: inputs is empty")
	}
	rows, cols := inputs.Dims()
	if cols != b.net.Sizes[0] {
		return fmt.Errorf("nn: inputs has %d columns, but the network takes %d", cols, b.net.Sizes[0])
	}
	for i := range rows {
		for j, x := range inputs.RawRowView(i) {
			if math.IsNaN(x - x) {
				return fmt.Errorf("nn: inputs[%d][%d] is %v", i, j, x)
			}
		}
	}
	b.rows, b.theta = rows, b.theta[:0]
	for k, size := range b.net.Sizes {
		b.layers[k] = resize(b.layers[k], rows*size)
	}
	for i := range rows {
		copy(b.layers[0][i*cols:], inputs.RawRowView(i))
	}
	return nil
}

// Dims returns the numbers of parameters and of predictions, which is the
// number of rows times the number of the network's outputs.
func (b *Batch) Dims() (params, outputs int) { return b.net.Params(), b.outputs() }

func (b *Batch) outputs() int { return len(b.layers[len(b.layers)-1]) }

// Predict stores g(θ) in dst.
func (b *Batch) Predict(dst, theta []float64) {
	checkLen("dst", dst, b.outputs())
	b.forward(theta)
	copy(dst, b.layers[len(b.layers)-1])
}

// VJP stores in dst the gradient of ⟨v, g(θ)⟩ with respect to θ.
func (b *Batch) VJP(dst, theta, v []float64) {
	checkLen("dst", dst, b.net.Params())
	b.backward(dst, nil, theta, v)
}

// InputVJP stores in dst the gradient of ⟨v, g(θ)⟩ with respect to the inputs,
// row by row. It carries a gradient back to whatever produced them.
func (b *Batch) InputVJP(dst, theta, v []float64) {
	checkLen("dst", dst, len(b.layers[0]))
	b.backward(nil, dst, theta, v)
}

func (b *Batch) forward(theta []float64) {
	checkLen("theta", theta, b.net.Params())
	if slices.Equal(b.theta, theta) {
		return
	}
	b.theta = append(b.theta[:0], theta...)
	for k := 1; k < len(b.layers); k++ {
		in, out := b.net.Sizes[k-1], b.net.Sizes[k]
		weights, bias, h := theta[:in*out], theta[in*out:][:out], b.layers[k]
		theta = theta[(in+1)*out:]
		for filled := copy(h, bias); filled < len(h); {
			filled += copy(h[filled:], h[:filled])
		}
		b.net.BLAS.Dgemm(blas.NoTrans, blas.NoTrans, b.rows, out, in, 1, b.layers[k-1], in, weights, out, 1, h, out)
		if k < len(b.layers)-1 {
			b.net.Activation.apply(h)
		}
	}
}

// backward computes whichever of dTheta and dInputs is not nil.
func (b *Batch) backward(dTheta, dInputs, theta, v []float64) {
	checkLen("v", v, b.outputs())
	b.forward(theta)
	delta, end := v, len(theta)
	for k := len(b.layers) - 1; k >= 1; k-- {
		in, out := b.net.Sizes[k-1], b.net.Sizes[k]
		start := end - (in+1)*out
		if dTheta != nil {
			dWeights, dBias := dTheta[start:end-out], dTheta[end-out:end]
			b.net.BLAS.Dgemm(blas.Trans, blas.NoTrans, in, out, b.rows, 1, b.layers[k-1], in, delta, out, 0, dWeights, out)
			clear(dBias)
			for row := range slices.Chunk(delta, out) {
				floats.Add(dBias, row)
			}
		}
		below := dInputs
		if k > 1 {
			b.deltas[k%2] = resize(b.deltas[k%2], b.rows*in)
			below = b.deltas[k%2]
		}
		if below != nil {
			b.net.BLAS.Dgemm(blas.NoTrans, blas.Trans, b.rows, in, out, 1, delta, out, theta[start:end-out], out, 0, below, in)
		}
		if k > 1 {
			b.net.Activation.chain(below, b.layers[k-1])
		}
		delta, end = below, start
	}
}

func resize(x []float64, n int) []float64 { return slices.Grow(x[:0], n)[:n] }

func checkLen(name string, x []float64, want int) {
	if len(x) != want {
		panic(fmt.Sprintf("nn: %s has length %d; want %d", name, len(x), want))
	}
}
