"""The balanced realization."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra import balancing, exact, rounded
from symctrl.algebra.balancing import Balancing
from symctrl.algebra.matrices import Square
from symctrl.algebra.numeric import Point
from symctrl.algebra.systems import StateSpace, System, symbols_in
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, Rounded, call, equal, name, node, over
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import new_model
from symctrl.tasks.responses.nesting import scalar_if_single
from symctrl.tasks.showing import MEDIUM, SMALL, in_factors, polynomial, stated
from symctrl.tasks.structure import balance_checks, changed_model, gramians
from symctrl.tasks.structure.premise import reachable, shortfall
from symctrl.tasks.structure.reduction import minimal_model
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.structure.states import require_real, state_model
from symctrl.tasks.work import Work

_LONGEST_QUADRATIC = 24  # operations in one with parameters, whose roots are still written out
_PRODUCT = name("W_c") * name("W_o")
_CHANGE = equal(name("x"), name("T") * name("z"))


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
    gramians.require_stable(work, model, "Balancing needs the Gramians over all time, and so stability.")
    both = []
    for side in (CONTROL, OBSERVE):
        with work.under(f"Find the {side.noun} Gramian."):
            both.append(gramians.by_lyapunov(work, model, side).W)
    work.facts = work.facts.plus(*work.taken.values())
    Wc, Wo = both
    product = Square.of(
        exact.matrix_product(Wc, Wo),
        sp.Symbol("lambda_" if sp.Symbol("lambda") in symbols_in(model) else "lambda"),
        work.facts,
        [Wo, *model.matrices.values()],
    )
    has_symbols = bool(symbols_in(replace(model, D=None, sample_time=None)))
    is_factored = has_symbols or product.order <= SMALL or product.given.is_upper or product.given.is_lower
    work.show(_product_step, product)
    if is_factored and (all(factor.degree == 1 for factor in product.factors) or (has_symbols and _is_short(product))):
        found = balancing.closed_form(model, product, Wo, work)
        hankel, T, new = found.hankel, found.T, found.model
        work.show(_closed_steps, found, product)
        work.generic |= {"system", "T", "hankel", *"ABC"} if product.factors[0].degree == 2 else set()
    elif has_symbols:
        raise SymctrlError("With parameters, the Hankel singular values have no short closed form here. Give numbers.")
    else:
        hankel, T, new = _in_numbers(model, Wc, Wo)
        if is_factored and not product.field.generators and (product.field.domain.is_QQ or product.order == 2):
            hankel = balancing.hankel_values(product, work)
        work.show(_numeric_steps, hankel, T)
    work.show(_change_step, model, new, T, hankel)
    shown = {"T": T} | {f"{letter}_b": matrix for letter, matrix in new.matrices.items()}
    work.answer(_values_line, node("hankel"), hankel)
    work.answer(lambda: [stated(name(text), scalar_if_single(matrix)) for text, matrix in shown.items()])
    return new_model.results_of(new) | {"T": T, "hankel": hankel, "model": model, "gramians": both}


def _is_short(product: Square) -> bool:
    return product.order == 2 and sp.count_ops(product.factors[0].expr) <= _LONGEST_QUADRATIC


def _in_numbers(
    model: StateSpace, Wc: sp.MatrixBase, Wo: sp.MatrixBase
) -> tuple[tuple[sp.Expr, ...], sp.ImmutableMatrix, StateSpace]:
    at = Point({}, rounded.WORKING_DIGITS + 4 * Wc.rows)
    values, T, back = rounded.balancing(at(Wc), at(Wo), at.mp)
    inputs = rounded.as_floats(back * at(model.B)).tolist()
    signs = at.mp.diag([-1 if next((entry for entry in row if entry), 1) < 0 else 1 for row in inputs])
    T, back = T * signs, signs * back
    A, B, C = map(rounded.as_floats, (back * at(model.A) * T, back * at(model.B), at(model.C) * T))
    return tuple(map(rounded.as_float, values)), rounded.as_floats(T), replace(model, A=A, B=B, C=C)


def _values_line(label: Node, values: tuple[sp.Expr, ...]) -> Any:
    is_plain = all(
        value.is_Rational or value.is_Float or value.free_symbols or value.has(sp.CRootOf) for value in values
    )
    return stated(label, values) if is_plain else chain(label, values, Rounded(node(values)))


def _product_step(product: Square) -> Step:
    heading = say("The eigenvalues of {} are the squares of the Hankel singular values.", _PRODUCT)
    if product.order > SMALL:
        return step(heading)
    ends = polynomial(product.charpoly, product.field), in_factors(product.factors)
    label = call("det", node(product.variable) * name("I") - _PRODUCT)
    return step(heading, chain(_PRODUCT, product.given), chain(label, *ends) if product.order > 1 else None)


def _sigma_lines(hankel: tuple[sp.Expr, ...]) -> list[Any]:
    return [_values_line(name(f"sigma_{n}"), (value,)) for n, value in enumerate(hankel, 1)]


def _closed_steps(found: Balancing, product: Square) -> Iterator[Step]:
    yield step("Take their roots, the largest first.", _sigma_lines(found.hankel))
    lines = []
    for n in range(product.order if product.order <= SMALL else 0):
        v = name(f"v_{n + 1}")
        weight = call("transpose", v) * name("W_o") * v
        scale, sigma = found.scales[n], found.hankel[n]
        size = -scale if scale.could_extract_minus_sign() else scale
        written = call("sqrt", over(sigma, found.weights[n])) if product.factors[0].degree == 1 else None
        lines += [
            chain(v, found.vectors[:, n]),
            chain(weight, found.weights[n]),
            chain(name(f"c_{n + 1}"), call("sqrt", over(name(f"sigma_{n + 1}"), weight)), written, size),
        ]
    repeated = say(
        "Those of a repeated value are chosen with {}.",
        equal(call("transpose", name("v_i")) * name("W_o") * name("v_j"), 0),
    )
    yield step(
        say(
            "Find an eigenvector {} of {} for each, and the factor {} that makes {}.",
            name("v_i"),
            _PRODUCT,
            name("c_i"),
            equal(name("c_i") ** 2 * call("transpose", name("v_i")) * name("W_o") * name("v_i"), name("sigma_i")),
        ),
        repeated if any(factor.multiplicity > 1 for factor in product.factors) else None,
        lines,
    )
    yield step(
        say(
            "The scaled vectors are the columns of {}. Choose their signs for positive entries in the new {}.",
            name("T"),
            name("B"),
        ),
        chain(name("T"), found.T) if product.order <= MEDIUM else None,
    )


def _numeric_steps(hankel: tuple[sp.Expr, ...], T: sp.MatrixBase) -> Iterator[Step]:
    yield step("Take their roots, the largest first.", _sigma_lines(hankel))
    L, U, Sigma = name("L"), name("U"), name("Sigma")
    yield step(
        f"The change of state has no short closed form, so go on in numbers, good to {rounded.DIGITS} digits.",
        say(
            "Factor {} by Cholesky's method, and {} with an orthogonal {}. Then:",
            equal(name("W_c"), L * call("transpose", L)),
            equal(call("transpose", L) * name("W_o") * L, U * Sigma**2 * call("transpose", U)),
            U,
        ),
        chain(name("T"), L * U * Sigma ** sp.Rational(-1, 2), T if T.rows <= MEDIUM else None),
    )


def _change_step(old: StateSpace, new: StateSpace, T: sp.MatrixBase, hankel: tuple[sp.Expr, ...]) -> Iterator[Step]:
    is_short = (
        T.rows < SMALL
        and not T.has(sp.Float)
        and all(p.exp.q <= 2 and p.base.is_Rational and p.base < 7 for p in T.atoms(sp.Pow))
    )
    lines = [
        chain(name(f"{letter}_b"), formula, new.matrices[letter])
        for letter, formula in changed_model.formulas(old, T if is_short else None).items()
    ]
    yield step(say("Change the state by {}.", _CHANGE), lines if T.rows <= MEDIUM else None)
    yield step(
        say(
            "Both Gramians are now {}. A state with a small value is both hard to reach and hard to see.", name("Sigma")
        ),
        chain(name("Sigma"), sp.diag(*hankel)) if T.rows <= SMALL else None,
    )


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
    endings=(("T",), *changed_model.ENDINGS),
    example={"A": "[-5 7; -4 2]", "B": "[4; 2]", "C": "[2 -4]"},
)
