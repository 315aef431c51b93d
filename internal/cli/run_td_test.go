package cli

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hiddenvi/hiddenvi/hvi/td"
)

func TestRunTD(t *testing.T) {
	args := append(strings.Fields("run td Puck --pure-go --hidden 4 --runs 2 --tuning-runs 1 --rates 0.01 --steps 20 --batch 8 --gradients 50 --samples 8 --out"),
		filepath.Join(t.TempDir(), "puck.json"))
	if table := succeed(t, args...); strings.Count(table, "\n") != 15 || !strings.Contains(table, "double sampling") {
		t.Errorf("want a heading and 14 rows:\n%s", table)
	}
	var report td.Report
	if err := json.Unmarshal([]byte(succeed(t, append(args, "--json")...)), &report); err != nil || report.Study.Batch != 8 || len(report.Gap) != 4 {
		t.Errorf("error %v, report %+v", err, report.Study)
	}
	refuse(t, "other settings", append(args, "--gamma", "0.5")...)
	refuse(t, "Runs is 1", "run", "td", "Puck", "--pure-go", "--runs", "1")
	refuse(t, `"Pong"`, "run", "td", "Pong", "--pure-go")
}
