"""The check and the checkpoints of a change of state."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.models.state_change import StateChange
from symctrl.algebra.numeric import Point
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.trigonometry import neat_matrix
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import new_model
from symctrl.tasks.probe import Probe


def verify(probe: Probe, results: Results, system: StateSpace, T: sp.ImmutableMatrix) -> Iterator[Claim]:
    new, x = results["system"], system.time.variable

    def ahead(at: Point) -> Any:
        return at.moved(x, at(x) + 1)(T) if system.discrete and T.has(x) else at(T)

    def moved(at: Point) -> Any:
        return at(system.A) * at(T) - (at.derivative(T, x) if T.has(x) and not system.discrete else 0 * at(T))

    sides = [(moved, lambda at: ahead(at) * at(new.A))]
    sides += [] if system.B is None else [(system.B, lambda at: ahead(at) * at(new.B))]
    sides += [] if system.C is None else [(lambda at: at(system.C) * at(T), new.C)]
    places = new_model.sample_times(system.time)
    holds = all(probe.same(*pair, places) for pair in sides) and new.D == system.D
    statement = say("Multiplying the new equations by {}, in numbers, gives the old ones back.", name("T"))
    yield Claim(statement, holds and new_model.is_consistent(results))


def checkpoints(results: Results, facts: Facts, system: StateSpace, T: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    A, B, C, change = system.A, system.B, system.C, StateChange(system, T)
    inverse = neat_matrix(exact.inverted(T))

    def back(seen: Seen) -> Any:
        return change.in_next_sample(seen["T^-1"])

    yield Checkpoint("T", ("T",), T)
    yield Checkpoint(
        "T^-1",
        ("T^-1", "inv(T)"),
        inverse,
        mistakes=(
            Mistake("The adjugate was not divided by the determinant.", lambda seen: exact.adjugate(T)),
            Mistake("The matrix of cofactors was not transposed.", lambda seen: inverse.T),
        ),
        advice="Multiply it by T: that must give I.",
    )
    extras: dict[str, dict[str, Any]] = {
        "A": {
            "rules": (lambda seen: back(seen) * (A * T - change.rate),),
            "mistakes": (
                Mistake("T changes with time, and that was left out.", lambda seen: inverse * A * T),
                Mistake(new_model.SWAPPED, lambda seen: T * A * inverse),
            ),
            "advice": "Multiply it by T from the left, and compare with A T.",
        },
        "B": {"rules": (lambda seen: back(seen) * B,), "mistakes": (Mistake(new_model.SWAPPED, lambda seen: T * B),)},
        "C": {"mistakes": (Mistake(new_model.SWAPPED, lambda seen: C * inverse),)},
    }
    marks = ("_z", "_new", "2", "bar", "hat", "tilde", "'")
    spellings = {letter: [letter + mark for mark in marks] for letter in "ABCD"}
    if not T.has(system.time.variable):
        for letter, formula in zip("ABC", ("T^-1 A T", "T^-1 B", "C T"), strict=True):
            spellings[letter].append(formula)
    # The first result's key stands for an answer without a name.
    yield from new_model.checkpoints(system, results["system"], spellings, extras, first_key="system")
