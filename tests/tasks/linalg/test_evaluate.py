"""Matrix arithmetic."""

import numpy as np
import pytest

import symctrl
from symctrl.cli.main import main
from tests.tasks.helpers import assert_entries_close, assert_refused, random_matrix, seeds

A = "[1 2; 3 4]"
B = "[0 1; -1 2]"


@seeds
def test_a_kronecker_product_agrees_with_numpy(seed):
    A, b = random_matrix(seed, 4, 4) + 9 * np.eye(4, dtype=int), random_matrix(seed + 9, 4, 1)
    assert_entries_close(
        symctrl.evaluate("kron(A, b') A2", A=A, b=b, A2=np.ones((16, 1))).result, np.kron(A, b.T).sum(axis=1)
    )


def test_further_matrices_may_be_given_on_the_command_line_and_in_sheets(tmp_path, capsys):
    assert main(["evaluate", "tr(M N)", "--M", "[1 2; 3 4]", "--N=[-1 0; 0 20]"]) == 0
    assert "value = 79" in capsys.readouterr().out
    assert main(["check", "evaluate", "M.T", "--M", "[1 2]", "--answer", "[1; 2]"]) == 0
    assert main(["evaluate", "M", "--M", "[1 2]", "--digist", "3"]) == 2
    assert "Did you mean --digits" in capsys.readouterr().err
    sheet = tmp_path / "sheet.yaml"
    sheet.write_text(
        "problems:\n"
        "  - {task: evaluate, name: first, expr: M.T, M: '[7 8]'}\n"
        "  - {task: evaluate, expr: N' N, N: first.value}\n"
    )
    assert main(["sheet", str(sheet)]) == 0
    assert "[113]" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("evaluate", {"expr": "A B", "A": "[1 2]", "B": "[1 2]"}, "as many columns"),
        ("evaluate", {"expr": "A + 1", "A": "[1 2; 3 4]"}, "write I"),
        ("evaluate", {"expr": "AB", "A": "[1 2; 3 4]"}, "no matrix is given"),
        ("evaluate", {"expr": "A.*A", "A": "[1 2; 3 4]"}, "entrywise"),
        ("evaluate", {"expr": "A^-1", "A": "[1 2; 2 4]"}, "singular"),
        ("evaluate", {"expr": "A^k", "A": "[1 2; 3 4]"}, "matrix_power"),
        ("evaluate", {"expr": "A", "A": "[1 2]", "asume": "a > 0"}, "Did you mean assume"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "answer"), [("evaluate", {"expr": "A*B", "A": A, "B": B}, "AB = [-2 5; -4 11]")]
)
def test_right_answers_are_right(task, given, answer):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("evaluate", {"expr": "A B", "A": A, "B": B}, "[3 4; 5 6]", "wrong order"),
        ("evaluate", {"expr": "A^2", "A": A}, "[1 4; 9 16]", "raised by itself"),
    ],
)
def test_typical_mistakes_are_named(task, given, answer, words):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is False, str(verdict)
    assert words in " ".join(str(verdict).split())


@pytest.mark.parametrize(
    ("task", "given", "work", "statuses"),
    [("evaluate", {"expr": "A B + A", "A": A, "B": B}, ["A B = [-2 5; -4 10]", "A B + A = [-1 7; -1 14]"], "wf")],
)
def test_one_slip_is_blamed_once(task, given, work, statuses):
    verdict = symctrl.check(task, work=work, **given)
    assert "".join(line.status[0] for line in verdict.lines) == statuses, str(verdict)


@pytest.mark.parametrize("expr", ["A/a", "(a I)^-1 A"])
def test_a_divisor_that_cancels_is_still_assumed_nonzero(expr):
    assert list(map(str, symctrl.evaluate(expr, A="[a 0; 0 a]").assumptions)) == ["Ne(a, 0)"]
