"""The checkpoints that e^(At) and A^k share."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.chains import eigenspaces
from symctrl.algebra.linear.jordan import jordan_matrices
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import transition_matrix
from symctrl.algebra.poles import locate
from symctrl.algebra.premises import Premises, Undecided
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.linalg.jordan_checks import form_checkpoints
from symctrl.tasks.transforms.inversion_checks import signal_mistakes
from symctrl.tasks.transforms.nesting import inverse_transform

_EXPONENTIAL_NAMES = ("Phi(t)", "e^(At)", "e^(tA)", "exp(At)", "expm(At)", "Phi", "phi(t)")


_POWER_NAMES = ("Phi[k]", "A^k", "A^n", "Phi[n]", "Phi")


def checkpoints(time: Time, results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    x, frequency = time.variable, time.frequency
    square, premises = Square.of(A, frequency, facts).split_further(), Premises(facts)
    J, T = jordan_matrices(eigenspaces(square, premises), locate(square.factors, premises), real=False)
    route = _JordanRoute(A, time, facts)

    def through_resolvent(seen: Seen) -> Any:
        return inverse_transform(seen["resolvent"] * (frequency if time.discrete else 1), time, facts)

    yield from characteristic_checkpoints(A, frequency, facts)
    yield from form_checkpoints(A, J, T, real=False)
    yield Checkpoint(
        "Phi",
        _POWER_NAMES if time.discrete else _EXPONENTIAL_NAMES,
        results["Phi"],
        rules=(through_resolvent, route.product),
        mistakes=(*_mistakes(route), *signal_mistakes("Phi", time)),
        at_zero="Φ[0] must be I" if time.discrete else "Φ(0) must be I",
        advice=f"Put {x} = 0: that must give I. Then "
        + ("k = 1 must give A." if time.discrete else "the derivative at 0 must give A."),
    )


@dataclass(frozen=True)
class _JordanRoute:
    """T e^(Jt) T^-1, from whichever of its parts the writer has."""

    A: sp.ImmutableMatrix
    time: Time
    facts: Facts

    @property
    def middle_name(self) -> str:
        return "J^k" if self.time.discrete else "e^(Jt)"

    def _middle(self, seen: Seen) -> Any:
        if seen.written(self.middle_name) is not None:
            return seen.written(self.middle_name)
        if seen.written("J") is not None:
            return transition_matrix(seen["J"], self.time, self.facts)
        moved = exact.matrix_product(exact.inverted(seen["T"]), self.A, seen["T"])
        if seen.accepted("T") is not None:
            return transition_matrix(moved, self.time, self.facts)
        return sp.ImmutableMatrix(sp.diag(*map(self.time.mode, seen["eigenvalues"])))

    def _inverse(self, seen: Seen) -> Any:
        return exact.inverted(seen["T"]) if seen.written("T^-1") is None else seen.written("T^-1")

    def product(self, seen: Seen) -> Any:
        return None if seen.written("T") is None else seen["T"] * self._middle(seen) * self._inverse(seen)

    def swapped(self, seen: Seen) -> Any:
        if exact.has_named_roots(seen["T"]):
            raise LookupError("nobody writes these eigenvectors out, and inverting them takes minutes")
        return self._inverse(seen) * self._middle(seen) * seen["T"]


def _mistakes(route: _JordanRoute) -> Iterator[Mistake]:
    A, time = route.A, route.time
    entrywise = f"The {'power' if time.discrete else 'exponential'} was taken entry by entry, which is right only"
    yield Mistake(f"{entrywise} on the diagonal of a diagonal matrix.", lambda seen: A.applyfunc(time.mode))
    yield Mistake(f"{entrywise} for a diagonal matrix.", lambda seen: A.applyfunc(lambda a: time.mode(a) if a else a))
    swapped = f"T and its inverse are swapped: it is T {route.middle_name} T^-1, with the eigenvectors in T."
    yield Mistake(swapped, route.swapped)
    yield Mistake("This is the transpose: the matrix of cofactors was not transposed.", lambda seen: seen["Phi"].T)
    if time.discrete:
        forgotten = "The factor z is missing: A^k belongs to z (zI - A)^-1."
        yield Mistake(forgotten, lambda seen: inverse_transform(seen["resolvent"], time, route.facts))


def model_checkpoints(model: StateSpace, facts: Facts) -> Iterator[Checkpoint]:
    """The given matrices, the resolvent and the transition matrix."""
    time = model.time
    try:
        Phi = transition_matrix(model.A, time, facts)
    except Undecided:  # hidden modes have cases that the result does not need
        Phi = None
    if Phi is None:
        yield from characteristic_checkpoints(model.A, time.frequency, facts)
    elif Phi.has(sp.CRootOf, sp.RootSum):
        yield from characteristic_checkpoints(model.A, time.frequency, facts)
        yield Checkpoint("Phi", ("A^k", "Phi[k]") if time.discrete else ("e^(At)", "Phi(t)"), Phi)
    else:
        yield from checkpoints(time, {"Phi": Phi}, facts, model.A)
    yield from (Checkpoint(letter, (letter,), matrix) for letter, matrix in model.matrices.items() if letter != "A")
