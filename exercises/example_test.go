package exercises_test

import "github.com/hiddenvi/hiddenvi/exercises"

func ExampleCheck() {
	gameOperator := func(a, b, c, x, y float64) []float64 {
		return []float64{a*x + b*y, c*y - b*x}
	}
	exercises.Check("01/gameOperator", gameOperator)
	// Output: ✓ 01/gameOperator: correct on 40 random instances.
}
