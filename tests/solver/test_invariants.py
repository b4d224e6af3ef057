"""Properties that the true set has, so that one game's inner bound lies in the other's outer."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import irg_widgets as irg
from benchmarks.games import random_game
from tests.support import excess

cases = st.integers(0, 10**5).map(lambda seed: random_game(seed, 3, 3))
factors = st.sampled_from([1e-6, 1e-3, 0.7, 1, 1e3, 1e9])
ROUNDING = 1e-8


def solve(game, delta):
    return irg.solve(game, delta, 1e-3)


def assert_same(game, delta, other, back=lambda vertices: vertices):
    ours, theirs = solve(game, delta), solve(other, delta)
    assert excess(game, ours.inner, back(theirs.outer.vertices)) < ROUNDING
    assert excess(game, back(theirs.inner.vertices), ours.outer) < ROUNDING


@given(cases)
@pytest.mark.filterwarnings("ignore::irg_widgets.ConvergenceWarning")
def test_iterates_are_nested_and_keep_the_nash_payoffs(case):
    game, delta = case
    solution = solve(game, delta)
    chain = [*irg.iterate(game, delta, max_iterations=4).sets, solution.inner, game.nash_payoffs]
    for large, small in [*pairwise(chain), (solution.outer, solution.inner)]:
        assert excess(game, small, large) < ROUNDING


@given(cases)
def test_patience_and_information_only_help(case):
    game, delta = case
    solution = solve(game, delta)
    for smaller in (solve(game, 0.9 * delta), solve(game.garbled(0.2), delta)):
        assert excess(game, smaller.inner, solution.outer) < ROUNDING
    for larger in (irg.limit_set(game), solve(game.with_signals(None), delta).outer):
        assert excess(game, solution.inner, larger) < 1e-7


@given(cases, factors, factors)
def test_the_set_follows_a_change_of_units(case, first, second):
    game, delta = case
    scale = np.array([first, second])
    other = irg.Game((game.payoffs + np.array([7, -3])) * scale, game.signals)
    assert_same(game, delta, other, lambda vertices: vertices / scale - (7, -3))


@given(cases)
def test_the_set_follows_a_swap_of_the_players(case):
    game, delta = case
    other = irg.Game(game.payoffs.swapaxes(0, 1)[..., ::-1], game.signals.swapaxes(0, 1))
    assert_same(game, delta, other, lambda vertices: vertices[:, ::-1])


@given(cases)
@pytest.mark.parametrize(
    "rewrite",
    [
        lambda u, p: (u[::-1, ::-1], p[::-1, ::-1, ::-1]),
        lambda u, p: (np.r_[u, u[:1]], np.r_[p, p[:1]]),
        lambda u, p: (u, np.dstack([p, 0 * p[..., :1]])),
        lambda u, p: (u, np.dstack([p[..., 1:], p[..., :1] / 4, 3 * p[..., :1] / 4])),
    ],
    ids=["order", "duplicate action", "impossible signal", "split signal"],
)
def test_the_set_ignores_how_the_game_is_written(rewrite, case):
    game, delta = case
    assert_same(game, delta, irg.Game(*rewrite(game.payoffs, game.signals)))
