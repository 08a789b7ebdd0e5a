"""Each task's form, from its declaration."""

from typing import Any

from symctrl.exercises import catalog as exercises
from symctrl.reading.systems import SYSTEM_KEYS
from symctrl.render.document import in_words
from symctrl.tasks import catalog
from symctrl.tasks.declaration import Given, Task

_WAYS = {
    "Matrices": ("A", "B", "C", "D", "discrete"),
    "Transfer function": ("G",),
    "Equation": ("equation",),
}
_NAMES_OF_WAYS = {"p": "Polynomial"}
_ASSUME = {
    "key": "assume",
    "meaning": "what is known of the parameters",
    "optional": True,
    "sample": "m > 0, 0 < zeta < 1",
}
_SHORTER = {"D": "the feedthrough, if any"}
_SAMPLES = {
    "A": "[0 1; -2 -3]",
    "B": "[0; 1]",
    "C": "[1 0]",
    "G": "(s + 3)/(s^2 + 3s + 2)",
    "equation": "y'' + 3y' + 2y = u",
}


def topics() -> list[dict[str, Any]]:
    return [
        {"topic": topic, "tasks": [_form(catalog.load(name)) for name in names]}
        for topic, names in catalog.FAMILIES.values()
        if names
    ]


def _form(task: Task) -> dict[str, Any]:
    fields = [field for given in task.givens for field in _fields(given)]
    exercise = exercises.EXERCISES.get(task.name)
    return {
        "name": task.name,
        "title": task.title,
        "summary": task.summary,
        "fields": [*fields, _ASSUME],
        "further": task.further,
        "methods": [{"name": name, "title": in_words(name)} for name in task.methods if len(task.methods) > 1],
        "results": [{"name": result.name, "meaning": result.meaning} for result in task.results],
        "example": {key: _typed(value) for key, value in task.example.items()},
        "levels": [level.title for level in exercise.levels] if exercise else [],
    }


def _fields(given: Given) -> list[dict[str, Any]]:
    """A field with a `way` belongs to one of the ways to give a system, and is shown only with it."""
    keys = [key for key in given.keys if key != "system"]
    ways: dict[str, str] = {}
    if given.keys.keys() >= SYSTEM_KEYS.keys():
        ways = {key: way for way, its_keys in _WAYS.items() for key in its_keys}
        ways |= {key: _NAMES_OF_WAYS[key] for key in keys if key in _NAMES_OF_WAYS}
    return [
        {
            "key": key,
            "meaning": _SHORTER[key] if key in ways and key in _SHORTER else _meaning(given, key),
            "optional": not given.required and key not in ways,
            "flag": key in given.flags,
            "options": given.options,
            "way": ways.get(key),
            "sample": _SAMPLES.get(key) if key in ways else None,
        }
        for key in keys
    ]


def _meaning(given: Given, key: str) -> str:
    """Without the options of a choice, which its menu shows."""
    return given.keys[key].removesuffix(f": {', '.join(given.options)}")


def _typed(value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return ", ".join(map(_typed, value))
    return str(value).lower() if isinstance(value, bool) else str(value)
