package nn

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

var _ hvi.Model = (*Batch)(nil)

func normal(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func on(t testing.TB, net Network, inputs *mat.Dense) *Batch {
	t.Helper()
	b, err := net.On(inputs)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func predict(b *Batch, theta []float64) []float64 {
	z := make([]float64, b.outputs())
	b.Predict(z, theta)
	return z
}

func TestPredictByHand(t *testing.T) {
	// Hidden units x+2y+1 and −x+y; outputs 3h₁+5h₂+7 and h₁−h₂.
	theta := []float64{1, -1, 2, 1, 1, 0, 3, 1, 5, -1, 7, 0}
	b := on(t, Network{Sizes: []int{2, 2, 2}}, mat.NewDense(2, 2, []float64{1, 2, 3, 0}))
	if got, want := predict(b, theta), []float64{30, 5, 19, 4}; !floats.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	central := &fd.Settings{Formula: fd.Central, Step: 1e-6}
	for trial := range 60 {
		net := Network{Activation: Activation(trial % 2)}
		for range 2 + rng.IntN(4) {
			net.Sizes = append(net.Sizes, 1+rng.IntN(6))
		}
		rows, cols := 1+rng.IntN(7), net.Sizes[0]
		x, theta := normal(rng, rows*cols), net.Init(rng)
		b := on(t, net, mat.NewDense(rows, cols, x))
		v := normal(rng, b.outputs())

		want := fd.Gradient(nil, func(theta []float64) float64 { return floats.Dot(v, predict(b, theta)) }, theta, central)
		got := normal(rng, len(theta))
		b.VJP(got, theta, v) // The last forward pass was at another θ.
		if !floats.EqualApprox(got, want, 1e-7) {
			t.Errorf("%v: VJP = %v, want %v", net, got, want)
		}

		got = normal(rng, len(x))
		b.InputVJP(got, theta, v)
		want = fd.Gradient(nil, func(x []float64) float64 {
			if err := b.SetInputs(mat.NewDense(rows, cols, x)); err != nil {
				t.Fatal(err)
			}
			return floats.Dot(v, predict(b, theta))
		}, x, central)
		if !floats.EqualApprox(got, want, 1e-7) {
			t.Errorf("%v: InputVJP = %v, want %v", net, got, want)
		}
	}
}

func TestInputsMayBeViewsAndChangeSize(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	net := Network{Sizes: []int{3, 5, 1}}
	theta, all := net.Init(rng), mat.NewDense(6, 4, normal(rng, 24))
	b := on(t, net, all.Slice(2, 4, 0, 3).(*mat.Dense))
	part := predict(b, theta)
	if err := b.SetInputs(mat.DenseCopyOf(all.Slice(0, 6, 0, 3))); err != nil {
		t.Fatal(err)
	}
	if whole := predict(b, theta); !floats.EqualApprox(whole[2:4], part, 1e-14) {
		t.Errorf("rows 2 and 3 of %v differ from %v", whole, part)
	}
}

func TestNaNIsNotHidden(t *testing.T) {
	net := Network{Sizes: []int{1, 2, 1}}
	b := on(t, net, mat.NewDense(1, 1, []float64{1}))
	for _, sign := range []float64{1, -1} {
		theta := net.Init(nil)
		theta[0] = math.Copysign(math.NaN(), sign)
		if z := predict(b, theta); !math.IsNaN(z[0]) {
			t.Errorf("a NaN weight predicted %v", z)
		}
	}
}

func TestBadArguments(t *testing.T) {
	good := mat.NewDense(1, 2, nil)
	for want, c := range map[string]struct {
		net    Network
		inputs *mat.Dense
	}{
		"Sizes is [2]":        {Network{Sizes: []int{2}}, good},
		"Sizes[1] is -3":      {Network{Sizes: []int{2, -3, 1}}, good},
		"Activation is 7":     {Network{Sizes: []int{2, 1}, Activation: 7}, good},
		"inputs is empty":     {Network{Sizes: []int{2, 1}}, nil},
		"has 2 columns":       {Network{Sizes: []int{3, 1}}, good},
		"inputs[0][1] is NaN": {Network{Sizes: []int{2, 1}}, mat.NewDense(1, 2, []float64{0, math.NaN()})},
	} {
		c.net.Init(nil) // It leaves the complaint to On.
		if _, err := c.net.On(c.inputs); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}
