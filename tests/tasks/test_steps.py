"""The steps of a few textbook problems, line by line."""

import symctrl


def assert_reads(derivation, *lines):
    """The lines appear in this order."""
    text, position = " ".join(str(derivation).split()), 0
    for line in lines:
        position = text.index(line, position) + len(line)
    assert position


def test_transition_matrix_by_laplace():
    assert_reads(
        symctrl.expm("[0 1; -2 -3]"),
        "2. The determinant is the characteristic polynomial.",
        "det(sI - A) = s(s + 3) - (-1)(2) = s² + 3s + 2 = (s + 1)(s + 2)",
        "R₁₁(s) = (s + 3)/((s + 1)(s + 2)) = c₁/(s + 1) + c₂/(s + 2)",
        "c₁ = (s + 3)/(s + 2) |_{s=-1} = (-1 + 3)/(-1 + 2) = 2",
        "c₂ = (s + 3)/(s + 1) |_{s=-2} = (-2 + 3)/(-2 + 1) = -1",
        "The other entries go the same way.",
        "By the pair 1/(s + a) ↔ e^(-at):",
        "Φ(0) = I. ✓",
    )


def test_a_complex_pair_completes_the_square():
    assert_reads(
        symctrl.inverse_laplace("(s+3)/(s^2+2s+5)"),
        "Complete the square: s² + 2s + 5 = (s + 1)² + 2².",
        "= (s + 1)/((s + 1)² + 2²) + 2/((s + 1)² + 2²)",
        "f(t) = e^(-t) (cos(2t) + sin(2t))",
    )


def test_a_repeated_pole_takes_a_derivative():
    assert_reads(
        symctrl.partial_fractions("2/((s+1)(s+2)^2)"),
        "c₁/(s + 1) + c₂/(s + 2) + c₃/(s + 2)²",
        "c₂ = d/ds[2/(s + 1)] |_{s=-2} = -2/(s + 1)² |_{s=-2} = -2",
        "F(s) = 2/(s + 1) - 2/(s + 2) - 2/(s + 2)²",
    )


def test_the_range_of_a_gain():
    assert_reads(
        symctrl.routh("s^3+3s^2+2s+K"),
        "b₁ = ((3)(2) - (1)(K))/3 = 2 - K/3",
        "2 - K/3 > 0 ⇒ K < 6",
        "0 < K < 6",
        "The auxiliary polynomial 3s² + 6",
        "ω = √2",
    )


def test_a_zero_row_takes_the_auxiliary_polynomial():
    assert_reads(
        symctrl.routh("s^5+7s^4+6s^3+42s^2+8s+56"),
        "The whole row is zero",
        "a(s) = 7s⁴ + 42s² + 56 a'(s) = 28s³ + 84s",
        "rhp = 0, axis = 4, lhp = 1",
    )


def test_jordan_blocks_from_ranks():
    assert_reads(
        symctrl.jordan("[2 1 1; 0 3 1; 0 -1 1]"),
        "Expand along column 1, which has the most zeros.",
        "= (s - 2)³",
        "So the blocks have the sizes 2, 1.",
        "v₁ = Nv₂",
    )


def test_a_cubic_is_named_and_rounded():
    assert_reads(
        symctrl.inverse_laplace("1/(s^3+2s^2+3s+1)"),
        "p₁ ≈ -0.4302",
        "Σ[q(p) = 0] (1/(3p² + 4p + 3)) e^(pt)",
        "≈ 0.5451e^(-0.4302t)",
    )


def test_typed_decimals_come_back_beside_the_exact_value():
    assert_reads(symctrl.inverse_z("z/(z-0.8)"), "Answer f[k] = (4/5)^k = (0.8)^k")


def test_a_term_stands_under_the_pair_that_it_uses():
    before_the_term = str(symctrl.inverse_z("(z+2)/(z^2-1)")).partition("(1/2)z/(z + 1) ↔")[0]
    assert before_the_term.rstrip().endswith("By the pair z/(z - p) ↔ p^k:")
