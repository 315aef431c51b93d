"""The games and Figure 3 in JAX, in float64: jit and scan, with vmap and a device a core."""

import math
import os
from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from common import OPERATOR, SOLUTION, Sample, pseudo_solve, trajectories, unpack
from harness import Work, serve
from jax import Array, lax
from jax.sharding import Mesh, NamedSharding, PartitionSpec

State = tuple[Array, ...]

# An orthonormal basis of the vectors that sum to zero.
PLANE = np.array([[1, -1, 0], [1, 1, -2]]) / np.sqrt([[2], [6]])


def pennies(a1: Array, a2: Array, theta: Array) -> Array:
    """Return one player's probability of heads."""
    return jax.nn.sigmoid(a2 * celu(a1 * theta))


def rps(a1: Array, a2: Array, theta: Array) -> Array:
    """Return one player's mixed strategy."""
    return jax.nn.softmax(a2 @ celu(a1 @ theta))


def celu(x: Array) -> Array:
    return jnp.where(x > 0, x, jnp.exp(jnp.minimum(x, 0)) - 1)  # Faster than jax.nn's expm1.


def orthogonal_rows(jacobian: Array, residual: Array) -> tuple[Array, Array]:
    """Return an equivalent least-squares problem for one player, with orthogonal rows.

    This closed form is several times faster than jnp.linalg, which calls LAPACK game by game.
    """
    if len(residual) == 1:
        return jacobian, residual
    u, v = PLANE @ jacobian  # A softmax's Jacobian has no other direction.
    a, b = PLANE @ residual
    uv, half = (u * v).sum(), (v * v - u * u).sum() / 2
    tan = jnp.where(uv == 0, 0, uv / (half + jnp.copysign(jnp.sqrt(half**2 + uv**2), half)))
    cos = lax.rsqrt(1 + tan**2)
    return cos * jnp.stack([u - tan * v, v + tan * u]), cos * jnp.stack([a - tan * b, b + tan * a])


def outer_step(
    game: str, unroll: bool, method: str, eta: float, inner: int, damping: float = 0
) -> Callable[[Array, Array, Array], tuple[Array, Array]]:
    """Return the map from A1, A2 and θ to the next θ and this θ's squared distance."""
    player = pennies if game == "pennies" else rps

    def gradient(a1: Array, a2: Array, theta: Array, target: Array) -> Any:
        z, pull_back = jax.vjp(partial(player, a1, a2), theta)
        return pull_back(z - target)[0]

    def linearise(a1: Array, a2: Array, theta: Array, target: Array) -> tuple[Array, Array]:
        model = partial(player, a1, a2)
        return orthogonal_rows(jax.jacrev(model)(theta), model(theta) - target)

    def step(a1: Array, a2: Array, start: Array) -> tuple[Array, Array]:
        z = jax.vmap(player)(a1, a2, start)
        offset = z.ravel() - SOLUTION[game]
        target = z - eta * (OPERATOR[game] * offset).sum(axis=1).reshape(z.shape)

        def descend(_: int, theta: Array) -> Any:
            if method == "gd":
                return theta - jax.vmap(gradient)(a1, a2, theta, target)
            rows, residual = jax.vmap(linearise)(a1, a2, theta, target)
            sigma2 = (rows * rows).sum(axis=2)
            kept = sigma2 > (0 if method == "lm" else 1e-20 * sigma2.max())
            weights = jnp.where(kept, residual / (sigma2 + damping), 0)
            return theta - (weights[:, :, None] * rows).sum(axis=1)

        return lax.fori_loop(0, inner, descend, start, unroll=unroll or inner == 1), (
            offset**2
        ).sum()

    return step


def play(game: str, sample: Sample, steps: int, **method: Any) -> Work:
    step = outer_step(game, unroll=False, **method)
    arrays = jax.device_put(unpack(game, sample))

    @jax.jit
    def run(a1: Array, a2: Array, start: Array) -> Array:
        return lax.scan(lambda theta, _: step(a1, a2, theta), start, length=steps + 1)[1]

    compiled = run.lower(*arrays).compile()
    return lambda: compiled(*arrays).block_until_ready()


def on_all_cores(function: Callable[..., Array], arrays: list[Any]) -> Work:
    """Return work that gives each core a slice of the arrays, and stacks the results."""
    cores = math.gcd(jax.device_count(), len(arrays[0]))
    mesh, split = Mesh(jax.devices()[:cores], ("runs",)), PartitionSpec("runs")
    slices = jax.device_put(arrays, NamedSharding(mesh, split))
    run = jax.jit(
        jax.shard_map(function, mesh=mesh, in_specs=split, out_specs=split, check_vma=False)
    )
    compiled = run.lower(*slices).compile()
    return lambda: np.asarray(compiled(*slices))


def ensemble(
    game: str,
    samples: list[Sample],
    steps: int,
    every: int,
    solved: float,
    runaway: float,
    **method: Any,
) -> Work:
    step = outer_step(game, unroll=game == "pennies", **method)  # Whichever measured faster.

    def run(a1: Array, a2: Array, start: Array) -> Array:
        def guarded(theta: Array, _: None) -> tuple[Array, Array]:
            moved, dist2 = step(a1, a2, theta)
            going = (dist2 > solved) & (jnp.abs(moved) <= runaway).all()
            return jnp.where(going, moved, theta), dist2

        def row(theta: Array, _: None) -> tuple[Array, Array]:
            theta, dist2 = lax.scan(guarded, theta, length=every)
            return theta, dist2[0]

        end, rows = lax.scan(row, start, length=steps // every)
        return jnp.append(rows, step(a1, a2, end)[1])

    stacked = [np.stack(part) for part in zip(*map(partial(unpack, game), samples), strict=True)]
    distances = on_all_cores(jax.vmap(run), stacked)

    def work() -> Any:
        dist2 = distances()
        quartiles = np.quantile(dist2, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
        return np.append(quartiles.T, np.sum(dist2[:, -1] <= solved))

    return work


def figure3(
    states: str,
    runs: int,
    inner: list[int],
    rate: float,
    features: list[float],
    rewards: list[float],
    gamma: float,
) -> Work:
    table, reward = jnp.array(features).reshape(-1, 3).T, jnp.array(rewards)

    def apply(matrix: Array, x: Array) -> Array:
        # Runs lie on the last axis, and sums are written out, so that XLA vectorises along runs.
        return matrix[:, 0] * x[0] + matrix[:, 1] * x[1] + matrix[:, 2] * x[2]

    def transition(carry: State, now: State) -> tuple[State, Array]:
        (d, c, r, exact, *thetas), (t, state, following) = carry, now
        phi = table[:, state]
        d += phi[:, None] * phi
        c += phi[:, None] * (phi - gamma * table[:, following])
        r += phi * reward[state]
        exact -= pseudo_solve(jnp, d, apply(c, exact) - r)
        h = -rate / (t + 1)
        contraction = jnp.eye(3)[:, :, None] + h * d

        def descend(theta: Array, steps: int) -> Any:
            first = h * (apply(c, theta) - r)
            return theta + lax.fori_loop(
                1, steps, lambda _, x: first + apply(contraction, x), first
            )

        thetas = list(map(descend, thetas, inner))
        totals = [jnp.sqrt(sum(miss**2 for miss in theta - exact)).sum() for theta in thetas]
        return (d, c, r, exact, *thetas), jnp.stack(totals)

    def total_distance(walks: Array) -> Array:
        walk, n = walks.T, len(walks)
        start = (jnp.zeros((3, 3, n)),) * 2 + (jnp.zeros((3, n)),) * (2 + len(inner))
        return lax.scan(transition, start, (jnp.arange(len(walk) - 1), walk[:-1], walk[1:]))[1][
            None
        ]

    totals = on_all_cores(total_distance, [trajectories(states, runs).T.astype(np.int32)])
    return lambda: totals().sum(axis=0).T / runs


if __name__ == "__main__":
    jax.config.update("jax_enable_x64", True)
    jax.config.update("jax_platforms", "cpu")
    jax.config.update("jax_num_cpu_devices", os.cpu_count())
    serve(jax.__version__, play, ensemble, figure3)
