"""The public function of each task, and its reference text."""

import inspect
from collections.abc import Callable
from typing import Any

from symctrl.derivation.derivation import Derivation
from symctrl.tasks.declaration import Task
from symctrl.tasks.solving import solve


def function_for(task: Task) -> Callable[..., Derivation]:
    def function(*arguments: Any, **givens: Any) -> Derivation:
        return solve(task.name, *arguments, **givens)

    first, *others = task.keys
    kinds = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
    parameters = [inspect.Parameter(key, kinds[key != first], default=None) for key in (first, *others)]
    if task.further:
        parameters.append(inspect.Parameter("named", inspect.Parameter.VAR_KEYWORD))
    function.__signature__ = inspect.Signature(parameters, return_annotation=Derivation)  # type: ignore[attr-defined]
    function.__name__ = function.__qualname__ = task.name
    function.__module__ = "symctrl"
    function.__doc__ = _docstring(task)
    return function


def _docstring(task: Task) -> str:
    example = ", ".join(f"{key}={value!r}" for key, value in task.example.items())
    return "\n".join(
        [
            task.summary,
            "\nGivens:",
            *(f"    {key}: {meaning}" for key, meaning in task.keys.items()),
            *([f"    any other name: {task.further}"] if task.further else []),
            "\nResults:",
            *(f"    {result.name}: {result.meaning}" for result in task.results),
            "\n>>> import symctrl",
            f">>> d = symctrl.{task.name}({example})",
            ">>> list(d.results), d.verify()",
            f"({[result.name for result in task.results]}, True)\n",
        ]
    )
