"""The transform of a differential or difference equation, with its initial values."""

from dataclasses import dataclass, replace

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.symbols import free_symbol, k, s, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.initial_value_problem import InitialValueProblem
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import Name, equal, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.initial_values import initial_name
from symctrl.tasks.transforms import forward
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work

_Values = dict[int, sp.Expr]


@dataclass(frozen=True)
class Transformed:
    """The equation as `operator` Y = `stored` + `driven`, for the aligned `problem`.

    `stored` comes from the initial values alone. `U` and `R` are the transforms of the input and the forcing term.
    """

    problem: InitialValueProblem
    operator: sp.Expr
    stored: sp.Expr
    driven: sp.Expr
    U: sp.Expr
    R: sp.Expr


def operation_name(time: Time) -> str:
    return "shift" if time.discrete else "derivative"


def initial_terms(n: int, discrete: bool) -> list[tuple[int, sp.Expr]]:
    """The initial values in the transform of the n-th derivative or shift, each with its factor."""
    if not discrete:
        return [(j, -(s ** (n - 1 - j))) for j in range(n)]
    return [(j, -(z ** (n - j))) for j in range(n)] + [(j, z ** (n - j)) for j in range(-1, n - 1, -1)]


def initial_part(side: _Values, values: _Values, discrete: bool) -> sp.Expr:
    """What the initial values add to the transform of one side."""
    terms = (c * factor * values.get(j, 0) for n, c in side.items() for j, factor in initial_terms(n, discrete))
    return sp.collect(sp.expand_mul(sp.Add(*terms)), z if discrete else s)


def input_samples(problem: InitialValueProblem) -> _Values:
    """Those that forward shifts of the input bring in."""
    count = max(problem.right, default=0) if problem.discrete and problem.initial else 0
    return {j: waves.sample(waves.with_steps(problem.u, problem.time), j, problem.time) for j in range(count)}


def right_side_at(problem: InitialValueProblem, index: int) -> sp.Expr:
    time = problem.time
    u, forcing = (waves.with_steps(signal, time) for signal in (problem.u, problem.forcing))
    given = waves.sample(forcing.xreplace({k: k + index}), 0, time) if problem.initial or index >= 0 else 0
    return sp.Add(given, *(c * waves.sample(u, index + n, time) for n, c in problem.right.items()))


def _aligned(work: Work, problem: InitialValueProblem) -> InitialValueProblem:
    """A difference equation shifted so that it holds from k = 0 on, with the initial values that this needs."""
    if not problem.discrete or not problem.initial or problem.starts_late:
        return problem
    values, lowest, order = dict(problem.initial), min(problem.left), problem.order
    if min(values) > 0:
        work.nonzero(problem.left[lowest])
        for j in reversed(range(min(values))):
            later = sp.Add(*(c * values[j + n - lowest] for n, c in problem.left.items() if n != lowest))
            values[j] = tidy((right_side_at(problem, j - lowest) - later) / problem.left[lowest])
        work.show(_backward_step, problem, values)
    first = min(values)
    shift = first - lowest
    left, right = ({n + shift: c for n, c in side.items()} for side in (problem.left, problem.right))
    initial = {j: values[j] for j in range(first, first + order)}
    result = replace(problem, left=left, right=right, forcing=problem.forcing.xreplace({k: k + shift}), initial=initial)
    if shift:
        heading = say(
            "Put {} in place of {}, so that the equation starts from the initial values at {}.",
            k + shift,
            k,
            equal(k, 0),
        )
        work.show(lambda: step(heading, _equation(result)))
    return result


def _backward_step(problem: InitialValueProblem, values: _Values) -> Step:
    lowest, lines = min(problem.left), []
    for j in reversed(range(min(problem.initial))):
        known = (
            times(c, initial_name(problem, j) if n == lowest else values[j + n - lowest])
            for n, c in problem.left.items()
        )
        line = equal(total(known), right_side_at(problem, j - lowest))
        lines.append(say("At {}, {} gives {}.", equal(k, j - lowest), line, equal(initial_name(problem, j), values[j])))
    return step(say("The transform starts at {}, so run the equation backwards to there.", equal(k, 0)), lines)


def signal_at(letter: str, n: int, discrete: bool) -> Name:
    return signal_name(letter, None, k + n, True) if discrete else Name(letter, primes=n)


def _equation(problem: InitialValueProblem) -> Chain:
    left, right = (
        [times(c, signal_at(letter, n, problem.discrete)) for n, c in side.items()]
        for letter, side in ((problem.output, problem.left), (problem.input, problem.right))
    )
    return chain(total(left), total([*right, problem.forcing]))


def _forcing_letter(problem: InitialValueProblem) -> str:
    """One that no signal has, and whose capital is no parameter, as the R of a circuit is."""
    parameters = sp.Tuple(*problem.left.values(), *problem.right.values(), problem.forcing, problem.u).free_symbols
    return str(free_symbol("rwvg", [problem.output, problem.input, *(str(x).lower() for x in parameters)]))


def _transformed_signal(work: Work, signal: sp.Expr, letter: str, what: str) -> sp.Expr:
    if signal == 0:
        return sp.S.Zero
    label = signal_label(letter, work.time)
    with work.under(say(f"Transform {what} {{}}.", equal(label, signal))):
        return forward.show_transform(work, signal, letter, what)


def transform_equation(work: Work, given: InitialValueProblem) -> Transformed:
    work.time = given.time
    given = replace(given, left={n: c for n, c in given.left.items() if tidy(c) != 0})
    if not given.left or (given.order < len(given.initial) and not given.starts_late):
        raise SymctrlError(
            "With these parameter values the equation loses its order, so the initial values do not fit."
        )
    work.nonzero(given.left[max(given.left)])
    problem, discrete = _aligned(work, given), given.discrete
    unforced = _aligned(work.unrecorded(), replace(given, u=sp.S.Zero, forcing=sp.S.Zero))
    U = _transformed_signal(work, problem.u, problem.input, "the input")
    R = _transformed_signal(work, problem.forcing, _forcing_letter(problem), "the forcing term")
    stored = -initial_part(problem.left, unforced.initial, discrete)
    carried = -initial_part(problem.left, problem.initial, discrete) - stored
    carried += initial_part(problem.right, input_samples(problem), discrete)
    driven = problem.operator(problem.right) * U + R + sp.expand(carried)
    return Transformed(problem, problem.operator(problem.left), stored, driven, U, R)
