package figures_test

import (
	"log"
	"math"
	"os"

	"github.com/hiddenvi/hiddenvi/figures"
	"github.com/hiddenvi/hiddenvi/hvi"
)

// In a notebook Show draws the chart. Here it prints the description.
func ExampleConvergence() {
	result, err := hvi.Counterexample(0.8, 0.5, 40)
	if err != nil {
		log.Fatal(err)
	}
	figures.Convergence(result).HLine("start", 1).Show()
	// Output: [figure] Line chart of squared distance to z* against outer step t, showing measured, start
}

func ExampleSliders() {
	figures.Sliders(func(v []float64) *figures.Figure {
		result, err := hvi.Counterexample(v[0], 0.5, 40)
		if err != nil {
			log.Fatal(err)
		}
		return figures.Plane("Iterates", "z₁", "z₂").Window(-2, 2, -2, 2).
			Run("path", result).Solution([]float64{0, 0})
	}, figures.Slider("α", figures.Span(0, 0.9, 10)...).At(0.7)).Show()
	// Output: [figure] Iterates. Picture of the plane of z₂ against z₁, showing path, solution. α = 0.7
}

func ExampleHeat() {
	grid := figures.Span(-2, 2, 41)
	figures.Heat("A bowl", "x", "y").
		Cells("height", grid, grid, math.Hypot).
		Contour("unit circle", grid, grid, math.Hypot, []float64{1}).
		Show()
	// Output: [figure] A bowl. Heat map of y against x, showing height, unit circle
}

func ExampleFigure_WriteCSV() {
	f := figures.Lines("Halving", "t", "error").Line("run", []float64{1, 0.5})
	if err := f.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// panel,series,kind,x,y,value,value2
	// Halving,run,line,0,1,,
	// Halving,run,line,1,0.5,,
}

func ExampleTable() {
	figures.NewTable("method", "steps", "error").Row("GDA", 500, 1.0/3).Row("PHGD", 12, 2e-9).Show()
	// Output:
	// method  steps  error
	// GDA     500    0.3333
	// PHGD    12     2e−9
}
