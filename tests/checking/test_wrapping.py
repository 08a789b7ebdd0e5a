"""Formulas and conditions that run over several lines."""

import pytest

import symctrl
from symctrl.checking.page.lines import read_lines
from tests.checking.test_laws import printed_answer

LONG_CONDITIONS = [
    ("routh", {"p": "s^5 + a s^4 + b s^3 + c s^2 + d s + f"}),
    ("jury", {"p": "z^3 + a z^2 + b z + c"}),
    ("controllability", {"A": "[a b c; d f 1; c 0 d]", "B": "[1; f; g]"}),
]


@pytest.mark.parametrize("form", ["text", "latex"])
@pytest.mark.parametrize(("task", "given"), LONG_CONDITIONS)
def test_a_printed_condition_reads_back(task, given, form):
    verdict = symctrl.check(task, answer=printed_answer(symctrl.solve(task, **given), form), **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    "answer",
    [
        "a > 0 and c > 0 and\nab > c",
        "a > 0 and c > 0\nand ab > c",
        "a > 0 and c > 0 and ab\n> c",
        "a > 0 and c > 0 and ab >\nc",
        "a > 0 and c > 0 and 2ab\n        - ab > c",
    ],
)
def test_a_condition_may_be_cut_anywhere(answer):
    answer = answer.replace("\n>", "\n        >")
    assert symctrl.check("routh", p="s^3 + a s^2 + b s + c", answer=answer).correct is True
    assert symctrl.check("routh", p="s^3 + a s^2 + b s + 2c", answer=answer).correct is False


@pytest.mark.parametrize("pair", ["-1/2 + j√7/2, -1/2 - j√7/2", "(-1 + sqrt(7)j)/2, (-1 - sqrt(7)j)/2"])
def test_a_list_is_followed_by_its_decimals(pair):
    answer = f"poles = {pair} ≈ -0.5 + 1.323j, -0.5 - 1.323j"
    assert symctrl.check("poles_zeros", G="1/(s^2 + s + 2)", answer=answer).correct is True


@pytest.mark.parametrize("line", ["R1" + " " * 3000 + "x", "R1" + " + R1" * 200 + " q("])
def test_a_long_line_that_is_no_row_operation_is_unread(line):
    assert symctrl.check("rank", A="[1 2; 2 4]", work=[line]).correct is None


def test_a_long_condition_may_begin_below_its_label():
    lines = [
        r"&\text{stable}{:}\enspace \\",
        r"&\quad {}(K > 0\text{ and }K < 3)\text{ or }(K \geq 3\text{ and }K < 6)",
    ]
    assert symctrl.check("routh", p="s^3 + 3s^2 + 2s + K", answer="\n".join(lines)).correct is True


def test_a_displayed_condition_heads_its_case():
    cases = {"a > 0": "sin(sqrt(a) t)/sqrt(a)", "a = 0": "t", "a < 0": "sinh(sqrt(-a) t)/sqrt(-a)"}
    answer = "\n".join(f"For\n\\[\n{condition}\n\\]\nf(t) = {f}" for condition, f in cases.items())
    assert symctrl.check("inverse_laplace", F="1/(s^2 + a)", answer=answer).correct is True


def test_our_own_choice_is_right_where_no_normal_form_shows_it():
    given = {"A": "[a, 4; 1, -a]"}
    assert symctrl.check("svd", answer=printed_answer(symctrl.svd(**given), "latex"), **given).correct is True


@pytest.mark.parametrize(
    ("task", "given"),
    [("partial_fractions", {"F": "b(s - 2)/(s^3 + 2s^2 + 4s - 1)"}), ("margins", {"G": "3/(s(s + a))"})],
)
def test_named_and_nested_roots_beside_a_parameter_read_back(task, given):
    assert symctrl.check(task, answer=printed_answer(symctrl.solve(task, **given), "text"), **given).correct is True


def test_alternatives_of_equations_may_run_over_several_lines():
    lines = read_lines("(a = 1 and b = 2) or\n  (a = 2 and b = 1) or\n  (a > 3 and b = 0)")
    assert len(lines) == 1


def test_equations_in_brackets_may_be_cut_at_an_and():
    assert len(read_lines("stable: (a = 1 and\nb = 2) or a > 3")) == 1
