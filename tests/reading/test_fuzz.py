"""Whatever is typed, the outcome is a result or a `SymctrlError`."""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

import symctrl
from symctrl.sheets.sheet import read_sheet

seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)
PIECES = [
    *"0 1 2 0.5 s z t k K a e j y u A I + - * / ^ ( ) [ ] { } , ; = < ' | & _ ± ² √ ω ! :".split(),
    *[" ", " ", "\n", "sin", "exp", "det", "e^-", "(s+1)", "[1 2; 3 4]", "y'", "u(t)", "\\frac", "\\\\", "1/s", "s^2"],
]
typed = st.lists(st.sampled_from(PIECES), min_size=1, max_size=9).map("".join)
GIVENS = {"expm": {"A": "[0 1; -2 -3]"}, "routh": {"p": "s^3+3s^2+2s+K"}, "inverse_z": {"F": "1/(z-1)"}}


@seeded
@given(st.sampled_from(["expm", "inverse_laplace", "inverse_z", "routh", "transfer_function", "realize"]), typed)
def test_any_given_is_solved_and_verified_or_refused(task, text):
    with suppress(symctrl.SymctrlError):
        derivation = symctrl.solve(task, text)
        assert derivation.verify()
        assert derivation.text()


@seeded
@given(
    st.sampled_from([None, *GIVENS]),
    st.lists(typed, min_size=1, max_size=2),
    st.sampled_from(["", "A = ", "f[k] = ", "s^1: ", "λ1 = "]),
)
def test_any_work_gets_a_verdict(task, lines, label):
    with suppress(symctrl.SymctrlError):
        verdict = symctrl.check(task, work=[label + lines[0], *lines[1:]], **GIVENS.get(task, {}))
        assert verdict.message in verdict.text().replace("\n   ", " ")


@seeded
@given(
    st.lists(
        st.sampled_from(
            [*"- : [ ] { } # & * | > ' \"".split(), " ", "  ", "\n", "\n  ", "problems:", "task: expm", "A: ", "work:"]
        )
    )
)
def test_any_sheet_is_read_or_refused(pieces):
    with suppress(symctrl.SymctrlError):
        assert read_sheet("".join(pieces), "sheet.yaml").entries
