package gym_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi/gym"
)

// Roll-outs of the built-in environment agree with its exact values.
func ExampleMonteCarlo() {
	puck, state := gym.NewPuck(), []float64{1, 0, 0, 0}
	estimate, _, err := gym.MonteCarlo(puck, puck.Expert, state, 0.9, 1000, 1)
	if err != nil {
		log.Fatal(err)
	}
	exact, err := puck.Values(mat.NewDense(1, 4, state), 0.9)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("estimate %.0f, exact %.0f\n", estimate, exact[0])
	// Output: estimate 7, exact 7
}

func ExampleOpen() {
	actor, err := gym.Stored("HalfCheetah-v5")
	if err != nil {
		log.Fatal(err)
	}
	sim, err := gym.Open(context.Background(), actor.Environment, gym.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer sim.Close()
	fmt.Println(gym.Returns(sim, actor.Act, 4, 1))
}
