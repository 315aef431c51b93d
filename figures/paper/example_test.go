package paper_test

import (
	"fmt"
	"log"

	"github.com/hiddenvi/hiddenvi/figures/paper"
)

func ExampleDraw() {
	drawing, err := paper.Draw("figure-1")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(drawing.Measured)
	// Output: Solved, fastest first: LM(1); Surr-GD(10); PHGD; DGN(5); Surr-GD(100); GDA. Diverged: PHGD, η = 0.1; GN(5).
}
