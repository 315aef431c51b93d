package hvi_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func TestStatusAndCost(t *testing.T) {
	start := []float64{-2, 0}
	blind := spiral()
	blind.Solution = nil
	failing, calls := spiral(), 0
	sound := failing.Operator
	failing.Operator = func(dst, z []float64) {
		if sound(dst, z); calls == 3 {
			dst[1] = math.NaN()
		}
		calls++
	}
	for _, c := range []struct {
		name                string
		p                   hvi.Problem
		settings            hvi.Settings
		status              hvi.Status
		steps, inner, calls int // Unchecked if negative.
	}{
		{"no steps", spiral(), hvi.Settings{Eta: 0.1}, hvi.OutOfSteps, 0, 0, 1},
		{"fixed", spiral(), hvi.Settings{Eta: 0.1, Steps: 7, Inner: hvi.FixedSteps(3)}, hvi.OutOfSteps, 7, 21, 7},
		{"extragradient", spiral(), hvi.Settings{Eta: 0.1, Steps: 7, Target: hvi.Extragradient}, hvi.OutOfSteps, 7, 7, 14},
		{"capped", spiral(), hvi.Settings{Eta: 0.1, Steps: 7, Inner: hvi.UntilAlpha(0.01, 2)}, hvi.AlphaNotReached, 0, 2, 1},
		{"NaN", failing, hvi.Settings{Eta: 0.1, Steps: 7}, hvi.OperatorNotFinite, 3, 3, 4},
		{"long step", spiral(), hvi.Settings{Eta: 5, Steps: 1000}, hvi.Diverged, -1, -1, -1},
		{"overflow", spiral(), hvi.Settings{Eta: 1e308, Steps: 1000}, hvi.Diverged, 0, 1, 1},
		{"no solution given", blind, hvi.Settings{Eta: 0.3, Steps: 1000, Tolerance: 1e-20}, hvi.Converged, -1, -1, -1},
		{"down to rounding", spiral(), hvi.Settings{Eta: 0.3, Steps: 1000, Inner: hvi.UntilAlpha(0.2, 50)}, hvi.OutOfSteps, 1000, -1, 1000},
	} {
		r := must(hvi.Solve(c.p, start, c.settings, &hvi.GD{}))
		for i, got := range []int{r.Steps, r.InnerSteps, r.OperatorCalls} {
			if want := []int{c.steps, c.inner, c.calls}[i]; r.Status != c.status || want >= 0 && got != want {
				t.Errorf("%s: %v, with %d steps, %d inner steps and %d calls", c.name, r.Status, r.Steps, r.InnerSteps, r.OperatorCalls)
			}
		}
		h := r.History
		if len(h.Z) != r.Steps+1 || !slices.Equal(h.Z[r.Steps], r.Z) || !slices.Equal(h.Theta[r.Steps], r.Theta) || !(math.Abs(r.Z[0]) < 1e13) {
			t.Errorf("%s: the history does not end at the finite iterate %v", c.name, r.Z)
		}
		if c.status == hvi.Converged {
			nearVector(t, c.name, r.Z, []float64{1, 2}, 1e-9)
		}
	}
	nearVector(t, "the caller's theta", start, []float64{-2, 0}, 0)
}

func TestTargetsOnAPureRotation(t *testing.T) {
	// As a complex number, F(z) = −iz, and the exact steps are recurrences.
	const eta, steps = 0.2, 30
	const k = complex(0, eta)
	p := hvi.Problem{Operator: must(hvi.NewAffine(mat.NewDense(2, 2, []float64{0, 1, -1, 0}), nil)).Apply}
	for target, next := range map[hvi.Target]func(z, previous complex128) complex128{
		hvi.Plain:         func(z, _ complex128) complex128 { return z + k*z },
		hvi.Extragradient: func(z, _ complex128) complex128 { return z + k*(z+k*z) },
		hvi.Optimistic:    func(z, previous complex128) complex128 { return z + k*(2*z-previous) },
	} {
		z, previous := complex(1, 0), complex(1, 0)
		for range steps {
			z, previous = next(z, previous), z
		}
		r := must(hvi.Solve(p, []float64{1, 0}, hvi.Settings{Eta: eta, Steps: steps, Target: target}, &hvi.GD{}))
		nearVector(t, "z", r.Z, []float64{real(z), imag(z)}, 1e-12)
	}
}

func TestThinHistory(t *testing.T) {
	full := must(hvi.Solve(spiral(), []float64{0, 0}, hvi.Settings{Eta: 0.1, Steps: 25}, &hvi.GD{})).History
	thin := must(hvi.Solve(spiral(), []float64{0, 0}, hvi.Settings{Eta: 0.1, Steps: 25, KeepEvery: 10, ScalarsOnly: true}, &hvi.GD{})).History
	if !slices.Equal(thin.Step, []int{0, 10, 20, 25}) || thin.Z != nil || thin.Theta != nil {
		t.Fatalf("kept %+v", thin)
	}
	for row, step := range thin.Step {
		near(t, "Dist2", thin.Dist2[row], full.Dist2[step], 0)
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	for _, opt := range []hvi.Optimizer{&hvi.GD{}, &hvi.Armijo{}, &hvi.Adam{}, &hvi.GaussNewton{}} {
		p := spiral()
		allocations := func(steps int) float64 {
			return testing.AllocsPerRun(3, func() { must(hvi.Solve(p, []float64{0, 0}, hvi.Settings{Eta: 0.01, Steps: steps}, opt)) })
		}
		if short, long := allocations(10), allocations(1000); long > short+5 {
			t.Errorf("%T: %v allocations for 10 steps, %v for 1000", opt, short, long)
		}
	}
}

// The reference trajectories come from an independent NumPy implementation.
func TestPenniesAsAUserWouldWriteIt(t *testing.T) {
	var runs []struct {
		Method              string
		Eta, LR, Damping    float64
		Inner, Steps        int
		Start, Theta, Dist2 []float64
	}
	readJSON(t, "testdata/pennies.json", &runs)
	player := func(x float64) float64 { return 1 / (1 + math.Exp(-max(x, 0)-math.Expm1(min(x, 0)))) }
	p := hvi.Problem{
		Operator: must(hvi.NewAffine(mat.NewDense(2, 2, []float64{0.75, -4, 4, 0.75}), []float64{1.625, -2.375})).Apply,
		Model:    must(hvi.NewModel(2, 2, func(z, theta []float64) { z[0], z[1] = player(0.5*theta[0]), player(0.7*theta[1]) }, nil)),
		Solution: []float64{0.5, 0.5},
	}
	for _, run := range runs {
		var opt hvi.Optimizer = &hvi.GaussNewton{Rate: run.LR, Damping: run.Damping}
		if run.Method == "gd" {
			opt = &hvi.GD{Rate: run.LR}
		}
		r := must(hvi.Solve(p, run.Start, hvi.Settings{Eta: run.Eta, Steps: run.Steps, Inner: hvi.FixedSteps(run.Inner)}, opt))
		nearVector(t, run.Method+" dist2", r.History.Dist2, run.Dist2, 1e-7)
		nearVector(t, run.Method+" theta", r.Theta, run.Theta, 1e-6)
	}
}
