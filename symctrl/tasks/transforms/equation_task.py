"""What the tasks `solve_ode` and `solve_difference` share: their given, their results and their method."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.rational import read_ratio
from symctrl.algebra.symbols import z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.book_form import in_lowest_terms
from symctrl.algebra.transforms.initial_value_problem import InitialValueProblem
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import Name, name, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.initial_value_problem import read_initial_value_problem
from symctrl.tasks.declaration import Given, Result, Results
from symctrl.tasks.figures.signals import sketch_step
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms import equation_steps, nesting
from symctrl.tasks.transforms.equation_transform import transform_equation
from symctrl.tasks.transforms.inversion import Inverse, answer_lines
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work

RESULTS = (
    Result("y", "the solution"),
    Result("Y", "its transform"),
    Result("free", "the solution for the same initial values and no input"),
    Result("forced", "the rest: the solution for the same input and initial values of zero"),
)


def problem_given(time: Time, equation: str, initial: str) -> Given:
    keys = {
        "equation": f'a linear equation with constant coefficients, such as "{equation}"',
        "initial": f"such as {initial}; by default the system is at rest",
        "u": f"the input: a signal in {time.variable}, or step, impulse or ramp",
    }
    return Given("problem", keys, lambda reader, raw: read_initial_value_problem(reader, raw, time))


def find(work: Work, problem: InitialValueProblem) -> Results:
    found, time = transform_equation(work, problem), problem.time
    tops = {"free": found.stored, "forced": found.driven}
    shares = {part: in_lowest_terms(top / found.operator, time, work) for part, top in tops.items()}
    Y = in_lowest_terms(sp.Add(*shares.values()), time, work)
    if time.discrete and (ratio := read_ratio(Y, z, work.facts)).top.degree() > ratio.bottom.degree():
        raise SymctrlError(
            f"The equation is not causal: {problem.output} would have to start before k = 0, because it depends "
            "on later inputs."
        )
    label = name(problem.transform_letter, Y, time.frequency)
    work.show(equation_steps.rules_step, found, label)
    work.show(equation_steps.equation_step, found, label)
    work.show(equation_steps.solving_step, found, label, shares)
    work.show(equation_steps.resonance_step, found, shares["forced"], work.facts)
    whole, inverses = _show_inverses(work, problem, Y, shares)
    work.answer(_answer, problem, Y, whole, inverses)
    return {"y": whole.value, "Y": Y} | {part: inverse.value for part, inverse in inverses.items()}


def _show_inverses(
    work: Work, problem: InitialValueProblem, Y: sp.Expr, shares: dict[str, sp.Expr]
) -> tuple[Inverse, dict[str, Inverse]]:
    """The solution, and its free and forced part."""
    time, letter = problem.time, problem.transform_letter
    inverses = {part: Inverse.of(sp.S.Zero) for part in shares}
    present = [part for part, share in shares.items() if share != 0]
    for part in present:
        own, purpose = (f"{letter}_{part}", f" for the {part} response") if len(present) == 2 else (letter, "")
        with work.under(say(f"Invert {{}}{purpose}.", name(own, None, time.frequency))):
            inverses[part] = nesting.signal_of(work, shares[part], time, own)
    if len(present) == 2:
        whole, drawn = nesting.signal_of(work.unrecorded(), Y, time), inverses
        work.show(_sum_step, problem, whole, inverses)
    else:
        whole, drawn = inverses["free" if "free" in present else "forced"], {}
    work.show(sketch_step, [(_label(problem, part), one.value) for part, one in ({"": whole} | drawn).items()], time)
    return whole, inverses


def _label(problem: InitialValueProblem, part: str = "", meaning: Any = None) -> Name:
    return signal_label(f"{problem.output}_{part}" if part else problem.output, problem.time, meaning)


def _sum_step(problem: InitialValueProblem, whole: Inverse, inverses: dict[str, Inverse]) -> Step:
    parts = total(_label(problem, part, inverse.value) for part, inverse in inverses.items())
    shown = whole.value if whole.value.has(sp.CRootOf) else whole.exact()
    return step("The solution is the sum of the free and the forced response.", chain(_label(problem), parts, shown))


def _answer(problem: InitialValueProblem, Y: sp.Expr, whole: Inverse, inverses: dict[str, Inverse]) -> Iterator[Block]:
    yield from answer_lines(_label(problem), whole)
    yield stated(name(problem.transform_letter, None, problem.time.frequency), Y)
    for part, inverse in inverses.items():
        if inverse is not whole:
            yield stated(_label(problem, part), inverse.exact() if inverse.in_parts else inverse.value)
