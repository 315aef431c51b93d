package cli

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func libsvmArgs(t *testing.T, content, loss string, more ...string) []string {
	return append([]string{"run", "libsvm", tempFile(t, content), "--loss", loss, "--inner", "200", "--steps", "2"}, more...)
}

func TestRunLIBSVM(t *testing.T) {
	losses := func(args []string) []float64 {
		var got struct {
			Rows, Features int
			Loss           []float64
		}
		if err := json.Unmarshal([]byte(succeed(t, append(args, "--json")...)), &got); err != nil || got.Rows != 2 || got.Features != 3 {
			t.Fatalf("got %+v and the error %v", got, err)
		}
		return got.Loss
	}
	// The model can fit both rows, so each step at η = ½ halves the residuals.
	const file = "1 1:1\n2 1:0.5 3:2\n"
	if got := losses(libsvmArgs(t, file, "squared")); !floats.EqualApprox(got, []float64{1.25, 1.25 / 4, 1.25 / 16}, 1e-9) {
		t.Errorf("got the squared losses %v", got)
	}
	// At η = 2, the first step moves both margins from 0 to 1.
	want := losses(libsvmArgs(t, file, "logistic"))
	if !floats.EqualApprox(want[:2], []float64{math.Ln2, math.Log1p(1 / math.E)}, 1e-9) {
		t.Errorf("got the logistic losses %v", want)
	}
	for _, coding := range []string{"0 1:1\n1 1:0.5 3:2\n", "-1 1:1\n+1 1:0.5 3:2\n"} {
		if got := losses(libsvmArgs(t, coding, "logistic")); !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", coding, got, want)
		}
	}
	if got := losses(libsvmArgs(t, file, "logistic", "--batch", "1")); len(got) != 3 || got[1] == want[1] {
		t.Errorf("with --batch 1, got %v", got)
	}
	if table := succeed(t, libsvmArgs(t, file, "squared", "--eta", "1e9")...); !strings.Contains(table, "2 rows") || !strings.Contains(table, "diverged") {
		t.Errorf("got the table %q", table)
	}
}

func TestRunLIBSVMRefuses(t *testing.T) {
	const file = "1 1:1\n0 2:1\n"
	refuse(t, "line 3", libsvmArgs(t, file+"1 2:x\n", "squared")...)
	refuse(t, "label", libsvmArgs(t, file+"7 2:1\n", "logistic")...)
	refuse(t, "not finite", libsvmArgs(t, "1e200 1:1\n", "squared")...)
	refuse(t, "--loss", libsvmArgs(t, file, "hinge")...)
	for _, flag := range []string{"--inner", "--steps", "--batch", "--eta"} {
		refuse(t, flag, libsvmArgs(t, file, "squared", flag, "-1")...)
	}
	refuse(t, "required", "run", "libsvm", "data.txt")
}
