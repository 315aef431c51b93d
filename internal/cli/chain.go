package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/hiddenvi/hiddenvi/hvi/data"
	"github.com/hiddenvi/hiddenvi/hvi/td"
)

func chainCommand() *cobra.Command {
	var transitions, rewards, features string
	var gamma float64
	cmd := &cobra.Command{
		Use:   "chain --transitions P --rewards R --features PHI --gamma G",
		Short: "Find the stationary distribution and TD fixed point of a Markov reward process",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			task, err := readChain(transitions, rewards, features, gamma)
			if err != nil {
				return err
			}
			theta, values, err := task.FixedPoint()
			if err != nil {
				return err
			}
			result := struct {
				Stationary []float64 `json:"stationary"`
				Values     []float64 `json:"values"`
				TrueValues []float64 `json:"true_values"`
				Theta      []float64 `json:"theta"`
			}{task.Chain().Stationary(), values, task.Chain().Values(), theta}
			return report(cmd, result, func(w io.Writer) {
				fmt.Fprintln(w, "row\tstationary\tTD value\ttrue value")
				for i, value := range values {
					fmt.Fprintf(w, "%d\t%.6g\t%.6g\t%.6g\n", i+1, result.Stationary[i], value, result.TrueValues[i])
				}
			})
		},
	}
	cmd.Flags().StringVar(&transitions, "transitions", "", "CSV `file` of the n×n matrix P, whose rows sum to 1")
	cmd.Flags().StringVar(&rewards, "rewards", "", "CSV `file` of the n rewards, as a row or a column")
	cmd.Flags().StringVar(&features, "features", "", "CSV `file` of the n×d matrix Φ, one row a state")
	cmd.Flags().Float64Var(&gamma, "gamma", 0, "the discount γ, in [0, 1)")
	require(cmd, "transitions", "rewards", "features", "gamma")
	return cmd
}

func readChain(transitions, rewards, features string, gamma float64) (*td.Linear, error) {
	p, err := data.Shape{Square: true}.ReadMatrix(transitions)
	if err != nil {
		return nil, fmt.Errorf("--transitions: %w", err)
	}
	states := data.Shape{Rows: p.RawMatrix().Rows}
	r, err := states.ReadVector(rewards)
	if err != nil {
		return nil, fmt.Errorf("--rewards: %w", err)
	}
	phi, err := states.ReadMatrix(features)
	if err != nil {
		return nil, fmt.Errorf("--features: %w", err)
	}
	chain, err := td.NewChain(p, r, gamma)
	if err != nil {
		return nil, err
	}
	return td.NewLinear(chain, phi)
}
