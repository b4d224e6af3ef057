"""Equilibrium payoffs of two-player repeated games with imperfect public monitoring."""

from . import examples
from ._automata.automaton import Automaton
from ._automata.play import History, Period, simulate
from ._automata.strategy import Strategy
from ._automata.verifier import Deviation, Explanation, Verdict, verify
from ._errors import (
    ConvergenceWarning,
    InputError,
    MissingExtraError,
    RoundingWarning,
    TooLargeError,
)
from ._game import Game
from ._geometry.polygon import Halfspaces, Polygon
from ._solver.iteration import Run, iterate
from ._solver.limit import limit_set
from ._solver.solution import Interval, Solution, solve
from ._solver.step import Step, step
from ._solver.stopping import Progress
from ._solver.sweep import Sweep, sweep
from ._solver.threshold import CriticalDelta, critical_delta
