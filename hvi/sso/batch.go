package sso

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A batch is one answer of the oracle: the model on some examples, and their
// labels. As an [hvi.Model] it gives their predictions, and as an [hvi.Loss]
// their mean loss.
type batch struct {
	hvi.Model
	fit    fit
	passes int // Forward and backward, since the batch was made.

	// coordinates, if not nil, lists the entries of θ that the examples touch.
	// The model then takes those entries alone, followed by padding.
	coordinates []int

	theta, z, slope []float64 // The latest θ, g(θ) and scratch.
}

// reset gives the batch a model on new examples.
func (b *batch) reset(g hvi.Model) {
	_, n := g.Dims()
	b.Model, b.theta, b.z, b.slope = g, b.theta[:0], resize(b.z, n), resize(b.slope, n)
}

func (b *batch) examples() float64 { return float64(len(b.z) / b.fit.width) }

func (b *batch) predict(theta []float64) []float64 {
	if !slices.Equal(theta, b.theta) {
		b.theta = append(b.theta[:0], theta...)
		b.Model.Predict(b.z, theta)
		b.passes++
	}
	return b.z
}

func (b *batch) Predict(dst, theta []float64) { copy(dst, b.predict(theta)) }

func (b *batch) VJP(dst, theta, v []float64) {
	b.Model.VJP(dst, theta, v)
	b.passes++
}

func (b *batch) Value(theta []float64) float64 { return b.fit.Value(b.predict(theta)) / b.examples() }

// uncountedValue is Value for measuring progress: it neither counts nor saves a pass.
func (b *batch) uncountedValue(theta []float64) float64 {
	b.Model.Predict(b.slope, theta)
	return b.fit.Value(b.slope) / b.examples()
}

func (b *batch) Gradient(dst, theta []float64) {
	b.fit.Gradient(b.slope, b.predict(theta))
	floats.Scale(1/b.examples(), b.slope)
	b.VJP(dst, theta, b.slope)
}

// A fit is Σᵢ ℓ(zᵢ; yᵢ), an [hvi.Loss] of the predictions themselves.
type fit struct {
	loss   Loss
	labels []float64
	width  int // Predictions, and labels, for each example.
}

func (f fit) Value(z []float64) (sum float64) {
	for i := 0; i < len(z); i += f.width {
		sum += f.loss.Value(z[i:i+f.width], f.labels[i:i+f.width])
	}
	return sum
}

func (f fit) Gradient(dst, z []float64) { f.apply(f.loss.Gradient, dst, z) }

// apply calls op on each example.
func (f fit) apply(op func(dst, z, y []float64), dst, z []float64) {
	for i := 0; i < len(z); i += f.width {
		op(dst[i:i+f.width], z[i:i+f.width], f.labels[i:i+f.width])
	}
}
