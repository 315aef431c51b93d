package notebook

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hiddenvi/hiddenvi/internal/lab"
)

const course = "../.."

var setUp = sync.OnceValues(func() (*lab.Lab, error) {
	// Cells are compiled out of sight of go test, which caches results by the
	// files that a test looks at. Looking at every file keeps that cache honest.
	err := filepath.WalkDir(course, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		_, _ = os.Stat(path)
		return err
	})
	if err != nil {
		return nil, err
	}
	return lab.Setup(context.Background(), course, lab.Options{Progress: os.Stderr})
})

func run(t *testing.T, nb *Notebook, e lab.Execution) *Notebook {
	t.Helper()
	if testing.Short() {
		t.Skip("needs Jupyter")
	}
	l, err := setUp()
	if err != nil {
		t.Fatal(err)
	}
	fresh, err := nb.Run(t.Context(), l, e)
	if err != nil {
		t.Fatal(err)
	}
	return fresh
}

// TestLessons runs every lesson on the real kernel and compares its saved outputs.
func TestLessons(t *testing.T) {
	paths, _ := filepath.Glob(course + "/notebooks/*.ipynb")
	if len(paths) == 0 {
		t.Fatal("found no lessons")
	}
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			saved, err := Read(path)
			if err != nil {
				t.Fatal(err)
			}
			fresh := run(t, saved, lab.Execution{Dir: filepath.Dir(path), Timeout: 10 * time.Minute})
			if err := fresh.Failure(); err != nil {
				t.Fatal(err)
			}
			if err := saved.Stale(fresh); err != nil {
				t.Errorf("%v\nIf that is intended, check the prose and run: go run ./internal/notebook/rerun notebooks/%s", err, name)
			}
		})
	}
}

func TestEveryKindOfFailureIsSeen(t *testing.T) {
	cases := []struct{ source, want string }{
		{"%%\nfmt.Println(missing)", "undefined: missing"},
		{"%%\npanic(\"oh dear\")", "oh dear"},
		{"%%\nos.Exit(3)", "exit status 3"},
		{"%%\nfmt.Fprintln(os.Stderr, \"a warning\")", "a warning"},
		{"!false", "exit status 1"},
		{"%nonsense", "nonsense"},
		{"%%\nfmt.Println(\"fine\")", ""},
	}
	var sources []string
	for _, c := range cases {
		sources = append(sources, c.source)
	}
	nb := run(t, New(sources...), lab.Execution{KeepGoing: true})
	for i, c := range cases {
		if got := nb.Cells[i].Failure(); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%q failed with %q, want %q", c.source, got, c.want)
		}
	}
	if got := nb.Cells[len(cases)-1].Printed("stdout"); got != "fine\n" {
		t.Errorf("the last cell printed %q", got)
	}
}

func TestEndlessCellIsStopped(t *testing.T) {
	nb := run(t, New("!sleep 3600", "!echo next"), lab.Execution{Timeout: 2 * time.Second})
	if got := nb.Cells[0].Failure(); !strings.Contains(got, "over 2 s") {
		t.Errorf("the endless cell failed with %q", got)
	}
	if nb.Cells[1].Count != nil {
		t.Error("the run went on after a failure")
	}
}
