package td

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Chain is a finite Markov reward process with a unique stationary
// distribution. It does not change, so goroutines may share it.
type Chain struct {
	rows       []distribution // of the next state, for each state
	rewards    []float64
	gamma      float64
	stationary []float64
	start      distribution // the stationary one
}

// NewChain returns the process that earns rewards[i] in state i and then moves
// to state j with probability transitions[i, j]. The discount gamma is in [0, 1).
//
// Each row must sum to 1, to within 1e-5, and is rescaled to do so exactly. The
// chain may be periodic, and may have states that it leaves for good.
func NewChain(transitions mat.Matrix, rewards []float64, gamma float64) (*Chain, error) {
	p, err := finiteMatrix("transitions", transitions)
	if err != nil {
		return nil, err
	}
	n, cols := p.Dims()
	if n != cols {
		return nil, fmt.Errorf("td: transitions is %d×%d, want a square matrix", n, cols)
	}
	if err := finiteVector("rewards", rewards, n); err != nil {
		return nil, err
	}
	if !(gamma >= 0 && gamma < 1) {
		return nil, fmt.Errorf("td: gamma is %v, want a number in [0, 1)", gamma)
	}
	c := &Chain{rewards: slices.Clone(rewards), gamma: gamma}
	for i := range n {
		row := p.RawRowView(i)
		if least := floats.Min(row); least < 0 {
			return nil, fmt.Errorf("td: row %d of transitions (counting from 1) has the negative probability %v", i+1, least)
		}
		sum := floats.Sum(row)
		if math.Abs(sum-1) > 1e-5 {
			return nil, fmt.Errorf("td: row %d of transitions (counting from 1) sums to %.7g, want 1", i+1, sum)
		}
		floats.Scale(1/sum, row)
		c.rows = append(c.rows, newDistribution(row))
	}
	if c.stationary, err = stationaryOf(p); err != nil {
		return nil, err
	}
	c.start = newDistribution(c.stationary)
	return c, nil
}

// States returns the number of states.
func (c *Chain) States() int { return len(c.rows) }

// Gamma returns the discount γ.
func (c *Chain) Gamma() float64 { return c.gamma }

// Rewards returns a copy of r.
func (c *Chain) Rewards() []float64 { return slices.Clone(c.rewards) }

// Stationary returns a copy of the distribution ξ for which ξᵀP = ξᵀ.
func (c *Chain) Stationary() []float64 { return slices.Clone(c.stationary) }

// Transitions returns a copy of P.
func (c *Chain) Transitions() *mat.Dense {
	p := mat.NewDense(len(c.rows), len(c.rows), nil)
	for i, row := range c.rows {
		for k, j := range row.states {
			p.Set(i, j, row.chances[k])
		}
	}
	return p
}

// Bellman stores Tz = r + γPz in dst. Both have one entry a state, and they must not overlap.
func (c *Chain) Bellman(dst, z []float64) {
	for i, row := range c.rows {
		dst[i] = c.rewards[i] + c.gamma*row.mean(z)
	}
}

// Values returns the true values: the expected discounted reward from each state, which solves z = Tz.
func (c *Chain) Values() []float64 {
	var values mat.VecDense
	// I − γP is diagonally dominant, so an error could only warn that γ is within rounding of 1.
	_ = values.SolveVec(c.slope(nil), mat.NewVecDense(len(c.rewards), c.rewards))
	return values.RawVector().Data
}

// Operator returns F(z) = Ξ(z − Tz), whose Constants method gives μ and L in
// the Euclidean norm. They shrink with ξ, and μ is 0 if a state is transient.
// In the norm weighted by ξ, Ξ⁻¹F has μ = 1 − γ and L ≤ 1 + γ on every chain.
func (c *Chain) Operator() *hvi.Affine { return c.operator(c.stationary) }

func (c *Chain) operator(weights []float64) *hvi.Affine {
	b := floats.MulTo(make([]float64, len(weights)), weights, c.rewards)
	floats.Scale(-1, b)
	f, err := hvi.NewAffine(c.slope(weights), b)
	if err != nil {
		panic(err) // The constructors checked every part.
	}
	return f
}

// slope returns diag(weights)·(I − γP). Nil weights are all 1.
func (c *Chain) slope(weights []float64) *mat.Dense {
	a := c.Transitions()
	for i := range c.rows {
		row := a.RawRowView(i)
		floats.Scale(-c.gamma, row)
		row[i]++
		if weights != nil {
			floats.Scale(weights[i], row)
		}
	}
	return a
}

// A Transition is one move of a [Chain]. States count from 0.
type Transition struct {
	State  int
	Reward float64
	Next   int
}

// Walk yields one trajectory of the given length. Its first state is drawn from
// the stationary distribution.
func (c *Chain) Walk(src rand.Source, steps int) iter.Seq[Transition] {
	return func(yield func(Transition) bool) {
		state := c.start.draw(src.Uint64())
		for range steps {
			next := c.rows[state].draw(src.Uint64())
			if !yield(Transition{state, c.rewards[state], next}) {
				return
			}
			state = next
		}
	}
}

// A distribution holds the states that have a positive chance.
type distribution struct {
	states  []int
	chances []float64
	cuts    []uint64 // The cumulative chances but the last, times 2⁶³.
}

func newDistribution(chances []float64) (d distribution) {
	sum := 0.0
	for state, chance := range chances {
		if chance == 0 {
			continue
		}
		if d.states != nil {
			d.cuts = append(d.cuts, uint64(sum*0x1p63))
		}
		d.states, d.chances, sum = append(d.states, state), append(d.chances, chance), sum+chance
	}
	return d
}

// draw turns 64 random bits into a state.
func (d *distribution) draw(bits uint64) int {
	k, u := 0, bits>>1
	if len(d.cuts) > 8 {
		k, _ = slices.BinarySearch(d.cuts, u)
		return d.states[k]
	}
	for _, cut := range d.cuts {
		k += int((cut - u) >> 63) // 1 if cut < u, with no branch to mispredict.
	}
	return d.states[k]
}

func (d *distribution) mean(z []float64) (sum float64) {
	for k, state := range d.states {
		sum += d.chances[k] * z[state]
	}
	return sum
}

// finiteVector checks that x has n entries, all finite.
func finiteVector(name string, x []float64, n int) error {
	if len(x) != n {
		return fmt.Errorf("td: %s has length %d, want %d", name, len(x), n)
	}
	if i := slices.IndexFunc(x, func(v float64) bool { return math.IsNaN(v - v) }); i >= 0 {
		return fmt.Errorf("td: %s[%d] is %v, want a finite number", name, i, x[i])
	}
	return nil
}

// finiteMatrix returns a dense copy of a, which must be non-empty and finite.
func finiteMatrix(name string, a mat.Matrix) (*mat.Dense, error) {
	if d, ok := a.(*mat.Dense); a == nil || ok && (d == nil || d.IsEmpty()) {
		return nil, errors.New("td: " + name + " is nil or empty")
	}
	dense := mat.DenseCopyOf(a)
	rows, cols := dense.Dims()
	for i := range rows {
		if err := finiteVector(fmt.Sprintf("%s[%d]", name, i), dense.RawRowView(i), cols); err != nil {
			return nil, err
		}
	}
	return dense, nil
}
