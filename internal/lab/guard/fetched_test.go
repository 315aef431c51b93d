package guard

import (
	"os"
	"path/filepath"
	"testing"
)

func TestFetchedLastsUntilTheModulesChange(t *testing.T) {
	for _, file := range []string{"go.mod", "go.work"} {
		var f Fetched
		dir := t.TempDir()
		expect := func(want bool, imports ...string) {
			t.Helper()
			if got := f.Has(dir, imports); got != want {
				t.Errorf("%s: Has(%q) is %v", file, imports, got)
			}
		}
		expect(false, "a")
		f.Add(dir, []string{"a"})
		expect(false, "a", "b")
		f.Add(dir, []string{"b"})
		expect(true, "a", "b")

		if err := os.WriteFile(filepath.Join(dir, file), []byte("edited"), 0o644); err != nil {
			t.Fatal(err)
		}
		expect(false, "b")
		f.Add(dir, []string{"b"})
		expect(true, "b")
		expect(false, "a")
	}
}
