// Package cli is the hiddenvi command line, one file a verb.
package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"
)

// Main runs the command with the given arguments and returns its exit status.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:                "hiddenvi",
		Short:              "A course and toolkit on hidden monotone variational inequalities",
		SilenceUsage:       true,
		SilenceErrors:      true,
		DisableSuggestions: true,
		CompletionOptions:  cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	root.AddCommand(
		labCommand(),
		figuresCommand(),
		siteCommand(),
		runCommand(),
		verifyCommand(),
		certifyCommand(),
		assignCommand(),
		gradeCommand(),
	)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		fmt.Fprintln(stderr, "hiddenvi:", err)
		return 1
	}
	return 0
}
