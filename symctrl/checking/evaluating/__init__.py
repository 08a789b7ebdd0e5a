"""The value of a formula, in the names of one problem and one writer."""
