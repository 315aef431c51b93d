// Rerun executes notebooks on the GoNB kernel and saves their new outputs.
// A notebook in which a cell fails is left as it was.
//
//	go run ./internal/notebook/rerun notebooks/03-convergence.ipynb
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"reflect"
	"syscall"
	"time"

	"github.com/hiddenvi/hiddenvi/internal/lab"
	"github.com/hiddenvi/hiddenvi/internal/notebook"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := rerunAll(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func rerunAll(ctx context.Context, paths []string) error {
	if len(paths) == 0 {
		return errors.New("usage: go run ./internal/notebook/rerun NOTEBOOK [NOTEBOOK ...]")
	}
	course, err := lab.Locate(".")
	if err != nil {
		return err
	}
	l, err := lab.Setup(ctx, course, lab.Options{Progress: os.Stderr})
	if err != nil {
		return err
	}
	var failures []error
	for _, path := range paths {
		start := time.Now()
		if err := rerun(ctx, l, path); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			failures = append(failures, fmt.Errorf("%s is unchanged: %w", path, err))
		} else {
			fmt.Printf("%s: saved after %.1f s\n", path, time.Since(start).Seconds())
		}
	}
	return errors.Join(failures...)
}

func rerun(ctx context.Context, l *lab.Lab, path string) error {
	saved, err := notebook.Read(path)
	if err != nil {
		return err
	}
	fresh, err := saved.Run(ctx, l, lab.Execution{Dir: filepath.Dir(path)})
	if err != nil {
		return err
	}
	if err := fresh.Failure(); err != nil {
		return err
	}
	if now, err := notebook.Read(path); err != nil || !reflect.DeepEqual(now, saved) {
		return errors.New("it was edited while it ran")
	}
	return fresh.Write(path)
}
