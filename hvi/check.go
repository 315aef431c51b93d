package hvi

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// epsilon is the spacing of float64 values near 1.
const epsilon = 0x1p-52

// within reports whether every entry of x is at most bound in size. NaN is not.
func within(x []float64, bound float64) bool {
	for _, v := range x {
		if !(math.Abs(v) <= bound) {
			return false
		}
	}
	return true
}

func finite(x []float64) bool { return within(x, math.MaxFloat64) }

func checkVector(name string, x []float64, n int) error {
	if len(x) != n {
		return fmt.Errorf("hvi: %s has length %d, want %d", name, len(x), n)
	}
	if n == 0 {
		return fmt.Errorf("hvi: %s is empty", name)
	}
	for i, v := range x {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("hvi: %s[%d] is %v, want a finite number", name, i, v)
		}
	}
	return nil
}

// copyMatrix returns a dense copy of a, which must be non-empty and finite.
func copyMatrix(name string, a mat.Matrix) (*mat.Dense, error) {
	if d, ok := a.(*mat.Dense); a == nil || ok && d == nil {
		return nil, fmt.Errorf("hvi: %s is nil", name)
	}
	rows, cols := a.Dims()
	if rows == 0 || cols == 0 {
		return nil, fmt.Errorf("hvi: %s is empty", name)
	}
	d := mat.DenseCopyOf(a)
	for i := range rows {
		if row := d.RawRowView(i); !finite(row) {
			return nil, checkVector(fmt.Sprintf("%s[%d]", name, i), row, cols)
		}
	}
	return d, nil
}

func checkPositive(name string, v float64) error {
	if !(v > 0) || math.IsInf(v, 0) {
		return fmt.Errorf("hvi: %s is %v, want a positive, finite number", name, v)
	}
	return nil
}

func checkNonNegative(name string, v float64) error {
	if !(v >= 0) || math.IsInf(v, 0) {
		return fmt.Errorf("hvi: %s is %v, want a finite number that is not negative", name, v)
	}
	return nil
}

func checkFraction(name string, v float64) error {
	if !(v >= 0 && v < 1) {
		return fmt.Errorf("hvi: %s is %v, want a number in [0, 1)", name, v)
	}
	return nil
}
