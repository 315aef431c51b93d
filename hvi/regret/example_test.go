package regret_test

import (
	"fmt"
	"log"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/regret"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// wave returns cos(x + phase), whose constants are all 1.
func wave(phase, sigma float64) (regret.Loss, regret.Constants) {
	f, c, err := regret.Waves(sigma, regret.Wave{Amplitude: 1, Frequency: []float64{1}, Phase: phase})
	if err != nil {
		log.Fatal(err)
	}
	return f, c
}

// The loss is a wave that drifts. Theorem 3.1 bounds the regret by 9T/w².
func ExamplePlay() {
	drifting := regret.Problem{Loss: func(t int, _ []float64) regret.Loss {
		f, _ := wave(0.3*float64(t), 0)
		return f
	}}
	settings := regret.Settings{Eta: 1, Steps: 200, Window: 10}
	result := must(regret.Play(drifting, []float64{1}, settings, regret.GD{Delta: 1}))
	fmt.Printf("%s: regret %.1f, bound 18\n", result.Status, result.Regret)
	// Output: finished: regret 13.6, bound 18
}

func ExampleProjectedGradient() {
	slope := regret.Loss{Gradient: func(dst, _ []float64) { dst[0], dst[1] = 3, 4 }}
	square := must(hvi.NewBox([]float64{0, 0}, []float64{1, 1}))
	g := make([]float64, 2)
	must(regret.ProjectedGradient(g, slope, []float64{0, 1}, square, 0.125))
	fmt.Println(g) // The left wall stops the first coordinate.
	// Output: [0 4]
}

func ExampleSaddle() {
	race := must(regret.Saddle([]float64{2, 0}, 20))
	fmt.Printf("loss: gradient form %.1f, Newton form %.1f\n", race.Loss.Value(race.GD.X), race.Loss.Value(race.Newton.X))
	// Output: loss: gradient form 0.0, Newton form -2.0
}

func ExampleOffline() {
	f, constants := wave(0, 0)
	r := must(regret.Offline(f, nil, []float64{1}, constants, 1e-4, 1))
	fmt.Printf("w = %d, x = %.2f\n", r.Window, r.Point[0])
	// Output: w = 425, x = 3.14
}

// The game xy on a square has its equilibrium at the origin. The plays circle it,
// yet they form smoothed local equilibria.
func ExampleSimulate() {
	rotation := hvi.Problem{Operator: func(dst, z []float64) { dst[0], dst[1] = z[1], -z[0] }}
	players := must(regret.HiddenGame(rotation, 1, 1))
	for i := range players {
		players[i].Set = must(hvi.NewBox([]float64{-1}, []float64{1}))
	}
	settings := regret.Settings{Eta: 1, Steps: 200, Window: 20}
	match := must(regret.Simulate(players, [][]float64{{1}, {1}}, settings, regret.GD{Delta: 0.5}))
	fmt.Printf("last plays %.1f\n", match.Joint[199])
	fmt.Printf("smoothed gap %.2f\n", must(regret.Gap(players, match.Joint[180:], 1)))
	fmt.Printf("plain gap %.2f\n", must(regret.Gap(players, match.Joint[199:], 1)))
	// Output:
	// last plays [[1.0] [1.0]]
	// smoothed gap 0.10
	// plain gap 1.00
}
