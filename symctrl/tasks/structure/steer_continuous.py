"""Steering in continuous time, through the Gramian."""

from collections import defaultdict
from itertools import product
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import tidy
from symctrl.algebra.identity import is_zero
from symctrl.algebra.models.transition import between, transition_matrix
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.statespace import gramian_digits
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.timevarying.elementary import is_plain, simplified
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import name, node
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses import constant_model
from symctrl.tasks.showing import SMALL
from symctrl.tasks.structure import gramian_integrals
from symctrl.tasks.structure.gramian_lyapunov import Gramian
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.matrix_display import answer_line, if_small
from symctrl.tasks.structure.rank_test import show_rank_test
from symctrl.tasks.structure.side import CONTROL
from symctrl.tasks.structure.steer_continuous_steps import Plan, StateTransfer, plan_steps
from symctrl.tasks.structure.steer_discrete import unreachable
from symctrl.tasks.work import Work

_MOST_FUNCTIONS = {3: 6, 4: 3}  # in a Gramian of each order, for its inverse to stay readable
_LONGEST_GRAMIAN = 400  # operations in one with parameters
_TOO_LONG = "With these parameters, the input has no closed form of a useful length. Give numbers for all of them."


def show(work: Work, model: StateSpace, x0: sp.MatrixBase, x1: sp.MatrixBase, horizon: Horizon) -> Results:
    transfer = StateTransfer(x0, x1, horizon)
    if is_varying_system(model):
        with work.under("Find the controllability Gramian over the horizon."):
            found = gramian_integrals.of_varying(work, model, CONTROL, horizon)
        assert found.Phi is not None
        last = simplified(found.Phi.xreplace({t: horizon[1]}))
        plan = _exact_plan(work, found, last, last * found.kernel, transfer, list(range(model.A.rows)))
    else:
        plan = _constant_plan(work, model, show_rank_test(work, model, CONTROL, [x0, x1]), transfer)
    work.generic |= {"u", "energy", "eta"}  # the Gramian is positive definite
    u = scalar_if_single(plan.u)
    work.show(plan_steps, plan, model, transfer)
    work.answer(
        lambda: [
            answer_line(name("u", None, t), u),
            answer_line(node("energy"), plan.energy),
        ]
    )
    return {"u": u, "energy": plan.energy, "eta": plan.eta, "found": plan.found}


def _constant_plan(work: Work, model: StateSpace, reach: Reachable, transfer: StateTransfer) -> Plan:
    length, rows, factors = transfer.length, list(reach.minor.rows), reach.A.split_further().factors
    has_symbols, order = bool(symbols_in([model, transfer])), model.A.rows
    is_polynomial = len(factors) == 1 and factors[0].degree == 1
    is_short = all(factor.degree <= 2 for factor in factors) and (order <= SMALL or is_polynomial)
    if is_short and not is_polynomial and order > 2 and not has_symbols:
        is_short = _functions_in_gramian(work, model) <= _MOST_FUNCTIONS[order]
    if not is_short:
        if has_symbols:
            raise SymctrlError(_TOO_LONG)
        return _plan_in_numbers(work, model, reach, transfer)
    with work.under("Find the controllability Gramian over the horizon."):
        found = gramian_integrals.by_integral(work, model, CONTROL, length)
    if found.kernel is None or found.Phi is None:
        raise SymctrlError(_TOO_LONG)
    if has_symbols and not is_polynomial and sum(map(sp.count_ops, found.W)) > _LONGEST_GRAMIAN:
        raise SymctrlError(_TOO_LONG)
    last = simplified(found.Phi.xreplace({t: length}))
    missed = simplified(reach.field.to_matrix(reach.annihilator).T * (transfer.x1 - last * transfer.x0))
    if not all(is_zero(entry, work.facts) for entry in missed):
        raise SymctrlError(unreachable(missed, "in this time", reach.rank, order))
    return _exact_plan(work, found, last, found.kernel.xreplace({t: transfer.horizon[1] - t}), transfer, rows)


def _functions_in_gramian(work: Work, model: StateSpace) -> int:
    """An estimate from the modes, in which surds count as functions too."""
    Phi = transition_matrix(model.A, CONTINUOUS, work.facts)
    modes = len(Phi.atoms(sp.Function))
    return modes * (modes + 1) // 2 + 2 * len({power for power in Phi.atoms(sp.Pow) if power.base.is_number})


def _exact_plan(
    work: Work, found: Gramian, last: sp.MatrixBase, gains: sp.MatrixBase, transfer: StateTransfer, rows: list[int]
) -> Plan:
    """`gains` is Phi(t1, t) B. Only `rows` of eta are used, since the others depend on them."""
    gap, W = simplified(transfer.x1 - last * transfer.x0), found.W.extract(rows, rows)
    below = simplified(exact.determinant(W))
    if is_zero(below, work.facts) is not False:
        raise SymctrlError("The system is not controllable on this horizon: its Gramian is singular.")
    if found.running is not None and below.free_symbols:
        work.nonzero(below)
    solved = simplified(exact.adjugate(W) * gap[rows, :]) if rows else []
    tops = sp.ImmutableMatrix([solved[rows.index(n)] if n in rows else 0 for n in range(gap.rows)])

    def divided(top: sp.Expr) -> sp.Expr:
        quotient = simplified(top) / below
        has_surds = any(power.base.is_Rational for power in quotient.atoms(sp.Pow))  # their gcds are slow
        return tidy(quotient) if is_plain(below) or not has_surds else quotient

    def signal(column: Any) -> sp.Expr:
        terms = _by_function(sp.Add(*(sp.expand(gain) * top for gain, top in zip(column, tops, strict=True))))
        return sp.Add(*(divided(weight) * function for function, weight in terms.items()))

    u = sp.ImmutableMatrix([signal(gains[:, j]) for j in range(gains.cols)])
    return Plan(found, last, gap, tops.applyfunc(divided), u, divided((gap.T * tops)[0]), rows)


def _by_function(signal: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The functions of time in a signal, each with its constant factor."""

    def terms(expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
        if not expr.has(t):
            return [(sp.S.One, expr)]
        if expr.is_Add:
            return [term for part in expr.args for term in terms(part)]
        if not expr.is_Mul:
            return [(expr, sp.S.One)]
        choices = product(*map(terms, expr.args))
        return [tuple(sp.Mul(*parts) for parts in zip(*choice, strict=True)) for choice in choices]

    found = defaultdict(list)
    for function, weight in terms(signal):
        found[function].append(weight)
    return {function: sp.Add(*weights) for function, weights in found.items()}


def _plan_in_numbers(work: Work, model: StateSpace, reach: Reachable, transfer: StateTransfer) -> Plan:
    at, B, rows = Point({}, gramian_digits.WORKING_DIGITS), model.matrices["B"], list(reach.minor.rows)
    mp, x1 = at.mp, at(transfer.x1)
    W, last = gramian_digits.finite_gramian(at(model.A), at(B) * at(B).T, at(transfer.length), mp)
    gap, eta = x1 - last * at(transfer.x0), mp.zeros(W.rows, 1)
    if rows:
        solved = mp.lu_solve(mp.matrix([[W[i, j] for j in rows] for i in rows]), mp.matrix([gap[i] for i in rows]))
        for index, value in zip(rows, solved, strict=True):
            eta[index] = value
    if mp.norm(W * eta - gap) > (mp.norm(gap) + mp.norm(x1)) / 10**gramian_digits.DIGITS:
        raise SymctrlError(unreachable(sp.ones(1, 1), "in this time", reach.rank, W.rows))
    A, found = constant_model.show_transition(work.unrecorded(), model)
    kernel = between(A, found, sp.ImmutableMatrix.eye(A.order), B)
    plan = Plan(
        found=Gramian(gramian_digits.as_floats(W)),
        last=gramian_digits.as_floats(last),
        gap=gramian_digits.as_floats(gap),
        eta=sp.ImmutableMatrix([sp.Float(entry, gramian_digits.WORKING_DIGITS) if entry else 0 for entry in eta]),
        u=sp.ImmutableMatrix([_input_in_digits(kernel[:, j], eta, transfer.horizon[1], at) for j in range(B.cols)]),
        energy=gramian_digits.as_float((gap.T * eta)[0]),
        rows=rows,
    )
    formula = gramian_integrals.definition(CONTROL, CONTINUOUS, gramian_integrals.dummy_of(model), transfer.length)
    work.show(
        step,
        f"A closed form would be too long to be of use, so go on in numbers, good to {gramian_digits.DIGITS} digits.",
        chain(CONTROL.gramian_name(), formula, if_small(plan.found.W)),
    )
    return plan


def _input_in_digits(column: sp.MatrixBase, eta: Any, end: sp.Expr, at: Point) -> sp.Expr:
    """One input, from its column of e^(At) B."""

    def in_digits(expr: sp.Expr) -> sp.Expr:
        if expr.has(t):
            return expr.func(*map(in_digits, expr.args)) if expr.args else expr
        return expr if expr.is_Rational else sp.Float(at(expr).real, gramian_digits.WORKING_DIGITS)

    weights: dict[sp.Expr, Any] = defaultdict(lambda: at.mp.zero)
    for entry, share in zip(column, eta, strict=True):
        gain = in_digits(entry).xreplace({t: in_digits(end) - t}).expand()
        for function, weight in _by_function(gain).items():
            weights[function] += at(weight) * share
    whole = sp.Add(*(gramian_digits.as_float(weight) * function for function, weight in weights.items()))
    return whole.xreplace({digits: sp.Float(digits, gramian_digits.DIGITS) for digits in whole.atoms(sp.Float)})
