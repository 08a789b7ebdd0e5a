"""The checkpoints of a linear system's verdicts on stability."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.tasks.declaration import Results
from symctrl.tasks.stability import verdict_phrases
from symctrl.tasks.stability.verdict_phrases import opened, said, said_where, verdict

_BIBO = r"(?:(?:BIBO|externally|input[- ]output|bounded[- ]input[, -]+bounded[- ]output)[- ]+{0}|bibo{1})"


def conclusions(results: Results, repeated: bool = False, varying: bool = False) -> Iterator[Checkpoint]:
    asymptotic, marginal, unstable, bibo = (results[key] for key in ("asymptotic", "marginal", "unstable", "bibo"))

    def when(holds: bool, description: str, claim: bool = True) -> list[Mistake]:
        return [Mistake(description, lambda seen: claim)] * holds

    blocks = "A repeated root on the boundary is decided by its Jordan blocks, not by its multiplicity alone."
    hidden = "A mode that cancels in the transfer function still counts for internal stability."
    frozen = when(varying, "The eigenvalues of a time-varying matrix say nothing about stability. Look at its Φ.")
    ends = Mistake("The ends do not belong to the range: there, a root lies on the boundary.", undo=opened)
    yield Checkpoint("kind", ("kind",), None, others=("undecided",))
    yield verdict(
        "bibo",
        bibo,
        (
            *said_where(_BIBO.format("stable", r"\b(?![- ]+\w*stable)")),
            *said(_BIBO.format("unstable", "(?!)"), "no", "yes"),
        ),
        *when(marginal is True, "A pole on the boundary is not stable enough: an input can excite it without bound."),
        *when(asymptotic is False, "Only the poles that remain after cancelling count here.", claim=False),
        ends,
        spellings=(
            verdict_phrases.CONDITION_LAST,
            verdict_phrases.SUPPOSED,
            (r"\b(?:[GH]\([sz]\)|(?i:the transfer function)) is (not )?((?:un)?stable)", r"it is \1BIBO \2"),
        ),
        advice="Cancel all common factors of the transfer function, and look at the poles that remain.",
    )
    yield verdict(
        "asymptotic",
        asymptotic,
        said_where(verdict_phrases.ASYMPTOTIC),
        *frozen,
        *when(bibo is True, hidden),
        *when(marginal is True, "A mode on the boundary does not die out."),
        ends,
    )
    yield verdict(
        "marginal", marginal, said_where(verdict_phrases.MARGINAL), *frozen, *when(repeated, blocks), partly=True
    )
    yield verdict(
        "unstable",
        unstable,
        said_where(verdict_phrases.UNSTABLE),
        *frozen,
        *when(repeated and marginal is True, blocks),
        partly=True,
    )
    bounded = None if marginal is None else _either(asymptotic, marginal)
    yield verdict("lyapunov", bounded, said_where(verdict_phrases.LYAPUNOV), *frozen, *when(repeated, blocks))
    # A plain "stable" can mean any of three things, and is judged only where they agree.
    plain = None if marginal in (True, None) or (asymptotic is False and bibo is True) else asymptotic
    others: dict[str, Any] = {"others": (bounded,)} if not isinstance(plain, (bool, type(None))) else {}
    yield verdict("stability", plain, said_where(verdict_phrases.STABLE), *frozen, ends, **others)


def _either(first: Any, second: Any) -> Any:
    both = sp.Or(first, second)
    return bool(both) if both in (sp.true, sp.false) else both
