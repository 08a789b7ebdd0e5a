"""Text that may have been meant another way is refused, or gets a note."""

import pytest

import symctrl


@pytest.mark.parametrize("u", ["u[k-2]", "delta[k]", "2u(n-1)"])
def test_a_sequence_is_refused_in_continuous_time(u):
    with pytest.raises(symctrl.SymctrlError, match="time is continuous"):
        symctrl.response(A=1, B="k", u=u)


@pytest.mark.parametrize(
    ("task", "givens", "note"),
    [
        ("response", {"A": 1, "B": 1, "u": "0.5^k"}, "k in u is a parameter"),
        ("convolve", {"f": "cos(pik)", "g": "1"}, "pik is a parameter"),
        ("rank", {"A": "[cos(t) sin(t);sin(2t) 2 sin(t)^2]"}, "each row was read as one entry"),
    ],
)
def test_a_doubtful_reading_is_noted(task, givens, note):
    assert any(note in one for one in symctrl.solve(task, **givens).notes)
