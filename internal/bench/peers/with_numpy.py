"""Figure 3 in NumPy, vectorised over runs."""

from typing import TypeAlias

import numpy as np
from common import pseudo_solve, trajectories
from harness import Work, serve
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


def figure3(
    states: str,
    runs: int,
    inner: list[int],
    rate: float,
    features: list[float],
    rewards: list[float],
    gamma: float,
) -> Work:
    walks = trajectories(states, runs)
    table, reward = np.reshape(features, (-1, 3)).T.copy(), np.array(rewards)
    identity = np.eye(3)[:, :, None]

    def total_distance(walk: NDArray[np.intp]) -> Array:
        # Runs lie on the last axis, so that every operation streams along them.
        n = walk.shape[1]
        d, c, r = np.zeros((3, 3, n)), np.zeros((3, 3, n)), np.zeros((3, n))
        exact, thetas = np.zeros((3, n)), np.zeros((len(inner), 3, n))
        totals = np.empty((len(inner), len(walk) - 1))
        following = table.take(walk[0], axis=1)
        for t in range(len(walk) - 1):
            phi, following = following, table.take(walk[t + 1], axis=1)
            d += phi[:, None] * phi
            c += phi[:, None] * (phi - gamma * following)
            r += phi * reward.take(walk[t])
            exact -= pseudo_solve(np, d, np.einsum("ijn,jn->in", c, exact) - r)
            h = -rate / (t + 1)
            contraction = identity + h * d
            for k, (steps, theta) in enumerate(zip(inner, thetas, strict=True)):
                move = first = h * (np.einsum("ijn,jn->in", c, theta) - r)
                for _ in range(steps - 1):
                    move = np.einsum("ijn,jn->in", contraction, move)
                    move += first
                theta += move
                miss = theta - exact
                totals[k, t] = np.sqrt(np.einsum("in,in->n", miss, miss)).sum()
        return totals

    def work() -> Array:
        blocks = np.array_split(walks, max(runs // 2500, 1), axis=1)  # These stay in the cache.
        with np.errstate(divide="ignore", invalid="ignore"):
            totals = [total_distance(block.astype(np.intp)) for block in blocks]
        return np.asarray(np.sum(totals, axis=0) / runs)

    return work


if __name__ == "__main__":
    serve(np.__version__, figure3)
