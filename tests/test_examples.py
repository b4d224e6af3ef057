"""Each example's lesson is a claim, and is checked here."""

import numpy as np
import pytest

import irg_widgets as irg
from irg_widgets import examples
from tests.support import COURNOT, PD


def best_total(game, delta):
    return irg.solve(game, delta, 1e-3).best_total.low


def test_the_dilemma_stays_far_from_cooperation_and_cournot_does_not():
    assert best_total(PD, 0.99) == pytest.approx(2, abs=0.01)
    assert irg.solve(COURNOT, 0.9).inner.area > 0.99 * COURNOT.individually_rational_set.area


def test_a_signal_that_points_at_the_cheat_wastes_little():
    assert best_total(examples.misread_dilemma(), 0.9) > 3.9


def test_partners_burn_surplus_however_patient():
    game = examples.partnership()
    assert 0 < irg.limit_set(game).vertices.sum(axis=1).max() < game.payoffs[0, 0].sum() - 0.9


@pytest.mark.parametrize(
    ("game", "good"), [(examples.product_choice(), (0, 0)), (examples.chicken(), (0, 0))]
)
def test_the_good_profile_is_played_in_equilibrium(game, good):
    assert good not in game.nash_profiles
    solution = irg.solve(game, 0.9, 1e-3)
    strategy = solution.strategy(solution.inner.nearest(game.payoffs[good]))
    assert strategy.opening()[0][1].profile == good


def test_chicken_needs_little_patience():
    assert irg.critical_delta(examples.chicken(), tol=0.01).high < 0.3


def test_price_wars_happen_on_the_path():
    solution = irg.solve(examples.green_porter(), 0.9, 1e-3)
    strategy = solution.strategy(solution.inner.nearest((18, 18)))
    totals = [sum(p.payoffs) for p in irg.simulate(strategy, periods=2000, seed=0).periods]
    assert min(totals) < 32 < np.mean(totals)  # 32 is the stage Nash total.


def test_threats_sustain_bad_outcomes_in_the_battle_of_the_sexes():
    assert irg.solve(examples.battle_of_the_sexes(), 0.9).inner.contains([(1, 1), (2, 2)]).all()


def test_green_porter_bins_a_normal_price():
    from scipy.stats import norm

    game = examples.green_porter([2, 4], [5, 7], noise=2)
    assert game.payoffs[0, 1].tolist() == [12, 24]
    assert game.signals[0, 1] == pytest.approx(np.diff(norm.cdf([-np.inf, 5, 7, np.inf], 6, 2)))
