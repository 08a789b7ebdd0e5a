"""The check and the checkpoints of a norm."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.eigenvalues import eigenvalues_of
from symctrl.algebra.linear.lengths import largest
from symctrl.algebra.linear.orthogonal import smaller_gram_matrix
from symctrl.algebra.numeric import Point
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.norm_steps import show_norm
from symctrl.tasks.probe import Probe
from symctrl.tasks.work import Work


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
        return Mistake(description, lambda seen: show_norm(Work(facts), A, kind))

    if p in ("1", "inf"):
        lines = A.reshape(len(A), 1) if is_vector else A
        signed = [sp.Add(*line) for line in (lines.T if p == "1" else lines).tolist()]
        mistakes = [
            other("inf" if p == "1" else "1", "The 1-norm sums along columns, and the infinity-norm along rows."),
            Mistake("The entries were taken with their signs.", lambda seen: largest(signed, facts)),
        ]
    else:
        mistakes = [Mistake("The square root was left out.", lambda seen: sp.expand(value**2))]
    yield Checkpoint("A", ("A",), A)
    if p == "2" and not is_vector:
        mistakes.append(other("fro", "This is the Frobenius norm; the 2-norm is the largest singular value."))
        roots = eigenvalues_of(smaller_gram_matrix(A), facts)
        padded = (*roots, *[sp.S.Zero] * abs(A.rows - A.cols))
        names = ("eigenvalues", "lambda")
        yield Checkpoint("eigenvalues", names, roots, compare="multiset", items=("lambda",), others=(padded,))
    index = {"fro": "F"}.get(p, p)
    yield Checkpoint(
        "norm",
        ("norm", "norm(A)", "||A||", f"||A||_{index}", "|A|", f"|A|_{index}"),
        value,
        rules=(lambda seen: sp.sqrt(largest(seen["eigenvalues"], facts)),),
        mistakes=tuple(mistakes),
        spellings=(_double_bars(p, is_vector),),
    )


def _double_bars(p: str, is_vector: bool) -> tuple[str, str]:
    """‖A‖ however it is typed, with no index or with that of this norm. A vector may have its usual letters."""
    bars, letter = r"(?:‖|\|\||\\\|)", "[Auvx]" if is_vector else "A"
    index = {"1": "₁|_?1", "2": "₂|_?2", "inf": r"_?(?:∞|inf|\\infty)", "fro": "_?(?:fro|F)"}[p]
    return rf"{bars}\s*{letter}\s*{bars}(?:{index})?(?=\s*[=≈])", "norm"
