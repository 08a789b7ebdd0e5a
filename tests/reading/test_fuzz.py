"""Whatever is typed, the outcome is a result or a `SymctrlError`.

For a long run, set FUZZ_EXAMPLES, as in `FUZZ_EXAMPLES=5000 pytest tests/reading/test_fuzz.py`; it draws new
examples each time.
"""

import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import symctrl
from symctrl.sheets.answers import read_submission
from symctrl.sheets.sheet import read_sheet
from symctrl.tasks import catalog
from symctrl.tasks.problem import read_problem
from tests.campaign.trial import cpu_limit
from tests.checking.test_laws import printed_answer
from tests.problems import PROBLEMS

LONG_RUN = int(os.environ.get("FUZZ_EXAMPLES", 0))
fuzzed = settings(
    max_examples=LONG_RUN or 150,
    derandomize=not LONG_RUN,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
dice = st.randoms(use_true_random=True)

FORMULA = [
    *"0 1 2 0.5 1e9 s z t k n x K a e j y u A I T oo pi + - * / ^ ( ) [ ] { } , ; = < > ' | & _ ! : . % ~".split(),
    *"± ² ⁻¹ √ ω ° ∞ ≠ ≈ → ½ ẋ Σ ⊗ δ sin tan log exp det inv abs max diag eye tf diff Re and or in for".split(),
    *"zpk conv poly log10 pow cosd floor step D ydot .* .^ x10^ Y/U= ---".split(),
    *"e^- (s+1) y' y(0) y[k-1] u(t) u[k] 1/s s^2 ^-1 /0 [] () d/dt ... delta(t) sqrt(-1) Piecewise True".split(),
    *r"\frac \\ \dot \sqrt \left( \right) \begin{bmatrix} \end{bmatrix} \begin{cases} \text{".split(),
    *r"\lim_{s=0} |_{s=1} $".split(),
    *[" ", " ", "\n", "\t", "[1 2; 3 4]", "[1; 2]"],
]
YAML = [
    *"- : [ ] { } # & * | > ' \" ! ? % , ~ --- ... &x *x !!set <<: 1 2. é tf.G first.A plant".split(),
    *"problems: systems: answers: version: task: name: system: assume: work: answer: A: expm evaluate".split(),
    *[" ", "  ", "\n", "\n  ", "\n  - ", "\n    ", "\t", "\r", "\0", "\x85"],
]
SHEET = (Path(__file__).parent.parent / "data" / "sheet_version_1.yaml").read_text(encoding="utf-8")
ANSWERS = "student: Kim\nanswers:\n  1: [1 0; 0 1]\n  first:\n    work:\n      - G = 1/s\n  Gain: |\n    0 < K < 6\n"


def noise(rng, pieces=FORMULA):
    return "".join(rng.choices(pieces, k=rng.randint(1, 9)))


def mistyped(rng, text, pieces=FORMULA):
    """Text that is nearly right gets further into a reader than noise does."""
    if rng.random() < 0.15:
        return noise(rng, pieces)
    tokens = re.findall(r"\\?\w+|.", text, re.S)
    for _ in range(rng.choice([1, 1, 2, 3])):
        at = rng.randint(0, len(tokens))
        tokens[at : at + rng.choice([0, 0, 1, 1, 2, 5])] = rng.choice(
            [[], [rng.choice(pieces)], tokens[at : at + 3] * 2]
        )
        if rng.random() < 0.3:
            tokens.insert(at, rng.choice(pieces))
    return "".join(tokens)


def mistyped_givens(rng, task, givens):
    key = rng.choice([*givens, *givens, *givens, rng.choice(list(catalog.load(task).keys))])
    return givens | {key: mistyped(rng, str(givens.get(key, "a > 0")))}


def any_problem(rng):
    task = rng.choice(list(catalog.NAMES))
    return task, mistyped_givens(rng, task, rng.choice([catalog.load(task).example, *PROBLEMS.get(task, {}).values()]))


def small_problem(rng):
    task = rng.choice(list(catalog.NAMES))
    return task, mistyped_givens(rng, task, catalog.load(task).example)


@cache
def _lines_of(task, form):
    derivation = symctrl.solve(task, **catalog.load(task).example)
    text = derivation.text() if form == "steps" else printed_answer(derivation, form)
    return [line for line in text.splitlines() if "=" in line] or [text]


def any_work(rng):
    """A task's own lines with slips in the typing, checked against it or by themselves."""
    task = rng.choice(list(catalog.NAMES))
    lines = _lines_of(task, rng.choice(["steps", "text", "latex"]))
    work = [mistyped(rng, line) for line in rng.choices(lines, k=rng.randint(1, 3))]
    return (task, catalog.load(task).example | {"work": work}) if rng.random() < 0.8 else (None, {"work": work})


def any_files(rng):
    return mistyped(rng, SHEET, YAML), mistyped(rng, rng.choice([ANSWERS, SHEET]), YAML)


def read(task, givens):
    with suppress(symctrl.SymctrlError), cpu_limit(60):
        assert read_problem(catalog.load(task), (), givens).statement


def solve(task, givens):
    """A slip can make a problem huge, and then the time limit ends it, as it does for a user."""
    with suppress(symctrl.SymctrlError, TimeoutError), cpu_limit(3):
        derivation = symctrl.solve(task, **givens)
        assert derivation.verify()
        assert derivation.text() and derivation.latex()


def check(task, givens):
    with suppress(symctrl.SymctrlError, TimeoutError), cpu_limit(3):
        verdict = symctrl.check(task, **givens)
        assert verdict.message in verdict.text().replace("\n   ", " ")
        assert verdict.latex()


def open_files(sheet, answers):
    with suppress(symctrl.SymctrlError):
        assert read_sheet(sheet, "sheet.yaml").entries
    with suppress(symctrl.SymctrlError):
        assert read_submission(answers, "kim.yaml", _sheet()).path == "kim.yaml"


@cache
def _sheet():
    return read_sheet(SHEET, "sheet.yaml")


@fuzzed
@given(dice.map(any_problem))
def test_any_givens_are_read_or_refused(problem):
    read(*problem)


@fuzzed
@given(dice.map(small_problem))
def test_any_problem_is_solved_and_verified_or_refused(problem):
    solve(*problem)


@fuzzed
@given(dice.map(any_work))
def test_any_work_gets_a_verdict(work):
    check(*work)


@fuzzed
@given(dice.map(any_files))
def test_any_sheet_or_answer_file_is_read_or_refused(files):
    open_files(*files)
