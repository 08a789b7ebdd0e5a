"""What makes the analysis of a static output feedback right, and what a person writes down."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.line import cells
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.statespace.output_gain import OutputLoop
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.reading.poles import Poles
from symctrl.tasks.declaration import Results
from symctrl.tasks.design.control_law_checks import with_law
from symctrl.tasks.design.gain_checks import plant_checkpoints, with_entries
from symctrl.tasks.design.wanted_poles import Target, polynomial_at
from symctrl.tasks.linalg.needs import sized
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.numeric_checks import charpoly_at
from symctrl.tasks.structure.state_models import has_feedthrough

_CHOSEN = "This is one choice of the gain. Without poles, I check only the range in which the loop is stable."
_POSITIVE = "The feedback was taken as positive: the closed loop is A - BFC."
_NOWHERE = (
    r"(?:(?<![\w+*^-])-?\d+\s*=\s*-?\d+[^=]*?)?\b(?:out of reach|a contradiction"
    r"|no (?:such )?(?:gain|solution|F) exists|no solution|impossible|not possible"
    r"|cannot be (?:placed|reached|achieved))"
)
_NEVER = (
    r"\b(?:cannot be stabili[sz]ed|not stabili[sz]able|(?:unstable|not stable) for (?:all|any|every) \w+(?=\s*\.?$)"
    r"|never (?:asymptotically )?stable)"
)


def _closed(model: StateSpace, F: Any, at: Point) -> Any:
    A, B, C, D = (at(matrix) for matrix in model.matrices.values())
    return A - B * at.mp.inverse(at.mp.eye(F.rows) + at(F) * D) * at(F) * C


def verify(probe: Probe, results: Results, system: System, poles: Poles | None) -> Iterator[Claim]:
    loop, target, F, x = results["loop"], results["target"], results["F"], system.time.frequency
    idle = {gain: sp.Rational(3, 7) for gain in loop.gains if gain not in probe.parameters[0]}
    gains = (loop.gains if F is None else F).xreplace(idle)
    determinant = charpoly_at(lambda at: _closed(loop.model, gains, at), x)
    holds = probe.same(determinant, results["charpoly"]) and (target is not None or loop.gains == F)
    if target is not None and F is not None:
        holds = holds and not F.has(sp.I) and probe.same(determinant, lambda at: polynomial_at(target, at))
    yield Claim(say("The closed loop, worked out in numbers at sample points, has this polynomial."), holds)
    if F is None and loop.contradiction(target.polynomial(loop.field)) is not None:
        statement = "The wanted polynomial is no affine combination of those that sample gains give."
        if has_feedthrough(loop.model):
            statement = (
                "Cleared of fractions, the errors that sample gains leave have no affine combination that is zero."
            )
        yield Claim(say(statement), _is_apart(probe, loop, target))
    stable = _stability_agrees(probe, loop.model, gains, results["stable"])
    yield Claim(say("The eigenvalues at sample values agree with the verdict on stability."), stable)


def _is_apart(probe: Probe, loop: OutputLoop, target: Target) -> bool:
    """How far each of many gains misses, at n + 1 places: no affine combination of those misses is zero.

    Each is multiplied by det(I + FD), since the wanted polynomial may be a limit that no gain attains.
    """
    model, source, x = loop.model, random.Random(1), target.variable
    places = [sp.Rational(7 * n + 3, 5) for n in range(model.A.rows + 1)]

    def drawn(_: Any) -> sp.Rational:
        """From so many values that none makes I + FD singular by chance."""
        return sp.Rational(source.randint(-(10**7), 10**7), 3_700_001)

    trials = [loop.gains.applyfunc(drawn) for _ in range(2 * len(loop.gains) + 4)]

    def row(F: sp.MatrixBase, at: Point) -> list[Any]:
        scale = at.mp.det(at.mp.eye(F.rows) + at(F) * at(model.D))
        polynomial = charpoly_at(partial(_closed, model, F), x)
        there = (at.moved(x, place) for place in places)
        return [1, *(scale * (polynomial(own) - polynomial_at(target, own)) for own in there)]

    def values(further: list[list[int]], at: Point) -> Any:
        return at.mp.matrix([*(row(F, at) for F in trials), *further])

    no_miss = [1, *[0] * len(places)]
    return probe.rank(partial(values, [no_miss])) > probe.rank(partial(values, []))


def _stability_agrees(probe: Probe, model: StateSpace, gains: sp.MatrixBase, stable: Any) -> bool:
    """Also on both sides of each bound that the condition names."""
    condition, source = sp.S(stable), random.Random(2)
    samples = list(probe.parameters)
    symbols = sorted(gains.free_symbols | condition.free_symbols, key=str)
    for symbol in sorted(condition.free_symbols, key=str)[:3]:
        others = {x: value for x, value in probe.parameters[0].items() if x != symbol}
        line = cells([(one.lhs - one.rhs).xreplace(others) for one in condition.atoms(sp.Rel)], symbol) or []
        bounds = [cell.low for cell in line if cell.is_point][:4]
        samples += [others | {symbol: bound + side * sp.Rational(1, 997)} for bound in bounds for side in (1, -1)]
    for _ in range(12 if symbols else 0):
        samples.append(probe.parameters[0] | {x: sp.Rational(source.randint(-300, 500), 41) for x in symbols})
    for values in samples:
        at = Point(values, 60)
        try:
            is_allowed = all(map(at, probe.facts.relations))
            if is_allowed and _decays(_closed(model, gains, at), model.discrete, at) != at(condition):
                return False
        except (NoValue, ZeroDivisionError):
            continue
    return True


def _decays(matrix: Any, discrete: bool, at: Point) -> bool:
    """Whether the powers of the matrix, or of its Cayley transform, go to zero. Squaring tells quickly."""
    one = at.mp.eye(matrix.rows)
    try:
        power = matrix if discrete else at.mp.inverse(one - matrix) * (one + matrix)
    except ZeroDivisionError:
        return False
    for _ in range(40):
        size = at.mp.mnorm(power, 1)
        if not 0.5 < size < 1e25:
            return bool(size < 1)
        power = power * power
    return False


def checkpoints(results: Results, facts: Facts, system: System, poles: Poles | None) -> Iterator[Checkpoint]:
    loop, target, F, x = results["loop"], results["target"], results["F"], system.time.frequency
    yield from plant_checkpoints(system, loop.model, facts)
    is_placed = target is not None and F is not None
    cleared = polynomial_from(list(map(loop.expr, loop.coefficients)), x)
    open_loop = exact.determinant(x * sp.eye(loop.model.A.rows) - loop.model.A)
    negated = dict(zip(loop.gains, -(loop.gains if F is None else F), strict=True))
    yield Checkpoint(
        "charpoly",
        (f"p({x})", f"p_cl({x})", f"chi({x})", f"Delta({x})", "characteristic polynomial"),
        results["charpoly"],
        others=() if is_placed else (cleared,),
        candidates=(open_loop, target.expr) if target else (open_loop,),
        mistakes=(Mistake(_POSITIVE, lambda seen: (cleared / loop.expr(loop.coefficients[0])).xreplace(negated)),),
    )
    if is_placed:
        *entries, gain = _placed_checkpoints(loop, target, F)
        yield from (*entries, with_law(gain, "y"))
    elif target is not None:
        yield Checkpoint("F", ("F",), None, candidates=_partial_solutions(loop, target), phrases=((_NOWHERE, "none"),))
    else:
        chosen = Mistake(_CHOSEN, undo=lambda gain: gain if gain.has(*F) else F, is_convention=True)
        yield Checkpoint("F", ("F",), F, mistakes=(chosen,))
    never = () if is_placed else ((_NEVER, "no"),)
    yield Checkpoint("stable", ("stable",), results["stable"], phrases=never, spellings=_other_letters(loop, poles))


def _placed_checkpoints(loop: OutputLoop, target: Target, F: sp.ImmutableMatrix) -> Iterable[Checkpoint]:
    def needs(gain: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        yield sized(gain, loop.gains.shape)
        put = dict(zip(loop.gains, gain, strict=True))
        lead, *others = (loop.expr(poly).xreplace(put) for poly in loop.coefficients)
        yield Need(lead, 0, "With it the loop is not well posed.", differ=True)
        wanted = loop.field.coefficients(target.polynomial(loop.field))[1:]
        found = sp.ImmutableMatrix(others) / lead
        yield Need(found, sp.ImmutableMatrix(wanted), "It does not give the poles that were asked for.")

    gain = Checkpoint("F", ("F",), F, mistakes=(Mistake(_POSITIVE, undo=lambda gain: -gain),))
    if not loop.is_determined:
        return [replace(gain, needs=needs)]
    return with_entries(gain, [symbol.name for symbol in loop.gains], loop.model) if len(F) > 1 else [gain]


def _other_letters(loop: OutputLoop, poles: Poles | None) -> tuple[tuple[str, str], ...]:
    """Most books call the gain K, k or f. A letter that the problem uses keeps its meaning."""
    taken = {symbol.name[0] for symbol in symbols_in([loop.model, poles])} | ({"k"} if loop.model.discrete else set())
    own = loop.gains[0].name[0]
    letters = "".join(letter for letter in "Kkf" if letter not in taken and letter != own)
    number = "" if len(loop.gains) == 1 else r"(?:_?\{?\d+\}?)?"
    alone = rf"(?<![AC-Za-z\\_])[{letters}](?={number}(?:[Cysz]|\b)(?![a-z(]))"
    as_index = r"\s*=\s*\d+\s*,\s*(?:\d|\.\.|…)"
    return ((f"{alone}(?!{as_index})", own),) if letters else ()


def _partial_solutions(loop: OutputLoop, target: Target) -> tuple[Any, ...]:
    """What each coefficient alone says of a single gain."""
    if len(loop.gains) > 1:
        return ()
    letter = loop.ring.gens[0]
    equations = (poly for poly in loop.equations(target.polynomial(loop.field)) if poly.diff(letter))
    return tuple(tidy(loop.field.expr(-poly.coeff(1) / poly.coeff(letter))) for poly in equations)
