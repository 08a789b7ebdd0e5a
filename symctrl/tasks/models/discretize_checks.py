"""The check and the checkpoints of a sampled model."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.factors import factorize
from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import functions_of, response_at, with_outputs
from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio, read_ratio
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.transforms.inversion import laplace_parts
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import new_model
from symctrl.tasks.models.discretize_rules import RULES, Rule
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses.exponential_checkpoints import model_checkpoints
from symctrl.tasks.transforms.nesting import inverse_transform

_HOW = {
    "zoh": "a numeric matrix exponential",
    "matched": "poles and zeros that are found and moved in numbers",
    **dict.fromkeys(RULES, "the rule, applied in numbers"),
}


def verify(probe: Probe, results: Results, system: System, T: sp.Expr) -> Iterator[Claim]:
    method, model, G = results["method"], results["system"], results["G"]
    holds = model.discrete and getattr(model, "sample_time", T) == T
    if results["A"] is not None:
        holds = holds and new_model.is_consistent(results)
    if isinstance(system, StateSpace) and method != "matched":
        pairs = enumerate(model.matrices.values())
        expected = _expected_matrices(method, system, T)
        holds = holds and all(probe.equal(matrix, partial(expected, n)) for n, matrix in pairs)
        yield Claim(say(f"The new matrices agree with {_HOW[method]}."), holds)
    else:
        holds = holds and probe.same(as_matrix(G), _expected_function(method, system, T, probe.facts))
        yield Claim(say(f"{{}} agrees with {_HOW[method]}.", name("G_d")), holds)
    if G is not None and isinstance(model, StateSpace):
        same = probe.same(as_matrix(G), response_at(model))
        yield Claim(say("The sampled model has the transfer function {}.", name("G_d")), same)


def _expected_matrices(method: str, system: StateSpace, T: sp.Expr) -> Callable[[int, Point], Any]:
    model, order = with_outputs(system), system.A.rows
    wanted = ["ABCD".index(letter) for letter in system.matrices]
    known: dict[Any, list[Any]] = {}

    def matrices(at: Point) -> list[Any]:
        _, B, C, D = map(at, model.matrices.values())
        if method == "zoh":
            top = model.A.row_join(model.B)
            whole = at.mp.expm(at(top.col_join(sp.zeros(B.cols, top.cols))) * at(T))
            return [whole[:order, :order], whole[:order, order:], C, D]
        weight, unit, A = at(RULES[method].weight), at.mp.eye(order), at(model.A) * at(T)
        back = at.mp.inverse(unit - weight * A)
        return [unit + back * A, back * B * at(T), C * back, D + weight * at(T) * C * back * B]

    def remembered(index: int, at: Point) -> Any:
        key = at.digits, frozenset(at.values.items())
        known[key] = known.get(key) or matrices(at)
        return known[key][wanted[index]]

    return remembered


def _expected_function(method: str, system: System, T: sp.Expr, facts: Facts) -> Callable[[Point], Any]:
    G = functions_of(system, facts)
    entries = [
        [(part.delay, read_ratio(part.rational, s, facts).cancelled) for part in laplace_parts(entry, Premises(facts))]
        for entry in G
    ]

    def of_part(at: Point, delay: sp.Expr, ratio: Ratio) -> Any:
        count = at.mp.ceil(at(delay) / at(T) - at.mp.mpf(10) ** -40)
        top, bottom = ([at(c) for c in ratio.field.coefficients(poly)] for poly in (ratio.top, ratio.bottom))
        if method == "zoh":
            value = _held(at, top, bottom, at(T), count * at(T) - at(delay))
        elif method == "matched":
            value = _matched(at, ratio, at(T))
        else:
            above, below = RULES[method].parts(T)
            value = at.mp.polyval(top, at(above / below)) / at.mp.polyval(bottom, at(above / below))
        return value / at(z) ** count

    def function(at: Point) -> Any:
        values = [at.mp.fsum(of_part(at, *part) for part in entry if part[1].top) for entry in entries]
        return at.mp.matrix([values[start : start + G.cols] for start in range(0, len(values), G.cols)])

    return function


def _held(at: Point, top: list[Any], bottom: list[Any], T: Any, offset: Any) -> Any:
    """The step response is the free motion of a companion matrix of G/s."""
    mp, order = at.mp, len(bottom)
    A, C = mp.matrix(order, order), mp.matrix(1, order)
    for n in range(order - 1):
        A[n, n + 1] = 1
    for n, coefficient in enumerate(reversed(bottom[1:])):
        A[order - 1, n + 1] = -coefficient
    for n, coefficient in enumerate(reversed(top)):
        C[0, n] = coefficient
    return (at(z) - 1) * (C * mp.inverse(at(z) * mp.eye(order) - mp.expm(A * T)) * mp.expm(A * offset))[0, order - 1]


def _matched(at: Point, ratio: Ratio, T: Any) -> Any:
    """Each factor s - p becomes the multiple of z - e^(pT) that agrees with it at low frequencies."""
    spare = max(ratio.bottom.degree() - ratio.top.degree() - 1, 0)
    value = at(ratio.field.expr(ratio.top.LC)) * ((at(z) + 1) / 2) ** spare
    for poly, side in ((ratio.top, 1), (ratio.bottom, -1)):
        for factor in factorize(poly.monic(), ratio.field, ratio.facts) if poly.degree() > 0 else ():
            coefficients = [at(c) for c in ratio.field.coefficients(factor.poly)]
            for p in numeric_roots(coefficients, at.digits) if factor.degree > 1 else [-coefficients[1]]:
                image = at.mp.exp(p * T)
                value *= ((at(z) - image) * (p / (image - 1) if p else 1 / T)) ** (side * factor.multiplicity)
    return value


def checkpoints(results: Results, facts: Facts, system: System, T: sp.Expr) -> Iterator[Checkpoint]:
    G, held, slips = results["G"], results["method"] == "zoh", []
    if isinstance(system, StateSpace) and results["A"] is not None:
        yield from _matrix_checkpoints(system, results["system"], T, held, facts)
        yield Checkpoint("letter G", ("G",), None, needs=partial(_function_needs, G))
    if G is None:
        return
    given = scalar_if_single(functions_of(system, facts))
    if held:
        yield Checkpoint("G/s", ("G(s)/s", "Y(s)"), given / s)
        slips = [
            Mistake("The factor 1 - 1/z of the hold is missing.", lambda seen: G * z / (z - 1)),
            Mistake("The factor of the hold is (z - 1)/z, not z - 1.", lambda seen: G * z),
        ]
    if held and not given.has(sp.exp):
        response = inverse_transform(given / s, system.time, facts)
        yield Checkpoint(
            "y", ("y(t)",), response, rules=(lambda seen: inverse_transform(seen["G/s"], system.time, facts),)
        )
    for key, rule in RULES.items():
        if key != results["method"]:
            slips.append(Mistake(f"This is what the method {key} gives.", partial(_by_rule, given, rule, T)))
    yield Checkpoint("given", ("G(s)",), given)
    yield Checkpoint(
        "system" if results["A"] is None else "G",  # the first result's key stands for an answer without a name
        ("G_d(z)", "G(z)", "G_d", "H(z)", "G"),
        G,
        mistakes=tuple(slips),
        advice="Its value at z = 1 must be that of G at s = 0.",
    )


def _by_rule(G: Any, rule: Rule, T: sp.Expr, seen: Seen) -> Any:
    above, below = rule.parts(T)
    return G.xreplace({s: above / below})


def _function_needs(G: Any, value: Any, seen: Seen) -> Iterator[Need]:
    if G is None or not value.has(z):
        raise LookupError("some books call one of the matrices G")
    yield Need(value, G, "It is not the transfer function of the sampled model.")


def _matrix_checkpoints(old: StateSpace, new: StateSpace, T: sp.Expr, held: bool, facts: Facts) -> Iterator[Checkpoint]:
    # Books write x[k+1] = G x + H u, or F x + G u.
    extras: dict[str, dict[str, Any]] = {
        "A": {"conventions": (Convention(("G",)),)},
        "B": {"conventions": (Convention(("H", "G")),)},
    }
    if held:
        for checkpoint in model_checkpoints(old, facts):
            if checkpoint.key == "Phi":
                yield replace(checkpoint, key="transition", names=("e^(At)", "Phi(t)"), mistakes=())
            elif checkpoint.key == "shifted":  # its rule reads A, which here may be the new matrix
                yield replace(checkpoint, rules=())
            elif checkpoint.key in ("charpoly", "eigenvalues", "adjugate", "resolvent"):
                yield checkpoint
        extras["A"] |= {
            "rules": (lambda seen: seen["transition"].xreplace({t: T}),),
            "mistakes": (
                Mistake("The exponential was taken entry by entry.", lambda seen: (old.A * T).applyfunc(sp.exp)),
                Mistake("This is Euler's approximation I + A T.", lambda seen: sp.eye(old.A.rows) + old.A * T),
            ),
        }
        extras["B"] |= {
            "mistakes": (
                Mistake("The integral is missing: this is e^(AT) B.", lambda seen: new.A * old.B),
                Mistake("This is Euler's approximation B T.", lambda seen: old.B * T),
            )
        }
    spellings = {
        "A": ("A_d", "Phi", "F", "e^(AT)") if held else ("A_d", "Phi", "F"),
        "B": ("B_d", "Gamma"),
        "C": ("C_d",),
        "D": ("D_d",),
    }
    yield from new_model.checkpoints(old, new, spellings, extras)
