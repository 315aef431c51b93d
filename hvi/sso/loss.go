package sso

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Loss is ℓ(z; y) for one example's predictions z and label y, two vectors of
// one length. Fill in Value, Gradient and L to make your own.
type Loss struct {
	Value    func(z, y []float64) float64
	Gradient func(dst, z, y []float64)
	// Curvature stores the diagonal of the Hessian. Only [Newton] needs it.
	Curvature func(dst, z, y []float64)
	// L is a Lipschitz constant of the gradient.
	L float64

	checkLabel func(y []float64) error
	softmax    bool // The predictions are the logits of a distribution.
}

// Squared returns ½‖z − y‖², for which L = 1.
func Squared() Loss {
	return Loss{
		Value: func(z, y []float64) (sum float64) {
			for k, v := range z {
				sum += (v - y[k]) * (v - y[k])
			}
			return sum / 2
		},
		Gradient: func(dst, z, y []float64) { floats.SubTo(dst, z, y) },
		Curvature: func(dst, _, _ []float64) {
			for k := range dst {
				dst[k] = 1
			}
		},
		L: 1,
	}
}

// Logistic returns log(1 + exp(−yz)) for one label y = ±1, for which L = ¼.
// The function Signs in package data converts other codings.
func Logistic() Loss {
	return Loss{
		Value: func(z, y []float64) float64 {
			return max(-y[0]*z[0], 0) + math.Log1p(math.Exp(-math.Abs(z[0])))
		},
		Gradient: func(dst, z, y []float64) { dst[0] = -y[0] / (1 + math.Exp(y[0]*z[0])) },
		Curvature: func(dst, z, _ []float64) {
			e := math.Exp(-math.Abs(z[0]))
			dst[0] = e / ((1 + e) * (1 + e))
		},
		L: 0.25,
		checkLabel: func(y []float64) error {
			if len(y) != 1 || math.Abs(y[0]) != 1 {
				return errors.New("the logistic loss needs −1 or +1")
			}
			return nil
		},
	}
}

// Multiclass returns the cross-entropy −Σₖ yₖ log softmax(z)ₖ, for which L = ½.
// A label is a distribution over the classes, such as [OneHot] makes.
func Multiclass() Loss {
	return Loss{
		Value: func(z, y []float64) float64 { return max(floats.LogSumExp(z)-floats.Dot(y, z), 0) },
		Gradient: func(dst, z, y []float64) {
			softmax(dst, z)
			floats.Sub(dst, y)
		},
		Curvature: func(dst, z, _ []float64) {
			softmax(dst, z)
			for k, p := range dst {
				dst[k] = p * (1 - p)
			}
		},
		L: 0.5,
		checkLabel: func(y []float64) error {
			if len(y) < 2 || floats.Min(y) < 0 || math.Abs(floats.Sum(y)-1) > 1e-9 {
				return errors.New("the multiclass loss needs a distribution over two or more classes")
			}
			return nil
		},
		softmax: true,
	}
}

// OneHot turns class names into labels for [Multiclass]. It returns the labels,
// example by example, and the distinct names in the order of their columns.
func OneHot(names []float64) (labels, classes []float64, err error) {
	if err := checkFinite("names", names); err != nil {
		return nil, nil, err
	}
	classes = slices.Compact(slices.Sorted(slices.Values(names)))
	if len(classes) < 2 || len(classes) > maxEntries/len(names) {
		return nil, nil, fmt.Errorf("sso: names holds %d classes in %d examples, want at least 2, and at most %d labels in all", len(classes), len(names), maxEntries)
	}
	labels = make([]float64, len(names)*len(classes))
	for i, name := range names {
		k, _ := slices.BinarySearch(classes, name)
		labels[i*len(classes)+k] = 1
	}
	return labels, classes, nil
}

// maxEntries limits the dense arrays that the package sizes by a product.
const maxEntries = 1 << 28

func logSoftmax(dst, z []float64) {
	total := floats.LogSumExp(z)
	for k, v := range z {
		dst[k] = v - total
	}
}

func softmax(dst, z []float64) {
	logSoftmax(dst, z)
	for k, v := range dst {
		dst[k] = math.Exp(v)
	}
}

// check returns the number of labels of each example.
func (l Loss) check(labels []float64, examples int) (width int, err error) {
	switch {
	case l.Value == nil || l.Gradient == nil:
		return 0, errors.New("sso: Loss.Value or Loss.Gradient is nil")
	case l.L <= 0 || notFinite(l.L):
		return 0, fmt.Errorf("sso: Loss.L is %v, want a positive, finite number", l.L)
	case examples < 1:
		return 0, errors.New("sso: there are no examples")
	case len(labels) == 0 || len(labels)%examples != 0:
		return 0, fmt.Errorf("sso: labels has length %d, want a multiple of the %d examples", len(labels), examples)
	}
	if err := checkFinite("labels", labels); err != nil {
		return 0, err
	}
	width = len(labels) / examples
	for i := 0; i < examples && l.checkLabel != nil; i++ {
		y := labels[i*width:][:width]
		if err := l.checkLabel(y); err != nil {
			return 0, fmt.Errorf("sso: example %d has the label %v, but %w", i, y, err)
		}
	}
	return width, nil
}
