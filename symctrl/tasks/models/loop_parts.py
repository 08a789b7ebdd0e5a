"""What the tasks on loops share: reading a block, and the names that people give to their quantities."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import RatioMatrix, tidy_function, transfer_matrix
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace, System, Transfer, expressions, symbols_in
from symctrl.algebra.time import Time
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.errors import SymctrlError
from symctrl.reading.diagrams import without_arguments
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key
from symctrl.reading.systems import read_system
from symctrl.tasks import givens
from symctrl.tasks.models import transfer
from symctrl.tasks.models.transfer_function import from_matrices
from symctrl.tasks.work import Work


def block_keys(meaning: str) -> dict[str, str]:
    """The keys of a system, with G as the one that is passed by position."""
    return {"G": meaning} | {key: text for key, text in givens.SYSTEM_KEYS.items() if key != "G"}


def read_block(reader: Reader, raw: Mapping[str, Any]) -> System:
    """A system whose G may be a number or a mere name."""
    given = {key: without_arguments(value) if key == "G" else value for key, value in raw.items()}
    found = read_system(reader, given)
    if found is None:
        raise SymctrlError("G is missing: give a transfer function, or A, B, C and D, or an equation.")
    if isinstance(found, StateSpace):
        givens.require_constant(found, found.time, "transition_matrix")
        if found.B is None:
            raise SymctrlError("B is missing: a transfer function needs an input.")
    elif any(expr.has(t) for expr in expressions(found)):
        raise SymctrlError("G depends on t. A time-varying system has no transfer function.")
    return found


def show_ratios(work: Work, system: System) -> RatioMatrix:
    """The transfer matrix of a rational system with nothing cancelled, and the working that leads to it."""
    if not isinstance(system, StateSpace):
        return transfer.show_transfer_matrix(work, system)
    with work.under("Find the transfer function of the model."):
        return from_matrices(work, system)


def as_functions(G: RatioMatrix) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(*G.shape, [tidy_function(entry) for entry in G.entries])


def functions_of(system: System) -> sp.ImmutableMatrix:
    """The transfer matrix, without any working."""
    if isinstance(system, Transfer):
        return system.G
    complete = transfer.with_outputs(system) if isinstance(system, StateSpace) else system
    return as_functions(transfer_matrix(complete, Facts()))


def free_names(stems: Iterable[str], problem: Any) -> tuple[str, ...]:
    """Those that are not the name of a parameter."""
    taken = {spelling_key(symbol.name) for symbol in symbols_in(problem)}
    return tuple(stem for stem in stems if spelling_key(stem) not in taken)


def function_names(stems: Iterable[str], variable: sp.Symbol, problem: Any) -> tuple[str, ...]:
    """T(s) and T for each free stem."""
    return tuple(text for stem in free_names(stems, problem) for text in (f"{stem}({variable})", stem))


def ratio_names(outputs: Iterable[str], source: str, variable: sp.Symbol) -> tuple[str, ...]:
    """Y/R and Y(s)/R(s), also as LaTeX writes them."""
    pairs = [(f"{top}{end}", f"{source}{end}") for top in outputs for end in ("", f"({variable})")]
    return tuple(text for a, b in pairs for text in (f"{a}/{b}", rf"\frac{{{a}}}{{{b}}}"))


def at_infinity(letter: str) -> tuple[str, ...]:
    """The ways to write a signal's final value."""
    return tuple(letter + end for end in ("(oo)", "(∞)", r"(\infty)", "_inf", "_∞", r"_\infty"))


def signal_checkpoints(gains: Mapping[str, sp.Expr], source: str, time: Time) -> Iterator[Checkpoint]:
    """Each signal is its gain times the `source`, for which the work may go on to choose a step or another input."""
    x, key = time.frequency, f"signal {source}"
    usual = (x / (x - 1), x / (x - 1) ** 2) if time.discrete else (1 / x, 1 / x**2, 1 / x**3)
    yield Checkpoint(key, (f"{source}({x})", source), sp.Symbol(source), others=usual, is_block=True, is_loose=True)
    for signal, gain in gains.items():
        rules = (lambda seen, gain=gain: gain * seen[key],)
        yield Checkpoint(
            f"signal {signal}", (f"{signal}({x})", signal), gain * sp.Symbol(source), rules=rules, is_block=True
        )
