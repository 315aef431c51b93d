package regret_test

import (
	"math"
	"strings"
	"testing"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/regret"
)

func errorOf[T any](_ T, err error) error { return err }

// leaver is a learner that ignores its set.
type leaver struct{}

func (leaver) Update(x []float64, _ regret.Round) (int, error) { x[0] = 5; return 1, nil }

func TestErrorsNameTheCause(t *testing.T) {
	f, c := wave(0, 0)
	p, x, ok, gd := fixed(f), vec(0.5), regret.Settings{Eta: 1, Steps: 2}, regret.GD{Delta: 1}
	boxed, bare := must(regret.Adversary(4, 1, 1)), fixed(regret.Loss{Gradient: f.Gradient})
	play := func(p regret.Problem, x []float64, s regret.Settings, l regret.Learner) error {
		return errorOf(regret.Play(p, x, s, l))
	}
	_, _, ragged := regret.Waves(0, regret.Wave{Frequency: vec(1)}, regret.Wave{Frequency: vec(1, 2)})
	for want, err := range map[string]error{
		"Problem.Loss is nil":       play(regret.Problem{}, x, ok, gd),
		"Gradient is nil, in round": play(fixed(regret.Loss{}), x, ok, gd),
		"learner is nil":            play(p, x, ok, nil),
		"x is empty":                play(p, nil, ok, gd),
		"x holds NaN":               play(p, vec(math.NaN()), ok, gd),
		"Loss.Dim is 1":             play(p, vec(1, 2), ok, gd),
		"set has dimension 1":       play(boxed, vec(0, 0), ok, gd),
		"x lies 1 outside":          play(boxed, vec(2), ok, gd),
		"next play lies 4 outside":  play(boxed, x, ok, leaver{}),
		"Settings.Eta is -1":        play(p, x, regret.Settings{Eta: -1}, gd),
		"Settings.Steps":            play(p, x, regret.Settings{Eta: 1, Steps: -1}, gd),
		"Settings.Window":           play(p, x, regret.Settings{Eta: 1, Window: -1}, gd),
		"GD.Delta is 0":             play(p, x, ok, regret.GD{}),
		"GD.MaxSteps":               play(p, x, ok, regret.GD{Delta: 1, MaxSteps: -1}),
		"Optimizer needs":           play(bare, x, ok, regret.GD{Delta: 1, Optimizer: &hvi.GD{}}),
		"Newton.L2":                 play(p, x, ok, regret.Newton{Beta: 1}),
		"Loss.Hessian":              play(bare, x, ok, regret.Newton{Beta: 1, L2: 1}),
		"set must be nil":           play(regret.Problem{Loss: p.Loss, Set: boxed.Set}, x, ok, regret.Newton{Beta: 1, L2: 1}),
		"Round.Rand":                errorOf(regret.SGD{}.Update(x, regret.Round{Loss: f, Eta: 1, Window: 1})),
		"dst has length":            errorOf(regret.ProjectedGradient(nil, f, x, nil, 1)),
		"window is 0":               errorOf(regret.Smooth(nil, 0)),
		"1 plays and 0 losses":      errorOf(regret.Measure(nil, [][]float64{x}, nil, 1, 1)),
		"steps is 3":                errorOf(regret.Adversary(3, 4, 1)),
		"runs is 1":                 errorOf(regret.Squeeze(8, 2, 1, 1, 1)),
		"epsilon is too small":      errorOf(regret.Offline(f, nil, x, c, 1e-300, 1)),
		"Constants.M":               errorOf(regret.Stochastic(f, x, regret.Constants{}, 1, 1)),
		"1 strategies for 2":        errorOf(regret.Simulate(regret.GAN(), [][]float64{x}, ok, gd)),
		"Loss.Dim is 9":             errorOf(regret.Simulate(regret.GAN(), [][]float64{{0, 0}, x}, ok, gd)),
		"players[0].Loss":           errorOf(regret.Simulate(make([]regret.Player, 1), [][]float64{x}, ok, gd)),
		"len(recent)":               errorOf(regret.Gap(regret.GAN(), nil, 1)),
		"sizes add up to 2":         errorOf(regret.HiddenGame(hvi.Problem{Operator: f.Gradient, Model: hvi.Identity(3)}, 1, 1)),
		"cannot share":              errorOf(regret.ScoreGAN(ok, regret.GD{Delta: 1, Optimizer: &hvi.GD{}}, 2)),
		"waves[1]":                  ragged,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}
