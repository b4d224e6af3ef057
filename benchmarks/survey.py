"""Solve seeded random games, many of them degenerate: `python -m benchmarks.survey [COUNT]`."""

import sys
import time
import warnings
from collections import Counter
from typing import NamedTuple

import numpy as np

import irg_widgets as irg

from .games import random_game

_HANG = 120  # Seconds.


class Finding(NamedTuple):
    """How one game went. The outcome is a reason for stopping, or a fault in capitals."""

    seed: int
    outcome: str
    gap: float
    seconds: float


def examine(seed: int) -> Finding:
    """Solve one game and check the result."""
    game, delta = random_game(seed)
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", irg.ConvergenceWarning)
        solution = irg.solve(game, delta, time_limit=_HANG)
    seconds, outcome = time.perf_counter() - start, solution.reason
    if outcome == "time_limit":
        outcome = "HANG"
    elif not solution.outer.contains(solution.inner, 1e-9 * max(np.ptp(game.payoffs), 1)):
        outcome = "CROSSED"
    elif solution.automaton is not None and not irg.verify(solution.automaton, delta):
        outcome = "UNVERIFIED"
    elif solution.converged and solution.gap > 1e-4:
        outcome = "WIDE"
    return Finding(seed, outcome, solution.gap, seconds)


def main(count: int = 500) -> int:
    """Print the tally. The status is 1 on any fault, or if over 1% do not converge."""
    examine(0)
    findings = [examine(seed) for seed in range(count)]
    tally, times = Counter(f.outcome for f in findings), [f.seconds for f in findings]
    print(f"{count} games: {dict(tally)}")
    print(f"median {1000 * np.median(times):.1f} ms, slowest {max(times):.1f} s")
    for finding in findings:
        if finding.outcome != "converged":
            print(finding)
    return int(any(map(str.isupper, tally)) or tally["converged"] < 0.99 * count)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
