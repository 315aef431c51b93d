package sso_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/data"
	"github.com/hiddenvi/hiddenvi/hvi/nn"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

func errOf[T any](_ T, err error) error          { return err }
func errOf2[T, U any](_ T, _ U, err error) error { return err }

func TestBadInputIsNamed(t *testing.T) {
	dense := mat.NewDense(2, 1, []float64{1, 2})
	x, y, one := data.SparseOf(dense), []float64{1, 0}, sso.Settings{Steps: 1}
	solve := func(method sso.Method) error { return errOf(sso.Solve(sso.Bias(), nil, one, method)) }
	with := func(settings sso.Settings) error { return errOf(sso.Solve(sso.Bias(), nil, settings, sso.SSO{})) }
	imitate := func(change func(*sso.Imitation)) error {
		task := puckTask()
		change(&task)
		return errOf(sso.Imitate(task, sso.SSO{}))
	}
	flat := sso.Squared()
	flat.Curvature = nil
	for want, err := range map[string]error{
		"features is nil":        errOf(sso.NewLinear(nil, y, sso.Squared())),
		"no examples":            errOf(sso.NewLinear(data.NewSparse(3), nil, sso.Squared())),
		"labels has length 3":    errOf(sso.NewLinear(x, []float64{1, 2, 3}, sso.Squared())),
		"labels[1] is NaN":       errOf(sso.NewLinear(x, []float64{1, math.NaN()}, sso.Squared())),
		"−1 or +1":               errOf(sso.NewLinear(x, y, sso.Logistic())),
		"a distribution":         errOf(sso.NewLinear(x, y, sso.Multiclass())),
		"Loss.Value":             errOf(sso.NewLinear(x, y, sso.Loss{})),
		"net has 2 outputs":      errOf(sso.NewNeural(nn.Network{Sizes: []int{1, 2}}, dense, y, sso.Squared())),
		"inputs is empty":        errOf(sso.NewNeural(nn.Network{Sizes: []int{1, 1}}, nil, y, sso.Squared())),
		"g is nil":               errOf(sso.NewProblem(nil, 2, y, sso.Squared())),
		"3 outputs":              errOf(sso.NewProblem(hvi.Identity(3), 2, y, sso.Squared())),
		"1 classes":              errOf2(sso.OneHot([]float64{4, 4})),
		"0 classes":              errOf2(sso.OneHot(nil)),
		"condition is 0":         errOf2(sso.IllConditioned(5, 2, 0, 0, 1)),
		"rows is 1":              errOf2(sso.IllConditioned(1, 2, 1, 0, 1)),
		"problem is nil":         errOf(sso.Solve(nil, nil, one, sso.SSO{})),
		"theta has length 2":     errOf(sso.Solve(sso.Bias(), y, one, sso.SSO{})),
		"theta[0] is +Inf":       errOf(sso.Solve(sso.Bias(), []float64{math.Inf(1)}, one, sso.SSO{})),
		"first theta":            errOf(sso.Solve(sso.Bias(), []float64{1e200}, one, sso.SSO{})),
		"needs Loss.Curvature":   errOf(sso.Solve(linear(dense, y, flat), nil, one, sso.SSO{Variant: sso.Newton})),
		"method is nil":          solve(nil),
		"SSO.Eta is -1":          solve(sso.SSO{Eta: -1}),
		"SSO.Variant":            solve(sso.SSO{Variant: 9}),
		"the Multiclass loss":    solve(sso.SSO{Variant: sso.Mirror}),
		"inner steps is 0":       solve(sso.SSO{Inner: hvi.FixedSteps(0)}),
		"GD.Rate is -2":          solve(sso.SSO{Optimizer: &hvi.GD{Rate: -2}}),
		"SGD.Rate is NaN":        solve(sso.SGD{Rate: math.NaN()}),
		"SLS.MaxRate":            solve(sso.SLS{MaxRate: -1}),
		"Adam.Rate":              solve(sso.Adam{Rate: -1}),
		"Adagrad.Rate":           solve(sso.Adagrad{Rate: -1}),
		"SVRG.Rate":              solve(sso.SVRG{Rate: -1}),
		"Settings.Steps":         with(sso.Settings{Steps: -1}),
		"Settings.Batch":         with(sso.Settings{Batch: -1}),
		"Schedule's factor":      with(sso.Settings{Steps: 1, Schedule: func(int, int) float64 { return -1 }}),
		"enough":                 with(sso.Settings{Steps: 1, Watch: func([]int, []float64) error { return errors.New("enough") }}),
		"Contenders is empty":    errOf(sso.Study{}.Solve(sso.Bias(), nil, one)),
		"Contenders[0].Method":   errOf(sso.Study{Contenders: make([]sso.Contender, 1)}.Imitate(puckTask())),
		"a fixed data set":       errOf(sso.Imitate(puckTask(), sso.SVRG{})),
		"Imitation.Env":          imitate(func(task *sso.Imitation) { task.Env = nil }),
		"Imitation.Hidden":       imitate(func(task *sso.Imitation) { task.Hidden = []int{0} }),
		"Imitation.States is -1": imitate(func(task *sso.Imitation) { task.States = -1 }),
		"actions": imitate(func(task *sso.Imitation) {
			task.Online, task.Expert = true, func(*mat.Dense, *rand.Rand) (*mat.Dense, error) { return dense, nil }
		}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
