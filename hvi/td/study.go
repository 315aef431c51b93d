package td

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/internal/parallel"
)

// A Study is the comparison of TD(0) with Algorithms 2 to 4 in the paper's
// Figures 4, 8 and 9. Start from [NewStudy].
//
// Every method gets the same tuning: each of Rates is tried on TuningRuns runs
// of their own, and the one with the least mean value error over the last quarter
// of the budget is kept. Within a run, the methods share their transitions and
// their first parameters.
type Study struct {
	Environment string  `json:"environment"` // "Puck", or an id that gym.Stored knows
	Gamma       float64 `json:"gamma"`
	Hidden      []int   `json:"hidden"` // widths of the value network's hidden layers

	Runs       int       `json:"runs"`
	TuningRuns int       `json:"tuning_runs"`
	Rates      []float64 `json:"rates"` // of AdamW

	// Online, a method takes Steps outer steps, each on Batch fresh transitions.
	Steps int `json:"steps"`
	Batch int `json:"batch"`

	// Offline, it takes Gradients inner steps on one trajectory of Samples
	// transitions. If Gradients is 0, the offline part is left out.
	Gradients int `json:"gradients"`
	Samples   int `json:"samples"`

	TestStates int    `json:"test_states"`
	Rollouts   int    `json:"rollouts"` // to value each test state; Puck's values are exact
	Seed       uint64 `json:"seed"`
}

// NewStudy returns the settings of the stored reports. The paper gives Runs and
// Rollouts; the rest are this project's choices.
func NewStudy(environment string) Study {
	return Study{
		Environment: environment, Gamma: 0.95, Hidden: []int{32, 32},
		Runs: 20, TuningRuns: 2, Rates: []float64{3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 1e-1},
		Steps: 200, Batch: 200, Gradients: 4000, Samples: 500,
		TestStates: 100, Rollouts: 100, Seed: 1,
	}
}

func (s Study) check() error {
	atLeast := func(name string, got, want int) error {
		if got < want {
			return fmt.Errorf("td: Study.%s is %d, want at least %d", name, got, want)
		}
		return nil
	}
	if !(s.Gamma >= 0 && s.Gamma < 1) {
		return fmt.Errorf("td: Study.Gamma is %v, want a number in [0, 1)", s.Gamma)
	}
	if len(s.Rates) == 0 || batchFinite("", s.Rates) != nil || floats.Min(s.Rates) <= 0 {
		return fmt.Errorf("td: Study.Rates is %v, want some positive numbers", s.Rates)
	}
	if len(s.Hidden) > 0 && slices.Min(s.Hidden) < 1 {
		return fmt.Errorf("td: Study.Hidden is %v, want positive widths", s.Hidden)
	}
	rollouts := 2
	if s.Environment == "Puck" {
		rollouts = 0
	}
	return cmp.Or(
		atLeast("Runs", s.Runs, 2), atLeast("TuningRuns", s.TuningRuns, 1),
		atLeast("Steps", s.Steps, 1), atLeast("Batch", s.Batch, 1),
		atLeast("Gradients", s.Gradients, 0), atLeast("Samples", s.Samples, min(s.Gradients, 1)),
		atLeast("TestStates", s.TestStates, 1), atLeast("Rollouts", s.Rollouts, rollouts),
	)
}

// StudyOptions adjusts [Study.Run]. The zero value is usable.
type StudyOptions struct {
	// File, unless empty, is rewritten with the report as each piece of work
	// ends. If it exists the study resumes from it, and may add runs to it.
	File string

	// Progress, unless nil, is told how far the study has got.
	Progress io.Writer

	// BLAS does the learners' matrix products; see nn.OpenBLAS. Nil means pure
	// Go. It must not start threads of its own.
	BLAS blas.Float64
}

// Run carries out the study on all cores. Apart from its times, the report does
// not depend on the number of cores or on interruptions.
func (s Study) Run(ctx context.Context, options StudyOptions) (*Report, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	world, err := newStudyWorld(ctx, s, options)
	if err != nil {
		return nil, err
	}
	defer world.close()
	report, err := resumeReport(options.File, newReport(s, world.clock.name, world.policyReturn))
	if err != nil {
		return nil, err
	}
	r := &studyRunner{studyWorld: world, report: report, options: options}
	if err := report.save(options.File); err != nil {
		return nil, err
	}
	for _, stage := range []func() error{r.valueTestStates, r.tune, r.compare} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	return report, nil
}

// studyRunner fills in whatever a report lacks.
type studyRunner struct {
	*studyWorld
	options StudyOptions
	mu      sync.Mutex // guards report and Progress during a stage
	report  *Report
}

// stage runs those of n jobs that are not done. A job returns a function that
// records its result in the report.
func (r *studyRunner) stage(title string, n int, done func(i int) bool, job func(i int) (record func(), err error)) error {
	var pending []int
	for i := range n {
		if !done(i) {
			pending = append(pending, i)
		}
	}
	finished := n - len(pending)
	return parallel.For(len(pending), func(k int) error {
		record, err := job(pending[k])
		if err != nil {
			return err
		}
		r.mu.Lock()
		defer r.mu.Unlock()
		record()
		finished++
		if r.options.Progress != nil && 20*finished/n > 20*(finished-1)/n {
			fmt.Fprintf(r.options.Progress, "%s: %s %d/%d\n", r.Environment, title, finished, n)
		}
		return r.report.save(r.options.File)
	})
}

func (r *studyRunner) valueTestStates() error {
	test, visit := r.report.Test, sync.OnceValues(r.visitTestStates)
	return r.stage("test states", len(test), func(i int) bool { return len(test[i].Observation) > 0 }, func(i int) (func(), error) {
		visits, err := visit()
		if err != nil {
			return nil, err
		}
		state, err := r.value(visits[i], i)
		return func() { test[i] = state }, err
	})
}

func (r *studyRunner) tune() error {
	data := make([]func() (*studyData, error), r.TuningRuns)
	for k := range data {
		data[k] = sync.OnceValues(func() (*studyData, error) { return r.collect(studyTuning, k) })
	}
	entries := slices.DeleteFunc(r.report.entries(), func(e studyEntry) bool { return e.curve.Scores == nil })
	slot := func(i int) (studyEntry, int) { return entries[i/len(r.Rates)], i % len(r.Rates) }
	done := func(i int) bool {
		e, j := slot(i)
		return e.curve.Scores[j] >= 0
	}
	err := r.stage("tuning", len(entries)*len(r.Rates), done, func(i int) (func(), error) {
		e, j := slot(i)
		var losses, gaps []float64
		for _, collect := range data {
			d, err := collect()
			if err != nil {
				return nil, err
			}
			trace, gap, err := r.train(e, r.Rates[j], d, studyCheckpoints*3/4)
			if err != nil {
				return nil, err
			}
			losses, gaps = append(losses, trace.Loss...), append(gaps, gap.Loss...)
		}
		return func() {
			e.curve.Scores[j] = studyRound(stat.Mean(losses, nil))
			if e.gap != nil {
				e.gap.Scores[j] = studyRound(stat.Mean(gaps, nil))
			}
		}, nil
	})
	if err != nil {
		return err
	}
	for _, e := range entries {
		e.curve.Rate = r.Rates[floats.MinIdx(e.curve.Scores)]
		if e.gap != nil {
			e.gap.Rate = e.curve.Rate // Tuned on the gap, a rate that kills the network wins.
		}
	}
	return nil
}

func (r *studyRunner) compare() error {
	entries := r.report.entries()
	return r.stage("runs", r.Runs, func(run int) bool { return len(entries[0].curve.Runs[run].Loss) > 0 }, func(run int) (func(), error) {
		data, err := r.collect(studyRuns, run)
		if err != nil {
			return nil, err
		}
		traces, gaps := make([]Trace, len(entries)), make([]Trace, len(entries))
		for k, e := range entries {
			if traces[k], gaps[k], err = r.train(e, e.curve.Rate, data, 0); err != nil {
				return nil, err
			}
		}
		return func() {
			for k, e := range entries {
				e.curve.Runs[run] = traces[k]
				if e.gap != nil {
					e.gap.Runs[run] = gaps[k]
				}
			}
		}, nil
	})
}

// studyRound keeps four significant digits, which keeps a report's file small.
func studyRound(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 4, 64), 64)
	return x
}
