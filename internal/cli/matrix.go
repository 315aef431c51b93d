package cli

import (
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/data"
)

func matrixCommand() *cobra.Command {
	var alpha, eta float64
	cmd := &cobra.Command{
		Use:     "matrix FILE --alpha A --eta E",
		Short:   "Give the constants and rates of F(z) = Az, for A in a CSV file",
		Example: "  hiddenvi run matrix A.csv --alpha 0.3 --eta 0.1",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			a, err := data.Shape{Square: true}.ReadMatrix(args[0])
			if err != nil {
				return err
			}
			f, err := hvi.NewAffine(a, nil)
			if err != nil {
				return err
			}
			mu, L := f.Constants()
			if mu <= 0 {
				return fmt.Errorf("%s is not strongly monotone: mu = %.6g (the smallest eigenvalue of its symmetric part), and Theorem 3.2 needs mu > 0", args[0], mu)
			}
			rates, err := hvi.Rate(mu, L, alpha, eta)
			if err != nil {
				return err
			}
			if math.IsInf(rates.Sharp.Rho+rates.Paper.Rho, 0) {
				return fmt.Errorf("--eta %v is so large that the rate overflows", eta)
			}
			result := map[string]any{
				"mu": mu, "L": L, "rho": rates.Paper.Rho, "rho_sharp": rates.Sharp.Rho,
				"rho_is_bound": rates.Kappa <= 1,
			}
			return report(cmd, result, func(w io.Writer) {
				fmt.Fprintf(w, "mu = %.6g, L = %.6g, mu/L = %.6g\n\n", mu, L, mu/L)
				writeRates(w, rates)
			})
		},
	}
	cmd.Flags().Float64Var(&alpha, "alpha", 0, "descent factor α, in [0, 1)")
	cmd.Flags().Float64Var(&eta, "eta", 0, "step size η")
	require(cmd, "alpha", "eta")
	return cmd
}

func writeRates(w io.Writer, rates hvi.Rates) {
	fmt.Fprintln(w, "\trho\teta limit\tbest eta\trho there")
	row := func(name string, g hvi.Guarantee) {
		if g.EtaMax == 0 {
			fmt.Fprintf(w, "%s\t%.6g\tnone\t-\t-\n", name, g.Rho)
			return
		}
		fmt.Fprintf(w, "%s\t%.6g\t%.6g\t%.6g\t%.6g\n", name, g.Rho, g.EtaMax, g.EtaBest, g.RhoBest)
	}
	row("paper", rates.Paper)
	row("sharp", rates.Sharp)
	fmt.Fprintln(w)
	switch {
	case rates.Sharp.EtaMax == 0:
		fmt.Fprintln(w, "No step size guarantees convergence: alpha is not below mu/L.")
	case rates.Sharp.Rho >= 1:
		fmt.Fprintln(w, "Convergence is not guaranteed: eta is not below the sharp limit.")
	default:
		fmt.Fprintln(w, "Every alpha-descent sequence converges linearly.")
	}
	if rates.Kappa > 1 {
		fmt.Fprintln(w, "The paper's rho is not a bound at this eta, which is above 2mu/L².")
	}
}
