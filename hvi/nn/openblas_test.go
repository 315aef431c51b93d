package nn

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/internal/home"
	"github.com/hiddenvi/hiddenvi/internal/pyenv"
)

func tuned(t testing.TB) blas.Float64 {
	t.Helper()
	if testing.Short() {
		t.Skip("installs OpenBLAS")
	}
	impl, err := OpenBLAS(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return impl
}

func TestOpenBLASAgreesWithGonum(t *testing.T) {
	impl, rng := tuned(t), rand.New(rand.NewPCG(3, 0))
	for _, sizes := range [][]int{{1, 1}, {17, 64, 64, 1}, {5, 130, 3}} {
		net := Network{Sizes: sizes}
		theta, inputs := net.Init(rng), mat.NewDense(101, sizes[0], normal(rng, 101*sizes[0]))
		var results [2][]float64
		for i, products := range []blas.Float64{nil, impl} {
			net.BLAS = products
			b := on(t, net, inputs)
			z, dTheta, dInputs := predict(b, theta), make([]float64, len(theta)), make([]float64, 101*sizes[0])
			b.VJP(dTheta, theta, z)
			b.InputVJP(dInputs, theta, z)
			results[i] = append(append(z, dTheta...), dInputs...)
		}
		if !floats.EqualApprox(results[0], results[1], 1e-12) {
			t.Errorf("the libraries disagree at sizes %v", sizes)
		}
	}
}

func TestOpenBLASChecksBounds(t *testing.T) {
	impl := tuned(t)
	defer func() {
		if recover() == nil {
			t.Error("a short matrix did not panic")
		}
	}()
	x := make([]float64, 4)
	impl.Dgemm(blas.NoTrans, blas.NoTrans, 2, 2, 2, 1, x, 2, x, 2, 0, x[:3], 2)
}

func TestOpenBLASFallsBack(t *testing.T) {
	t.Setenv(home.Variable, t.TempDir())
	t.Setenv(pyenv.Variable, filepath.Join(t.TempDir(), "no-python"))
	impl, err := OpenBLAS(t.Context(), nil)
	if err == nil || !strings.Contains(err.Error(), "no-python") {
		t.Errorf("got error %v, want one that names the interpreter", err)
	}
	b := on(t, Network{Sizes: []int{1, 1}, BLAS: impl}, mat.NewDense(1, 1, []float64{2}))
	if z := predict(b, []float64{3, 1}); z[0] != 7 {
		t.Errorf("the fallback predicted %v, want 7", z)
	}
}

// BenchmarkTrainingStep times one AdamW step on a surrogate: the forward pass,
// the backward pass and the update. Run it with -cpu 1.
func BenchmarkTrainingStep(b *testing.B) {
	for _, library := range []string{"gonum", "OpenBLAS"} {
		for _, size := range []struct{ rows, width int }{{256, 64}, {1000, 64}, {256, 256}, {1000, 256}} {
			b.Run(fmt.Sprintf("%s/rows=%d/width=%d", library, size.rows, size.width), func(b *testing.B) {
				rng := rand.New(rand.NewPCG(4, 0))
				net := Network{Sizes: []int{27, size.width, size.width, 1}}
				if library == "OpenBLAS" {
					net.BLAS = tuned(b)
				}
				theta, targets := net.Init(rng), normal(rng, size.rows)
				loss, err := hvi.NewSurrogate(hvi.Problem{
					Model:    on(b, net, mat.NewDense(size.rows, 27, normal(rng, size.rows*27))),
					Operator: func(dst, z []float64) { floats.SubTo(dst, z, targets) },
				}, theta, 1)
				if err != nil {
					b.Fatal(err)
				}
				adamW := &hvi.Adam{WeightDecay: 0.01}
				if err := adamW.Init(len(theta)); err != nil {
					b.Fatal(err)
				}
				for b.Loop() {
					if _, _, err := hvi.Descend(loss, theta, hvi.FixedSteps(1), adamW); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
