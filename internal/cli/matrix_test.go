package cli

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func TestRunMatrix(t *testing.T) {
	file := tempFile(t, "3,4\n-4,3\n") // μ = 3 and L = 5, so κ = 0.8 at η = 0.12.
	var got map[string]any
	if err := json.Unmarshal([]byte(succeed(t, "run", "matrix", file, "--alpha", "0.25", "--eta", "0.12", "--json")), &got); err != nil {
		t.Fatal(err)
	}
	for key, want := range map[string]float64{"mu": 3, "L": 5, "rho": 0.9625, "rho_sharp": 0.9025} {
		if v, _ := got[key].(float64); math.Abs(v-want) > 1e-12 {
			t.Errorf("%s = %v, want %v", key, got[key], want)
		}
	}
	for _, c := range [][3]string{
		{"0.25", "0.12", "converges linearly"},
		{"0.7", "0.01", "No step size"},
		{"0.25", "0.2", "not below the sharp limit"},
		{"0.25", "0.3", "not a bound"},
	} {
		if table := succeed(t, "run", "matrix", file, "--alpha", c[0], "--eta", c[1]); !strings.Contains(table, c[2]) {
			t.Errorf("want %q in\n%s", c[2], table)
		}
	}
}

func TestRunMatrixRefusesBadInput(t *testing.T) {
	good := tempFile(t, "3,4\n-4,3\n")
	refuse(t, "not strongly monotone: mu = -0.75", "run", "matrix", tempFile(t, "0.75,-4\n4,-0.75\n"), "--alpha=0", "--eta=0.1")
	refuse(t, "alpha is 1", "run", "matrix", good, "--alpha=1", "--eta=0.1")
	refuse(t, "eta is NaN", "run", "matrix", good, "--alpha=0", "--eta=NaN")
	refuse(t, "overflows", "run", "matrix", good, "--alpha=0", "--eta=1e300")
	refuse(t, "eta", "run", "matrix", good, "--alpha=0")
}
