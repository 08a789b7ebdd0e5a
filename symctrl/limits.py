"""Limits on input, checked before anything is expanded. docs/limits.md lists them."""

LENGTH = 200_000
NESTING = 50
DEGREE = 200
EXPONENT = 10_000
DIGITS = 4_000
TERMS = 200_000
ORDER = 100
CASES = 30
FILE_BYTES = 4_000_000
