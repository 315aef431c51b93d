package td

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/hiddenvi/hiddenvi/hvi/gym"
	"github.com/hiddenvi/hiddenvi/hvi/nn"
)

func tinyStudy() Study {
	return Study{
		Environment: "Puck", Gamma: 0.5, Hidden: []int{4}, Runs: 3, TuningRuns: 1, Rates: []float64{1e-7, 0.01},
		Steps: 20, Batch: 8, Gradients: 100, Samples: 12, TestStates: 4, Rollouts: 2,
	}
}

// untimed erases the one part of a report that differs between runs.
func untimed(r *Report) *Report {
	for _, curve := range slices.Concat(r.Online, r.Offline, r.Gap) {
		for _, run := range curve.Runs {
			clear(run.Seconds)
		}
	}
	return r
}

// interrupter cancels a study when its progress mentions a word.
type interrupter struct {
	at     string
	cancel func()
}

func (w interrupter) Write(p []byte) (int, error) {
	if strings.Contains(string(p), w.at) {
		w.cancel()
	}
	return len(p), nil
}

func TestStudyResumes(t *testing.T) {
	want := untimed(must(tinyStudy().Run(t.Context(), StudyOptions{})))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))

	study, file := tinyStudy(), filepath.Join(t.TempDir(), "new", "report.json")
	study.Runs = 2
	for _, at := range []string{"test states 2/", "tuning 5/", "runs 1/"} {
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := study.Run(ctx, StudyOptions{File: file, Progress: interrupter{at, cancel}}); !errors.Is(err, context.Canceled) {
			t.Fatalf("interrupted at %q, the study returned %v", at, err)
		}
	}
	var progress strings.Builder
	got := untimed(must(tinyStudy().Run(t.Context(), StudyOptions{File: file, Progress: &progress})))
	if !reflect.DeepEqual(got, want) {
		t.Error("interruptions and one core changed the report")
	}
	if left := "Puck: runs 2/3\nPuck: runs 3/3\n"; progress.String() != left {
		t.Errorf("the resumed study did %q, want %q", &progress, left)
	}

	whole := string(must(os.ReadFile(file)))
	for want, text := range map[string]string{
		"not a version 1 report": "notes",
		"other settings":         strings.Replace(whole, `"gamma":0.5`, `"gamma":0.6`, 1),
		"damaged":                strings.Replace(whole, `"steps":[0,`, `"steps":[`, 1),
	} {
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := tinyStudy().Run(t.Context(), StudyOptions{File: file})
		wantMessage(t, err, want)
		if string(must(os.ReadFile(file))) != text {
			t.Errorf("a file that is refused as %q was overwritten", want)
		}
	}
}

func TestStudyIsFair(t *testing.T) {
	r := must(tinyStudy().Run(t.Context(), StudyOptions{}))
	for _, curve := range slices.Concat(r.Online, r.Offline) {
		if curve.Scores != nil && curve.Rate != 0.01 {
			t.Errorf("%s chose the rate %v from scores %v", curve.Method, curve.Rate, curve.Scores)
		}
		for i, run := range curve.Runs {
			if run.Loss[0] != r.Online[0].Runs[i].Loss[0] {
				t.Errorf("%s starts run %d from another network", curve.Method, i)
			}
		}
	}
	for i, gradients := range []float64{20, 200, 1000} {
		if online, offline := r.Online[i].Runs[0], r.Offline[i].Runs[0]; online.Steps[20] != 20 || online.Gradients[20] != gradients || offline.Gradients[20] != 100 {
			t.Errorf("%s spent %v online and %v offline", r.Online[i].Method, online, offline)
		}
	}
}

func TestStudyOnASimulator(t *testing.T) {
	if testing.Short() {
		t.Skip("needs Gymnasium and OpenBLAS")
	}
	study := tinyStudy()
	study.Environment, study.Runs, study.Gradients, study.TestStates = "HalfCheetah-v5", 2, 0, 1
	r := must(study.Run(t.Context(), StudyOptions{BLAS: must(nn.OpenBLAS(t.Context(), nil))}))

	// At full speed a step earns about a thousandth of the return, and 1/(1 − γ) is 2.
	if got, want := r.Test[0].Value, 2*r.Return/1000; math.Abs(got-want) > want/3 || r.Test[0].StdErr == 0 {
		t.Errorf("the test state is worth %v ± %v, want about %v", got, r.Test[0].StdErr, want)
	}
	// Only double sampling has sampled anything before its first step.
	for _, curve := range r.Online {
		if start := curve.Runs[0].Seconds[0]; r.Clock != "cpu" || (curve.Method == "double sampling" && start == 0) {
			t.Errorf("%s is charged %v s of %s time at the start", curve.Method, start, r.Clock)
		}
	}
}

func TestStoredReportsAreCurrent(t *testing.T) {
	for _, id := range []string{"Ant-v4", "HalfCheetah-v5"} {
		r := must(StoredReport(id))
		want, actor := NewStudy(id), must(gym.Stored(id))
		if id == "Ant-v4" { // Its best rates lie further apart.
			want.Rates = []float64{1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3}
		}
		if !reflect.DeepEqual(r.Study, want) || r.Return != actor.Return || r.Policy != "" && r.Policy != actor.Digest() || r.Clock != "cpu" {
			t.Errorf("%s was stored with other settings, another policy or the wall clock", id)
		}
		for _, c := range slices.Concat(r.Online, r.Offline) {
			if c.Rate == slices.Min(r.Study.Rates) || c.Rate == slices.Max(r.Study.Rates) {
				t.Errorf("%s: the best rate of %s, %v, is an end of the grid", id, c.Method, c.Rate)
			}
		}
		unfinished := slices.ContainsFunc(r.Online[0].Runs, func(run Trace) bool { return len(run.Loss) == 0 })
		if unfinished || len(r.Online[0].Runs) != r.Study.Runs || !r.fits(newReport(r.Study, r.Clock, r.Return)) {
			t.Errorf("%s is incomplete", id)
		}
	}
	_, err := StoredReport("Puck")
	wantMessage(t, err, `no report is stored for "Puck"`)
}

// A report that names no policy is of the stored one.
func TestReportWithoutADigest(t *testing.T) {
	const id = "HalfCheetah-v5"
	report, file := must(StoredReport(id)), filepath.Join(t.TempDir(), "report.json")
	report.Policy = ""
	if err := os.WriteFile(file, must(json.Marshal(report)), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := report.Study.Check(StudyOptions{File: file}); err != nil {
		t.Error(err)
	}
	own := must(gym.Stored("Walker2d-v5")) // It has the same sizes.
	own.Environment, own.Return = id, report.Return
	wantMessage(t, report.Study.Check(StudyOptions{File: file, Policy: own}), "another policy")
}

// The first release stored an Ant that stood still, and its reports name it only by its return.
func TestReportOfTheStandingAntIsNotResumed(t *testing.T) {
	report, file := must(StoredReport("Ant-v4")), filepath.Join(t.TempDir(), "report.json")
	if report.Return < 3000 {
		t.Errorf("the stored Ant earns %v, so it does not walk", report.Return)
	}
	report.Policy, report.Return = "", 1034.5
	if err := os.WriteFile(file, must(json.Marshal(report)), 0o600); err != nil {
		t.Fatal(err)
	}
	wantMessage(t, report.Study.Check(StudyOptions{File: file}), "another policy")
}

func TestBadStudies(t *testing.T) {
	for want, edit := range map[string]func(*Study){
		"Gamma is NaN":        func(s *Study) { s.Gamma = math.NaN() },
		"Rates is []":         func(s *Study) { s.Rates = nil },
		"Hidden is [0]":       func(s *Study) { s.Hidden = []int{0} },
		"Runs is 1":           func(s *Study) { s.Runs = 1 },
		"Samples is 0":        func(s *Study) { s.Samples = 0 },
		`stored for "Pong"`:   func(s *Study) { s.Environment = "Pong" },
		"overflowed at rate ": func(s *Study) { s.Rates = []float64{1e100} },
	} {
		study := tinyStudy()
		edit(&study)
		_, err := study.Run(t.Context(), StudyOptions{})
		wantMessage(t, err, want)
	}
}

func TestAgainstReadsAtEqualCost(t *testing.T) {
	slow := Curve{Runs: []Trace{{Steps: []float64{0, 10}, Seconds: []float64{0, 4}, Loss: []float64{100, 1}}}}
	fast := Curve{Runs: []Trace{{Steps: []float64{0, 10}, Seconds: []float64{0, 2}, Loss: []float64{100, 5}}}}
	wantClose(t, "the ratios", []float64{slow.Against(fast, BySteps).Ratio, slow.Against(fast, BySeconds).Ratio}, []float64{0.2, 2}, 1e-14)
}

// For many runs, the bootstrap interval is the normal one.
func TestMeanInterval(t *testing.T) {
	var curve Curve
	rng := rand.New(rand.NewPCG(1, 1))
	for range 900 {
		curve.Runs = append(curve.Runs, Trace{Steps: []float64{0}, Loss: []float64{10 + 3*rng.NormFloat64()}})
	}
	_, mean, low, high := curve.Mean(BySteps)
	wantClose(t, "the half-widths", []float64{mean[0] - low[0], high[0] - mean[0]}, []float64{0.196, 0.196}, 0.02)
}
