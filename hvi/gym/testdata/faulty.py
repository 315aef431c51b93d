"""An environment that misbehaves on request: action 1 raises, 2 hangs and 3 gives NaN."""

import time
from typing import Any

import gymnasium
import numpy as np


class Faulty(gymnasium.Env):  # type: ignore[misc, type-arg, unused-ignore]
    observation_space = gymnasium.spaces.Box(-1, 1, (1,))
    action_space = gymnasium.spaces.Discrete(4)

    def reset(self, *, seed: int | None = None, options: Any = None) -> Any:
        return np.zeros(1), {}

    def step(self, action: int) -> Any:
        print("chatter on standard output", flush=True)
        if action == 1:
            raise RuntimeError("the motor\nburnt out")
        if action == 2:
            time.sleep(3600)
        return np.zeros(1), np.nan if action == 3 else 0.0, False, False, {}


gymnasium.register("Faulty-v0", entry_point=Faulty)
