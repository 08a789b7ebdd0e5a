"""What makes a Kalman filter right beyond its dual regulator, and what a person writes down."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.design import riccati_checks as checks
from symctrl.tasks.design.riccati_stationary import Optimal
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.numeric_checks import to_digits

_UPDATE_GAIN = (
    "This is the gain of the measurement update, which some books call L. Here that is M, and L is the predictor's."
)
_UPDATED = "This is the covariance after the measurement update, which some books call P. Here that is P+."
_PREDICTED = "This is the covariance before the measurement update, which some books call M. Here that is P."
_SIGNED = ((r"\bP\^?\{?[-−⁻]\}?(?=\s*=)", "P"), (r"\bP\^?\{?[+⁺]\}?(?=\s*=)", "P_post"))


def verify(probe: Probe, results: Results, system: System, Q: Any, R: Any, N: Any) -> Iterator[Claim]:
    optimal = results["optimal"]
    yield from checks.claims(probe, optimal, results["P"], results["L"], results["poles"])
    if system.discrete:
        holds = to_digits(probe, 18, optimal.is_numeric).equal(partial(_update_gain, optimal), results["M"])
        yield Claim(say("{} belongs to the same {}.", name("M"), name("P")), holds)


def _update_gain(optimal: Optimal, at: Point) -> Any:
    equation, P = optimal.letters.equation, at(optimal.precise.P)
    B = at(equation.B)
    return P * B * at.mp.inverse(at(equation.R) + B.T * P * B)


def checkpoints(results: Results, facts: Facts, system: System, Q: Any, R: Any, N: Any) -> Iterator[Checkpoint]:
    optimal, model = results["optimal"], results["model"]
    yield from checks.given_checkpoints(system, model, optimal.letters.equation, {"Q": Q}, facts)
    shared = checks.checkpoints(optimal, system)
    yield from _with_update(shared, results) if model.discrete else shared


def _with_update(shared: Iterator[Checkpoint], results: Results) -> Iterator[Checkpoint]:
    """Many books write the filter by its measurement update, and use L and P for that.

    Such a letter takes their meaning. Each checkpoint comes ahead of the one whose letter it may take.
    """
    P, M = results["P"], results["M"]
    updated = P - M * results["model"].C * P
    yield Checkpoint("updated", ("P_post",), updated, spellings=_SIGNED, conventions=(Convention(("P",), _UPDATED),))
    theirs = {"L": (_UPDATE_GAIN, M), "P": (_UPDATED, updated)}
    theirs |= {f"L l{n + 1}": (_UPDATE_GAIN, entry) for n, entry in enumerate(M)}
    theirs |= {f"P p{i + 1}{j + 1}": (_UPDATED, updated[i, j]) for i, j in product(range(P.rows), repeat=2)}
    for found in shared:
        found = _with_other_meaning(found, *theirs[found.key]) if found.key in theirs else found
        if found.key == "P":
            yield replace(found, conventions=(Convention(("M",), _PREDICTED),))
            yield Checkpoint("M", ("M", "K_f"), M, conventions=(Convention(("L",), _UPDATE_GAIN),))
        else:
            yield found
    yield Checkpoint("K", ("K",), results["L"], others=(M,))  # books use it for either gain


def _with_other_meaning(checkpoint: Checkpoint, description: str, value: Any) -> Checkpoint:
    """For where the letter cannot change its meaning: in an entry, or in work that uses both."""
    convention = Mistake(description, lambda seen: value, is_convention=True)
    return replace(checkpoint, mistakes=(convention, *checkpoint.mistakes))
