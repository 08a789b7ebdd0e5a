"""The working of each norm."""

from collections.abc import Sequence

import sympy as sp

from symctrl.algebra.conjugates import conjugated, for_real_symbols
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.linear.eigenvalues import real_eigenvalues
from symctrl.algebra.linear.lengths import largest, modulus, nonnegative_root
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import Alias, Node, call, name, power, total
from symctrl.derivation.step import step
from symctrl.tasks.linalg.notation import length_of
from symctrl.tasks.linalg.symmetric import show_gram
from symctrl.tasks.showing import MEDIUM, roots_step
from symctrl.tasks.work import Work

_MOST_TERMS = 16


def show_norm(work: Work, A: sp.ImmutableMatrix, p: str) -> sp.Expr:
    is_vector = 1 in A.shape
    if p == "fro" or (p == "2" and is_vector):
        return _euclidean(work, A, "2-norm of a vector" if p == "2" else "Frobenius norm")
    if p == "2":
        return _spectral(work, A)
    return _by_sums(work, A.reshape(len(A), 1) if is_vector else A, p)


def _label(value: sp.Expr) -> Node:
    return length_of(name("A"), value)


def _squared_size(entry: sp.Expr) -> sp.Expr:
    if not entry.has(sp.I):
        return tidy(entry**2)
    squares = (sp.expand(part * conjugated(part)) for part in sp.fraction(tidy(entry)))
    top, bottom = (for_real_symbols(sp.re, square) if square.has(sp.I) else square for square in squares)
    return tidy(top / bottom)


def _size(entry: sp.Expr, facts: Facts) -> sp.Expr:
    return nonnegative_root(_squared_size(entry), facts) if entry.has(sp.I) else modulus(entry, facts)


def _euclidean(work: Work, A: sp.ImmutableMatrix, which: str) -> sp.Expr:
    square = without_unit_circle(tidy(sp.Add(*map(_squared_size, A.values()))))
    value = nonnegative_root(square, work.facts)
    squares = total(power(call("abs", entry) if entry.has(sp.I) else entry, 2) for entry in A.values())
    written = call("sqrt", squares) if len(A.values()) <= _MOST_TERMS else None
    heading = f"The {which} is the square root of the sum of the squares of all entries."
    work.show(step, heading, chain(_label(value), written, call("sqrt", square), value))
    return value


def _maximum(values: Sequence[sp.Expr], value: sp.Expr) -> Node | None:
    return Alias(call("max", *values), value) if 1 < len(values) <= MEDIUM and not isinstance(value, sp.Max) else None


def _by_sums(work: Work, A: sp.ImmutableMatrix, p: str) -> sp.Expr:
    lines = (A.T if p == "1" else A).tolist()
    sums = [sp.Add(*(_size(entry, work.facts) for entry in line)) for line in lines]
    value, direction = largest(sums, work.facts), "column" if p == "1" else "row"
    written = [total(call("abs", entry) for entry in line) if len(line) <= _MOST_TERMS else None for line in lines]
    if A.cols > 1:
        which = "1" if p == "1" else "infinity"
        heading = f"Add up the absolute values in each {direction}. The {which}-norm is the largest of these sums."
        each = zip(written, sums, strict=True) if len(lines) <= MEDIUM else ()
        working = [chain(name(f"{direction[0]}_{n}"), *members) for n, members in enumerate(each, 1)]
        work.show(step, heading, working, chain(_label(value), _maximum(sums, value), value))
    elif p == "1":
        heading = "The 1-norm of a vector is the sum of its entries' absolute values."
        work.show(step, heading, chain(_label(value), written[0], value))
    else:
        heading = "The infinity-norm of a vector is the largest of its entries' absolute values."
        work.show(step, heading, chain(_label(value), _maximum(sums, value), value))
    return value


def _spectral(work: Work, A: sp.ImmutableMatrix) -> sp.Expr:
    poles = real_eigenvalues(show_gram(work, A))
    work.show(roots_step, poles, "lambda", "eigenvalues")
    candidates = [p.value for p in poles if not (isinstance(p.value, ParametricRoot) and p.value.args[0])]
    top = largest(candidates, work.facts)
    if isinstance(top, sp.Max):
        value = sp.Max(*(nonnegative_root(square, work.facts) for square in top.args), evaluate=False)
    else:
        value = nonnegative_root(top, work.facts)
    working = chain(_label(value), call("sqrt", name("lambda_max", top)), call("sqrt", top), value)
    work.show(step, "The 2-norm of a matrix is its largest singular value.", working)
    return value
