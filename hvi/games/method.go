package games

import (
	"fmt"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A Method is Algorithm 1 with a fixed number of inner steps. The methods of
// the paper differ only in that number and in the optimizer.
type Method struct {
	Name      string
	Eta       float64
	Inner     int
	Target    hvi.Target
	Optimizer func() hvi.Optimizer // Makes a new one for each run.
}

// GDA is gradient descent-ascent in θ: one step of [SurrGD] with rate 1.
func GDA(eta float64) Method { return SurrGD(eta, 1, 1).Named("GDA") }

// PHGD is the preconditioned hidden gradient descent (7) of Sakos et al.: one
// step of [GN].
func PHGD(eta float64) Method { return GN(eta, 1).Named("PHGD") }

// SurrGD descends each surrogate by gradient descent.
func SurrGD(eta float64, inner int, rate float64) Method {
	return newMethod("Surr-GD", eta, inner, func() hvi.Optimizer { return &hvi.GD{Rate: rate} })
}

// GN descends each surrogate by Gauss–Newton.
func GN(eta float64, inner int) Method {
	return newMethod("GN", eta, inner, func() hvi.Optimizer { return &hvi.GaussNewton{} })
}

// DGN descends each surrogate by damped Gauss–Newton, whose steps are those of
// [GN] times rate.
func DGN(eta float64, inner int, rate float64) Method {
	return newMethod("DGN", eta, inner, func() hvi.Optimizer { return &hvi.GaussNewton{Rate: rate} })
}

// LM descends each surrogate by Levenberg–Marquardt with λ = damping.
func LM(eta float64, inner int, damping float64) Method {
	return newMethod("LM", eta, inner, func() hvi.Optimizer { return &hvi.GaussNewton{Damping: damping} })
}

// Adam descends each surrogate by Adam, whose moments carry over from one
// surrogate to the next.
func Adam(eta float64, inner int, rate float64) Method {
	return newMethod("Adam", eta, inner, func() hvi.Optimizer { return &hvi.Adam{Rate: rate} })
}

func newMethod(name string, eta float64, inner int, optimizer func() hvi.Optimizer) Method {
	return Method{Name: fmt.Sprintf("%s(%d)", name, inner), Eta: eta, Inner: inner, Optimizer: optimizer}
}

// Named returns the method under another name.
func (m Method) Named(name string) Method {
	m.Name = name
	return m
}

// PenniesMethods returns the methods of Figures 1, 5 and 6. The paper gives
// only some of their settings; docs/games.md says which are this project's.
func PenniesMethods() []Method {
	return []Method{
		GDA(0.1), SurrGD(0.1, 10, 1), SurrGD(0.1, 100, 1),
		PHGD(0.01), PHGD(0.1).Named("PHGD, η = 0.1"), GN(0.01, 5), DGN(0.1, 5, 0.01),
		LM(0.1, 1, 0.01),
	}
}

// RPSMethods returns the methods of Figures 2 and 7, with the same settings as
// in [PenniesMethods].
func RPSMethods() []Method {
	return []Method{
		GDA(0.1), SurrGD(0.1, 10, 1), SurrGD(0.1, 100, 1),
		PHGD(0.01), PHGD(0.1).Named("PHGD, η = 0.1"),
		LM(0.1, 1, 0.01), LM(0.1, 5, 0.01),
	}
}
