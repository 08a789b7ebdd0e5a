"""Problem sheets, and marking."""

import csv
import json
import time
from pathlib import Path

import pytest

from symctrl import SymctrlError
from symctrl.sheets.answers import read_submission
from symctrl.sheets.pool import Job, run_jobs
from symctrl.sheets.sheet import read_sheet
from symctrl.workers import Failure

SHEET = Path(__file__).parents[1] / "data" / "sheet_version_1.yaml"
TEXT = SHEET.read_text("utf-8")
TITLE = "Übung 3 – 100% & more_\\ <b> #1"
SHORT = "problems:\n  - task: eigen\n    A: [0 1; -2 -3]\n  - title: =Gain\n    task: routh\n    p: s + K\n"


def solved(command, content, *options, status=0):
    Path("sheet.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
    run = command("sheet", "sheet.yaml", "--format", "json", "--detail", "answer", *options)
    assert run.status == status, run.err
    return json.loads(run.out) if run.out else run.err


@pytest.mark.parametrize(
    "content",
    [TEXT.encode(), TEXT.encode("utf-8-sig"), TEXT.encode("utf-16"), TEXT.replace("\n", "\r\n").encode("cp1252")],
    ids=["plain", "marked", "utf-16", "windows"],
)
def test_version_1_is_read_whole(command, content):
    sheet = solved(command, content)
    problems = sheet["problems"]
    assert (sheet["title"], sheet["note"], problems[0]["title"]) == (
        TITLE,
        "“Hand in” by Friday",
        "Problem 1: transition matrix",
    )
    assert [problem["status"] for problem in problems] == ["solved"] * 4 + ["right"] * 2
    assert problems[0]["results"]["Phi"][0][0] == "2*exp(-t) - exp(-2*t)"
    assert problems[2]["results"]["C"] == [["2", "-1"]]
    assert problems[3]["results"]["J"] == [["1/10", "1"], ["0", "1/10"]]


@pytest.mark.parametrize(
    "value",
    [
        '"[0,5 1; 0 2]"',
        "“[0,5 1; 0 2]”",
        "[[0.5, 1], [0, 2]]",
        "\n      - [0.5, 1]\n      - [0, 2]",
        "|\n      0,5;1\n      0;2",
        "\n      0.5 1\n      0 2",
        r'"\begin{bmatrix} 0.5 & 1 \\ 0 & 2 \end{bmatrix}"',
    ],
)
def test_ways_to_write_a_value(command, value):
    sheet = solved(command, f"problems:\n  - task: eigen\n    A: {value}\n")
    assert sheet["problems"][0]["given"]["A"] == [["1/2", "1"], ["0", "2"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SHORT + "    metod: array\n", "line 7: a problem of routh has no key metod. Did you mean method?"),
        ("titel: x\n" + SHORT, "line 1: a sheet has no key titel. Did you mean title?"),
        ("version: 2\n" + SHORT, "line 1: this symctrl reads version 1"),
        (SHORT + "    p: s\n", "line 7: p is given twice"),
        (SHORT + "    assume: later.K\n", "line 7: no earlier problem is named later"),
        ("", "empty"),
    ],
)
def test_a_fault_in_the_sheet_names_its_line(command, content, message):
    assert message in solved(command, content, status=2)


def test_a_failed_problem_stops_no_other(command):
    sheet = solved(command, SHORT.replace("; -2 -3", ""), status=1)
    assert [problem["status"] for problem in sheet["problems"]] == ["failed", "solved"]
    assert "square" in sheet["problems"][0]["error"]


def _sleep(seconds, earlier):
    time.sleep(seconds)
    return seconds


def test_a_job_that_runs_out_of_time_stops_no_other():
    found = dict(run_jobs([Job(n, _sleep, (seconds,)) for n, seconds in enumerate([600, 600, 0, 0])], seconds=1))
    assert [isinstance(found[n], Failure) for n in range(4)] == [True, True, False, False]


def test_the_handout_gives_nothing_away(command):
    handout = command("sheet", SHEET, "--problems-only").out
    assert "s³ + 3s² + 2s + K" in handout
    assert "take the result G of problem 2" in handout
    assert not any(words in handout for words in ("Answer", "K < 6", "e^(-t)", "s + 3)"))


def test_the_handout_typesets_a_given_beside_an_earlier_result(command):
    Path("sheet.yaml").write_text(
        "problems:\n  - {task: expm, A: '1', method: cayley_hamilton}\n  - {task: transfer_function, name: P, G: 1/s}\n"
        "  - {task: feedback, system: P, H: 2/(s+1)}\n"
    )
    handout = command("sheet", "sheet.yaml", "--problems-only", "--format", "latex").out
    assert all(words in handout for words in (r"H = \frac{2}{s + 1}", "Cayley-Hamilton", "result G of problem 2"))


def test_a_title_stays_text_in_every_format(command):
    wanted = {
        "text": TITLE,
        "html": "100% &amp; more_\\ &lt;b&gt; #1",
        "markdown": r"100% &amp; more\_\\ &lt;b&gt; \#1",
        "latex": r"\textendash{} 100\% \& more\_\textbackslash{} \textless{}b\textgreater{} \#1",
    }
    for form, title in wanted.items():
        assert title in command("sheet", SHEET, "--problems-only", "--format", form).out


def test_a_sheet_as_a_pdf(command, tex):
    assert command("sheet", SHEET, "-o", "solutions.pdf").status == 0
    assert Path("solutions.pdf").read_bytes().startswith(b"%PDF")


def test_marking_a_class(command):
    files = {
        "sheet.yaml": SHORT,
        "a.yaml": "student: =HYPERLINK(1);@x\nanswers:\n  1: -2, -1\n  2:\n    work:\n    - s^1: 1\n    - s^0: -K\n",
        "b.yaml": SHORT.replace("[0 1; -2 -3]", "[5]\n    answer: 5") + "    answer: K > 0\n",
        "c.yaml": "answers:\n  7: 1\n",
        "other/a.yaml": "2: K > 0\n",
    }
    for name, content in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(content)
    run = command("mark", *files)
    header, *rows = csv.reader(Path("feedback/summary.csv").read_text("utf-8-sig").splitlines())
    assert (run.status, header[:2]) == (1, ["file", "student"])
    assert [row[2:5] for row in rows] == [
        ["right", "wrong (line 2)", "1"],
        ["wrong (line 1)", "right", "1"],
        ["unread", "unread", ""],
        ["missing", "right", "1"],
    ]
    assert rows[0][1] == "'=HYPERLINK(1);'@x"
    assert "line 2: the sheet has no problem 7" in rows[2][-1]
    assert sorted(path.name for path in Path("feedback").iterdir()) == ["a-2.html", "a.html", "b.html", "summary.csv"]


@pytest.mark.parametrize(
    "text",
    [
        "Student: Kim\nAnswers:\n  Q1: -1, -2\n  =gain: K > 0\n",
        "name: Kim\n1) -1, -2\n2. K > 0\n",
        "student: Kim\nProblem 1:\n  -1, -2\nQuestion 2: K > 0\n",
    ],
)
def test_answer_files_as_students_write_them(text):
    found = read_submission(text, "kim.yaml", read_sheet(SHORT, "sheet.yaml"))
    assert (found.student, found.attempts) == ("Kim", {1: {"answer": "-1, -2"}, 2: {"answer": "K > 0"}})


def test_lines_under_a_key_are_work():
    found = read_submission("1:\n  p = s^2\n  p = s s\n2: yes\n", "kim.yaml", read_sheet(SHORT, "sheet.yaml"))
    assert found.attempts == {1: {"work": "p = s^2\np = s s"}, 2: {"answer": "yes"}}


def test_a_title_that_two_problems_share_names_neither():
    sheet = read_sheet(SHORT + "  - {title: =Gain, task: det, A: '1'}\n", "sheet.yaml")
    with pytest.raises(SymctrlError, match="problem 2 or problem 3"):
        read_submission("=Gain: 1\n", "kim.yaml", sheet)


def test_a_folder_is_marked_without_the_sheet_in_it(command):
    Path("sheet.yaml").write_text(SHORT)
    Path("kim.yml").write_text("1: det(sI - A) = s^2 + 3s + 2\n2: K > 0\n")
    assert "Marked 1 of 1" in command("mark", "sheet.yaml", ".").out
    assert '"unfinished","right"' in Path("feedback/summary.csv").read_text("utf-8-sig")


def test_a_copy_of_the_sheet_may_lack_a_problem():
    first, second = "  - task: det\n    A: [1 2; 3 4]\n", "  - task: det\n    A: [1 0; 0 4]\n"
    sheet = read_sheet(f"problems:\n{first}{second}", "sheet.yaml")
    assert read_submission(f"problems:\n{second}    answer: 4\n", "kim.yaml", sheet).attempts == {2: {"answer": "4"}}


def test_no_answer_is_dropped_in_silence():
    sheet = read_sheet(SHORT, "sheet.yaml")
    found = read_submission("2:\n  s^1: 1\n  s^0: K\n", "kim.yaml", sheet)
    assert found.attempts == {2: {"work": ["s^1: 1", "s^0: K"]}}
    with pytest.raises(SymctrlError, match="line 1: give each answer on a line of its own"):
        read_submission("answers: [-2, 4]\n", "kim.yaml", sheet)
