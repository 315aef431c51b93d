package regret

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Wave is the function Amplitude·cos(⟨Frequency, x⟩ + Phase).
type Wave struct {
	Amplitude float64
	Frequency []float64
	Phase     float64
}

// Waves returns a sum of waves: a non-convex loss that meets the paper's
// assumptions on all of ℝⁿ, with constants that are exact for one wave and upper
// bounds for more. Its samples add Gaussian noise of total variance sigma².
func Waves(sigma float64, waves ...Wave) (Loss, Constants, error) {
	if err := cmp.Or(checkNonNegative("sigma", sigma), checkCount("len(waves)", len(waves), 1)); err != nil {
		return Loss{}, Constants{}, err
	}
	waves = slices.Clone(waves)
	n, c := len(waves[0].Frequency), Constants{Sigma: sigma}
	for i, w := range waves {
		if n == 0 || len(w.Frequency) != n || !finite(w.Frequency...) || !finite(w.Amplitude, w.Phase) {
			return Loss{}, Constants{}, fmt.Errorf("regret: waves[%d] is %v, want finite numbers and frequencies of one positive length", i, w)
		}
		waves[i].Frequency = slices.Clone(w.Frequency)
		a, k := math.Abs(w.Amplitude), floats.Norm(w.Frequency, 2)
		c.M, c.L, c.Beta, c.L2 = c.M+a, c.L+a*k, c.Beta+a*k*k, c.L2+a*k*k*k
	}
	f := Loss{Dim: n}
	f.Value = func(x []float64) (sum float64) {
		for _, w := range waves {
			sum += w.Amplitude * math.Cos(w.angle(x))
		}
		return sum
	}
	f.Gradient = func(dst, x []float64) {
		clear(dst)
		for _, w := range waves {
			floats.AddScaled(dst, -w.Amplitude*math.Sin(w.angle(x)), w.Frequency)
		}
	}
	f.Hessian = func(dst *mat.SymDense, x []float64) {
		dst.Zero()
		for _, w := range waves {
			dst.SymRankOne(dst, -w.Amplitude*math.Cos(w.angle(x)), mat.NewVecDense(n, w.Frequency))
		}
	}
	deviation := sigma / math.Sqrt(float64(n))
	f.Sample = func(dst, x []float64, rng *rand.Rand) {
		f.Gradient(dst, x)
		for i := range dst {
			dst[i] += deviation * rng.NormFloat64()
		}
	}
	return f, c, nil
}

func (w Wave) angle(x []float64) float64 { return floats.Dot(w.Frequency, x) + w.Phase }

// A Race is a run of the gradient form and one of the Newton form on one loss.
type Race struct {
	Loss       Loss
	GD, Newton *Result
}

// Saddle plays cos x₂ − cos x₁ in each of 2w rounds, from x. That loss has a
// saddle at the origin and minima at (0, ±π). The learners have the paper's
// settings: η = 1/β and δ = L for [GD], and δ = β for [Newton].
func Saddle(x []float64, window int) (*Race, error) {
	f, c, err := Waves(0, Wave{-1, []float64{1, 0}, 0}, Wave{1, []float64{0, 1}, 0})
	if err := cmp.Or(err, checkCount("window", window, 1)); err != nil {
		return nil, err
	}
	p := Problem{Loss: func(int, []float64) Loss { return f }}
	settings := Settings{Eta: 1 / c.Beta, Steps: 2 * window, Window: window}
	race := &Race{Loss: f}
	if race.GD, err = Play(p, x, settings, GD{Delta: c.L}); err != nil {
		return nil, err
	}
	if race.Newton, err = Play(p, x, settings, Newton{Beta: c.Beta, L2: c.L2}); err != nil {
		return nil, err
	}
	return race, nil
}
