"""The manual and the notebooks describe the product as it is. Their `>>>` examples run as doctests."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from symctrl import limits
from tests import notebooks, reference
from tests.benchmarks.workload import HAND_CALCULATIONS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks_of(name, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(name), re.DOTALL)


def test_the_derivation_in_the_readme_is_real(command):
    printed = command("expm", "[0 1; -2 -3]").out
    for excerpt in blocks_of("README.md", "text")[0].split("...\n"):
        assert excerpt in printed


def test_the_table_of_tasks_is_current():
    assert text_of("docs/tasks.md") == reference.current_page(), "run python -m tests.reference"


def test_the_help_is_current():
    assert text_of("symctrl/cli/tasks.json") == reference.current_listings(), "run python -m tests.reference"


def test_the_limits_are_those_in_force():
    stated = {int(figure.replace(" ", "")) for figure in re.findall(r"\| ([\d ]+) \|", text_of("docs/limits.md"))}
    assert {value for name, value in vars(limits).items() if name.isupper()} <= stated


def test_the_example_sheet_is_solved_and_marked(command, tmp_path):
    sheet, answers = blocks_of("docs/sheets.md", "yaml")
    assert sheet == text_of("docs/homework.yaml")
    assert command("sheet", ROOT / "docs/homework.yaml").status == 0
    (tmp_path / "17.yaml").write_text(answers, encoding="utf-8")
    assert command("mark", ROOT / "docs/homework.yaml", "17.yaml").status == 0
    assert '"right","right","missing","right"' in (tmp_path / "feedback/summary.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_run(page, command, tmp_path, request):
    """Installing and testing is what .ci/run does, and tests/web has the examples of the server."""
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    shutil.copy(ROOT / "docs/homework.yaml", tmp_path)
    (tmp_path / "answers").mkdir()
    (tmp_path / "answers/17.yaml").write_text(blocks_of("docs/sheets.md", "yaml")[1], encoding="utf-8")
    (tmp_path / "mine.txt").write_text("\n".join(HAND_CALCULATIONS["expm"][1]), encoding="utf-8")
    for line in "".join(blocks_of(page, "sh")).splitlines():
        program, *words = shlex.split(line, comments=True)
        if ".pdf" in line:
            request.getfixturevalue("tex")
        if program == "symctrl" and words != ["serve"]:
            assert command(*words).status == 0, line
        elif program == "python" and words[1] != "pip":
            on_demand = ["--help"] if words[0] == "-m" else []  # the benchmarks and the campaign take minutes
            subprocess.run([sys.executable, *words, *on_demand], cwd=ROOT, check=True, capture_output=True)
        else:
            assert program in ("curl", "python", "symctrl"), line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / path
        assert target.exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in target.read_text(encoding="utf-8").lower()


@pytest.mark.parametrize("path", notebooks.NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_gives_its_stored_output(path):
    def outputs(notebook):
        """Without the pictures, which change with matplotlib's version."""
        found = (out.get("data") or out.get("text") for cell in notebook.cells for out in cell.get("outputs", ()))
        pictures = r'base64,[\w+/=]+|"image/png": "[^"]+"'
        return [re.sub(pictures, "", json.dumps(one, sort_keys=True)) for one in found]

    stored = outputs(nbformat.read(path, as_version=4))
    assert stored
    assert outputs(notebooks.executed(path)) == stored, "run python -m tests.notebooks"
