// Package sso minimises a loss of a model's predictions by stochastic surrogate
// optimization (SSO).
//
// The objective is h(θ) = (1/n) Σᵢ ℓ(gᵢ(θ); yᵢ). Its gradient with respect to the
// predictions z = g(θ) may be dear, as when labels come from a simulator and an
// expert, while the model is cheap. So each outer step asks for one batch B,
// takes a gradient step on its predictions, and then fits the model to the
// result by descending
//
//	½ Σ_{i∈B} ‖gᵢ(θ) − (zᵢ − η∇ℓ(zᵢ; yᵢ))‖².
//
// That is [hvi.Surrogate] for the operator F = ∇ℓ. For η ≤ 1/L it is, up to a
// positive factor and a constant, an upper bound on the batch's loss that is
// tight at the current θ. One inner gradient step is a step of SGD; an exact
// solve on least squares is η times a Newton step.
//
// [Solve] runs [SSO] or one of the paper's baselines on a data set, and
// [Imitate] runs them on states drawn from an environment. A [Study] tunes
// and compares them all.
//
// Inner steps pay when the oracle is dear and the batch is large enough to stand
// for the data. On small batches of data that the model cannot fit, they fit the
// noise, and leave a bias that no step-size schedule removes: see [Bias].
//
// Reference: J. W. Lavington, S. Vaswani, R. Babanezhad, M. Schmidt and
// N. Le Roux, "Target-based Surrogates for Stochastic Optimization", ICML 2023.
// Numbered statements refer to it. Its "targets" are our predictions, and its f
// is our g.
package sso
