"""A problem sheet, read and checked for its form. docs/sheets.md describes the format."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from symctrl.errors import SymctrlError, is_misspelt, suggestion
from symctrl.reading.systems import SYSTEM_KEYS
from symctrl.sheets.shape import Shape
from symctrl.sheets.typed_yaml import Item, load, plain
from symctrl.tasks import catalog
from symctrl.tasks.declaration import Task

_SHEET_KEYS = ("version", "title", "note", "systems", "problems")
_PROBLEM_KEYS = ("title", "name", "note", "task", "answer", "work")
_KEYS_OF_A_SYSTEM = (*(key for key in SYSTEM_KEYS if key != "system"), "assume")
_REFERENCE = re.compile(r"([A-Za-z][\w-]*)\.([A-Za-z]\w*)")


class Use(NamedTuple):
    """A result of an earlier problem."""

    number: int
    result: str


@dataclass(frozen=True)
class Entry:
    """One problem. `uses` holds the givens that are earlier results, and `attempt` its answer or work."""

    number: int
    line: int
    task: str = ""
    title: str = ""
    name: str = ""
    note: str = ""
    givens: dict[str, Any] = field(default_factory=dict)
    uses: dict[str, Use] = field(default_factory=dict)
    attempt: dict[str, Any] = field(default_factory=dict)
    fault: str = ""


@dataclass(frozen=True)
class Sheet:
    title: str
    note: str
    entries: tuple[Entry, ...]


def read_sheet(text: str, name: str) -> Sheet:
    shape, root = Shape(name), load(text, name)
    if isinstance(root.value, dict):
        shape.require_version(root.value)
    top = shape.mapping(root, "a sheet", _SHEET_KEYS)
    problems = top.get("problems")
    if problems is None or not isinstance(problems.value, list) or not problems.value:
        raise shape.error(problems or root, "a sheet needs problems: a list whose items each begin with a dash.")
    named = shape.mapping(top["systems"], "systems") if "systems" in top else {}
    systems = {label: shape.mapping(item, f"the system {label}", _KEYS_OF_A_SYSTEM) for label, item in named.items()}
    reader = _EntryReader(shape, systems)
    entries = tuple(map(reader.read, problems.value))
    return Sheet(shape.text(top, "title"), shape.text(top, "note"), entries)


class _EntryReader:
    """Reads the problems in their order, since each may name a system or an earlier problem."""

    def __init__(self, shape: Shape, systems: dict[str, dict[str, Item]]) -> None:
        self.shape, self.systems = shape, systems
        self.count = 0
        self.named: dict[str, Entry] = {}

    def read(self, item: Item) -> Entry:
        """An unknown task fails that problem alone."""
        self.count += 1
        items = self.shape.mapping(item, "a problem")
        task, title, name, note = (self.shape.text(items, key) for key in ("task", "title", "name", "note"))
        if name in (*self.named, *self.systems):
            raise self.shape.error(items["name"], f"the name {name} is already in use.")
        if not task:
            for key in items:
                if key != "task" and suggestion(key, ["task"]):
                    raise self.shape.error(items[key], f"a problem has no key {key}. Did you mean task?")
            raise self.shape.error(item, "this problem names no task.")
        entry = Entry(self.count, item.line, task, title, name, note)
        try:
            declared = catalog.load(task)
        except SymctrlError as error:
            entry = replace(entry, fault=str(error))
        else:
            givens, uses = self._givens(declared, item)
            entry = replace(entry, givens=givens, uses=uses, attempt=self.shape.attempt(items))
        if name:
            self.named[name] = entry
        return entry

    def _givens(self, task: Task, item: Item) -> tuple[dict[str, Any], dict[str, Use]]:
        keys = [*_PROBLEM_KEYS, *task.keys, "system", "method"]
        items = self.shape.mapping(item, "a problem")
        further = [key for key in items if task.takes(key) and not is_misspelt(key, keys)]
        self.shape.mapping(item, f"a problem of {task.name}", dict.fromkeys([*keys, *further]))
        givens = {key: plain(child) for key, child in items.items() if key not in _PROBLEM_KEYS}
        uses = {}
        label = givens.get("system")
        if isinstance(label, str) and label in self.systems:
            del givens["system"]
            givens = _with_system(task, self.systems[label], givens)
        elif isinstance(label, str) and (label in self.named or re.fullmatch(r"[A-Za-z][\w-]+", label)):
            del givens["system"]
            uses["system" if "system" in task.keys else next(iter(task.keys))] = self._main_result(items["system"])
        for key, value in givens.items():
            reference = _REFERENCE.fullmatch(value.strip()) if isinstance(value, str) else None
            is_transpose = task.further and reference and reference[2] == "T" and reference[1] in givens
            if reference and not is_transpose:
                uses[key] = self._result(items.get(key, item), *reference.groups())
        return {key: value for key, value in givens.items() if key not in uses}, uses

    def _main_result(self, item: Item) -> Use:
        name = str(item.value)
        if name not in self.named:
            hint = suggestion(name, [*self.systems, *self.named])
            raise self.shape.error(item, f"no system or earlier problem is named {name}.{hint}")
        source = self.named[name]
        return Use(source.number, "" if source.fault else catalog.load(source.task).results[0].name)

    def _result(self, item: Item, name: str, result: str) -> Use:
        if name not in self.named:
            raise self.shape.error(item, f"no earlier problem is named {name}.{suggestion(name, self.named)}")
        source = self.named[name]
        results = [result] if source.fault else [one.name for one in catalog.load(source.task).results]
        if result not in results:
            raise self.shape.error(item, f"{name} has no result {result}. Its results are {', '.join(results)}.")
        return Use(source.number, result)


def _with_system(task: Task, system: dict[str, Item], own: dict[str, Any]) -> dict[str, Any]:
    """What the task takes of a named system. The problem's own givens win, and the assumptions add up."""
    shared = {("F" if key == "G" and "F" in task.keys else key): plain(child) for key, child in system.items()}
    taken = {key: value for key, value in shared.items() if key in task.keys or (task.further and len(key) == 1)}
    assumed = [part for part in (shared.get("assume"), own.get("assume")) if part]
    return taken | own | ({"assume": assumed} if assumed else {})
