"""Other ways to read a statement than as an identity about what its left side names.

None of them may accept a wrong value as an answer: they record a result only through the plain marking.
"""
