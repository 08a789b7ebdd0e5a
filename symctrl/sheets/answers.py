"""One student's answer file, read and matched with the problems of a sheet."""

import re
from dataclasses import dataclass, field
from typing import Any

from symctrl.errors import suggestion
from symctrl.sheets.parts import Part
from symctrl.sheets.shape import Shape
from symctrl.sheets.sheet import Entry, Sheet
from symctrl.sheets.typed_yaml import Item, load, plain

_FILE_KEYS = ("version", "student", "name", "title", "note", "systems", "answers", "problems")
_ITEM_KEYS = ("answer", "work", "task", "problem", "number", "name", "title", "note")
_NUMBERED_LINE = re.compile(r"^(\d+)[.)](?: +(?!.*:(?: |$))|$)", re.MULTILINE)  # 1) ... in place of 1: ...
_AROUND_A_NUMBER = re.compile(r"^(?:problem|exercise|question|task|[qp](?=\d))\s*|[.)]$", re.IGNORECASE)


@dataclass
class Submission:
    """One file. `attempts` are keyed by the problem's number; `fault` says why it could not be read."""

    path: str
    student: str = ""
    attempts: dict[int, dict[str, Any]] = field(default_factory=dict)
    fault: str = ""
    parts: list[Part] = field(default_factory=list)


def read_submission(text: str, path: str, sheet: Sheet) -> Submission:
    """Answers keyed by number, name or title; or a copy of the sheet with the answers filled in."""
    shape, root = Shape(path), load(_NUMBERED_LINE.sub(r"\1: ", text), path)
    top = {"answers": root} if isinstance(root.value, list) else shape.mapping(root, "an answer file")
    labels = [label for entry in sheet.entries for label in (entry.title, entry.name)]
    top = {key.lower() if key.lower() in _FILE_KEYS and key not in labels else key: item for key, item in top.items()}
    shape.require_version(top)
    listed = top.get("answers") or top.get("problems")
    if listed is not None:
        shape.mapping(Item(top, root.line), "an answer file", _FILE_KEYS)
    answers = {key: item for key, item in top.items() if key not in _FILE_KEYS} if listed is None else listed.value
    if isinstance(answers, dict):
        pairs = list(answers.items())
    elif isinstance(answers, list):
        pairs = [(_label(item, n, sheet), item) for n, item in enumerate(answers, 1)]
    elif answers:
        raise shape.error(listed or root, "give each answer on a line of its own, as in 1: ...")
    else:
        pairs = []
    attempts = {}
    for label, item in pairs:
        number = _number(shape, label, item, sheet)
        if number in attempts:
            raise shape.error(item, f"problem {label} is answered twice.")
        attempts[number] = _attempt(shape, item)
    return Submission(path, shape.text(top, "student") or shape.text(top, "name"), attempts)


def _number(shape: Shape, label: str, item: Item, sheet: Sheet) -> int:
    """That of the problem that a label names: as it stands, or else in any case, or as in Q1 and Problem 1."""
    names = {entry.number: [*filter(None, [entry.title, entry.name]), str(entry.number)] for entry in sheet.entries}
    bare = _AROUND_A_NUMBER.sub("", label)
    found = (
        [n for n, own in names.items() if label in own]
        or [n for n, own in names.items() if label.casefold() in map(str.casefold, own)]
        or [n for n, own in names.items() if bare in own]
    )
    if not found:
        hint = suggestion(label, (name for own in names.values() for name in own))
        raise shape.error(item, f"the sheet has no problem {label}.{hint}")
    if len(found) > 1 and bare not in map(str, found):
        raise shape.error(item, f"{label} may be problem {found[0]} or problem {found[1]}. Give its number.")
    return found[0] if len(found) == 1 else int(bare)


def _label(item: Item, position: int, sheet: Sheet) -> str:
    """An item of a list says which problem it is for, or it is a copy of one, or else its place tells."""
    keys = item.value if isinstance(item.value, dict) else {}
    for key in ("problem", "number"):
        if key in keys:
            return str(keys[key].value)
    for key in ("name", "title"):
        numbers = [entry.number for entry in sheet.entries if key in keys and getattr(entry, key) == keys[key].value]
        if len(numbers) == 1:
            return str(numbers[0])
    copied = [entry.number for entry in sheet.entries if _is_copy(keys, entry)]  # others may have been deleted
    return str(copied[0] if len(copied) == 1 else position)


def _is_copy(keys: dict[str, Item], entry: Entry) -> bool:
    typed = {key: plain(item) for key, item in keys.items()}
    shared = typed.keys() & entry.givens.keys() - {"assume"}  # a named system adds its own assumptions
    return typed.get("task") == entry.task and all(typed[key] == entry.givens[key] for key in shared)


def _attempt(shape: Shape, item: Item) -> dict[str, Any]:
    if isinstance(item.value, dict):
        return shape.attempt(item.value) or _lines_with_colons(shape, item.value)
    is_work = isinstance(item.value, list) or "\n" in item.value.strip()
    return {"work" if is_work else "answer": plain(item)} if item.value else {}


def _lines_with_colons(shape: Shape, items: dict[str, Item]) -> dict[str, Any]:
    """YAML takes lines such as those of a Routh array, s^2: 1 4, for keys and values."""
    for key, item in items.items():
        if key not in ("answer", "work") and (hint := suggestion(key, ("answer", "work"))):
            raise shape.error(item, f"an answer has no key {key}.{hint}")
    if not items or items.keys() & _ITEM_KEYS:
        return {}
    return {"work": [f"{key}: {shape.text(items, key)}" for key in items]}
