package sso_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/nn"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

func TestOneInnerStepIsSGD(t *testing.T) {
	const eta, rate, size = 2, 0.01, 5
	x, _, signs := dataset(40, 4, 10, 0.5)
	net := nn.Network{Sizes: []int{4, 6, 1}, Activation: nn.Tanh}
	for name, c := range map[string]struct {
		p     *sso.Problem
		theta []float64
	}{
		"linear": {linear(x, signs, sso.Logistic()), nil},
		"neural": {must(sso.NewNeural(net, x, signs, sso.Logistic())), net.Init(nil)},
	} {
		for _, schedule := range []sso.Schedule{nil, sso.InverseSqrt, sso.Exponential} {
			settings := sso.Settings{Steps: 30, Batch: size, Schedule: schedule, Seed: 3}
			got := must(sso.Solve(c.p, c.theta, settings, sso.SSO{Eta: eta, Optimizer: &hvi.GD{Rate: rate}}))
			want := must(sso.Solve(c.p, c.theta, settings, sso.SGD{Rate: eta * rate * size}))
			near(t, name, got.Theta, want.Theta, 1e-12)
			if last(got) >= got.History.Loss[0] {
				t.Errorf("%s: the loss did not fall: %v", name, got.History.Loss)
			}
		}
	}
}

func TestExactSolveIsNewton(t *testing.T) {
	x, y, _ := dataset(30, 4, 100, 0.5)
	var newton mat.VecDense // From θ = 0, the Newton step is the least-squares solution.
	if err := newton.SolveVec(x, mat.NewVecDense(len(y), y)); err != nil {
		t.Fatal(err)
	}
	newton.ScaleVec(0.5, &newton)
	for _, method := range []sso.SSO{{Optimizer: &hvi.GaussNewton{}}, {Inner: hvi.FixedSteps(3000)}} {
		got := must(sso.Solve(linear(x, y, sso.Squared()), nil, sso.Settings{Steps: 1}, method))
		near(t, "θ₁", got.Theta, newton.RawVector().Data, 1e-6)
	}
}

func TestFullBatchIsAlgorithm1OfTheMainPaper(t *testing.T) {
	x, _, signs := dataset(20, 3, 10, 1)
	g := must(hvi.NewLinear(x))
	operator := func(dst, z []float64) {
		for i, y := range signs {
			dst[i] = -y / (1 + math.Exp(y*z[i]))
		}
	}
	want := must(hvi.Solve(hvi.Problem{Operator: operator, Model: g}, make([]float64, 3),
		hvi.Settings{Eta: 2, Steps: 6, Inner: hvi.FixedSteps(4)}, &hvi.Armijo{MaxRate: 1e9}))
	for _, p := range []*sso.Problem{linear(x, signs, sso.Logistic()), must(sso.NewProblem(g, 20, signs, sso.Logistic()))} {
		near(t, "θ", must(sso.Solve(p, nil, sso.Settings{Steps: 6}, sso.SSO{Inner: hvi.FixedSteps(4)})).Theta, want.Theta, 1e-10)
	}
}

// With one parameter for each prediction and an exact solve, θ₁ is the target itself.
func TestVariantsAimWhereThePaperSays(t *testing.T) {
	z, y := []float64{0.3, -1}, []float64{1, 1}
	p := must(sso.NewProblem(hvi.Identity(2), 2, y, sso.Logistic()))
	grad, scaled := make([]float64, 2), make([]float64, 2)
	for i := range z {
		prob := 1 / (1 + math.Exp(-z[i]))
		grad[i], scaled[i] = prob-1, (prob-1)/(prob*(1-prob))
	}
	step := func(eta float64, direction []float64) []float64 {
		return floats.AddScaledTo(make([]float64, 2), z, -eta, direction)
	}
	value := func(z []float64) float64 { return math.Log1p(math.Exp(-z[0])) + math.Log1p(math.Exp(-z[1])) }
	found := 1000.0
	for value(step(found, grad)) > value(z)-found/2*floats.Dot(grad, grad) {
		found /= 2
	}
	for variant, want := range map[sso.Variant][]float64{
		sso.Plain:      step(2, grad),
		sso.LineSearch: step(found, grad),
		sso.Adaptive:   step(2/math.Sqrt(floats.Dot(grad, grad)/2), grad),
		sso.Newton:     step(0.5, scaled),
	} {
		got := must(sso.Solve(p, z, sso.Settings{Steps: 1}, sso.SSO{Variant: variant, Optimizer: &hvi.GaussNewton{}}))
		near(t, "target", got.Theta, want, 1e-12)
	}
}

func TestNewtonVariantIsNewtonsMethodOnLogisticRegression(t *testing.T) {
	x, _, signs := dataset(60, 3, 100, 2)
	method := sso.SSO{Variant: sso.Newton, Eta: 1, Optimizer: &hvi.GaussNewton{}}
	got := must(sso.Solve(linear(x, signs, sso.Logistic()), nil, sso.Settings{Steps: 6}, method))
	grad := make([]float64, 3)
	for i, y := range signs {
		floats.AddScaled(grad, -y/(1+math.Exp(y*floats.Dot(x.RawRowView(i), got.Theta))), x.RawRowView(i))
	}
	near(t, "the gradient after six steps", grad, make([]float64, 3), 1e-11)
}

func TestMirrorTakesAnExponentiatedGradientStep(t *testing.T) {
	p := must(sso.NewProblem(hvi.Identity(3), 1, []float64{0, 1, 0}, sso.Multiclass()))
	logits := []float64{math.Log(0.2), math.Log(0.5), math.Log(0.3)}
	got := must(sso.Solve(p, logits, sso.Settings{Steps: 1}, sso.SSO{Variant: sso.Mirror, Eta: 0.4, Inner: hvi.FixedSteps(300)})).Theta
	want := []float64{0.2, 0.5 * math.Exp(0.4/0.5), 0.3}
	floats.Scale(1/floats.Sum(want), want)
	total := floats.LogSumExp(got)
	for k := range got {
		got[k] = math.Exp(got[k] - total)
	}
	near(t, "probabilities", got, want, 1e-6)
}

func TestEveryMethodFindsTheMinimumThatGonumDoes(t *testing.T) {
	x, y, signs := dataset(60, 3, 4, 1.5)
	names := make([]float64, len(y))
	for i, v := range y {
		names[i] = math.Round(math.Tanh(v))
	}
	classes, _, err := sso.OneHot(names)
	if err != nil {
		t.Fatal(err)
	}
	inner := hvi.FixedSteps(5)
	for name, c := range map[string]struct {
		loss   sso.Loss
		labels []float64
	}{"squared": {sso.Squared(), y}, "logistic": {sso.Logistic(), signs}, "multiclass": {sso.Multiclass(), classes}} {
		width := len(c.labels) / 60
		h := func(theta []float64) (mean float64) {
			var z mat.Dense
			z.Mul(x, mat.NewDense(3, width, theta))
			for i := range 60 {
				mean += c.loss.Value(z.RawRowView(i), c.labels[i*width:][:width]) / 60
			}
			return mean
		}
		grad := func(dst, theta []float64) { fd.Gradient(dst, h, theta, &fd.Settings{Formula: fd.Central}) }
		best := must(optimize.Minimize(optimize.Problem{Func: h, Grad: grad}, make([]float64, 3*width), &optimize.Settings{GradientThreshold: 1e-6}, nil))
		for _, method := range []sso.Method{
			sso.SGD{}, sso.SLS{}, sso.Adam{Rate: 0.1}, sso.Adagrad{Rate: 1}, sso.SVRG{},
			sso.SSO{Inner: inner}, sso.SSO{Inner: inner, Variant: sso.LineSearch},
			sso.SSO{Inner: inner, Variant: sso.Adaptive}, sso.SSO{Inner: inner, Variant: sso.Newton},
		} {
			got := must(sso.Solve(linear(x, c.labels, c.loss), nil, sso.Settings{Steps: 300, KeepEvery: 300}, method))
			if math.Abs(last(got)-best.F) > 1e-5 {
				t.Errorf("%s, %T%v: got %v, want %v", name, method, method, last(got), best.F)
			}
		}
	}
}

func TestFullBatchNeverRaisesANetworksLoss(t *testing.T) {
	x, y, _ := dataset(40, 4, 10, 0.1)
	net := nn.Network{Sizes: []int{4, 8, 1}}
	got := must(sso.Solve(must(sso.NewNeural(net, x, y, sso.Squared())), net.Init(nil), sso.Settings{Steps: 30}, sso.SSO{Inner: hvi.FixedSteps(10)}))
	losses := got.History.Loss
	if slices.Reverse(losses); !slices.IsSorted(losses) || losses[0] > losses[30]/20 {
		t.Errorf("the losses, last first, are %v", losses)
	}
}

func TestBiasSurvivesDecayingSteps(t *testing.T) {
	settings := sso.Settings{Steps: 20_000, Batch: 1, KeepEvery: 20_000, Schedule: func(t, _ int) float64 { return 2 / float64(t+2) }}
	exact := must(sso.Solve(sso.Bias(), []float64{1}, settings, sso.SSO{Optimizer: &hvi.GaussNewton{}}))
	plain := must(sso.Solve(sso.Bias(), []float64{1}, settings, sso.SGD{Rate: 0.25}))
	near(t, "the limits of SSO and SGD", []float64{exact.Theta[0], plain.Theta[0]}, []float64{0.375, 0}, 0.02)
}

func TestSchedules(t *testing.T) {
	got := []float64{sso.InverseSqrt(0, 9), sso.InverseSqrt(3, 9), sso.Exponential(49, 100), sso.Exponential(99, 100)}
	near(t, "factors", got, []float64{1, 0.5, 0.1, 0.01}, 1e-15)
}

func TestASolvedSurrogateCostsNoMorePasses(t *testing.T) {
	got := must(sso.Solve(sso.Bias(), []float64{1}, sso.Settings{Steps: 3, Batch: 1}, sso.SSO{Inner: hvi.FixedSteps(100_000)}))
	if got.Passes > 1000 {
		t.Errorf("three surrogates of one variable took %d passes", got.Passes)
	}
}

func TestFailureIsAResult(t *testing.T) {
	x, y, _ := dataset(20, 3, 10, 1)
	p := linear(x, y, sso.Squared())
	for want, method := range map[hvi.Status]sso.SSO{
		hvi.Diverged:        {Eta: 50, Inner: hvi.FixedSteps(20)},
		hvi.AlphaNotReached: {Inner: hvi.UntilAlpha(0.01, 5)},
	} {
		got := must(sso.Solve(p, nil, sso.Settings{Steps: 100, KeepEvery: 3}, method))
		steps := got.History.Step
		if got.Status != want || got.Steps == 100 || steps[len(steps)-1] != got.Steps || math.IsNaN(0*last(got)) {
			t.Errorf("got %+v, want the status %q and a finite history", got, want)
		}
	}
}
