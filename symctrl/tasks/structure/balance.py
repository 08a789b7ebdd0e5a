"""The balanced realization."""

from dataclasses import replace

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.matrices import Square
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.statespace import balancing, gramian_digits
from symctrl.algebra.systems import StateSpace, System, symbols_in
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import new_model
from symctrl.tasks.showing import SMALL, stated
from symctrl.tasks.structure import balance_checks, gramian_lyapunov, state_change_checks
from symctrl.tasks.structure.balance_steps import change_step, closed_steps, numeric_steps, product_step, values_line
from symctrl.tasks.structure.minimal_steps import minimal_model
from symctrl.tasks.structure.rank_test import reachable, shortfall
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.structure.state_models import require_real, state_model
from symctrl.tasks.work import Work

# Operations in a quadratic with parameters whose roots are written out. With one input and output they are simpler.
_LONGEST_QUADRATIC, _LONGEST_SCALAR_QUADRATIC = 24, 80


def _minimal(work: Work, system: System) -> StateSpace:
    if isinstance(system, StateSpace):
        model = state_model(work, system)
        for side in (CONTROL, OBSERVE):
            found = reachable(work, model, side)
            if not found.is_controllable:
                raise SymctrlError(f"{shortfall(found, side)} Only a minimal model can be balanced; use minimal first.")
            for factor in found.minor.doubtful:
                work.nonzero(factor)
        return model
    with work.under("Start from a minimal realization."):
        model = minimal_model(work, system)
    if not model.A.rows:
        raise SymctrlError("G is a constant gain, so it has no states to balance.")
    return model


def find(work: Work, system: System) -> Results:
    model = _minimal(work, system)
    require_real(model, "Balancing")
    gramian_lyapunov.require_stable(work, model, "Balancing needs the Gramians over all time, and so stability.")
    both = []
    for side in (CONTROL, OBSERVE):
        with work.under(f"Find the {side.noun} Gramian."):
            both.append(gramian_lyapunov.by_lyapunov(work, model, side).W)
    work.facts = work.granted
    Wc, Wo = both
    product = Square.of(
        exact.matrix_product(Wc, Wo),
        sp.Symbol("lambda_" if sp.Symbol("lambda") in symbols_in(model) else "lambda"),
        work.facts,
        [Wo, *model.matrices.values()],
    )
    has_symbols = bool(symbols_in(replace(model, D=None, sample_time=None)))
    is_factored = has_symbols or product.order <= SMALL or product.given.is_upper or product.given.is_lower
    work.show(product_step, product)
    is_split = is_factored and all(factor.degree == 1 for factor in product.factors)
    if is_split or (has_symbols and _is_short(product, model)):
        found = balancing.closed_form(model, product, Wo, work)
        hankel, T, new = found.hankel, found.T, found.model
        work.show(closed_steps, found, product)
        work.generic |= {"system", "T", "hankel", *"ABC"} if product.factors[0].degree == 2 else set()
    elif has_symbols:
        raise SymctrlError("With parameters, the Hankel singular values have no short closed form here. Give numbers.")
    else:
        hankel, T, new = _in_numbers(model, Wc, Wo)
        if is_factored and not product.field.generators and (product.field.domain.is_QQ or product.order == 2):
            hankel = balancing.hankel_values(product, work)
        work.show(numeric_steps, hankel, T)
    work.show(change_step, model, new, T, hankel)
    shown = {"T": T} | {f"{letter}_b": matrix for letter, matrix in new.matrices.items()}
    work.answer(values_line, node("hankel"), hankel)
    work.answer(lambda: [stated(name(text), scalar_if_single(matrix)) for text, matrix in shown.items()])
    return new_model.results_of(new) | {"T": T, "hankel": hankel, "model": model, "gramians": both}


def _is_short(product: Square, model: StateSpace) -> bool:
    longest = _LONGEST_SCALAR_QUADRATIC if len(model.matrices["D"]) == 1 else _LONGEST_QUADRATIC
    return product.order == 2 and sp.count_ops(product.factors[0].expr) <= longest


def _in_numbers(
    model: StateSpace, Wc: sp.MatrixBase, Wo: sp.MatrixBase
) -> tuple[tuple[sp.Expr, ...], sp.ImmutableMatrix, StateSpace]:
    at = Point({}, gramian_digits.WORKING_DIGITS + 4 * Wc.rows)
    values, T, back = gramian_digits.balancing(at(Wc), at(Wo), at.mp)
    inputs = gramian_digits.as_floats(back * at(model.B)).tolist()
    signs = at.mp.diag([-1 if next((entry for entry in row if entry), 1) < 0 else 1 for row in inputs])
    T, back = T * signs, signs * back
    A, B, C = map(gramian_digits.as_floats, (back * at(model.A) * T, back * at(model.B), at(model.C) * T))
    return tuple(map(gramian_digits.as_float, values)), gramian_digits.as_floats(T), replace(model, A=A, B=B, C=C)


TASK = Task(
    name="balance",
    title="Balanced realization",
    summary="The realization of a stable system in which both Gramians are the same diagonal matrix.",
    givens=(givens.system(),),
    results=(
        Result("system", "the balanced model, with the attributes A, B, C and D"),
        *new_model.MATRICES,
        Result("T", "the change of state x = T z; for G or an equation, from the result of minimal"),
        Result("hankel", "the Hankel singular values, falling"),
    ),
    methods={"gramians": find},
    verify=balance_checks.verify,
    checkpoints=balance_checks.checkpoints,
    endings=(("T",), *state_change_checks.ENDINGS),
    example={"A": "[-5 7; -4 2]", "B": "[4; 2]", "C": "[2 -4]"},
)
