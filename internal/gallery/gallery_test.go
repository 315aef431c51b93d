package gallery

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/hiddenvi/hiddenvi/figures/paper"
)

const stored = "../../figures/gallery"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestReadmeIsCurrent(t *testing.T) {
	entries := must(Stored(stored))
	if string(must(Readme(entries))) != string(must(os.ReadFile("../../figures/README.md"))) {
		t.Error("figures/README.md is stale: go run ./internal/gallery/redraw NAME")
	}
	for _, e := range entries {
		if _, err := os.Stat(filepath.Join(stored, e.Name+".svg")); err != nil {
			t.Error(err)
		}
	}
}

// Only the quickest figures are drawn again.
func TestStoredWordsAreCurrent(t *testing.T) {
	dir := t.TempDir()
	for _, e := range must(Draw(t.Context(), dir, must(paper.Select("1", "2")), paper.Options{})) {
		if err := Store(dir, e); err != nil {
			t.Fatal(err)
		}
	}
	got, want := must(Stored(dir)), must(Stored(stored))
	for i := range 2 {
		if !reflect.DeepEqual(got[i].Drawing, want[i].Drawing) {
			t.Errorf("%s is now %+v, but is stored as %+v", got[i].Name, got[i].Drawing, want[i].Drawing)
		}
	}
}

func TestDrawGoesOnAfterAFailure(t *testing.T) {
	entries, err := Draw(t.Context(), t.TempDir(), []paper.Figure{{Name: "broken"}, must(paper.Find("2"))}, paper.Options{})
	if err == nil || !strings.Contains(err.Error(), "broken") || len(entries) != 1 {
		t.Errorf("%d entries, error %v", len(entries), err)
	}
}

func TestTextStaysText(t *testing.T) {
	entries := []Entry{{paper.Figure{Name: "figure-1", Claim: "<b>z* and z*"}, &paper.Drawing{Table: [][]string{{"a|b"}, {"1"}}}}}
	if page := string(must(Page(entries))); !strings.Contains(page, "&lt;b&gt;z* and z*") || !strings.Contains(page, "<th>a|b</th>") {
		t.Errorf("page:\n%s", page)
	}
	if readme := string(must(Readme(entries))); !strings.Contains(readme, `&lt;b>z\* and z\*`) || !strings.Contains(readme, "| a\\|b |\n|---|\n| 1 |") {
		t.Errorf("README:\n%s", readme)
	}
}

func TestUnknownVersionIsRefused(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, recordName), []byte(`{"version": 2}`), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Stored(dir); err == nil || !strings.Contains(err.Error(), "version 1") {
		t.Errorf("error %v", err)
	}
}
