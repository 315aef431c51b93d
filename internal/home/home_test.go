package home

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// counted returns a part in a new home, and how often it has been installed.
func counted(t *testing.T) (Part, *atomic.Int32) {
	t.Setenv(Variable, t.TempDir())
	installs := new(atomic.Int32)
	return Part{Name: "tool", Title: "the tool", Pin: "1", Product: "tool", Install: func(_ context.Context, dir string) error {
		installs.Add(1)
		return os.WriteFile(filepath.Join(dir, "tool"), nil, 0o644)
	}}, installs
}

func ensure(t *testing.T, p Part) string {
	t.Helper()
	dir, err := p.Ensure(t.Context(), nil)
	if err != nil {
		t.Error(err)
	}
	return dir
}

func TestConcurrentCallersInstallOnce(t *testing.T) {
	part, installs := counted(t)
	var callers sync.WaitGroup
	for range 6 {
		callers.Go(func() { ensure(t, part) })
	}
	callers.Wait()
	if installs.Load() != 1 {
		t.Errorf("installed %d times", installs.Load())
	}
}

func TestNewPinOrLostProductInstallsAgain(t *testing.T) {
	part, installs := counted(t)
	first := ensure(t, part)
	if err := os.Remove(filepath.Join(first, "tool")); err != nil {
		t.Fatal(err)
	}
	ensure(t, part)
	part.Pin = "2"
	if second := ensure(t, part); second == first || installs.Load() != 3 {
		t.Errorf("directories %s and %s after %d installations", first, second, installs.Load())
	}
}

func TestHalfAnInstallationIsDiscarded(t *testing.T) {
	part, _ := counted(t)
	broken := part
	broken.Install = func(ctx context.Context, dir string) error {
		return errors.Join(part.Install(ctx, dir), os.WriteFile(filepath.Join(dir, "debris"), nil, 0o644), errors.New("no network"))
	}
	var progress strings.Builder
	if _, err := broken.Ensure(t.Context(), &progress); err == nil || err.Error() != "installing the tool: no network" {
		t.Errorf("error %v", err)
	}
	if !strings.HasSuffix(progress.String(), "stopped\n") {
		t.Errorf("progress %q", &progress)
	}
	if exists(filepath.Join(ensure(t, part), "debris")) {
		t.Error("the failed installation was kept")
	}
}

func TestWaitingForTheLockCanBeInterrupted(t *testing.T) {
	part, _ := counted(t)
	ctx, cancel := context.WithCancel(t.Context())
	holder := part
	holder.Install = func(context.Context, string) error {
		cancel()
		_, err := part.Ensure(ctx, nil)
		return err
	}
	if _, err := holder.Ensure(t.Context(), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}
