package proofs_test

import (
	"fmt"
	"math"
	"math/big"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/proofs"
)

// Is the step size μ/L² always safe when α is below μ/L?
func ExampleTry() {
	report := proofs.Try("η = μ/L² contracts whenever α < μ/L", func(t *proofs.Trial) {
		mu := t.Uniform("μ", 0.1, 1) // With L = 1.
		alpha := t.Uniform("α", 0, mu*0.99)
		run, err := hvi.WorstCase(mu, 1, alpha, mu, 1)
		t.Must(err)
		t.AtMost("‖z₁‖² ≤ ‖z₀‖²", run.History.Dist2[1], run.History.Dist2[0])
	})
	fmt.Println(report[0].Verdict)
	// Output: refuted
}

// A control shows that the check can fail, and that the constant 2 is the best.
func ExampleVerify() {
	bound := func(c float64) func(*proofs.Trial) {
		return func(t *proofs.Trial) {
			x, y := t.Uniform("x", -1, 1), t.Uniform("y", -1, 1)
			t.AtMost("(x + y)² ≤ c(x² + y²)", math.Pow(x+y, 2), c*(x*x+y*y))
		}
	}
	report := proofs.Verify(1, proofs.Statement{
		ID:       "mine/squares",
		Claims:   []proofs.Check{{Name: "c = 2", Run: bound(2)}},
		Controls: []proofs.Check{{Name: "c = 1.99", Run: bound(1.99)}},
	})
	fmt.Printf("%s, slack %.4f\n", report[0].Verdict, *report[0].Slack)
	// Output: holds, slack 0.0000
}

func ExampleCertify() {
	cert, err := proofs.Certify(proofs.Constants{
		Mu: big.NewRat(4, 5), L: big.NewRat(1, 1), Alpha: big.NewRat(1, 4), Eta: big.NewRat(4, 5),
	})
	if err != nil {
		panic(err)
	}
	fmt.Println(cert.Rho)

	cert.Rho = big.NewRat(63, 100)
	fmt.Println(cert.Check())
	// Output:
	// 16/25
	// proofs: invalid certificate: the weights do not prove Rho
}

func ExampleBounds() {
	f, err := hvi.NewRotation(1, 2)
	if err != nil {
		panic(err)
	}
	problem := hvi.Problem{Operator: f.Apply, Solution: []float64{0, 0}}
	lines, err := proofs.Bounds(problem, []float64{1, 0}, []float64{0.9, 0.2}, 1, 2, 0.25, 0.1)
	if err != nil {
		panic(err)
	}
	for _, line := range lines {
		fmt.Printf("%.4f  %s\n", line.Value, line.Reason)
	}
	// Output:
	// 0.8500  the step itself
	// 0.8898  Cauchy–Schwarz
	// 0.9342  Lemma A.2
	// 0.9342  F is L-Lipschitz
	// 0.9342  the exact step, (14)
	// 0.9425  κ ≤ 1
}
