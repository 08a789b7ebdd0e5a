"""Times the server on loopback, for one client and for 30 at once: `python -m tests.benchmarks.web`.

Each client sends its next request as soon as it has an answer. The problems are practice problems of every task and
level, so few come twice. A round ends after its count of requests, or after a minute.
"""

import argparse
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count, cycle, islice

import symctrl
from symctrl.exercises.catalog import EXERCISES
from symctrl.workers import cores
from tests.benchmarks.workload import HAND_CALCULATIONS
from tests.web.serving import RUNAWAY, serving

CLIENTS, REQUESTS, SECONDS = 30, 300, 60
LIMIT = 20  # for a problem, and so for the runaway one


def problems():
    for seed in count():
        for name, exercise in EXERCISES.items():
            level = 1 + seed % len(exercise.levels)
            yield {"task": name, "given": symctrl.practice(name, seed=seed, level=level).given}


def attempts():
    return cycle({"task": name, "given": given, "work": work} for name, (given, work) in HAND_CALCULATIONS.items())


def measure(label, server, path, bodies, clients):
    bodies = list(islice(bodies, REQUESTS if clients > 1 else REQUESTS // 3))
    start = time.perf_counter()

    def timed(body):
        sent = time.perf_counter()
        if sent - start > SECONDS:
            return None
        return server.send(path, body, seconds=SECONDS)[0], 1000 * (time.perf_counter() - sent)

    with ThreadPoolExecutor(clients) as threads:
        statuses, times = zip(*filter(None, threads.map(timed, bodies)), strict=True)
    rate, failed = len(times) / (time.perf_counter() - start), sum(status != 200 for status in statuses)
    figures = statistics.median(times), statistics.quantiles(times, n=20, method="inclusive")[-1], max(times), rate
    print(f"| {label}", clients, len(times), *(f"{figure:.0f}" for figure in figures), f"{failed} |", sep=" | ")


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    start, fresh = time.perf_counter(), problems()
    with serving("--timeout", str(LIMIT)) as server:
        print(f"{cores()} cores; the server was ready after {time.perf_counter() - start:.1f} s\n")
        print("| request | clients | requests | median, ms | 95 %, ms | slowest, ms | per second | failed |")
        print("|---" * 8 + "|")
        for clients in (1, CLIENTS):
            measure("the page's reading", server, "/page/read", fresh, clients)
            measure("the page's steps", server, "/page/solve", fresh, clients)
            measure("/api/solve", server, "/api/solve", fresh, clients)
            measure("/api/check", server, "/api/check", attempts(), clients)
        with ThreadPoolExecutor(1) as thread:
            runaway = thread.submit(server.send, "/api/solve", RUNAWAY)
            measure("/api/solve beside a runaway problem", server, "/api/solve", fresh, CLIENTS)
            print("\nThe runaway problem got:", *runaway.result())


if __name__ == "__main__":
    main()
