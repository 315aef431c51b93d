package td

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/nn"
)

// doubleSampled is the loss of Algorithm 3. With Δ = v_θ − v_θt and the TD
// errors δ, the surrogate expands to
//
//	mean(½δ² + δΔ) + mean(½Δ²),
//
// and the second mean is taken over a batch from the buffer. It is also an
// [hvi.Optimizer], which moves on to the next such batch after each step.
type doubleSampled struct {
	hvi.Optimizer
	sample  *batchSurrogate
	buffer  []bufferBatch
	step    int
	scratch []float64
}

type bufferBatch struct {
	model         *nn.Batch
	anchor, moved []float64 // v_θt and Δ
	anchored      bool
}

func newDoubleSampled(sample *batchSurrogate, training Training) (*doubleSampled, error) {
	d := &doubleSampled{Optimizer: training.Optimizer, sample: sample, scratch: make([]float64, training.Network.Params())}
	for k, states := range training.Buffer {
		model, err := training.Network.On(states)
		if err != nil {
			return nil, fmt.Errorf("td: Buffer[%d]: %w", k, err)
		}
		_, n := model.Dims()
		d.buffer = append(d.buffer, bufferBatch{model: model, anchor: make([]float64, n), moved: make([]float64, n)})
	}
	return d, nil
}

// aim begins an outer step, once the sample has been aimed.
func (d *doubleSampled) aim() {
	d.step = 0
	for k := range d.buffer {
		d.buffer[k].anchored = false
	}
}

func (d *doubleSampled) Step(theta []float64, loss hvi.Loss) error {
	err := d.Optimizer.Step(theta, loss)
	d.step++
	return err
}

// current returns this inner step's buffer batch, with Δ evaluated at theta.
func (d *doubleSampled) current(theta []float64) *bufferBatch {
	b := &d.buffer[d.step%len(d.buffer)]
	if !b.anchored {
		b.model.Predict(b.anchor, d.sample.theta)
		b.anchored = true
	}
	b.model.Predict(b.moved, theta)
	floats.Sub(b.moved, b.anchor)
	return b
}

func (d *doubleSampled) Value(theta []float64) float64 {
	delta, b := d.sample.errors, d.current(theta)
	miss := make([]float64, len(delta)) // v_θ − y = δ + Δ
	d.sample.states.Predict(miss, theta)
	floats.Sub(miss, d.sample.targets)
	linear := (floats.Dot(delta, miss) - floats.Dot(delta, delta)/2) / float64(len(delta))
	return linear + floats.Dot(b.moved, b.moved)/float64(2*len(b.moved))
}

func (d *doubleSampled) Gradient(dst, theta []float64) {
	d.sample.states.VJP(dst, theta, d.sample.errors)
	floats.Scale(1/float64(len(d.sample.errors)), dst)
	b := d.current(theta)
	b.model.VJP(d.scratch, theta, b.moved)
	floats.AddScaled(dst, 1/float64(len(b.moved)), d.scratch)
}
