package td

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// Bertsekas describes this project's reconstruction of the slowly mixing chain
// of Figure 3, which the paper cites but does not define.
//
// The states lie in a line. The chain stays put with probability 0.1, and
// otherwise steps to a neighbour, chosen evenly. Rewards are uniform on [0, 1],
// plus i/30 in the states i = 90, …, 99 (stretched, if there are not 100).
// Features are standard normal.
type Bertsekas struct {
	States   int     // Zero means 100. At most 10,000.
	Features int     // Zero means 3. At most 1,000.
	Gamma    float64 // Zero means 0.95.
	// Jump is the chance, at each move, of going to a fresh draw from the
	// stationary distribution instead. It speeds up mixing and leaves ξ as it is.
	Jump float64
	Seed uint64 // Of the rewards and features.
}

// Linear returns the chain with its features.
func (b Bertsekas) Linear() (*Linear, error) {
	n, d := cmp.Or(b.States, 100), cmp.Or(b.Features, 3)
	switch {
	case n < 2 || n > 10_000:
		return nil, fmt.Errorf("td: Bertsekas.States is %d, want 2 to 10,000", n)
	case d < 1 || d > 1000:
		return nil, fmt.Errorf("td: Bertsekas.Features is %d, want 1 to 1,000", d)
	case !(b.Jump >= 0 && b.Jump <= 1):
		return nil, fmt.Errorf("td: Bertsekas.Jump is %v, want a number in [0, 1]", b.Jump)
	}
	neighbours := func(i int) float64 { return float64(min(i, 1) + min(n-1-i, 1)) }
	p := mat.NewDense(n, n, nil)
	p.Apply(func(i, j int, _ float64) float64 {
		walk := 0.0
		switch j {
		case i:
			walk = 0.1
		case i - 1, i + 1:
			walk = 0.9 / neighbours(i)
		}
		return (1-b.Jump)*walk + b.Jump*neighbours(j)/float64(2*(n-1))
	}, p)

	rng := rand.New(rand.NewPCG(b.Seed, 1<<63)) // A stream that no run uses.
	rewards, features := make([]float64, n), mat.NewDense(n, d, nil)
	for i := range rewards {
		rewards[i] = rng.Float64()
		if place := 100 * float64(i) / float64(n); place >= 90 {
			rewards[i] += place / 30
		}
	}
	features.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, features)
	chain, err := NewChain(p, rewards, cmp.Or(b.Gamma, 0.95))
	if err != nil {
		return nil, err
	}
	return NewLinear(chain, features)
}
