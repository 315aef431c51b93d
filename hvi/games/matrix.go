package games

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// RPSMu is the paper's regulariser for rock-paper-scissors.
const RPSMu = 0.2

// NewMatrix returns the hidden game in which the minimiser picks a row, the
// maximiser picks a column, and the first pays that entry of payoff to the
// second. Each player's model must predict a probability for each of its
// actions. Play starts from θ = 0.
//
// As in the paper, the regulariser mu pulls towards an [Equilibrium], which so
// remains the Solution. The Set is the product of the two simplices. If the
// models cannot reach all of it, measured values of α are too high wherever the
// target is out of their reach; if they cannot reach the Solution, as a softmax
// cannot one that leaves an action unused, the distance to it will not fall
// linearly.
func NewMatrix(payoff mat.Matrix, mu float64, minimiser, maximiser hvi.Model) (Game, error) {
	x, y, err := Equilibrium(payoff)
	if err != nil {
		return Game{}, err
	}
	return newMatrix(payoff, x, y, mu, minimiser, maximiser)
}

// newMatrix is NewMatrix given the equilibrium (x, y).
func newMatrix(payoff mat.Matrix, x, y []float64, mu float64, minimiser, maximiser hvi.Model) (Game, error) {
	if err := checkRegulariser(mu); err != nil {
		return Game{}, err
	}
	rows, cols := len(x), len(y)
	if err := checkPlayer("minimiser", minimiser, rows); err != nil {
		return Game{}, err
	}
	if err := checkPlayer("maximiser", maximiser, cols); err != nil {
		return Game{}, err
	}
	model, err := hvi.NewProductModel(minimiser, maximiser)
	if err != nil {
		return Game{}, err
	}
	a, solution := mat.DenseCopyOf(payoff).RawMatrix().Data, slices.Concat(x, y)
	operator := func(dst, z []float64) {
		for i, centre := range solution {
			dst[i] = mu * (z[i] - centre)
		}
		for i := range rows {
			dst[i] += dot(z[rows:], a[i*cols:])
			addScaled(dst[rows:], -z[i], a[i*cols:])
		}
	}
	set := must(hvi.NewProductSet(hvi.Simplex(rows), hvi.Simplex(cols)))
	params, _ := model.Dims()
	return Game{
		Problem: hvi.Problem{Operator: operator, Model: model, Set: set, Solution: slices.Clone(solution)},
		Start:   make([]float64, params),
	}, nil
}

func checkPlayer(name string, player hvi.Model, actions int) error {
	if player == nil {
		return fmt.Errorf("games: %s is nil", name)
	}
	if _, n := player.Dims(); n != actions {
		return fmt.Errorf("games: %s has %d outputs, but payoff gives that player %d actions", name, n, actions)
	}
	return nil
}

// RandomMatrix returns [NewMatrix] with players and a start drawn as for
// [RandomRPS]. A player with k actions has k + 1 hidden units and k + 2
// parameters.
func RandomMatrix(payoff mat.Matrix, mu float64, seed, run uint64) (Game, error) {
	x, y, err := Equilibrium(payoff)
	if err != nil {
		return Game{}, err
	}
	return randomMatrix(payoff, x, y, mu, seed, run)
}

// RandomRPS draws hidden rock-paper-scissors as for Figures 2 and 7, with
// [RPSMu]. Each player is a [NewSoftmax] with 5 parameters, 4 hidden units and
// weights uniform on [−1, 1], and starts from standard normal parameters.
func RandomRPS(seed, run uint64) Game {
	payoff := mat.NewDense(3, 3, []float64{0, 1, -1, -1, 0, 1, 1, -1, 0})
	third := []float64{1. / 3, 1. / 3, 1. / 3}
	return must(randomMatrix(payoff, third, third, RPSMu, seed, run))
}

func randomMatrix(payoff mat.Matrix, x, y []float64, mu float64, seed, run uint64) (Game, error) {
	rng := rand.New(rand.NewPCG(seed, run))
	weights := func(rows, cols int) *mat.Dense {
		data := make([]float64, rows*cols)
		for i := range data {
			data[i] = uniform(rng)
		}
		return mat.NewDense(rows, cols, data)
	}
	player := func(k int) hvi.Model { return must(NewSoftmax(weights(k+1, k+2), weights(k, k+1))) }
	g, err := newMatrix(payoff, x, y, mu, player(len(x)), player(len(y)))
	for i := range g.Start {
		g.Start[i] = rng.NormFloat64()
	}
	return g, err
}
