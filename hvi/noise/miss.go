package noise

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Miss is a way for the inner loop to miss its target. Each is an expected
// α-descent (Definition 3.5), and all but Descend use up the whole allowance.
type Miss int

const (
	// Descend is Algorithm 1 itself: gradient descent with rate ¼ until
	// α-descent, through the model zᵢ = θᵢ + sin(πθᵢ)/(2π).
	Descend Miss = iota
	// Scatter misses by αη‖F_ξ(z_t)‖ in a random direction.
	Scatter
	// Skip stays put with probability α², and otherwise takes the exact step. It
	// is an α-descent only on average.
	Skip
	// Push misses by αη‖F_ξ(z_t)‖ straight away from the solution.
	Push
)

// String returns the name in lower case.
func (m Miss) String() string {
	if m < Descend || m > Push {
		return fmt.Sprintf("Miss(%d)", int(m))
	}
	return [...]string{"descend", "scatter", "skip", "push"}[m]
}

// A misser is an optimizer that acts out a Miss on the identity model.
type misser struct {
	miss  Miss
	alpha float64
	rng   *rand.Rand
	grad  [2]float64
}

func (*misser) Init(int) error { return nil }

func (m *misser) Step(z []float64, loss hvi.Loss) error {
	if m.miss == Skip && m.rng.Float64() < m.alpha*m.alpha {
		return nil
	}
	loss.Gradient(m.grad[:], z) // It is z_t less the target.
	z[0], z[1] = z[0]-m.grad[0], z[1]-m.grad[1]
	if m.miss == Skip {
		return nil
	}
	x, y := z[0], z[1]
	if m.miss == Scatter {
		x, y = m.rng.NormFloat64(), m.rng.NormFloat64()
	}
	if length := math.Hypot(x, y); length > 0 {
		size := m.alpha * math.Hypot(m.grad[0], m.grad[1])
		z[0], z[1] = z[0]+size*(x/length), z[1]+size*(y/length)
	}
	return nil
}

// ripple is a model that reaches all of ℝ², with slopes between ½ and 3/2.
type ripple struct{}

func (ripple) Dims() (int, int) { return 2, 2 }

func (ripple) Predict(dst, theta []float64) {
	for i, t := range theta {
		dst[i] = t + math.Sin(math.Pi*t)/(2*math.Pi)
	}
}

func (ripple) VJP(dst, theta, v []float64) {
	for i, t := range theta {
		dst[i] = v[i] * (1 + math.Cos(math.Pi*t)/2)
	}
}
