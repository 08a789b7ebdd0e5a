"""What makes a Kalman filter right beyond its dual regulator, and what a person writes down."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from symctrl.algebra.facts import Facts
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.design import riccati_checks as checks
from symctrl.tasks.design.riccati_checks import update_in_numbers
from symctrl.tasks.probe import Probe

_SIGNED = ((r"\bP\^?\{?[-−⁻]\}?(?=\s*=)", "P"), (r"\bP\^?\{?[+⁺]\}?(?=\s*=)", "P_post"))


def verify(probe: Probe, results: Results, system: System, Q: Any, R: Any, N: Any) -> Iterator[Claim]:
    optimal = results["optimal"]
    yield from checks.claims(probe, optimal, results["P"], results["L"], results["poles"])
    if system.discrete:
        holds = checks.agree(probe, partial(update_in_numbers, optimal), results["M"], 1e-18 * optimal.is_numeric)
        yield Claim(say("{} belongs to the same {}.", name("M"), name("P")), holds)


def checkpoints(results: Results, facts: Facts, system: System, Q: Any, R: Any, N: Any) -> Iterator[Checkpoint]:
    optimal, model, P, M = (results[key] for key in ("optimal", "model", "P", "M"))
    yield from checks.given_checkpoints(system, model, optimal.letters.equation, {"Q": Q}, facts)
    if M is None:
        yield from checks.checkpoints(optimal, system, model)
        return
    updated = P - M * model.C * P
    of_the_update = {
        "L": Mistake("This is the gain of the update; the predictor's gain is A times it.", lambda seen: M),
        "P": Mistake("This is the covariance after the update; P is that of the prediction.", lambda seen: updated),
    }
    for found in checks.checkpoints(optimal, system, model):
        slips = (of_the_update[found.key],) if found.key in of_the_update else ()
        yield replace(found, mistakes=found.mistakes + slips)
    yield Checkpoint("M", ("M", "K_f"), M, others=(P,))  # books also call that covariance M
    yield Checkpoint("K", ("K",), results["L"], others=(M,))  # books use it for either gain
    yield Checkpoint("updated", ("P_post",), updated, spellings=_SIGNED)
