package hvi

// These loops are inlined, so on short vectors they beat calls to package floats.
// Each runs over the length of x.

func dot(x, y []float64) (sum float64) {
	for i, v := range y[:len(x)] {
		sum += x[i] * v
	}
	return sum
}

func addScaled(dst []float64, c float64, x []float64) {
	for i, v := range dst[:len(x)] {
		dst[i] = v + c*x[i]
	}
}

func subtract(dst, x, y []float64) {
	for i, v := range y[:len(x)] {
		dst[i] = x[i] - v
	}
}
