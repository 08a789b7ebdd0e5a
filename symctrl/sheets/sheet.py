"""A problem sheet, read and checked for its form. docs/sheets.md describes the format."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from symctrl.errors import SymctrlError, suggestion
from symctrl.sheets.typed_yaml import Item, load, plain
from symctrl.tasks import catalog
from symctrl.tasks.declaration import Task
from symctrl.tasks.givens import SYSTEM_KEYS

VERSION = 1
_SHEET_KEYS = ("version", "title", "note", "systems", "problems")
_PROBLEM_KEYS = ("title", "name", "note", "task", "answer", "work")
_REFERENCE = re.compile(r"([A-Za-z][\w-]*)\.([A-Za-z]\w*)")


@dataclass(frozen=True)
class Entry:
    """One problem. `uses` maps a given to an earlier problem's number and the name of its result."""

    number: int
    line: int
    task: str = ""
    title: str = ""
    name: str = ""
    note: str = ""
    givens: dict[str, Any] = field(default_factory=dict)
    uses: dict[str, tuple[int, str]] = field(default_factory=dict)
    attempt: dict[str, Any] = field(default_factory=dict)
    fault: str = ""


@dataclass(frozen=True)
class Sheet:
    title: str
    note: str
    entries: tuple[Entry, ...]


class Form:
    """Tests the shape of a file's items, and names the line of what is amiss."""

    def __init__(self, name: str) -> None:
        self.name = name

    def error(self, item: Item, reason: str) -> SymctrlError:
        return SymctrlError(f"{self.name}, line {item.line}: {reason}")

    def mapping(self, item: Item, what: str, keys: Collection[str] | None = None) -> dict[str, Item]:
        if not isinstance(item.value, dict):
            raise self.error(item, f"{what} must be lines of the form key: value.")
        for key, child in item.value.items():
            if keys is not None and key not in keys:
                raise self.error(
                    child, f"{what} has no key {key}.{suggestion(key, keys) or f' Its keys are {_listed(keys)}.'}"
                )
        return item.value

    def text(self, items: dict[str, Item], key: str) -> str:
        item = items.get(key)
        if item is not None and not isinstance(item.value, str):
            raise self.error(item, f"{key} must be text.")
        return "" if item is None else str(item.value).strip()

    def require_version(self, items: dict[str, Item]) -> None:
        if self.text(items, "version") not in ("", str(VERSION), f"{VERSION}.0"):
            raise self.error(
                items["version"], f"this symctrl reads version {VERSION}, not {items['version'].value}. Update symctrl."
            )

    def attempt(self, items: dict[str, Item]) -> dict[str, Any]:
        found: dict[str, Any] = {
            key: plain(items[key]) for key in ("answer", "work") if key in items and items[key].value
        }
        if len(found) > 1:
            raise self.error(items["work"], "give either answer or work, not both.")
        return found


def _listed(keys: Collection[str]) -> str:
    return ", ".join(keys)


def read_sheet(text: str, name: str) -> Sheet:
    form, root = Form(name), load(text, name)
    if isinstance(root.value, dict):
        form.require_version(root.value)
    top = form.mapping(root, "a sheet", _SHEET_KEYS)
    problems = top.get("problems")
    if problems is None or not isinstance(problems.value, list) or not problems.value:
        raise form.error(problems or root, "a sheet needs problems: a list whose items each begin with a dash.")
    named = form.mapping(top["systems"], "systems") if "systems" in top else {}
    keys = [*(key for key in SYSTEM_KEYS if key != "system"), "assume"]
    systems = {label: form.mapping(item, f"the system {label}", keys) for label, item in named.items()}
    entries: list[Entry] = []
    for number, item in enumerate(problems.value, 1):
        entries.append(_entry(form, number, item, systems, entries))
    return Sheet(form.text(top, "title"), form.text(top, "note"), tuple(entries))


def _entry(form: Form, number: int, item: Item, systems: dict[str, dict[str, Item]], earlier: list[Entry]) -> Entry:
    items = form.mapping(item, "a problem")
    words = {key: form.text(items, key) for key in ("task", "title", "name", "note")}
    numbers = {entry.name: entry.number for entry in earlier if entry.name}
    if words["name"] in (*numbers, *systems):
        raise form.error(items["name"], f"the name {words['name']} is already in use.")
    if not words["task"]:
        misspelt = next((key for key in items if suggestion(key, ["task"])), None)
        raise (
            form.error(items[misspelt], f"a problem has no key {misspelt}. Did you mean task?")
            if misspelt and misspelt != "task"
            else form.error(item, "this problem names no task.")
        )
    try:
        task = catalog.load(words["task"])
    except SymctrlError as error:
        return Entry(number, item.line, fault=str(error), **words)  # type: ignore[arg-type]
    keys = list(dict.fromkeys([*_PROBLEM_KEYS, *task.keys, "system", "method"]))
    further = [key for key in items if task.takes(key) and not (len(key) > 3 and suggestion(key, keys))]
    form.mapping(item, f"a problem of {task.name}", list(dict.fromkeys([*keys, *further])))
    givens = {key: plain(child) for key, child in items.items() if key not in _PROBLEM_KEYS}
    uses = {}
    label = givens.get("system")
    if isinstance(label, str) and label in systems:
        del givens["system"]
        givens = _with_system(task, systems[label], givens)
    elif isinstance(label, str) and re.fullmatch(r"[A-Za-z][\w-]+", label):
        if label not in numbers:
            raise form.error(
                items["system"],
                f"no system or earlier problem is named {label}.{suggestion(label, [*systems, *numbers])}",
            )
        del givens["system"]
        source = earlier[numbers[label] - 1]
        first_result = "" if source.fault else catalog.load(source.task).results[0].name
        uses["system" if "system" in task.keys else next(iter(task.keys))] = source.number, first_result
    for key, value in list(givens.items()):
        reference = _REFERENCE.fullmatch(value.strip()) if isinstance(value, str) else None
        is_transpose = task.further and reference and reference[2] == "T" and reference[1] in givens
        if reference and not is_transpose:
            uses[key] = _resolved(form, items.get(key, item), reference, numbers, earlier)
            del givens[key]
    return Entry(number, item.line, givens=givens, uses=uses, attempt=form.attempt(items), **words)


def _with_system(task: Task, system: dict[str, Item], own: dict[str, Any]) -> dict[str, Any]:
    """What the task takes of a named system. The problem's own givens win, and the assumptions add up."""
    shared = {("F" if key == "G" and "F" in task.keys else key): plain(child) for key, child in system.items()}
    taken = {key: value for key, value in shared.items() if key in task.keys or (task.further and len(key) == 1)}
    assumed = [part for part in (shared.get("assume"), own.get("assume")) if part]
    return taken | own | ({"assume": assumed} if assumed else {})


def _resolved(
    form: Form, item: Item, reference: re.Match[str], numbers: dict[str, int], earlier: list[Entry]
) -> tuple[int, str]:
    name, result = reference.groups()
    if name not in numbers:
        raise form.error(item, f"no earlier problem is named {name}.{suggestion(name, numbers)}")
    source = earlier[numbers[name] - 1]
    results = [result] if source.fault else [one.name for one in catalog.load(source.task).results]
    if result not in results:
        raise form.error(item, f"{name} has no result {result}. Its results are {_listed(results)}.")
    return source.number, result
