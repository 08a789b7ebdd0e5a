"""The working of a Riccati equation by way of its poles: the Hamiltonian matrix, and the spectral factor."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact, placement, riccati
from symctrl.algebra.facts import Facts
from symctrl.algebra.matrices import Square, multiply
from symctrl.algebra.riccati import Radicals, Stabilizing
from symctrl.algebra.riccati_digits import DIGITS
from symctrl.algebra.spectral_factor import Half, in_squares
from symctrl.algebra.symbols import k, s, z
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import (
    Grid,
    Group,
    Name,
    Node,
    Words,
    call,
    equal,
    grid,
    identity,
    listed,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.letters import Letters, if_small, turned, with_digits
from symctrl.tasks.design.pair import free_letter
from symctrl.tasks.showing import SMALL

_GRAPH = grid([name("I"), name("P")], 1)


def hamiltonian_steps(letters: Letters, solution: Stabilizing) -> Iterator[Step]:
    if exact.determinant(letters.equation.R) == 0:
        yield step(
            say("{} is singular, so the Hamiltonian system has no matrix. Use the return difference.", name("R"))
        )
        yield _return_difference_step(letters)
    else:
        yield _pencil_step(letters) if letters.equation.discrete else _hamiltonian_step(letters)
    yield _stable_half_step(letters, solution)
    yield _subspace_step(letters, solution)


def spectral_steps(letters: Letters, solution: Stabilizing) -> Iterator[Step]:
    equation = letters.equation
    yield _return_difference_step(letters)
    yield _stable_half_step(letters, solution)
    A, B, *_ = equation.over(equation.field)
    if solution.radicals is None or B.shape[1] > 1 or placement.krylov_matrix(A, B).rank() < equation.order:
        if not equation.discrete:
            yield step(
                say(
                    "The rest comes from the Hamiltonian matrix, whose stable eigenvalues are the roots of {}.",
                    _delta(letters),
                ),
                chain(name("H"), letters.hamiltonian, _hamiltonian(letters)),
            )
        yield _subspace_step(letters, solution)
        return
    yield _matching_step(letters, solution)
    K, P = letters.gain(), name("P")
    closed, extra = Group(letters.closed()), letters.side.product(turned(K), name("R"), K)
    first, second = (closed, turned(closed)) if letters.side.observing else (turned(closed), closed)
    linear = first * P * second - P if equation.discrete else first * P + P * second
    linear = linear + name("Q") + extra
    if letters.has_cross:
        own = turned(K) if letters.side.observing else K
        linear = linear - name("N") * own - (K if letters.side.observing else turned(K)) * turned(name("N"))
    yield step(
        say("With the gain known, the Riccati equation is linear in {}: a Lyapunov equation.", P),
        chain(linear, 0),
        with_digits(P, solution.P),
    )


def _delta(letters: Letters, argument: Any = None, meaning: Any = None) -> Name:
    return name("Delta", meaning, letters.equation.variable if argument is None else argument)


def _is_printable(letters: Letters) -> bool:
    """Whether the polynomial of the Hamiltonian is worth its time and its room."""
    equation = letters.equation
    return equation.order <= 2 or (
        equation.order <= SMALL + 2 and (equation.has_parameters or equation.field.domain.is_QQ)
    )


def _mirrored(letters: Letters) -> sp.Expr | None:
    return letters.equation.field.to_polynomial(riccati.mirrored(letters.equation)) if _is_printable(letters) else None


def _hamiltonian(letters: Letters) -> Node | None:
    field = letters.equation.field
    return (
        if_small(field.to_matrix(riccati.hamiltonian(letters.equation, field)))
        if letters.equation.order <= SMALL
        else None
    )


def _hamiltonian_step(letters: Letters) -> Step:
    matrix, order = _hamiltonian(letters), letters.equation.order
    H = name("H", matrix and matrix.value())
    return step(
        "Form the Hamiltonian matrix. Its eigenvalues are the optimal poles, and their mirror images in the "
        "imaginary axis.",
        chain(H, letters.hamiltonian, matrix),
        chain(call("det", node(s) * identity(2 * order) - H), _mirrored(letters)) if _is_printable(letters) else None,
    )


def _pencil_step(letters: Letters) -> Step:
    equation, (F, Ft, G, W) = letters.equation, letters.blocks
    one, zero = identity(equation.order), name("0", sp.ImmutableMatrix.zeros(equation.order))
    sides = {"E": Grid(((one, G), (zero, Ft))), "M": Grid(((F, zero), (-W, one)))}
    before, after = (Name("w", None, (node(index),), indexed=True) for index in (k, k + 1))
    is_small = equation.order <= SMALL
    return step(
        say(
            "The Hamiltonian system is {}. Its eigenvalues are the optimal poles, and their reciprocals.",
            equal(name("E") * after, name("M") * before),
        ),
        (
            chain(name(key), value, exact.multiple(sp.S.One, value.value()) if is_small else None)
            for key, value in sides.items()
        ),
        [
            say("So they solve {}, that is:", equal(call("det", node(z) * name("E") - name("M")), 0)),
            chain(equal(_mirrored(letters), 0)),
        ]
        if _is_printable(letters)
        else None,
    )


def _return_difference_step(letters: Letters) -> Step:
    equation, x = letters.equation, letters.equation.variable
    mirror = 1 / x if equation.discrete else -x
    resolvent = Group(node(x) * name("I") - letters.A)
    heading = (
        "By the return difference identity, the optimal poles and their mirror images are the roots of one polynomial."
    )
    lines: list[Any] = []
    if equation.B.cols == 1 and not letters.has_cross and _is_printable(letters):
        square = Square(equation.A, equation.field, x, Facts())
        B = equation.field.matrix(equation.B)
        tops = square.adjugate([multiply(part, B) for part in square.adjugate_coefficients])
        n, a = (
            sp.ImmutableMatrix([equation.field.to_polynomial(top) for top in tops]),
            equation.field.to_polynomial(square.charpoly),
        )
        lines += [chain(name("a", None, x), call("det", node(x) * name("I") - name("A")), a)]
        lines += [chain(name("n", None, x), call("adj", resolvent.inner) * letters.B, n)]
        weighted = turned(name("n", None, mirror)) * name("Q") * name("n", None, x)
        product = name("a", None, x) * name("a", None, mirror)
        formula = name("R") * product + weighted if equation.discrete else product + over(weighted, name("R"))
        value = sp.expand((n.xreplace({x: mirror}).T * equation.Q * n)[0])
        own = times(Group(node(a)), Group(node(a.xreplace({x: mirror}))))
        written = total([times(equation.R[0], own), value] if equation.discrete else [own, over(value, equation.R[0])])
    else:
        G, Gt = name("G", None, x), turned(name("G", None, mirror))
        inner = name("R") + Gt * name("Q") * G
        inner = inner + Gt * name("N") + turned(name("N")) * G if letters.has_cross else inner
        lines += [
            chain(
                listed(
                    [
                        equal(name("a", None, x), call("det", node(x) * name("I") - name("A"))),
                        equal(G, resolvent**-1 * letters.B),
                    ]
                )
            )
        ]
        formula = name("a", None, x) * name("a", None, mirror) * call("det", inner)
        formula, written = formula if equation.discrete else over(formula, call("det", name("R"))), None
    mirrored = _mirrored(letters)
    if equation.discrete:
        cleared = (
            ["Cleared of fractions, this vanishes where:", chain(equal(mirrored, 0))] if mirrored is not None else None
        )
        return step(heading, lines, chain(formula, written), cleared)
    signed = (
        None if mirrored is None else sp.Add(*((-1) ** equation.order * term for term in sp.Add.make_args(mirrored)))
    )
    return step(heading, lines, chain(_delta(letters) * _delta(letters, -x), formula, written, signed))


def _stable_half_step(letters: Letters, solution: Stabilizing) -> Step:
    equation, x = letters.equation, letters.equation.variable
    where = "inside the unit circle" if equation.discrete else "in the left half-plane"
    if solution.radicals is None:
        return step(
            f"The roots have no short form in radicals, so go on in numbers, to {DIGITS} digits. Those {where} are:",
            chain(Words("poles"), listed(solution.poles)),
        )
    radicals = solution.radicals
    pairs = zip(radicals.halves, radicals.factors, strict=True)
    own = [power(riccati.polynomial(list(map(radicals.tower.expr, c)), x), n) for c, n in radicals.factors]
    return step(
        say(f"Keep the roots {where}. They make up the polynomial {{}} of the closed loop.", _delta(letters)),
        (_half_lines(half, coefficients, radicals, equation.discrete) for half, (coefficients, _) in pairs),
        with_digits(_delta(letters, meaning=solution.charpoly), solution.charpoly, times(*own) if own[1:] else None),
    )


def _half_lines(half: Half, final: list[Any], radicals: Radicals, discrete: bool) -> Iterator[Any]:
    tower, factor = radicals.tower, half.factor
    field, values = factor.field, list(map(tower.expr, half.coefficients))
    stable, even = riccati.polynomial(values, s), field.to_polynomial(in_squares(factor.poly))
    in_z = field.to_polynomial(riccati.in_z(factor.poly, field)) if discrete else None
    own = riccati.polynomial(list(map(tower.expr, final)), z)
    if factor.degree == 1:
        root = -own.xreplace({z: sp.S.Zero}) if discrete else -values[1]
        yield say("The factor {} has the stable root {}.", in_z if discrete else even, root)
        return
    if discrete:
        yield say(
            "With {}, which maps the circle to the axis, the factor {} becomes a multiple of {}.",
            equal(z, over(node(1) + s, node(1) - s)),
            in_z,
            even,
        )
    if factor.degree == 2:
        letter = free_letter("dcg", factor.expr)
        first, constant = name(f"{letter}_1", values[1]), name(f"{letter}_0", values[2])
        _, middle, last = map(field.expr, factor.poly.to_dense())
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


def _subspace_step(letters: Letters, solution: Stabilizing) -> Step:
    equation, P = letters.equation, name("P")
    owner = "Hamiltonian system" if equation.discrete else "Hamiltonian matrix"
    heading = say(f"{{}} comes from the stable invariant subspace of the {owner}.", P)
    basis = say(
        "For any basis of it, such as the stable eigenvectors, call the upper half {} and the lower {}.",
        name("X"),
        name("Y"),
    )
    if solution.radicals is None:
        how = "Here the basis comes from the matrix sign function, by Newton's iteration."
        return step(heading, basis, how, chain(P, name("Y") * name("X") ** -1, if_small(solution.P)))
    if equation.discrete:
        return step(heading, basis, with_digits(P, solution.P, name("Y") * name("X") ** -1))
    tower, order = solution.radicals.tower, equation.order
    H = riccati.hamiltonian(equation, tower.base)
    matrix = tower.to_matrix(riccati.at_matrix(solution.radicals.coefficients, H, tower))
    blocks = Grid(grid(map(name, ("M_11", "M_12", "M_21", "M_22")), 2).rows, split=(1, 1))
    is_short = order <= 2 or (order == 3 and sum(map(sp.count_ops, matrix)) < 60)
    return step(
        heading,
        say(
            "That subspace is the null space of {}, and has a basis with {} as its upper half:",
            _delta(letters, name("H")),
            name("I"),
        ),
        chain(equal(_delta(letters, name("H")) * _GRAPH, 0)),
        chain(
            _delta(letters, name("H")),
            blocks,
            Grid(grid(matrix, 2 * order).rows, split=(order, order)) if is_short else None,
        ),
        say(
            "Solve the linear equations {} and {}:",
            equal(name("M_12") * P, -name("M_11")),
            equal(name("M_22") * P, -name("M_21")),
        ),
        with_digits(P, solution.P),
    )


def _matching_step(letters: Letters, solution: Stabilizing) -> Step:
    equation, side, x = letters.equation, letters.side, letters.equation.variable
    field, order = equation.field, equation.order
    square = Square(equation.A, field, x, Facts())
    slopes = field.to_matrix(placement.coefficient_slopes(square, field.matrix(equation.B)))
    letter = free_letter("lgh" if side.observing else "kfg", equation.matrices)
    unknowns = [name(f"{letter}_{n}", value) for n, value in enumerate(solution.K, 1)]
    assert solution.radicals is not None
    wanted = map(solution.radicals.tower.expr, solution.radicals.coefficients[1:])
    constants = map(field.expr, square.charpoly.to_dense()[1:])
    return step(
        say(
            f"With one {side.signal}, the poles fix the gain. Compare the coefficients of {{}} and {{}}.",
            call("det", node(x) * name("I") - name("A") + letters.feedback()),
            _delta(letters),
        ),
        chain(letters.gain(), grid(unknowns, 1 if side.observing else order)),
        (
            chain(total([*map(times, slopes[i, :], unknowns), constant]), value)
            for i, (constant, value) in enumerate(zip(constants, wanted, strict=True))
        ),
        with_digits(letters.gain(), side.turned(solution.K)),
    )
