"""Practice problems, built backward from a tidy answer.

A seed stands for its problem in links and sheets, so a maker's draws must not change: add a level instead.
"""
