package regret

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/internal/parallel"
)

// Adversary draws the losses of Theorem 2.7, on 𝒦 = [−1, 1]. For η ≤ 1 they
// give every learner an expected w-local regret of at least ⌊T/2w⌋/4w.
//
// The rounds come in segments of 2w. In the first half of a segment a coin
// chooses the loss x or −x, the next round cancels it, and so on; in the second
// half, and after the last whole segment, the losses are zero.
func Adversary(steps, window int, seed uint64) (Problem, error) {
	if err := cmp.Or(checkCount("window", window, 1), checkCount("steps", steps, window)); err != nil {
		return Problem{}, err
	}
	// No player draws from this stream, so sharing a seed does not reveal the coins.
	rng, slopes := rand.New(rand.NewPCG(seed, math.MaxUint64)), make([]float64, steps)
	for t := range steps - steps%(2*window) {
		switch {
		case t%(2*window) >= window:
		case t%2 == 0:
			slopes[t] = float64(2*rng.IntN(2) - 1)
		default:
			slopes[t] = -slopes[t-1]
		}
	}
	interval, err := hvi.NewBox([]float64{-1}, []float64{1})
	return Problem{Set: interval, Loss: func(t int, _ []float64) Loss {
		slope := 0.0
		if t >= 0 && t < steps {
			slope = slopes[t]
		}
		return Loss{
			Dim:      1,
			Value:    func(x []float64) float64 { return slope * x[0] },
			Gradient: func(dst, _ []float64) { dst[0] = slope },
		}
	}}, err
}

// A Sandwich compares the regret of [GD] against the [Adversary] with its bounds.
type Sandwich struct {
	Lower, Upper float64   // Theorem 2.7, for the expectation, and Theorem 3.1.
	Regret       float64   // The mean over the runs,
	StdErr       float64   // and its standard error.
	InnerSteps   float64   // The mean over the runs.
	Running      []float64 // The mean regret after each round.
}

// Squeeze plays GD with tolerance delta and η = 1, from x = 0, against runs
// independent draws of the adversary.
func Squeeze(steps, window int, delta float64, runs int, seed uint64) (*Sandwich, error) {
	if err := checkCount("runs", runs, 2); err != nil {
		return nil, err
	}
	results := make([]*Result, runs)
	err := parallel.For(runs, func(i int) error {
		p, err := Adversary(steps, window, rand.NewPCG(seed, uint64(i)).Uint64())
		if err != nil {
			return err
		}
		results[i], err = Play(p, []float64{0}, Settings{Eta: 1, Steps: steps, Window: window, ScalarsOnly: true}, GD{Delta: delta})
		if err == nil && results[i].Status != Finished {
			err = fmt.Errorf("regret: run %d: %w", i, results[i].Status)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	w, n, regrets := float64(window), float64(runs), make([]float64, runs)
	s := &Sandwich{
		Lower:   float64(steps/(2*window)) / (4 * w),
		Upper:   math.Pow((delta+2)/w, 2) * float64(steps), // The losses have L = 1.
		Running: make([]float64, steps),
	}
	for i, r := range results {
		for t, cost := range r.Cost {
			regrets[i] += cost
			s.Running[t] += regrets[i] / n
		}
		s.InnerSteps += float64(r.InnerSteps) / n
	}
	s.Regret, s.StdErr = stat.Mean(regrets, nil), stat.StdErr(stat.StdDev(regrets, nil), n)
	return s, nil
}
