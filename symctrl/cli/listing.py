"""What the help says of each task, kept in a file so that showing it loads neither the tasks nor sympy."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from symctrl.tasks.declaration import Task

STORED = Path(__file__).with_name("tasks.json")  # written by `python -m tests.reference`


@dataclass(frozen=True)
class Listing:
    name: str
    summary: str
    example: str
    keys: dict[str, str]
    flags: list[str]
    further: str
    results: dict[str, str]


def listing_of(task: "Task") -> Listing:
    results = {result.name: result.meaning for result in task.results}
    return Listing(task.name, task.summary, example_command(task), task.keys, list(task.flags), task.further, results)


def example_command(task: "Task") -> str:
    """Double quotes work in every common shell."""
    first = next(iter(task.keys))
    words = []
    for key, value in task.example.items():
        words += [f"--{key}"] * (key != first) + ([] if value is True else [f'"{value}"'])
    return " ".join(["symctrl", task.name, *words])


@cache
def stored() -> dict[str, Listing]:
    return {entry["name"]: Listing(**entry) for entry in json.loads(STORED.read_text(encoding="utf-8"))}
