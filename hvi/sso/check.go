package sso

import (
	"fmt"
	"math"
	"slices"
)

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

func checkFinite(name string, x []float64) error {
	if i := slices.IndexFunc(x, notFinite); i >= 0 {
		return fmt.Errorf("sso: %s[%d] is %v, want a finite number", name, i, x[i])
	}
	return nil
}

func checkNonNegative(name string, v float64) error {
	if v < 0 || notFinite(v) {
		return fmt.Errorf("sso: %s is %v, want a finite number that is not negative", name, v)
	}
	return nil
}

func checkAtLeast(name string, v, least int) error {
	if v < least {
		return fmt.Errorf("sso: %s is %d, want %d or more", name, v, least)
	}
	return nil
}

// resize returns a slice of length n that reuses x's memory if it can.
func resize[T any](x []T, n int) []T { return slices.Grow(x[:0], n)[:n] }
