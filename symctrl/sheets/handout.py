"""One problem of a sheet as it is set, without its solution. This runs in a worker process."""

import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

from symctrl.derivation.blocks import Block, Prose, chain
from symctrl.derivation.display import name
from symctrl.derivation.style import Style
from symctrl.errors import SymctrlError
from symctrl.reading.scope import Scope
from symctrl.reading.source import ReadError
from symctrl.reading.text import Text
from symctrl.reading.written import as_written
from symctrl.render.document import Document, Section, in_words
from symctrl.sheets.parts import Output, Part, part_of
from symctrl.sheets.sheet import Entry
from symctrl.tasks import catalog
from symctrl.tasks.givens import chosen
from symctrl.tasks.problem import read_problem


def stated(entry: Entry, output: Output, earlier: Mapping[Hashable, Any]) -> Part:
    """Nothing is solved, so an earlier result is only named."""
    if entry.fault:
        raise SymctrlError(entry.fault)
    task, style = catalog.load(entry.task), Style()
    blocks: list[Block] = [Prose(f"Find: {task.summary[0].lower()}{task.summary[1:]}")]
    if entry.uses:
        blocks += [_as_typed(key, value) for key, value in entry.givens.items() if key != "method"]
    else:
        problem = read_problem(task, (), entry.givens)
        blocks += problem.statement
        style = problem.reader.style(problem.givens.values())
    for key, use in entry.uses.items():
        blocks.append(Prose(f"As {key}, take the result {use.result} of problem {use.number}."))
    if "method" in entry.givens:
        method = chosen("method", entry.givens["method"], tuple(task.methods))
        blocks.append(Prose(f"Use the method: {in_words(method)}."))
    document = Document(task.title, (Section("", tuple(blocks)),), style)
    return part_of(entry, output, "set", document, {"task": task.name, "given": entry.givens})


def _as_typed(key: str, value: Any) -> Block:
    """Without the other givens its meaning is open, so a formula is typeset as it was written."""
    typed = "; ".join(map(str, value)) if isinstance(value, list) else str(value)
    if isinstance(value, str) and re.search(r"[\[(/^]", typed) and not re.search(r"[=<>]", typed):
        scope = Scope(variables=("s", "z", "t", "k"), matrices=typed.lstrip().startswith("["))
        with suppress(ReadError):
            return chain(name(key), as_written(Text.of(key, typed).formula(scope), scope))
    return Prose(f"{key}: {typed}")
