"""Compile every kernel into numba's cache: `python -m irg_widgets._solver.warm_up`."""

from ..examples import prisoners_dilemma
from .iteration import iterate
from .solution import solve

if __name__ == "__main__":
    iterate(prisoners_dilemma(), 0.9, theta=1e-3)
    solve(prisoners_dilemma(), 0.9)
