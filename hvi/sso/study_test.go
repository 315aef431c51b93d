package sso_test

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

func TestIllConditionedHasItsSpectrum(t *testing.T) {
	x, y, _ := dataset(50, 3, 100, 0)
	var svd mat.SVD
	svd.Factorize(x, mat.SVDNone)
	near(t, "singular values", svd.Values(nil), []float64{math.Sqrt(50), math.Sqrt(5), math.Sqrt(0.5)}, 1e-12)
	near(t, "the loss at 0", must(sso.Solve(linear(x, y, sso.Squared()), nil, sso.Settings{}, sso.SGD{})).History.Loss, []float64{0.5}, 1e-12)
}

func TestStudySummarisesItsSeeds(t *testing.T) {
	x, y, _ := dataset(40, 4, 100, 0.1)
	p, study := linear(x, y, sso.Squared()), sso.Study{Contenders: sso.Contenders(1, 20)}
	settings := sso.Settings{Steps: 20, Batch: 10, Seed: 5}
	curves := must(study.Solve(p, nil, settings))
	for i, c := range study.Contenders {
		var want []float64
		for seed := range uint64(3) {
			want = append(want, last(must(sso.Solve(p, nil, sso.Settings{Steps: 20, Batch: 10, Seed: 5 + seed}, c.Method))))
		}
		slices.Sort(want)
		near(t, c.Name, []float64{curves[i].Low[20], curves[i].Final(), curves[i].High[20]}, want, 0)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(curves, must(study.Solve(p, nil, settings))) {
		t.Error("the result depends on the number of cores")
	}
}

func TestTuningFindsTheBestRateFromEitherSide(t *testing.T) {
	// Gradient descent at the rate 0.4 solves this problem in one step.
	study := sso.Study{Tune: true, Contenders: []sso.Contender{{"timid", sso.SGD{Rate: 0.4 / 81}}, {"wild", sso.SGD{Rate: 0.4 * 6561}}}}
	for _, c := range must(study.Solve(sso.Bias(), []float64{1}, sso.Settings{Steps: 6})) {
		near(t, c.Name, []float64{c.StepSize, c.Final()}, []float64{0.4, 5.0 / 16}, 1e-12)
	}
}

func TestStudyCountsFailures(t *testing.T) {
	study := sso.Study{Contenders: []sso.Contender{{"wild", sso.SGD{Rate: 100}}}}
	c := must(study.Solve(sso.Bias(), nil, sso.Settings{Steps: 50, Batch: 1}))[0]
	if c.Failed != 3 || !math.IsInf(c.Final(), 1) || len(c.Step) < 2 {
		t.Errorf("got %+v", c)
	}
}
