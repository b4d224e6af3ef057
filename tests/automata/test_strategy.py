import numpy as np
import pytest

import irg_widgets as irg
from tests.support import EQUILIBRIUM_SETS, PD, SEEN_PD, spans


def by_hand(game, machine, delta):
    """Values and the best deviation, from the dense arrays alone."""
    i, j = machine.actions.T
    onward = np.einsum("sy,syt->st", game.signals[i, j], machine.transitions)
    values = np.linalg.solve(np.eye(len(i)) - delta * onward, (1 - delta) * game.payoffs[i, j])
    promised, gains = machine.transitions @ values, []
    for player in range(2):
        for d in range(game.shape[player]):
            a = (d, j) if player == 0 else (i, d)
            tomorrow = (game.signals[a] * promised[..., player]).sum(axis=1)
            worth = (1 - delta) * game.payoffs[a][:, player] + delta * tomorrow
            gains.append((worth - values[:, player]).max() / spans(game)[player])
    return values, max(gains)


@pytest.mark.parametrize(
    "case", [c for c in EQUILIBRIUM_SETS if c["vertices"]], ids=lambda c: c["name"]
)
def test_any_inner_payoff_has_an_equilibrium(case):
    game, delta = irg.Game(case["payoffs"], case["signals"]), case["delta"]
    solution = irg.solve(game, delta)
    corners = solution.inner.vertices
    inside = np.random.default_rng(0).dirichlet(np.full(len(corners), 0.2)) @ corners
    for payoff in (corners[-1], (corners[0] + corners[-1]) / 2, inside):
        machine = solution.strategy(payoff)
        values, gain = by_hand(game, machine, delta)
        assert gain <= 1e-9 and machine.transitions.min() >= 0
        assert machine.transitions.sum(axis=2) == pytest.approx(1)
        assert (machine.start @ values - payoff) / spans(game) == pytest.approx((0, 0), abs=1e-9)


def test_unreachable_states_are_dropped():
    assert irg.solve(PD, 0.9).strategy((0, 0)).actions.tolist() == [[1, 1]]


def test_a_payoff_outside_names_the_nearest_inside():
    with pytest.raises(irg.InputError, match=r"nearest payoff inside is \(2, 2\)"):
        irg.solve(SEEN_PD, 0.9).strategy((3, 3))


def test_an_explanation_adds_up():
    strategy = irg.solve(PD, 0.9).strategy((1.2, 0.7))
    opening = strategy.opening()
    assert sum(chance * np.array(part.payoff) for chance, part in opening) == pytest.approx(
        (1.2, 0.7)
    )
    for part in [*(part for _, part in opening), *map(strategy.explain, range(len(strategy)))]:
        tomorrow = PD.signals[part.profile] @ part.continuations
        assert 0.1 * PD.payoffs[part.profile] + 0.9 * tomorrow == pytest.approx(part.payoff)
        assert all(d.binds == (d.loss_tomorrow - d.gain_today < 4e-5) for d in part.deviations)
        assert all(d.gain_today <= d.loss_tomorrow + 1e-9 for d in part.deviations)
    assert opening[0][1].binding


def test_simulation_is_seeded_and_averages_to_the_value():
    strategy = irg.solve(PD, 0.9, 1e-2).strategy((1.2, 0.6))
    assert irg.simulate(strategy, seed=1) == irg.simulate(strategy, seed=1)
    assert irg.simulate(strategy, seed=1) != irg.simulate(strategy, seed=2)
    payoffs = [irg.simulate(strategy, periods=60, seed=k).payoff for k in range(300)]
    assert np.mean(payoffs, axis=0) == pytest.approx((1.2, 0.6), abs=0.1)


@pytest.mark.parametrize("policy", [{1: "D"}, lambda t, _: "D" if t == 1 else None])
def test_a_deviation_is_punished(policy):
    history = irg.simulate(irg.examples.grim_trigger(SEEN_PD), 0.5, 4, second=policy)
    assert [period.played for period in history.periods] == [(0, 0), (0, 1), (1, 1), (1, 1)]
    assert history.payoff == (0.75, 1.75)
