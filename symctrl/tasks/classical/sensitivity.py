"""The sensitivity of a transfer function to one of its parameters."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.loops.blocks import BlockField, one_fraction
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Derivative, Node, equal, name, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import sensitivity_checks
from symctrl.tasks.classical.sensitivity_given import Dependence, read_dependence
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.models import block_reading
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work


def find(work: Work, G: Dependence) -> Results:
    work.time = DISCRETE if G.discrete else CONTINUOUS
    x, p, function = G.variable, G.symbol, one_fraction(G.G, G.variable)
    if p in G.function.free_symbols:
        raise SymctrlError(
            f"assume ties another parameter to {p}, so it is unclear whether that changes too. If it does, write it "
            f"in G in terms of {p}; if not, give assume as {p} = ... instead."
        )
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


TASK = Task(
    name="sensitivity",
    title="Sensitivity",
    summary="The relative change of a transfer function for a relative change of a parameter.",
    givens=(
        Given(
            "G",
            block_reading.block_keys("any transfer function, open or closed loop")
            | {"parameter": "the name of the parameter that changes; assume may give its nominal value"},
            read_dependence,
            flags=("discrete",),
        ),
    ),
    results=(Result("S", "(p/G) dG/dp"),),
    methods={"derivative": find},
    verify=sensitivity_checks.verify,
    checkpoints=sensitivity_checks.checkpoints,
    example={"G": "K/(s^2 + a s + K)", "parameter": "K"},
)
