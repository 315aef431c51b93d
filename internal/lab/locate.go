package lab

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
)

var moduleLine = regexp.MustCompile(`(?m)^module\s+github\.com/hiddenvi/hiddenvi\s*$`)

// Locate returns the course directory that is or contains dir.
func Locate(dir string) (string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	for !isCourse(dir) {
		parent := filepath.Dir(dir)
		if parent == dir {
			return "", errors.New("this directory is not inside a copy of the course")
		}
		dir = parent
	}
	return dir, nil
}

func isCourse(dir string) bool {
	mod, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	return err == nil && moduleLine.Match(mod)
}
