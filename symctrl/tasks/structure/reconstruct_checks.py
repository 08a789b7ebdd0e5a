"""The check of an initial state in numbers, and what a person writes down."""

from collections.abc import Iterator
from functools import partial
from math import factorial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.reading.records import Record
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import gramian_checks
from symctrl.tasks.structure.dual_checks import realization_claims
from symctrl.tasks.structure.rank_test_checks import matrix_names
from symctrl.tasks.structure.reconstruct_equations import stacked, value_at
from symctrl.tasks.structure.side import OBSERVE


def verify(probe: Probe, results: Results, system: System, y: Record, u: Record | None) -> Iterator[Claim]:
    model, x0, output = results["model"], results["x0"], results["output"]
    yield from realization_claims(probe, model, system)
    x, order = model.time.variable, model.A.rows
    readings = [(one.instant, one.order, list(one.outputs), one.value) for one in results["used"]]
    if not isinstance(output, tuple):
        counts, every = range(len(readings), len(readings) + 2), list(range(output.rows))
        readings += [
            (sp.Integer(n), 0, every, value_at(output, x, sp.Integer(n)))
            if model.discrete
            else (0, n, every, value_at(output.diff(x, n), x, sp.S.Zero))
            for n in counts
        ]
    forced = {(one.instant, one.order, one.outputs): one.forced for one in results["used"]}
    count = 1 + max(int(instant) if model.discrete else degree for instant, degree, _, _ in readings)
    terms = _terms(model, results["input"], count)

    def predicted(at: Point) -> Any:
        values, entries = _outputs(at, terms, x0, count, model.discrete), []
        for instant, degree, outputs, _ in readings:
            if model.discrete or instant == 0:
                entries += [values[int(instant) + degree][n] * factorial(degree) for n in outputs]
                continue
            free = at(model.C) * at(model.A) ** degree * at.mp.expm(at(model.A) * at(instant)) * at(x0)
            entries += [
                free[n] + at(part) for n, part in zip(outputs, forced[instant, degree, tuple(outputs)], strict=True)
            ]
        return at.mp.matrix(entries)

    holds = x0.shape == (order, 1) and probe.equal(
        predicted, sp.ImmutableMatrix.vstack(*(value for *_, value in readings))
    )
    yield Claim(say("In numbers, the system started from {} gives this output.", name("x_0")), holds)


def _terms(model: StateSpace, u: Any, count: int) -> list[list[sp.ImmutableMatrix]]:
    """The samples, or the Taylor coefficients at 0, of A, B u, C and D u."""
    x, A, C = model.time.variable, model.A, model.matrices["C"]
    parts = [A, sp.zeros(A.rows, 1), C, sp.zeros(C.rows, 1)] if u is None else [A, model.B * u, C, model.D * u]
    if model.discrete:
        return [[value_at(part, x, sp.Integer(n)) if part.has(x) else part for n in range(count)] for part in parts]
    return [
        [value_at(part.diff(x, n), x, sp.S.Zero) / factorial(n) for n in range(count if part.has(x) else 1)]
        for part in parts
    ]


def _outputs(at: Point, terms: list[list[Any]], x0: Any, count: int, discrete: bool) -> dict[int, Any]:
    """The samples of the output, or its Taylor coefficients, by a power series for the state."""
    A, pushes, C, direct = ([at(term) for term in part] for part in terms)
    states, outputs = [at(x0)], {}

    def applied(matrices: list[Any], added: list[Any], n: int) -> Any:
        products = (
            [matrices[n] * states[n]] if discrete else [m * x for m, x in zip(matrices, states[::-1], strict=False)]
        )
        return sum([*products[1:], *added[n : n + 1]], products[0])

    for n in range(count):
        outputs[n] = applied(C, direct, n)
        states.append(applied(A, pushes, n) / (1 if discrete else n + 1))
    return outputs


def checkpoints(results: Results, facts: Facts, system: System, y: Record, u: Record | None) -> Iterator[Checkpoint]:
    model, x0, used = results["model"], results["x0"], results["used"]
    yield from gramian_checks.model_checkpoints(model, system)
    M, Y = stacked(used)
    if (
        M.is_square
        and isinstance(system, StateSpace)
        and (model.discrete or all(one.instant == 0 for one in used))
        and [one.instant + one.order for one in used] == list(range(len(used)))
        and M.rows == len(used)
    ):
        yield Checkpoint("matrix", matrix_names(OBSERVE), M, borrowed=("O",))
    for one in {(one.instant, one.order): one for one in used if len(one.outputs) == model.C.rows}.values():
        spelling = "y" + "'" * one.order + f"({one.instant})"
        yield Checkpoint(f"initial {spelling}", (spelling,), scalar_if_single(one.value))

    if not isinstance(results["output"], tuple):
        yield Checkpoint("y", (f"y({model.time.variable})",), scalar_if_single(results["output"]))
        for order in sorted({one.order for one in used} - {0}):
            derivative = scalar_if_single(results["output"].diff(model.time.variable, order))
            yield Checkpoint(f"derivative {order}", ("y" + "'" * order + "(t)",), derivative)

    def from_matrix(seen: Seen) -> Any:
        return exact.inverted(seen["matrix"]) * Y

    parts = tuple(f"x{n + 1}(0)" for n in range(x0.rows)) if 1 < x0.rows < 10 and isinstance(system, StateSpace) else ()
    yield from (Checkpoint(key, (f"x_{key[1]}0", key), entry) for key, entry in zip(parts, x0, strict=False))
    values = sp.ImmutableMatrix.vstack(*(one.value for one in used))
    needs = None if isinstance(system, StateSpace) else partial(gramian_checks.ours_or_unknown, x0)
    yield Checkpoint(
        "x0",
        ("x_0", "x(0)", "x[0]"),
        x0,
        rules=(lambda seen: sp.ImmutableMatrix([seen[key] for key in parts]) if parts else None, from_matrix),
        parts=parts,
        spellings=((r"(?<![A-Za-z\\])x_?\{?(\d?)\}?\s*[(\[]0[)\]]", r"x_\g<1>0"),) * isinstance(system, StateSpace),
        needs=needs,
        mistakes=(
            Mistake("What the input adds to the output was not subtracted.", lambda _: exact.inverted(M) * values),
            Mistake("The outputs were multiplied by the matrix, not by its inverse.", lambda _: M * Y),
            Mistake("The matrix was transposed: its rows are C, CA and so on.", lambda _: exact.inverted(M.T) * Y),
        ),
        advice="Start the system from it, and compare the output.",
    )
