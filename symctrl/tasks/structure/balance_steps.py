"""The working of a balanced realization, from the two Gramians on."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.matrices import Square
from symctrl.algebra.statespace import gramian_digits
from symctrl.algebra.statespace.balancing import Balancing
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, Rounded, call, equal, name, node, over
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import MEDIUM, SMALL, in_factors, polynomial, stated
from symctrl.tasks.structure import state_change_checks

_PRODUCT = name("W_c") * name("W_o")


_CHANGE = equal(name("x"), name("T") * name("z"))


def values_line(label: Node, values: tuple[sp.Expr, ...]) -> Any:
    is_plain = all(
        value.is_Rational or value.is_Float or value.free_symbols or value.has(sp.CRootOf) for value in values
    )
    return stated(label, values) if is_plain else chain(label, values, Rounded(node(values)))


def product_step(product: Square) -> Step:
    heading = say("The eigenvalues of {} are the squares of the Hankel singular values.", _PRODUCT)
    if product.order > SMALL:
        return step(heading)
    ends = polynomial(product.charpoly, product.field), in_factors(product.factors)
    label = call("det", node(product.variable) * name("I") - _PRODUCT)
    return step(heading, chain(_PRODUCT, product.given), chain(label, *ends) if product.order > 1 else None)


def _sigma_lines(hankel: tuple[sp.Expr, ...]) -> list[Any]:
    return [values_line(name(f"sigma_{n}"), (value,)) for n, value in enumerate(hankel, 1)]


def closed_steps(found: Balancing, product: Square) -> Iterator[Step]:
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


def numeric_steps(hankel: tuple[sp.Expr, ...], T: sp.MatrixBase) -> Iterator[Step]:
    yield step("Take their roots, the largest first.", _sigma_lines(hankel))
    L, U, Sigma = name("L"), name("U"), name("Sigma")
    yield step(
        f"The change of state has no short closed form, so go on in numbers, good to {gramian_digits.DIGITS} digits.",
        say(
            "Factor {} by Cholesky's method, and {} with an orthogonal {}. Then:",
            equal(name("W_c"), L * call("transpose", L)),
            equal(call("transpose", L) * name("W_o") * L, U * Sigma**2 * call("transpose", U)),
            U,
        ),
        chain(name("T"), L * U * Sigma ** sp.Rational(-1, 2), T if T.rows <= MEDIUM else None),
    )


def change_step(old: StateSpace, new: StateSpace, T: sp.MatrixBase, hankel: tuple[sp.Expr, ...]) -> Iterator[Step]:
    is_short = (
        T.rows < SMALL
        and not T.has(sp.Float)
        and all(p.exp.q <= 2 and p.base.is_Rational and p.base < 7 for p in T.atoms(sp.Pow))
    )
    lines = [
        chain(name(f"{letter}_b"), formula, new.matrices[letter])
        for letter, formula in state_change_checks.formulas(old, T if is_short else None).items()
    ]
    yield step(say("Change the state by {}.", _CHANGE), lines if T.rows <= MEDIUM else None)
    yield step(
        say(
            "Both Gramians are now {}. A state with a small value is both hard to reach and hard to see.", name("Sigma")
        ),
        chain(name("Sigma"), sp.diag(*hankel)) if T.rows <= SMALL else None,
    )
