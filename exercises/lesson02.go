package exercises

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

type (
	vectorFunc   = func([]float64) []float64
	jacobianFunc = func([]float64) [][]float64
)

// A wavyProblem has the model g(θ) = Wθ + ½ sin(Wθ) and the operator F(z) = Az.
type wavyProblem struct {
	w, a   *mat.Dense
	thetaT []float64
	eta    float64
}

func newWavyProblem(t *trial) wavyProblem {
	n := t.size(2, 4)
	p := wavyProblem{t.matrix(n, n+1), t.matrix(n, n), t.vector(n + 1), t.uniform(0.1, 0.9)}
	t.input("g(θ)", "Wθ + ½ sin(Wθ)", "W", p.w, "F(z)", "Az", "A", p.a, "η", p.eta, "θ_t", p.thetaT)
	t.params = len(p.thetaT)
	return p
}

func (p wavyProblem) g(theta []float64) []float64 {
	z := times(p.w, theta)
	for i := range z {
		z[i] += math.Sin(z[i]) / 2
	}
	return z
}

func (p wavyProblem) jacobian(theta []float64) (rows [][]float64) {
	for i, u := range times(p.w, theta) {
		rows = append(rows, scaled(1+math.Cos(u)/2, p.w.RawRowView(i)))
	}
	return rows
}

func (p wavyProblem) operator(z []float64) []float64 { return times(p.a, z) }

// given returns g, Dg and F as an answer gets them. They tell θ from z by its length.
func (p wavyProblem) given(t *trial) (g vectorFunc, Dg jacobianFunc, F vectorFunc) {
	n, d := p.w.Dims()
	sized := func(name string, x []float64, want int) []float64 {
		if len(x) != want { // An answer may call this many thousand times, and require is slow.
			t.require(false, fmt.Sprintf("a call of %s on %d entries", name, len(x)), fmt.Sprintf("a call on %d", want),
				usual("θ where z belongs: F takes the predictions z = g(θ), not the parameters.", len(x) == d),
				usual("z where θ belongs: g and Dg take the parameters θ, not the predictions.", len(x) == n))
		}
		return x
	}
	return func(theta []float64) []float64 { return p.g(sized("g", theta, d)) },
		func(theta []float64) [][]float64 { return p.jacobian(sized("Dg", theta, d)) },
		func(z []float64) []float64 { return p.operator(sized("F", z, n)) }
}

// surrogate returns the library's surrogate with the target z_t + sign·ηF(z_t).
func (p wavyProblem) surrogate(sign float64) *hvi.Surrogate {
	n, d := p.w.Dims()
	model := must(hvi.NewModel(d, n, func(dst, theta []float64) { copy(dst, p.g(theta)) }, func(dst *mat.Dense, theta []float64) {
		for i, row := range p.jacobian(theta) {
			dst.SetRow(i, row)
		}
	}))
	operator := func(dst, z []float64) { floats.ScaleTo(dst, -sign, p.operator(z)) }
	return must(hvi.NewSurrogate(hvi.Problem{Operator: operator, Model: model}, p.thetaT, p.eta))
}

// pullBack returns Dg(θ)ᵀv.
func (p wavyProblem) pullBack(theta, v []float64) []float64 {
	return times(mat.NewDense(len(v), len(theta), slices.Concat(p.jacobian(theta)...)).T(), v)
}

func init() {
	define("02/surrogate", 40, func(t *trial, answer func(g, F vectorFunc, theta, thetaT []float64, eta float64) float64) {
		p := newWavyProblem(t)
		theta := t.vector(len(p.thetaT))
		t.input("θ", theta)
		z, zT, want := p.g(theta), p.g(p.thetaT), p.surrogate(-1).Value(theta)
		loss := func(target []float64) float64 { return math.Pow(floats.Distance(z, target, 2), 2) / 2 }
		g, _, F := p.given(t)
		t.expect("ℓ_t(θ)", answer(g, F, theta, p.thetaT, p.eta), want,
			usual("A flipped sign: the target is z_t − ηF(z_t).", p.surrogate(+1).Value(theta)),
			usual("A target that moves: F is evaluated at z_t = g(θ_t), not at g(θ).", loss(plus(zT, -p.eta, p.operator(z)))),
			usual("A target that moves: you build it from θ, so g(θ) cancels. Build it from θ_t.", loss(plus(z, -p.eta, p.operator(z)))),
			usual("The loss is half the squared distance, and the half is missing.", 2*want),
			usual("Always 0. If you wrote 1/2, that is integer division in Go: write 0.5.", 0.0),
			usual("The distance is not squared.", math.Sqrt(2*want)/2))
	})

	define("02/gradient", 40, func(t *trial, answer func(g vectorFunc, Dg jacobianFunc, F vectorFunc, theta, thetaT []float64, eta float64) []float64) {
		p := newWavyProblem(t)
		theta := t.vector(len(p.thetaT))
		t.input("θ", theta)
		gradient := func(sign float64) []float64 {
			dst := make([]float64, len(theta))
			p.surrogate(sign).Gradient(dst, theta)
			return dst
		}
		z, zT := p.g(theta), p.g(p.thetaT)
		residual := plus(z, -1, p.surrogate(-1).Target())
		g, Dg, F := p.given(t)
		t.expect("∇ℓ_t(θ)", answer(g, Dg, F, theta, p.thetaT, p.eta), gradient(-1),
			usual("A flipped sign: that is −∇ℓ_t. The residual is prediction minus target.", scaled(-1, gradient(-1))),
			usual("A flipped sign in the target, which is z_t − ηF(z_t).", gradient(+1)),
			usual("A target that moves: rebuilt from θ, it turns every inner step into one of GDA.", p.pullBack(theta, scaled(p.eta, p.operator(z)))),
			usual("That residual holds only at θ = θ_t. Afterwards g(θ) − z_t adds to it.", p.pullBack(theta, scaled(p.eta, p.operator(zT)))),
			usual("The target is frozen at θ_t, but the Jacobian is not: take it at θ.", p.pullBack(p.thetaT, residual)))
	})

	define("02/measureAlpha", 60, func(t *trial, answer func(z, next, target []float64, project vectorFunc) float64) {
		n := t.size(2, 5)
		z, next, target := make([]float64, n), make([]float64, n), t.vector(n)
		for i := range z {
			z[i], next[i] = t.uniform(-0.9, 0.9), t.uniform(-1, 1)
		}
		target[0] = round(z[0] + t.signed(0.3, 1.5)) // so that there is a gap to close
		name, set := "the box [−1, 1]ⁿ", unitBox(n)
		if t.every(3) {
			name, set = "the ball of radius √n", must(hvi.NewBall(make([]float64, n), math.Sqrt(float64(n))))
			target[1] = t.signed(2, 3)
		}
		t.input("𝒵", name, "z", z, "next", next, "target", target)
		project := func(v []float64) []float64 {
			x := make([]float64, n)
			set.Project(x, v, nil)
			return x
		}
		toTarget := func(dst, x []float64) { floats.SubTo(dst, x, target) }
		want := must(hvi.NewSurrogate(hvi.Problem{Operator: toTarget, Set: set}, z, 1)).Alpha(next)
		ratio := func(to []float64) float64 { return floats.Distance(next, to, 2) / floats.Distance(z, to, 2) }
		t.tolerance = 1e-4 // A square root magnifies round-off near 0.
		t.expect("α", answer(z, next, target, project), want,
			usual("α² for α: the ratio of the gaps is α². Take its square root.", want*want),
			usual("You take the minimum ℓ*_t to be 0, but this target is out of reach.", ratio(target)),
			usual("That compares distances to the exact step. They give the gap only when 𝒵 is flat, or the target lies in it.", ratio(project(target))))
	})

	define("02/outerStep", 30, func(t *trial, answer func(g vectorFunc, Dg jacobianFunc, F vectorFunc, thetaT []float64, eta, rate, alpha float64) []float64) {
		const most = 200
		p := newWavyProblem(t)
		alpha, rate := t.uniform(0.2, 0.7), math.Ceil(300/math.Pow(mat.Norm(p.w, 2), 2))/1000
		if t.every(5) {
			rate /= 1000 // The cap comes first, while θ is still moving.
		}
		t.input("rate", rate, "α", alpha)
		descend := func(sign, alpha float64) []float64 {
			theta, gd := slices.Clone(p.thetaT), &hvi.GD{Rate: rate}
			err := gd.Init(len(theta))
			if err == nil {
				_, _, err = hvi.Descend(p.surrogate(sign), theta, hvi.UntilAlpha(alpha, most), gd)
			}
			return must(theta, err)
		}
		zT, predictions, calls, elsewhere := p.g(p.thetaT), 0, 0, 0
		g, Dg, F := p.given(t)
		counted := func(theta []float64) []float64 {
			if predictions++; predictions > 100*most {
				t.require(false, fmt.Sprintf("over %d calls of g", 100*most), "at most 200 steps",
					usual("The loop does not end. Return the θ that 200 steps reach, if none before it will do.", true))
			}
			return g(theta)
		}
		got := answer(counted, Dg, func(z []float64) []float64 {
			if calls++; !slices.Equal(z, zT) {
				elsewhere++
			}
			return F(z)
		}, p.thetaT, p.eta, rate, alpha)
		t.require(elsewhere == 0, fmt.Sprintf("calls of F away from z_t: %d", elsewhere), "none",
			usual("A target that moves: compute it once, before the inner loop.", true))
		t.require(calls <= 3, fmt.Sprintf("%d calls of F", calls), "one", // A spare call or two outside the loop is let pass.
			usual("F is expensive, and you evaluate it at every inner step, as your earlier answers do. Keep the target.", true))
		t.tolerance = 1e-7
		want := descend(-1, alpha)
		t.expect("θ_{t+1}", got, want,
			usual("α for α²: you stop when the loss has fallen to α times its first value.", descend(-1, math.Sqrt(alpha))),
			usual("α² is the share of the loss. The distance to the target has to fall only by the factor α.", descend(-1, alpha*alpha)),
			usual("A flipped sign: the target is z_t − ηF(z_t).", descend(+1, alpha)),
			usual("No θ is an α-descent here within 200 steps. Return the one after exactly that many.", onlyIf(p.surrogate(-1).Alpha(want) > alpha, got, want)))
	})
}
