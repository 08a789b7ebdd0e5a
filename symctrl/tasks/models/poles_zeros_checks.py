"""The check and the checkpoints of poles, zeros and the static gain."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.eigenvalues import polynomial_roots
from symctrl.algebra.models.transfer import response_at, with_outputs
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import call, equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe

_Function = Callable[[Point], Any]


def system_matrix(model: StateSpace) -> sp.ImmutableMatrix:
    """Rosenbrock's matrix."""
    A, B, C, D = with_outputs(model).matrices.values()
    shifted = model.time.frequency * sp.eye(A.rows) - A
    return sp.ImmutableMatrix(sp.Matrix.vstack(shifted.row_join(-B), C.row_join(D)))


def _near(function: _Function, x: sp.Symbol, place: Any, exponent: int) -> _Function:
    """The function at a distance of 10^-exponent from a place, with digits to spare for what cancels there."""

    def value(at: Point) -> Any:
        fine = Point(at.values, 600)
        return function(fine.moved(x, fine(place) + fine.mp.mpf(10) ** -exponent))

    return value


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    x, poles, zeros = system.time.frequency, results["poles"], results["zeros"]
    G = response_at(system)
    points = [Point({**values, x: sp.Rational(331, 97)}) for values in probe.parameters[:1]]

    def monic(roots: Sequence[sp.Expr], at: Point) -> Any:
        return at.mp.fprod(at(x) - at(root) for root in roots)

    def grows(place: Any, size: _Function) -> bool:
        return all(_near(size, x, place, 20)(at) > 10**8 * _near(size, x, place, 10)(at) for at in points)

    if isinstance(system, StateSpace):
        shifted = x * sp.eye(system.A.rows) - system.A
        holds = probe.same(lambda at: monic(poles, at), lambda at: at.mp.det(at(shifted)))
        yield Claim(say("Multiplying out the poles gives the characteristic polynomial."), holds)
        if system.B is None:
            return
        P = system_matrix(system)
        letter, matrix, cleared = "P", (lambda at: at(P)), ()
    else:
        holds = all(grows(pole, lambda at: at.mp.mnorm(G(at), 1)) for pole in set(poles))
        yield Claim(say("{} grows without bound at each pole.", name("G")), holds)
        letter, matrix, cleared = "G", G, poles
    rank, sample = probe.rank(matrix), matrix(points[0])
    if rank == sample.rows == sample.cols:

        def rest(at: Point) -> Any:
            return at.mp.det(matrix(at)) * monic(cleared, at) / monic(zeros, at)

        whole = call("det", name(letter)) if letter == "P" or rank > 1 else name(letter)

        def curvature(at: Point) -> Any:  # zero for a constant, and for a constant times a delay
            return rest(at.moved(x, at(x) - 1)) * rest(at.moved(x, at(x) + 1)) / rest(at) ** 2

        yield Claim(say("With these roots divided out, {} has no others.", whole), probe.same(curvature, 1))
    else:

        def smallness(at: Point) -> Any:
            return 1 / at.mp.svd(matrix(at), compute_uv=False)[rank - 1]

        holds = all(grows(zero, smallness) for zero in set(zeros) - set(cleared))
        yield Claim(say("The rank drops at each zero."), holds)
    place = sp.Integer(system.discrete)
    gain = as_matrix(results["dc_gain"])
    close, closer = (_near(G, x, place, exponent)(points[0]) for exponent in (30, 60))
    holds = gain.shape == (close.rows, close.cols) and all(
        abs(b) > 10**20 * abs(a) if entry == sp.oo else abs(b - points[0](entry)) <= 1e-30 * (1e-10 + abs(b))
        for entry, a, b in zip(gain, close, closer, strict=True)
    )
    yield Claim(say("{} tends to the static gain at {}.", name("G"), equal(x, place)), holds)


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    x, poles, zeros = system.time.frequency, results["poles"], results["zeros"]
    reversed_sign = f"The sign is reversed: the root of {x} + a is -a."
    exchanged = "Poles and zeros are exchanged: the poles belong to the denominator."
    rules: tuple[Any, ...] = ()
    if isinstance(system, StateSpace):
        yield from (c for c in characteristic_checkpoints(system.A, x, facts) if c.key in ("A", "shifted", "charpoly"))
        rules = (lambda seen: polynomial_roots(seen["charpoly"], x, facts),)
    yield Checkpoint(
        "poles",
        ("poles", "pole", "eigenvalues", "p"),
        poles,
        compare="multiset",
        others=() if poles else (None,),
        items=("p", "lambda"),
        rules=rules,
        mistakes=(
            Mistake(reversed_sign, lambda seen: tuple(-p for p in poles)),
            Mistake(exchanged, lambda seen: zeros),
        ),
        advice="Put each value into the denominator.",
    )
    if zeros is None:
        return
    yield Checkpoint(
        "zeros",
        ("zeros", "zero"),
        zeros,
        compare="multiset",
        others=() if zeros else (None,),
        items=("z", "n"),
        mistakes=(
            Mistake(reversed_sign, lambda seen: tuple(-z for z in zeros)),
            Mistake(exchanged, lambda seen: poles),
        ),
        advice="Put each value into the numerator.",
    )
    G = getattr(system, "G", None)
    at_origin = Mistake(
        "In discrete time the static gain is taken at z = 1, not at 0.", lambda seen: G and G.subs(x, 0)
    )
    yield Checkpoint(
        "dc_gain",
        ("dc gain", "static gain", f"G({int(system.discrete)})"),
        results["dc_gain"],
        mistakes=(at_origin,) * system.discrete,
        advice=f"Put {x} = {int(system.discrete)} into G.",
    )
