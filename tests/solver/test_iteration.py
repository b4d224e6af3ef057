import sys
from fractions import Fraction

import numpy as np
import pytest

import irg_widgets as irg
from irg_widgets._solver import iteration
from tests.support import COURNOT, PAPER_RUNS, PD, distance

G = irg.Game([[(9, 9), (1, 10)], [(10, 1), (3, 3)]])
G_SET = np.array([(3, 3), (9.75, 3), (9, 9), (3, 9.75)])
OTHERS_GOT_WRONG = [
    (G, 0.75, G_SET),
    (G, 0.9, G_SET),
    (irg.Game(G.payoffs - 20), 0.9, G_SET - 20),
    (irg.Game([[(1, 1), (0, 0)], [(0, 0), (4, 4)]]), 0.9, [(1, 1), (4, 4)]),
    (irg.Game([[(1, -1), (-1, 2)], [(-2, 2), (1, 0)]]), 0.05, []),
]


@pytest.mark.parametrize("case", PAPER_RUNS, ids=lambda case: f"{case['name']} {case['delta']}")
def test_the_papers_runs(case):
    game = COURNOT if case["name"] == "Cournot" else PD
    run = irg.iterate(game, case["delta"])
    assert (run.iterations, run.converged) == (case["stops_at"], True)
    assert run.areas == pytest.approx(case["areas"][: len(run.sets)], abs=1e-5)
    assert distance(game, run.sets[0], case["start"]) < 1e-8
    assert distance(game, run.sets[1], case["first_iterate"]) < 1e-8
    step = irg.step(game, case["delta"], run.sets[0])
    for key, vertices in case["first_profile_sets"].items():
        assert distance(game, step.by_profile[tuple(map(int, key.split(",")))], vertices) < 1e-8


@pytest.mark.cdd
def test_the_exact_first_iterate():
    first = irg.step(PD, 0.9, PD.individually_rational_set, engine="exact").polygon
    text = "0 0, 12/5 0, 79/30 1/10, 13/6 3/2, 3/2 13/6, 1/10 79/30, 0 12/5"
    assert first.fractions == tuple(tuple(map(Fraction, p.split())) for p in text.split(","))


@pytest.mark.parametrize(
    "engine", ["simplex", *(pytest.param(e, marks=pytest.mark.cdd) for e in ("cdd", "exact"))]
)
def test_vertex_counts(engine):
    rounds = 7 if engine == "simplex" else 5
    with pytest.warns(irg.ConvergenceWarning, match="limit on iterations"):
        run = irg.iterate(PD, 0.9, max_iterations=rounds, engine=engine)
    assert [len(polygon) for polygon in run.sets[1:]] == [7, 11, 17, 27, 45, 69, 103][:rounds]
    assert (run.converged, run.reason) == (False, "max_iterations")


@pytest.mark.parametrize(("game", "delta", "expected"), OTHERS_GOT_WRONG)
def test_inputs_that_other_solvers_got_wrong(game, delta, expected):
    solution = irg.solve(game, delta)
    for found in (irg.iterate(game, delta, epsilon=0).polygon, solution.inner, solution.outer):
        assert found.vertices == pytest.approx(np.reshape(expected, (-1, 2)), abs=1e-7)


def test_a_segment_goes_on_until_its_ends_stop():
    game = irg.examples.prisoners_dilemma(0.9, 0.5, 0.25)
    run = irg.iterate(game, 0.7, start=[(0, 0), (2, 2)])
    assert run.polygon.vertices == pytest.approx(np.array([(0, 0), (1.75, 1.75)]), abs=1e-6)


@pytest.mark.parametrize("delta", [0, 1e-300, 1e-13, 1e-9])
def test_with_no_future_only_nash_is_left(delta):
    assert distance(COURNOT, irg.iterate(COURNOT, delta).polygon, [(10, 4)]) < 1e-7
    assert distance(COURNOT, irg.solve(COURNOT, delta).inner, [(10, 4)]) < 1e-9


def test_a_cancelled_run_resumes_to_the_same_end():
    with pytest.warns(irg.ConvergenceWarning, match="cancelled"):
        short = irg.iterate(PD, 0.9, theta=1e-4, callback=lambda now: now.iteration == 5)
    whole = irg.iterate(PD, 0.9, theta=1e-4)
    assert short.iterations == 5
    assert short.resume().sets == whole.sets == whole.resume(20).sets


def test_a_run_remembers_that_it_was_simplified():
    run = irg.iterate(COURNOT, 0.9, theta=0.1)
    assert "no upper bound" in str(run.resume(theta=0))
    assert "is an upper bound" in str(run.resume(0, theta=0))


def test_a_cycle_is_noticed():
    with pytest.warns(irg.ConvergenceWarning, match="smaller theta"):
        run = irg.iterate(PD, 0.9, epsilon=1e-6, theta=0.1)
    assert run.reason == "cycling" and run.polygon in run.sets[:-2]


def test_too_many_vertices_stop_the_run_and_keep_its_iterates(monkeypatch):
    monkeypatch.setattr(iteration, "MAX_KEPT_VERTICES", 100)
    with pytest.warns(irg.ConvergenceWarning, match="larger theta"):
        run = irg.iterate(PD, 0.9)
    assert (run.reason, run.iterations) == ("too_large", 5)


@pytest.mark.cdd
def test_too_large_a_double_description_suggests_the_default_engine():
    with pytest.warns(irg.ConvergenceWarning, match="default engine"):
        run = irg.iterate(PD.with_signals(np.full((2, 2, 10), 0.1)), 0.9, engine="cdd")
    assert (run.reason, len(run.sets)) == ("too_large", 1)


@pytest.mark.parametrize("engine", ["cdd", "exact"])
def test_without_pycddlib_the_engines_say_how_to_get_it(monkeypatch, engine):
    monkeypatch.setitem(sys.modules, "cdd", None)
    with pytest.raises(irg.MissingExtraError, match="libcdd-dev"):
        irg.iterate(PD, 0.9, engine=engine)


@pytest.mark.parametrize(
    "bad", [{"engine": "x"}, {"theta": -1}, {"epsilon": "a"}, {"max_iterations": 1.5}]
)
def test_bad_settings_are_named(bad):
    with pytest.raises(irg.InputError, match=next(iter(bad))):
        irg.iterate(PD, 0.9, **bad)
