"""How `solve` grows with actions, signals and precision: `python -m benchmarks.scaling`."""

import time

import irg_widgets as irg

from .games import green_porter
from .timing import apart, duration, peak_megabytes, print_row

# Actions of each player, signals, and tol. Each group has ten times as much of one of them.
SIZES = [
    (5, 8, 1e-3),
    (50, 8, 1e-3),
    (5, 80, 1e-3),
    (5, 800, 1e-3),
    (5, 8, 1e-4),
    (5, 8, 1e-5),
    (5, 8, 1e-6),
    (50, 200, 1e-2),
]


def _measure(actions: int, signals: int, tol: float) -> list[str]:
    irg.solve(irg.examples.prisoners_dilemma(), 0.9)
    game, start = green_porter(actions, signals), time.perf_counter()
    solution = irg.solve(game, 0.9, tol)
    seconds, size = duration(time.perf_counter() - start), f"{actions}×{actions}"
    memory = f"{peak_megabytes():.0f} MB"
    return [size, str(signals), f"{tol:.0e}", seconds, memory, str(len(solution.inner))]


if __name__ == "__main__":
    print_row(["Actions", "Signals", "tol", "Time", "Peak memory", "Inner vertices"], header=True)
    for size in SIZES:
        print_row(apart(_measure, *size))
