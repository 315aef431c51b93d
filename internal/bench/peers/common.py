"""What more than one peer needs. The arithmetic works on NumPy's arrays and JAX's alike."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

Sample = dict[str, list[float]]

# For each game, the shapes of A1, A2 and θ, with the player first.
SHAPES: dict[str, list[tuple[int, ...]]] = {
    "pennies": [(2, 1), (2, 1), (2, 1)],
    "rps": [(2, 4, 5), (2, 3, 4), (2, 5)],
}

# F(z) = OPERATOR (z - SOLUTION), with z flattened.
SOLUTION = {"pennies": 1 / 2, "rps": 1 / 3}
OPERATOR = {
    "pennies": np.array([[0.75, -4], [4, 0.75]]),
    "rps": 0.2 * np.eye(6) + np.kron([[0, 1], [1, 0]], [[0, 1, -1], [-1, 0, 1], [1, -1, 0]]),
}


def unpack(game: str, sample: Sample) -> list[NDArray[np.float64]]:
    """Return A1, A2 and θ."""
    keys = ("A1", "A2", "Theta")
    return [np.reshape(sample[k], shape) for k, shape in zip(keys, SHAPES[game], strict=True)]


def trajectories(states: str, runs: int) -> NDArray[np.uint8]:
    """Return the states, indexed by step and then by run."""
    return np.frombuffer(base64.b64decode(states), np.uint8).reshape(-1, runs)


def pseudo_solve(xp: Any, d: Any, g: Any) -> Any:
    """Return D†g for positive semidefinite 3×3 matrices D, with the runs on the last axis.

    LAPACK would take the runs one at a time. These closed forms, one for each rank,
    follow from the Cayley-Hamilton theorem when g is in the range of D.
    """
    (xx, xy, xz), (_, yy, yz), (_, _, zz) = d
    x, y, z = g
    a, b, c = yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy
    e, f, h = xx * zz - xz * xz, xy * xz - xx * yz, xx * yy - xy * xy
    trace, minors, det = xx + yy + zz, a + e + h, xx * a + xy * b + xz * c
    full = det > 1e-13 * trace * trace * trace
    by_adjugate = xp.stack([a * x + b * y + c * z, b * x + e * y + f * z, c * x + f * y + h * z])
    if xp is np and full.all():
        return by_adjugate / det
    rank_two = (trace * g - (d[0] * x + d[1] * y + d[2] * z)) / minors
    deficient = xp.where(minors > 1e-13 * trace * trace, rank_two, g / trace)
    return xp.where(full, by_adjugate / det, deficient)
