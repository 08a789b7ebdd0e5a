"""One timing: in a fresh fork, after the imports, with all caches emptied. It needs `fork`, so Linux or macOS."""

import io
import multiprocessing
import resource
import sys
import time
from dataclasses import dataclass

from sympy.core.cache import clear_cache


@dataclass(frozen=True)
class Timing:
    """`failure` is "time-out", "error" or "wrong", where there are no `seconds`."""

    seconds: float | None = None
    megabytes: float = 0
    failure: str = ""

    def __format__(self, width):
        return format(self.failure or f"{1000 * self.seconds:.1f}", width)


def empty_caches():
    clear_cache()
    for name, module in list(sys.modules.items()):
        for value in list(vars(module).values()) if name.startswith(("symctrl", "lcapy")) else ():
            if callable(value) and hasattr(value, "cache_clear") and not isinstance(value, type):
                value.cache_clear()
            elif name.startswith("lcapy") and hasattr(type(value), "clear_cache"):
                value.clear_cache()


def _child(pipe, prepare, is_right):
    sys.stdout = sys.stderr = io.StringIO()  # lcapy prints as it works
    function = prepare()
    empty_caches()
    pipe.send("ready")
    start = time.process_time()
    try:
        answer = function()
    except Exception:
        pipe.send(Timing(failure="error"))
        return
    took = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    pipe.send(Timing(took, peak))
    try:
        pipe.send(is_right is None or bool(is_right(answer)))
    except Exception:
        pipe.send(False)


def timed(prepare, limit, repeats, is_right=None):
    """The least CPU time of the function that `prepare` returns. `is_right` judges its answer, off the clock."""
    found = []
    for _ in range(repeats):
        ours, theirs = multiprocessing.Pipe()
        process = multiprocessing.get_context("fork").Process(target=_child, args=(theirs, prepare, is_right))
        process.start()
        timing = ours.recv() if ours.poll(120) and ours.recv() and ours.poll(limit) else Timing(failure="time-out")
        if not timing.failure and ours.poll(60) and not ours.recv():
            timing = Timing(failure="wrong")
        process.kill()
        process.join()
        if timing.failure:
            return timing
        found.append(timing)
        is_right = None
        if timing.seconds > 1:
            break
    return min(found, key=lambda timing: timing.seconds)
