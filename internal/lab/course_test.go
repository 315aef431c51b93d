package lab

import (
	"archive/zip"
	"bytes"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/hiddenvi/hiddenvi/internal/atomicfile"
)

type files = map[string]string

const courseModule = "module github.com/hiddenvi/hiddenvi\n"

func shipped(contents files) fstest.MapFS {
	course := fstest.MapFS{}
	for name, text := range contents {
		course[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return course
}

func put(t *testing.T, dir string, contents files) {
	t.Helper()
	for name, text := range contents {
		if err := atomicfile.Write(filepath.Join(dir, name), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
}

// expect writes a course to dir, then checks what dir holds and which files were reported as edited.
func expect(t *testing.T, dir string, course, want files, wantEdited ...string) {
	t.Helper()
	edited, err := WriteCourse(dir, shipped(course))
	if err != nil || !slices.Equal(edited, wantEdited) {
		t.Fatalf("edited %q, error %v; want %q", edited, err, wantEdited)
	}
	found, err := studentFiles(os.DirFS(dir))
	if err != nil {
		t.Fatal(err)
	}
	delete(found, manifestName)
	if !maps.EqualFunc(found, want, func(data []byte, text string) bool { return string(data) == text }) {
		t.Errorf("the directory holds %q, want %q", found, want)
	}
}

func TestUpgradeKeepsEdits(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new course")
	first := files{"go.mod": courseModule, "a/plain": "1", "a/edited": "1", "deleted": "1", "retired": "1", "retired, edited": "1"}
	expect(t, dir, first, first)

	put(t, dir, files{"a/edited": "mine", "retired, edited": "mine", "notes": "mine", "clash": "mine"})
	if err := os.Remove(filepath.Join(dir, "deleted")); err != nil {
		t.Fatal(err)
	}
	second := files{"go.mod": courseModule, "a/plain": "2", "a/edited": "2", "deleted": "2", "added": "2", "clash": "2"}
	want := files{
		"go.mod": courseModule, "a/plain": "2", "deleted": "2", "added": "2",
		"a/edited": "mine", "retired, edited": "mine", "notes": "mine", "clash": "mine",
	}
	expect(t, dir, second, want, "a/edited", "clash")
	expect(t, dir, second, want, "a/edited", "clash")
}

// `go run . lab --dir .` embeds the reader's edits, which must not pass for shipped files.
func TestEditsSurviveABinaryBuiltFromThem(t *testing.T) {
	dir := t.TempDir()
	expect(t, dir, files{"lesson": "1"}, files{"lesson": "1"})
	mine := files{"lesson": "mine", "notes": "mine"}
	put(t, dir, mine)
	expect(t, dir, mine, mine)
	expect(t, dir, files{"lesson": "2"}, mine, "lesson")
}

func TestLinkIsNotReplaced(t *testing.T) {
	dir := t.TempDir()
	expect(t, dir, files{"lesson": "1"}, files{"lesson": "1"})
	lesson := filepath.Join(dir, "lesson")
	if err := errors.Join(os.Rename(lesson, filepath.Join(dir, "moved")), os.Symlink("moved", lesson)); err != nil {
		t.Fatal(err)
	}
	expect(t, dir, files{"lesson": "2"}, files{"lesson": "1", "moved": "1"}, "lesson")
}

func TestSolutionsAreLeftOut(t *testing.T) {
	dir := t.TempDir()
	expect(t, dir, files{"exercises/01": "?", "exercises/solutions/01": "!"}, files{"exercises/01": "?"})
	if _, err := os.Stat(filepath.Join(dir, "exercises", "solutions")); err == nil {
		t.Error("the solutions were written")
	}
}

func TestCheckoutIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	checkout := files{"go.mod": courseModule, "notebooks/mine": ""}
	put(t, dir, checkout)
	expect(t, dir, files{"lesson": "1"}, checkout)
	if found, err := Locate(filepath.Join(dir, "notebooks")); found != dir {
		t.Errorf("located %q, %v; want %q", found, err, dir)
	}
}

func TestUnsuitableDirectories(t *testing.T) {
	for want, contents := range map[string]files{
		"another Go module": {"go.mod": "module example.com/thesis\n"},
		"newer hiddenvi":    {manifestName: `{"version": 2, "files": []}`},
		"damaged":           {manifestName: `{"version": 1, "fi`},
	} {
		dir := t.TempDir()
		put(t, dir, contents)
		if _, err := WriteCourse(dir, shipped(files{"lesson": "1"})); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
		if entries, _ := os.ReadDir(dir); len(entries) != 1 {
			t.Errorf("%s: wrote files all the same", want)
		}
	}
}

func TestOnlyThePinnedEChartsIsAccepted(t *testing.T) {
	var wheel bytes.Buffer
	archive := zip.NewWriter(&wheel)
	if err := errors.Join(archive.AddFS(shipped(files{"nicegui/elements/lib/echarts/echarts.min.js": "another version"})), archive.Close()); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	put(t, dir, files{echarts.wheel: wheel.String()})
	if _, err := echarts.extract(filepath.Join(dir, echarts.wheel)); err == nil || !strings.Contains(err.Error(), "SHA-256") {
		t.Errorf("error %v", err)
	}
}
