"""The variables with a fixed meaning, and letters for further ones."""

from collections.abc import Iterable
from itertools import chain, count

import sympy as sp

s, z, t, k = sp.symbols("s z t k")
epsilon = sp.Symbol("epsilon")

# The variable of polynomials that define roots. A Dummy, so that no substitution reaches it.
bound = sp.Dummy("x")


def free_symbol(names: Iterable[str], taken: Iterable[sp.Symbol | str]) -> sp.Symbol:
    """The first of some names that the problem does not use."""
    used, names = set(map(str, taken)), list(names)
    spare = (f"{names[0]}_{n}" for n in count(1))
    return sp.Symbol(next(text for text in chain(names, spare) if text not in used))
