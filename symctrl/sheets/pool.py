"""Jobs in worker processes, each with a time limit, so that one runaway problem stops no other."""

import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any

from symctrl.errors import SymctrlError

_STARTING_SECONDS = 120


@dataclass(frozen=True)
class Job:
    """`function` is called with `arguments`, and then the outcomes of the jobs that it `needs`, by their keys."""

    key: Hashable
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    needs: tuple[Hashable, ...] = ()


@dataclass(frozen=True)
class Failure:
    reason: str


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers
    with suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments = connection.recv()
            connection.send(None)  # the imports are done, and the job's own time begins
            try:
                connection.send((function(*arguments),))
            except SymctrlError as error:
                connection.send((Failure(str(error)),))
            except Exception as error:
                connection.send((Failure(f"symctrl has a fault here ({type(error).__name__}: {error})."),))


class _Worker:
    def __init__(self) -> None:
        self.connection, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=_serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()
        self.job: Job | None = None
        self.deadline = 0.0

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()

    def outcome(self, seconds: float) -> tuple[Any] | None:
        """That of its job, if the job has ended in any way."""
        try:
            while self.connection.poll():
                if message := self.connection.recv():
                    return message
                self.deadline = time.monotonic() + seconds
            if time.monotonic() < self.deadline:
                return None
            reason = (
                f"It ran out of time after {seconds:g} seconds. Give numbers for some parameters, or a longer "
                "--timeout."
            )
        except (EOFError, OSError):
            reason = "Its process ended, perhaps for lack of memory."
        self.stop()
        return (Failure(reason),)


def run_jobs(jobs: Sequence[Job], seconds: float) -> Iterator[tuple[Hashable, Any]]:
    """Each job's key with its result or a `Failure`, as they end."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    waiting, done = list(jobs), dict[Hashable, Any]()
    workers: list[_Worker] = []
    try:
        while waiting or any(worker.job for worker in workers):
            while (job := next((j for j in waiting if all(key in done for key in j.needs)), None)) and sum(
                bool(w.job) for w in workers
            ) < cores:
                if all(worker.job for worker in workers):
                    workers.append(_Worker())
                worker = next(worker for worker in workers if not worker.job)
                waiting.remove(job)
                worker.connection.send((job.function, (*job.arguments, {key: done[key] for key in job.needs})))
                worker.job, worker.deadline = job, time.monotonic() + _STARTING_SECONDS
            busy = [worker for worker in workers if worker.job]
            wait(
                [worker.connection for worker in busy],
                max(min(worker.deadline for worker in busy) - time.monotonic(), 0),
            )
            for worker in busy:
                if worker.job and (ended := worker.outcome(seconds)):
                    key, worker.job = worker.job.key, None
                    done[key] = ended[0]
                    yield key, ended[0]
            workers = [worker for worker in workers if not worker.connection.closed]
    finally:
        for worker in workers:
            if not worker.connection.closed:
                worker.stop()
