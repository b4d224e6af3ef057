"""The way out when the compiled simplex cannot certify a program: solve that one with HiGHS."""

import numpy as np

from .._jit import Floats
from .programs import Constraints
from .simplex import EMPTY, FEASIBLE, SOLVED, Task

# HiGHS's tightest feasibility tolerance. Rows are loosened by as much, to err outward.
_TOLERANCE = 1e-10
OPTIONS = {"primal_feasibility_tolerance": _TOLERANCE, "dual_feasibility_tolerance": _TOLERANCE}


def answer(table: Constraints, a: int, ring: Floats, direction: Floats, task: Task) -> Floats:
    """One program's outcome, as a row for the `supplied` argument of `simplex.trace`."""
    from scipy.optimize import linprog
    from scipy.sparse import eye, kron

    signals, rows = table.signals[a], table.rows[a]
    chance, shift = table.chance[a, :signals], table.shift[a, :rows, :signals]
    player = table.player[a, :rows]
    need = (1 - task.delta) / task.delta * table.gain[a, :rows]
    need = need + table.caught[a, :rows] * ring.min(axis=0)[player] - FEASIBLE
    row = np.zeros(5 + 2 * table.chance.shape[1])
    row[:4] = a, *direction, EMPTY
    for margin in dict.fromkeys((task.margin, 0.0)):
        result = linprog(
            -np.outer(chance, ring @ direction).ravel(),
            A_ub=-(shift[:, :, None] * ring.T[player][:, None]).reshape(rows, signals * len(ring)),
            b_ub=-(need + margin),
            A_eq=kron(eye(signals), np.ones((1, len(ring)))),
            b_eq=np.ones(signals),
            options=OPTIONS,
        )
        if result.status == 0:
            # The bound is rebuilt from the multipliers, so it holds whatever HiGHS's accuracy.
            mu = np.maximum(-result.ineqlin.marginals, 0.0)
            pull = np.outer(chance, direction) + (shift.T * mu) @ np.eye(2)[player]
            row[3:5] = SOLVED, (pull @ ring.T).max(axis=1).sum() - mu @ (need + margin)
            weights = np.maximum(result.x.reshape(signals, -1), 0.0)
            row[5 : 5 + 2 * signals] = (weights @ ring / weights.sum(axis=1)[:, None]).ravel()
            break
        if result.status != 2:  # Anything but a proof that the program is infeasible.
            raise ArithmeticError(f"Neither solver could finish a linear program: {result.message}")
    return row
