"""The check and the checkpoints that e^(At) and A^k share."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.chains import eigenspaces
from symctrl.algebra.linear.jordan import jordan_matrices
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import transition_matrix
from symctrl.algebra.poles import locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Name, equal, name, node, signal_name
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.linalg.jordan_checks import form_checkpoints
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms.inversion_checks import signal_mistakes
from symctrl.tasks.transforms.nesting import inverse_transform


def defining_claims(probe: Probe, Phi: sp.ImmutableMatrix, A: sp.ImmutableMatrix, time: Time) -> Iterator[Claim]:
    x = time.variable

    def at(argument: Any) -> Name:
        return signal_name("Phi", None, argument, time.discrete)

    yield Claim(say("{}.", equal(at(0), name("I"))), probe.same(Phi, sp.eye(A.rows), [{x: 0}]))
    # A switch that the answer should not have would act only at its own time.
    switches = [d for entry in Phi for d in entry.atoms(sp.KroneckerDelta, sp.Heaviside, sp.DiracDelta)]
    instants = {abs(number) for switch in switches for number in switch.atoms(sp.Integer)}
    if time.discrete:
        places = [{x: index} for index in sorted({0, 1, 2, 7, *instants})]
        holds = probe.same(lambda p: p.moved(x, p.values[x] + 1)(Phi), lambda p: p(A) * p(Phi), places)
        yield Claim(say("{}.", equal(at(x + 1), name("A") * at(x))), holds)
    else:
        places = [{x: sp.Rational(1, 10007)}, {x: sp.Rational(137, 101)}]
        holds = not switches and probe.same(lambda p: p.derivative(Phi, x), lambda p: p(A) * p(Phi), places)
        yield Claim(say("{}.", equal(Name("Phi", None, (node(x),), 1), name("A") * at(x))), holds)


def checkpoints(Phi: sp.ImmutableMatrix, A: sp.ImmutableMatrix, time: Time, facts: Facts) -> Iterator[Checkpoint]:
    x, frequency = time.variable, time.frequency
    square, premises = Square.of(A, frequency, facts).split_further(), Premises(facts)
    J, T = jordan_matrices(eigenspaces(square, premises), locate(square.factors, premises), real=False)
    of_J = "J^k" if time.discrete else "e^(Jt)"

    def middle(seen: Seen) -> Any:
        if seen.written(of_J) is not None:
            return seen.written(of_J)
        if seen.written("J") is not None:
            return transition_matrix(seen["J"], time, facts)
        moved = exact.matrix_product(exact.inverted(seen["T"]), A, seen["T"])
        return transition_matrix(moved, time, facts) if seen.accepted("T") is not None else from_list(seen)

    def from_list(seen: Seen) -> Any:
        return sp.ImmutableMatrix(sp.diag(*(time.mode(value) for value in seen["eigenvalues"])))

    def inverse(seen: Seen) -> Any:
        return exact.inverted(seen["T"]) if seen.written("T^-1") is None else seen.written("T^-1")

    def through_T(seen: Seen) -> Any:
        return None if seen.written("T") is None else seen["T"] * middle(seen) * inverse(seen)

    def swapped(seen: Seen) -> Any:
        if exact.has_named_roots(seen["T"]):
            raise LookupError("nobody writes these eigenvectors out, and inverting them takes minutes")
        return inverse(seen) * middle(seen) * seen["T"]

    def through_resolvent(seen: Seen) -> Any:
        return inverse_transform(seen["resolvent"] * (frequency if time.discrete else 1), time, facts)

    yield from characteristic_checkpoints(A, frequency, facts)
    yield from form_checkpoints(A, J, T, real=False)
    entrywise = "The power was taken entry by entry" if time.discrete else "The exponential was taken entry by entry"
    forgotten = Mistake(
        "The factor z is missing: A^k belongs to z (zI - A)^-1.",
        lambda seen: inverse_transform(seen["resolvent"], time, facts),
    )
    yield Checkpoint(
        "Phi",
        ("Phi[k]", "A^k", "A^n", "Phi[n]", "Phi")
        if time.discrete
        else ("Phi(t)", "e^(At)", "e^(tA)", "exp(At)", "expm(At)", "Phi", "phi(t)"),
        Phi,
        rules=(through_resolvent, through_T),
        mistakes=(
            Mistake(
                f"{entrywise}, which is right only on the diagonal of a diagonal matrix.",
                lambda seen: A.applyfunc(time.mode),
            ),
            Mistake(
                f"{entrywise}, which is right only for a diagonal matrix.",
                lambda seen: A.applyfunc(lambda a: time.mode(a) if a else a),
            ),
            Mistake(f"T and its inverse are swapped: it is T {of_J} T^-1, with the eigenvectors in T.", swapped),
            Mistake("This is the transpose: the matrix of cofactors was not transposed.", lambda seen: seen["Phi"].T),
            *([forgotten] if time.discrete else []),
            *signal_mistakes("Phi", time),
        ),
        at_zero="Φ[0] must be I" if time.discrete else "Φ(0) must be I",
        advice=f"Put {x} = 0: that must give I. Then "
        + ("k = 1 must give A." if time.discrete else "the derivative at 0 must give A."),
    )


def model_checkpoints(model: StateSpace, facts: Facts) -> Iterator[Checkpoint]:
    """The given matrices, the resolvent and the transition matrix."""
    time = model.time
    Phi = transition_matrix(model.A, time, facts)
    if Phi.has(sp.CRootOf, sp.RootSum):
        yield from characteristic_checkpoints(model.A, time.frequency, facts)
        yield Checkpoint("Phi", ("A^k", "Phi[k]") if time.discrete else ("e^(At)", "Phi(t)"), Phi)
    else:
        yield from checkpoints(Phi, model.A, time, facts)
    yield from (Checkpoint(letter, (letter,), matrix) for letter, matrix in model.matrices.items() if letter != "A")
