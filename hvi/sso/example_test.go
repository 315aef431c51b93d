package sso_test

import (
	"fmt"
	"log"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/gym"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

// On ill-conditioned least squares, inner steps get more from the same 20 batches.
func ExampleSolve() {
	features, labels, err := sso.IllConditioned(500, 10, 1000, 0.01, 1)
	if err != nil {
		log.Fatal(err)
	}
	problem, err := sso.NewLinear(features, labels, sso.Squared())
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range []int{1, 10, 100} {
		result, err := sso.Solve(problem, nil, sso.Settings{Steps: 20, Batch: 100}, sso.SSO{Inner: hvi.FixedSteps(m)})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("m = %d: loss %.1g after %d oracle calls\n", m, result.History.Loss[20], result.OracleCalls)
	}
	// Output:
	// m = 1: loss 0.2 after 20 oracle calls
	// m = 10: loss 0.06 after 20 oracle calls
	// m = 100: loss 0.0007 after 20 oracle calls
}

// A study gives every method the same seeds and the same search for its step size.
func ExampleStudy_Imitate() {
	puck := gym.NewPuck()
	task := sso.Imitation{Env: puck, Expert: puck.Expert, Online: true, Rounds: 10, States: 100}
	curves, err := sso.Study{Contenders: sso.Contenders(10), Tune: true}.Imitate(task)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range curves {
		fmt.Printf("%s: loss %.0e\n", c.Name, c.Final())
	}
	// Output:
	// SGD: loss 2e-01
	// SLS: loss 1e-01
	// Adam: loss 3e+00
	// Adagrad: loss 2e-01
	// SSO-10: loss 2e-07
}
