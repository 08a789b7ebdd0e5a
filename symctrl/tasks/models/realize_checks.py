"""What makes a realization right: its transfer function, and the shape of its form."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.linear.jordan import jordan_pattern
from symctrl.algebra.models.canonical import reordered
from symctrl.algebra.models.transfer import response_at, transfer_matrix
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System, dual
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.linalg.needs import invertible
from symctrl.tasks.models import new_model, transfer
from symctrl.tasks.models.realize_initial import Initial, conditions
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms.partial_fractions_checks import function_checkpoints

USUAL_LAYOUT = {"controllable": "last", "observable": "first"}


def _is_shifting(model: StateSpace) -> bool:
    """Whether each state that no input reaches directly is the integral of a later one: companion form."""
    A, B = model.A, model.matrices["B"]
    free = [i for i in range(A.rows) if not any(B[i, :])]
    targets = [next((j for j in range(A.rows) if A[i, j] == 1), -1) for i in free]
    shifts = all(j > i and sum(entry != 0 for entry in A[i, :]) == 1 for i, j in zip(free, targets, strict=True))
    driven = [i for i in range(A.rows) if i not in free]
    return shifts and len(set(targets)) == len(free) and len(driven) <= B.cols and all(1 in B[i, :] for i in driven)


def _has_form(model: StateSpace, form: str, layout: str | None) -> bool:
    """With `layout` None, either layout will do."""
    A = model.A
    if form in USUAL_LAYOUT:
        seen = model if form == "controllable" else dual(model)
        layouts = {"last": seen, "first": reordered(seen, list(reversed(range(A.rows))))}
        return any(_is_shifting(one) for key, one in layouts.items() if layout in (None, key))
    if form == "markov":
        C = model.matrices["C"]
        if C.rows == 1:
            return sp.eye(A.rows)[:1, :] == C and A[:-1, :] == sp.eye(A.rows)[1:, :]
        # With several outputs, each state is an output or one of its derivatives, in any order.
        blocks = accumulate([C, *[A] * (A.rows - 1)], exact.matrix_product)
        rows = [row for block in blocks for row in block.tolist()]
        return all(unit in rows for unit in sp.eye(A.rows).tolist())
    if form == "modal":
        return not A.has(sp.I) and any(jordan_pattern(m) == m for m in (A, A.T))
    return A.is_diagonal() or (form == "jordan" and any(m.is_upper and jordan_pattern(m) == m for m in (A, A.T)))


def verify(
    probe: Probe, results: Results, system: System, form: str | None, layout: str | None, initial: Initial | None
) -> Iterator[Claim]:
    model, T, form = results["system"], results["T"], form or "controllable"
    x, consistent = system.time.frequency, new_model.is_consistent(results)
    if not model.A.rows:
        holds = consistent and probe.same(model.D, response_at(system))
        yield Claim(say("{} agrees with {} at sample points.", name("D"), name("G", None, x)), holds)
        return
    if isinstance(system, StateSpace):
        holds = new_model.is_change_of_state(probe, system, model, T) and model.D == system.D
        statement = say(
            "{} is invertible, and {} turns the given matrices into the new ones.",
            name("T"),
            equal(name("x"), name("T") * name("z")),
        )
    else:
        holds = T is None and probe.same(response_at(model), response_at(system))
        statement = say(
            "{} agrees with {}, worked out in numbers at sample points.",
            transfer.resolvent_formula(x),
            name("G", None, x),
        )
    yield Claim(statement, holds and consistent)
    yield Claim(
        say(f"The matrices have the shape of the {form} form."),
        _has_form(model, form, layout or USUAL_LAYOUT.get(form)),
    )
    if initial is not None or results["x0"] is not None:
        yield Claim(
            say("{} gives the initial values.", name("x_0")), _starts_right(probe, results, system, initial or {})
        )


def _starts_right(probe: Probe, results: Results, system: System, initial: Initial) -> bool:
    if ("x", 0) in initial:
        return probe.equal(results["T"] * results["x0"], sp.Matrix([*sp.Matrix([initial["x", 0]])]))
    _, M, y, F, g = conditions(system, results["system"], initial)
    matrix = M.col_join(F)
    return probe.rank(matrix) == probe.rank(matrix.row_join(y.col_join(results["x0"] - g)))


def checkpoints(
    results: Results, facts: Facts, system: System, form: str | None, layout: str | None, initial: Initial | None
) -> Iterator[Checkpoint]:
    x, ours = system.time.frequency, results["system"]
    if len(ours.matrices) < 4:
        yield from (
            Checkpoint(letter, (letter,), matrix) for letter, matrix in {**ours.matrices, "T": results["T"]}.items()
        )
        return
    if not ours.A.rows:
        yield from (Checkpoint(letter, (letter,), ours.matrices[letter], needs=_hidden_states) for letter in "ABC")
        yield Checkpoint("D", ("D",), ours.D)
        yield Checkpoint("gain", ("G", f"G({x})"), ours.D, parts=("D",), rules=(lambda seen: seen["D"],))
        return
    ratios = transfer_matrix(system, facts)
    G = sp.ImmutableMatrix(*ratios.shape, [entry.expr for entry in ratios.entries])
    poles = ratios.field.to_polynomial(
        replace(ratios, entries=tuple(entry.cancelled for entry in ratios.entries)).common.bottom
    )

    def needs(letter: str, matrix: Any, seen: Seen) -> Iterator[Need]:
        if letter == "D":
            yield Need(matrix, ours.D, f"D must be the limit of G as {x} grows.")
            return
        if letter == "A":
            yield Need(matrix.rows, matrix.cols, "A must be square.")
            rest = sp.denom(tidy(exact.determinant(x * sp.eye(matrix.rows) - matrix) / poles))
            yield Need(
                int(rest.has(x) and not seen.is_rounded), 0, "Its eigenvalues do not include all the poles of G."
            )
        # The three are judged together at the last of them, or at once where the other two are our own.
        others = {other: seen.accepted(other) for other in "ABC" if other != letter}
        if all(
            seen.coming(other) is not None and as_matrix(seen.coming(other)) == ours.matrices[other] for other in others
        ):
            others = {other: ours.matrices[other] for other in others}
        if all(value is not None for value in others.values()):
            model = StateSpace(*(as_matrix(others.get(key, matrix)) for key in "ABC"))
            yield from _realizes(model, G - ours.D, x)
            shape = f"It realizes G, but is not the {form or 'controllable'} form" + (
                f" with the layout {layout}." if layout else "."
            )
            yield Need(int(not (form or layout) or _has_form(model, form or "controllable", layout)), 1, shape)

    def change_needs(T: Any, seen: Seen) -> Iterator[Need]:
        assert isinstance(system, StateSpace)
        yield from invertible(T, system.A.rows)
        inverse = exact.inverted(T)
        moved = StateSpace(
            exact.matrix_product(inverse, system.A, T),
            exact.matrix_product(inverse, system.B),
            exact.matrix_product(system.C, T),
        )
        if all(seen.accepted(letter) is None for letter in "ABC"):
            yield Need(
                int(_has_form(moved, form or "controllable", layout)),
                1,
                "x = T z does not lead to the form that was asked for.",
            )
        for letter in (letter for letter in "ABC" if seen.accepted(letter) is not None):
            yield Need(moved.matrices[letter], seen.accepted(letter), f"x = T z does not lead to your {letter}.")

    lead = ratios.field.expr(ratios.entries[0].lead)
    slips = {
        "A": (Mistake("The coefficients of the denominator need a minus sign in A.", lambda seen: _flipped(ours.A)),),
        "B": (Mistake("The entries are in reverse order.", lambda seen: ours.B[::-1, :]),),
        "C": (
            Mistake("The entries are in reverse order.", lambda seen: ours.C[:, ::-1]),
            Mistake(
                "The denominator was not made monic: divide the numerator by its leading coefficient too.",
                lambda seen: ours.C * lead,
            ),
        ),
        "D": (),
    }
    if isinstance(system, StateSpace):
        yield from (c for c in characteristic_checkpoints(system.A, x, facts) if c.key != "A")
        swapped = Mistake("T and its inverse are swapped: the change of state is x = T z.", undo=exact.inverted)
        yield Checkpoint("T", ("T",), results["T"], needs=change_needs, mistakes=(swapped,))
    elif ratios.is_scalar:
        function, *others = function_checkpoints(G[0, 0], x, facts, "G")
        yield from (replace(function, names=(f"G({x})", "G")), *others)
    for letter, matrix in ours.matrices.items():
        names = (letter, *(f"{letter}_{mark}" for mark in "cojdz"))
        yield Checkpoint(
            letter,
            names,
            matrix,
            needs=partial(needs, letter),
            mistakes=slips[letter],
            implied=0 * matrix if letter == "D" else None,
            advice="Work out C (sI - A)^-1 B + D.",
        )
    if results["x0"] is not None:
        yield Checkpoint("x0", ("x0", "x(0)", "x[0]"), results["x0"])


def _hidden_states(matrix: Any, seen: Seen) -> Iterator[Need]:
    """A constant gain may be given states that do nothing, so a matrix is not wrong for having entries."""
    if len(matrix):
        raise LookupError("not judged")
    yield from ()


def _realizes(model: StateSpace, strictly_proper: sp.MatrixBase, x: sp.Symbol) -> Iterator[Need]:
    A, B, C = (model.matrices[letter] for letter in "ABC")
    outputs, inputs = strictly_proper.shape
    yield Need((B.shape, C.shape), ((A.rows, inputs), (outputs, A.rows)), "The sizes of A, B and C do not fit G.")
    yield Need(exact.through_inverse(C, x * sp.eye(A.rows) - A, B), strictly_proper, f"C ({x}I - A)^-1 B + D is not G.")


def _flipped(A: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """A companion matrix with the signs of its coefficients lost."""
    return sp.ImmutableMatrix(*A.shape, lambda i, j: A[i, j] if abs(i - j) == 1 and A[i, j] == 1 else -A[i, j])
