"""The working of pole assignment by way of the canonical form, on either side."""

from collections.abc import Iterator
from typing import Any

from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.matrices import from_rows, identity, krylov_matrix
from symctrl.algebra.statespace.placement import Canonical
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Name, Node, equal, grid, listed, name, node, power
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.pole_assignment_pair import Pair
from symctrl.tasks.showing import polynomial

_ONE_INPUT = (
    "each gain is added to one coefficient, so subtract the open loop's from those of {}, starting with the constant "
    "term."
)
_SEVERAL_INPUTS = (
    "Choose a matrix of the same shape whose companion blocks have the polynomial {}; other choices give other gains."
)


def canonical_steps(pair: Pair, form: Canonical, target: DomainMatrix, K: DomainMatrix, label: Name) -> Iterator[Step]:
    """`target` is the closed loop's matrix in the canonical form, and `label` names its polynomial."""
    side, own = pair.side, form.gain(target)
    # The transpose of the input side's T is the inverse of the output side's.
    T = pair.named("T", form.inverse if side.observing else form.T)
    forward, back = (T**-1, T) if side.observing else (T, T**-1)
    is_ready = (form.T - identity(pair.order, pair.field.domain)).is_zero_matrix
    if pair.width == 1:
        yield step(
            "The open loop has the characteristic polynomial:",
            chain(pair.determinant_name(), polynomial(pair.A.charpoly, pair.field)),
        )
    if is_ready:
        gain, new_A, new_B = pair.gain(K), pair.a, pair.b
        where = f"The system is in {side.adjective} canonical form already. There"
    else:
        gain, where = pair.named(f"{pair.gain_letter[0]}_{side.index}", own), "In this form"
        new_A, new_B = pair.named(f"A_{side.index}", form.A), pair.named(f"{side.letter}_{side.index}", form.B)
        yield step(
            say(f"Change to the {side.adjective} canonical form, by {{}}.", equal(name("x"), T * name("w"))),
            _hankel_lines(pair, form, forward) if pair.width == 1 else _luenberger_lines(pair, form),
            chain(back, pair.shown(form.inverse)),
            chain(new_A, side.product(back, pair.a, forward), pair.shown(form.A)),
            chain(new_B, side.product(back, pair.b), pair.turned(form.B)),
        )
    if pair.width == 1:
        heading = f"{where} {_ONE_INPUT}"
        yield step(say(heading, label), chain(gain, _differences(pair, form, target), pair.turned(own)))
    else:
        wanted, line = pair.named("A_d", target), side.other.line
        yield step(
            say(f"{where} the gain can set the last {line} of each block at will. {_SEVERAL_INPUTS}", label),
            chain(wanted, pair.shown(target)),
            say(f"Solve {{}} in those {line}s:", equal(side.product(new_B, gain), new_A - wanted)),
            chain(gain, pair.turned(own)),
        )
    if not is_ready:
        yield step("Return to the given states.", chain(pair.gain(K), side.product(gain, back), pair.turned(K)))


def _differences(pair: Pair, form: Canonical, target: DomainMatrix) -> Node:
    """The wanted coefficients less those of the open loop."""
    new, old = ([-pair.field.expr(c) for c in matrix.to_list()[-1]] for matrix in (target, form.A))
    subtracted = (Group(node(c)) if c.could_extract_minus_sign() else c for c in old)
    differences = (node(a) - b for a, b in zip(new, subtracted, strict=True))
    return grid(differences, 1 if pair.side.observing else pair.order)


def _hankel_lines(pair: Pair, form: Canonical, forward: Node) -> Iterator[Any]:
    order, domain = pair.order, pair.field.domain
    rising = [*pair.A.charpoly.to_dense()[-2::-1], *[domain.zero] * order]
    hankel = from_rows([rising[i : i + order] for i in range(order)], domain)
    W, M = pair.named("W", hankel), pair.side.matrix_name(pair.turned(krylov_matrix(pair.A.matrix, pair.B)))
    if pair.has_new_letters:
        yield chain(M, pair.pattern, pair.shown(krylov_matrix(pair.A.matrix, pair.B)))
    yield say(
        "The Hankel matrix {} holds the open loop's coefficients, from that of {} up to the 1.", W, pair.A.variable
    )
    yield chain(W, pair.shown(hankel))
    yield chain(forward, pair.side.product(M, W), pair.shown(form.T))


def _luenberger_lines(pair: Pair, form: Canonical) -> Iterator[Any]:
    side, lines = pair.side, pair.side.line
    kept = [
        side.product(power(pair.letters[0], n), name(f"{side.letter.lower()}_{index + 1}"))
        for index, size in zip(form.inputs, form.sizes, strict=True)
        for n in range(size)
    ]
    yield say(
        f"Keep each {lines} of the {side.noun} matrix that is independent of those before it, and sort them by "
        f"{side.signal}: {{}}. So the {side.noun} indices are {{}}.",
        listed(kept),
        listed(form.sizes),
    )
    yield say(
        f"In the inverse of the matrix of these {lines}s, take the {side.other.line} {{}} at the end of each chain. "
        f"Then {{}} and so on, as many as that chain is long, are the {side.other.line}s of:",
        name("q"),
        listed([name("q"), side.product(name("q"), pair.letters[0])]),
    )
