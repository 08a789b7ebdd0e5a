"""One timing: in a fresh fork, after the imports, with all caches emptied. It needs `fork`, so Linux or macOS."""

import io
import multiprocessing
import resource
import sys
import time
from dataclasses import dataclass

from sympy.core.cache import clear_cache

_TOO_LONG_TO_REPEAT = 1  # second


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


def _once(prepare, limit, is_right):
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=_child, args=(theirs, prepare, is_right))
    process.start()
    timing = ours.recv() if ours.poll(120) and ours.recv() and ours.poll(limit) else Timing(failure="time-out")
    if not timing.failure and ours.poll(60) and not ours.recv():
        timing = Timing(failure="wrong")
    process.kill()
    process.join()
    return timing


def timed(contenders, limit, repeats):
    """For each name, the least CPU time of the function that its `prepare` returns.

    A contender is `(prepare, is_right)`, and `is_right` judges the answer off the clock. They take turns, so that a
    slow spell of the machine hits all of them.
    """
    best = {}
    for _ in range(repeats):
        for name, (prepare, is_right) in contenders.items():
            if name not in best:
                best[name] = _once(prepare, limit, is_right)
            elif not best[name].failure and best[name].seconds <= _TOO_LONG_TO_REPEAT:
                best[name] = min(best[name], _once(prepare, limit, None), key=lambda timing: timing.seconds or 0)
    return best
