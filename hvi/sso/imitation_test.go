package sso_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/gym"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

func puckTask() sso.Imitation {
	puck := gym.NewPuck()
	return sso.Imitation{Env: puck, Expert: puck.Expert, Rounds: 25, States: 95}
}

func TestALinearPolicyRecoversTheRegulator(t *testing.T) {
	states := mat.NewDense(2, 4, []float64{0.1, 0, -0.2, 0.1, 0, 0.3, 0.1, -0.1})
	for _, online := range []bool{false, true} {
		task := puckTask()
		task.Online = online
		result := must(sso.Imitate(task, sso.SSO{Inner: hvi.FixedSteps(50)}))
		got, want := must(task.Policy(result.Theta)(states, nil)), must(task.Expert(states, nil))
		near(t, "actions", got.RawMatrix().Data, want.RawMatrix().Data, 1e-4)
		if result.Status != hvi.OutOfSteps || result.OracleCalls != 25 || len(result.History.Loss) != 26 {
			t.Errorf("got %+v", result)
		}
	}
}

func TestOnlyInCloningDoesTheExpertAct(t *testing.T) {
	for online, want := range map[bool]int{false: 30, true: 0} {
		task, acted := puckTask(), 0
		expert := task.Expert
		task.Online, task.Rounds = online, 2
		task.Expert = func(observations *mat.Dense, rng *rand.Rand) (*mat.Dense, error) {
			if rng != nil {
				acted++
			}
			return expert(observations, rng)
		}
		if must(sso.Imitate(task, sso.Adam{})); acted != want {
			t.Errorf("online %v: the expert acted %d times, want %d", online, acted, want)
		}
	}
}

func TestInnerStepsHelpANeuralPolicy(t *testing.T) {
	task := puckTask()
	task.Hidden, task.Rounds = []int{8}, 10
	study := sso.Study{Contenders: sso.Contenders(1, 20)[4:], Runs: 1}
	curves := must(study.Imitate(task))
	if few, many := curves[0], curves[1]; many.Final() > few.Final()/3 || many.Return <= few.Return {
		t.Errorf("got %+v", curves)
	}
	near(t, "a run on stored demonstrations", curves[1].Loss, must(sso.Imitate(task, study.Contenders[1].Method)).History.Loss, 0)
}

func TestALearnerThatLosesControlHasDiverged(t *testing.T) {
	task := puckTask()
	task.Online, task.States = true, 1000
	c := must(sso.Study{Contenders: []sso.Contender{{"wild", sso.SGD{Rate: 1e4}}}}.Imitate(task))[0]
	if c.Failed != 3 || c.Return > -1e6 || math.IsInf(c.Return, 0) {
		t.Errorf("got %+v", c)
	}
}
