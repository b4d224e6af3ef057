"""The plain way to apply B: one scipy HiGHS program for each profile and direction."""

import numpy as np
from scipy.optimize import linprog

import irg_widgets as irg


def highest(game: irg.Game, delta: float, vertices: np.ndarray, direction: np.ndarray) -> float:
    """The height of B(W) in one direction. The variables are weights on W's vertices."""
    signals, best = len(game.signal_names), -np.inf
    convex = np.kron(np.eye(signals), np.ones(len(vertices)))
    for i, j in game.profiles:
        others = [(0, (d, j)) for d in range(game.shape[0]) if d != i]
        others += [(1, (i, d)) for d in range(game.shape[1]) if d != j]
        rows = [np.outer(game.signals[d] - game.signals[i, j], vertices[:, p]) for p, d in others]
        losses = [game.payoffs[i, j, p] - game.payoffs[d][p] for p, d in others]
        result = linprog(
            -np.outer(game.signals[i, j], vertices @ direction).ravel(),
            A_ub=delta * np.reshape(rows, (len(others), -1)),
            b_ub=(1 - delta) * np.array(losses),
            A_eq=convex,
            b_eq=np.ones(signals),
        )
        if result.status == 0:
            best = max(best, (1 - delta) * game.payoffs[i, j] @ direction - delta * result.fun)
    return best
