package td

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/internal/experiment"
	"github.com/hiddenvi/hiddenvi/internal/tdmethods"
)

//go:embed reports/Ant-v4.json reports/HalfCheetah-v5.json
var storedReports embed.FS

const reportVersion = 1

// A Report holds the results of a [Study]. Each list of curves starts with TD(0).
type Report struct {
	Version int     `json:"version"`
	Study   Study   `json:"study"`
	Return  float64 `json:"return"` // as the policy's file gives it; 0 for Puck's expert

	// Policy is the Digest of the gym.Actor that was evaluated. If it is empty, the
	// policy was Puck's expert, or the stored one that has this Return.
	Policy string `json:"policy,omitempty"`

	// Clock is "cpu" if times are the CPU time of the learner's one thread plus
	// that of the simulator, which leaves out waiting for a busy machine. With
	// pure Go products, which use several threads, it is "wall".
	Clock string `json:"clock"`

	Test    []TestState `json:"test"`
	Online  []Curve     `json:"online"`  // value error, Figure 4
	Offline []Curve     `json:"offline"` // value error, Figure 9
	Gap     []Curve     `json:"gap"`     // Bellman gap of the same offline runs, Figure 8
}

// A TestState is a state with its true value.
type TestState struct {
	Observation []float64 `json:"observation"`
	Value       float64   `json:"value"`
	StdErr      float64   `json:"std_err"` // of Value, if it comes from roll-outs
}

// StoredReport returns the report of [NewStudy] on HalfCheetah-v5, or with more
// rates on Ant-v4, as written by `hiddenvi run td`.
func StoredReport(environment string) (*Report, error) {
	r, err := experiment.Load[Report](storedReports, "reports/"+environment+".json", reportVersion)
	if err != nil {
		return nil, fmt.Errorf("td: no report is stored for %q, only for Ant-v4 and HalfCheetah-v5", environment)
	}
	return r, nil
}

// TestSet returns the test states, one a row, and their values.
func (r *Report) TestSet() (states *mat.Dense, values []float64) {
	states = mat.NewDense(len(r.Test), len(r.Test[0].Observation), nil)
	for i, test := range r.Test {
		states.SetRow(i, test.Observation)
		values = append(values, test.Value)
	}
	return states, values
}

// Baselines returns two value errors to judge others by: that of the best
// constant, and the one that the true values would be expected to show, because
// the test values come from roll-outs.
func (r *Report) Baselines() (constant, noise float64) {
	_, values := r.TestSet()
	for _, test := range r.Test {
		noise += test.StdErr * test.StdErr / float64(len(r.Test))
	}
	return stat.PopVariance(values, nil), noise
}

// newReport returns a report with an empty place for every result.
func newReport(s Study, clock string, policyReturn float64) *Report {
	r := &Report{Version: reportVersion, Study: s, Return: policyReturn, Clock: clock, Test: make([]TestState, s.TestStates)}
	curves := func(online bool) (list []Curve) {
		for _, m := range tdmethods.List(online) {
			curve := Curve{Method: m.Name, Rate: m.Rate, Runs: make([]Trace, s.Runs)}
			if m.Rate == 0 {
				curve.Scores = slices.Repeat([]float64{-1}, len(s.Rates))
			}
			list = append(list, curve)
		}
		return list
	}
	r.Online = curves(true)
	if s.Gradients > 0 {
		r.Gap, r.Offline = curves(false), curves(false)
	}
	return r
}

// entries pairs each curve with its method.
func (r *Report) entries() (entries []studyEntry) {
	for i, m := range tdmethods.List(true) {
		entries = append(entries, studyEntry{m, &r.Online[i], nil})
	}
	for i, m := range tdmethods.List(false)[:len(r.Offline)] {
		entries = append(entries, studyEntry{m, &r.Offline[i], &r.Gap[i]})
	}
	return entries
}

// resume returns the results that the study's file has, or none if there is no
// file. An empty clock matches any.
func (w *studyWorld) resume(options StudyOptions, clock string) (*Report, error) {
	file, fresh := options.File, newReport(w.Study, clock, 0)
	if w.actor != nil {
		fresh.Return, fresh.Policy = w.actor.Return, w.actor.Digest()
	}
	old, err := experiment.Load[Report](nil, file, reportVersion)
	if file == "" || errors.Is(err, fs.ErrNotExist) {
		return fresh, nil
	}
	if err != nil {
		return nil, fmt.Errorf("td: %w; choose another file", err)
	}
	if old.Policy == "" && options.Policy == nil {
		old.Policy = fresh.Policy
	}
	runs := fresh.Study.Runs
	old.Study.Runs = max(old.Study.Runs, runs)
	switch {
	case !reflect.DeepEqual(old.Study, fresh.Study):
		return nil, fmt.Errorf("td: %s holds a study with other settings or more runs; choose another file", file)
	case old.Policy != fresh.Policy || old.Return != fresh.Return:
		return nil, fmt.Errorf("td: %s holds a study of another policy; choose another file", file)
	case clock != "" && old.Clock != clock:
		return nil, fmt.Errorf("td: %s holds a study timed by another clock, %q; choose another file", file, old.Clock)
	}
	if !old.fits(fresh) {
		return nil, fmt.Errorf("td: %s is damaged; delete it to start again", file)
	}
	for _, curves := range [][]Curve{old.Online, old.Offline, old.Gap} {
		for i, c := range curves {
			curves[i].Runs = append(c.Runs, make([]Trace, runs-len(c.Runs))...)
		}
	}
	return old, nil
}

// fits reports whether r, read from a file, has the shape of fresh, with each
// test state and each run either whole or missing.
func (r *Report) fits(fresh *Report) bool {
	same := func(ours, theirs []Curve, rows int) bool {
		return slices.EqualFunc(ours, theirs, func(a, b Curve) bool {
			return a.Method == b.Method && len(a.Scores) == len(b.Scores) && len(a.Runs) <= len(b.Runs) &&
				slices.EqualFunc(a.Runs, r.Online[0].Runs, func(t, first Trace) bool {
					n := rows * min(len(first.Loss), 1)
					return len(t.Loss) == n && len(t.Steps) == n && len(t.Gradients) == n && len(t.Seconds) == n
				})
		})
	}
	widths := map[int]bool{0: true}
	for _, test := range r.Test {
		widths[len(test.Observation)] = true
	}
	return len(r.Test) == len(fresh.Test) && len(widths) <= 2 && same(r.Online, fresh.Online, studyCheckpoints+1) &&
		same(r.Offline, fresh.Offline, studyCheckpoints+1) && same(r.Gap, fresh.Gap, len(studyGapCheckpoints))
}
