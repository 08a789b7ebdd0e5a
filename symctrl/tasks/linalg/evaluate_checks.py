"""The check and the checkpoints of a matrix expression."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import comb
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.numerical import numeric_adjugate, numeric_determinant
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import is_matrix
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.reading.scope import spelling_key
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.evaluate_steps import Calculator
from symctrl.tasks.linalg.matrix_terms import Formula, Term, term_of
from symctrl.tasks.probe import Probe
from symctrl.tasks.work import Work


def _numeric(term: Term, at: Point) -> Any:
    """The same tree in mpmath. A number stands for that multiple of I, where a matrix is needed."""
    if term.kind == "derivative":
        variable, order = term.detail
        fine, gap = Point(at.values, at.digits * (order + 1)), sp.Integer(10) ** (-at.digits)
        places = (fine.moved(variable, at.values.get(variable, 0) + n * gap) for n in range(order + 1))
        parts = [_numeric(term.operands[0], p) * ((-1) ** (order - n) * comb(order, n)) for n, p in enumerate(places)]
        slope = sum(parts[1:], parts[0]) / fine(gap) ** order
        return at.mp.matrix(slope.tolist()) if _is_array(slope) else at.mp.convert(slope)
    if term.kind in ("value", "identity"):
        value = at(term.detail if term.kind == "value" else 1)
    else:
        value = _applied(term, [_numeric(operand, at) for operand in term.operands], at)
    return value[0, 0] if _is_array(value) and value.rows == value.cols == 1 else value


def _is_array(value: Any) -> bool:
    return hasattr(value, "rows")


def _applied(term: Term, values: list[Any], at: Point) -> Any:
    first, last = values[0], values[-1]
    left, right = (value if _is_array(value) else at.mp.matrix([[value]]) for value in (first, last))
    match term.kind:
        case "sum":
            order = next((value.rows for value in values if _is_array(value)), 0)
            values = [at.mp.eye(order) * value if order and not _is_array(value) else value for value in values]
            return sum(values[1:], values[0])
        case "neg":
            return -first
        case "product":
            return first * last
        case "quotient":
            return first / last
        case "power" | "inverse":
            return first ** (term.detail if term.kind == "power" else -1)
        case "transpose":
            return left.T
        case "tr":
            return at.mp.fsum(left[n, n] for n in range(left.rows))
        case "det":
            return numeric_determinant(left, at)
        case "adj":
            return numeric_adjugate(left, at)
        case "rank":
            sizes = at.mp.svd(left, compute_uv=False)
            return at.mp.mpf(sum(size > max(*sizes, 1) * at.mp.mpf(10) ** (-at.digits * 2 // 3) for size in sizes))
    return at.mp.matrix([[a * b for a in one for b in other] for one in left.tolist() for other in right.tolist()])


def verify(probe: Probe, results: Results, expr: Formula) -> Iterator[Claim]:
    term = term_of(expr)
    holds = probe.same(results["value"], lambda at: _numeric(term, at))
    yield Claim(say("The same operations in numbers give the same value."), holds)


def _changed(term: Term, change: Callable[[Term], Term]) -> Term:
    return change(replace(term, operands=tuple(_changed(operand, change) for operand in term.operands)))


def _key(term: Term, prime: str) -> str:
    """How the checker files a line about this term: its spelling without blanks, brackets and underscores."""
    parts = [_key(operand, prime) for operand in term.operands]
    match term.kind:
        case "value" | "identity":
            return spelling_key(term.label or str("I" if term.detail is None else term.detail))
        case "sum":
            return "+".join(parts).replace("+-", "-")
        case "product" | "quotient":
            return ("" if term.kind == "product" else "/").join(parts)
        case "power" | "inverse" | "transpose":
            return parts[0] + {"power": f"^{term.detail}", "inverse": "^-1", "transpose": prime}[term.kind]
    return ("-" if term.kind == "neg" else term.kind) + ",".join(parts)


def checkpoints(results: Results, facts: Facts, expr: Formula) -> Iterator[Checkpoint]:
    whole = term_of(expr)

    def from_their_parts(prime: str, seen: Seen) -> Any:
        def theirs(term: Term) -> Term:
            written = None if term is whole or not term.operands else seen.written(_key(term, prime))
            if written is not None:
                return Term("value", detail=written)
            return replace(term, operands=tuple(map(theirs, term.operands)))

        return _value(theirs(whole), facts)

    matrices = {key: value for key, value in expr.values.items() if is_matrix(value)}
    yield from (Checkpoint(key, (key,), value) for key, value in matrices.items() if key != "value")
    yield Checkpoint(
        "value",
        ("value", expr.text, expr.text.replace("'", "^T").replace(".T", "^T")),
        results["value"],
        rules=(partial(from_their_parts, "^T"), partial(from_their_parts, "'")),
        mistakes=tuple(_mistakes(whole, facts)),
        advice="Work out one operation at a time, and compare the sizes first.",
    )


def _value(term: Term, facts: Facts) -> Any:
    return Calculator(Work(facts)).result(term)


def _mistakes(whole: Term, facts: Facts) -> Iterator[Mistake]:
    def slip(description: str, kind: str, wrong: Callable[[Term], Term]) -> Mistake:
        def change(term: Term) -> Term:
            return wrong(term) if term.kind == kind else term

        return Mistake(description, lambda seen: _value(_changed(whole, change), facts))

    def entrywise(term: Term) -> Term:
        first, last = _value(term.operands[0], facts), _value(term.operands[-1], facts)
        if term.kind == "power":
            return Term("value", detail=first.applyfunc(lambda entry: entry**term.detail))
        return Term("value", detail=first.multiply_elementwise(last)) if is_matrix(first) and is_matrix(last) else term

    def swapped(term: Term) -> Term:
        return replace(term, operands=term.operands[::-1])

    yield slip("The factors are in the wrong order: A B is not B A.", "product", swapped)
    yield slip("The matrices were multiplied entry by entry, not row by column.", "product", entrywise)
    yield slip("Each entry was raised by itself; a power is a repeated matrix product.", "power", entrywise)
    yield slip("A transpose was left out.", "transpose", lambda term: term.operands[0])
    yield slip("The factors of the Kronecker product are in the wrong order.", "kron", swapped)
