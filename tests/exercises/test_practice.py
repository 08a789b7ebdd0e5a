"""Practice problems: that they are solved, tidy, of their level, and the same for the same seed."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
import yaml

import symctrl
from symctrl.algebra.walking import expressions
from symctrl.exercises.catalog import EXERCISES

ROOT = Path(__file__).parents[2]
LEVELS = [(task, level.name) for task, exercise in EXERCISES.items() for level in exercise.levels]
ROOT_KINDS = ("distinct", "repeated", "complex")
s, z = sp.symbols("s z")


def solved(task, level, seeds=range(3)):
    return [symctrl.solve(task, **symctrl.practice(task, seed=seed, level=level).given) for seed in seeds]


@pytest.mark.parametrize(("task", "level"), LEVELS)
def test_the_answer_is_verified_and_tidy(task, level):
    for derivation in solved(task, level):
        assert derivation.verify()
        assert not derivation.notes
        parts = list(expressions(derivation.result))
        assert not any(part.has(sp.CRootOf, sp.Float) for part in parts)
        assert all(number.q <= 16 and abs(number) < 1000 for part in parts for number in part.atoms(sp.Rational))
    assert len({str(symctrl.practice(task, seed=seed, level=level)) for seed in range(12)}) >= 6


def kind_of(roots):
    if any(not root.is_real for root in roots):
        return "complex"
    return "repeated" if max(roots.values()) > 1 else "distinct"


@pytest.mark.parametrize("level", ROOT_KINDS)
@pytest.mark.parametrize("task", ["expm", "matrix_power", "jordan"])
def test_eigenvalues_are_whole_and_of_the_level(task, level):
    for derivation in solved(task, level, range(6)):
        A = sp.Matrix(derivation.given["A"])
        assert kind_of(A.eigenvals()) == level
        assert all(part.is_Integer for value in A.eigenvals() for part in value.as_real_imag())
        assert A.is_diagonalizable() == (level != "repeated")


@pytest.mark.parametrize("level", ROOT_KINDS)
@pytest.mark.parametrize(("task", "x"), [("partial_fractions", s), ("inverse_laplace", s), ("inverse_z", z)])
def test_residues_are_whole_and_poles_of_the_level(task, x, level):
    for derivation in solved(task, level, range(6)):
        F = sp.cancel(derivation.given["F"].doit() / (z if x == z else 1))
        poles = sp.roots(sp.denom(F), x)
        assert kind_of(poles) == level
        assert all(sp.cancel(F * (x - p) ** n).subs(x, p).is_Integer for p, n in poles.items() if p.is_real)


def test_the_levels_of_routh():
    def first_column_until_a_zero(p):
        coefficients = sp.Poly(p, s).all_coeffs()
        above, row = coefficients[::2], [*coefficients[1::2], 0]
        for _ in coefficients[1:]:
            if row[0] == 0:
                return "zero_pivot" if any(row) else "zero_row"
            assert all(sp.S(entry).is_Integer for entry in row)
            above, row = row, [a - above[0] * b / row[0] for a, b in zip([*above[1:], 0], [*row[1:], 0], strict=False)]
        return "regular"

    for level in ("regular", "zero_pivot", "zero_row"):
        assert {first_column_until_a_zero(d.given["p"]) for d in solved("routh", level, range(10))} == {level}
    assert {d.result for d in solved("routh", "regular", range(10))} == {True, False}
    assert all(isinstance(d.result, sp.And) for d in solved("routh", "gain", range(10)))


def test_the_levels_of_jury():
    for level, on_circle in (("second_order", 0), ("third_order", 0), ("on_circle", 1)):
        for derivation in solved("jury", level, range(6)):
            assert sum(abs(root) == 1 for root in sp.Poly(derivation.given["p"], z).all_roots()) == on_circle
    assert all(isinstance(d.result, sp.And) for d in solved("jury", "gain", range(6)))


@pytest.mark.parametrize(
    ("task", "level"), [pair for pair in LEVELS if pair[0] in ("place", "observer", "lyapunov", "det", "lu")]
)
def test_the_answer_is_whole(task, level):
    assert all(entry.is_Integer for d in solved(task, level) for entry in sp.Matrix([d.result]))


def test_a_question_of_yes_or_no_has_both_answers():
    for task, level in (("controllability", "distinct"), ("jury", "second_order"), ("stability", "repeated")):
        assert len({d.result for d in solved(task, level, range(10))}) == 2


def test_a_seed_keeps_its_problem():
    """Links and sheets hold seeds, so the problems in this file are never changed."""
    stored = ROOT / "tests/data/practice_seed_1.json"
    program = (
        "import json, sys, symctrl\n"
        "for task, level, given in json.load(open(sys.argv[1])):\n"
        "    assert symctrl.practice(task, seed=1, level=level).given == given, (task, level)\n"
    )
    run = subprocess.run(
        [sys.executable, "-c", program, stored],
        env=os.environ | {"PYTHONHASHSEED": "4242", "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert (run.returncode, run.stderr) == (0, "")
    assert {task for task, _, _ in json.loads(stored.read_text())} == EXERCISES.keys()


def test_seeds_and_levels_may_be_given_in_several_ways():
    problem = symctrl.practice("routh", seed=3, level=3)
    assert problem == symctrl.practice("routh", seed=np.int64(3), level="zero row")
    drawn = symctrl.practice("routh")
    assert drawn == symctrl.practice("routh", seed=drawn.seed, level=1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"task": "svd"}, "no practice problems for svd. There are for det,"),
        ({"task": "exmp"}, "Did you mean expm?"),
        ({"task": "expm", "level": 0}, r"Its levels are 1 \(distinct\), 2 \(repeated\)"),
        ({"task": "expm", "seed": 1.5}, "seed must be a whole number"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(symctrl.SymctrlError, match=message):
        symctrl.practice(**arguments)


@pytest.mark.parametrize("task", ["jordan", "solve_ode", "realize"])
def test_the_command_writes_a_sheet_that_is_solved(command, task):
    assert command("practice", task, "--count", 6, "--seed", 1, "-o", "sheet.yaml").status == 0
    text = Path("sheet.yaml").read_text()
    assert text == command("practice", task, "--count", 6, "--seed", 1).out
    problems = yaml.safe_load(text)["problems"]
    assert len({str(problem) for problem in problems}) == 6
    assert problems[0] == {"task": task, **symctrl.practice(task, seed=1).given}
    assert f"level {len(EXERCISES[task].levels)}\n" in text
    run = command("sheet", "sheet.yaml", "--format", "json", "--detail", "answer")
    assert [problem["status"] for problem in json.loads(run.out)["problems"]] == ["solved"] * 6


def test_the_command_refuses_what_it_cannot_write(command):
    assert "from 1 to 200" in command("practice", "expm", "--count", 0).err
    assert "symctrl sheet FILE -o x.pdf" in command("practice", "expm", "-o", "x.pdf").err


def test_the_manual_lists_every_task_and_level():
    rows = [line.split("|") for line in (ROOT / "docs/page.md").read_text("utf-8").splitlines() if line[:3] == "| `"]
    for task, exercise in EXERCISES.items():
        levels = ", ".join(f"`{level.name}`" for level in exercise.levels)
        assert any(f"`{task}`" in row[1] and row[2].strip() == levels for row in rows), task
