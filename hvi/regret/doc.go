// Package regret implements the time-smoothed methods of Hazan, Singh and Zhang,
// "Efficient Regret Minimization in Non-Convex Games" (2017).
//
// In round t a learner plays a point x_t of a convex set 𝒦, and then sees a
// smooth loss f_t, which need not be convex. It is judged on the mean of the
// last w losses, in which those before the first round count as zero,
//
//	F_t = (f_t + f_{t−1} + … + f_{t−w+1})/w,
//
// by the size of the projected gradient ∇_{𝒦,η}F(x) = (x − Π_𝒦[x − η∇F(x)])/η.
// The w-local regret after T rounds is
//
//	R_w(T) = Σ_t ‖∇_{𝒦,η}F_t(x_t)‖².
//
// [Play] runs a [Learner]: [GD], [SGD] or [Newton], the paper's Algorithms 1 to 3.
// GD keeps the regret below a multiple of T/w², and [Adversary] shows that no
// learner does better. [Offline] and [Stochastic] turn these guarantees into
// methods for one fixed function. [Simulate], Algorithm 4, gives a learner to
// each player of a game. Rounds count from 0 here, and from 1 in the paper.
//
// Small local regret does not mean convergence: the plays may cycle for ever, or
// rest on a plateau. To solve a game that is monotone in its predictions, use
// hvi.Solve.
package regret
