package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func chainArgs(t *testing.T, transitions, rewards, features, gamma string) []string {
	return []string{"run", "chain", "--transitions", tempFile(t, transitions), "--rewards", tempFile(t, rewards),
		"--features", tempFile(t, features), "--gamma", gamma}
}

func TestRunChain(t *testing.T) {
	// One constant feature predicts the mean reward over 1 − γ. The files are pandas' with index=False.
	args := chainArgs(t, "0,1\n0.5,0.5\n1.0,0.0\n", "0\n3.0\n0.0\n", "0\n1.0\n1.0\n", "0.5")
	var got struct{ Stationary, Values []float64 }
	if err := json.Unmarshal([]byte(succeed(t, append(args, "--json")...)), &got); err != nil {
		t.Fatal(err)
	}
	if !floats.EqualApprox(got.Stationary, []float64{2. / 3, 1. / 3}, 1e-12) || !floats.EqualApprox(got.Values, []float64{4, 4}, 1e-12) {
		t.Errorf("got %+v", got)
	}
	if table := succeed(t, args...); !strings.Contains(table, "0.666667") {
		t.Errorf("got the table %q", table)
	}
}

func TestRunChainRefuses(t *testing.T) {
	const p, r, phi = "0,1\n1,0\n", "1\n2\n", "1\n1\n"
	refuse(t, "row 2 of transitions", chainArgs(t, "0,1\n0.5,0.4\n", r, phi, "0.9")...)
	refuse(t, "no unique stationary", chainArgs(t, "1,0\n0,1\n", r, phi, "0.9")...)
	refuse(t, "--rewards", chainArgs(t, p, "1\n2\n3\n", phi, "0.9")...)
	refuse(t, "line 2", chainArgs(t, p, r, "1\nnan\n", "0.9")...)
	refuse(t, "gamma", chainArgs(t, p, r, phi, "1")...)
	refuse(t, "overflow", chainArgs(t, p, "1e308\n1e308\n", phi, "0.9")...)
	refuse(t, "required", "run", "chain")
}
