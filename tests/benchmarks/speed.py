"""Times symctrl beside sympy in one run: `python -m tests.benchmarks.speed`.

Every timing runs in a fresh fork, after the imports and one unrelated warm-up, with all caches
emptied; the least of the repeats is reported. It needs `fork`, so Linux or macOS.
"""

import argparse
import gc
import json
import multiprocessing
import statistics
import sys
import time
from pathlib import Path

import sympy as sp
from sympy.core.cache import clear_cache
from sympy.external.gmpy import GROUND_TYPES

import symctrl
from symctrl.tasks import catalog

s, z, t, k = sp.symbols("s z t k")
WORKLOAD = [json.loads(line) for line in Path(__file__).with_name("workload.jsonl").read_text().splitlines()]
HAND_CALCULATIONS = {
    "expm": (
        {"A": "[0 1; -2 -3]"},
        [
            "sI - A = [s -1; 2 s+3]",
            "det(sI - A) = s^2 + 3s + 2 = (s+1)(s+2)",
            "(sI - A)^-1 = 1/((s+1)(s+2)) [s+3 1; -2 s]",
            "e^(At) = [2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, -e^-t + 2e^-2t]",
        ],
    ),
    "inverse_laplace": (
        {"F": "2/((s+1)(s+2)^2)"},
        ["F(s) = A/(s+1) + B/(s+2) + C/(s+2)^2", "A = 2", "B = -2", "C = -2", "f(t) = 2e^-t - 2e^-2t - 2t e^-2t"],
    ),
    "routh": ({"p": "s^4+2s^3+3s^2+4s+5"}, ["s^4: 1 3 5", "s^3: 2 4", "s^2: 1 5", "s^1: -6", "s^0: 5", "rhp = 2"]),
}


def sympy_call(problem):
    """What sympy would be asked, with its input already read; None where it has no such function."""
    given = problem["given"]
    read = {key: symctrl.solve(problem["task"], **given).given.get(key) for key in ("A", "F")}
    names = [clause.split(">")[0].strip() for clause in given.get("assume", "").split(",") if clause]
    positive = {sp.Symbol(name): sp.Symbol(name, positive=True) for name in names}
    A, F = (None if value is None else value.xreplace(positive).doit() for value in read.values())
    return {
        "expm": lambda: (sp.Matrix(A) * t).exp(),
        "matrix_power": lambda: sp.Matrix(A) ** sp.Symbol("k", integer=True, nonnegative=True),
        "jordan": lambda: sp.Matrix(A).jordan_form(),
        "inverse_laplace": lambda: sp.inverse_laplace_transform(F, s, t),
    }.get(problem["task"])


def empty_caches():
    clear_cache()
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("symctrl") else ():
            if hasattr(value, "cache_clear"):
                value.cache_clear()


def seconds(prepare, limit, repeats):
    """The time of the function that `prepare` returns; None if it ran out of time or failed."""

    def child(pipe):
        function = prepare()
        pipe.send("ready")
        empty_caches()
        start = time.process_time()
        try:
            function()
        except Exception:
            pipe.send(None)
        else:
            pipe.send(time.process_time() - start)

    found = []
    for _ in range(repeats):
        ours, theirs = multiprocessing.Pipe()
        process = multiprocessing.get_context("fork").Process(target=child, args=(theirs,))
        process.start()
        took = ours.recv() if ours.poll(120) and ours.recv() and ours.poll(limit) else None
        process.kill()
        process.join()
        if took is None:
            return None
        found.append(took)
        if took > 1:
            break
    return min(found)


def warm_up():
    for name in catalog.NAMES:
        symctrl.solve(name, **catalog.load(name).example).latex()
    symctrl.expm("[0 a; -b -1]").latex()
    symctrl.check("inverse_laplace", F="1/s", answer="1")
    (sp.Matrix([[7, 1], [0, 5]]) * t).exp()
    sp.inverse_laplace_transform(1 / (s + 7), s, t)


def milliseconds(value):
    return f"{'no answer' if value is None else f'{1000 * value:.1f}':>11}"


def time_workload(problems, options):
    print(
        f"{'problem':18}{'tier':12}{'result':>11}{'all steps':>11}{'sympy':>11}   (ms; all steps: with LaTeX and "
        "verify)"
    )
    ratios = []
    for problem in problems:

        def solve(problem=problem):
            return symctrl.solve(problem["task"], **problem["given"])

        result = seconds(lambda: solve, options.seconds, options.repeats)
        whole = seconds(lambda solve=solve: lambda: solve().latex(), options.seconds, options.repeats)
        has_peer = problem["task"] in ("expm", "matrix_power", "jordan", "inverse_laplace") and not options.alone
        peer = (
            seconds(lambda problem=problem: sympy_call(problem), options.seconds, options.repeats) if has_peer else None
        )
        shown = milliseconds(peer) if has_peer else ""
        print(f"{problem['id']:18}{problem['tier']:12}{milliseconds(result)}{milliseconds(whole)}{shown}", flush=True)
        if problem["task"] == "expm" and problem["tier"] in ("textbook", "parametric") and peer and result and whole:
            ratios.append((peer / result, peer / whole))
    if ratios:
        result, whole = (statistics.geometric_mean(column) for column in zip(*ratios, strict=True))
        print(f"\nexpm, {len(ratios)} textbook and parametric problems, geometric mean against sympy:")
        print(f"  {result:.1f} times as fast for the result, {whole:.1f} times with all steps")


def time_checks(options):
    print(f"\n{'hand calculation':18}{'check':>11}{'solve':>11}   (ms; each with its text)")
    for task, (given, work) in HAND_CALCULATIONS.items():
        calls = [
            lambda task=task, given=given, work=work: str(symctrl.check(task, work=work, **given)),
            lambda task=task, given=given: str(symctrl.solve(task, **given)),
        ]
        times = (seconds(lambda call=call: call, options.seconds, options.repeats) for call in calls)
        print(f"{task:18}{''.join(map(milliseconds, times))}")


def time_examples(options):
    print(f"\n{'example of':18}{'all steps':>11}   (ms)")
    for task in map(catalog.load, catalog.NAMES):

        def solve(task=task):
            return symctrl.solve(task.name, **task.example).latex()

        print(f"{task.name:18}{milliseconds(seconds(lambda solve=solve: solve, options.seconds, options.repeats))}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tier", default="textbook,parametric,hard,large", help="comma-separated")
    parser.add_argument("--id", default="", help="only problems whose id starts so")
    parser.add_argument("--seconds", type=float, default=15, help="the limit for one timing")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--alone", action="store_true", help="leave sympy out")
    options = parser.parse_args()
    print(f"symctrl {symctrl.__version__}, sympy {sp.__version__} with {GROUND_TYPES} numbers\n")
    warm_up()
    gc.freeze()  # or the first collection in each fork copies the whole heap
    time_workload([p for p in WORKLOAD if p["tier"] in options.tier and p["id"].startswith(options.id)], options)
    time_checks(options)
    time_examples(options)


if __name__ == "__main__":
    main()
