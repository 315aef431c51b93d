package paper

import (
	"slices"
	"strings"
	"testing"

	"github.com/hiddenvi/hiddenvi/hvi/td"
)

// TestFigure3Claim tries the figure's own chain, and two more draws of its rewards and features.
func TestFigure3Claim(t *testing.T) {
	for seed := range uint64(3) {
		task, err := td.Bertsekas{Seed: seed}.Linear()
		if err != nil {
			t.Fatal(err)
		}
		curves, err := task.Approximate(td.ApproximationSettings{Runs: 1000})
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range curves {
			if c.Mean[1000] > c.Mean[100]/10 || c.Mean[1000] > 0.05 {
				t.Errorf("chain %d, %d inner steps: the distance goes from %g at t = 100 to %g at 1000, want it to vanish", seed, c.Inner, c.Mean[100], c.Mean[1000])
			}
		}
		if from := linearOrderedFrom(curves); from > 200 {
			t.Errorf("chain %d: more inner steps are closer only from t = %d", seed, from)
		}
		slices.Reverse(curves)
		if measured := linearDrawing(curves).Measured; !strings.Contains(measured, "does not reproduce") {
			t.Errorf("with the curves in the wrong order, the figure says %q", measured)
		}
	}
}
