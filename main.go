// Command hiddenvi runs the course on hidden monotone variational inequalities.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/hiddenvi/hiddenvi/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // A second Ctrl-C ends the process at once.
	cli.Course = course
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
