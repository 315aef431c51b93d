package td_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/td"
)

func ExampleLinear_FixedPoint() {
	// Two states that swap at every step, and one feature that cannot tell them apart.
	chain, err := td.NewChain(mat.NewDense(2, 2, []float64{0, 1, 1, 0}), []float64{3, 0}, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	task, err := td.NewLinear(chain, mat.NewDense(2, 1, []float64{1, 1}))
	if err != nil {
		log.Fatal(err)
	}
	_, values, err := task.FixedPoint()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("ξ %.1f, true values %.1f, TD values %.1f\n", chain.Stationary(), chain.Values(), values)
	// Output: ξ [0.5 0.5], true values [4.0 2.0], TD values [3.0 3.0]
}

func ExampleLinear_Problem() {
	task, err := td.Bertsekas{}.Linear()
	if err != nil {
		log.Fatal(err)
	}
	problem, err := task.Problem()
	if err != nil {
		log.Fatal(err)
	}
	settings := hvi.Settings{Eta: 1, Steps: 100, Inner: hvi.FixedSteps(5), Tolerance: 1e-12}
	result, err := hvi.Solve(problem, make([]float64, task.Params()), settings, &hvi.GD{Rate: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status)
	// Output: converged
}
