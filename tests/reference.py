"""Rewrites docs/tasks.md and the command's help from the tasks' declarations: `python -m tests.reference`."""

import json
from dataclasses import asdict
from pathlib import Path

from symctrl.cli import listing
from symctrl.reading.systems import SYSTEM_KEYS
from symctrl.tasks import catalog

PAGE = Path(__file__).parents[1] / "docs" / "tasks.md"
MARK = "<!-- What follows is written by python -m tests.reference -->\n"


def _listed(names):
    return ", ".join(f"`{name}`" for name in names)


def _givens(task):
    for given in task.givens:
        own = [key for key in given.keys if "system" not in given.keys or key not in SYSTEM_KEYS]
        text = " or ".join(filter(None, [_listed(own), "*system*" * ("system" in given.keys)]))
        yield ", ".join(filter(None, [text, given.further]))


def _row(task):
    methods = _listed(task.methods) if len(task.methods) > 1 else ""
    results = _listed(result.name for result in task.results)
    cells = [f"`{task.name}`", task.summary.replace("|", r"\|"), ", ".join(_givens(task)), results, methods]
    return f"| {' | '.join(cells)} |\n"


def current_page():
    heading = "| task | finds | givens | results | methods |\n|---|---|---|---|---|\n"
    tables = (
        f"\n## {topic}\n\n{heading}" + "".join(_row(catalog.load(name)) for name in names)
        for topic, names in catalog.FAMILIES.values()
    )
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "".join(tables)


def current_listings():
    entries = (json.dumps(asdict(listing.listing_of(catalog.load(name)))) for name in catalog.NAMES)
    return "[\n" + ",\n".join(entries) + "\n]\n"


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
    listing.STORED.write_text(current_listings(), encoding="utf-8")
