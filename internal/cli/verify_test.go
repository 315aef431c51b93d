package cli

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestVerify(t *testing.T) {
	var results []struct {
		ID, Verdict string
		Trials      int
	}
	output := succeed(t, "verify", "errata/hvi-step-range", "hvi/prop-3.3", "--seed", "5", "--json")
	if err := json.Unmarshal([]byte(output), &results); err != nil {
		t.Fatal(err)
	}
	if len(results) != 2 || results[0].Verdict != "corrected" || results[1].ID != "hvi/prop-3.3" || results[1].Trials < 100 {
		t.Errorf("got %+v", results)
	}
	if table := succeed(t, "verify", "hvi/lem-A.2"); !strings.Contains(table, "control: the solution on the boundary") {
		t.Errorf("a lone statement should come with its evidence:\n%s", table)
	}
	if list := succeed(t, "verify", "--list"); !strings.Contains(list, "hvi/sharp-rate") {
		t.Error(list)
	}
	refuse(t, "hvi/thm-9", "verify", "hvi/thm-9")
	refuse(t, "seed", "verify", "--seed", "-1")
}

func TestCertify(t *testing.T) {
	args := func(more string) []string { return strings.Fields("certify --mu 1 --L 2 --alpha 1/4 " + more) }
	saved := succeed(t, args("--eta 0.1 --paper --json")...)
	if table := succeed(t, "certify", "--check", tempFile(t, saved)); !strings.Contains(table, "0.9425 (exactly 377/400)") {
		t.Error(table)
	}
	refuse(t, "invalid certificate", "certify", "--check", tempFile(t, strings.Replace(saved, "377/400", "373/400", 1)))
	refuse(t, "not a certificate", "certify", "--check", tempFile(t, "1, 2"))
	refuse(t, "eta", args("")...)
	refuse(t, "fraction", args("--eta NaN")...)
	refuse(t, "Eta must be positive", args("--eta -1")...)
	refuse(t, "only where", args("--eta 1 --paper")...)
}
