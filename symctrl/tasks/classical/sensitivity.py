"""The sensitivity of a transfer function to one of its parameters."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.loops.blocks import BlockField, one_fraction
from symctrl.algebra.models.transfer import functions_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import s, z
from symctrl.algebra.systems import Transfer
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Derivative, Node, equal, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading.diagrams import read_name
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.models import block_reading
from symctrl.tasks.models.spellings import free_names
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Dependence:
    """G as a function of the parameter. A value in `assume` reaches only `nominal`, so G can still be varied."""

    function: sp.Lambda
    parameter: str
    nominal: sp.Expr
    discrete: bool

    @property
    def symbol(self) -> sp.Symbol:
        return sp.Symbol(self.parameter)

    @property
    def G(self) -> sp.Expr:
        return self.function.expr.xreplace({self.function.variables[0]: self.symbol})

    @property
    def variable(self) -> sp.Symbol:
        return z if self.discrete else s

    @property
    def letter(self) -> str:
        """What the steps call the function, which may itself hold a block named G."""
        return free_names(("G", "T", "F", "G_cl"), self.G)[0]

    def at_nominal(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({self.symbol: self.nominal})


def find(work: Work, G: Dependence) -> Results:
    work.time = DISCRETE if G.discrete else CONTINUOUS
    x, p, function = G.variable, G.symbol, one_fraction(G.G, G.variable)
    nominal = G.at_nominal(function)
    if nominal.has(sp.zoo, sp.nan) or tidy(nominal) == 0:
        raise SymctrlError("G is zero or infinite, so it has no relative change, and no sensitivity.")
    slope = function.diff(p)
    general = _tidied(p * slope / function, x)
    S = general if G.nominal == p else _tidied(G.at_nominal(general), x)
    slope = tidy(slope)
    work.show(_steps, G, function, slope, general, S)
    work.answer(stated, name("S"), S)
    return {"S": S, "slope": G.at_nominal(slope), "function": nominal}


def _tidied(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    field = BlockField([expr], x)
    top, bottom = field.sides(field.element(expr))
    return sp.factor_terms(top) / bottom


def _steps(G: Dependence, function: sp.Expr, slope: sp.Expr, general: sp.Expr, S: sp.Expr) -> Iterator[Step]:
    p, x, label = G.symbol, G.variable, name(G.letter, function)
    written = G.G if sp.denom(G.G).is_polynomial(p) and sp.numer(G.G).is_polynomial(p) else function
    top, bottom = sp.fraction(written)
    if top.has(sp.exp) or bottom.has(sp.exp):
        top, bottom = written.as_independent(sp.exp, as_Add=False)[::-1]
        top, bottom = top * sp.numer(bottom), sp.denom(bottom)
    change = Derivative(label, p)
    yield step(
        say("The sensitivity is the relative change of {} over that of {}, for a small change.", label, p),
        chain(name("S"), over(p, label) * change),
        None if written is not function or function == G.G else ["As one fraction:", chain(label, function)],
    )
    rule: Node | None = None
    if bottom.has(p):
        products = times(top.diff(p), bottom), times(top, bottom.diff(p))
        rule = over(total([products[0], -products[1]]), power(bottom, 2))
    how = "by the quotient rule" if rule else "with everything else held constant"
    yield step(say(f"Differentiate with respect to {{}}, {how}.", p), chain(change, rule, slope))
    yield step(
        say("Multiply by {}, and cancel.", over(p, label)),
        chain(name("S", general), times(over(times(p, bottom), top), slope), general),
    )
    if G.nominal != p:
        yield step(say("Put in {}.", equal(p, G.nominal)), chain(name("S"), S))
    if not S.has(x) or not is_rational_in(S, x):
        return
    point = sp.Integer(G.discrete)
    static = S.xreplace({x: point})
    if not static.has(sp.zoo, sp.nan):
        yield step(
            say("For slow signals, and so for the static gain, take {}.", equal(x, point)),
            chain(name("S", None, point), tidy(static)),
        )


def verify(probe: Probe, results: Results, G: Dependence) -> Iterator[Claim]:
    (varied,), function = G.function.variables, G.function.expr

    def ratio(at: Point) -> Any:
        here = at.moved(varied, at(G.nominal))
        return here(varied) * here.derivative(function, varied) / here(function)

    statement = say(
        "A tiny change of {} changes {} by {} times as much, relatively.", G.symbol, name(G.letter), name("S")
    )
    yield Claim(statement, probe.same(results["S"], ratio))


def checkpoints(results: Results, facts: Facts, G: Dependence) -> Iterator[Checkpoint]:
    p, x, function = G.parameter, G.variable, results["function"]
    letters = free_names(("G", "T"), G.G) or (G.letter,)
    for letter in letters:  # G may also be the open loop of a closed one
        yield Checkpoint(
            f"function {letter}", (f"{letter}({x})", letter), function, is_block=True, is_loose=letter == "G"
        )
    slopes = tuple(
        text
        for f in letters
        for d in ("d", "∂", r"\partial ")
        for text in (f"{d}{f}/{d}{p}", rf"\frac{{{d}{f}}}{{{d}{p}}}")
    )
    top, bottom = sp.fraction(G.G)
    exchanged = Mistake("The two terms of the quotient rule are exchanged.", lambda seen: -results["slope"])
    only_top = G.at_nominal(top.diff(G.symbol) / bottom)
    yield Checkpoint(
        "slope",
        slopes,
        results["slope"],
        mistakes=(exchanged, Mistake("The denominator depends on the parameter too.", lambda seen: only_top)),
    )
    marked = [text for f in letters for text in (f"S_{p}^{f}", f"S^{f}_{p}", f"S_{{{f}:{p}}}", f"S_{{{f},{p}}}")]
    yield Checkpoint(
        "S",
        tuple(text for stem in ("S", f"S_{p}", *marked) for text in (stem, f"{stem}({x})")),
        results["S"],
        rules=(lambda seen: G.nominal * seen["slope"] / function,),
        mistakes=(
            Mistake(
                "This is the derivative alone; a sensitivity compares relative changes.", lambda seen: seen["slope"]
            ),
            Mistake("The factor of the parameter itself is missing.", lambda seen: seen["slope"] / function),
            Mistake("The division by the function is missing.", lambda seen: seen["slope"] * G.nominal),
            Mistake("The sign is reversed.", lambda seen: -results["S"]),
        ),
        advice="Differentiate, then multiply by the parameter and divide by the function.",
    )


def _read(reader: Reader, raw: Mapping[str, Any]) -> Dependence:
    if "parameter" not in raw:
        raise SymctrlError("parameter is missing: sensitivity needs the name of the parameter that changes.")
    wanted = read_name(reader, "parameter", raw["parameter"])
    reader.names.declared.add(wanted)
    system = block_reading.read_block(reader, raw)
    G = functions_of(system)
    if G.shape != (1, 1):
        raise SymctrlError(f"G must be a single function, but it is {G.rows} by {G.cols}. Give one entry at a time.")
    if not isinstance(system, Transfer):
        reader.show(name("G", None, system.time.frequency), node(G[0]))
    parameters = {spelling_key(x.name): x for x in sorted(G.free_symbols - {s, z}, key=str)}
    if spelling_key(wanted) not in parameters:
        names = [x.name for x in parameters.values()]
        hint = suggestion(wanted, names) or (f" Its parameters are {', '.join(names)}." if names else " It has none.")
        raise SymctrlError(f"{wanted} is not a parameter of G.{hint}")
    p, varied = parameters[spelling_key(wanted)], sp.Dummy()
    reader.shown.append(say("The parameter that changes is {}.", p))
    return Dependence(sp.Lambda(varied, G[0].xreplace({p: varied})), p.name, p, system.discrete)


TASK = Task(
    name="sensitivity",
    title="Sensitivity",
    summary="The relative change of a transfer function for a relative change of a parameter.",
    givens=(
        Given(
            "G",
            block_reading.block_keys("any transfer function, open or closed loop")
            | {"parameter": "the name of the parameter that changes; assume may give its nominal value"},
            _read,
            flags=("discrete",),
        ),
    ),
    results=(Result("S", "(p/G) dG/dp"),),
    methods={"derivative": find},
    verify=verify,
    checkpoints=checkpoints,
    example={"G": "K/(s^2 + a s + K)", "parameter": "K"},
)
