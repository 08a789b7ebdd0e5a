"""From a solved problem to the papers against which work on it is marked, one for each case."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import is_scalar
from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.outcome import Setting
from symctrl.checking.page.statements import Statement
from symctrl.checking.paper import Paper
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.tasks.cases import Case
from symctrl.tasks.solving import Solution


def keep_parameters(solution: Solution) -> None:
    """Of the names that were read, only the parameters keep their meaning in the work.

    A method may bring in parameters of its own, such as an unknown gain.
    """
    problem, names = solution.read, solution.read.reader.names
    known = symbols_in([problem.givens, problem.assumed, solution.cases[0].results])
    names.symbols = {key: x for key, x in names.symbols.items() if x.name not in ("s", "z") and x in known}
    names.symbols |= {x.name: x for case in solution.cases for x in case.results.get("introduced", ())}


def checkpoints_of(solution: Solution, case: Case) -> list[Checkpoint]:
    """The task's own, and a plain one for each result that it does not describe."""
    facts = case.work.granted
    found = list(solution.task.checkpoints(case.results, facts, **case.givens))
    described = {checkpoint.key for checkpoint in found}
    plain = (sp.Basic, sp.MatrixBase, tuple, int, str, type(None))
    return found + [
        Checkpoint(result.name, (result.name,), case.results[result.name])
        for result in solution.task.results
        if result.name not in described and isinstance(case.results[result.name], plain)
    ]


def paper_for(
    solution: Solution, case: Case, checkpoints: list[Checkpoint], statements: Sequence[Statement], is_answer: bool
) -> Paper:
    assumed = {old: new.xreplace(case.substitution) for old, new in solution.read.substitution.items()}
    return Paper(
        statements,
        _setting(case),
        solution.read.reader,
        checkpoints,
        results=[result.name for result in solution.task.results],
        is_answer=is_answer,
        givens=case.givens,
        substitution=assumed | case.substitution,
        other_cases=[other.substitution for other in solution.cases if other is not case],
        boundaries=_boundaries([*(one.condition for one in solution.cases), *(c.value for c in checkpoints)]),
    )


def _setting(case: Case) -> Setting:
    sample_time, time = case.givens.get("T"), case.work.time
    whole = symbols_in(case.givens.get("t0")) if time.discrete else set()
    return Setting(case.work.granted, time, sample_time if is_scalar(sample_time) else None, frozenset(whole))


def _boundaries(values: Sequence[Any]) -> list[sp.Expr]:
    relations = (r for value in values if isinstance(value, sp.Basic) for r in value.atoms(sp.Rel))
    return sorted({relation.lhs - relation.rhs for relation in relations}, key=sp.default_sort_key)
