package regret_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/regret"
)

func near(t *testing.T, name string, tol float64, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tol) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

func vec(x ...float64) []float64 { return x }

// bowl returns ½(x − centre)² in one dimension.
func bowl(centre float64) regret.Loss {
	return regret.Loss{
		Value:    func(x []float64) float64 { return (x[0] - centre) * (x[0] - centre) / 2 },
		Gradient: func(dst, x []float64) { dst[0] = x[0] - centre },
	}
}

func fixed(f regret.Loss) regret.Problem {
	return regret.Problem{Loss: func(int, []float64) regret.Loss { return f }}
}

func ripples(t *testing.T, sigma, phase float64) (regret.Loss, regret.Constants) {
	t.Helper()
	f, c, err := regret.Waves(sigma,
		regret.Wave{Amplitude: 0.7, Frequency: vec(1, -2), Phase: phase},
		regret.Wave{Amplitude: -0.4, Frequency: vec(0.5, 1.5), Phase: 2 * phase})
	if err != nil {
		t.Fatal(err)
	}
	return f, c
}

func TestOraclesAgree(t *testing.T) {
	a, _ := ripples(t, 1, 0.3)
	b, _ := ripples(t, 0, 1.1)
	joint := [][]float64{{0.3, -0.8}, {0.5, -1, 0.2, 0.9, -0.4, 0.1, 1.3, -0.7, 0.6}}
	for name, c := range map[string]struct {
		f regret.Loss
		x []float64
	}{
		"waves":         {a, vec(0.2, 0.9)},
		"smoothed":      {must(regret.Smooth([]regret.Loss{a, b}, 3)), vec(0.2, 0.9)},
		"generator":     {regret.GAN()[0].Loss(joint), vec(-0.1, 1.4)},
		"discriminator": {regret.GAN()[1].Loss(joint), joint[1]},
	} {
		n := len(c.x)
		gradient, sample, mean := make([]float64, n), make([]float64, n), make([]float64, n)
		c.f.Gradient(gradient, c.x)
		near(t, name+" gradient", 1e-7, gradient, fd.Gradient(nil, c.f.Value, c.x, &fd.Settings{Formula: fd.Central})...)
		rng := rand.New(rand.NewPCG(1, 0))
		for range 40_000 {
			c.f.Sample(sample, c.x, rng)
			floats.AddScaled(mean, 1.0/40_000, sample)
		}
		near(t, name+" mean sample", 0.015, mean, gradient...)
		if c.f.Hessian != nil {
			got, want := mat.NewSymDense(n, nil), mat.NewDense(n, n, nil)
			c.f.Hessian(got, c.x)
			fd.Jacobian(want, c.f.Gradient, c.x, &fd.JacobianSettings{Formula: fd.Central})
			if !mat.EqualApprox(got, want, 1e-7) {
				t.Errorf("%s Hessian = %v, want %v", name, got, want)
			}
		}
	}
}

func TestWavesConstants(t *testing.T) {
	_, c, _ := regret.Waves(0.5, regret.Wave{Amplitude: -2, Frequency: vec(3, 4)})
	if want := (regret.Constants{M: 2, L: 10, Beta: 50, L2: 250, Sigma: 0.5}); c != want {
		t.Errorf("constants = %v, want %v", c, want)
	}
}

// On bowls with η = 1 and a full window, one step lands on the mean of the centres.
func TestGDByHand(t *testing.T) {
	centres := vec(0, 4, 8, 2)
	p := regret.Problem{Loss: func(t int, _ []float64) regret.Loss { return bowl(centres[t]) }}
	r := must(regret.Play(p, vec(0), regret.Settings{Eta: 1, Steps: 4, Window: 2}, regret.GD{Delta: 0.1}))
	near(t, "plays", 0, append(slices.Concat(r.Plays...), r.X...), 0, 0, 2, 6, 5)
	near(t, "cost", 0, append(r.Cost, r.Regret), 0, 4, 16, 1, 21)
	if !slices.Equal(r.Inner, []int{0, 1, 1, 1}) || r.InnerSteps != 3 || r.Status != regret.Finished {
		t.Errorf("result = %+v", r)
	}
}

// Before the window fills, the missing losses count as zero.
func TestSGDByHand(t *testing.T) {
	r := must(regret.Play(fixed(bowl(0)), vec(8), regret.Settings{Eta: 0.5, Steps: 3, Window: 2}, regret.SGD{}))
	near(t, "plays", 0, append(slices.Concat(r.Plays...), r.X...), 8, 6, 3, 1.5)
	near(t, "cost", 0, r.Cost, 16, 36, 9)
}

func TestWindowDividesTheVariance(t *testing.T) {
	f, _ := wave(0, 2)
	mean := must(regret.Smooth(slices.Repeat([]regret.Loss{f}, 9), 8))
	rng, g, variance := rand.New(rand.NewPCG(1, 0)), vec(0), 0.0
	for range 20_000 {
		mean.Sample(g, vec(0), rng)
		variance += g[0] * g[0] / 20_000
	}
	near(t, "variance", 0.03, vec(variance), 4.0/8)
}

func TestPlayAgreesWithMeasure(t *testing.T) {
	var losses []regret.Loss
	for i := range 30 {
		f, _ := ripples(t, 0.5, float64(i))
		losses = append(losses, f)
	}
	ball := must(hvi.NewBall(vec(0, 0), 0.5))
	p := regret.Problem{Set: ball, Loss: func(t int, _ []float64) regret.Loss { return losses[t] }}
	for _, learner := range []regret.Learner{regret.GD{Delta: 0.1}, regret.GD{Delta: 0.1, Optimizer: &hvi.Armijo{MaxRate: 0.3}}, regret.SGD{}} {
		settings := regret.Settings{Eta: 0.2, Steps: 30, Window: 4}
		r := must(regret.Play(p, vec(0, 0), settings, learner))
		near(t, "regret", 1e-12, vec(r.Regret), must(regret.Measure(losses, r.Plays, ball, 4, 0.2)))
		if _, ok := learner.(regret.GD); ok {
			if norm := must(regret.ProjectedGradient(vec(0, 0), must(regret.Smooth(losses, 4)), r.X, ball, 0.2)); norm > 0.1/4 {
				t.Errorf("%v stopped at norm %v", learner, norm)
			}
		}
		settings.ScalarsOnly = true
		if lean := must(regret.Play(p, vec(0, 0), settings, learner)); lean.Plays != nil || lean.Regret != r.Regret {
			t.Errorf("ScalarsOnly gives %+v", lean)
		}
	}
}

// At 0.2 the gradient of cos is small and the step of length 2cos(0.2) wins; at 1.3 it loses.
func TestNewtonTakesTheBetterStep(t *testing.T) {
	f, _ := wave(0, 0)
	newton := regret.Newton{Beta: 1, L2: 1, Delta: 1e-3, MaxSteps: 1}
	for start, want := range map[float64]float64{0.2: 0.2 + 2*math.Cos(0.2), -0.2: -0.2 - 2*math.Cos(0.2), 1.3: 1.3 + math.Sin(1.3)} {
		x := vec(start)
		if _, err := newton.Update(x, regret.Round{Loss: f, Eta: 1, Window: 1}); !errors.Is(err, regret.Stalled) {
			t.Errorf("error = %v, want %v", err, regret.Stalled)
		}
		near(t, "step", 1e-14, x, want)
	}
	near(t, "Φ", 1e-14, vec(must(newton.Phi(f, vec(0))), must(newton.Phi(f, vec(2)))), 4.0/3, math.Pow(math.Sin(2), 2))
}

func TestAdversaryPattern(t *testing.T) {
	p, slopes := must(regret.Adversary(14, 3, 5)), make([]float64, 14)
	for i := range slopes {
		p.Loss(i, nil).Gradient(slopes[i:i+1], vec(0))
	}
	a, b, c, d := slopes[0], slopes[2], slopes[6], slopes[8]
	near(t, "slopes", 0, slopes, a, -a, b, 0, 0, 0, c, -c, d, 0, 0, 0, 0, 0)
	near(t, "product of coins", 0, vec(math.Abs(a*b*c*d)), 1)
}

// With δ = 1 the learner never moves, and pays 1/w² in half of the rounds.
func TestSqueeze(t *testing.T) {
	s := must(regret.Squeeze(64, 4, 1, 3, 1))
	near(t, "idle", 1e-12, vec(s.Lower, s.Regret, s.Running[63], s.Upper, s.InnerSteps), 0.5, 2, 2, 36, 0)
	s = must(regret.Squeeze(64, 4, 0.25, 50, 1))
	if s.Regret-4*s.StdErr < s.Lower || s.Regret > 1.5 {
		t.Errorf("a moving learner gives %+v", s)
	}
}

func TestReductionsAreOnlineRuns(t *testing.T) {
	f, c := ripples(t, 0.5, 0.3)
	for learner, r := range map[regret.Learner]*regret.Reduction{
		regret.GD{Delta: c.L}: must(regret.Offline(f, nil, vec(1, 1), c, 0.1, 7)),
		regret.SGD{}:          must(regret.Stochastic(f, vec(1, 1), c, 2, 7)),
	} {
		online := must(regret.Play(fixed(f), vec(1, 1), regret.Settings{Eta: 1 / c.Beta, Steps: 2 * r.Window, Window: r.Window, Seed: 7}, learner))
		near(t, "cost", 1e-9, r.Cost, online.Cost...)
		near(t, "mean cost", 1e-9, vec(r.MeanCost), floats.Sum(online.Cost[r.Window-1:])/float64(r.Window+1))
		if !slices.ContainsFunc(r.Plays[r.Window-1:], func(x []float64) bool { return slices.Equal(x, r.Point) }) {
			t.Errorf("%v is not a play with a full window", r.Point)
		}
	}
}

// With w = 1, SGD in a hidden game is gradient descent-ascent, which is also the
// surrogate method with one inner step.
func TestSimulateIsDescentAscent(t *testing.T) {
	model := must(hvi.NewModel(3, 3, func(dst, theta []float64) {
		for i, v := range theta {
			dst[i] = math.Tanh(v)
		}
	}, nil))
	p := hvi.Problem{Model: model, Operator: func(dst, z []float64) { dst[0], dst[1], dst[2] = z[0]+z[1], z[2]-z[0], z[2]-z[1] }}
	players := must(regret.HiddenGame(p, 1, 1, 1))
	start, settings := [][]float64{{1}, {-0.5}, {0.3}}, regret.Settings{Eta: 0.1, Steps: 20}
	m := must(regret.Simulate(players, start, settings, regret.SGD{}))
	want := must(hvi.Solve(p, slices.Concat(start...), hvi.Settings{Eta: 0.1, Steps: 19}, &hvi.GD{}))
	near(t, "θ", 1e-8, slices.Concat(m.Joint[19]...), want.Theta...)

	settings.Window = 5
	m = must(regret.Simulate(players, start, settings, regret.SGD{}))
	near(t, "gap", 1e-12, m.Gap[19:], must(regret.Gap(players, m.Joint[15:], 0.1)))
}

func TestScoresDoNotDependOnCores(t *testing.T) {
	score := func(cores int) []any {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return []any{must(regret.ScoreGAN(regret.Settings{Eta: 0.3, Steps: 400}, regret.SGD{}, 5)), must(regret.Squeeze(32, 2, 0.5, 9, 1))}
	}
	one := score(1)
	if !reflect.DeepEqual(one, score(4)) {
		t.Error("one core and four disagree")
	}
	if s := one[0].(regret.GANScore); s.Distance.Median > 0.1 || s.Unfinished > 0 {
		t.Errorf("the GAN does not find the modes: %+v", s)
	}
}

func TestFailuresAreResults(t *testing.T) {
	cos, _ := wave(0, 0)
	broken := cos
	broken.Gradient = func(dst, _ []float64) { dst[0] = math.Inf(1) }
	late := regret.Problem{Loss: func(t int, _ []float64) regret.Loss { return []regret.Loss{cos, cos, broken}[t] }}
	boxed := late
	boxed.Set = must(hvi.NewBox(vec(-9), vec(9)))
	for name, c := range map[string]struct {
		p       regret.Problem
		eta     float64
		learner regret.Learner
		status  regret.Status
		rounds  int
	}{
		"η = 2/β cycles":        {fixed(bowl(0)), 2, regret.GD{Delta: 0.1}, regret.Stalled, 0},
		"η > 2/β runs away":     {fixed(bowl(0)), 3, regret.GD{Delta: 0.1}, regret.Diverged, 0},
		"infinite gradient":     {late, 1, regret.SGD{}, regret.Diverged, 2},
		"hidden by a box":       {boxed, 1, regret.GD{Delta: 0.1}, regret.Diverged, 2},
		"Newton, then infinite": {late, 1, regret.Newton{Beta: 1, L2: 1}, regret.Diverged, 2},
	} {
		r := must(regret.Play(c.p, vec(1), regret.Settings{Eta: c.eta, Steps: 3}, c.learner))
		if r.Status != c.status || len(r.Cost) != c.rounds || !(math.Abs(r.X[0]+r.Regret) < 100) {
			t.Errorf("%s: got %+v, want %q after %d rounds", name, r, c.status, c.rounds)
		}
	}
	if s := must(regret.ScoreGAN(regret.Settings{Eta: 0.3, Steps: 9}, regret.GD{Delta: 1e-9, MaxSteps: 1}, 3)); s.Unfinished != 3 {
		t.Errorf("score = %+v, want 3 unfinished runs", s)
	}
}
