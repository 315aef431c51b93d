package exercises

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/mat"
)

// An array is a copy of a value in a form that can be compared.
type array struct {
	shape   string // brackets, a # for each number, and anything else as text
	numbers []float64
}

func flatten(value any) array {
	var shape strings.Builder
	var numbers []float64
	var walk func(v reflect.Value)
	walk = func(v reflect.Value) {
		switch v = plain(v); {
		case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
			shape.WriteByte('[')
			for i := range v.Len() {
				walk(v.Index(i))
			}
			shape.WriteByte(']')
		case v.CanFloat() || v.CanInt():
			shape.WriteByte('#')
			numbers = append(numbers, v.Convert(reflect.TypeFor[float64]()).Float())
		default:
			fmt.Fprintf(&shape, "(%v)", v)
		}
	}
	walk(reflect.ValueOf(value))
	return array{shape.String(), numbers}
}

// plain unwraps an interface, and turns a matrix into its rows.
func plain(v reflect.Value) reflect.Value {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return reflect.ValueOf("nil")
	}
	m, ok := v.Interface().(mat.Matrix)
	if !ok {
		return v
	}
	n, _ := m.Dims()
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = mat.Row(nil, i, m)
	}
	return reflect.ValueOf(rows)
}

// near reports whether a has the shape of want, and entries within the
// tolerance relative to want's largest. NaN is near only to NaN.
func (a array) near(want array, tolerance float64) bool {
	scale := 1e-3 // so that a result of zero may be off by round-off
	for _, x := range want.numbers {
		if finite(x) {
			scale = max(scale, math.Abs(x))
		}
	}
	return a.shape == want.shape && slices.EqualFunc(a.numbers, want.numbers, func(x, y float64) bool {
		return x == y || math.Abs(x-y) <= tolerance*scale || math.IsNaN(x) && math.IsNaN(y)
	})
}

func finite(xs ...float64) bool {
	return !slices.ContainsFunc(xs, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

// equation returns "name = value", with the rows of a matrix under one another.
func equation(name string, value any) string {
	indent := "\n" + strings.Repeat(" ", utf8.RuneCountInString(name)+3)
	return name + " = " + strings.ReplaceAll(format(reflect.ValueOf(value)), "\n", indent)
}

func format(v reflect.Value) string {
	const most = 12 // entries shown
	switch v = plain(v); {
	case v.CanFloat():
		return fmt.Sprintf("%.10g", v.Float())
	case v.Kind() != reflect.Slice && v.Kind() != reflect.Array:
		return fmt.Sprint(v)
	}
	separator := ", "
	var entries []string
	for i := range min(v.Len(), most) {
		entries = append(entries, format(v.Index(i)))
		if strings.HasPrefix(entries[i], "[") {
			separator = ",\n "
		}
	}
	if v.Len() > most {
		entries = append(entries, fmt.Sprintf("… %d more", v.Len()-most))
	}
	return "[" + strings.Join(entries, separator) + "]"
}
