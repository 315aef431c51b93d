package gym

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

const (
	puckTimeLimit = 100
	puckJolt      = 0.1 // standard deviation of the noise in each velocity
	puckTremor    = 0.3 // standard deviation of the noise in the expert's pushes
	puckEffort    = 0.5 // weight of ‖a‖² in the cost
)

// Puck is a puck on a turning table, to be pushed to the centre. Its state
// s = (x, y, ẋ, ẏ) is observed in full, and an action a is a force in the plane:
//
//	s′ = As + Ba + noise in the velocity,   reward = 1 − (‖s‖² + ½‖a‖²)/4.
//
// An episode starts from a standard normal state and is cut after 100 steps. No
// state is terminal. The dynamics are linear and the reward is quadratic, so the
// optimal policy and its values are known: see [Puck.Expert] and [Puck.Values].
type Puck struct {
	a, b, gain *mat.Dense
	states     *mat.Dense
	remaining  int // steps until the time limit; negative if there is none
	rng        *rand.Rand
}

// NewPuck returns the built-in environment.
func NewPuck() *Puck {
	p := &Puck{
		a: mat.NewDense(4, 4, []float64{
			1, 0, 0.1, 0,
			0, 1, 0, 0.1,
			0.02, 0, 0.98, 0.1,
			0, 0.02, -0.1, 0.98,
		}),
		b: mat.NewDense(4, 2, []float64{0, 0, 0, 0, 0.1, 0, 0, 0.1}),
	}
	// Riccati iteration: the best gain for the cost sᵀPs, then that gain's cost.
	p.gain = mat.NewDense(2, 4, nil)
	cost := scaledIdentity(4, 1)
	for range 300 {
		var curvature, slope mat.Dense
		curvature.Product(p.b.T(), cost, p.b)
		curvature.Add(&curvature, scaledIdentity(2, puckEffort))
		slope.Product(p.b.T(), cost, p.a)
		if err := p.gain.Solve(&curvature, &slope); err != nil {
			panic(err) // curvature is positive definite.
		}
		loop, stage := p.closedLoop()
		var future mat.Dense
		future.Product(loop.T(), cost, loop)
		cost.Add(stage, &future)
	}
	return p
}

// closedLoop returns A − BK and I + ½KᵀK: the dynamics and the cost of one step
// under the action a = −Ks.
func (p *Puck) closedLoop() (loop, stage *mat.Dense) {
	loop, stage = new(mat.Dense), new(mat.Dense)
	loop.Mul(p.b, p.gain)
	loop.Sub(p.a, loop)
	stage.Product(p.gain.T(), scaledIdentity(2, puckEffort), p.gain)
	stage.Add(stage, scaledIdentity(4, 1))
	return loop, stage
}

// Expert is a [Policy]: the linear-quadratic regulator a = −Ks, which has the
// best long-run average reward, plus normal noise unless rng is nil.
func (p *Puck) Expert(observations *mat.Dense, rng *rand.Rand) (*mat.Dense, error) {
	if _, err := checkMatrix("observations", observations, 4); err != nil {
		return nil, err
	}
	var actions mat.Dense
	actions.Mul(observations, p.gain.T())
	actions.Scale(-1, &actions)
	if rng != nil {
		actions.Apply(func(_, _ int, a float64) float64 { return a + puckTremor*rng.NormFloat64() }, &actions)
	}
	return &actions, nil
}

// Values returns the exact value of each observation under the noisy expert,
//
//	v(s) = (1 − c/4)/(1 − γ) − sᵀPs/4,
//
// where P = I + ½KᵀK + γ(A − BK)ᵀP(A − BK) and c is the cost of one step's noise.
func (p *Puck) Values(observations *mat.Dense, gamma float64) ([]float64, error) {
	rows, err := checkMatrix("observations", observations, 4)
	if err = errors.Join(err, checkGamma(gamma)); err != nil {
		return nil, err
	}
	// Each pass doubles the number of terms summed in the series for P.
	loop, cost := p.closedLoop()
	loop.Scale(math.Sqrt(gamma), loop)
	for range 16 {
		var future mat.Dense
		future.Product(loop.T(), cost, loop)
		cost.Add(cost, &future)
		loop.Mul(loop, loop)
	}
	var push mat.Dense
	push.Product(p.b.T(), cost, p.b)
	noise := puckTremor*puckTremor*(2*puckEffort+gamma*push.Trace()) + puckJolt*puckJolt*gamma*(cost.At(2, 2)+cost.At(3, 3))

	values := make([]float64, rows)
	for i := range values {
		s := observations.RowView(i)
		values[i] = (1-noise/4)/(1-gamma) - mat.Inner(s, cost, s)/4
	}
	return values, nil
}

// Spec implements [Env].
func (*Puck) Spec() Spec {
	inf := math.Inf(1)
	return Spec{Observations: 4, Low: []float64{-inf, -inf}, High: []float64{inf, inf}, TimeLimit: puckTimeLimit}
}

// Reset implements [Env].
func (p *Puck) Reset(copies int, seed uint64) (*mat.Dense, error) {
	if err := checkPositive("copies", copies); err != nil {
		return nil, err
	}
	p.rng, p.states = rand.New(rand.NewPCG(seed, envStream)), mat.NewDense(copies, 4, nil)
	p.restart()
	return p.States()
}

func (p *Puck) restart() {
	p.remaining = puckTimeLimit
	p.states.Apply(func(int, int, float64) float64 { return p.rng.NormFloat64() }, p.states)
}

// Step implements [Env].
func (p *Puck) Step(actions *mat.Dense) (Step, error) {
	copies := 0
	if p.states != nil {
		copies, _ = p.states.Dims()
	}
	if err := checkActions(actions, copies, p.Spec()); err != nil {
		return Step{}, err
	}
	step := newStep(copies, 4)
	var push mat.Dense
	push.Mul(actions, p.b.T())
	step.Next.Mul(p.states, p.a.T())
	step.Next.Add(step.Next, &push)
	p.remaining--
	for i := range copies {
		s, a, next := p.states.RowView(i), actions.RowView(i), step.Next.RawRowView(i)
		step.Rewards[i] = 1 - (mat.Dot(s, s)+puckEffort*mat.Dot(a, a))/4
		step.Truncated[i] = p.remaining == 0
		next[2] += puckJolt * p.rng.NormFloat64()
		next[3] += puckJolt * p.rng.NormFloat64()
	}
	p.states.Copy(step.Next)
	if p.remaining == 0 {
		p.restart()
	}
	step.Observations.Copy(p.states)
	return step, nil
}

// States implements [Restorer].
func (p *Puck) States() (*mat.Dense, error) {
	if p.states == nil {
		return nil, errors.New("gym: States was called before Reset")
	}
	return mat.DenseCopyOf(p.states), nil
}

// Restore implements [Restorer].
func (p *Puck) Restore(states *mat.Dense, seed uint64) (*mat.Dense, error) {
	if _, err := checkMatrix("states", states, 4); err != nil {
		return nil, err
	}
	p.rng, p.states, p.remaining = rand.New(rand.NewPCG(seed, envStream)), mat.DenseCopyOf(states), -1
	return p.States()
}

func scaledIdentity(n int, c float64) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	for i := range n {
		m.Set(i, i, c)
	}
	return m
}
