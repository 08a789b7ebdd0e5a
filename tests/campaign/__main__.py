"""Runs the campaign. Prints each fault as a call that reproduces it, then the counts; fails if there is a fault."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tests.campaign.trial import FINE, SECONDS, sources, trial


def arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.campaign", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=50, help="problems for each task (50)")
    parser.add_argument("--first", type=int, default=0, help="the number of the first problem (0)")
    parser.add_argument("--task", help="names with commas between them (all)")
    parser.add_argument("--jobs", type=int, default=1, help="processes (1)")
    parser.add_argument("--seconds", type=float, default=SECONDS, help=f"processor time for each stage ({SECONDS:g})")
    parser.add_argument("--refusals", action="store_true", help="print the refused problems too")
    options = parser.parse_args()
    known = list(sources())
    options.tasks = options.task.split(",") if options.task else known
    if unknown := [task for task in options.tasks if task not in known]:
        parser.error(f"there is no generator for {', '.join(unknown)}")
    return options


def outcomes(options):
    """Task after task for each number, so that a run that is cut short has seen them all."""
    numbers = range(options.first, options.first + options.count)
    columns = options.tasks * len(numbers), [number for number in numbers for _ in options.tasks]
    run = partial(trial, options.seed, seconds=options.seconds)
    if options.jobs == 1:
        yield from map(run, *columns)
        return
    with ProcessPoolExecutor(options.jobs) as pool:
        yield from pool.map(run, *columns, chunksize=4)


def summary(counts):
    return ", ".join(f"{count} {kind}" for kind, count in counts.most_common())


def main():
    options = arguments()
    counts = {task: Counter() for task in options.tasks}
    try:
        for outcome in outcomes(options):
            counts[outcome.task][outcome.kind] += 1
            if outcome.kind not in FINE or (options.refusals and outcome.kind == "refused"):
                print(outcome, flush=True)
    except KeyboardInterrupt:
        print("Stopped early.")
    total = sum(counts.values(), Counter())
    print("", *(f"{task:22}{summary(counted)}" for task, counted in counts.items()), sep="\n")
    print(f"\n{total.total()} problems with seed {options.seed}: {summary(total)}")
    return int(any(kind not in FINE for kind in total))


if __name__ == "__main__":
    sys.exit(main())
