package games

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// A referenceRun comes from an independent NumPy implementation.
type referenceRun struct {
	Method              string
	Eta, LR, Damping    float64
	Inner, Steps        int
	Start, Theta, Dist2 []float64
}

func (ref referenceRun) check(t *testing.T, g Game) {
	t.Helper()
	m := map[string]Method{
		"gd":  SurrGD(ref.Eta, ref.Inner, ref.LR),
		"gn":  GN(ref.Eta, ref.Inner),
		"dgn": DGN(ref.Eta, ref.Inner, ref.LR),
		"lm":  LM(ref.Eta, ref.Inner, ref.Damping),
	}[ref.Method]
	g.Start = ref.Start
	r := must(g.Play(m, ref.Steps))
	if !floats.EqualApprox(r.History.Dist2, ref.Dist2, 1e-10) || !floats.EqualApprox(r.Theta, ref.Theta, 1e-10) {
		t.Errorf("%s: θ = %v, want %v\ndist² = %v, want %v", m.Name, r.Theta, ref.Theta, r.History.Dist2, ref.Dist2)
	}
}

func dense(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

func TestReferenceTrajectories(t *testing.T) {
	var pennies []referenceRun
	var rps struct {
		A1, A2 [2][][]float64
		Payoff [][]float64
		Runs   []referenceRun
	}
	err := errors.Join(
		json.Unmarshal(must(os.ReadFile("testdata/pennies.json")), &pennies),
		json.Unmarshal(must(os.ReadFile("testdata/rps.json")), &rps),
	)
	if err != nil || len(pennies) == 0 || len(rps.Runs) == 0 {
		t.Fatalf("no reference runs: %v", err)
	}
	for _, ref := range pennies {
		ref.check(t, Pennies())
	}
	player := func(i int) hvi.Model { return must(NewSoftmax(dense(rps.A1[i]), dense(rps.A2[i]))) }
	for _, ref := range rps.Runs {
		ref.check(t, must(NewMatrix(dense(rps.Payoff), RPSMu, player(0), player(1))))
	}
}

var wide = dense([][]float64{{3, -1, 0, 2}, {-2, 1, 4, 0}})

func sampleGames() (all []Game) {
	for run := range uint64(10) {
		all = append(all, RandomPennies(1, run), RandomRPS(1, run), must(RandomMatrix(wide, 0.5, 1, run)))
	}
	return append(all, Pennies())
}

func jacobian(g hvi.Model, theta []float64) *mat.Dense {
	d, n := g.Dims()
	j := mat.NewDense(n, d, nil)
	hvi.Jacobian(j, g, theta)
	return j
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	for i, g := range sampleGames() {
		d, n := g.Model.Dims()
		want := mat.NewDense(n, d, nil)
		fd.Jacobian(want, g.Model.Predict, g.Start, &fd.JacobianSettings{Formula: fd.Central})
		// The model last saw another θ, so a stale cache would show.
		if got := jacobian(g.Model, g.Start); !mat.EqualApprox(got, want, 1e-8) {
			t.Errorf("game %d: Jacobian\n%v\nwant\n%v", i, mat.Formatted(got), mat.Formatted(want))
		}
		v, got := floats.Span(make([]float64, n), -1, 2), make([]float64, d)
		g.Model.Predict(make([]float64, n), make([]float64, d))
		g.Model.VJP(got, g.Start, v)
		var product mat.VecDense
		product.MulVec(want.T(), mat.NewVecDense(n, v))
		if !floats.EqualApprox(got, product.RawVector().Data, 1e-8) {
			t.Errorf("game %d: VJP = %v, want %v", i, got, product.RawVector().Data)
		}
	}
}

// Equation 7 is θ − η(JᵀJ)†JᵀF(z), and is written here just so.
func TestPHGDIsOneGaussNewtonStep(t *testing.T) {
	const eta = 0.01
	for i, g := range sampleGames() {
		_, n := g.Model.Dims()
		z, f, j := make([]float64, n), make([]float64, n), jacobian(g.Model, g.Start)
		g.Model.Predict(z, g.Start)
		g.Operator(f, z)
		var gram mat.Dense
		var pulled, step mat.VecDense
		var svd mat.SVD
		gram.Mul(j.T(), j)
		pulled.MulVec(j.T(), mat.NewVecDense(n, f))
		svd.Factorize(&gram, mat.SVDFull)
		svd.SolveVecTo(&step, &pulled, svd.Rank(1e-13))
		want := floats.AddScaledTo(slices.Clone(g.Start), g.Start, -eta, step.RawVector().Data)

		r := must(g.PlayWith(PHGD(eta), hvi.Settings{Steps: 1, Bound: 1e300}))
		if !floats.EqualApprox(r.Theta, want, 1e-8) {
			t.Errorf("game %d: θ = %v, want %v", i, r.Theta, want)
		}
	}
}

func TestOperatorsAreTheCorrectedGradients(t *testing.T) {
	square := func(x, centre []float64) float64 { return math.Pow(floats.Distance(x, centre, 2), 2) / 2 }
	matrix := must(RandomMatrix(wide, 0.5, 1, 0))
	for _, c := range []struct {
		Game
		nx       int
		mu       float64
		bilinear func(x, y []float64) float64
	}{
		{Pennies(), 1, PenniesMu, func(x, y []float64) float64 { return -(2*x[0] - 1) * (2*y[0] - 1) }},
		{matrix, 2, 0.5, func(x, y []float64) float64 { return mat.Inner(mat.NewVecDense(2, x), wide, mat.NewVecDense(4, y)) }},
	} {
		z := floats.Span(make([]float64, len(c.Solution)), 0.9, 0.2)
		want := fd.Gradient(nil, func(z []float64) float64 {
			x, y := z[:c.nx], z[c.nx:]
			return c.bilinear(x, y) + c.mu*(square(x, c.Solution[:c.nx])-square(y, c.Solution[c.nx:]))
		}, z, &fd.Settings{Formula: fd.Central})
		floats.Scale(-1, want[c.nx:])
		got := make([]float64, len(z))
		if c.Operator(got, z); !floats.EqualApprox(got, want, 1e-8) {
			t.Errorf("F(%v) = %v, want %v", z, got, want)
		}
	}
}

func TestPenniesSetIsTheModelsRange(t *testing.T) {
	for run := range uint64(20) {
		g := RandomPennies(2, run)
		var ends, corners [2][2]float64
		for k, far := range []float64{-1e9, 1e9} {
			g.Model.Predict(ends[k][:], []float64{far, far})
			g.Set.Project(corners[k][:], []float64{far, far}, nil)
		}
		for i := range 2 {
			if min(ends[0][i], ends[1][i]) != corners[0][i] || max(ends[0][i], ends[1][i]) != corners[1][i] {
				t.Errorf("run %d: the model reaches %v, but the set's corners are %v", run, ends, corners)
			}
		}
	}
}

func TestEquilibrium(t *testing.T) {
	for _, scale := range []float64{1, 1e-300, 5e307} {
		a := dense([][]float64{{3, -1}, {-2, 1}})
		a.Scale(scale, a)
		x, y, err := Equilibrium(a)
		if err != nil || !floats.EqualApprox(slices.Concat(x, y), []float64{3. / 7, 4. / 7, 2. / 7, 5. / 7}, 1e-12) {
			t.Errorf("scale %v: %v, %v, %v", scale, x, y, err)
		}
	}
	// Small integers give ties, repeated rows and constant games.
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		a, levels := mat.NewDense(1+rng.IntN(9), 1+rng.IntN(9), nil), 1+rng.IntN(5)
		a.Apply(func(int, int, float64) float64 { return float64(rng.IntN(levels)) }, a)
		x, y, err := Equilibrium(a)
		if err != nil {
			t.Fatalf("%v\n%v", err, mat.Formatted(a))
		}
		var rows, cols mat.VecDense
		rows.MulVec(a, mat.NewVecDense(len(y), y))
		cols.MulVec(a.T(), mat.NewVecDense(len(x), x))
		if gap := mat.Max(&cols) - mat.Min(&rows); gap > 1e-9 || math.Abs(floats.Sum(x)+floats.Sum(y)-2) > 1e-12 {
			t.Fatalf("x = %v and y = %v leave a gap of %v in\n%v", x, y, gap, mat.Formatted(a))
		}
	}
}

// On unregularised pennies F turns by 4 and does not contract, so with exact
// inner solves each target has a known factor for ‖z − z*‖².
func TestTargetsWithoutRegulariser(t *testing.T) {
	const eta, x = 0.05, 4 * 0.05
	g := must(PenniesWith(0))
	g.Start = []float64{0.1, 0.1}
	for target, want := range map[hvi.Target]float64{
		hvi.Plain:         1 + x*x,
		hvi.Extragradient: 1 - x*x + x*x*x*x,
		hvi.Optimistic:    (1 + math.Sqrt(1-4*x*x)) / 2,
	} {
		m := GN(eta, 8)
		m.Target = target
		dist2 := must(g.Play(m, 40)).History.Dist2
		if got := dist2[40] / dist2[39]; math.Abs(got-want) > 1e-9 {
			t.Errorf("target %d: factor %v, want %v", target, got, want)
		}
	}
}

func TestEnsembleKeepsEveryRun(t *testing.T) {
	e := Ensemble{Draw: RandomPennies, Seed: 3, Runs: 41, Steps: 2000, KeepEvery: 300}
	s := must(e.Play(t.Context(), PHGD(0.01)))
	if want := []int{0, 300, 600, 900, 1200, 1500, 1800, 2000}; !slices.Equal(s.Step, want) {
		t.Fatalf("steps %v, want %v", s.Step, want)
	}
	counts, columns := map[hvi.Status]int{}, make([][]float64, len(s.Step))
	for run := range uint64(e.Runs) {
		r := must(RandomPennies(3, run).PlayWith(PHGD(0.01), hvi.Settings{Steps: e.Steps, Tolerance: Solved}))
		counts[r.Status]++
		for row, step := range s.Step {
			columns[row] = append(columns[row], r.History.Dist2[min(step, r.Steps)])
		}
	}
	if s.Solved == 0 || s.Diverged == 0 || s.Solved != counts[hvi.Converged] || s.Diverged != counts[hvi.Diverged] {
		t.Errorf("%d solved and %d diverged, but one by one %v", s.Solved, s.Diverged, counts)
	}
	for row, column := range columns {
		slices.Sort(column)
		got := []float64{s.Mean[row], s.Lower[row], s.Median[row], s.Upper[row]}
		if want := []float64{floats.Sum(column) / 41, column[10], column[20], column[30]}; !floats.EqualApprox(got, want, 1e-15) {
			t.Errorf("step %d: mean and quartiles %v, want %v", s.Step[row], got, want)
		}
	}

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if alone := must(e.Play(t.Context(), PHGD(0.01))); !reflect.DeepEqual(alone, s) {
		t.Error("the summary depends on the number of cores")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := e.Play(ctx, GDA(0.1)); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	for _, g := range []Game{Pennies(), RandomRPS(0, 0)} {
		for _, m := range []Method{SurrGD(0.1, 10, 1), PHGD(0.01), LM(0.1, 1, 0.01), Adam(0.1, 2, 0.001)} {
			allocs := func(steps int) float64 { return testing.AllocsPerRun(3, func() { must(g.Play(m, steps)) }) }
			if short, long := allocs(10), allocs(1000); long > short {
				t.Errorf("%s: %v allocations for 10 steps, %v for 1000", m.Name, short, long)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	second := func(_ any, err error) error { return err }
	coin, two, nan := Coin{1, 1}, hvi.Identity(2), math.NaN()
	ensemble := func(e Ensemble) error { return second(e.Play(t.Context(), GDA(0.1))) }
	for want, err := range map[string]error{
		"mu is -1":                second(NewPennies(-1, coin, coin)),
		"mu is NaN":               second(RandomMatrix(wide, nan, 0, 0)),
		"player 2's coin":         second(NewPennies(1, coin, Coin{1, 0})),
		"player 1's coin":         second(NewPennies(1, Coin{nan, 1}, coin)),
		"payoff is nil":           second(RandomMatrix(nil, 1, 0, 0)),
		"payoff[0][1] is NaN":     second(NewMatrix(dense([][]float64{{0, nan}}), 1, two, two)),
		"minimiser is nil":        second(NewMatrix(wide, 1, nil, two)),
		"maximiser has 2 outputs": second(NewMatrix(wide, 1, two, two)),
		"a1 is nil":               second(NewSoftmax(&mat.Dense{}, wide)),
		"a2 has 4 columns":        second(NewSoftmax(wide, wide)),
		"Optimizer is nil":        second(Pennies().Play(Method{}, 1)),
		"Eta is -1":               second(Pennies().Play(GDA(-1), 1)),
		"inner steps is 0":        second(Pennies().Play(GN(1, 0), 1)),
		"Operator is nil":         second(Game{}.Play(GDA(1), 1)),
		"Draw is nil":             ensemble(Ensemble{Runs: 1, Steps: 1}),
		"Runs 0":                  ensemble(Ensemble{Draw: RandomRPS, Steps: 1}),
		"no Solution":             ensemble(Ensemble{Draw: func(_, _ uint64) Game { return Game{} }, Runs: 1, Steps: 1}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

// BenchmarkPlay reports the cost of an inner step, with the outer step's share.
func BenchmarkPlay(b *testing.B) {
	for _, c := range []struct {
		name string
		Game
	}{{"pennies", Pennies()}, {"rps", RandomRPS(0, 0)}} {
		for _, m := range []Method{GDA(0.1), SurrGD(0.1, 10, 1), PHGD(0.01), LM(0.1, 1, 0.01)} {
			b.Run(c.name+"/"+m.Name, func(b *testing.B) {
				b.ReportAllocs()
				inner := 0
				for b.Loop() {
					inner += must(c.PlayWith(m, hvi.Settings{Steps: 1000, ScalarsOnly: true})).InnerSteps
				}
				b.ReportMetric(float64(b.Elapsed())/float64(inner), "ns/inner-step")
			})
		}
	}
}

// BenchmarkEnsemble shows the use of all cores when run with -cpu 1,2,4.
func BenchmarkEnsemble(b *testing.B) {
	for b.Loop() {
		must(Ensemble{Draw: RandomPennies, Runs: 1000, Steps: 1000}.Play(b.Context(), SurrGD(0.1, 10, 1)))
	}
}
