package games

import (
	"cmp"
	"math"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A lane is one game of pennies in [lockstep].
type lane struct {
	*tally
	a1, a2, theta, z, slope, target [2]float64 // One entry for each player.
}

// lockstep takes the steps of hvi.Solve for many games of pennies at once, or
// returns false if these games or this method need more than it has.
//
// Within one game each step waits for the one before, but the processor can
// overlap the steps of different games. And as the Jacobian is diagonal, each
// player's step is a formula.
func lockstep(tallies []tally, m Method, steps int) bool {
	var rate, damping float64
	newton := false
	switch o := m.Optimizer().(type) {
	case *hvi.GD:
		rate = cmp.Or(o.Rate, 1)
	case *hvi.GaussNewton:
		rate, damping, newton = cmp.Or(o.Rate, 1), o.Damping, true
	}
	lanes := make([]lane, len(tallies))
	for i := range tallies {
		t := &tallies[i]
		model, ok := t.game.Model.(*coins)
		if !ok || rate == 0 || t.game.Weights != nil || m.Target != hvi.Plain {
			return false
		}
		a, b := model.coin[0], model.coin[1]
		lanes[i] = lane{tally: t, a1: [2]float64{a.A1, b.A1}, a2: [2]float64{a.A2, b.A2}, theta: [2]float64(t.game.Start)}
	}
	predict(lanes)
	f := make([]float64, 2)
	for step := 0; len(lanes) > 0; step++ {
		for i := 0; i < len(lanes); i++ {
			l := &lanes[i]
			if l.status = l.aim(f, m.Eta, step, steps); l.status != 0 {
				*l, lanes = lanes[len(lanes)-1], lanes[:len(lanes)-1]
				i--
			}
		}
		for range m.Inner {
			descend(lanes, rate, damping, newton)
			predict(lanes)
		}
	}
	return true
}

// descend takes one step of hvi.GaussNewton or hvi.GD in every lane.
func descend(lanes []lane, rate, damping float64, newton bool) {
	for i := range lanes {
		l := &lanes[i]
		x, y := l.z[0]-l.target[0], l.z[1]-l.target[1]
		if newton {
			xx, yy := l.slope[0]*l.slope[0]+damping, l.slope[1]*l.slope[1]+damping
			x, y = over(x, xx, yy), over(y, yy, xx)
		}
		l.theta[0] -= rate * (x * l.slope[0])
		l.theta[1] -= rate * (y * l.slope[1])
	}
}

// over divides x by one squared singular value, with the cut-off of hvi.GaussNewton relative to the other.
func over(x, sigma2, other float64) float64 {
	if sigma2 <= 1e-20*other {
		return 0
	}
	return x / sigma2
}

// predictPlainly is coins.Predict for every lane, one layer at a time.
func predictPlainly(lanes []lane) {
	for i := range lanes {
		l := &lanes[i]
		l.z[0], l.slope[0] = celu(l.a1[0] * l.theta[0])
		l.z[1], l.slope[1] = celu(l.a1[1] * l.theta[1])
	}
	for i := range lanes {
		l := &lanes[i]
		x, y := sigmoid(l.a2[0]*l.z[0]), sigmoid(l.a2[1]*l.z[1])
		l.z[0], l.slope[0] = x, x*(1-x)*(l.a2[0]*l.slope[0]*l.a1[0])
		l.z[1], l.slope[1] = y, y*(1-y)*(l.a2[1]*l.slope[1]*l.a1[1])
	}
}

// aim records the given step and sets the next one's target, or returns why the game stops here.
func (l *lane) aim(f []float64, eta float64, step, steps int) hvi.Status {
	if !(math.Abs(l.theta[0]) <= l.bound && math.Abs(l.theta[1]) <= l.bound) {
		return hvi.Diverged
	}
	x, y := l.z[0]-l.game.Solution[0], l.z[1]-l.game.Solution[1]
	if l.last = x*x + y*y; step == len(l.dist2)*l.every {
		l.dist2 = append(l.dist2, l.last)
	}
	if l.last <= Solved {
		return hvi.Converged
	}
	if step == steps {
		return hvi.OutOfSteps
	}
	if l.game.Operator(f, l.z[:]); !finite(f[0]) || !finite(f[1]) {
		return hvi.OperatorNotFinite
	}
	l.target[0], l.target[1] = l.z[0]-eta*f[0], l.z[1]-eta*f[1]
	return 0
}
