"""Warm workers that requests take in turn."""

import asyncio
import multiprocessing
import os
import sys
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import Any, Self

from symctrl.errors import SymctrlError
from symctrl.workers import Failure, Worker, cores

_WARM = "symctrl.web.warm"
_START_METHOD = "forkserver" if sys.platform == "linux" else "spawn"
_WARMING_SECONDS = 300
_SPARE_WORKERS = 2  # beyond the cores, so that a runaway problem leaves some for others
_MOST_WORKERS = 16
_MOST_WAITING = 500
_GLANCE_SECONDS = 0.5


class Unavailable(Exception):
    """The request was not served, through no fault of its own."""


def _warm() -> None:
    import_module(_WARM)


def _new_worker() -> Worker:
    worker = Worker(start_method=_START_METHOD)
    worker.begin(_warm, (), _WARMING_SECONDS)
    (failure,) = worker.outcome(_WARMING_SECONDS) or (Failure("It took too long."),)
    if failure:
        worker.stop()
        raise SymctrlError(f"A worker process did not start. {failure.reason}")
    return worker


class Pool:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.closing: Callable[[], bool] = lambda: False
        self._size = min(max(cores(), 2) + _SPARE_WORKERS, _MOST_WORKERS)
        self._turns = asyncio.Semaphore(self._size)
        self._threads = ThreadPoolExecutor(self._size)
        self._idle: list[Worker] = []
        self._waiting = 0

    def __enter__(self) -> Self:
        # Workers must import what this process does, and not a signal.py that lies in the user's folder.
        os.environ.update(PYTHONSAFEPATH="1", PYTHONPATH=os.pathsep.join(sys.path), OPENBLAS_NUM_THREADS="1")
        if _START_METHOD == "forkserver":  # then a worker is born warm, and replacing one costs little
            multiprocessing.set_forkserver_preload([_WARM])
        self._idle = list(self._threads.map(lambda _: _new_worker(), range(self._size)))
        return self

    def __exit__(self, *error: object) -> None:
        for worker in self._idle:
            worker.stop()
        self._threads.shutdown()

    async def run(
        self, function: Callable[..., Any], argument: Any, seconds: float, abandoned: Callable[[], Awaitable[bool]]
    ) -> Any:
        """The result or a `Failure`. A call is ended when nobody waits for it any more."""
        if self._waiting >= _MOST_WAITING:
            raise Unavailable("The server is busy. Try again in a moment.")
        self._waiting += 1
        try:
            async with self._turns:
                await self._require_wanted(abandoned)
                return await self._in_worker(function, argument, seconds, abandoned)
        finally:
            self._waiting -= 1

    async def _in_worker(
        self, function: Callable[..., Any], argument: Any, seconds: float, abandoned: Callable[[], Awaitable[bool]]
    ) -> Any:
        worker, ended = self._idle.pop(), None  # the one used last, whose caches may hold this very problem
        try:
            if not worker.alive:
                worker = await self._in_thread(_new_worker)
            await self._in_thread(worker.begin, function, (argument,), seconds)
            while not (ended := await self._in_thread(worker.outcome, _GLANCE_SECONDS)):
                await self._require_wanted(abandoned)
            return ended[0]
        finally:
            if not ended:
                worker.stop()
            self._idle.insert(len(self._idle) if worker.alive else 0, worker)

    async def _require_wanted(self, abandoned: Callable[[], Awaitable[bool]]) -> None:
        if self.closing() or await abandoned():
            raise Unavailable("The server is shutting down.")

    def _in_thread(self, function: Callable[..., Any], *arguments: Any) -> Awaitable[Any]:
        return asyncio.get_running_loop().run_in_executor(self._threads, function, *arguments)
