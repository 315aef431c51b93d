package sso

import "math"

// entropic is the surrogate of [Mirror]: Σᵢ KL(softmax(gᵢ(θ)) ‖ rᵢ).
type entropic struct {
	batch    *batch
	toTarget fit // Its labels are log r.
}

func newEntropic(b *batch, z []float64, eta float64) entropic {
	logTarget := make([]float64, len(z))
	b.fit.apply(func(dst, z, y []float64) {
		logSoftmax(dst, z)
		for k, logP := range dst {
			dst[k] += eta * y[k] * min(math.Exp(-logP), 1e6)
		}
		logSoftmax(dst, dst)
	}, logTarget, z)

	logQ := make([]float64, b.fit.width)
	divergence := func(z, logR []float64) (sum float64) {
		logSoftmax(logQ, z)
		for k, v := range logQ {
			sum += math.Exp(v) * (v - logR[k])
		}
		return sum
	}
	gradient := func(dst, z, logR []float64) {
		total := divergence(z, logR)
		for k, v := range logQ {
			dst[k] = math.Exp(v) * (v - logR[k] - total)
		}
	}
	return entropic{b, fit{Loss{Value: divergence, Gradient: gradient}, logTarget, b.fit.width}}
}

func (e entropic) Value(theta []float64) float64 { return e.toTarget.Value(e.batch.predict(theta)) }

func (e entropic) Gradient(dst, theta []float64) {
	e.toTarget.Gradient(e.batch.slope, e.batch.predict(theta))
	e.batch.VJP(dst, theta, e.batch.slope)
}
