package home

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// Step runs work and reports it on one line of progress: the title, a dot
// every few seconds, and the outcome. Work that ends within quiet goes
// unreported. Progress may be nil.
func Step(progress io.Writer, title string, quiet time.Duration, work func() error) error {
	if progress == nil {
		return work()
	}
	start := time.Now()
	result := make(chan error, 1)
	go func() { result <- work() }()
	if quiet > 0 {
		select {
		case err := <-result:
			return err
		case <-time.After(quiet):
		}
	}
	fmt.Fprint(progress, title, " ...")
	for {
		select {
		case <-time.After(3 * time.Second):
			fmt.Fprint(progress, ".")
		case err := <-result:
			if err != nil {
				fmt.Fprintln(progress, " stopped")
			} else {
				fmt.Fprintf(progress, " done (%.0f s)\n", time.Since(start).Seconds())
			}
			return err
		}
	}
}

// Command is like [exec.CommandContext], but the end of ctx first interrupts
// the program, so that it can stop its own children.
func Command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 20 * time.Second
	return cmd
}

// Output runs cmd and returns its standard output without the final newline.
// An error quotes the end of its standard error.
func Output(cmd *exec.Cmd) (string, error) {
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, Tail(stderr.String()))
	}
	return strings.TrimRight(string(out), "\r\n"), nil
}

// Tail returns the last lines of a log, indented for an error message.
func Tail(log string) string {
	lines := strings.Split(strings.TrimSpace(log), "\n")
	return "    " + strings.Join(lines[max(0, len(lines)-12):], "\n    ")
}
