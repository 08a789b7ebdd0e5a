"""The variables with a fixed meaning, letters for further ones, and the search for one in an expression."""

from collections.abc import Iterable
from functools import lru_cache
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


@lru_cache(maxsize=16384)
def contains(expr: sp.Basic, wanted: sp.Symbol | type) -> bool:
    """As `expr.has`, but remembered for each part: quick on many expressions that share most of their parts."""
    is_wanted = isinstance(expr, wanted) if isinstance(wanted, type) else expr == wanted
    return is_wanted or (not isinstance(expr, sp.CRootOf) and any(contains(part, wanted) for part in expr.args))
