package td_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/gym"
	"github.com/hiddenvi/hiddenvi/hvi/nn"
	"github.com/hiddenvi/hiddenvi/hvi/td"
)

// Algorithm 2 learns the puck's values, which are known exactly.
func ExampleLearner() {
	const gamma = 0.9
	puck, network := gym.NewPuck(), nn.Network{Sizes: []int{4, 32, 1}}
	learner, err := td.NewLearner(td.Training{
		Network: network, Gamma: gamma, Inner: hvi.FixedSteps(10), Optimizer: td.AdamW(0.01),
	}, network.Init(nil))
	if err != nil {
		log.Fatal(err)
	}
	var batch gym.Transitions
	for seed := range uint64(80) {
		if batch, err = gym.Collect(puck, puck.Expert, 20, 10, seed); err != nil {
			log.Fatal(err)
		}
		if _, _, err := learner.Step(batch); err != nil {
			log.Fatal(err)
		}
	}

	truth, err := puck.Values(batch.Next, gamma)
	if err != nil {
		log.Fatal(err)
	}
	valueError, err := learner.ValueError(batch.Next, truth)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("value error %.1f; the best constant's is %.1f\n", valueError, stat.PopVariance(truth, nil))
	// Output: value error 4.0; the best constant's is 15.6
}

func ExampleStoredReport() {
	report, err := td.StoredReport("HalfCheetah-v5")
	if err != nil {
		log.Fatal(err)
	}
	td0 := report.Online[0]
	for _, curve := range report.Online[1:3] {
		fmt.Println(curve.Method, "÷", td0.Method, "=", curve.Against(td0, td.BySteps))
	}
	// Output:
	// 10 inner steps ÷ TD(0) = 0.24 (0.17 to 0.37)
	// 50 inner steps ÷ TD(0) = 0.15 (0.10 to 0.22)
}
