package proofs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hiddenvi/hiddenvi/hvi"
)

// Vector arithmetic that returns its result, so that checks read like formulas.

func sq(x float64) float64            { return x * x }
func length(x []float64) float64      { return floats.Norm(x, 2) }
func distance(x, y []float64) float64 { return floats.Distance(x, y, 2) }
func minus(x, y []float64) []float64  { return along(x, -1, y) }

// along returns x + s·y.
func along(x []float64, s float64, y []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, s, y)
}

func scaled(s float64, x []float64) []float64 { return floats.ScaleTo(make([]float64, len(x)), s, x) }

// direction returns x scaled to length 1, or zero if x is zero.
func direction(x []float64) []float64 { return scaled(1/max(length(x), 1e-300), x) }

func times(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func apply(f hvi.Operator, z []float64) []float64 {
	dst := make([]float64, len(z))
	f(dst, z)
	return dst
}

func predict(g hvi.Model, theta []float64) []float64 {
	_, n := g.Dims()
	z := make([]float64, n)
	g.Predict(z, theta)
	return z
}

func gradient(loss hvi.Loss, theta []float64) []float64 { return apply(loss.Gradient, theta) }

func project(set hvi.Set, z []float64) []float64 {
	return apply(func(dst, z []float64) { set.Project(dst, z, nil) }, z)
}

// must unwraps a library call. In a trial, an error makes the check inconclusive.
func must[T any](v T, err error) T {
	if err != nil {
		panic(abort{err})
	}
	return v
}

func (t *Trial) matrix(name string, rows, cols int) *mat.Dense {
	a := mat.NewDense(rows, cols, t.Normal("", rows*cols))
	t.Note(name, a)
	return a
}

// often0 draws from [0, hi], and is exactly 0 a third of the time: worst cases
// tend to lack some ingredient altogether.
func (t *Trial) often0(name string, hi float64) float64 {
	x := max(0, t.Uniform("", -hi/2, hi))
	t.Note(name, x)
	return x
}

func singularValues(t *Trial, a mat.Matrix) (least, greatest float64) {
	var svd mat.SVD
	t.Assume(svd.Factorize(a, mat.SVDNone))
	values := svd.Values(nil)
	return values[len(values)-1], values[0]
}

// monotoneMatrix draws A = scale·(I + symmetric part + skew part), with L/μ
// between 1 and a few hundred.
func monotoneMatrix(t *Trial, n int) (a *mat.Dense, mu, L float64) {
	scale, stretch, turn := t.LogUniform("", 0.1, 10), sq(t.often0("", 2)), t.LogUniform("", 0.05, 30)
	p, s := t.matrix("", n, n), t.matrix("", n, n)
	a = mat.NewDense(n, n, nil)
	a.Apply(func(i, j int, _ float64) float64 {
		entry := stretch*floats.Dot(p.RawRowView(i), p.RawRowView(j)) + turn*(s.At(i, j)-s.At(j, i))
		if i == j {
			entry++
		}
		return scale * entry
	}, a)
	mu, L = must(hvi.NewAffine(a, nil)).Constants()
	t.Note("A", a)
	return a, mu, L
}

// A region is a convex set with a model whose predictions fill it.
type region struct {
	set    hvi.Set
	model  func() hvi.Model
	centre []float64                 // A point of the relative interior.
	normal func([]float64) []float64 // The part of a vector orthogonal to the set.
}

func drawRegion(t *Trial) region {
	kind := []string{"space", "box", "ball", "simplex", "subspace"}[t.Int("", 0, 4)]
	return newRegion(t, kind, t.Int("", 1, 6))
}

func newRegion(t *Trial, kind string, n int) region {
	t.Note("𝒵", kind)
	if kind == "simplex" || kind == "subspace" {
		n = max(n, 2)
	}
	r := region{centre: make([]float64, n), normal: func(w []float64) []float64 { return scaled(0, w) }}
	model := func(g func(z, theta []float64)) func() hvi.Model {
		return func() hvi.Model { return must(hvi.NewModel(n, n, g, nil)) }
	}
	each := func(f func(float64) float64) func(z, theta []float64) {
		return func(z, theta []float64) {
			for i, x := range theta {
				z[i] = f(x)
			}
		}
	}
	switch kind {
	case "space":
		r.set, r.model = hvi.Space(n), model(each(func(x float64) float64 { return x + math.Sin(x)/2 }))
	case "box":
		r.set = must(hvi.NewBox(slices.Repeat([]float64{-1}, n), slices.Repeat([]float64{1}, n)))
		r.model = model(each(math.Tanh))
	case "ball":
		r.set = must(hvi.NewBall(r.centre, 1))
		r.model = model(func(z, theta []float64) { floats.ScaleTo(z, 1/math.Hypot(1, length(theta)), theta) })
	case "simplex":
		r.set, r.centre = hvi.Simplex(n), slices.Repeat([]float64{1 / float64(n)}, n)
		r.normal = func(w []float64) []float64 { return scaled(floats.Sum(w), r.centre) }
		r.model = model(func(z, theta []float64) {
			top := floats.Max(theta)
			each(func(x float64) float64 { return math.Exp(x - top) })(z, theta)
			floats.Scale(1/floats.Sum(z), z)
		})
	case "subspace":
		phi := t.matrix("Φ", n, t.Int("", 1, n-1))
		r.set = must(hvi.NewSubspace(phi))
		r.normal = func(w []float64) []float64 { return minus(w, project(r.set, w)) }
		r.model = func() hvi.Model { return must(hvi.NewLinear(phi)) }
	}
	return r
}

// point draws a point of the set, which is often on its boundary.
func (r region) point(t *Trial, name string, scale float64) []float64 {
	z := project(r.set, scaled(scale, t.Normal("", r.set.Dim())))
	t.Note(name, z)
	return z
}

// An instance is a problem in the predictions, with its constants and a start.
type instance struct {
	hvi.Problem
	region
	mu, L float64
	start []float64
}

type location bool

const (
	interior location = false // The solution is in the relative interior.
	anywhere location = true  // It is on the boundary as a rule, if there is one.
)

// drawInstance draws F(z) = A(z − z*) + c·tanh(z − z*) + F(z*) on a convex set.
// With an interior solution, it meets Assumption 3.1.
func drawInstance(t *Trial, where location) instance {
	bend, depth, near := t.often0("", 2), t.Uniform("", 0, 0.99), t.LogUniform("", 0.01, 1)
	r := drawRegion(t)
	n := r.set.Dim()
	w, away := t.Normal("", n), t.Normal("", n)
	a, mu, L := monotoneMatrix(t, n)
	c := bend * mu

	solution := project(r.set, w)
	residual := scaled(L, minus(solution, w)) // −F(z*) is in the normal cone.
	if where == interior {
		solution, residual = along(r.centre, depth, minus(solution, r.centre)), scaled(L, r.normal(w))
	}
	affine := must(hvi.NewAffine(a, minus(residual, times(a, solution))))
	operator := func(dst, z []float64) {
		affine.Apply(dst, z)
		for i := range dst {
			dst[i] += c * math.Tanh(z[i]-solution[i])
		}
	}
	start := along(solution, near, minus(project(r.set, along(solution, 1, away)), solution))
	t.Assume(distance(start, solution) > 1e-3)
	t.Note("c", c)
	t.Note("z*", solution)
	t.Note("F(z*)", residual)
	t.Note("z₀", start)
	t.Note("μ", mu)
	t.Note("L", L+c)
	return instance{hvi.Problem{Operator: operator, Set: r.set, Solution: solution}, r, mu, L + c, start}
}

// An opponent is an optimizer that leaves as large a gap as it is allowed to.
// It errs away from a given point, give or take a drift.
type opponent struct {
	set         hvi.Set
	from, drift []float64
	allowed     func(gap float64) float64 // Given the gap before the step.
}

// drawOpponent draws an opponent that makes α-descent steps.
func drawOpponent(t *Trial, set hvi.Set, from []float64, alpha float64) *opponent {
	drift := scaled(t.often0("", 2), t.Normal("", len(from)))
	t.Note("drift", drift)
	return &opponent{set, from, drift, func(gap float64) float64 { return alpha * alpha * gap }}
}

func (*opponent) Init(int) error { return nil }

func (o *opponent) Step(z []float64, loss hvi.Loss) error {
	copy(z, o.next(loss.(*hvi.Surrogate), z))
	return nil
}

func (o *opponent) next(s *hvi.Surrogate, z []float64) []float64 {
	exact, allowed := s.Exact(), o.allowed(s.Gap(z))
	if allowed < 1e-100 { // Its square would underflow.
		return exact
	}
	heading := direction(along(direction(minus(exact, o.from)), 1, o.drift))
	far := project(o.set, along(exact, math.Sqrt(2*allowed), heading))
	if s.Gap(far) <= allowed {
		return far
	}
	// At the fraction x of the way to far, the gap is ax² + bx.
	a := sq(distance(far, exact)) / 2
	b := max(s.Gap(far)-a, 0)
	return along(exact, 2*allowed/(b+math.Sqrt(b*b+4*a*allowed)), minus(far, exact))
}

// step returns the surrogate at the start, and an α-descent step on it.
func (v instance) step(t *Trial, alpha, eta float64) (*hvi.Surrogate, []float64) {
	s := must(hvi.NewSurrogate(v.Problem, v.start, eta))
	next := drawOpponent(t, v.Set, v.Solution, alpha).next(s, v.start)
	t.Note("z₁", next)
	return s, next
}

// A solver runs Algorithm 1 and returns the squared distances to the solution.
type solver func(t *Trial, v instance, alpha, eta float64) []float64

// solved is the squared distance at which a run stops, before rounding blurs its ratios.
const solved = 1e-8

// againstOpponent is the solver that makes the worst steps that α permits.
func againstOpponent(t *Trial, v instance, alpha, eta float64) []float64 {
	settings := hvi.Settings{Eta: eta, Steps: t.Int("steps", 1, 12), Tolerance: solved, ScalarsOnly: true}
	return must(hvi.Solve(v.Problem, v.start, settings, drawOpponent(t, v.Set, v.Solution, alpha))).History.Dist2
}

// throughModel is the solver that hides the set behind a model, and descends
// with one of the library's optimizers.
func throughModel(t *Trial, v instance, alpha, eta float64) []float64 {
	k := t.Int("", 0, 2)
	t.Note("optimizer", []string{"Armijo", "damped Gauss–Newton", "Levenberg–Marquardt"}[k])
	opt := []hvi.Optimizer{&hvi.Armijo{}, &hvi.GaussNewton{Rate: 0.3}, &hvi.GaussNewton{Damping: 0.1}}[k]
	v.Model = v.model()
	d, _ := v.Model.Dims()
	settings := hvi.Settings{Eta: eta, Steps: 8, Inner: hvi.UntilAlpha(alpha, 40), Tolerance: solved, Bound: 1e3}
	return must(hvi.Solve(v.Problem, t.Normal("θ₀", d), settings, opt)).History.Dist2
}

// eachStep claims that every step multiplies the squared distance by at most rho.
// It compares changes, or else any ρ near 1 would look tight.
func eachStep(t *Trial, dist2 []float64, rho float64) {
	t.Assume(len(dist2) > 1)
	t.Note("ρ", rho)
	t.Rounding = 1e-10
	for i := 1; i < len(dist2); i++ {
		t.AtMost("‖zₜ₊₁ − z*‖²/‖zₜ − z*‖² − 1 ≤ ρ − 1", dist2[i]/dist2[i-1]-1, rho-1)
	}
}
