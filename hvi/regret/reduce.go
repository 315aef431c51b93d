package regret

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// Constants are the bounds that the paper assumes of a loss.
type Constants struct {
	M     float64 // |f| ≤ M.
	L     float64 // f is L-Lipschitz.
	Beta  float64 // Its gradient is β-Lipschitz.
	L2    float64 // Its Hessian is L₂-Lipschitz.
	Sigma float64 // E‖sample − gradient‖² ≤ σ².
}

// A Reduction is an online run of T = 2w rounds on one fixed loss f. From round
// w − 1 on, the window is full and F_t = f.
type Reduction struct {
	Result
	Window int

	// Point is the answer: a play drawn uniformly from the rounds with a full
	// window. MeanCost is the mean of ‖∇_{𝒦,η}f‖² over those plays. They are
	// nil and NaN unless the run finished.
	Point    []float64
	MeanCost float64
}

// Offline finds a nearly stationary point of f on set, by [GD] with η = 1/β,
// δ = L and w = ⌈3L√(2/ε)⌉. MeanCost is then at most epsilon, after O(1/ε) calls
// of the gradient (Corollary 4.1). It reads c.L and c.Beta, and refuses a window
// above a million.
func Offline(f Loss, set hvi.Set, x []float64, c Constants, epsilon float64, seed uint64) (*Reduction, error) {
	if err := cmp.Or(checkPositive("Constants.L", c.L), checkPositive("Constants.Beta", c.Beta), checkPositive("epsilon", epsilon)); err != nil {
		return nil, err
	}
	window, err := roundWindow(3*c.L*math.Sqrt(2/epsilon), 1e6)
	if err != nil {
		return nil, err
	}
	return reduce(f, set, x, Settings{Eta: 1 / c.Beta, Window: window, Seed: seed}, GD{Delta: c.L, MaxSteps: defaultMaxSteps * min(window, 1000)})
}

// Stochastic finds a nearly stationary point of f on ℝⁿ, by [SGD] with η = 1/β and
// w = ⌈(12Mβ + 2σ²)/ε⌉. The expectation of MeanCost is then at most epsilon, after
// fewer than 2w² samples (Corollary 4.5). The exact gradient serves only to
// measure the cost. It reads c.M, c.Beta and c.Sigma, and refuses a window above 100,000.
func Stochastic(f Loss, x []float64, c Constants, epsilon float64, seed uint64) (*Reduction, error) {
	if err := cmp.Or(
		checkPositive("Constants.M", c.M), checkPositive("Constants.Beta", c.Beta),
		checkNonNegative("Constants.Sigma", c.Sigma), checkPositive("epsilon", epsilon),
	); err != nil {
		return nil, err
	}
	window, err := roundWindow((12*c.M*c.Beta+2*c.Sigma*c.Sigma)/epsilon, 1e5)
	if err != nil {
		return nil, err
	}
	return reduce(f, nil, x, Settings{Eta: 1 / c.Beta, Window: window, Seed: seed}, SGD{})
}

func roundWindow(w, limit float64) (int, error) {
	if w > limit {
		return 0, fmt.Errorf("regret: epsilon is too small: it needs a window of %.3g, and the limit is %.0f", w, limit)
	}
	return max(int(math.Ceil(w)), 1), nil
}

func reduce(f Loss, set hvi.Set, x []float64, settings Settings, learner Learner) (*Reduction, error) {
	if err := f.check(x); err != nil {
		return nil, err
	}
	w := settings.Window
	settings.Steps = 2 * w
	smoothed := func(t int, _ [][]float64) (Loss, error) { return repeat(f, min(t+1, w), w), nil }
	result, err := playAlone(seat{set, smoothed}, x, settings, learner)
	if err != nil {
		return nil, err
	}
	r := &Reduction{Result: *result, Window: w, MeanCost: math.NaN()}
	if r.Status == Finished {
		r.Point = r.Plays[w-1+rand.New(rand.NewPCG(settings.Seed, 1)).IntN(w+1)]
		r.MeanCost = stat.Mean(r.Cost[w-1:], nil)
	}
	return r, nil
}

// repeat returns the mean over a window that holds count copies of f. Its
// gradient costs one call of f's, not count.
func repeat(f Loss, count, window int) Loss {
	mean := combine([]Loss{f}, float64(count)/float64(window))
	mean.Sample = func(dst, x []float64, rng *rand.Rand) {
		term := make([]float64, len(x))
		clear(dst)
		for range count {
			f.sample(term, x, rng)
			floats.AddScaled(dst, 1/float64(window), term)
		}
	}
	return mean
}
