"""Closed loops and block diagrams."""

import control
import pytest
import sympy as sp

import symctrl
from tests.campaign import models
from tests.tasks.helpers import assert_generated_problems_agree, assert_refused, checked, same_fraction

s = sp.Symbol("s")
LOOP = "feedback", {"G": "10/(s(s+2))", "H": "1/(s+5)"}
CLOSED = "10(s+5)/(s^3+7s^2+10s+10)"
EQUATIONS = "X1 = R - H1*X2; X2 = G1*X1; X3 = X2 - H2*X4; X4 = G2*X3; Y = X4 + G3*R"
DIAGRAM = "block_diagram", {"equations": EQUATIONS, "input": "R", "output": "Y"}
NESTED = "block_diagram", {"equations": "E = R - Y; V = 10E - 2W; W = V/(s+1); Y = W/s", "input": "R", "output": "Y"}


@pytest.mark.parametrize("task", ["feedback", "block_diagram"])
def test_closed_loops_agree_with_numpy(task):
    assert_generated_problems_agree(models, task, seed=7, count=8)


def test_feedback_takes_system_objects():
    plant, sensor = control.tf([2], [1, 3, 0]), control.ss(-4, 1, 4, 0)
    assert same_fraction(symctrl.feedback(plant, H=sensor).result, 2 * (s + 4) / (s * (s + 3) * (s + 4) + 8))


def test_feedback_points_out_a_hidden_mode():
    derivation = symctrl.feedback("(s-1)/(s(s+2))", H="1/(s-1)")
    assert same_fraction(derivation.result, (s - 1) / (s + 1) ** 2)
    assert "share the factor s - 1" in str(derivation)


@pytest.mark.parametrize("method", ["mason", "elimination"])
def test_three_nested_loops_are_reduced(method):
    equations = "A = R - C; B = G1 (A + H1 D); D = G2 (B - H2 C); C = G3 D"
    G1, G2, G3, H1, H2 = sp.symbols("G1 G2 G3 H1 H2")
    found = symctrl.block_diagram(equations, input="R", output="C", method=method).result
    assert same_fraction(found, G1 * G2 * G3 / (1 - G1 * G2 * H1 + G2 * G3 * H2 + G1 * G2 * G3))


@pytest.mark.parametrize(
    "equations",
    [
        "E = R - HY\nY = GE",
        "R - H*Y = E; Y = G*E",
        "E(s) = R(s) - H(s) Y(s), Y(s) = G(s) E(s)",
        r"\begin{align*} E &= R - H \cdot Y \\ Y &= G E \end{align*}",
        {"E": "R - H*Y", "Y": "G*E"},
        ["E = R - H*Y;", "Y = G*E;"],
        [
            sp.Eq(*pair)
            for pair in zip(sp.symbols("E Y"), sp.sympify("R - H*Y, G*E", {"E": sp.Symbol("E")}), strict=True)
        ],
    ],
)
def test_a_diagram_may_be_typed_in_many_ways(equations):
    G, H = sp.symbols("G H")
    assert same_fraction(symctrl.block_diagram(equations, input="R", output="Y").result, G / (1 + G * H))


@pytest.mark.parametrize(
    ("equations", "G"),
    [
        ("E = R - Y; V = 10E-2W; W = V/(s+1); Y = W/s", 10 / (s**2 + 3 * s + 10)),
        ("E1 = R - Y; Y = 2E1/s", 2 / (s + 2)),
        ("e = R - Y; Y = 2e-3*e/s", 1 / (500 * s + 1)),
    ],
)
def test_a_signal_named_e_is_told_from_a_power_of_ten(equations, G):
    derivation = symctrl.block_diagram(equations, input="R", output="Y")
    assert same_fraction(derivation.result, G)
    assert "power of ten" in derivation.notes[0]


def test_a_tangled_diagram_is_eliminated():
    names = [f"X{n}" for n in range(1, 8)]
    equations = [f"{own} = R + ({' + '.join(other for other in names if other != own)})/s" for own in names]
    derivation = symctrl.block_diagram(equations, input="R", output="X1")
    assert derivation.method == "elimination"
    assert same_fraction(derivation.result, s / (s - 6))


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("feedback", {"G": "1", "sign": 1}, "no solution"),
        ("feedback", {"G": "1/s", "H": "1/z"}, "mixes continuous and discrete"),
        ("feedback", {"G": "[1/s, 1/(s+1)]"}, "H must be 2 by 1"),
        ("feedback", {"G": "1/s", "sign": "2"}, "sign must be"),
        ("block_diagram", {"equations": "E = R - y; Y = G*E", "input": "R", "output": "Y"}, "Did you mean Y"),
        ("block_diagram", {"equations": "Y = R*Y", "input": "R", "output": "Y"}, "linear"),
        ("block_diagram", {"equations": "Y = R; Y = 2R", "input": "R", "output": "Y"}, "two equations"),
        ("block_diagram", {"equations": "Y = Y + R", "input": "R", "output": "Y"}, "do not determine"),
        ("block_diagram", {"equations": "Y = G*R", "input": "R", "output": "C"}, "C has no equation"),
        ("block_diagram", {"equations": "Y = G*R", "input": "R"}, "output is missing"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (LOOP, f"G(s) = 10/(s(s+2)) | GH = 10/(s(s+2)(s+5)) | T(s) = G/(1+GH) = {CLOSED} | s^3+7s^2+10s+10 = 0"),
        (LOOP, f"E = R - HY | Y = GE = G(R - HY) | Y(1 + GH) = GR | Y/R = G/(1+GH) | = {CLOSED}"),
        (LOOP, f"G = {CLOSED}"),
        (
            DIAGRAM,
            "P1 = G3 | P2 = G1G2 | L1 = -G2H2, L2 = -G1H1 | Δ = 1 - (L1 + L2) + L1L2 = 1 + G1H1 + G2H2 + G1G2H1H2 | "
            "Δ1 = Δ, Δ2 = 1 | Y/R = (P1Δ1 + P2Δ2)/Δ = G3 + G1G2/(1 + G1H1 + G2H2 + G1G2H1H2)",
        ),
        (DIAGRAM, "X2 = G1(R - H1 X2) | X2(1 + G1H1) = G1 R | Y(s)/R(s) = G1G2/((1+G1H1)(1+G2H2)) + G3"),
        (LOOP, f"T(s) = {CLOSED} | R(s) = 1/s | Y(s) = T(s)R(s) = 10(s+5)/(s(s^3+7s^2+10s+10))"),
        (LOOP, f"L = GH | T = L/(1+L) = 10/(s^3+7s^2+10s+10) | Y/R = {CLOSED}"),
        (NESTED, "G(s) = 10/(s(s+3)) | T(s) = G/(1+G) = 10/(s^2+3s+10) | R(s) = 1/s | Y(s) = 10/(s(s^2+3s+10))"),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = checked(problem, work)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work", "line", "words"),
    [
        (LOOP, "T = 10(s+5)/(s^3+7s^2+10s-10)", 1, "sign in the denominator"),
        (LOOP, "T = 10/(s^3+7s^2+10s+10)", 1, "without H"),
        (DIAGRAM, "L1 = -G1H1 | Δ = 1 + G1H1 + G2H2 | Y/R = G3 + G1G2/(1 + G1H1 + G2H2)", 2, "do not touch"),
        (DIAGRAM, "L1 = G1H1 | L2 = -G2H2 | Δ = 1 - G1H1 + G2H2 - G1G2H1H2", 1, "signs along it"),
        (LOOP, f"T = {CLOSED} | R = 1/s | Y = 10/(s(s^3+7s^2+10s+10))", 3, ""),
    ],
)
def test_a_slip_is_named_and_blamed_once(problem, work, line, words):
    verdict = checked(problem, work)
    assert [one.number for one in verdict.lines if one.status == "wrong"] == [line], str(verdict)
    assert words in verdict.lines[line - 1].message


def test_the_forward_path_is_no_answer():
    assert symctrl.check(LOOP[0], answer="G = 10/(s(s+2))", **LOOP[1]).correct is False


@pytest.mark.parametrize(
    ("problem", "work"), [(LOOP, f"T = {CLOSED} | R(s) = 5/s | Y(s) = 50(s+5)/(s(s^3+7s^2+10s+10))")]
)
def test_a_value_of_the_writers_choice_is_not_judged(problem, work):
    verdict = checked(problem, work)
    assert sorted(one.status for one in verdict.lines)[-2:] == ["correct", "unread"], str(verdict)


def test_loop_whose_denominator_falls_to_a_constant_is_not_well_posed():
    assert "not well posed" in symctrl.feedback("-s/(s+1)").notes[0]
