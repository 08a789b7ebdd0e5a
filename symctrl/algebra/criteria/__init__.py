"""Tests of stability: Routh's, Jury's and Lyapunov's."""
