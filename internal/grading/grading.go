// Package grading makes the students' copy of the exercises and grades what
// comes back, both with nbgrader.
package grading

import (
	"context"
	_ "embed"
	"io"
	"os"
	"path/filepath"

	"github.com/hiddenvi/hiddenvi/internal/home"
	"github.com/hiddenvi/hiddenvi/internal/lab"
)

var (
	//go:embed requirements.txt
	requirements string
	//go:embed nbgrader_config.json
	config []byte
)

// Setup is [lab.Setup] with nbgrader installed.
func Setup(ctx context.Context, course string, progress io.Writer) (*lab.Lab, error) {
	return lab.Setup(ctx, course, lab.Options{Progress: progress, Packages: []string{requirements}})
}

// Release returns the students' copy of a source notebook.
func Release(ctx context.Context, l *lab.Lab, sources map[string][]byte) (map[string][]byte, error) {
	dir, err := os.MkdirTemp("", "hiddenvi-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := os.WriteFile(filepath.Join(dir, "nbgrader_config.json"), config, 0o644); err != nil {
		return nil, err
	}
	for name, data := range sources {
		if err := os.MkdirAll(filepath.Join(dir, "source", "all"), 0o755); err != nil {
			return nil, err
		}
		if err := os.WriteFile(filepath.Join(dir, "source", "all", name+".ipynb"), data, 0o644); err != nil {
			return nil, err
		}
	}
	cmd := l.Command(ctx, "-m", "nbgrader", "generate_assignment", "all", "--no-db")
	cmd.Dir = dir
	if _, err := home.Output(cmd); err != nil {
		return nil, err
	}
	copies := map[string][]byte{}
	for name := range sources {
		if copies[name], err = os.ReadFile(filepath.Join(dir, "release", "all", name+".ipynb")); err != nil {
			return nil, err
		}
	}
	return copies, nil
}
