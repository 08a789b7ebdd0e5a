"""Norms of vectors and matrices."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import NONNEGATIVE, Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.linear.orthogonal import modulus, nonnegative_root
from symctrl.algebra.numeric import Point
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Alias, Node, call, name, node, power, total
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, operands, orthonormal
from symctrl.tasks.linalg.svd import show_gram
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, roots_step, stated
from symctrl.tasks.work import Work

_SPELLINGS = {
    **dict.fromkeys(("1", "1.0", "one"), "1"),
    **dict.fromkeys(("2", "2.0", "two", "euclidean", "spectral"), "2"),
    **dict.fromkeys(("inf", "oo", "∞", "infinity", "\\infty"), "inf"),
    **dict.fromkeys(("fro", "f", "frobenius"), "fro"),
}
_MOST_TERMS = 16


def _read_kind(reader: Reader, label: str, given: Any) -> str:
    kind = _SPELLINGS.get(str(given).strip().lower())
    if kind is None:
        raise SymctrlError(f"{label} must be one of 1, 2, inf, fro, not {str(given)[:40]!r}.")
    return kind


def find(work: Work, A: sp.ImmutableMatrix, p: str) -> Results:
    is_vector = 1 in A.shape
    if p == "fro" or (p == "2" and is_vector):
        value = _euclidean(work, A, "2-norm of a vector" if p == "2" else "Frobenius norm")
    elif p == "2":
        value = _spectral(work, A)
    else:
        value = _by_sums(work, A.reshape(len(A), 1) if is_vector else A, p)
    work.answer(stated, node("norm"), value)
    return {"norm": value}


def _label(value: sp.Expr) -> Node:
    return orthonormal.length_of(name("A"), value)


def _squared_size(entry: sp.Expr) -> sp.Expr:
    return tidy(entry * entry.xreplace({sp.I: -sp.I}))


def _size(entry: sp.Expr, facts: Facts) -> sp.Expr:
    return nonnegative_root(_squared_size(entry), facts) if entry.has(sp.I) else modulus(entry, facts)


def _euclidean(work: Work, A: sp.ImmutableMatrix, which: str) -> sp.Expr:
    square = exact.without_unit_circle(tidy(sp.Add(*map(_squared_size, A.values()))))
    value = nonnegative_root(square, work.facts)
    squares = total(power(call("abs", entry) if entry.has(sp.I) else entry, 2) for entry in A.values())
    written = call("sqrt", squares) if len(A.values()) <= _MOST_TERMS else None
    heading = f"The {which} is the square root of the sum of the squares of all entries."
    work.show(step, heading, chain(_label(value), written, call("sqrt", square), value))
    return value


def _largest(values: Sequence[sp.Expr], facts: Facts) -> sp.Expr:
    """A maximum, without the values that are known not to exceed another."""
    kept: list[sp.Expr] = []
    for value in values:
        if not any(facts.signs(other - value) <= NONNEGATIVE for other in kept):
            kept = [*(other for other in kept if not facts.signs(value - other) <= NONNEGATIVE), value]
    return kept[0] if len(kept) == 1 else sp.Max(*kept, evaluate=False)


def _maximum(values: Sequence[sp.Expr], value: sp.Expr) -> Node | None:
    return Alias(call("max", *values), value) if 1 < len(values) <= MEDIUM and not isinstance(value, sp.Max) else None


def _by_sums(work: Work, A: sp.ImmutableMatrix, p: str) -> sp.Expr:
    lines = (A.T if p == "1" else A).tolist()
    sums = [sp.Add(*(_size(entry, work.facts) for entry in line)) for line in lines]
    value, direction = _largest(sums, work.facts), "column" if p == "1" else "row"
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
    poles = orthonormal.real_eigenvalues(show_gram(work, A))
    work.show(roots_step, poles, "lambda", "eigenvalues")
    candidates = [p.value for p in poles if not (isinstance(p.value, ParametricRoot) and p.value.args[0])]
    largest = _largest(candidates, work.facts)
    if isinstance(largest, sp.Max):
        value = sp.Max(*(nonnegative_root(square, work.facts) for square in largest.args), evaluate=False)
    else:
        value = nonnegative_root(largest, work.facts)
    working = chain(_label(value), call("sqrt", name("lambda_max", largest)), call("sqrt", largest), value)
    work.show(step, "The 2-norm of a matrix is its largest singular value.", working)
    return value


def _numeric(A: sp.ImmutableMatrix, p: str, at: Point) -> Any:
    matrix = at(A.reshape(len(A), 1) if 1 in A.shape else A)
    if p == "2":
        return max(at.mp.svd(matrix, compute_uv=False))
    return at.mp.mnorm(matrix, {"1": 1, "inf": "inf", "fro": "f"}[p])


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, p: str) -> Iterator[Claim]:
    holds = probe.equal(results["norm"], lambda at: _numeric(A, p, at))
    yield Claim(say("A numerical routine gives the same norm."), holds)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix, p: str) -> Iterator[Checkpoint]:
    value, is_vector = results["norm"], 1 in A.shape

    def other(kind: str, description: str) -> Mistake:
        return Mistake(description, lambda seen: find(Work(facts), A, kind)["norm"])

    if p in ("1", "inf"):
        lines = A.reshape(len(A), 1) if is_vector else A
        signed = [sp.Add(*line) for line in (lines.T if p == "1" else lines).tolist()]
        mistakes = [
            other("inf" if p == "1" else "1", "The 1-norm sums along columns, and the infinity-norm along rows."),
            Mistake("The entries were taken with their signs.", lambda seen: _largest(signed, facts)),
        ]
    else:
        mistakes = [Mistake("The square root was left out.", lambda seen: sp.expand(value**2))]
    yield Checkpoint("A", ("A",), A)
    if p == "2" and not is_vector:
        mistakes.append(other("fro", "This is the Frobenius norm; the 2-norm is the largest singular value."))
        M = orthonormal.gram_matrix(A if A.rows >= A.cols else exact.conjugate_transpose(A))
        roots = characteristic.roots_of(exact.determinant(s * sp.eye(M.rows) - M), s, facts)
        padded = (*roots, *[sp.S.Zero] * abs(A.rows - A.cols))
        names = ("eigenvalues", "lambda")
        yield Checkpoint("eigenvalues", names, roots, compare="multiset", items=("lambda",), others=(padded,))
    index = {"fro": "F"}.get(p, p)
    yield Checkpoint(
        "norm",
        ("norm", "norm(A)", "||A||", f"||A||_{index}", "|A|", f"|A|_{index}"),
        value,
        rules=(lambda seen: sp.sqrt(_largest(seen["eigenvalues"], facts)),),
        mistakes=tuple(mistakes),
    )


TASK = Task(
    name="norm",
    title="Norm",
    summary="The 1-, 2-, infinity- or Frobenius norm of a vector or a matrix.",
    givens=(
        operands.matrix("A", "a matrix, or a vector as a row or a column"),
        givens.single("p", "which norm: 1, 2 (the default), inf or fro", _read_kind, required=False, default="2"),
    ),
    results=(Result("norm", "the norm"),),
    methods={"definition": find},
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[3 0; 4 5]"},
)
