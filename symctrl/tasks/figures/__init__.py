"""The figures that several families of tasks draw."""
