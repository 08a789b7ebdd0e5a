"""The optimal regulator on a finite horizon in continuous time: the Riccati differential equation."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.premises import relation
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.signs import NONNEGATIVE
from symctrl.algebra.statespace import riccati_horizon
from symctrl.algebra.statespace.riccati import Riccati, hamiltonian
from symctrl.algebra.statespace.riccati_digits import DIGITS, shortened
from symctrl.algebra.symbols import free_symbol, t
from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.timevarying.dependence import is_varying
from symctrl.algebra.timevarying.elementary import NoClosedForm, simplified
from symctrl.algebra.timevarying.pieces import pieces, switches
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import Group, Name, call, equal, grid, identity, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.design.lqr_figure import gain_figure
from symctrl.tasks.design.lqr_finite import Finite
from symctrl.tasks.design.riccati_formulas import Letters
from symctrl.tasks.responses.varying import show_transition, singularities
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.matrix_display import if_small
from symctrl.tasks.structure.side import CONTROL
from symctrl.tasks.work import Work

# Operations in X and Y for them to be shown, in a matrix for it to stay one, and in K for it to be repeated.
_LONGEST_SHOWN, _LONGEST_MATRIX, _LONGEST_GAIN = 700, 40, 60


def show_finite(work: Work, equation: Riccati, S: sp.ImmutableMatrix, span: Horizon) -> Finite:
    letters, (start, end) = Letters(equation, CONTROL), span
    work.positive(end - start)
    work.generic |= {"K", "P", "cost", "costate", "feedforward"}  # X stays invertible for semidefinite weights
    work.show(_equation_step, letters, S, end)
    if is_varying(equation.matrices, work.time):
        X, P = _time_varying(work, letters, S[0], span)
        K = sp.ImmutableMatrix(exact.inverted(equation.R) * equation.B.T).applyfunc(simplified) * P
        K += exact.inverted(equation.R) * equation.N.T
    else:
        found, gain = riccati_horizon.backward(equation, S, work)
        work.show(_backward_steps, letters, found, S, end)
        X, P, K = (_in_time(matrix, end) for matrix in (found.X, found.P, gain))
    if P.has(sp.Float):
        work.notes.append(
            f"The exponents have no short form in radicals, so the results are numeric, to {DIGITS} digits."
        )
    finite = Finite(equation, S, start, end, P, K, X)
    work.show(_gain_step, letters, finite)
    work.answer(lambda: [chain(name(key, None, t), scalar_if_single(value)) for key, value in (("P", P), ("K", K))])
    return finite


def _in_time(matrix: sp.ImmutableMatrix, end: sp.Expr) -> sp.ImmutableMatrix:
    """From the time to go. sympy would split e^(1.5 (t - 9)) into a tiny number and a huge exponential."""
    if not matrix.has(sp.Float):
        return matrix.xreplace({t: end - t})
    entries, to_go = list(shortened(matrix)), end - t
    with sp.evaluate(False):
        entries = [entry.xreplace({t: to_go}) for entry in entries]
    return sp.ImmutableMatrix(*matrix.shape, entries)


def _equation_step(letters: Letters, S: sp.MatrixBase, end: sp.Expr) -> Step:
    P = name("P")
    return step(
        say(
            "On a finite horizon {} solves the Riccati differential equation, backward from the end.",
            name("P", None, t),
        ),
        chain(-Name("P", primes=1), letters.right_side(P)),
        chain(name("P", None, end), name("S"), if_small(S) if any(S) else 0),
    )


def _backward_steps(
    letters: Letters, found: riccati_horizon.Backward, S: sp.ImmutableMatrix, end: sp.Expr
) -> Iterator[Step]:
    equation = letters.equation
    tau = free_symbol(("tau", "sigma", "theta"), symbols_in([equation.matrices, S, end]))
    matrix = equation.field.to_matrix(hamiltonian(equation, equation.field))
    X, Y, P = (value.xreplace({t: tau}) for value in (found.X, found.Y, found.P))
    H, both = name("H", matrix), grid([name("X"), name("Y")], 1)
    yield step(
        say(
            "It becomes linear with {}, where {} and {} follow the Hamiltonian system of the state and the costate.",
            equal(name("P"), name("Y") * name("X") ** -1),
            name("X"),
            name("Y"),
        ),
        chain(H, letters.hamiltonian, if_small(matrix)),
    )
    exponential = call("exp", -(name("H") * tau))
    is_short = sum(map(sp.count_ops, [*X, *Y])) < _LONGEST_SHOWN
    yield step(
        say(
            "Solve it in the time to go, {}, from {} and {}.",
            equal(tau, end - t),
            equal(name("X"), name("I")),
            equal(name("Y"), name("S")),
        ),
        _exponential_lines(H, found.rate, tau),
        chain(both, exponential * grid([name("I"), name("S")], 1)),
        [_entrywise("X", X), _entrywise("Y", Y)] if is_short else None,
    )
    if equation.order == 1:
        yield step("Divide.", chain(name("P", P[0]), over(name("Y", Y[0]), name("X", X[0])), P[0]))
    else:
        yield step(say("Multiply {} by the inverse of {}.", name("Y"), name("X")), _entrywise("P", P, symmetric=True))


def _exponential_lines(H: Name, rate: sp.Expr | None, tau: sp.Symbol) -> Iterator[Block]:
    """How e^(-H tau) is found. With a single state, H^2 is the square of `rate` times I."""
    exponential = call("exp", -(name("H") * tau))
    if rate is None:
        x, order = CONTINUOUS.frequency, H.meaning.rows
        charpoly = sp.expand(exact.determinant(x * sp.eye(order) - H.meaning))
        yield chain(call("det", node(x) * identity(order) - H), charpoly)
        if charpoly.is_Pow:
            yield say("So {} is nilpotent, and the series of the exponential ends.", H)
        else:
            resolvent = Group(node(x) * name("I") + name("H")) ** -1
            yield say("The exponential is the inverse Laplace transform of {}.", resolvent)
    elif rate == 0:
        yield say("Here {}, so {}.", equal(power(name("H"), 2), 0), equal(exponential, name("I") - name("H") * tau))
    else:
        yield say("Here {}, so:", equal(power(name("H"), 2), times(sp.expand(rate**2), name("I"))))
        yield chain(
            exponential, call("cosh", rate * tau) * name("I") - over(call("sinh", rate * tau), rate) * name("H")
        )


def _entrywise(letter: str, matrix: sp.MatrixBase, symmetric: bool = False) -> list[Any]:
    """As a matrix while that is short, and otherwise an entry to a line."""
    if len(matrix) == 1 or sum(map(sp.count_ops, matrix)) < _LONGEST_MATRIX:
        return [chain(name(letter), matrix[0] if len(matrix) == 1 else matrix)]
    places = ((i, j) for i in range(matrix.rows) for j in range(i * symmetric, matrix.cols))
    return [chain(name(f"{letter}_{i + 1}{j + 1}"), matrix[i, j]) for i, j in places]


def _time_varying(work: Work, letters: Letters, S: sp.Expr, span: Horizon) -> tuple[Any, sp.ImmutableMatrix]:
    """X, where it is at hand, and P."""
    A, B, Q, R, N = letters.equation.matrices
    if letters.equation.order > 1:
        raise SymctrlError("With matrices that depend on t, I solve the Riccati equation only for a single state.")
    weight = exact.inverted(R)
    a, g, q = (simplified(value[0]) for value in (A - B * weight * N.T, B * weight * B.T, Q - N * weight * N.T))
    H, end = _smooth_within(work, sp.ImmutableMatrix([[a, -g], [-q, -a]]), span), span[1]
    a, g, q = H[0, 0], -H[0, 1], -H[1, 0]
    if g != 0 and (P := _by_scaling(work, (a, g, q), S, end)) is not None:
        return None, sp.ImmutableMatrix([P])
    heading = say(
        "It becomes linear with {}, where {} follows the Hamiltonian system. Find its transition matrix; in this "
        "part, {} stands for {}.",
        equal(name("P"), over(name("Y"), name("X"))),
        grid([name("X"), name("Y")], 1),
        name("A"),
        equal(name("H"), H),
    )
    noted = len(work.notes)
    with work.under(heading):
        try:
            Phi = show_transition(work, H, CONTINUOUS, end).Phi
        except NoClosedForm:
            raise SymctrlError(
                "I cannot do this, because I found no closed form for the transition matrix of the time-varying "
                "Hamiltonian system, and so none for P(t)."
            ) from None
    del work.notes[noted:]  # they call H by the name A, and tell of its poles, which lie outside the horizon
    X, Y = simplified(Phi * sp.ImmutableMatrix([1, S]))
    P = simplified(Y / X)
    work.show(
        lambda: step(
            say("Start at the end, with {} and {}, and divide.", equal(name("X"), 1), equal(name("Y"), S)),
            chain(name("P", P, t), over(Y, X), P),
        )
    )
    return sp.ImmutableMatrix([X]), sp.ImmutableMatrix([P])


def _smooth_within(work: Work, H: sp.ImmutableMatrix, span: Horizon) -> sp.ImmutableMatrix:
    """The one formula that H has on the horizon. Going back from the end, a switch or a pole would be missed."""
    start, end = span
    work.facts = work.facts.plus(relation(end - start, ">"))
    if switches(H, t):
        (_, H), *later = pieces(H, CONTINUOUS, start, work, end)
        if later:
            raise SymctrlError(
                f"A matrix switches at t = {later[0][0]}. Solve from there to the end first, and take the P at that "
                "time as the S of the part before it."
            )
    singular = "A, B, Q or the inverse of R is singular at t = {}, which lies within the horizon."
    if H.xreplace({t: end}).has(sp.zoo, sp.nan):
        raise SymctrlError(singular.format(end))
    for when in singularities(H, CONTINUOUS, start, work.facts):
        outside = sp.Mul(*(sp.sign(gap) if gap.is_number else gap for gap in (when - start, when - end)))
        if (signs := work.facts.signs(outside)) <= NONNEGATIVE:
            continue
        if 1 not in signs:
            raise SymctrlError(singular.format(when))
        work.positive(outside)
        work.facts = work.facts.plus(relation(outside, ">"))
    return H


def _by_scaling(work: Work, coefficients: tuple[sp.Expr, sp.Expr, sp.Expr], S: sp.Expr, end: sp.Expr) -> sp.Expr | None:
    """P with -P' = 2aP - gP^2 + q, if the equation of w = gP has constant coefficients."""
    a, g, q = coefficients
    shifted, scaled = simplified(a - g.diff(t) / (2 * g)), simplified(g * q)
    if sp.Tuple(shifted, scaled).has(t) or (last := simplified(g.xreplace({t: end}) * S)).has(sp.zoo, sp.nan):
        return None
    p = riccati_horizon.scalar_backward(shifted, sp.S.One, scaled, last, work).P[0].xreplace({t: end - t})
    P, w = p * simplified(1 / g), name("w", p)
    work.show(
        lambda: step(
            say("With {}, the coefficients become constant.", equal(w, node(g) * name("P"))),
            chain(-Name("w", p.diff(t), primes=1), total([times(2 * shifted, w), -(w**2), scaled])),
            say("Separate the variables, and integrate from {}:", equal(name("w", None, end), last)),
            chain(w, p),
            chain(name("P", P, t), P),
        )
    )
    return P


def _gain_step(letters: Letters, finite: Finite) -> Step:
    P, K = (None, None) if finite.P.has(sp.Float) else (finite.P, finite.K)
    law = equal(name("u"), -(name("K", None, t) * name("x")))
    is_short = sum(map(sp.count_ops, finite.K)) < _LONGEST_GAIN
    return step(
        say("The optimal input is {}, with a gain that varies in time.", law),
        chain(name("K", K, t), letters.gain_formula(name("P", P, t)), finite.K if is_short else None),
        gain_figure(finite),
    )
