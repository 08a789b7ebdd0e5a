"""The check and the checkpoints of a pseudoinverse."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg import operands
from symctrl.tasks.linalg.claims import product_is
from symctrl.tasks.linalg.notation import pseudoinverse_name
from symctrl.tasks.probe import Probe


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix | None) -> Iterator[Claim]:
    X, letter = results["pinv"], name("A")
    plus = pseudoinverse_name("A", X)
    restores = product_is(probe, A, A, X, A) and product_is(probe, X, X, A, X)
    yield Claim(say("{} and {}.", equal(letter * plus * letter, letter), equal(plus * letter * plus, plus)), restores)
    left = probe.equal(lambda at: at(A) * at(X), lambda at: at(X.T) * at(A.T))
    right = probe.equal(lambda at: at(X) * at(A), lambda at: at(A.T) * at(X.T))
    yield Claim(say("{} and {} are symmetric.", letter * plus, plus * letter), left and right)
    if b is not None:
        holds = product_is(probe, results["x"], X, operands.right_side(A, b))
        yield Claim(say("{}.", equal(name("x"), plus * name("b"))), holds)


def checkpoints(
    results: Results, facts: Facts, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix | None
) -> Iterator[Checkpoint]:
    yield Checkpoint("A", ("A",), A)
    yield Checkpoint("columns", ("A^T A", "A' A"), exact.matrix_product(A.T, A))
    yield Checkpoint("rows", ("A A^T", "A A'"), exact.matrix_product(A, A.T))
    yield Checkpoint(
        "pinv",
        ("A^+", "pinv", "pinv(A)", "pseudoinverse"),
        results["pinv"],
        rules=(lambda seen: exact.inverted(seen["columns"]) * A.T, lambda seen: A.T * exact.inverted(seen["rows"])),
        mistakes=(
            Mistake("It is transposed: the pseudoinverse has the shape of A^T.", lambda seen: results["pinv"].T),
            Mistake("A^T A was not inverted.", lambda seen: seen["columns"] * A.T),
        ),
        advice="A times it times A must give A.",
    )
    if b is not None:
        b = operands.right_side(A, b)
        yield Checkpoint("b", ("b",), b)
        yield Checkpoint(
            "x",
            ("x", "solution"),
            results["x"],
            rules=(lambda seen: seen["pinv"] * seen["b"],),
            mistakes=(Mistake("This is only the right side of A^T A x = A^T b.", lambda seen: A.T * b),),
            advice="The residual b - A x must be orthogonal to the columns of A, and x as short as it can be.",
        )
