// Package home manages the one directory into which hiddenvi installs what it needs.
package home

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Variable names the environment variable that moves the directory.
const Variable = "HIDDENVI_HOME"

// Dir returns $HIDDENVI_HOME, or else hiddenvi in the user's cache directory.
func Dir() (string, error) {
	if dir := os.Getenv(Variable); dir != "" {
		return filepath.Abs(dir)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("%w: set %s to a directory that hiddenvi may install into", err, Variable)
	}
	return filepath.Join(cache, "hiddenvi"), nil
}

// Path returns the subdirectory for name at one pin. Each pin has its own, so
// two versions of hiddenvi can share a home.
func Path(name, pin string) (string, error) {
	dir, err := Dir()
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256([]byte(pin))
	return filepath.Join(dir, fmt.Sprintf("%s-%x", name, sum[:5])), nil
}

// A Part is something that is installed once and then reused.
type Part struct {
	Name    string // prefix of its directory
	Title   string // what progress messages and errors call it
	Pin     string // everything that determines its content
	Product string // a file, relative to its directory, without which it is installed again

	// Check, if set, reports a missing prerequisite before anything is announced or changed.
	Check func(ctx context.Context) error
	// Install fills the empty directory dir.
	Install func(ctx context.Context, dir string) error
}

// Ensure installs the part if need be and returns its directory. Several
// processes may call it at once: one installs and the others wait. What an
// interrupted installation left behind is discarded. Progress may be nil.
func (p Part) Ensure(ctx context.Context, progress io.Writer) (string, error) {
	dir, err := Path(p.Name, p.Pin)
	if err != nil {
		return "", err
	}
	done := filepath.Join(dir, ".installed")
	installed := func() bool { return exists(done) && exists(filepath.Join(dir, p.Product)) }
	if installed() {
		return dir, nil
	}
	if p.Check != nil {
		if err := p.Check(ctx); err != nil {
			return "", err
		}
	}
	err = Step(progress, "Installing "+p.Title, 0, func() error {
		unlock, err := Lock(ctx, dir)
		if err != nil {
			return err
		}
		defer unlock()
		if installed() {
			return nil
		}
		if err := os.RemoveAll(dir); err != nil {
			return err
		}
		if err := os.Mkdir(dir, 0o755); err != nil {
			return err
		}
		if err := p.Install(ctx, dir); err != nil {
			return err
		}
		return os.WriteFile(done, nil, 0o644)
	})
	if err != nil {
		return "", fmt.Errorf("installing %s: %w", p.Title, err)
	}
	return dir, nil
}

// Lock waits until no other process or goroutine holds the lock of dir, a
// result of [Path]. The system releases the lock if its holder dies.
func Lock(ctx context.Context, dir string) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Dir(dir), 0o755); err != nil {
		return nil, fmt.Errorf("%w: set %s to a directory that hiddenvi may install into", err, Variable)
	}
	lock := flock.New(dir + ".lock")
	if _, err := lock.TryLockContext(ctx, 100*time.Millisecond); err != nil {
		return nil, err
	}
	return func() { _ = lock.Unlock() }, nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
