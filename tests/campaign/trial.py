"""One generated problem, put through everything that a user can do with it."""

import random
import signal
import traceback
import warnings
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

import sympy as sp

import symctrl
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.walking import expressions
from symctrl.tasks import catalog
from tests.campaign.floats import VALUES
from tests.checking.test_laws import line_of, printed_answer
from tests.laws import false_equalities, spoiled

FINE = ("agreed", "refused")
SECONDS = 10.0


@dataclass(frozen=True)
class Outcome:
    """`kind` is one of `FINE`, "slow", or a kind of fault."""

    task: str
    number: int
    kind: str
    call: str
    detail: str = ""

    def __str__(self):
        return f"{self.kind} ({self.task} {self.number}): {self.call}\n    {self.detail}".rstrip()


class _Fault(Exception):
    """Its arguments are the kind and the detail."""


class _OutOfTime(BaseException):
    """No `except Exception` in sympy may catch it."""


@cache
def sources():
    """For each task, the modules that generate problems for it. An oracle judges only its own module's problems."""
    names = [module.name for module in iter_modules([str(Path(__file__).parent)])]
    modules = [import_module(f"{__package__}.{name}") for name in names if not name.startswith(("_", "test_"))]
    found = {task: [one for one in modules if task in getattr(one, "GENERATORS", {})] for task in catalog.NAMES}
    return {task: own for task, own in found.items() if own}


def problem(seed, task, number):
    """The givens, which depend on nothing but the three arguments; their oracle; and the dice, to go on with."""
    rng, module = random.Random(f"{seed} {task} {number}"), sources()[task][number % len(sources()[task])]
    givens, methods = dict(module.GENERATORS[task](rng)), list(catalog.load(task).methods)
    if len(methods) > 1 and (method := rng.choice([None, *methods])):
        givens.setdefault("method", method)
    return givens, getattr(module, "ORACLES", {}).get(task), rng


def trial(seed, task, number, seconds=SECONDS):
    """Each stage may take `seconds` of processor time."""
    givens, oracle, rng = problem(seed, task, number)
    call = f"symctrl.{task}({', '.join(f'{key}={value!r}' for key, value in givens.items())})"
    try:
        with _stage("solving", seconds):
            try:
                derivation = symctrl.solve(task, **givens)
            except symctrl.SymctrlError as refusal:
                return Outcome(task, number, "refused", call, str(refusal))
        stages = {
            "verifying": _verify,
            "rendering": _render,
            "proving": _prove,
            "comparing": partial(_compare, givens, oracle),
            "checking the answer": partial(_check_right, givens, rng),
            "checking a spoiled answer": partial(_check_spoiled, givens, rng),
        }
        for name, test in stages.items():
            with _stage(name, seconds):
                test(derivation)
    except _Fault as fault:
        return Outcome(task, number, fault.args[0], call, " ".join(fault.args[1].split())[:400])
    return Outcome(task, number, "agreed", call)


@contextmanager
def cpu_limit(seconds):
    """Raises TimeoutError once the block has used so much processor time."""

    def interrupt(*_):
        raise _OutOfTime

    before = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 0.5)  # again and again, since a finalizer would swallow it
    try:
        yield
    except _OutOfTime as interruption:
        raise TimeoutError(_place(interruption)) from None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


@contextmanager
def _stage(name, seconds):
    try:
        with cpu_limit(seconds):
            yield
    except TimeoutError as error:
        raise _Fault("slow", f"{name}, in {error}") from None
    except _Fault:
        raise
    except Exception as error:
        raise _Fault("crashed", f"{name}: {error!r:.200} in {_place(error)}") from None


def _place(error):
    """The innermost frames of the project's own code."""
    root = Path(symctrl.__file__).parent.parent
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]
    ours = [frame for frame in frames if Path(frame.filename).parent.is_relative_to(root)]
    return " < ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in reversed(ours[-4:]))


def _verify(derivation):
    failed = [claim.statement.text for claim in derivation._source.claims(derivation.results) if not claim.holds]
    if failed:
        raise _Fault("unverified", failed[0])


def _render(derivation):
    derivation.text()
    derivation.latex()


def _prove(derivation):
    if len(derivation._source.cases) == 1 and (false := false_equalities(derivation)[0]):
        raise _Fault("false equality", " ".join(map(str, false[0])))


def _compare(givens, oracle, derivation):
    if oracle and all(one.subs(VALUES) != sp.false for one in derivation.assumptions):
        try:
            with warnings.catch_warnings(action="ignore"):
                oracle(givens, derivation.results)
        except AssertionError as error:
            raise _Fault("disagreed", f"{_place(error)} {error}") from None


def _check_right(givens, rng, derivation):
    form = rng.choice(["text", "latex"])
    verdict = symctrl.check(derivation.task, answer=printed_answer(derivation, form), **givens)
    if verdict.correct is False or (verdict.correct is None and _can_be_written(derivation)):
        doubts = [f"{line.message} [{line.text:.120}]" for line in verdict.lines if line.status != "correct"]
        kind = "right called wrong" if verdict.correct is False else "right undecided"
        raise _Fault(kind, f"as {form}: {[*doubts, verdict.message][0]}")


def _can_be_written(derivation):
    """Nobody can spell the roots of a cubic with parameters in it."""
    parts = expressions(derivation.results)
    return not any(root.free_symbols for part in parts for root in part.atoms(ParametricRoot))


def _check_spoiled(givens, rng, derivation):
    """A result that is not unique may be right again when changed, so `verify` must reject it too."""
    source, results = derivation._source, derivation.results
    case, style = source.cases[0], derivation.steps[0].style
    found = source.task.checkpoints(case.results, case.work.facts, **case.givens)
    stated = [c for c in found if c.key in results and _can_be_spoiled(derivation.task, c)]
    if not stated:
        return
    chosen = rng.choice(stated)
    value = spoiled(chosen.value)
    if value in (chosen.value, *chosen.others) or (
        chosen.needs and replace(derivation, results=results | {chosen.key: value}).verify()
    ):
        return
    lines = [line_of(c, value if c is chosen else c.value, "text", style) for c in stated]
    if symctrl.check(derivation.task, answer="\n".join(lines), **givens).correct is True:
        raise _Fault("wrong called right", lines[stated.index(chosen)])


def _can_be_spoiled(task, checkpoint):
    """Nearly any matrix is a basis of the coordinates that it uses, or gives the Kalman form of a minimal system."""
    is_basis = checkpoint.needs and checkpoint.key in ("range", "nullspace", "subspace")
    is_basis = is_basis or (task, checkpoint.key) == ("kalman_decomposition", "T")
    if (
        checkpoint.compare == "equation"
        or checkpoint.value in (None, ())
        or 0 in getattr(checkpoint.value, "shape", ())
    ):
        return False
    if (task, checkpoint.unit) == ("root_locus", "deg") and checkpoint.value[0] in (
        90,
        -90,
        180,
    ):  # as is -3 times it
        return False
    if is_basis and checkpoint.key != "T" and not checkpoint.value.free_symbols:
        return checkpoint.value.row_join(spoiled(checkpoint.value)).rank() > checkpoint.value.cols
    return not (is_basis and checkpoint.value.cols >= sum(map(any, checkpoint.value.tolist())))
