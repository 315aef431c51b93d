package td

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// stationaryOf returns the stationary distribution of p, which it overwrites.
//
// It uses the elimination of Grassmann, Taksar and Heyman: remove states one by
// one, rerouting the paths through each. Nothing is subtracted and nothing is
// iterated, so periodic and nearly disconnected chains come out to full accuracy.
func stationaryOf(p *mat.Dense) ([]float64, error) {
	home, err := commonState(p)
	if err != nil {
		return nil, err
	}
	n, _ := p.Dims()
	order := make([]int, n) // The common state comes first, and is the one left at the end.
	for i := range order {
		order[i] = i
	}
	order[0], order[home] = home, 0
	p.PermuteRows(order, false)
	p.PermuteCols(order, false)

	exits := make([]float64, n) // From state k to the states before it.
	for k := n - 1; k > 0; k-- {
		onward := p.RawRowView(k)[:k]
		if exits[k] = floats.Sum(onward); exits[k] < 1e-290 {
			return nil, errors.New("td: some parts of transitions are joined by probabilities too small to compute with")
		}
		floats.Scale(1/exits[k], onward)
		for i := range k {
			if row := p.RawRowView(i); row[k] > 0 {
				floats.AddScaled(row[:k], row[k], onward)
			}
		}
	}
	xi := make([]float64, n)
	xi[0] = 1
	for k := 1; k < n; k++ {
		for i := range k {
			xi[k] += xi[i] * p.At(i, k)
		}
		xi[k] /= exits[k]
		floats.Scale(1/math.Max(xi[k], 1), xi[:k+1]) // Ratios can pass the range of a float64.
	}
	xi[0], xi[home] = xi[home], xi[0]
	floats.Scale(1/floats.Sum(xi), xi)
	return xi, nil
}

// commonState returns a state that every state can reach. There is one exactly
// when the stationary distribution is unique.
func commonState(p *mat.Dense) (int, error) {
	n, _ := p.Dims()
	// No earlier search marks the last one's start, so it reaches none of their
	// states, and all the others reach it: the chain never leaves its class.
	last, marked := 0, make([]bool, n)
	for state := range marked {
		if !marked[state] {
			last = state
			markAncestors(marked, p, state)
		}
	}
	clear(marked)
	markAncestors(marked, p, last)
	if cutOff := slices.Index(marked, false); cutOff >= 0 {
		return 0, fmt.Errorf("td: transitions has no unique stationary distribution: the states in rows %d and %d (counting from 1) cannot reach each other or any common state",
			cutOff+1, last+1)
	}
	return last, nil
}

// markAncestors marks state and the unmarked states from which it can be reached.
func markAncestors(marked []bool, p *mat.Dense, state int) {
	marked[state] = true
	for i := range marked {
		if !marked[i] && p.At(i, state) > 0 {
			markAncestors(marked, p, i)
		}
	}
}
