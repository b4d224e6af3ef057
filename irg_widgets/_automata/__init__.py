"""Strategies as finite automata. Nothing here uses the solver."""
