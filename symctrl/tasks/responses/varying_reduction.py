"""The transition matrix of a system of order 2, from one solution, by reduction of order."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.symbols import t
from symctrl.algebra.timevarying import calculus, function_matrices
from symctrl.algebra.timevarying.elementary import NoClosedForm, is_plain, simplified
from symctrl.algebra.timevarying.particular import particular_solution
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, equal, name, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.responses.motion import Motion, Transition
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class _Scalar:
    """The state with this `index` obeys y'' + p y' + q y = 0, and `first` is a solution."""

    index: int
    p: sp.Expr
    q: sp.Expr
    first: sp.Expr


def scalar_equation(motion: Motion) -> _Scalar | None:
    """None where the method does not apply."""
    A = motion.A
    if motion.time.discrete or motion.order != 2 or not all(map(is_plain, A)):
        return None
    for i, j in ((0, 1), (1, 0)):
        if A[i, j] != 0:
            drift = A[i, j].diff(t) / A[i, j]
            p, q = tidy(-A.trace() - drift), tidy(function_matrices.determinant(A) + A[i, i] * drift - A[i, i].diff(t))
            if (first := particular_solution(p, q, t)) is not None:
                return _Scalar(i, p, q, first)
    return None


def by_reduction(work: Work, motion: Motion) -> Transition:
    found = scalar_equation(motion)
    if found is None:
        raise NoClosedForm(
            "The method reduction needs a 2 by 2 A of rational functions of t, and one solution that is a rational "
            "function, or a polynomial times an exponential. I found none."
        )
    A, i, j = motion.A, found.index, 1 - found.index
    wronskian = simplified(sp.exp(calculus.primitive(-found.p, t, motion.start, work)))
    ratio = calculus.primitive(simplified(wronskian / found.first**2), t, motion.start, work)
    own = [found.first, simplified(found.first * ratio)]
    other = [simplified((y.diff(t) - A[i, i] * y) / A[i, j]) for y in own]
    X = sp.ImmutableMatrix([own, other] if i == 0 else [other, own])
    at_start = simplified(motion.at(X, motion.start))
    back = None if at_start.has(sp.zoo, sp.nan) else function_matrices.inverted(at_start)
    if back is None:
        raise NoClosedForm("The two solutions that I found have no value at the start.")
    Phi = simplified(X * back)
    work.show(_steps, motion, found, wronskian, ratio, X, Phi)
    return Transition(motion, Phi)


def _steps(
    motion: Motion, found: _Scalar, wronskian: sp.Expr, ratio: sp.Expr, X: sp.ImmutableMatrix, Phi: sp.ImmutableMatrix
) -> Iterator[Step]:
    i, j, y, first = found.index, 1 - found.index, name("y"), name("y_1", found.first)
    p, v, rate = name("p", found.p), name("v", ratio), Name("y", primes=1)
    other = over(total([rate, times(-motion.A[i, i], y)]), motion.A[i, j])
    yield step(
        say(
            "With {}, one state equation gives {}. Put that into the other.",
            equal(y, name(f"x_{i + 1}")),
            equal(name(f"x_{j + 1}"), other),
        ),
        chain(equal(Name("y", primes=2) + p * rate + name("q") * y, 0)),
        chain(p, found.p),
        chain(name("q"), found.q),
    )
    slope = found.first.diff(t)
    put = total([simplified(slope.diff(t)), times(found.p, simplified(slope)), times(found.q, found.first)])
    yield step(
        "Try a polynomial with unknown coefficients, alone and times a simple factor. That finds one solution.",
        chain(first, found.first),
        chain(Name("y_1", primes=2) + p * Name("y_1", primes=1) + name("q") * first, put, 0),
    )
    W = name("W", wronskian)
    yield step(
        say(
            "Put {}. That leaves an equation of first order for {}, solved by {} with {}.",
            equal(name("y_2"), v * first),
            Name("v", primes=1),
            over(W, first**2),
            equal(Name("W", primes=1), -(p * W)),
        ),
        chain(W, wronskian),
        chain(Name("v", ratio.diff(t), primes=1), over(W, first**2), simplified(ratio.diff(t))),
        chain(v, ratio),
        chain(name("y_2"), v * first, X[i, 1]),
    )
    yield step(
        "Each solution gives a column of a fundamental matrix. Make that the identity at the start.",
        chain(name("X", X, t), X),
        chain(motion.label(), name("X", None, t) * name("X", None, motion.start) ** -1, Phi),
    )
