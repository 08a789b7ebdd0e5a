"""Worked lines: each slip is blamed once."""

import pytest

import symctrl

SECOND_ORDER = {"A": "[0 1; -2 -3]"}
DOUBLE_POLE = {"F": "2/((s+1)(s+2)^2)"}
GAIN = {"p": "s^3+3s^2+2s+K"}
ZERO_PIVOT = {"p": "s^5+2s^4+2s^3+4s^2+11s+10"}
MODEL = {"A": "[0 1;-2 -3]", "B": "[0;1]", "C": "[3 1]"}

# The verdict, and the first letter of each line's status.
WORK = [
    (False, "wf", "eigen", SECOND_ORDER, ["λ^2 - 3λ + 2 = 0", "λ1 = 1, λ2 = 2"]),
    (False, "wf", "eigen", SECOND_ORDER, ["λ1 = 1", "λ2 = 2"]),
    (False, "ww", "expm", SECOND_ORDER, ["det(sI-A) = s^2+3s-4", "= (s+4)(s+1)"]),
    (False, "wf", "inverse_laplace", {"F": "1/(s(s+2))"}, ["1/(s(s+2)) = 1/s - 1/(s+2)", "f(t) = 1 - e^(-2t)"]),
    (False, "wf", "inverse_laplace", {"F": "1/(s^2+3s+2)"}, ["s^2+3s+2 = (s+1)(s+3)", "F(s) = 1/((s+1)(s+3))"]),
    (None, "c", "inverse_laplace", DOUBLE_POLE, ["2/(s+2)^2 ↔ 2t e^-2t"]),
    (
        True,
        "cccccc",
        "expm",
        SECOND_ORDER,
        [
            "e^(At) = α0 I + α1 A",
            "α0 - α1 = e^-t",
            "α0 - 2α1 = e^-2t",
            "α1 = e^-t - e^-2t",
            "α0 = 2e^-t - e^-2t",
            "e^(At) = [2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, -e^-t + 2e^-2t]",
        ],
    ),
    (
        False,
        "cwcf",
        "expm",
        SECOND_ORDER,
        [
            "e^(At) = a0(t) I + a1(t) A",
            "a1(t) = e^-t + e^-2t",
            "a0(t) = 2e^-t - e^-2t",
            "e^(At) = [2e^-t - e^-2t, e^-t + e^-2t; -2e^-t - 2e^-2t, -e^-t - 4e^-2t]",
        ],
    ),
    (
        True,
        "cccccc",
        "expm",
        SECOND_ORDER,
        r"""We first compute the resolvent.
\begin{align*}
sI - A &= \begin{bmatrix} s & -1 \\ 2 & s+3 \end{bmatrix} \\
\det(sI-A) &= s(s+3) + 2 && \text{by expansion} \\
 &= (s+1)(s+2)
\end{align*}
So the eigenvalues are $\lambda_1 = -1$ and $\lambda_2 = -2$. Then
\[ (sI-A)^{-1} = \frac{1}{(s+1)(s+2)} \begin{pmatrix}
  s+3 & 1 \\
  -2 & s
\end{pmatrix}, \]
and finally
$$\boxed{e^{At} = \begin{bmatrix} 2e^{-t}-e^{-2t} & e^{-t}-e^{-2t} \\
  -2e^{-t}+2e^{-2t} & -e^{-t}+2e^{-2t}\end{bmatrix}}$$
""",
    ),
    (
        True,
        "ccccccccc",
        "expm",
        SECOND_ORDER,
        "\n".join(
            [
                "# Solution",
                "",
                "1. The determinant is det(λI - A) = λ^2 + 3λ + 2 = 0",
                "2. **Eigenvalues**: λ = -1, -2",
                "- v1 = [1; -1], v2 = [1 -2]'",
                "- P = [1 1; -1 -2]",
                "- D = diag(-1,-2)",
                "e^(Dt) = diag(e^-t, e^-2t)",
                "P^-1 = [2 1; -1 -1]",
                "e^(At) = P e^(Dt) P^-1",
                " = [2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, -e^-t + 2e^-2t]",
            ]
        ),
    ),
    (
        False,
        "cwcf",
        "expm",
        SECOND_ORDER,
        [
            "T = [1 1; -1 -2]",
            "T^-1 = [2 1; 1 -1]",
            "e^(At) = T [e^-t 0; 0 e^-2t] T^-1",
            "= [2e^-t + e^-2t, e^-t - e^-2t; -2e^-t - 2e^-2t, -e^-t + 2e^-2t]",
        ],
    ),
    (False, "ccw", "expm", SECOND_ORDER, ["T = [1 1; -1 -2]", "J = [-1 0; 0 -2]", "e^(At) = T^-1 e^(Jt) T"]),
    (False, "wff", "expm", SECOND_ORDER, ["sI - A = [s 1; -2 s-3]", "det(sI-A) = s^2-3s+2", "λ1 = 1, λ2 = 2"]),
    (None, "cc", "expm", SECOND_ORDER, ["det(A - λI) = λ² + 3λ + 2", "s^2 + 3s + 2 = 0 => s = -1, s = -2"]),
    (
        None,
        "cccc",
        "expm",
        SECOND_ORDER,
        ["|sI - A| = (s+1)(s+2)", "(s+3)/((s+1)(s+2)) = 2/(s+1) - 1/(s+2)", "Φ11(t) = 2e^-t - e^-2t", "Φ(0) = I"],
    ),
    (False, "cw", "expm", SECOND_ORDER, ["(s+3)/((s+1)(s+2)) = a/(s+1) + b/(s+2)", "a = 2, b = 1"]),
    (
        False,
        "ccwcf",
        "inverse_laplace",
        DOUBLE_POLE,
        ["F(s) = A/(s+1) + B/(s+2) + C/(s+2)^2", "A = 2", "B = 2", "C = -2", "f(t) = 2e^-t + 2e^-2t - 2t e^-2t"],
    ),
    (False, "wf", "inverse_laplace", DOUBLE_POLE, ["F(s) = A/(s+1) + B/(s+2)", "A = 2"]),
    (
        True,
        "cccccc",
        "inverse_laplace",
        DOUBLE_POLE,
        [
            "Y(s) = A/(s+1) + B/(s+2) + C/(s+2)^2",
            "2 = A(s+2)^2 + B(s+1)(s+2) + C(s+1)",
            "s = -1: A = 2",
            "C = (s+2)^2 Y(s)|_{s=-2} = -2",
            "A + B = 0 => B = -2",
            "y(t) = A e^-t + B e^-2t + C t e^-2t",
        ],
    ),
    (
        True,
        "cccc",
        "inverse_laplace",
        {"F": "1/((s+1)(s+4))"},
        ["F(s) = A/(s+1) + B/(s+4)", "A = 0.33", "B = -0.33", "f(t) = 0.33 e^-t - 0.33 e^-4t"],
    ),
    (
        True,
        "ccc",
        "inverse_laplace",
        {"F": "7/((s+1)(s+4))"},
        ["c = 1/3 = 0.33", "f(t) = 7c (e^-t - e^-4t)", "= 2.31 e^-t - 2.31 e^-4t"],
    ),
    (True, "cc", "partial_fractions", DOUBLE_POLE, ["F(s) = A/(s+1) + B/(s+2) + C/(s+2)^2", "A = 2, B = -2, C = -2"]),
    (
        False,
        "wff",
        "inverse_z",
        {"F": "z/((z-1)(z-1/2))"},
        ["F(z)/z = 2/(z-1) + 2/(z-1/2)", "F(z) = 2z/(z-1) + 2z/(z-1/2)", "f[k] = 2 + 2(1/2)^k"],
    ),
    (None, "c", "inverse_z", {"F": "z/((z-1)(z-1/2))"}, ["f[0] = 0, f[1] = 1, f[2] = 1.5"]),
    (
        True,
        "ccccccc",
        "routh",
        GAIN,
        [
            "s^3 | 1  2",
            "s^2 | 3  K",
            "s^1 | 6 - K",
            "s^0 | K",
            "6 - K > 0",
            "K > 0",
            "The system is stable for 0 < K < 6.",
        ],
    ),
    (False, "ccwcf", "routh", GAIN, ["s^3: 1 2", "s^2: 3 K", "s^1: (K-6)/3", "s^0: K", "K > 6"]),
    (None, "cccc", "routh", GAIN, ["s^3: 1 2", "s^2: 3 K", "s^1: (6-K)/3", "K < 6"]),
    (
        True,
        "cccccccc",
        "routh",
        ZERO_PIVOT,
        [
            "s^5: 1 2 11",
            "s^4: 1 2 5",
            "s^3: 0 6",
            "s^3: eps 6",
            "s^2: (4ε-12)/ε 10",
            "s^1: 6",
            "s^0: 10",
            "There are two sign changes, so the system is unstable.",
        ],
    ),
    (True, "ccc", "routh", ZERO_PIVOT, ["s^3: ε 6", "s^2: -12/ε 10", "rhp=2"]),
    (
        True,
        "cccccc",
        "routh",
        {"p": "s^4+2s^3+3s^2+4s+5"},
        r"""\begin{array}{c|ccc}
s^4 & 1 & 3 & 5\\ s^3 & 2 & 4 & 0 \\
s^2 & 1 & 5 & \\
s^1 & -6 \\ s^0 & 5
\end{array}
Two roots in the right half-plane.""",
    ),
    (
        True,
        "ccc",
        "routh",
        {"p": "s^4+2s^3+3s^2+4s+5"},
        "| | | |\n|---|---|---|\n| $s^4$ | 1 | 3 | 5 |\n| s^3 | 1 | 2 | |\n\nnot stable",
    ),
    (True, "cc", "transfer_function", MODEL, ["G(s) = C (sI - A)^-1 B + D", "= (s+3)/(s^2+3s+2)"]),
    (True, "cc", "transfer_function", {"equation": "y''+3y'+2y=u"}, ["(s^2+3s+2) Y(s) = U(s)", "G(s) = 1/(s^2+3s+2)"]),
    (True, "cccc", None, {}, ["A = [1 2; 3 4]", "det(A) = 1*4 - 2*3 = -2", "A^-1 = -1/2 [4 -2; -3 1]", "A A^-1 = I"]),
    (False, "cwcf", None, {}, ["A = [1 2; 3 4]", "d = det A = 2", "A^-1 = 1/d [4 -2; -3 1]", "= [2 -1; -3/2 1/2]"]),
    (
        True,
        "ccccc",
        None,
        {},
        [
            "f(t) = t e^(-2t)",
            "f'(t) = (1-2t)e^(-2t)",
            "d/dt f(t) = e^-2t - 2f(t)",
            "L{f(t)} = 1/(s+2)^2",
            "L^-1{1/(s^2+4)} = sin(2t)/2",
        ],
    ),
    (False, "w", None, {}, ["(a+b)^2 = a^2 + b^2"]),
    (True, "cc", None, {}, ["(x+1)^2", "= x^2+2x+1", "sin^2 x + cos^2 x = 1"]),
    (None, "u", None, {}, ["2x + 1 = 5"]),
    (False, "w", None, {}, ["sqrt(x^2) = x"]),
    (True, "c", None, {"assume": "x>0"}, ["sqrt(x^2) = x"]),
    (False, "cwf", None, {}, ["x = 3", "y = 2x = 7", "y + 1 = 8"]),
    (True, "ccc", None, {}, ["1/(s(s+1)) = A/s + B/(s+1)", "A = 1", "B = -1"]),
    (False, "w", None, {}, ["2 + 2 = 5"]),
    (
        True,
        "cccc",
        "rank",
        {"A": "[b -2; 3 a]"},
        ["For ab + 6 ≠ 0:", "rank = 2", "For b ≠ 0 and ab + 6 = 0:", "rank = 1"],
    ),
    (True, "cc", None, {}, ["100π ≈ 314", "2π ≈ 6"]),
    (False, "www", None, {}, ["100π ≈ 315", "100π = 314", "2π ≈ 7"]),
    (True, "c", "inverse_laplace", {"F": "10000/(3s + 6)"}, ["f(t) ≈ 3333e^-2t"]),
    (False, "w", "inverse_laplace", {"F": "1/(s + 2.3)"}, ["f(t) ≈ e^-2t"]),
    (True, "c", None, {}, ["Z{(1/2)^k} = z/(z - 1/2)"]),
    (
        True,
        "cccc",
        "inverse_laplace",
        {"F": "1/(s^2+2 zeta s+1)", "assume": "zeta>0"},
        [
            "For zeta < 1: f(t) = e^(-zeta t) sin(sqrt(1-zeta^2) t)/sqrt(1-zeta^2)",
            "For zeta = 1:",
            "f(t) = t e^-t",
            "Case zeta > 1: f(t) = e^(-zeta t) sinh(sqrt(zeta^2-1) t)/sqrt(zeta^2-1)",
        ],
    ),
]


@pytest.mark.parametrize(("correct", "statuses", "task", "given", "work"), WORK)
def test_lines(correct, statuses, task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert (verdict.correct, "".join(line.status[0] for line in verdict.lines)) == (correct, statuses)


def test_line_numbers_count_prose_and_blank_lines():
    verdict = symctrl.check("expm", work="First the determinant.\n\ndet(sI - A) = s^2 + 3s - 2\n", **SECOND_ORDER)
    assert (verdict.first_error, len(verdict.lines)) == (3, 1)


def test_an_unread_line_is_neither_right_nor_wrong():
    verdict = symctrl.check("inverse_laplace", F="1/(s+1)", work=["F(s) = 1/(s+", "f(t) = e^-t"])
    assert (verdict.correct, verdict.first_error, verdict.finished) == (None, None, True)


def test_work_that_stops_short_is_unfinished():
    verdict = symctrl.check("expm", work=["det(sI - A) = (s+1)(s+2)"], **SECOND_ORDER)
    assert (verdict.correct, verdict.message.split(":")[0]) == (None, "Unfinished")


def test_words_that_change_a_formula_do_not_make_it_wrong():
    assert symctrl.check("expm", work=["The determinant of A = 2"], **SECOND_ORDER).lines[0].status == "unread"


@pytest.mark.parametrize(
    ("line", "remarked"),
    [
        ("v1 = [1/2; -1/2] = [1; -1]", True),
        ("T = [1 1; -1 -2] = [2 1; -2 -2]", True),
        ("v1 = [1; -1]/sqrt(2) = [0.707; -0.707]", False),
    ],
)
def test_two_valid_choices_in_one_chain_are_said_to_differ(line, remarked):
    verdict = symctrl.check("jordan", A="[0 1; -2 -3]", work=[line])
    assert verdict.first_error is None
    assert ("not equal" in verdict.lines[0].message) is remarked
