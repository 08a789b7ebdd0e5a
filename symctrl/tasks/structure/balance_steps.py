"""The working of a balanced realization, from the two Gramians on."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.matrices import Square
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.statespace import gramian_digits
from symctrl.algebra.statespace.balancing import Balanced, ClosedForm
from symctrl.algebra.symbols import free_symbol
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import Group, Node, Rounded, call, equal, name, node, over
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import MEDIUM, SMALL, in_factors, polynomial, stated
from symctrl.tasks.structure.matrix_display import CHANGE_OF_STATE, change_formulas, if_small, transpose

_LARGEST_SURD = 6  # in a T whose inverse is quick to find
_LONGEST_EXACT = 120  # characters in a Hankel value, above which only its digits are shown
_LONGEST_RADICAND = 8  # operations in one that is written out wherever it occurs
_PRODUCT = name("W_c") * name("W_o")


def _values_line(label: Node, values: tuple[sp.Expr, ...]) -> Chain:
    is_plain = all(
        value.is_Rational or value.is_Float or value.free_symbols or value.has(sp.CRootOf) for value in values
    )
    if is_plain:
        return stated(label, values)
    return chain(label, values if len(str(values[0])) <= _LONGEST_EXACT else None, Rounded(node(values)))


def answer_lines(found: Balanced) -> Iterator[Any]:
    """A long root that all entries share gets a name."""
    values = {"T": found.T} | {f"{letter}_b": matrix for letter, matrix in found.model.matrices.items()}
    radicand = _shared_radicand(found.hankel)
    if radicand is None:
        yield _values_line(node("hankel"), found.hankel)
    else:
        root = free_symbol(("r", "w", "rho", "nu"), symbols_in(found))
        yield chain(root, sp.sqrt(radicand))
        yield stated(node("hankel"), tuple(_in_root(value, radicand, root) for value in found.hankel))
        values = {key: matrix.applyfunc(lambda e: _in_root(e, radicand, root)) for key, matrix in values.items()}
    yield from (stated(name(key), scalar_if_single(matrix)) for key, matrix in values.items())


def _shared_radicand(hankel: tuple[sp.Expr, ...]) -> sp.Expr | None:
    roots = [power for power in hankel[0].atoms(sp.Pow) if not power.exp.is_Integer and power.free_symbols]
    is_shared = len(roots) == 1 and hankel[-1] != hankel[0] and hankel[-1].has(roots[0])
    return roots[0].base if is_shared and sp.count_ops(roots[0].base) > _LONGEST_RADICAND else None


def _in_root(value: sp.Expr, radicand: sp.Expr, root: sp.Symbol) -> sp.Expr:
    powers = {power: root ** (2 * power.exp) for power in value.atoms(sp.Pow) if power.base == radicand}
    return value.xreplace(powers | {radicand: root**2})


def _product_step(product: Square) -> Step:
    heading = say("The eigenvalues of {} are the squares of the Hankel singular values.", _PRODUCT)
    if product.order > SMALL:
        return step(heading)
    ends = polynomial(product.charpoly, product.field), in_factors(product.factors)
    label = call("det", node(product.variable) * name("I") - _PRODUCT)
    return step(heading, chain(_PRODUCT, product.given), chain(label, *ends))


def _value_steps(hankel: tuple[sp.Expr, ...], product: Square) -> Iterator[Step]:
    yield _product_step(product)
    lines = [_values_line(name(f"sigma_{n}"), (value,)) for n, value in enumerate(hankel, 1)]
    yield step("Take their roots, the largest first.", lines)


def scalar_steps(found: Balanced, Wc: sp.Expr, Wo: sp.Expr) -> Iterator[Step]:
    """With a single state."""
    T, reach, sight = name("T", found.T[0]), name("W_c", Wc), name("W_o", Wo)
    is_negative = found.T[0].could_extract_minus_sign()
    size = Group(over(name("W_c"), name("W_o"))) ** sp.Rational(1, 4)
    yield step(
        say(
            "A change of scale {} turns the Gramians into {} and {}. Make them equal.",
            CHANGE_OF_STATE,
            over(reach, T**2),
            T**2 * sight,
        ),
        say("The negative root gives a positive new {}.", name("B")) if is_negative else None,
        chain(T, -size if is_negative else size, found.T[0]),
    )
    yield step(
        "Their common value is the Hankel singular value.",
        chain(name("sigma_1"), call("sqrt", reach * sight), call("sqrt", tidy(Wc * Wo)), found.hankel[0]),
    )


def closed_steps(found: ClosedForm, product: Square) -> Iterator[Step]:
    yield from _value_steps(found.hankel, product)
    lines = []
    for n in range(product.order if product.order <= SMALL else 0):
        v = name(f"v_{n + 1}")
        weight = transpose(v) * name("W_o") * v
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
        equal(transpose(name("v_i")) * name("W_o") * name("v_j"), 0),
    )
    yield step(
        say(
            "Find an eigenvector {} of {} for each, and the factor {} that makes {}.",
            name("v_i"),
            _PRODUCT,
            name("c_i"),
            equal(name("c_i") ** 2 * transpose(name("v_i")) * name("W_o") * name("v_i"), name("sigma_i")),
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


def numeric_steps(found: Balanced, product: Square) -> Iterator[Step]:
    yield from _value_steps(found.hankel, product)
    L, U, Sigma = name("L"), name("U"), name("Sigma")
    yield step(
        f"The change of state has no short closed form, so go on in numbers, good to {gramian_digits.DIGITS} digits.",
        say(
            "Factor {} by Cholesky's method, and {} with an orthogonal {}. Then:",
            equal(name("W_c"), L * transpose(L)),
            equal(transpose(L) * name("W_o") * L, U * Sigma**2 * transpose(U)),
            U,
        ),
        chain(name("T"), L * U * Sigma ** sp.Rational(-1, 2), if_small(found.T)),
    )


def change_steps(old: StateSpace, found: Balanced) -> Iterator[Step]:
    T = found.T
    has_small_surds = all(p.exp.q <= 2 and p.base.is_Rational and p.base <= _LARGEST_SURD for p in T.atoms(sp.Pow))
    is_provable = T.rows < SMALL and not T.has(sp.Float) and has_small_surds
    lines = [
        chain(name(f"{letter}_b"), formula, found.model.matrices[letter])
        for letter, formula in change_formulas(old, T if is_provable else None).items()
    ]
    yield step(say("Change the state by {}.", CHANGE_OF_STATE), lines if T.rows <= MEDIUM else None)
    if T.rows > 1:
        heading = "Both Gramians are now {}. A state with a small value is both hard to reach and hard to see."
        yield step(
            say(heading, name("Sigma")), chain(name("Sigma"), sp.diag(*found.hankel)) if T.rows <= SMALL else None
        )
