"""How time and memory grow with the order, and with the length of a sheet: `python -m tests.benchmarks.growth`."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import sympy as sp

from symctrl.tasks import catalog


def similar_to_jordan_blocks(order):
    """A dense whole-number matrix with small whole eigenvalues, some of them defective."""
    source, A = random.Random(order), sp.zeros(order)
    for n in range(order):
        A[n, n] = -1 - n // 2
        if n % 4 == 1:
            A[n - 1, n] = 1
    for _ in range(3 * order):
        (i, j), factor = source.sample(range(order), 2), source.choice((-1, 1))
        A[i, :] += factor * A[j, :]
        A[:, j] -= factor * A[:, i]
    return str(A.tolist())


def of_degree(degree):
    factors = (f"((s + {n})^2 + {n + 1})" for n in range(1, degree // 2 + 1))
    return f"(s^2 + 3s + 7)/({''.join(factors)})"


def whole_process(*words):
    """Seconds, and the megabytes of the largest process."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "symctrl", *map(str, words), "--format", "latex"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return "failed" if status else f"{time.perf_counter() - start:.1f} s, {megabytes:.0f} MB"


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    print(f"{'order':8}{'expm':>18}{'jordan':>18}{'inverse_laplace':>18}")
    for order in (4, 10, 20, 30, 40):
        A = similar_to_jordan_blocks(order)
        runs = (("expm", A), ("jordan", A), ("inverse_laplace", of_degree(order)))
        print(f"{order:<8}" + "".join(f"{whole_process(*run, '--detail', 'outline'):>18}" for run in runs), flush=True)
    tasks = [catalog.load(name) for name in catalog.NAMES]
    for count in (20, 200):
        chosen = (tasks[n * 7 % len(tasks)] for n in range(count))
        problems = [{"task": task.name, **task.example} for task in chosen]
        with tempfile.TemporaryDirectory() as folder:
            sheet = Path(folder, "sheet.json")
            sheet.write_text(json.dumps({"version": 1, "problems": problems}))
            print(f"a sheet of {count} problems: {whole_process('sheet', sheet)}")


if __name__ == "__main__":
    main()
