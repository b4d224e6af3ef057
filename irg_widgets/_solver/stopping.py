"""Progress reports, and the reasons for which a computation stops."""

import time
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from .. import _numbers
from .._errors import ConvergenceWarning, InputError
from .._geometry.polygon import Polygon


class Progress(NamedTuple):
    """What a callback is told after each application of B."""

    stage: str  # "iterate", "outer" or "inner"
    iteration: int
    polygon: Polygon


Callback = Callable[[Progress], Any]

REASONS = {
    "converged": "it converged",
    "max_iterations": "it reached the limit on iterations",
    "time_limit": "it reached the time limit",
    "cancelled": "it was cancelled",
    "interrupted": "it was interrupted",
    "too_large": "it would outgrow memory",
    "cycling": "simplification made it go round in a cycle",
    "stalled": "floating point can take it no further",
}


class Stop(Exception):
    """Unwinds a computation. Its argument is a key of REASONS."""


class Budget:
    """Counts iterations, and raises `Stop` when a limit or the callback says so."""

    def __init__(
        self, max_iterations: int, time_limit: float | None, callback: Callback | None
    ) -> None:
        if callback is not None and not callable(callback):
            raise InputError(f"callback: expected a function, not {callback!r:.40}.")
        self.iterations = 0
        self._limit = _numbers.count(max_iterations, "max_iterations")
        self._callback = callback
        self._cancelled = False
        self._deadline = float("inf")
        if time_limit is not None:
            self._deadline = time.monotonic() + _numbers.non_negative(time_limit, "time_limit")

    def ask(self) -> None:
        """Before an iteration."""
        if self._cancelled:
            raise Stop("cancelled")
        if self.iterations >= self._limit:
            raise Stop("max_iterations")
        if time.monotonic() >= self._deadline:
            raise Stop("time_limit")

    def report(self, stage: str, polygon: Callable[[], Polygon]) -> None:
        """After an iteration."""
        self.iterations += 1
        if self._callback is not None:
            self._cancelled = bool(self._callback(Progress(stage, self.iterations, polygon())))


def warn(message: str) -> None:
    """Warn at the line that called the public function."""
    warnings.warn(message, ConvergenceWarning, stacklevel=3)
