"""The checkpoint of a verdict on stability, and those of all verdicts on a linear system."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import as_verdict
from symctrl.algebra.criteria.ranges import marginal_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.systems import System
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.tasks.declaration import Results
from symctrl.tasks.stability import verdict_phrases
from symctrl.tasks.stability.polynomial import coefficients_of, is_discrete
from symctrl.tasks.stability.verdict_phrases import opened, said, said_where

_BIBO = r"(?:(?:BIBO|externally|input[- ]output|bounded[- ]input[, -]+bounded[- ]output)[- ]+{0}|bibo{1})"
_ENDS = Mistake("The ends do not belong to the range: there, a root lies on the boundary.", undo=opened)


def verdict(
    key: str, holds: Any, phrases: tuple[tuple[str, str], ...], *mistakes: Mistake, partly: bool = False, **more: Any
) -> Checkpoint:
    """`holds` is None where we cannot tell. With `partly`, a condition need not take in all values where it holds."""
    if holds is None:
        return Checkpoint(key, (key,), None, others=("undecided",), phrases=phrases, **more)
    needs = partial(_enough, sp.S(holds)) if partly else None
    return Checkpoint(
        key, (key,), holds, phrases=phrases, mistakes=mistakes, needs=needs, may_be_partial=partly, **more
    )


def marginal_verdict(p: sp.Expr | System, facts: Facts) -> Checkpoint:
    """For the tests whose result is only "stable" or "not stable". "Marginally stable" says more than the latter."""
    given = coefficients_of(p, facts)
    holds = marginal_condition(given, is_discrete(p), facts, repeated=False if isinstance(p, sp.Expr) else None)
    phrases = said(verdict_phrases.MARGINAL, yes="yes; stable = false")
    if parameters := sorted({re.escape(x.name) for c in given for x in c.free_symbols}):
        # Without a condition on them, the word may be about a value named before.
        phrases = said_where(rf"{verdict_phrases.MARGINAL}(?=.*(?-i:\b(?:{'|'.join(parameters)})\b))")[-1:]
    advice = "That needs simple roots on the boundary, and none beyond it."
    return verdict("marginal", holds, phrases, partly=bool(parameters), advice=advice)


def _enough(holds: sp.Basic, value: Any, seen: Seen) -> Iterator[Need]:
    value = sp.S(value)
    together = value if value is sp.false else sp.Or(value, holds)
    yield Need(together, holds, "It is not so for these values of the parameters.")


def _when(holds: bool, description: str, claim: bool = True) -> list[Mistake]:
    """The slip that leads to a `claim`, in the problems where it does."""
    return [Mistake(description, lambda seen: claim)] if holds else []


def _bibo(results: Results) -> Checkpoint:
    affirmed = said_where(_BIBO.format("stable", r"\b(?![- ]+\w*stable)"))
    denied = said(_BIBO.format("unstable", "(?!)"), "no", "yes")
    resonance = "A pole on the boundary is not stable enough: an input can excite it without bound."
    of_function = r"\b(?:[GH]\([sz]\)|(?i:the transfer function)) is (not )?((?:un)?stable)", r"it is \1BIBO \2"
    return verdict(
        "bibo",
        results["bibo"],
        (*affirmed, *denied),
        *_when(results["marginal"] is True, resonance),
        *_when(results["asymptotic"] is False, "Only the poles that remain after cancelling count here.", claim=False),
        _ENDS,
        spellings=(verdict_phrases.CONDITION_LAST, verdict_phrases.SUPPOSED, of_function),
        advice="Cancel all common factors of the transfer function, and look at the poles that remain.",
    )


def conclusions(results: Results, repeated: bool = False, varying: bool = False) -> Iterator[Checkpoint]:
    asymptotic, marginal, unstable, bibo = (results[key] for key in ("asymptotic", "marginal", "unstable", "bibo"))
    blocks = "A repeated root on the boundary is decided by its Jordan blocks, not by its multiplicity alone."
    hidden = "A mode that cancels in the transfer function still counts for internal stability."
    frozen = _when(varying, "The eigenvalues of a time-varying matrix say nothing about stability. Look at its Φ.")
    yield Checkpoint("kind", ("kind",), None, others=("undecided",))
    yield _bibo(results)
    yield verdict(
        "asymptotic",
        asymptotic,
        said_where(verdict_phrases.ASYMPTOTIC),
        *frozen,
        *_when(bibo is True, hidden),
        *_when(marginal is True, "A mode on the boundary does not die out."),
        _ENDS,
    )
    yield verdict(
        "marginal", marginal, said_where(verdict_phrases.MARGINAL), *frozen, *_when(repeated, blocks), partly=True
    )
    yield verdict(
        "unstable",
        unstable,
        said_where(verdict_phrases.UNSTABLE),
        *frozen,
        *_when(repeated and marginal is True, blocks),
        partly=True,
    )
    bounded = None if marginal is None else as_verdict(sp.Or(asymptotic, marginal))
    yield verdict("lyapunov", bounded, said_where(verdict_phrases.LYAPUNOV), *frozen, *_when(repeated, blocks))
    # A plain "stable" can mean any of three things, and is judged only where they agree.
    plain = None if marginal in (True, None) or (asymptotic is False and bibo is True) else asymptotic
    others: dict[str, Any] = {"others": (bounded,)} if not isinstance(plain, (bool, type(None))) else {}
    yield verdict("stability", plain, said_where(verdict_phrases.STABLE), *frozen, _ENDS, **others)
