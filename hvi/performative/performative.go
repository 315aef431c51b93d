// Package performative is a worked case of performative prediction, the subject
// of Appendix E of D'Orazio et al. The problem is this project's choice.
//
// A seller posts prices z, and then sees a demand y whose mean, b − Bz, depends
// on them. The loss is minus the revenue, plus a penalty on large prices:
//
//	ℓ(z, y) = −⟨z, y⟩ + ½μ‖z‖².
//
// On the data that prices z′ bring about, the expected loss f_z′(z) is
// μ-strongly convex in z, and its gradient is β-Lipschitz in z′ with β = ‖B‖.
// Prices are stable if they are the best on their own data, which makes them a
// zero of the operator
//
//	F(z) = ∇f_z′(z) at z′ = z,  which is (μI + B)z − b.
//
// They are optimal if they minimise f_z(z), a different thing. If β < μ, then F
// is strongly monotone with constant at least μ − β, whatever B is.
package performative

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Market is a loss and a demand that answers to prices. It may be shared
// between goroutines.
type Market struct {
	mu, beta float64
	demand   *mat.VecDense // b.
	slope    *mat.Dense    // μI + B.
	operator *hvi.Affine
}

// NewMarket returns the market with penalty mu, in which the mean demand at
// prices z is demand − response·z.
func NewMarket(mu float64, demand []float64, response mat.Matrix) (*Market, error) {
	if !(mu > 0) || math.IsInf(mu, 0) {
		return nil, fmt.Errorf("performative: mu is %v, want a positive, finite number", mu)
	}
	if len(demand) == 0 {
		return nil, errors.New("performative: demand is empty")
	}
	fall, err := hvi.NewAffine(response, demand)
	if err != nil {
		return nil, fmt.Errorf("performative: response (the matrix) and demand (b): %w", err)
	}
	m := &Market{mu: mu, demand: mat.NewVecDense(len(demand), slices.Clone(demand)), slope: mat.DenseCopyOf(response)}
	_, m.beta = fall.Constants()
	for i := range demand {
		m.slope.Set(i, i, m.slope.At(i, i)+mu)
	}
	if m.operator, err = hvi.NewAffine(m.slope, floats.ScaleTo(make([]float64, len(demand)), -1, demand)); err != nil {
		return nil, err
	}
	return m, nil
}

// NewPair returns a market of two goods with μ = 1 and b = (2, 1), in which B is
// beta times the rotation by the given angle. At 0° a higher price lowers a
// good's own demand, at 180° it raises it, and at 90° it moves only the other
// good's.
func NewPair(beta, degrees float64) (*Market, error) {
	if !(beta >= 0) || math.IsInf(beta, 0) || math.IsNaN(degrees) || math.IsInf(degrees, 0) {
		return nil, fmt.Errorf("performative: beta is %v and degrees is %v, want finite numbers with beta not negative", beta, degrees)
	}
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return NewMarket(1, []float64{2, 1}, mat.NewDense(2, 2, []float64{beta * cos, -beta * sin, beta * sin, beta * cos}))
}

// Sensitivity returns β/μ. Below 1, retraining is sure to converge.
func (m *Market) Sensitivity() float64 { return m.beta / m.mu }

// Constants returns the constants of F, as [hvi.Affine.Constants] does. The
// first is F's own strong monotonicity, not the market's μ.
func (m *Market) Constants() (mu, L float64) { return m.operator.Constants() }

// Risk returns f_z(z), the expected loss of prices z on their own data. It is
// NaN if z has the wrong length.
func (m *Market) Risk(z []float64) float64 {
	if len(z) != m.demand.Len() {
		return math.NaN()
	}
	f := make([]float64, len(z))
	m.operator.Apply(f, z)
	return floats.Dot(z, f) - m.mu*floats.Dot(z, z)/2
}

// Stable returns the prices that retraining leaves alone, (μI + B)⁻¹b. It fails
// if that matrix is singular.
func (m *Market) Stable() ([]float64, error) {
	var svd mat.SVD
	if !svd.Factorize(m.slope, mat.SVDThin) || slices.Min(svd.Values(nil)) <= m.negligible() {
		return nil, errors.New("performative: the market has no unique stable point: μI + B is singular")
	}
	var z mat.VecDense
	svd.SolveVecTo(&z, m.demand, m.demand.Len())
	return z.RawVector().Data, nil
}

// Optimal returns the prices with the least [Market.Risk], (μI + B + Bᵀ)⁻¹b. It
// fails unless that matrix is positive definite.
func (m *Market) Optimal() ([]float64, error) {
	n := m.demand.Len()
	hessian := mat.NewSymDense(n, nil)
	for i := range n {
		hessian.SetSym(i, i, 2*m.slope.At(i, i)-m.mu)
		for j := range i {
			hessian.SetSym(i, j, m.slope.At(i, j)+m.slope.At(j, i))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(hessian, false) || eigen.Values(nil)[0] <= m.negligible() {
		return nil, errors.New("performative: the risk has no unique minimum: μI + B + Bᵀ is not positive definite")
	}
	var z mat.VecDense
	if err := z.SolveVec(hessian, m.demand); err != nil {
		return nil, fmt.Errorf("performative: solving for the optimal prices: %w", err)
	}
	return z.RawVector().Data, nil
}

// negligible is the size below which a sum of μI and B has cancelled.
func (m *Market) negligible() float64 { return 1e-12 * (m.mu + m.beta) }

// Problem returns the hidden variational inequality whose Solution is the
// stable point, with prices that come from the model. The model should reach
// all of ℝⁿ; nil means the identity. To replace the mean demand by samples, wrap
// the Operator in [hvi.Noisy].
func (m *Market) Problem(model hvi.Model) (hvi.Problem, error) {
	stable, err := m.Stable()
	if err != nil {
		return hvi.Problem{}, err
	}
	return hvi.Problem{Operator: m.operator.Apply, Model: model, Set: hvi.Space(len(stable)), Solution: stable}, nil
}

// Retrain runs repeated retraining from the given prices: each step posts the
// prices that are best on the last step's data. That is Algorithm 1 with
// η = 1/μ and α = 0, and is computed as such.
func (m *Market) Retrain(prices []float64, steps int) (*hvi.Result, error) {
	if len(prices) != m.demand.Len() {
		return nil, fmt.Errorf("performative: prices has length %d, want %d", len(prices), m.demand.Len())
	}
	p, err := m.Problem(nil)
	if err != nil {
		return nil, err
	}
	return hvi.Solve(p, prices, hvi.Settings{Eta: 1 / m.mu, Steps: steps}, &hvi.GD{Rate: 1})
}
