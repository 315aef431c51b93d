// Package tdsweep repeats the offline comparison of Figure 9 on HalfCheetah with
// more data and wider networks, to tell the methods' limits from our budget's.
package tdsweep

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/gym"
	"github.com/hiddenvi/hiddenvi/hvi/nn"
	"github.com/hiddenvi/hiddenvi/hvi/td"
	"github.com/hiddenvi/hiddenvi/internal/experiment"
	"github.com/hiddenvi/hiddenvi/internal/tdmethods"
)

// Runs is the number of runs of each method in each case, after one for tuning.
const Runs = 6

const (
	environment = "HalfCheetah-v5"
	version     = 1
	checkpoints = 40
)

// A Report holds the value errors in each case.
type Report struct {
	Version int    `json:"version"`
	Cases   []Case `json:"cases"`
}

// A Case is one amount of data and one width of the two hidden layers. All else
// is as in the stored study, whose test states it uses.
type Case struct {
	Samples int        `json:"samples"`
	Width   int        `json:"width"`
	Curves  []td.Curve `json:"curves"` // TD(0) first
}

//go:embed report.json
var stored embed.FS

// Stored returns the report that `go run ./internal/tdsweep/store` wrote.
func Stored() (*Report, error) { return experiment.Load[Report](stored, "report.json", version) }

// Run computes whatever file lacks of the report, saving it there as it goes.
func Run(ctx context.Context, file string, progress io.Writer) (*Report, error) {
	report, err := experiment.Load[Report](nil, file, version)
	if errors.Is(err, fs.ErrNotExist) {
		report, err = &Report{version, []Case{{500, 32, nil}, {4000, 32, nil}, {500, 128, nil}, {4000, 64, nil}}}, nil
	}
	base, baseErr := td.StoredReport(environment)
	actor, actorErr := gym.Stored(environment)
	if err := cmp.Or(err, baseErr, actorErr); err != nil {
		return nil, err
	}
	simulator, err := gym.Open(ctx, environment, gym.Options{Progress: progress})
	if err != nil {
		return nil, err
	}
	defer simulator.Close()
	s := sweep{ctx, base, experiment.BLAS(ctx, progress), &experiment.Runner{Name: environment, Progress: progress, File: file, Report: report}}
	for i := range report.Cases {
		if err := s.fill(&report.Cases[i], simulator, actor.Act); err != nil {
			return nil, err
		}
	}
	return report, nil
}

type sweep struct {
	ctx  context.Context
	base *td.Report
	blas blas.Float64
	*experiment.Runner
}

// fill tunes and runs each method that the case lacks. The methods share each
// run's trajectory and first parameters, and the last run is for tuning.
func (s sweep) fill(c *Case, env gym.Env, policy gym.Policy) error {
	collect := sync.OnceValues(func() (data [Runs + 1]gym.Transitions, err error) {
		for run := 0; run < len(data) && err == nil; run++ {
			data[run], err = gym.Collect(env, policy, 1, c.Samples, uint64(run))
		}
		return data, err
	})
	methods := tdmethods.List(false)
	for _, m := range methods[min(len(c.Curves), len(methods)):] {
		data, err := collect()
		if err != nil {
			return err
		}
		curve := td.Curve{Method: m.Name, Runs: make([]td.Trace, Runs)}
		curve.Rate, err = experiment.Tune([]float64{0.01, 0.03}, 5, func(_ int, rate float64) (float64, error) {
			trace, err := s.train(c.Width, m.Inner, rate, data[Runs], Runs)
			if err != nil {
				return 0, err
			}
			return stat.Mean(trace.Loss[checkpoints*3/4:], nil), nil
		})
		if err != nil {
			return err
		}
		title := fmt.Sprintf("%d transitions, width %d, %s", c.Samples, c.Width, curve.Method)
		err = s.Repeat(title, Runs, nil, func(run int) (err error) {
			curve.Runs[run], err = s.train(c.Width, m.Inner, curve.Rate, data[run], run)
			return err
		})
		if err != nil {
			return err
		}
		if err := s.Record(func() { c.Curves = append(c.Curves, curve) }); err != nil {
			return err
		}
	}
	return nil
}

// train fits a network to one trajectory, and traces its error on the test states.
func (s sweep) train(width int, inner hvi.Inner, rate float64, data gym.Transitions, run int) (trace td.Trace, err error) {
	states, values := s.base.TestSet()
	network := nn.Network{Sizes: []int{states.RawMatrix().Cols, width, width, 1}, BLAS: s.blas}
	training := td.Training{Network: network, Gamma: s.base.Study.Gamma, Inner: inner, Optimizer: td.AdamW(rate)}
	learner, err := td.NewLearner(training, network.Init(rand.New(rand.NewPCG(1, uint64(run)))))
	if err != nil {
		return trace, err
	}
	gradients := 0
	for k := range checkpoints + 1 {
		for gradients < s.base.Study.Gradients*k/checkpoints {
			taken, _, err := learner.Step(data)
			if err = cmp.Or(err, s.ctx.Err()); err != nil {
				return trace, err
			}
			gradients += max(taken, 1)
		}
		loss, err := learner.ValueError(states, values)
		if err != nil {
			return trace, err
		}
		trace.Gradients = append(trace.Gradients, float64(gradients))
		trace.Loss = append(trace.Loss, experiment.Round(loss))
	}
	return trace, nil
}
