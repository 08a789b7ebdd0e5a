"""A matrix that switches, as the smooth matrices that hold between its switching times."""

from collections.abc import Sequence
from functools import cmp_to_key, lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored
from symctrl.algebra.premises import Premises, Undecided
from symctrl.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying.arguments import zero_of
from symctrl.algebra.timevarying.calculus import sampled
from symctrl.algebra.timevarying.elementary import WAVES, NoClosedForm, flat, simplified
from symctrl.algebra.timevarying.singular import sign_changes, singular_times
from symctrl.algebra.transforms.signals import NotASignal, linear
from symctrl.algebra.transforms.waves import instants, with_steps
from symctrl.errors import SymctrlError

Piece: TypeAlias = tuple[sp.Expr, sp.ImmutableMatrix]  # a time, and the matrix from then on

_MOST_PIECES = 14
_SWITCHES = (sp.Piecewise, sp.Abs, sp.Max, sp.Min, sp.sign, sp.Heaviside, sp.KroneckerDelta)


def switches(value: Any, x: sp.Symbol) -> bool:
    """Whether an expression or a matrix has cases, steps or corners in x."""
    return any(atom.has(x) for atom in value.atoms(*_SWITCHES)) or bool(_corners(value, x))


def _corners(value: Any, x: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """The roots of functions that touch zero, each written with absolute values as far as it can be."""
    roots = (power for power in value.atoms(sp.Pow) if power.exp.is_Rational and power.exp.q > 1 and power.has(x))
    return {root: found for root in roots if (found := _corner(root, x)) is not None}


@lru_cache(maxsize=256)
def _corner(root: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """sqrt((t - 3)^2) is |t - 3|, and sqrt(1 - cos t) stays as it is. None for a root without a corner."""
    (number, factors), facts = factored(root.base), Facts()
    squares = {f: count for f, count in factors.items() if count % 2 == 0 and f.has(x) and 0 in facts.signs(f)}
    if squares:
        rest = sp.Mul(number, *(f**count for f, count in factors.items() if f not in squares))
        return sp.Mul(rest**root.exp, *(sp.Abs(f) ** (count * root.exp) for f, count in squares.items()))
    zeros = singular_times(root, x, sp.S.Zero, facts) if root.base.has(*WAVES) else []
    return root if any(simplified(root.base.diff(x).xreplace({x: zero})) == 0 for zero in zeros) else None


def _stepped(A: sp.MatrixBase, time: Time) -> sp.ImmutableMatrix:
    """With rising steps as its only switches."""
    x = time.variable

    def rising(switch: sp.Expr) -> sp.Expr:
        impulse = isinstance(switch, sp.KroneckerDelta)
        slope, offset = linear(switch.args[0] - switch.args[1] if impulse else switch.args[0], x)
        if not slope.is_number:
            raise NotASignal
        when = -offset / slope
        edges = when, when + int(time.discrete)
        if time.discrete and when.is_number:  # it may lie between two samples
            edges = sp.ceiling(when), sp.floor(when) + 1
        here, after = (sp.Heaviside(x - edge, 1) for edge in edges)
        if impulse:
            return here - after
        return here if slope > 0 else 1 - after

    def as_steps(sign: sp.Expr) -> sp.Expr:
        """Two of them, since it is 0 at its own sample."""
        return sp.Heaviside(sign.args[0]) - sp.Heaviside(-sign.args[0])

    A = A.xreplace(_corners(A, x))
    if corners := _corners(A, x):
        raise NoClosedForm(f"{min(corners, key=str)} has a corner wherever it is zero. Write it with abs.")
    # `with_steps` is for signals, in which a step at 0 is always on. So count from before every switch.
    lead = max((1 - sp.floor(when) for when in switching_times(A, time) if when.is_nonpositive), default=0)
    A = A.replace(lambda e: isinstance(e, sp.sign) and e.has(x), as_steps)
    A = A.applyfunc(lambda entry: with_steps(entry.xreplace({x: x - lead}), time).xreplace({x: x + lead}))
    return sp.ImmutableMatrix(A.xreplace({e: rising(e) for e in A.atoms(sp.Heaviside, sp.KroneckerDelta) if e.has(x)}))


def pieces(A: sp.MatrixBase, time: Time, start: sp.Expr, premises: Premises, end: sp.Expr | None = None) -> list[Piece]:
    """Each time from `start` on, and before `end`, at which A changes, with what it is from then on."""
    try:
        stepped = _stepped(A, time)
        times = instants(sp.Tuple(*stepped), time)
    except NotASignal:
        raise NoClosedForm(f"A must switch at given times, as in {time.variable} < 2.") from None

    def is_after(a: sp.Expr, b: sp.Expr) -> bool:
        """A switching time that is a parameter is taken to lie inside the interval, unless that is known not to."""
        signs = premises.facts.signs(a - b)
        if signs <= NONPOSITIVE or signs <= NONNEGATIVE:
            return signs <= NONNEGATIVE and signs != {0}
        if b is start and start.free_symbols:
            return premises.sign(a - b) > 0
        premises.positive(a - b)
        return True

    later = [instant for instant in times if is_after(instant, start)]
    inside = [instant for instant in later if end is None or is_after(end, instant)]

    def order(a: sp.Expr, b: sp.Expr) -> int:
        return premises.sign(a - b)

    inside.sort(key=cmp_to_key(order))
    found: list[Piece] = []
    for count, begin in enumerate([start, *inside]):
        on = {*inside[:count], *(set(times) - set(later))}
        steps = (step for step in stepped.atoms(sp.Heaviside) if step.has(time.variable))
        matrix = stepped.xreplace({h: sp.Integer(int(instants(h, time)[0] in on)) for h in steps})
        matrix = matrix if matrix.has(sp.CRootOf) else simplified(matrix)
        if not found or found[-1][1] != matrix:
            found.append((begin, matrix))
    return found


def ends(found: Sequence[Piece], last: sp.Expr | None = None) -> list[sp.Expr | None]:
    """The time at which each piece ends."""
    return [*(begin for begin, _ in found[1:]), last]


def singular_times_in_pieces(f: sp.Expr, time: Time, start: sp.Expr, facts: Facts) -> list[sp.Expr]:
    """`singular_times` of a function that may switch: those of each formula, unless they lie outside its interval."""
    x = time.variable

    def within(formula: sp.Expr, begin: sp.Expr, end: sp.Expr | None = None) -> list[sp.Expr]:
        """A root may vanish at either end, where nothing passes its zero."""
        times = singular_times(formula, x, begin, facts)
        return [when for when in times if when not in (begin, end) or formula.xreplace({x: when}).has(sp.zoo, sp.nan)]

    if not switches(f, x):  # a root that vanishes at the first sample wipes out a state, so that one counts
        return singular_times(f, x, start, facts) if time.discrete else within(f, start)
    try:
        found = pieces(sp.ImmutableMatrix([f]), time, start, Premises(facts))
    except (NoClosedForm, Undecided):  # solving meets the same, and then refuses or asks again in each case
        return []
    beyond = NONNEGATIVE if time.discrete else POSITIVE  # a sample at the end belongs to the next piece
    return [
        when
        for (begin, (formula,)), end in zip(found, ends(found), strict=True)
        for when in within(formula, begin, end)
        if facts.signs(when - begin) != NEGATIVE and (end is None or not facts.signs(when - end) <= beyond)
    ]


def joined(values: Sequence[sp.MatrixBase], conditions: Sequence[sp.Basic]) -> sp.ImmutableMatrix:
    """One matrix whose entries have cases. The last value holds where no condition does."""

    def entry(own: Sequence[sp.Expr]) -> sp.Expr:
        return own[0] if len(set(own)) == 1 else sp.Piecewise(*zip(own, [*conditions, sp.true], strict=True))

    return sp.ImmutableMatrix(*values[0].shape, [entry(own) for own in zip(*values, strict=True)])


def by_samples(values: Sequence[sp.MatrixBase], k: sp.Symbol, start: sp.Expr = sp.S.Zero) -> sp.ImmutableMatrix:
    """`joined`, with one value for each sample from the start on. The last holds for all later samples too."""
    return joined(values, [k < start + n for n in range(1, len(values))])


def vanishes_in_time(expr: sp.Expr, time: Time, facts: Facts) -> bool:
    """Whether normal forms prove that a function is zero from time 0 on, interval by interval."""
    x, premises = time.variable, Premises(facts)
    try:
        found = pieces(sp.ImmutableMatrix([expr]), time, sp.S.Zero, premises)
        for (begin, (value,)), end in zip(found, ends(found, sp.oo), strict=True):
            if time.discrete and (end - begin).is_Integer and end - begin <= _MOST_PIECES:
                values = [simplified(value.xreplace({x: begin + n})) for n in range(end - begin)]
            else:
                values = [sampled(value, x) if time.discrete else value]
            if any(own != 0 for own in values):
                return False
    except (SymctrlError, Undecided):
        return False
    return not premises.taken


def switching_times(value: Any, time: Time) -> list[sp.Expr]:
    """Those of an expression or a matrix, as far as they can be told."""
    x, found = time.variable, set()
    value = value.xreplace(_corners(value, x))
    for switch in value.atoms(sp.Rel, sp.DiracDelta, *_SWITCHES) - value.atoms(sp.Piecewise):
        has_two_sides = isinstance(switch, (sp.Rel, sp.Max, sp.Min, sp.KroneckerDelta))
        gap = switch.args[0] - switch.args[1] if has_two_sides else switch.args[0]
        if (when := zero_of(gap, x)) is not None:
            found.add(flat(when))
    return sorted(found, key=sp.default_sort_key)


def unrolled(A: sp.ImmutableMatrix, x: sp.Symbol, end: sp.Expr) -> sp.ImmutableMatrix:
    """Switches that follow a wave, such as |sin t| and sign(cos t), as cases of the time between 0 and `end`.

    Where some switching time cannot be found, A is returned as it is.
    """
    A = A.xreplace(_corners(A, x))
    gaps = {e: e.args[0] for e in A.atoms(sp.Abs, sp.sign, sp.Heaviside)} | {r: r.lhs - r.rhs for r in A.atoms(sp.Rel)}
    gaps = {switch: gap for switch, gap in gaps.items() if gap.has(sp.sin, sp.cos) and gap.free_symbols == {x}}
    if not gaps or not end.is_number:
        return A
    edges = [sp.S.Zero]
    while edges[-1] < end and len(edges) < _MOST_PIECES:
        after = edges[-1] + end / 10**6
        changes = [sign_changes(gap, x, after) for gap in gaps.values()]
        zeros = [zero for own in changes for zero in own or () if zero > after]
        if None in changes or not zeros:
            return A
        edges.append(min(*zeros, end))
    values = []
    for begin, until in pairwise(edges):
        middle = {x: (begin + until) / 2}
        signs = {switch: sp.sign(gap.xreplace(middle)) for switch, gap in gaps.items()}
        settled = {e: e.args[0] * n if isinstance(e, sp.Abs) else e.xreplace(middle) for e, n in signs.items()}
        values.append(A.xreplace(settled))
    return joined(values, [x < edge for edge in edges[1:-1]]) if edges[-1] == end else A
