"""The JSON of a request, tested for its form. Its values are text and numbers, and never name a file."""

import json
from collections.abc import Mapping
from typing import Any, NoReturn, TypeAlias

from symctrl.errors import SymctrlError, suggestion

Query: TypeAlias = dict[str, Any]
Keys: TypeAlias = Mapping[str, tuple[type, ...]]

_KINDS = {
    str: "text",
    dict: "an object",
    list: "a list",
    bool: "true or false",
    int: "a whole number",
    float: "a number",
}
_DEEPEST = 5
_NOT_GIVENS = ("task", "answer", "work", "hint")


def read_query(body: bytes, keys: Keys) -> Query:
    """A key whose value is null counts as absent."""
    try:
        query = json.loads(body, parse_constant=_refuse_constant)
    except RecursionError:
        raise SymctrlError("The request is nested too deeply.") from None
    except ValueError as error:
        raise SymctrlError(f"The request is not JSON: {error}.") from None
    if not isinstance(query, dict):
        raise SymctrlError('The request must be an object, such as {"task": "expm", "given": {"A": "[0 1; -2 -3]"}}.')
    query = {key: value for key, value in query.items() if value is not None}
    for key, value in query.items():
        if key not in keys:
            hint = suggestion(key[:40], keys) or f" Its keys are {', '.join(keys)}."
            raise SymctrlError(f"The request has no key {key[:40]!r}.{hint}")
        if type(value) not in keys[key]:
            raise SymctrlError(f"{key} must be {' or '.join(_KINDS[kind] for kind in keys[key])}.")
        _require_plain(key, value, 0)
    for key in query.setdefault("given", {}).keys() & _NOT_GIVENS:
        raise SymctrlError(f"{key} is no given: it belongs beside given.")
    return query


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is no number")


def _require_plain(label: str, value: Any, depth: int) -> None:
    if depth > _DEEPEST:
        raise SymctrlError(f"{label} is nested too deeply.")
    if isinstance(value, str) and value.lstrip().startswith("@"):
        raise SymctrlError(f"{label} begins with @, but @FILE is for the command line alone. Paste the file's text.")
    if isinstance(value, dict):
        for key, item in value.items():
            _require_plain(key[:40], item, depth + 1)
    elif isinstance(value, list):
        for item in value:
            _require_plain(label, item, depth + 1)


def task_of(query: Query) -> str:
    if "task" not in query:
        raise SymctrlError("The request names no task.")
    return str(query["task"])
