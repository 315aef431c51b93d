"""Train a reference policy with soft actor-critic and store its actor.

    pip install sbx-rl==0.28.0 "gymnasium[mujoco]==1.4.0" mujoco==4.2.0
    python train.py HalfCheetah-v5 --minutes 8

Training stops after the given CPU time, or on Ctrl-C. The actor with the best validation
return is kept, and its return is then measured afresh on other seeds. docs/neural.md describes
the file. Using a stored policy needs none of these packages.
"""

import argparse
import base64
import json
import os
import signal
import sys
import time
from pathlib import Path
from typing import Any, TypeAlias

# Networks this small train fastest on one thread. The libraries read these as they load.
os.environ.update(
    OMP_NUM_THREADS="1",
    OPENBLAS_NUM_THREADS="1",
    NPROC="1",
    JAX_PLATFORMS="cpu",
    JAX_CPU_ENABLE_ASYNC_DISPATCH="false",
    XLA_FLAGS="--xla_cpu_multi_thread_eigen=false",
)

import gymnasium
import numpy as np
from gymnasium.wrappers import TransformObservation
from numpy.typing import NDArray
from sbx import SAC
from stable_baselines3.common.env_util import make_vec_env

Vector: TypeAlias = NDArray[np.float64]
Layers = list[tuple[Vector, Vector]]

HIDDEN = [64, 64]
CHECKPOINT_STEPS = 32_000
VALIDATION_SEEDS = range(1000, 1003)
TEST_SEEDS = range(2000, 2020)

# Under its own reward a small Ant learns to stand still. It trains with the pay for standing and
# the cost of moving both cut, and like the others it is scored on the unchanged reward.
ANT_TRAINING = {"healthy_reward": 0.3, "ctrl_cost_weight": 0.15}


def observation_scale(env: Any, seed: int) -> tuple[Vector, Vector]:
    """Return the centre and spread of the observations under random actions."""
    env.reset(seed=seed)
    env.action_space.seed(seed)
    seen = []
    for step in range(1, 3001):
        x, _, terminated, _, _ = env.step(env.action_space.sample())
        seen.append(x)
        if terminated or step % 100 == 0:
            env.reset()
    return np.mean(seen, axis=0), np.maximum(np.std(seen, axis=0), 0.2)


def actor_layers(model: Any, centre: Vector, spread: Vector) -> Layers:
    """Return the actor's (weights, bias) pairs for raw observations, with its two heads joined."""
    params = model.policy.actor_state.params["params"]
    dense = [params[f"Dense_{i}"] for i in range(len(params))]
    *hidden, mean, log_std = [(np.array(d["kernel"]), np.array(d["bias"])) for d in dense]
    weights = hidden[0][0] / spread[:, None]
    hidden[0] = (weights, hidden[0][1] - centre @ weights)
    return [*hidden, (np.hstack([mean[0], log_std[0]]), np.hstack([mean[1], log_std[1]]))]


def episode_return(env: Any, layers: Layers, seed: int) -> float:
    """Return the undiscounted return of one episode with sampled actions."""
    rng = np.random.default_rng(seed)
    low, high = env.action_space.low, env.action_space.high
    x, _ = env.reset(seed=seed)
    total, done = 0.0, False
    while not done:
        for weights, bias in layers[:-1]:
            x = np.maximum(x @ weights + bias, 0)
        mean, log_std = np.split(x @ layers[-1][0] + layers[-1][1], 2)
        unit = np.tanh(rng.normal(mean, np.exp(np.clip(log_std, -20, 2))))
        x, reward, terminated, truncated, _ = env.step(low + (high - low) * (unit + 1) / 2)
        total += float(reward)
        done = terminated or truncated
    return total


def save(path: Path, env: Any, layers: Layers, steps: int, returns: list[float]) -> None:
    """Write the policy file in one step, so that an interruption leaves the last one whole."""
    flat = np.concatenate([part.ravel() for layer in layers for part in layer])
    record = {
        "version": 1,
        "environment": env.spec.id,
        "steps": steps,
        "episodes": len(returns),
        "return": round(float(np.mean(returns)), 1),
        "return_sd": round(float(np.std(returns, ddof=1)), 1),
        "low": env.action_space.low.tolist(),
        "high": env.action_space.high.tolist(),
        "sizes": [len(layers[0][0]), *(len(bias) for _, bias in layers)],
        "weights": base64.b64encode(flat.astype("<f4").tobytes()).decode(),
    }
    lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    partial = path.with_suffix(".partial")
    partial.write_text("{\n" + lines + "\n}\n")
    partial.replace(path)


def main() -> None:
    parser = argparse.ArgumentParser(description="Train a reference policy with soft actor-critic.")
    parser.add_argument("environment", help="a Gymnasium id with continuous actions")
    parser.add_argument("--minutes", type=float, default=15, help="CPU time to train for")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path(__file__).parent, help="directory")
    args = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    env = gymnasium.make(args.environment)
    ant, cheetah = (args.environment.startswith(name) for name in ("Ant", "HalfCheetah"))
    centre, spread = observation_scale(env, args.seed)
    if ant or cheetah:  # Their stored policies were trained on raw observations.
        centre, spread = np.zeros_like(centre), np.ones_like(spread)

    def training_env() -> Any:
        raw = gymnasium.make(args.environment, **(ANT_TRAINING if ant else {}))
        return TransformObservation(raw, lambda x: (x - centre) / spread, raw.observation_space)

    model = SAC(
        "MlpPolicy",
        make_vec_env(training_env, n_envs=16, seed=args.seed),
        learning_rate=7e-4,
        learning_starts=10_000,
        batch_size=128,
        tau=0.01,
        gamma=0.98 if ant else 0.99,
        gradient_steps=8,
        policy_delay=2,
        n_steps=1 if cheetah else 3,
        ent_coef="auto_0.1",
        policy_kwargs={"net_arch": {"pi": HIDDEN, "qf": [128, 128]}, "layer_norm": ant},
        seed=args.seed,
    )
    path = args.out / f"{args.environment}.json"
    best: tuple[float, Layers, int] = (-np.inf, actor_layers(model, centre, spread), 0)
    try:
        while time.process_time() < 60 * args.minutes:
            model.learn(CHECKPOINT_STEPS, reset_num_timesteps=False)
            layers, steps = actor_layers(model, centre, spread), model.num_timesteps
            returns = [episode_return(env, layers, seed) for seed in VALIDATION_SEEDS]
            score = float(np.mean(returns))
            print(f"{steps} steps, {time.process_time():.0f} s: {score:.0f}", file=sys.stderr)
            if score > best[0]:
                best = (score, layers, steps)
                save(path, env, layers, steps, returns)
    except KeyboardInterrupt:
        print("interrupted: measuring the best actor so far", file=sys.stderr)
    _, layers, steps = best
    returns = [episode_return(env, layers, seed) for seed in TEST_SEEDS]
    save(path, env, layers, steps, returns)
    print(f"{path}: {steps} steps, return {np.mean(returns):.0f}")


if __name__ == "__main__":
    main()
