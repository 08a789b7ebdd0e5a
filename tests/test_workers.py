"""The limits on a worker process."""

import os
import sys

import pytest

from symctrl.workers import Worker


def outcome(function, *arguments, megabytes=200):
    worker = Worker(megabytes, "spawn")
    try:
        worker.begin(function, arguments, 60)
        return worker.outcome(120)[0], worker.alive
    finally:
        worker.stop()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux refuses memory at once")
def test_memory_is_limited():
    failure, alive = outcome(bytearray, 400 * 2**20)
    assert (failure.kind, "200 MB" in failure.reason, alive) == ("memory", True, False)


def test_a_process_that_ends_is_reported():
    failure, alive = outcome(os._exit, 1)
    assert ("process ended" in failure.reason, alive) == (True, False)


def test_a_fault_leaves_the_worker_running():
    failure, alive = outcome(divmod, 1, 0)
    assert (failure.kind, alive) == ("fault", True)
