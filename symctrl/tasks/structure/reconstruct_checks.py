"""The check of an initial state in numbers, and what a person writes down."""

from collections.abc import Iterator
from dataclasses import replace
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
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.reading.records import Record
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.rank_test_checks import matrix_names
from symctrl.tasks.structure.reconstruct_equations import Measurement, stacked
from symctrl.tasks.structure.reconstruct_signals import Output, reading_of, value_at
from symctrl.tasks.structure.side import OBSERVE
from symctrl.tasks.structure.state_model_checks import model_checkpoints, ours_or_unknown, realization_claims

_AT_ZERO = (r"(?<![A-Za-z\\])x_?\{?(\d?)\}?\s*[(\[]0[)\]]", r"x_\g<1>0")  # x1(0) is read as x_10


def verify(probe: Probe, results: Results, system: System, y: Record, u: Record | None) -> Iterator[Claim]:
    model, x0, output, used = results["model"], results["x0"], results["output"], list(results["used"])
    yield from realization_claims(probe, model, system)
    if not isinstance(output, tuple):
        used += [_further(model, output, count, used[0]) for count in range(len(used), len(used) + 2)]
    count = 1 + max(int(one.instant) if model.discrete else one.order for one in used)
    terms = _terms(model, results["input"], count)

    def predicted(at: Point) -> Any:
        values, entries = _outputs(at, terms, x0, count, model.discrete), []
        for one in used:
            if model.discrete or one.instant == 0:
                entries += [values[int(one.instant) + one.order][n] * factorial(one.order) for n in one.outputs]
                continue
            free = at(model.C) * at(model.A) ** one.order * at.mp.expm(at(model.A) * at(one.instant)) * at(x0)
            entries += [free[n] + at(part) for n, part in zip(one.outputs, one.forced, strict=True)]
        return at.mp.matrix(entries)

    measured = sp.ImmutableMatrix.vstack(*(one.value for one in used))
    holds = x0.shape == (model.A.rows, 1) and probe.equal(predicted, measured)
    yield Claim(say("In numbers, the system started from {} gives this output.", name("x_0")), holds)


def _further(model: StateSpace, y: sp.MatrixBase, count: int, first: Measurement) -> Measurement:
    """A sample or a derivative that the method did not use. Its gain is not needed."""
    instant, order, _, value = reading_of(y, count, model.time)
    return replace(first, instant=instant, order=order, value=value)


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
    model, x0, used, is_given = results["model"], results["x0"], results["used"], isinstance(system, StateSpace)
    yield from model_checkpoints(model, system)
    M, Y = stacked(used)
    if is_given and M.shape == (len(used), len(used)) and _are_the_first(used, model.discrete):
        yield Checkpoint("matrix", matrix_names(OBSERVE), M, borrowed=("O",))
    yield from _output_checkpoints(model, used, results["output"])
    parts = tuple(f"x{n + 1}(0)" for n in range(x0.rows)) if 1 < x0.rows < 10 and is_given else ()
    yield from (Checkpoint(key, (f"x_{key[1]}0", key), entry) for key, entry in zip(parts, x0, strict=False))
    values = sp.ImmutableMatrix.vstack(*(one.value for one in used))
    yield Checkpoint(
        "x0",
        ("x_0", "x(0)", "x[0]"),
        x0,
        rules=(
            lambda seen: sp.ImmutableMatrix([seen[key] for key in parts]) if parts else None,
            lambda seen: exact.inverted(seen["matrix"]) * Y,
        ),
        parts=parts,
        spellings=(_AT_ZERO,) if is_given else (),
        needs=None if is_given else partial(ours_or_unknown, x0),
        mistakes=(
            Mistake("What the input adds to the output was not subtracted.", lambda _: exact.inverted(M) * values),
            Mistake("The outputs were multiplied by the matrix, not by its inverse.", lambda _: M * Y),
            Mistake("The matrix was transposed: its rows are C, CA and so on.", lambda _: exact.inverted(M.T) * Y),
        ),
        advice="Start the system from it, and compare the output.",
    )


def _are_the_first(used: list[Measurement], discrete: bool) -> bool:
    """The first samples, or the first derivatives at 0, have the observability matrix as their gain."""
    return all((one.instant, one.order) == ((n, 0) if discrete else (0, n)) for n, one in enumerate(used))


def _output_checkpoints(model: StateSpace, used: list[Measurement], output: Output) -> Iterator[Checkpoint]:
    x, count = model.time.variable, model.matrices["C"].rows
    for one in {(one.instant, one.order): one for one in used if len(one.outputs) == count}.values():
        spelling = "y" + "'" * one.order + f"({one.instant})"
        yield Checkpoint(f"initial {spelling}", (spelling,), scalar_if_single(one.value))
    if not isinstance(output, tuple):
        yield Checkpoint("y", (f"y({x})",), scalar_if_single(output))
        for order in sorted({one.order for one in used} - {0}):
            yield Checkpoint(
                f"derivative {order}", ("y" + "'" * order + "(t)",), scalar_if_single(output.diff(x, order))
            )
