package regret

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
)

func finite(x ...float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
}

func checkPositive(name string, v float64) error {
	if v <= 0 || !finite(v) {
		return fmt.Errorf("regret: %s is %v, want a positive, finite number", name, v)
	}
	return nil
}

func checkNonNegative(name string, v float64) error {
	if v < 0 || !finite(v) {
		return fmt.Errorf("regret: %s is %v, want a finite number that is not negative", name, v)
	}
	return nil
}

func checkCount(name string, n, least int) error {
	if n < least {
		return fmt.Errorf("regret: %s is %d, want at least %d", name, n, least)
	}
	return nil
}

// checkPoint requires x to be finite and to have the dimension of set.
func checkPoint(name string, x []float64, set hvi.Set) error {
	switch {
	case len(x) == 0:
		return fmt.Errorf("regret: %s is empty", name)
	case !finite(x...):
		return fmt.Errorf("regret: %s holds NaN or an infinity", name)
	case set != nil && set.Dim() != len(x):
		return fmt.Errorf("regret: %s has length %d, but its set has dimension %d", name, len(x), set.Dim())
	}
	return nil
}

// checkMember also requires x to lie in set, up to rounding.
func checkMember(name string, x []float64, set hvi.Set) error {
	if err := checkPoint(name, x, set); err != nil || set == nil {
		return err
	}
	nearest := make([]float64, len(x))
	set.Project(nearest, x, nil)
	if d := floats.Distance(nearest, x, 2); d > 1e-9*(1+floats.Norm(x, 2)) {
		return fmt.Errorf("regret: %s lies %.3g outside its set", name, d)
	}
	return nil
}
