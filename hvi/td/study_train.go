package td

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/internal/experiment"
	"github.com/hiddenvi/hiddenvi/internal/tdmethods"
)

const (
	studyBuffer      = 10 // K, the number of batches in Algorithm 3's buffer
	studyCheckpoints = 20 // equal parts of the budget, after each of which the error is measured
)

// studyGapCheckpoints are fewer, since one gap costs 500 gradients.
var studyGapCheckpoints = []int{0, 2, 5, 10, studyCheckpoints}

// studyEntry is one method, online or offline, with the curves that it fills in.
type studyEntry struct {
	tdmethods.Method
	curve, gap *Curve // gap is nil online
}

// train runs one method, and measures it from the given checkpoint on.
// Measuring is not charged for.
func (r *studyRunner) train(e studyEntry, rate float64, data *studyData, from int) (trace, gap Trace, err error) {
	runtime.LockOSThread() // The clock may be this thread's.
	defer runtime.UnlockOSThread()

	var (
		steps, gradients int
		spent            time.Duration
	)
	training := Training{Network: data.network, Gamma: r.Gamma, Inner: e.Inner, Optimizer: AdamW(rate)}
	if e.Double {
		training.Buffer, spent = data.buffer, studyBuffer*data.batchTime
	}
	learner, err := NewLearner(training, data.theta)
	if err != nil {
		return trace, gap, err
	}
	used, budget, step := &steps, r.Steps, func() (int, hvi.Status, error) {
		spent += data.batchTime
		return learner.Step(data.batches[steps])
	}
	if e.gap != nil {
		if err := learner.sample.load(data.network, data.trajectory); err != nil {
			return trace, gap, err
		}
		used, budget, step = &gradients, r.Gradients, learner.repeat
	}
	states, values := r.report.TestSet()

	record := func(to *Trace, loss float64) {
		to.Steps = append(to.Steps, float64(steps))
		to.Gradients = append(to.Gradients, float64(gradients))
		to.Seconds = append(to.Seconds, experiment.Round(spent.Seconds()))
		to.Loss = append(to.Loss, experiment.Round(loss))
	}
	for k := range studyCheckpoints + 1 {
		start := r.clock.now()
		for *used < budget*k/studyCheckpoints {
			taken, status, err := step()
			if err = cmp.Or(err, r.ctx.Err()); err != nil {
				return trace, gap, err
			}
			if status == hvi.Diverged {
				return trace, gap, fmt.Errorf("td: %s overflowed at rate %v; take it out of Study.Rates", e.Name, rate)
			}
			steps, gradients = steps+1, gradients+max(taken, 1)
		}
		spent += r.clock.now() - start
		if k < from {
			continue
		}
		loss, err := learner.ValueError(states, values)
		record(&trace, loss)
		if err == nil && e.gap != nil && slices.Contains(studyGapCheckpoints, k) {
			loss, err = learner.Gap(data.trajectory)
			record(&gap, loss)
		}
		if err != nil {
			return trace, gap, err
		}
	}
	return trace, gap, nil
}
