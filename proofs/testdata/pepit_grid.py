"""Compute the worst case of one alpha-descent step with PEPit, on a grid.

The semidefinite program sees only the hypotheses of Theorem 3.2, and no formula
for the rate. To make the test data again, from this directory:

    pip install PEPit==0.5.1 cvxpy==1.9.4 clarabel==0.11.1
    python pepit_grid.py > pepit_grid.csv
"""

from itertools import product

from PEPit import (
    PEP,
    Point,
    null_expression,
    null_point,
)
from PEPit.operators import (
    LipschitzStronglyMonotoneOperatorCheap,
)


def worst_case(mu: float, lipschitz: float, alpha: float, eta: float) -> float:
    """Return the largest ratio of squared distances after and before one step."""
    problem = PEP()
    operator = problem.declare_function(LipschitzStronglyMonotoneOperatorCheap, mu=mu, L=lipschitz)
    # Put the solution at the origin. It is interior, so F vanishes there.
    operator.add_point((null_point, null_point, null_expression))

    z = problem.set_initial_point()
    problem.set_initial_condition(z**2 <= 1)
    value = operator.gradient(z)

    # Both unknowns are in units of eta, which keeps the program well scaled.
    normal, error = Point(), Point()
    exact = z - eta * value - eta * normal
    z_next = exact + eta * error

    # The exact step is a projection on a convex set that holds these points.
    for point in (null_point, z, z_next):
        problem.add_constraint(normal * (point - exact) <= 0)

    least = normal**2
    problem.add_constraint((error - normal) ** 2 - least <= alpha**2 * (value**2 - least))

    problem.set_performance_metric(z_next**2)
    return float(problem.solve(wrapper="cvxpy", solver="CLARABEL", verbose=0))


def main() -> None:
    print("mu,L,alpha,eta,worst")
    for (mu, lipschitz), alpha, eta in product(
        [(0.1, 1), (0.5, 1), (0.9, 1), (1, 2.5), (0.75, 4)],
        [0.05, 0.2, 0.4, 0.7, 0.95],
        [0.01, 0.05, 0.2, 0.5, 1.5],
    ):
        worst = worst_case(mu, lipschitz, alpha, eta)
        print(f"{mu},{lipschitz},{alpha},{eta},{worst:.9g}")


if __name__ == "__main__":
    main()
