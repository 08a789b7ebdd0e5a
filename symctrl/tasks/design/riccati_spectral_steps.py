"""The working of a Riccati equation's poles: the return difference, and its stable factor."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.matrices import Square, multiply
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.statespace import placement, riccati
from symctrl.algebra.statespace.riccati import Radicals, Stabilizing
from symctrl.algebra.statespace.riccati_digits import DIGITS
from symctrl.algebra.statespace.spectral_factor import Half, in_squares
from symctrl.algebra.symbols import s, z
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import (
    Group,
    Name,
    Node,
    Words,
    call,
    equal,
    grid,
    listed,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.gain_names import numbered_letter, unknown_gains
from symctrl.tasks.design.riccati_formulas import Letters, with_digits
from symctrl.tasks.showing import SMALL, regions
from symctrl.tasks.structure.matrix_display import transpose


def delta(letters: Letters, argument: Any = None, meaning: Any = None) -> Name:
    return name("Delta", meaning, letters.equation.variable if argument is None else argument)


def is_printable(letters: Letters) -> bool:
    """Whether the polynomial of the Hamiltonian is worth its time and its room."""
    equation = letters.equation
    return equation.order <= 2 or (
        equation.order <= SMALL + 2 and (equation.has_parameters or equation.field.domain.is_QQ)
    )


def both_halves(letters: Letters) -> sp.Expr | None:
    return letters.equation.field.to_polynomial(riccati.mirrored(letters.equation)) if is_printable(letters) else None


def return_difference_step(letters: Letters) -> Step:
    equation, x = letters.equation, letters.equation.variable
    heading = (
        "By the return difference identity, the optimal poles and their mirror images are the roots of one polynomial."
    )
    is_worked = equation.B.cols == 1 and not letters.has_cross and is_printable(letters)
    lines, members = (_with_one_input if is_worked else _in_general)(letters, 1 / x if equation.discrete else -x)
    mirrored = both_halves(letters)
    if equation.discrete:
        cleared = (
            ["Cleared of fractions, this vanishes where:", chain(equal(mirrored, 0))] if mirrored is not None else None
        )
        return step(heading, lines, chain(*members), cleared)
    if mirrored is not None:
        members.append(sp.Add(*((-1) ** equation.order * term for term in sp.Add.make_args(mirrored))))
    return step(heading, lines, chain(delta(letters) * delta(letters, -x), *members))


def _with_one_input(letters: Letters, mirror: sp.Expr) -> tuple[list[Chain], list[Node]]:
    """The lines that define its parts, and the polynomial as a formula and with them put in."""
    equation, field, x = letters.equation, letters.equation.field, letters.equation.variable
    square, B = Square(equation.A, field, x, Facts()), field.matrix(equation.B)
    tops = square.adjugate([multiply(part, B) for part in square.adjugate_coefficients])
    n, a = sp.ImmutableMatrix(list(map(field.to_polynomial, tops))), field.to_polynomial(square.charpoly)
    lines = [
        chain(name("a", None, x), call("det", node(x) * name("I") - name("A")), a),
        chain(name("n", None, x), call("adj", node(x) * name("I") - letters.A) * letters.B, n),
    ]
    weighted = transpose(name("n", None, mirror)) * name("Q") * name("n", None, x)
    product = name("a", None, x) * name("a", None, mirror)
    value = sp.expand((n.xreplace({x: mirror}).T * equation.Q * n)[0])
    own = times(Group(node(a)), Group(node(a.xreplace({x: mirror}))))
    if equation.discrete:
        return lines, [name("R") * product + weighted, total([times(equation.R[0], own), value])]
    return lines, [product + over(weighted, name("R")), total([own, over(value, equation.R[0])])]


def _in_general(letters: Letters, mirror: sp.Expr) -> tuple[list[Chain], list[Node]]:
    x = letters.equation.variable
    G, Gt, a = name("G", None, x), transpose(name("G", None, mirror)), name("a", None, x)
    inner = name("R") + Gt * name("Q") * G
    if letters.has_cross:
        inner = inner + Gt * name("N") + transpose(name("N")) * G
    definitions = [
        equal(a, call("det", node(x) * name("I") - name("A"))),
        equal(G, Group(node(x) * name("I") - letters.A) ** -1 * letters.B),
    ]
    formula = a * name("a", None, mirror) * call("det", inner)
    return [chain(listed(definitions))], [
        formula if letters.equation.discrete else over(formula, call("det", name("R")))
    ]


def stable_half_step(letters: Letters, solution: Stabilizing) -> Step:
    equation, x = letters.equation, letters.equation.variable
    where = regions(equation.discrete).stable
    if solution.radicals is None:
        return step(
            f"The roots have no short form in radicals, so go on in numbers, to {DIGITS} digits. Those {where} are:",
            chain(Words("poles"), listed(solution.poles)),
        )
    radicals = solution.radicals
    pairs = zip(radicals.halves, radicals.factors, strict=True)
    own = [power(polynomial_from(list(map(radicals.tower.expr, c)), x), n) for c, n in radicals.factors]
    return step(
        say(f"Keep the roots {where}. They make up the polynomial {{}} of the closed loop.", delta(letters)),
        (_half_lines(half, *factor, radicals, equation.discrete) for half, factor in pairs),
        with_digits(delta(letters, meaning=solution.charpoly), solution.charpoly, times(*own) if own[1:] else None),
    )


def _half_lines(half: Half, final: list[Any], count: int, radicals: Radicals, discrete: bool) -> Iterator[Any]:
    tower, factor = radicals.tower, half.factor
    field, values = factor.field, list(map(tower.expr, half.coefficients))
    stable, even = polynomial_from(values, s), field.to_polynomial(in_squares(factor.poly))
    in_z = field.to_polynomial(riccati.in_z(factor.poly, field)) if discrete else None
    own = polynomial_from(list(map(tower.expr, final)), z)
    if factor.degree == 1:
        root = -own.xreplace({z: sp.S.Zero}) if discrete else -values[1]
        times_over = f", which occurs {count} times," * (count > 1)
        yield say(f"The factor {{}}{times_over} has the stable root {{}}.", in_z if discrete else even, root)
        return
    if discrete:
        yield say(
            "With {}, which maps the circle to the axis, the factor {} becomes a multiple of {}.",
            equal(z, over(node(1) + s, node(1) - s)),
            in_z,
            even,
        )
    if factor.degree == 2:
        letter = numbered_letter("dcg", factor.expr)
        first, constant = name(f"{letter}_1", values[1]), name(f"{letter}_0", values[2])
        _, middle, last = field.coefficients(factor.poly)
        ansatz = Group(node(s**2) + first * s + constant) * Group(node(s**2) - first * s + constant)
        yield "Write it as a stable polynomial times its mirror image, and compare coefficients."
        yield chain(even, ansatz, total([s**4, times(node(2) * constant - first**2, s**2), constant**2]))
        yield "A stable polynomial has positive coefficients, so take the positive roots:"
        yield chain(constant, call("sqrt", last), values[2])
        yield chain(first, call("sqrt", total([node(2) * constant, -middle])), values[1])
    else:
        yield say("{} has the stable factor {}.", even, stable)
    if discrete:
        yield say("Back in {}, the stable factor is {}.", z, own) if radicals.halves[1:] else say("Back in {}:", z)


def matching_step(letters: Letters, solution: Stabilizing) -> Step:
    equation, side, x = letters.equation, letters.side, letters.equation.variable
    field, order = equation.field, equation.order
    square = Square(equation.A, field, x, Facts())
    slopes = field.to_matrix(placement.coefficient_slopes(square, field.matrix(equation.B)))
    unknowns = unknown_gains(side, solution.K, equation.matrices)
    assert solution.radicals is not None
    wanted = map(solution.radicals.tower.expr, solution.radicals.coefficients[1:])
    constants = field.coefficients(square.charpoly)[1:]
    return step(
        say(
            f"With one {side.signal}, the poles fix the gain. Compare the coefficients of {{}} and {{}}.",
            call("det", node(x) * name("I") - name("A") + letters.feedback()),
            delta(letters),
        ),
        chain(letters.gain(), grid(unknowns, 1 if side.observing else order)),
        (
            chain(total([*map(times, slopes[i, :], unknowns), constant]), value)
            for i, (constant, value) in enumerate(zip(constants, wanted, strict=True))
        ),
        with_digits(letters.gain(), side.turned(solution.K)),
    )


def lyapunov_step(letters: Letters, solution: Stabilizing) -> Step:
    side, P, N = letters.side, name("P"), name("N")
    K, Kt = letters.gain(), transpose(letters.gain())
    closed = Group(letters.closed())
    first, second = (closed, transpose(closed)) if side.observing else (transpose(closed), closed)
    linear = first * P * second - P if letters.equation.discrete else first * P + P * second
    linear = linear + name("Q") + side.product(Kt, name("R"), K)
    if letters.has_cross:
        linear = linear - N * Kt - K * transpose(N) if side.observing else linear - N * K - Kt * transpose(N)
    return step(
        say("With the gain known, the Riccati equation is linear in {}: a Lyapunov equation.", P),
        chain(linear, 0),
        with_digits(P, solution.P),
    )
