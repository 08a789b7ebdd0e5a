"""The check and the checkpoints of a rank, a range and a null space."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import pivot_columns, whole_kernel
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.claims import kernel_claim, product_is
from symctrl.tasks.linalg.needs import basis_checkpoint, kernel_checkpoint
from symctrl.tasks.probe import Probe


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    rank, R, basis = results["rank"], results["rref"], results["range"]
    yield Claim(say("Elimination in numbers, with other pivots, gives the same rank."), probe.rank(A) == rank)
    pivots = pivot_columns(R)
    shaped = pivots == sorted(set(pivots)) and len(pivots) == rank == basis.cols
    if shaped and pivots:
        shaped = R[:, pivots] == sp.eye(A.rows)[:, :rank] and product_is(probe, A, basis, R[:rank, :])
    yield Claim(say("The basis of the range, times the nonzero rows of the reduced form, gives {}.", name("A")), shaped)
    yield kernel_claim(probe, A, results["nullspace"])


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    def counted(seen: Seen) -> sp.Integer:
        return sp.Integer(len(pivot_columns(seen["rref"])))

    field, rank = Field(A.values()), sp.Integer(results["rank"])
    yield Checkpoint("A", ("A",), A)
    yield Checkpoint("rref", ("rref", "rref(A)"), results["rref"], borrowed=("R",), advice="Redo each row operation.")
    yield Checkpoint(
        "rank",
        ("rank(A)", "rank", "rk(A)"),
        rank,
        borrowed=("r",),
        rules=(counted,),
        mistakes=(
            Mistake("The rows were counted before reducing them.", lambda seen: sp.Integer(len(pivot_columns(A)))),
            Mistake("This is the nullity; the rank counts the pivots.", lambda seen: A.cols - rank),
        ),
        advice="Count the nonzero rows of an echelon form.",
    )
    yield Checkpoint("nullity", ("nullity", "nullity(A)"), A.cols - rank, rules=(lambda seen: A.cols - seen["rank"],))
    yield basis_checkpoint(
        "range",
        ("range", "range(A)", "column space", "image", "R(A)", "col(A)"),
        results["range"],
        whole_kernel(field.matrix(A.T), field).T,
        "Its vectors must be combinations of the columns of A; those of the reduced form need not be.",
    )
    yield kernel_checkpoint(A, results["nullspace"])
