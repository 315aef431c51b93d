package sso_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/data"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

func TestSparseBatchesMatchADenseModel(t *testing.T) {
	const rows, cols = 20, 100
	features, signs := sparse(rows, cols, 3)
	classes, _, err := sso.OneHot(signs)
	if err != nil {
		t.Fatal(err)
	}
	var twice mat.Dense // The same model for each of two classes.
	twice.Kronecker(features, mat.NewDiagDense(2, []float64{1, 1}))
	for _, c := range []struct {
		dense  mat.Matrix
		labels []float64
		loss   sso.Loss
	}{{features, signs, sso.Logistic()}, {&twice, classes, sso.Multiclass()}} {
		settings, method := sso.Settings{Steps: 6, Batch: 4}, sso.SSO{Inner: hvi.FixedSteps(500)}
		got := must(sso.Solve(must(sso.NewLinear(features, c.labels, c.loss)), nil, settings, method))
		want := must(sso.Solve(must(sso.NewProblem(must(hvi.NewLinear(c.dense)), rows, c.labels, c.loss)), nil, settings, method))
		near(t, "θ", got.Theta, want.Theta, 1e-8)
	}
}

func TestRowsWithoutFeatures(t *testing.T) {
	x := data.NewSparse(50)
	for range 3 {
		if err := x.AppendRow(nil, nil); err != nil {
			t.Fatal(err)
		}
	}
	p := must(sso.NewLinear(x, []float64{1, -1, 1}, sso.Logistic()))
	for _, c := range sso.Contenders(3) {
		got := must(sso.Solve(p, nil, sso.Settings{Steps: 2, Batch: 2}, c.Method))
		near(t, c.Name, got.History.Loss, []float64{math.Ln2, math.Ln2, math.Ln2}, 1e-15)
	}
}

// rcv1 has 20,242 rows, 47,236 columns and about 74 non-zeros a row.
func rcv1Sized() *sso.Problem {
	x, signs := sparse(20_242, 47_236, 74)
	return must(sso.NewLinear(x, signs, sso.Logistic()))
}

func TestAnEpochAtTheSizeOfRCV1(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a second")
	}
	p := rcv1Sized()
	for _, settings := range []sso.Settings{{Steps: 810, Batch: 25, KeepEvery: 405}, {Steps: 2}} {
		losses := must(sso.Solve(p, nil, settings, sso.SSO{Inner: hvi.FixedSteps(10)})).History.Loss
		if slices.Reverse(losses); !slices.IsSorted(losses) || losses[0] > 0.5 {
			t.Errorf("batch %d: the losses, last first, are %v", settings.Batch, losses)
		}
	}
}

func BenchmarkEpochAtTheSizeOfRCV1(b *testing.B) {
	p := rcv1Sized()
	for _, c := range []struct {
		name        string
		size, steps int
	}{{"25", 25, 810}, {"125", 125, 162}, {"625", 625, 33}, {"full", 0, 1}} {
		b.Run(c.name, func(b *testing.B) {
			steps := c.steps * b.N
			must(sso.Solve(p, nil, sso.Settings{Steps: steps, Batch: c.size, KeepEvery: steps}, sso.SSO{Inner: hvi.FixedSteps(20)}))
		})
	}
}

// The time of a step should not depend on the number of columns.
func BenchmarkStepByColumns(b *testing.B) {
	for name, cols := range map[string]int{"50k": 50_000, "500k": 500_000} {
		x, signs := sparse(20_000, cols, 74)
		p := must(sso.NewLinear(x, signs, sso.Logistic()))
		b.Run(name, func(b *testing.B) {
			must(sso.Solve(p, nil, sso.Settings{Steps: b.N, Batch: 25, KeepEvery: b.N}, sso.SSO{Inner: hvi.FixedSteps(5)}))
		})
	}
}
