// Package hvi solves hidden monotone variational inequalities with surrogate
// losses.
//
// A model g turns parameters θ into predictions z = g(θ), which fill a convex
// set 𝒵. The task is to find predictions z* with
//
//	⟨F(z*), z − z*⟩ ≥ 0 for all z in 𝒵.
//
// The operator F is well behaved in z (μ-strongly monotone and L-Lipschitz),
// but only θ can be moved. [Solve] therefore imitates the projected step
// z ← Π(z − ηF(z)) by descending, at each outer step t, the [Surrogate]
//
//	ℓ_t(θ) = ½‖g(θ) − (z_t − ηF(z_t))‖²
//
// with any [Optimizer]. A step is an α-descent if it leaves at most the share
// α² of the gap between ℓ_t and its minimum. For α < μ/L and a small enough η
// the predictions converge linearly, at the rates that [Rate] gives. For larger
// α they can diverge at every η: see [Counterexample] and [WorstCase].
//
// Vectors are []float64, and a destination comes first. Models, optimizers and
// surrogates hold scratch space, so give each goroutine its own. Sets and
// affine operators may be shared.
//
// Reference: R. D'Orazio, D. Vucetic, Z. Liu, J. L. Kim, I. Mitliagkas and
// G. Gidel, "Solving Hidden Monotone Variational Inequalities with Surrogate
// Losses", ICLR 2025. Numbered statements and equations refer to it.
package hvi
