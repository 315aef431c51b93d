package gym

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func second[T any](_ T, err error) error { return err }

func wantErrors(t *testing.T, cases map[string]error) {
	t.Helper()
	for want, err := range cases {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

func TestPuckValuesMatchMonteCarlo(t *testing.T) {
	puck := NewPuck()
	for _, gamma := range []float64{0, 0.5, 0.95} {
		for _, state := range [][]float64{{0, 0, 0, 0}, {1, -2, 0.5, 1}} {
			exact := must(puck.Values(mat.NewDense(1, 4, state), gamma))[0]
			value, stdErr, err := MonteCarlo(puck, puck.Expert, state, gamma, 1000, 1)
			if cutOff := 0.002 / (1 - gamma); err != nil || math.Abs(value-exact) > 4*stdErr+cutOff {
				t.Errorf("γ = %v, s = %v: exact %v, Monte Carlo %v ± %v, error %v", gamma, state, exact, value, stdErr, err)
			}
		}
	}
}

func TestPuckValuesSolveBellmansEquation(t *testing.T) {
	puck := NewPuck()
	data := must(Collect(puck, puck.Expert, 500, 250, 2)) // It crosses two time limits.
	now, next := must(puck.Values(data.States, 0.98)), must(puck.Values(data.Next, 0.98))
	for i := range now {
		now[i] -= data.Rewards[i] + 0.98*next[i]
	}
	if mean, sd := stat.MeanStdDev(now, nil); math.Abs(mean) > 4*stat.StdErr(sd, float64(len(now))) {
		t.Errorf("the TD error has mean %v and deviation %v", mean, sd)
	}
}

func TestPuckExpertBeatsItsNeighbours(t *testing.T) {
	puck := NewPuck()
	score := func(scale float64) float64 {
		return stat.Mean(must(Returns(puck, func(observations *mat.Dense, _ *rand.Rand) (*mat.Dense, error) {
			actions := must(puck.Expert(observations, nil))
			actions.Scale(scale, actions)
			return actions, nil
		}, 200, 3)), nil)
	}
	if weak, expert, strong := score(0.85), score(1), score(1.15); expert <= max(weak, strong) {
		t.Errorf("the expert scores %v, a weaker push %v and a stronger one %v", expert, weak, strong)
	}
}

func TestCollectKeepsTheStateAtATimeLimit(t *testing.T) {
	puck := NewPuck()
	data := must(Collect(puck, puck.Expert, 2, 150, 4))
	for i := range data.Len() - 2 {
		continues := mat.Equal(data.Next.RowView(i), data.States.RowView(i+2))
		if atLimit := i/2 == 99; continues == atLimit || data.Terminal[i] {
			t.Errorf("row %d: continues = %v, terminal = %v", i, continues, data.Terminal[i])
		}
	}
	if again := must(Collect(puck, puck.Expert, 2, 150, 4)); !mat.Equal(data.Next, again.Next) {
		t.Error("the same seed gave other samples")
	}
}

func TestBadArguments(t *testing.T) {
	puck := NewPuck()
	constant := func(rows int, action ...float64) Policy {
		return func(*mat.Dense, *rand.Rand) (*mat.Dense, error) {
			return mat.NewDense(rows, len(action)/rows, action), nil
		}
	}
	_, _, badGamma := MonteCarlo(puck, puck.Expert, make([]float64, 4), 1, 2, 0)
	_, _, badRollouts := MonteCarlo(puck, puck.Expert, make([]float64, 4), 0.9, 1, 0)
	_, _, badState := MonteCarlo(puck, puck.Expert, make([]float64, 3), 0.9, 2, 0)
	wantErrors(t, map[string]error{
		"before Reset":            second(NewPuck().Step(mat.NewDense(1, 2, nil))),
		"env is nil":              second(Collect(nil, puck.Expert, 1, 1, 0)),
		"policy is nil":           second(Returns(puck, nil, 1, 0)),
		"steps is -1":             second(Collect(puck, puck.Expert, 1, -1, 0)),
		"actions has 1 columns":   second(Collect(puck, constant(1, 0), 1, 1, 0)),
		"2 rows for 1 copies":     second(Collect(puck, constant(2, 0, 0, 0, 0), 1, 1, 0)),
		"actions[0][1] is NaN":    second(Collect(puck, constant(1, 0, math.NaN()), 1, 1, 0)),
		"needs bounded actions":   second(Collect(puck, puck.Spec().Uniform, 1, 1, 0)),
		"gamma is 1":              badGamma,
		"rollouts is 1":           badRollouts,
		"states has 3 columns":    badState,
		"only for Ant-v4, HalfCh": second(Stored("Ant-v5")),
	})
}
