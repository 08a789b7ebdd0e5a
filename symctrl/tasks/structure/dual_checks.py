"""The check of controllability and of observability, in numbers."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.linear.numerical import numeric_determinant
from symctrl.algebra.models.transfer import response_at
from symctrl.algebra.numeric import Point
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.blocks import say
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import controllability_varying
from symctrl.tasks.structure.numeric_checks import beside, blocks_at, decides, spans_claim
from symctrl.tasks.structure.side import Side


def realization_claims(probe: Probe, model: StateSpace, system: System) -> Iterator[Claim]:
    if not isinstance(system, StateSpace):
        holds = probe.same(response_at(model), response_at(system))
        yield Claim(say("The realization has the given transfer function."), holds)


def verify(side: Side, probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    model = results["model"]
    yield from realization_claims(probe, model, system)
    if is_varying_system(model):
        yield from controllability_varying.claims(probe, results, model, side)
        return
    (A, B), order, rank = side.pair(model), model.A.rows, results["rank"]

    def blocks(at: Point) -> Any:
        return blocks_at(at, A, B)

    holds = probe.equal(blocks, side.turned(results["matrix"])) and probe.rank(blocks) == rank
    holds = holds and decides(probe, results[side.adjective], lambda own: _full(own, blocks, order))
    yield Claim(say("Multiplying and eliminating in numbers gives the same {} and rank.", side.matrix_name()), holds)
    yield spans_claim(probe, results["subspace"], blocks, rank, side)
    modes = results["hidden_modes"]
    holds = len(modes) == order - rank and (not modes or _are_hidden(probe, modes, model, results["subspace"], side))
    holds = holds and decides(probe, results[side.weaker], lambda own: _decay(own, modes, model.discrete))
    where = "on that subspace" if side.observing else "that do not belong to that subspace"
    yield Claim(say(f"The hidden modes are the eigenvalues of {{}} {where}.", name("A")), holds)
    if not side.observing and model.C is not None:

        def outputs(at: Point) -> Any:
            return beside(at, [at(model.C) * blocks(at), at(model.D)])

        holds = decides(probe, results["output_controllable"], lambda own: _full(own, outputs, model.C.rows))
        yield Claim(say("The rank test for the outputs comes out the same in numbers."), holds)


def _full(probe: Probe, matrix: Any, rank: int) -> bool:
    if len(probe.parameters) == 1:
        matrix(Point(probe.parameters[0]))  # where the model has no value, nothing can be said
    return probe.rank(matrix) == rank


def _are_hidden(probe: Probe, modes: tuple[sp.Expr, ...], model: StateSpace, basis: sp.MatrixBase, side: Side) -> bool:
    x = model.time.frequency

    def charpoly(matrix: Any, at: Point) -> Any:
        return numeric_determinant(at(x) * at.mp.eye(matrix.rows) - matrix, at)

    def hidden(at: Point) -> Any:
        V, A = at(basis), at(model.A)
        within = charpoly(at.mp.inverse(V.H * V) * V.H * A * V, at) if basis.cols else 1
        return within if side.observing else charpoly(A, at) / within

    return probe.same(hidden, lambda at: at.mp.fprod(at(x) - at(mode) for mode in modes))


def _decay(probe: Probe, modes: tuple[sp.Expr, ...], discrete: bool) -> bool:
    at = Point(probe.parameters[0], 90)
    margins = (1 - abs(at(mode)) if discrete else -at(mode).real for mode in modes)
    return all(margin > at.mp.mpf(10) ** -40 for margin in margins)
