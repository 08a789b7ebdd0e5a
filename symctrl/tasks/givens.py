"""The kinds of given that tasks declare."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.time import Time
from symctrl.algebra.walking import expressions
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading import values
from symctrl.reading.reader import Reader
from symctrl.reading.systems import SYSTEM_KEYS, read_free_system, read_system
from symctrl.tasks.declaration import Given


def single(name: str, meaning: str, read: Callable[[Reader, str, Any], Any], **options: Any) -> Given:
    return Given(name, {name: meaning}, lambda reader, raw: read(reader, name, raw[name]), **options)


def square_matrix(name: str = "A", meaning: str = "a square matrix") -> Given:
    return single(name, meaning, values.read_square_matrix)


def transform(name: str, meaning: str, *variables: str) -> Given:
    return single(name, meaning, lambda reader, label, raw: values.read_transform(reader, label, raw, variables))


def whole_number(name: str, meaning: str) -> Given:
    return single(name, meaning, values.read_whole_number, required=False)


def flag(name: str, meaning: str) -> Given:
    return single(
        name, meaning, lambda _, label, raw: values.read_flag(label, raw), required=False, default=False, flags=(name,)
    )


def choice(name: str, meaning: str, options: tuple[str, ...]) -> Given:
    """One of some labels; None where it is not given."""
    return single(
        name,
        f"{meaning}: {', '.join(options)}",
        lambda _, label, raw: chosen(label, raw, options),
        required=False,
        options=options,
    )


def chosen(label: str, raw: Any, options: tuple[str, ...]) -> str:
    key = str(raw).strip().lower().replace("-", "_").replace(" ", "_")
    if key not in options:
        raise SymctrlError(
            f"{label} must be one of {', '.join(options)}, not {str(raw)[:40]!r}.{suggestion(key, options)}"
        )
    return key


def system(varying: bool = False, sets_time: bool = False) -> Given:
    """With `varying`, matrices may depend on time. With `sets_time`, later givens are read in the system's time."""

    def read(reader: Reader, raw: Mapping[str, Any]) -> Any:
        found = read_system(reader, raw, varying)
        if found is None:
            raise SymctrlError("The system is missing: give A, B, C and D, or G, or an equation.")
        if sets_time:
            reader.scope = reader.scope.but(time=found.time)
        if not (varying and isinstance(found, StateSpace)):
            require_time_invariant(found)
        return found

    return Given("system", SYSTEM_KEYS, read, flags=("discrete",))


def free_system() -> Given:
    """A state equation without an input, which may depend on time."""
    keys = {
        "A": "the system matrix, a function of t or of k",
        "equation": "in place of A, an equation in y, whose derivatives or samples are the states",
        "discrete": "time is discrete; by default, where A holds k and no t",
    }
    return Given("system", keys, read_free_system, flags=("discrete",))


def require_time_invariant(system: System) -> None:
    if isinstance(system, StateSpace):
        require_constant(system, system.time, "transition_matrix")
    elif not system.discrete and any(expr.has(t) for expr in expressions(system)):  # in G(z), t is a parameter
        raise SymctrlError("G depends on t. A time-varying system has no transfer function.")


def require_constant(matrices: Any, time: Time, other_task: str) -> None:
    """Refuse matrices that depend on time, or that use the transform's variable as a parameter."""
    if any(expr.has(time.variable) for expr in expressions(matrices)):
        raise SymctrlError(
            f"A matrix depends on {time.variable}, and this task is for constant matrices. A time-varying system "
            f"needs {other_task}; if {time.variable} is a parameter, give it another name."
        )
    require_free_of(matrices, time.frequency)


def require_free_of(matrices: Any, variable: sp.Symbol) -> None:
    if any(expr.has(variable) for expr in expressions(matrices)):
        raise SymctrlError(
            f"{variable} is the variable of the result, so it cannot be a parameter. Give it another name."
        )
