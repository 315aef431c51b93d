package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"

	"github.com/spf13/cobra"

	"github.com/hiddenvi/hiddenvi/proofs"
)

func certifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "certify",
		Short: "Prove a convergence rate in exact arithmetic",
		Long: `Prove a convergence rate of α-descent in exact arithmetic, for every dimension.

The constants are fractions or decimals, and are read exactly.`,
		Example: `  hiddenvi certify --mu 1 --L 2 --alpha 1/4 --eta 0.1
  hiddenvi certify --mu 1 --L 2 --alpha 1/4 --eta 0.1 --paper --json > rate.json
  hiddenvi certify --check rate.json`,
		Args: cobra.NoArgs,
	}
	var c proofs.Constants
	rational := func(dst **big.Rat, name, usage string) {
		cmd.Flags().Func(name, usage, func(text string) error {
			var ok bool
			if *dst, ok = new(big.Rat).SetString(text); !ok {
				return errors.New("want a fraction or a decimal, such as 3/4 or 0.75")
			}
			return nil
		})
	}
	rational(&c.Mu, "mu", "strong monotonicity μ > 0")
	rational(&c.L, "L", "Lipschitz constant L ≥ μ")
	rational(&c.Alpha, "alpha", "descent factor α in [0, 1)")
	rational(&c.Eta, "eta", "outer step η > 0")
	paper := cmd.Flags().Bool("paper", false, "prove the rate of Theorem 3.2 instead of the sharp one")
	saved := cmd.Flags().String("check", "", "check the certificate in this JSON `file` instead")
	cmd.Flags().Bool("json", false, "print the certificate as JSON")
	cmd.MarkFlagsRequiredTogether("mu", "L", "alpha", "eta")
	cmd.MarkFlagsOneRequired("mu", "check")
	cmd.MarkFlagsMutuallyExclusive("mu", "check")
	cmd.MarkFlagsMutuallyExclusive("paper", "check")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		var cert *proofs.Certificate
		switch {
		case cmd.Flags().Changed("check"):
			cert, err = readCertificate(*saved)
		case *paper:
			cert, err = proofs.CertifyPaper(c)
		default:
			cert, err = proofs.Certify(c)
		}
		if err != nil {
			return err
		}
		return report(cmd, cert, func(w io.Writer) { printCertificate(w, cert) })
	}
	return cmd
}

func readCertificate(path string) (*proofs.Certificate, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	var cert proofs.Certificate
	if err := json.NewDecoder(io.LimitReader(file, 1<<20)).Decode(&cert); err != nil {
		return nil, fmt.Errorf("%s is not a certificate in JSON of at most 1 MiB: %w", path, err)
	}
	return &cert, cert.Check()
}

func printCertificate(w io.Writer, c *proofs.Certificate) {
	decimal := func(x *big.Rat) string { return new(big.Float).SetRat(x).Text('g', 15) }
	contracts := "not shown by this certificate"
	if one := big.NewRat(1, 1); c.Rho.Cmp(one) < 0 {
		contracts = "yes"
	} else if c.Attained.Cmp(one) >= 0 {
		contracts = "no, not in the worst case"
	}
	fmt.Fprintf(w, "given\tμ = %s, L = %s, α = %s, η = %s\n", c.Mu.RatString(), c.L.RatString(), c.Alpha.RatString(), c.Eta.RatString())
	fmt.Fprintln(w, "proved\t‖zₜ₊₁ − z*‖² ≤ ρ‖zₜ − z*‖² in every dimension")
	fmt.Fprintf(w, "ρ\t%s (exactly %s)\n", decimal(c.Rho), c.Rho.RatString())
	fmt.Fprintf(w, "attained\t%s\n", decimal(c.Attained))
	fmt.Fprintf(w, "contracts\t%s\n", contracts)
}
