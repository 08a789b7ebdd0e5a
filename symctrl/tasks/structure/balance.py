"""The balanced realization."""

from dataclasses import replace

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.matrices import Square
from symctrl.algebra.statespace import balancing
from symctrl.algebra.statespace.balancing import Balanced
from symctrl.algebra.symbols import free_symbol
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.walking import symbols_in
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import new_model
from symctrl.tasks.showing import SMALL
from symctrl.tasks.structure import balance_checks, gramian_lyapunov, state_change_checks
from symctrl.tasks.structure.balance_steps import answer_lines, change_steps, closed_steps, numeric_steps, scalar_steps
from symctrl.tasks.structure.minimal_reduction import minimal_model
from symctrl.tasks.structure.rank_test import assured_reach, shortfall
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.structure.state_models import require_real, state_model
from symctrl.tasks.work import Work

# Operations in a quadratic with parameters whose roots are written out. With one input and output they are simpler.
_LONGEST_QUADRATIC, _LONGEST_SCALAR_QUADRATIC = 24, 80


def _minimal(work: Work, system: System) -> StateSpace:
    if isinstance(system, StateSpace):
        model = state_model(work, system)
        for side in (CONTROL, OBSERVE):
            found = assured_reach(work, model, side)
            if not found.is_controllable:
                raise SymctrlError(f"{shortfall(found, side)} Only a minimal model can be balanced; use minimal first.")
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
    gramians = []
    for side in (CONTROL, OBSERVE):
        with work.under(f"Find the {side.noun} Gramian."):
            gramians.append(gramian_lyapunov.by_lyapunov(work, model, side).W)
    work.facts = work.granted
    found = _balanced(work, model, *gramians)
    work.show(change_steps, model, found)
    work.answer(answer_lines, found)
    results = {"T": found.T, "hankel": found.hankel, "model": model, "gramians": gramians}
    return new_model.results_of(found.model) | results


def _balanced(work: Work, model: StateSpace, Wc: sp.ImmutableMatrix, Wo: sp.ImmutableMatrix) -> Balanced:
    """In closed form where that is short, and otherwise in numbers."""
    x = free_symbol(("lambda", "mu", "nu"), symbols_in(model))
    product = Square.of(exact.matrix_product(Wc, Wo), x, work.facts, [Wo, *model.matrices.values()])
    has_symbols = bool(symbols_in(replace(model, D=None, sample_time=None)))
    is_factored = has_symbols or product.order <= SMALL or product.given.is_upper or product.given.is_lower
    is_split = is_factored and all(factor.degree == 1 for factor in product.factors)
    if is_split or (has_symbols and _is_short(product, model)):
        closed = balancing.closed_form(model, product, Wo, work)
        if product.order == 1:
            work.show(scalar_steps, closed, Wc[0], Wo[0])
        else:
            work.show(closed_steps, closed, product)
        if not is_split:
            work.generic |= {"system", "T", "hankel", *"ABC"}
        return closed
    if has_symbols:
        raise SymctrlError("With parameters, the Hankel singular values have no short closed form here. Give numbers.")
    found = balancing.in_numbers(model, Wc, Wo)
    if is_factored and not product.field.generators and (product.field.domain.is_QQ or product.order == 2):
        found = replace(found, hankel=balancing.hankel_values(product, work))
    work.show(numeric_steps, found, product)
    return found


def _is_short(product: Square, model: StateSpace) -> bool:
    longest = _LONGEST_SCALAR_QUADRATIC if len(model.matrices["D"]) == 1 else _LONGEST_QUADRATIC
    return product.order == 2 and sp.count_ops(product.factors[0].expr) <= longest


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
