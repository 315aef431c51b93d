package cli

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// fakeECharts stands in for the chart library's installer.
func fakeECharts(t *testing.T, err error) {
	path, real := tempFile(t, "library"), findECharts
	findECharts = func(context.Context, io.Writer) (string, error) { return path, err }
	t.Cleanup(func() { findECharts = real })
}

func TestFiguresWritesThreeFormats(t *testing.T) {
	fakeECharts(t, nil)
	dir := filepath.Join(t.TempDir(), "my slides")
	if out := succeed(t, "figures", "1", "--out", dir); !strings.Contains(out, "fastest first: LM(1)") {
		t.Errorf("printed %q", out)
	}
	files := map[string]string{}
	for name, want := range map[string]string{"figure-1.svg": "<svg", "figure-1.html": "echarts.min.js", "figure-1.csv": "panel,series", "echarts.min.js": "library"} {
		content, err := os.ReadFile(filepath.Join(dir, name))
		if files[name] = string(content); err != nil || !strings.Contains(files[name], want) {
			t.Errorf("%s lacks %q (%v)", name, want, err)
		}
	}
	rows, err := csv.NewReader(strings.NewReader(files["figure-1.csv"])).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		if y, _ := strconv.ParseFloat(row[4], 64); strings.HasPrefix(row[0], "Distance") && row[1] == "LM(1)" && y <= 1e-10 {
			if row[3] != "779" { // As the NumPy reference finds.
				t.Errorf("LM(1) solves the game at step %s", row[3])
			}
			return
		}
	}
	t.Error("the CSV file does not show LM(1) solving the game")
}

func TestFiguresWithoutTheChartLibrary(t *testing.T) {
	fakeECharts(t, errors.New("offline"))
	dir := t.TempDir()
	var stderr strings.Builder
	status := Main(t.Context(), []string{"figures", "2", "--out", dir}, io.Discard, &stderr)
	if _, err := os.Stat(filepath.Join(dir, "figure-2.svg")); status != 0 || err != nil || !strings.Contains(stderr.String(), "warning") {
		t.Errorf("status %d, stderr %q, %v", status, &stderr, err)
	}
}

func TestFiguresListsAndRefuses(t *testing.T) {
	if out := succeed(t, "figures", "--list"); !strings.Contains(out, "Hidden rock-paper-scissors") {
		t.Errorf("listed %q", out)
	}
	refuse(t, `no figure "12"`, "figures", "1", "12")
	refuse(t, "--out", "figures", "1", "--out", tempFile(t, ""))
}
