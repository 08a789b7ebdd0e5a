"""The variables with a fixed meaning."""

import sympy as sp

s, z, t, k = sp.symbols("s z t k")
epsilon = sp.Symbol("epsilon")

# The variable of polynomials that define roots. A Dummy, so that no substitution reaches it.
bound = sp.Dummy("x")
