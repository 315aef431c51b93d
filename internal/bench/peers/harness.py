"""Runs a peer's jobs: one JSON request on standard input, one reply on standard output.

A job is a function that prepares its data, compiles what it must, and returns the work to time.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

Work = Callable[[], Any]


def best(work: Work, budget: float, clock: Callable[[], float]) -> dict[str, Any]:
    """Return the result of the work and its shortest time. This mirrors clock.go."""
    times: list[float] = []
    while sum(times) < budget or (len(times) < 2 and sum(times) < 4 * budget):
        start = clock()
        result = work()
        times.append(clock() - start)
    return {"result": np.asarray(result, dtype=float).ravel().tolist(), "seconds": min(times)}


def serve(version: str, *jobs: Callable[..., Work]) -> None:
    request = json.load(sys.stdin)
    clock = time.process_time if request["cpu"] else time.perf_counter
    by_name = {job.__name__: job for job in jobs}
    answers = [
        best(by_name[name](**arguments), request["budget"], clock)
        for name, arguments in request["jobs"]
    ]
    json.dump({"version": version, "answers": answers}, sys.stdout, allow_nan=False)
