"""The check and the checkpoints of a Cholesky decomposition."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.claims import is_nonnegative, product_is
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.linalg.rows import IN_FULL
from symctrl.tasks.probe import Probe

EQUATION = equal(name("A"), name("L") * transposed("L"))


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    L = results["L"]
    yield Claim(say("{}.", EQUATION), product_is(probe, A, L, L.T))
    shaped = L.is_lower and all(is_nonnegative(probe, entry) for entry in L.diagonal())
    yield Claim(say("{} is lower triangular, with a positive diagonal.", name("L")), shaped)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    L = results["L"]
    diagonal = sp.diag(*L.diagonal())

    def entry(i: int, j: int) -> Checkpoint:
        def rule(seen: Seen) -> sp.Expr:
            rest = A[i, j] - sp.Add(*(seen[f"l{i + 1}{n}"] * seen[f"l{j + 1}{n}"] for n in range(1, j + 1)))
            return sp.sqrt(rest) if i == j else rest / seen[f"l{j + 1}{j + 1}"]

        forgotten = Mistake("The square root was left out.", lambda seen: rule(seen) ** 2)
        names = (f"l_{i + 1}{j + 1}", f"L_{i + 1}{j + 1}")
        return Checkpoint(f"l{i + 1}{j + 1}", names, L[i, j], rules=(rule,), mistakes=(forgotten,) * (i == j))

    def assembled(seen: Seen) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(*A.shape, lambda i, j: seen[f"l{i + 1}{j + 1}"] if j <= i else 0)

    yield Checkpoint("A", ("A",), A)
    yield from (entry(i, j) for j in range(A.rows) for i in range(j, A.rows) if A.rows <= IN_FULL)
    yield Checkpoint(
        "L",
        ("L",),
        L,
        rules=(assembled,),
        mistakes=(
            Mistake("This is the transpose: L is lower triangular.", lambda seen: L.T),
            Mistake("This is the L of L D L^T; each column lacks its square root.", lambda seen: L * diagonal**-1),
            Mistake("The root was taken of each entry by itself.", lambda _: A.lower_triangular().applyfunc(sp.sqrt)),
        ),
        advice="Multiply it by its transpose: that must give A.",
        parts=tuple(f"l{i + 1}{j + 1}" for i in range(A.rows) for j in range(i + 1)),
    )
