"""A sheet's jobs on all cores, each after those that it needs."""

import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any

from symctrl.workers import Worker, cores


@dataclass(frozen=True)
class Job:
    """`function` is called with `arguments`, and then the outcomes of the jobs that it `needs`, by their keys."""

    key: Hashable
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    needs: tuple[Hashable, ...] = ()


def run_jobs(jobs: Sequence[Job], seconds: float) -> Iterator[tuple[Hashable, Any]]:
    """Each job's key with its result or a `Failure`, as they end."""
    waiting, done = list(jobs), dict[Hashable, Any]()
    idle: list[Worker] = []
    busy: dict[Worker, Job] = {}
    try:
        while waiting or busy:
            ready = [job for job in waiting if all(key in done for key in job.needs)]
            for job in ready[: cores() - len(busy)]:
                waiting.remove(job)
                worker = idle.pop() if idle else Worker()
                busy[worker] = job
                worker.begin(job.function, (*job.arguments, {key: done[key] for key in job.needs}), seconds)
            soonest = min(worker.deadline for worker in busy)
            wait([worker.connection for worker in busy], max(soonest - time.monotonic(), 0))
            for worker in list(busy):
                if ended := worker.outcome():
                    key = busy.pop(worker).key
                    idle += [worker] if worker.alive else []
                    done[key] = ended[0]
                    yield key, ended[0]
    finally:
        for worker in (*idle, *busy):
            worker.stop()
