"""Overshoot, peak time, rise time and settling time of a step response."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.loops.loop import Loop, end_value
from symctrl.algebra.loops.signs import positive_square_root
from symctrl.algebra.loops.step_measures import Transient, second_order_peak
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.rational import Ratio, quotient, read_ratio
from symctrl.algebra.systems import System
from symctrl.algebra.transforms.book_form import collected
from symctrl.derivation.blocks import Link, chain
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.classical import closed_loop
from symctrl.tasks.classical.open_loop import show_loop
from symctrl.tasks.classical.unit_display import quantity
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.responses import step_info_checkpoints, step_info_checks, step_info_steps
from symctrl.tasks.responses.signals import signal_of
from symctrl.tasks.responses.step_info_estimates import estimates
from symctrl.tasks.responses.step_info_steps import unit_of
from symctrl.tasks.responses.step_response import Response
from symctrl.tasks.work import Work

_TIMES = {"peak_time": "t_p", "rise_time": "t_r", "settling_time": "t_s"}


def find(work: Work, system: System) -> Results:
    loop = show_loop(work, system)
    if loop.top.degree() > loop.bottom.degree():
        reason = "it would depend on future inputs" if loop.discrete else "its step response holds impulses"
        raise SymctrlError(f"G is not proper: {reason}, so it has no such measures.")
    if loop.hidden.degree() > 0:
        work.notes.append(
            "The modes of the factor that cancelled do not show in the step response, and were not tested."
        )
    coefficients = loop.coefficients(loop.bottom)
    stable = closed_loop.show_stability(work, coefficients, "The response settles only if the poles of G are stable.")
    results: Results = dict.fromkeys(("overshoot", *_TIMES, "final_value", "zeta", "omega_n"))
    has_parameters = bool(loop.ratio.expr.free_symbols - {loop.variable})
    y = _show_response(work, loop) if stable or not has_parameters else None
    poles = locate(loop.ratio.factors, work) if y is not None else []
    if loop.bottom.degree() == 2:
        results["zeta"], results["omega_n"] = _damping(work, loop, poles)
        work.show(step_info_steps.damping_step, loop, poles, results["zeta"], results["omega_n"])
    response = Response(loop, poles, y, end_value(loop.start) if stable else None)
    results["final_value"] = response.final
    if response.final not in (None, 0):
        work.nonzero(response.final)
        response = _measured(work, response)
        results |= _as_results(response)
    work.show(step_info_steps.measure_steps, response, dict(results))
    work.answer(_answer, response, dict(results))
    return results | {"response": response}


def _show_response(work: Work, loop: Loop) -> sp.Expr:
    x = loop.variable
    step_transform = x / (x - 1) if loop.discrete else 1 / x
    Y = collected(loop.rational * step_transform, loop.time, work)
    with work.under(f"Find the response to a unit step{', with the delay set aside' * (loop.delay != 0)}."):
        work.show(step_info_steps.transform_step, loop, step_transform, Y)
        return signal_of(work, Y, loop.time, shown=True, letter="Y")


def _damping(work: Work, loop: Loop, poles: list[Pole]) -> tuple[sp.Expr | None, sp.Expr | None]:
    """In discrete time, those of the poles ln(z), for a sample time of 1."""
    _, middle, last = loop.coefficients(loop.ratio.bottom)
    if not loop.discrete:
        if work.facts.signs(last) != {1}:
            return None, None
        natural = positive_square_root(last, work)
        return middle / (2 * natural), natural
    if not poles or poles[0].kind != "upper" or poles[0].value.free_symbols:
        return None, None
    decay, angle = -sp.log(last) / 2, sp.acos(-middle / (2 * sp.sqrt(last)))
    natural = sp.sqrt(decay**2 + angle**2)
    return decay / natural, natural


def _measured(work: Work, response: Response) -> Response:
    loop = response.loop
    unit = loop.with_unit_gain
    speed, plain = _without_parameters(loop, unit)
    if plain is not None:
        transient = Transient(plain, loop.time)
        return replace(response, measures=transient.measures(), speed=speed, transient=transient)
    if loop.discrete or loop.bottom.degree() != 2 or loop.top.degree() > 1:
        names = sorted(map(str, unit.expr.free_symbols - {loop.variable}))
        raise SymctrlError(
            f"I cannot do this, because the measures have no formula in {', '.join(names)}. There are formulas for a "
            "gain, a time scale, and a second-order G(s) with at most one zero. "
            f'Give values, as in assume="{names[0]} = 1".'
        )
    work.notes.append(
        "The rise time and the settling time have no closed form in these parameters, so their results are "
        "None. Give the parameters values to get them; the steps show the usual estimates where there are any."
    )
    return replace(response, measures=second_order_peak(unit, response.poles[0].is_complex, work))


def _without_parameters(loop: Loop, G: Ratio) -> tuple[sp.Expr, Ratio | None]:
    """`(c, G(c s))` for a c that leaves no parameter, if there is one. Its times are c times as long."""
    x, field, order = loop.variable, G.field, G.bottom.degree()
    speed = sp.S.One
    if not loop.discrete and field.to_polynomial(G.bottom).free_symbols - {x}:
        last, before = G.bottom.to_dense()[:-3:-1]
        number, speed = field.expr(last / before).as_coeff_Mul()
        speed *= sp.sign(number)  # the quotient is positive for stable poles, but a parameter in it may be negative
    top, bottom = (
        sp.Add(*(tidy(field.expr(c) * speed ** (n - order)) * x**n for (n,), c in poly.items()))
        for poly in (G.top, G.bottom)
    )
    if (top.free_symbols | bottom.free_symbols) - {x}:
        return speed, None
    return speed, read_ratio(quotient(top, bottom), x, Facts())


def _as_results(response: Response) -> Results:
    found = response.measures
    assert found is not None
    return {
        "overshoot": 100 * found.height,
        "peak_time": response.instant(found.peak),
        "rise_time": None if found.rise is None else found.rise / response.speed,
        "settling_time": response.instant(found.settled),
    }


def _answer(response: Response, results: Results) -> Iterator[Any]:
    if results["overshoot"] is None:
        yield quantity("overshoot", None)
    else:
        yield quantity("overshoot", results["overshoot"], "%")
        for key, symbol in _TIMES.items():
            if results[key] is not None or key == "peak_time":
                yield quantity(name(symbol), results[key], unit_of(results[key], response.loop.discrete))
    yield quantity("final value", results["final_value"])
    for key in ("zeta", "omega_n") if results["zeta"] is not None else ():
        if results[key] != sp.Symbol(key):
            yield quantity(name(key), results[key])
    if response.measures is not None and results["rise_time"] is None:
        rules = [one for one in estimates(response, results) if one.key in ("rise_time", "settling_time")]
        yield "By the rules of thumb:" if rules else None
        yield from (chain(name(_TIMES[one.key]), Link(node(one.value), "≈")) for one in rules)


TASK = Task(
    name="step_info",
    title="Measures of a step response",
    summary="Overshoot, peak time, rise time and settling time, beside the rules of thumb.",
    givens=(givens.system(),),
    results=(
        Result("overshoot", "in per cent of the final value; None, like the times, if that is 0 or does not exist"),
        Result("peak_time", "the time of the highest point; None without an overshoot; in z, all times are samples"),
        Result("rise_time", "from first reaching 10 % of the final value to first reaching 90 %"),
        Result("settling_time", "from when the response stays within 2 % of the final value"),
        Result("final_value", "None if the response does not settle"),
        Result("zeta", "the damping ratio of a system of second order"),
        Result("omega_n", "its natural frequency"),
    ),
    methods={"response": find},
    verify=step_info_checks.verify,
    checkpoints=step_info_checkpoints.checkpoints,
    endings=(("overshoot",), ("peak_time",), ("rise_time",), ("settling_time",), ("final_value",), ("zeta", "omega_n")),
    example={"G": "25/(s^2 + 6s + 25)"},
)
