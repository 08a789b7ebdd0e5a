"""Times symctrl beside its peers in one run, and holds it to its targets: `python -m tests.benchmarks.speed`."""

import argparse
import compileall
import gc
import statistics
import subprocess
import sys
import time
from functools import partial
from importlib.metadata import version

from sympy.external.gmpy import GROUND_TYPES

import symctrl
from symctrl.tasks import catalog
from tests.benchmarks import peers
from tests.benchmarks.timing import timed
from tests.benchmarks.workload import HAND_CALCULATIONS, WORKLOAD, of_order_ten

PARTS = ("workload", "start", "checks", "examples")


def solved(problem, detail=None):
    """With `detail`, also the steps, the verification and the LaTeX."""
    derivation = symctrl.solve(problem["task"], **problem["given"])
    return derivation.latex(detail=detail, figures=False) if detail else derivation.result


def warm_up():
    """Other problems than the timed ones, so that each library has loaded its modules."""
    for name in catalog.NAMES:
        symctrl.solve(name, **catalog.load(name).example).latex()
    symctrl.expm("[0 a; -b -1]").latex()
    symctrl.check("inverse_laplace", F="1/s", answer="1")
    for peer, task in peers.WORK:
        if peer in peers.INSTALLED:
            peers.call(peer, unrelated(task))()


def unrelated(task):
    A = "[[7, 1], [0, 5]]"
    givens = {"inverse_laplace": {"F": "1/(s + 7)"}, "inverse_z": {"F": "z/(z - 7)"}, "routh": {"p": "s**2 + s + 7"}}
    givens["transfer_function"] = {"A": A, "B": "[[0], [1]]", "C": "[[1, 0]]", "D": "[[0]]"}
    return {"task": task, "given": givens.get(task, {"A": A})}


def warmed(call, problem):
    """A fork copies each page of memory that it first touches. That cost is the benchmark's, so it is paid ahead."""
    call(unrelated(problem["task"]))()
    return call(problem)


def time_workload(problems, options):
    names = [] if options.alone else peers.INSTALLED
    print(f"{'ms':18}{'':12}{'result':>10}{'all steps':>10}{''.join(f'{name:>10}' for name in names)}")
    rows = {}
    for problem in problems:
        details = {"result": None, "full": "full"} | (
            {"outline": "outline"} if problem["id"].endswith(("n30", "d40")) else {}
        )
        contenders = {
            key: (partial(warmed, lambda one, detail=detail: partial(solved, one, detail), problem), None)
            for key, detail in details.items()
        }
        for peer in (peer for peer in names if peers.does(peer, problem)):
            contenders[peer] = partial(warmed, partial(peers.call, peer), problem), partial(peers.is_right, problem)
        row = timed(contenders, options.seconds, options.repeats) | {"tier": problem["tier"], "task": problem["task"]}
        rows[problem["id"]] = row
        cells = "".join(f"{row.get(key, ''):>10}" for key in ("result", "full", *names))
        print(f"{problem['id']:18}{problem['tier']:12}{cells}", flush=True)
    if names and len(problems) == len(WORKLOAD):
        report_targets(rows)


def target(measure, found, met):
    print(f"{'met   ' if met else 'MISSED'} {measure}: {found}")


def report_targets(rows):
    print()
    plain = [r for r in rows.values() if r["task"] == "expm" and r["tier"] in ("textbook", "parametric")]
    plain = [row for row in plain if row["sympy"].seconds]
    for key, least in (("result", 10), ("full", 4)):
        ratio = statistics.geometric_mean(row["sympy"].seconds / row[key].seconds for row in plain)
        target(f"expm against sympy, {key}, {least} times", f"{ratio:.1f} over {len(plain)} problems", ratio >= least)
    best = {
        name: [row[p].seconds for p in peers.INSTALLED if p in row and row[p].seconds] for name, row in rows.items()
    }
    ratios = {name: min(times) / rows[name]["result"].seconds for name, times in best.items() if times}
    mean = statistics.geometric_mean(ratios.values())
    target("against the fastest peer, 3 times", f"{mean:.1f} over {len(ratios)} problems", mean >= 3)
    slower = [name for name, ratio in ratios.items() if ratio < 1 and rows[name]["result"].seconds >= 0.02]
    target("none slower, unless under 20 ms", ", ".join(slower) or "none", not slower)
    hard = max(row["full"].seconds for row in rows.values() if row["tier"] == "hard")
    motor, eighth = rows["expm_motor"]["sympy"], rows["expm_n8"]["sympy"]
    target(f"hard problems within sympy's motor ({motor} ms)", f"{1000 * hard:.0f} ms", hard <= (motor.seconds or hard))
    for name in ("expm_n30", "jor_n30", "ilt_d40"):
        ours = rows[name]["outline"]
        met = ours.seconds <= (eighth.seconds or ours.seconds) and ours.megabytes < 300
        target(f"{name} within sympy's order 8 ({eighth} ms) and 300 MB", f"{ours} ms, {ours.megabytes:.0f} MB", met)


def time_start():
    compileall.compile_dir(symctrl.__path__[0], quiet=1)  # as pip does
    commands = {"import sympy": ["-c", "import sympy"], "expm": ["-m", "symctrl", "expm", "[0 1; -2 -3]"]}
    commands["--help"] = ["-m", "symctrl", "--help"]
    times = {name: [] for name in commands}
    for _ in range(9):
        for name, arguments in commands.items():
            start = time.perf_counter()
            subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
            times[name].append(time.perf_counter() - start)
    print("\n" + ", ".join(f"{name} {1000 * min(found):.0f} ms" for name, found in times.items()))
    ratio = min(times["expm"]) / min(times["import sympy"])
    target("a whole process within 1.5 times import sympy", f"{ratio:.2f}", ratio <= 1.5)


def time_checks(measure):
    print(f"\n{'hand calculation':22}{'check':>10}{'solve':>10}")
    for task, (given, work) in HAND_CALCULATIONS.items():
        calls = partial(symctrl.check, task, work=work, **given), partial(symctrl.solve, task, **given)
        print(f"{task:22}" + "".join(f"{measure(lambda call=call: str(call())):>10}" for call in calls))


def time_examples(measure):
    print(f"\n{'all steps':22}{'example':>10}{'order 10':>10}")
    large = of_order_ten()
    for task in map(catalog.load, catalog.NAMES):
        givens = filter(None, (task.example, large.get(task.name)))
        timings = (measure(partial(solved, {"task": task.name, "given": given}, "full")) for given in givens)
        print(f"{task.name:22}" + "".join(f"{timing:>10}" for timing in timings), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS, help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--tier", default="textbook,parametric,hard,large", help="comma-separated")
    parser.add_argument("--id", default="", help="only problems whose id starts with one of these, comma-separated")
    parser.add_argument("--seconds", type=float, default=10, help="the limit for one timing")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--alone", action="store_true", help="leave the peers out")
    options = parser.parse_args()
    versions = ", ".join(f"{name} {version(name)}" for name in peers.INSTALLED)
    print(f"symctrl {symctrl.__version__}, {versions}, with {GROUND_TYPES} numbers\n")
    warm_up()
    gc.freeze()  # or the first collection in each fork copies the whole heap

    def measure(function):
        return timed({"ours": (lambda: function, None)}, options.seconds, options.repeats)["ours"]

    if "workload" in options.parts:
        chosen = [p for p in WORKLOAD if p["tier"] in options.tier and p["id"].startswith(tuple(options.id.split(",")))]
        time_workload(chosen, options)
    if "start" in options.parts:
        time_start()
    if "checks" in options.parts:
        time_checks(measure)
    if "examples" in options.parts:
        time_examples(measure)


if __name__ == "__main__":
    main()
