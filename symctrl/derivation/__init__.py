"""A derivation as data: steps, their blocks, and formulas that stay as they were written."""
