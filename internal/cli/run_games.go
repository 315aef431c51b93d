package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/data"
	"github.com/hiddenvi/hiddenvi/hvi/games"
)

func penniesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "pennies",
		Short:   "Play hidden matching pennies",
		Example: "  hiddenvi run pennies --method gd --eta 0.1 --inner 10 --theta=1.25,2.25 --steps 1000",
		Args:    cobra.NoArgs,
	}
	mu := cmd.Flags().Float64("mu", games.PenniesMu, "the regulariser μ")
	return playing(cmd, func([]string) (games.Game, error) { return games.PenniesWith(*mu) })
}

func rpsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "rps",
		Short:   "Play hidden rock-paper-scissors",
		Example: "  hiddenvi run rps --method lm --eta 0.1 --seed 1 --steps 2000",
		Args:    cobra.NoArgs,
	}
	seed := cmd.Flags().Uint64("seed", 0, "draws the players' networks and the start")
	return playing(cmd, func([]string) (games.Game, error) { return games.RandomRPS(*seed, 0), nil })
}

func gameCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "game FILE",
		Short:   "Play the hidden game with a CSV file's payoffs, which the row player pays",
		Example: "  hiddenvi run game payoff.csv --method lm --eta 0.02 --steps 5000",
		Args:    cobra.ExactArgs(1),
	}
	seed := cmd.Flags().Uint64("seed", 0, "draws the players' networks and the start")
	mu := cmd.Flags().Float64("mu", games.RPSMu, "the regulariser μ")
	return playing(cmd, func(args []string) (games.Game, error) {
		payoff, err := data.ReadMatrix(args[0])
		if err != nil {
			return games.Game{}, err
		}
		return games.RandomMatrix(payoff, *mu, *seed, 0)
	})
}

// playFlags are the flags that all games share.
type playFlags struct {
	method, target     string
	eta, rate, damping float64
	inner, steps       int
	theta              []float64
}

// playing makes cmd play the game that newGame builds from its arguments.
func playing(cmd *cobra.Command, newGame func(args []string) (games.Game, error)) *cobra.Command {
	var p playFlags
	flags := cmd.Flags()
	flags.StringVar(&p.method, "method", "gd", "the inner optimizer: gd, gn, dgn, lm or adam")
	flags.StringVar(&p.target, "target", "plain", "the surrogate's target: plain, extragradient or optimistic")
	flags.Float64Var(&p.eta, "eta", 0.1, "the outer step size η")
	flags.Float64Var(&p.rate, "lr", 0, "the inner rate (default 1 for gd, 0.01 for dgn, 0.001 for adam)")
	flags.Float64Var(&p.damping, "damping", 0.01, "λ, for lm")
	flags.IntVar(&p.inner, "inner", 1, "inner steps for each outer step; with 1, gd is GDA and gn is PHGD")
	flags.IntVar(&p.steps, "steps", 1000, "outer steps")
	flags.Float64SliceVar(&p.theta, "theta", nil, "the starting parameters, with commas between, in place of the game's own")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		method, err := p.chosenMethod(cmd)
		if err != nil {
			return err
		}
		game, err := newGame(args)
		if err != nil {
			return err
		}
		if p.theta != nil {
			game.Start = p.theta
		}
		settings := hvi.Settings{Steps: p.steps, ScalarsOnly: true}
		if asJSON, _ := flags.GetBool("json"); !asJSON {
			settings.KeepEvery = max(p.steps/10, 1)
		}
		result, err := game.PlayWith(method, settings)
		if err != nil {
			return err
		}
		return reportPlay(cmd, method, game, result)
	}
	return cmd
}

func (p playFlags) chosenMethod(cmd *cobra.Command) (games.Method, error) {
	rate := func(usual float64) float64 {
		if cmd.Flags().Changed("lr") {
			return p.rate
		}
		return usual
	}
	choice, ok := map[string]struct {
		games.Method
		flag string // The setting that it reads.
	}{
		"gd":   {games.SurrGD(p.eta, p.inner, rate(1)), "lr"},
		"gn":   {games.GN(p.eta, p.inner), ""},
		"dgn":  {games.DGN(p.eta, p.inner, rate(0.01)), "lr"},
		"lm":   {games.LM(p.eta, p.inner, p.damping), "damping"},
		"adam": {games.Adam(p.eta, p.inner, rate(0.001)), "lr"},
	}[p.method]
	if !ok {
		return games.Method{}, fmt.Errorf("--method is %q, want gd, gn, dgn, lm or adam", p.method)
	}
	choice.Target, ok = map[string]hvi.Target{"plain": hvi.Plain, "extragradient": hvi.Extragradient, "optimistic": hvi.Optimistic}[p.target]
	if !ok {
		return games.Method{}, fmt.Errorf("--target is %q, want plain, extragradient or optimistic", p.target)
	}
	if !(rate(1) > 0) {
		return games.Method{}, fmt.Errorf("--lr is %v, want a positive number", p.rate)
	}
	for _, flag := range []string{"lr", "damping"} {
		if cmd.Flags().Changed(flag) && flag != choice.flag {
			fmt.Fprintf(cmd.ErrOrStderr(), "hiddenvi: warning: --method %s does not use --%s\n", p.method, flag)
		}
	}
	return choice.Method, nil
}

func reportPlay(cmd *cobra.Command, method games.Method, game games.Game, r *hvi.Result) error {
	return report(cmd, struct {
		Dist2    []float64  `json:"dist2"`
		Theta    []float64  `json:"theta"`
		Status   hvi.Status `json:"status"`
		Z        []float64  `json:"z"`
		Solution []float64  `json:"solution"`
	}{r.History.Dist2, r.Theta, r.Status, r.Z, game.Solution}, func(w io.Writer) {
		fmt.Fprintln(w, "step\tsquared distance")
		for row, step := range r.History.Step {
			fmt.Fprintf(w, "%d\t%.3e\n", step, r.History.Dist2[row])
		}
		fmt.Fprintf(w, "\nmethod\t%s, η = %v\n", method.Name, method.Eta)
		fmt.Fprintf(w, "status\t%v, after %d outer and %d inner steps\n", r.Status, r.Steps, r.InnerSteps)
		fmt.Fprintf(w, "θ\t%.4g\nstrategies\t%.4f\nequilibrium\t%.4f\n", r.Theta, r.Z, game.Solution)
	})
}
