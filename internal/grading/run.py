"""Run a student's cells on GoNB, so that a failure in one cannot reach the others.

Standard input is JSON with "cells" (their sources), "seed", "seconds" and "megabytes".
Standard output is a JSON list with the "stdout", "stderr" and "failure" of each cell.

nbclient will not do here. It keeps all that an endless loop prints or allocates, counts
compilation against the time limit, and leaves a bad declaration in the kernel, where its
initialiser fails again in every later cell.
"""

import contextlib
import json
import os
import queue
import re
import signal
import subprocess
import sys
import time
from typing import Any

import psutil
from jupyter_client.manager import KernelManager

KEPT = 4000  # characters at each end of a long output
COMPILE_SECONDS = 600
ABNORMAL_EXIT = re.compile(r"(exit status \d+|signal: .*)\n\Z")


def clip(text: str) -> str:
    if len(text) <= 2 * KEPT + 100:
        return text
    return f"{text[:KEPT]}\n[… output left out …]\n{text[-KEPT:]}"


class Kernel:
    """A GoNB process, whose files go in the working directory."""

    def __init__(self, seed: str, seconds: float, megabytes: int) -> None:
        self.seed, self.seconds, self.megabytes = seed, seconds, megabytes
        self.manager: Any = None
        self.client: Any = None

    def start(self) -> None:
        # Sockets in files, since kernels that start together can pick the same port.
        self.manager = KernelManager(kernel_name="gonb", transport="ipc", ip="kernel")
        spec = self.manager.kernel_spec
        spec.argv.append("-raw_error")
        paths = spec.env["PATH"].split(os.pathsep)  # Without gopls, which would index the course.
        spec.env["PATH"] = os.pathsep.join(p for p in paths if "gopls-" not in os.path.basename(p))
        env = {**os.environ, "HIDDENVI_SEED": self.seed, "TMPDIR": os.getcwd()}
        self.manager.start_kernel(env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.client = self.manager.client()
        self.client.start_channels(hb=False)
        self.client.wait_for_ready(timeout=180)

    def stop(self) -> None:
        """Kill the kernel and whatever it is running."""
        if self.client:
            self.client.stop_channels()
        if self.manager and self.manager.has_kernel:
            self.manager.shutdown_kernel(now=True)
        self.manager = self.client = None

    def overrun(self, started: dict[int, float], cell_started: float) -> str:
        """Return the limit that the current cell has passed, or "". Compiling is not timed."""
        if not self.manager.is_alive():
            return "the kernel died"
        now = time.monotonic()
        with contextlib.suppress(psutil.Error):
            for child in psutil.Process(self.manager.provisioner.pid).children():
                if not child.name().startswith("gonb_"):
                    continue
                if now - started.setdefault(child.pid, now) > self.seconds:
                    return f"it ran for over {self.seconds:g} s: look for a loop that never ends"
                if child.memory_info().rss > self.megabytes << 20:
                    return f"it took over {self.megabytes} MB: look for a loop that never ends"
        if now - cell_started > COMPILE_SECONDS + self.seconds:
            return "it did not finish compiling"
        return ""

    def run(self, source: str) -> dict[str, str]:
        """Run a cell. If it leaves the kernel unfit for the next, stop the kernel."""
        result = {"stdout": "", "stderr": "", "failure": ""}
        request = self.client.execute(source, allow_stdin=False, stop_on_error=False)
        started: dict[int, float] = {}
        cell_started = checked = time.monotonic()
        while True:
            if time.monotonic() - checked > 0.1:
                checked = time.monotonic()
                if limit := self.overrun(started, cell_started):
                    self.stop()
                    return {**result, "failure": f"This cell was stopped because {limit}."}
            try:
                message = self.client.get_iopub_msg(timeout=0.1)
            except queue.Empty:
                continue
            kind, content = message["msg_type"], message["content"]
            if message["parent_header"].get("msg_id") != request:
                continue
            if kind == "stream":
                result[content["name"]] = clip(result[content["name"]] + content["text"])
            elif kind == "error":
                result["failure"] = clip(content["evalue"]) or "This cell failed."
            elif kind == "status" and content["execution_state"] == "idle":
                break
        if ABNORMAL_EXIT.search(result["stderr"]):
            result["failure"] = "This cell crashed."
            self.stop()
        return result


def run_all(kernel: Kernel, cells: list[str]) -> list[dict[str, str]]:
    results = []
    sound: list[str] = []  # the declarations that a new kernel needs
    for source in cells:
        if kernel.manager is None:
            kernel.start()
            for earlier in sound:
                if kernel.run(earlier)["failure"] and kernel.manager is None:
                    raise RuntimeError("a cell that had run failed when it was run again")
        results.append(kernel.run(source))
        if not results[-1]["failure"] and not source.startswith("%%"):
            sound.append(source)
    return results


def interrupt(*_: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C comes from hiddenvi too.
    sys.exit("interrupted")


def main() -> None:
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, interrupt)
    request = json.load(sys.stdin.buffer)
    cells = request.pop("cells")
    kernel = Kernel(**request)
    try:
        json.dump(run_all(kernel, cells), sys.stdout)
    finally:
        kernel.stop()


if __name__ == "__main__":
    main()
