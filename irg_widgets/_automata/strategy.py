"""An automaton that knows the discount factor at which it is an equilibrium."""

from functools import cached_property

from .automaton import Automaton
from .verifier import Explanation, Verdict, verify


class Strategy(Automaton):
    """An equilibrium automaton, as `Solution.strategy` returns it."""

    delta: float

    @cached_property
    def _verdict(self) -> Verdict:
        return verify(self)

    @property
    def payoff(self) -> tuple[float, float]:
        """What the equilibrium is worth at the start."""
        return self._verdict.payoff

    def explain(self, state: int | str = 0) -> Explanation:
        """One state's profile and continuations, and each deviation's gain against its loss."""
        return self._verdict.explain(state)

    def _describe(self) -> str:
        worth = self.game._shown(self.payoff)
        return f"An equilibrium worth {worth} at δ = {self.delta:g}: {super()._describe()}"
