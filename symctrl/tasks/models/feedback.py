"""Closing a feedback loop."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import is_rational_in
from symctrl.algebra.loops.blocks import BlockField, one_fraction
from symctrl.algebra.matrices import identity as unit_matrix
from symctrl.algebra.matrices import inverse, multiply
from symctrl.algebra.models.transfer import as_functions, functions_of, ratios_of, without_fractions
from symctrl.algebra.rational import polynomial_gcd
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.systems import StateSpace, System, Transfer
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Node, call, equal, identity, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.diagrams import without_arguments
from symctrl.reading.objects import system_givens
from symctrl.reading.reader import Reader
from symctrl.reading.values import transform_scope
from symctrl.tasks import givens
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.models import block_reading, feedback_checks, loop_figures
from symctrl.tasks.models.feedback_checks import closed_name, time_of
from symctrl.tasks.models.transfer import show_ratios
from symctrl.tasks.showing import SMALL, stated
from symctrl.tasks.work import Work

_SIGNS = {
    **dict.fromkeys(("-1", "-", "negative", "neg", "minus"), -1),
    **dict.fromkeys(("1", "+1", "+", "positive", "pos", "plus"), 1),
}


def close(work: Work, system: System, H: sp.ImmutableMatrix | None, sign: int) -> Results:
    work.time = time_of(system, H)
    x = work.time.frequency
    G = system.G if isinstance(system, Transfer) else as_functions(show_ratios(work, system))
    back = _fitted(work, G, H)
    label = closed_name(system, H)
    work.show(_loop_step, G, back, sign, x, label)
    is_single = G.shape == (1, 1)
    results = _single(work, G[0], back[0], sign, label) if is_single else _multiple(work, G, back, sign, label)
    work.answer(
        lambda: [stated(name(label, None, x), results["G"]), stated(name("S", None, x), results["sensitivity"])]
    )
    return results | {"forward": G, "back": back}


def _fitted(work: Work, G: sp.ImmutableMatrix, H: sp.ImmutableMatrix | None) -> sp.ImmutableMatrix:
    wanted = G.cols, G.rows
    if H is not None and H.shape == wanted:
        return H
    if G.is_square and (H is None or H.shape == (1, 1)):
        if H is not None:
            work.notes.append("H is a single function, so it was put into the feedback path of each output.")
        return sp.ImmutableMatrix.eye(G.rows) * (1 if H is None else H[0])
    if H is not None and H.shape == G.shape and 1 in H.shape:
        work.notes.append("H was turned to fit G.")
        return H.T
    found = "there is none" if H is None else f"it is {H.rows} by {H.cols}"
    raise SymctrlError(f"G is {G.rows} by {G.cols}, so H must be {wanted[0]} by {wanted[1]}, but {found}.")


def _signed(left: Any, right: Any, sign: int) -> Node:
    """What is left of the equals sign once the feedback has been taken across it."""
    return node(left) + right if sign < 0 else node(left) - right


def _loop_step(G: sp.ImmutableMatrix, H: sp.ImmutableMatrix, sign: int, x: sp.Symbol, label: str) -> Step:
    unity = H.is_square and sp.eye(H.rows) == H
    Y, R, forward, back = name("Y"), name("R"), name("G"), node(1) if unity else name("H")
    factor = Group(_signed(1 if G.shape == (1, 1) else name("I"), times(forward, back), sign))
    closed = over(forward, factor.inner) if G.shape == (1, 1) else factor**-1 * forward
    return step(
        say(
            f"The feedback is {'negative' if sign < 0 else 'positive'}, so {{}}. Collect the terms in {{}}.",
            equal(Y, forward * _signed(R, times(back, Y), -sign)),
            Y,
        ),
        chain(factor * Y, forward * R),
        chain(name(label, None, x), closed),
        loop_figures.feedback_loop(sign, unity),
    )


def _single(work: Work, G: sp.Expr, H: sp.Expr, sign: int, label: str) -> Results:
    x = work.time.frequency
    field = BlockField([G, H], x)
    difference = field.domain.one - sign * field.element(G) * field.element(H)
    if not difference:
        raise SymctrlError(f"The loop has no solution: 1 {'+' if sign < 0 else '-'} GH is zero for every {x}.")
    T, S = field.fraction(field.element(G) / difference), field.fraction(field.domain.one / difference)
    if is_rational_in(G, x) and is_rational_in(H, x):
        (top, bottom), (back_top, back_bottom) = (_as_written(work, part) for part in (G, H))
    else:
        (top, bottom), (back_top, back_bottom) = (field.sides(field.element(part)) for part in (G, H))
    below = _signed(times(bottom, back_bottom), times(top, back_top), sign)
    p = one_fraction(below.value(), x)

    def steps() -> Iterator[Step]:
        forward, back = over(top, bottom), over(back_top, back_bottom)
        cleared = ", and multiply above and below by their denominators" * (bottom * back_bottom != 1)
        whole = over(one_fraction(top * back_bottom, x), p)
        yield step(
            f"Put in the blocks{cleared}.",
            chain(
                name(label, T, x),
                over(forward, _signed(1, times(forward, back), sign)),
                over(times(top, back_bottom), below),
                whole if whole.value() != T else T,
            ),
        )
        if cancelled is not None:
            yield step(
                say("The numerator and the denominator share the factor {}. Cancel it.", cancelled),
                chain(name(label, T, x), T),
                "Its roots remain modes of the loop, which is internally stable only if they too are stable.",
            )
        elif whole.value() != T and sp.denom(T) != p:
            yield step("Scale the numerator and the denominator alike.", chain(name(label, T, x), T))
        loop = times(name("G", G), name("H", H) if H != 1 else 1)
        yield step(
            "The sensitivity has the same denominator. It leads from a disturbance at the output to the output.",
            chain(name("S", S, x), over(1, _signed(1, loop, sign)), over(times(bottom, back_bottom), p), S),
        )

    cancelled = None
    if p.has(x) and is_rational_in(G, x) and is_rational_in(H, x):
        both = ratios_of([p, top * back_bottom, bottom * back_bottom], (3, 1), x, work.facts)
        closed, above, opened = (entry.top for entry in both.entries)
        common = polynomial_gcd(closed, above)
        cancelled = both.field.to_polynomial(common) if common.degree() > 0 and above else None
        if closed.degree() < opened.degree():
            work.notes.append(f"The loop is not well posed: its sensitivity grows without bound with {x}.")
    work.show(steps)
    return {"G": T, "sensitivity": S, "charpoly": p if p.has(x) and is_rational_in(p, x) else None}


def _as_written(work: Work, block: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """A numerator and a denominator with nothing cancelled, in the factors that they were written in."""
    x = work.time.frequency
    gain, rest = block.as_coeff_Mul()
    top, bottom = sp.fraction(rest)
    if top.is_polynomial(x) and bottom.is_polynomial(x) and sp.denom(top) == sp.denom(bottom) == 1:
        return gain * top.doit(), bottom.doit()
    (ratio,) = ratios_of([block], (1, 1), x, work.facts).entries
    top, bottom = map(ratio.field.to_polynomial, without_fractions([ratio.top, ratio.bottom], ratio.field))
    return top, bottom


def _multiple(work: Work, G: sp.ImmutableMatrix, H: sp.ImmutableMatrix, sign: int, label: str) -> Results:
    x = work.time.frequency
    field = BlockField([*G, *H], x)
    loop, unit = multiply(field.matrix(G), field.matrix(H)), unit_matrix(G.rows, field.domain)
    difference = unit + loop if sign < 0 else unit - loop
    try:
        inverted = inverse(difference)
    except ZeroDivisionError:
        raise SymctrlError(
            f"The loop has no solution: I {'+' if sign < 0 else '-'} GH is singular for every {x}."
        ) from None
    S, T = field.fractions(inverted), field.fractions(multiply(inverted, field.matrix(G)))

    def steps() -> Iterator[Step]:
        unity = H.is_square and sp.eye(H.rows) == H
        product, M = times(name("G", G), 1 if unity else name("H", H)), field.fractions(difference)
        whole = _signed(identity(G.rows), product, sign)
        yield step(
            "Form the return difference." if unity else "Form the return difference. The order of the product matters.",
            None if unity else chain(product, node(G) * H, field.fractions(loop)),
            chain(whole, M),
        )
        determinant = one_fraction(exact.determinant(M), x) if G.rows <= SMALL else None
        yield step(
            "Its inverse is the sensitivity.",
            None if determinant is None else chain(call("det", whole), determinant),
            chain(
                name("S", S, x),
                Group(whole) ** -1,
                None if determinant is None else node(1 / determinant) * exact.adjugate(M),
                S,
            ),
        )
        yield step(
            say("Multiply by {} from the right.", name("G")),
            chain(name(label, T, x), name("S", S) * name("G", G), node(S) * G, T),
        )

    work.show(steps)
    single = S.shape == (1, 1)
    return {"G": T, "sensitivity": S[0] if single else S, "charpoly": None}


def _read_back(reader: Reader, raw: Mapping[str, Any]) -> sp.ImmutableMatrix:
    given = without_arguments(raw["H"])
    if system_givens(given, reader.objects) is None:
        H = reader.matrix("H", given, transform_scope(reader, given))
    else:
        shown = len(reader.shown)
        other = block_reading.read_block(reader, {"G": given})
        del reader.shown[shown:]
        H = other.D if isinstance(other, StateSpace) and not other.A else functions_of(other)
    if H.has(t):
        raise SymctrlError("H depends on t. A time-varying block has no transfer function.")
    if list(H) != [sp.Symbol("H")]:
        reader.show(name("H", None, *[x for x in (s, z) if H.has(x)]), node(H[0] if H.shape == (1, 1) else H))
    return H


def _read_sign(reader: Reader, label: str, given: Any) -> int:
    text = str(given).strip().lower().replace("−", "-").removesuffix(".0")
    if text not in _SIGNS:
        raise SymctrlError(f"sign must be -1 for negative feedback or 1 for positive, not {str(given)[:40]!r}.")
    reader.shown.append(say(f"The feedback is {'negative' if _SIGNS[text] < 0 else 'positive'}."))
    return _SIGNS[text]


TASK = Task(
    name="feedback",
    title="Feedback loop",
    summary="The closed loop of a forward path G and a feedback path H, and its sensitivity.",
    givens=(
        Given(
            "system",
            block_reading.block_keys("the forward path: a function of s or z, or a matrix of them"),
            block_reading.read_block,
            flags=("discrete",),
        ),
        Given("H", {"H": "the feedback path; 1 by default"}, _read_back, required=False),
        givens.single(
            "sign", "-1 for negative feedback (the default), 1 for positive", _read_sign, required=False, default=-1
        ),
    ),
    results=(
        Result("G", "the closed loop (I + G H)^-1 G, in lowest terms"),
        Result("sensitivity", "(I + G H)^-1; with positive feedback, both have I - G H"),
    ),
    methods={"algebra": close},
    verify=feedback_checks.verify,
    checkpoints=feedback_checks.checkpoints,
    endings=(("G",), ("called_G",), ("sensitivity",)),
    example={"G": "10/(s(s+2))", "H": "1/(s+5)"},
)
