"""Closing in on the equilibrium set from both sides, on payoffs scaled to [0, 1].

Outer: cut W with half-planes that contain B(W). If W contains the equilibrium set, so does what
is left, at any moment and at any precision.

Inner: start from the outer bound, tighten every incentive constraint by a small margin, and move
each vertex to its nearest point of B(W). Their number never grows, so this does not cycle as
simplifying afresh would. Once they move by less than the margin, the generated points make an
automaton that passes the test.
"""

from collections.abc import Callable

from .._errors import TooLargeError
from .._game import Game
from .._geometry import planar
from .._geometry.polygon import Polygon
from .._jit import Floats
from . import assembly
from .stopping import Budget, Stop
from .tracer import FLAT, Tracer

import os
_E = lambda k, d: float(os.environ.get(k, d))
FINEST = 1e-12  # No precision beyond this: a few times `simplex.OUTWARD`.
MAX_VERTICES = 4_000  # Of a bound. The automaton's size and the time per iteration follow it.

_ROUNDING = 2e-15  # Vertices that a cut has repeated.

# An edge of B(W) is refined to this share of the distance that W is about to move there.
_OUTER_SHARE, _INNER_SHARE = _E("OS", 0.25), _E("IS", 0.1)


class Bracket:
    """Two bounds that hold at every moment, and the means to tighten them."""

    def __init__(
        self, game: Game, tracer: Tracer, budget: Budget, start: Polygon | None = None
    ) -> None:
        self._game, self._tracer, self._budget = game, tracer, budget
        start = game.individually_rational_set if start is None else start
        self.outer = planar.hull(game._to_unit(start._ring), 0.0)
        self.inner = assembly.stage_nash(game)
        self._alive = tracer.enforceable.copy()

    @property
    def gap(self) -> float:
        """The Hausdorff distance between the bounds."""
        return planar.excess(self.inner.ring, self.outer)

    def outer_polygon(self) -> Polygon:
        """The outer bound in the game's own units."""
        return Polygon._of(self._game._from_unit(self.outer))

    def refine(self, tol: float, done: Callable[[], bool]) -> str:
        """Tighten the bounds, aiming first at `tol`, until `done`. Return the reason to stop."""
        try:
            self._refine(tol, done)
        except Stop as stop:
            return stop.args[0]
        except TooLargeError:
            return "too_large"
        except KeyboardInterrupt:
            return "interrupted"
        return "converged"

    def _refine(self, tol: float, done: Callable[[], bool]) -> None:
        # An error made in every period adds up to 1/(1−δ) times itself.
        precision = max(FINEST, _E("P", 0.25) * tol * (1 - self._tracer.delta))
        while True:
            self._cut_outer(precision)
            if done():
                return
            # A margin loses the equilibria in which a constraint can only hold with equality.
            for margin in (precision / _E("M", 16), 0.0):
                self._find_inner(margin, precision)
                if done():
                    return
            if precision == FINEST:
                raise Stop("stalled")
            precision = max(FINEST, precision * min(max(tol / self.gap / 2, 1 / 64), 1 / 3))

    def _report(self, stage: str, ring: Floats) -> None:
        self._budget.report(stage, lambda: Polygon._of(self._game._from_unit(ring)))

    def _cut_outer(self, precision: float) -> None:
        """Cut until no vertex of W lies more than `precision` outside B(W)."""
        while len(self.outer):
            self._budget.ask()
            found = self._tracer.apply(self.outer, self._alive, precision, _OUTER_SHARE)
            if len(found.cuts) and len(found.points):
                ring, depth = planar.clip(self.outer, found.cuts, precision / 2)
            else:
                ring, depth = found.points, 0.0
            self.outer = planar.hull(ring, _ROUNDING)
            self._report("outer", self.outer)
            if len(self.outer) > MAX_VERTICES:
                raise Stop("too_large")
            if depth == 0.0:
                return

    def _find_inner(self, margin: float, precision: float) -> None:
        """One attempt at a better inner bound."""
        tracer, ring, alive = self._tracer, self.outer, self._alive.copy()
        residual = max(FINEST, margin / _E("R", 4) if margin else FLAT)
        while True:
            self._budget.ask()
            found = tracer.apply(ring, alive, residual / 2, _INNER_SHARE, margin)
            generated = planar.hull(np.concatenate([found.points, self.inner.ring]), _ROUNDING)
            self._report("inner", ring)
            if planar.excess(self.inner.ring, generated) <= precision / 16:
                return
            moved = planar.project(generated, ring)
            if moved.distance.max() <= residual:
                found = tracer.apply(ring, alive, residual / 2, _INNER_SHARE, margin, record=True)
                better = assembly.assemble(self._game, tracer.delta, found, self.inner, residual / 8)
                if better is not None or residual == FINEST:
                    self.inner = better or self.inner
                    return
                residual = max(FINEST, residual / 4)
            ring = planar.hull(moved.nearest, _ROUNDING)
import numpy as np
