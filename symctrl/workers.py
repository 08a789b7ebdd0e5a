"""A process that runs calls within limits on time and memory, so that a runaway problem can be ended."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Literal

from symctrl.errors import SymctrlError

_MEGABYTES = 2000
_STARTING_SECONDS = 120
_WATCH_SECONDS = 0.5


@dataclass(frozen=True)
class Failure:
    """Why a call gave no result."""

    reason: str
    kind: Literal["refused", "time", "memory", "fault"] = "refused"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Worker:
    """One call at a time: `begin` it, then ask for its `outcome`. A call that passes a limit ends the worker.

    `start_method` is that of multiprocessing; a program with threads must not use "fork".
    """

    def __init__(self, megabytes: int = _MEGABYTES, start_method: str | None = None) -> None:
        context: Any = multiprocessing.get_context(start_method)
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, megabytes), daemon=True)
        self._process.start()
        theirs.close()
        self._seconds = self.deadline = 0.0

    @property
    def alive(self) -> bool:
        return not self.connection.closed and self._process.is_alive()

    def begin(self, function: Callable[..., Any], arguments: tuple[Any, ...], seconds: float) -> None:
        self._seconds, self.deadline = seconds, time.monotonic() + _STARTING_SECONDS
        with suppress(OSError):  # the process has ended, which `outcome` reports
            self.connection.send((function, arguments))

    def outcome(self, patience: float = 0.0) -> tuple[Any] | None:
        """The call's result or `Failure`, alone in a tuple; None if it still runs after `patience` seconds."""
        until = time.monotonic() + patience
        try:
            while self.connection.poll(max(min(until, self.deadline) - time.monotonic(), 0)):
                if message := self.connection.recv():
                    if isinstance(message[0], Failure) and message[0].kind == "memory":
                        self.stop()
                    return message
                self.deadline = time.monotonic() + self._seconds
            if time.monotonic() < self.deadline:
                return None
            unit = "second" if self._seconds == 1 else "seconds"
            failure = Failure(
                f"This problem ran out of time after {self._seconds:g} {unit}. Give numbers for some parameters, or a "
                "longer --timeout.",
                "time",
            )
        except (EOFError, OSError):
            failure = Failure("This problem's process ended, perhaps for lack of memory.", "memory")
        self.stop()
        return (failure,)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()


def _serve(connection: Connection, megabytes: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # figures load numpy, which reserves memory for each thread
    _limit_address_space(megabytes)
    threading.Thread(target=_watch, args=(megabytes,), daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, arguments = connection.recv()
            connection.send(None)  # the imports are done, and the call's own time begins
            try:
                connection.send((function(*arguments),))
                continue
            except SymctrlError as error:
                failure = Failure(str(error))
            except MemoryError:
                failure = Failure(f"This problem needs more than its {megabytes} MB of memory.", "memory")
            except Exception as error:
                failure = Failure(f"symctrl has a fault here ({type(error).__name__}: {error}).", "fault")
            connection.send((failure,))


def _limit_address_space(megabytes: int) -> None:
    """Counted from what the process has at its start. Only Linux enforces it."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):  # no /proc, or a lower limit is in force
            present = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (present + megabytes * 2**20,) * 2)


def _watch(megabytes: int) -> None:
    """End this process when its parent is gone, or, on macOS, when it has grown too large."""
    parent, at_start = multiprocessing.parent_process(), _bytes_on_macos()
    while parent and parent.is_alive() and _bytes_on_macos() - at_start < megabytes * 2**20:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)


def _bytes_on_macos() -> int:
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return 0
