"""The time limit of a command, and its sign of life on a terminal."""

import ctypes
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.walking import symbols_in
from symctrl.errors import SymctrlError
from symctrl.tasks import catalog
from symctrl.tasks.problem import read_problem

_QUIET_SECONDS, _TICK, _READING_SECONDS = 2.0, 0.5, 2.0
_MOST_NAMED = 6
_SHOW_LESS = "The answer is found, so try --detail outline or --detail answer"


class _OutOfTime(BaseException):
    """No `except Exception` in sympy may catch it."""


class Clock:
    """`stage` says what is being done; `is_solved` that only the writing is left."""

    def __init__(self, stage: str) -> None:
        self.stage, self.is_solved = stage, False


def _watch(clock: Clock, seconds: float, thread: int, done: threading.Event, shown: bool) -> None:
    start, width = time.monotonic(), 0
    while not done.wait(min(_TICK, seconds)):
        passed = time.monotonic() - start
        if passed >= seconds:  # again at each tick, since a finalizer would swallow it
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_OutOfTime))
        elif shown and passed >= _QUIET_SECONDS:
            line = f"{clock.stage}: {passed:.0f} s of at most {seconds:g} (Ctrl-C stops)".ljust(width)
            width = len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
    if width:
        print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def _within(seconds: float, clock: Clock, shown: bool) -> Iterator[None]:
    done = threading.Event()
    watcher = threading.Thread(target=_watch, args=(clock, seconds, threading.get_ident(), done, shown), daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


@contextmanager
def time_limit(seconds: float, stage: str, task: str | None, givens: Mapping[str, Any]) -> Iterator[Clock]:
    clock = Clock(stage)
    try:
        with _within(seconds, clock, sys.stderr.isatty()):
            yield clock
    except _OutOfTime:
        unit = "second" if seconds == 1 else "seconds"
        advice = _SHOW_LESS if clock.is_solved else _advice(task, givens)
        raise SymctrlError(f"This ran out of time after {seconds:g} {unit}. {advice}, or a longer --timeout.") from None


def _advice(task: str | None, givens: Mapping[str, Any]) -> str:
    names: list[str] = []
    with suppress(_OutOfTime, SymctrlError), _within(_READING_SECONDS, Clock(""), shown=False):
        if task:
            names = sorted(map(str, symbols_in(read_problem(catalog.load(task), (), givens).givens) - {s, t, z}))
    if not names:
        return "The work grows with the order and with the digits of the numbers, so try fewer of either"
    listed = ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)
    return (
        f"The work grows quickly with the number of parameters, and there {'are' if names[1:] else 'is'} {len(names)} "
        f'({listed}). Give values for some, as in --assume "{names[0]} = 1", or their signs, as in "{names[-1]} > 0"'
    )
