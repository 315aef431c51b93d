package figures

import (
	"math"
	"testing"
)

func TestColoursFollowNames(t *testing.T) {
	y := []float64{1, 2}
	f := Row(
		Lines("", "", "").Line("mine", y).Line("Surr-GD", y).Line("GDA", y).Bound("bound", y, Orange).Line("", y, Blue),
		Lines("", "", "").Line("other", y).Band("mine", nil, y, y),
	)
	got := map[string]Colour{}
	for _, pic := range must(f.layout()).pictures(0, details[0]) {
		for _, k := range pic.legend {
			if c, ok := got[k.Name]; ok && c != k.Colour {
				t.Errorf("%s has two colours", k.Name)
			}
			got[k.Name] = k.Colour
		}
	}
	for name, want := range map[string]Colour{"Surr-GD": Blue, "GDA": Orange, "bound": Orange, "mine": Red, "other": Green} {
		if got[name] != want {
			t.Errorf("%s has colour %d, want %d", name, got[name], want)
		}
	}
}

// The dark shades meet WCAG's contrast of 4.5 against JupyterLab's dark background.
func TestDarkShadesAreLegible(t *testing.T) {
	luminance := func(hex uint32) (sum float64) {
		for i, weight := range []float64{0.0722, 0.7152, 0.2126} {
			sum += weight * math.Pow((float64(hex>>(8*i)&0xff)/255+0.055)/1.055, 2.4)
		}
		return sum
	}
	for c := Blue; c <= Ink; c++ {
		if contrast := (luminance(palette[c][1]) + 0.05) / (luminance(0x111111) + 0.05); contrast < 4.5 {
			t.Errorf("colour %d has contrast %.1f", c, contrast)
		}
	}
}
