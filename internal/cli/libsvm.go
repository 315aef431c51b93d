package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/data"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
)

func libsvmCommand() *cobra.Command {
	var (
		loss     string
		inner    int
		method   sso.SSO
		settings sso.Settings
	)
	cmd := &cobra.Command{
		Use:   "libsvm FILE --loss logistic|squared --inner M --steps T",
		Short: "Fit a linear model to a LIBSVM file by target-based surrogates (SSO)",
		Long: `Fit a linear model to a LIBSVM file by SSO, from θ = 0, with M steps of Armijo
gradient descent on each of T surrogates.

The logistic loss takes the labels ±1, 0/1 or 1/2. The squared loss is ½(z − y)²
for the labels as written. The loss shown is the mean over the whole file.`,
		Example: "  hiddenvi run libsvm data.txt --loss logistic --inner 20 --steps 100 --batch 125",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case inner < 1:
				return fmt.Errorf("--inner is %d, want 1 or more", inner)
			case settings.Steps < 0:
				return fmt.Errorf("--steps is %d, want 0 or more", settings.Steps)
			case cmd.Flags().Changed("batch") && settings.Batch < 1:
				return fmt.Errorf("--batch is %d, want 1 or more", settings.Batch)
			case cmd.Flags().Changed("eta") && !(method.Eta > 0):
				return fmt.Errorf("--eta is %v, want a positive number", method.Eta)
			}
			problem, err := libsvmProblem(args[0], loss)
			if err != nil {
				return err
			}
			if asJSON, _ := cmd.Flags().GetBool("json"); !asJSON {
				settings.KeepEvery = (settings.Steps-1)/10 + 1
			}
			method.Inner = hvi.FixedSteps(inner)
			settings.Watch = func([]int, []float64) error { return cmd.Context().Err() }
			result, err := sso.Solve(problem, nil, settings, method)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			rows, features := problem.Dims()
			h := result.History
			return report(cmd, map[string]any{"rows": rows, "features": features, "loss": h.Loss, "status": result.Status}, func(w io.Writer) {
				fmt.Fprintf(w, "%d rows, %d features\n\nstep\tmean %s loss\n", rows, features, loss)
				for i, step := range h.Step {
					fmt.Fprintf(w, "%d\t%.6g\n", step, h.Loss[i])
				}
				if result.Status != hvi.OutOfSteps {
					fmt.Fprintf(w, "\nStopped after %d steps: %v.\n", result.Steps, result.Status)
				}
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&loss, "loss", "", "logistic or squared")
	flags.IntVar(&inner, "inner", 0, "inner steps on each surrogate")
	flags.IntVar(&settings.Steps, "steps", 0, "outer steps")
	flags.IntVar(&settings.Batch, "batch", 0, "examples in a batch (default all)")
	flags.Float64Var(&method.Eta, "eta", 0, "step size η (default 1/(2L): 2 for logistic, 0.5 for squared)")
	flags.Uint64Var(&settings.Seed, "seed", 0, "seed for drawing batches")
	require(cmd, "loss", "inner", "steps")
	return cmd
}

func libsvmProblem(path, lossName string) (*sso.Problem, error) {
	if lossName != "logistic" && lossName != "squared" {
		return nil, fmt.Errorf("--loss is %q, want logistic or squared", lossName)
	}
	features, labels, err := data.ReadLIBSVM(path)
	if err != nil {
		return nil, err
	}
	loss := sso.Squared()
	if lossName == "logistic" {
		loss = sso.Logistic()
		if labels, err = data.Signs(labels); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	problem, err := sso.NewLinear(features, labels, loss)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return problem, nil
}
