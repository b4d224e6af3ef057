from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

import irg_widgets as irg
from tests.support import HOSTILE, PD, distance


@pytest.fixture
def ax():
    return Figure().add_subplot()


def drawn(ax, label):
    (artist,) = (a for a in ax.get_children() if a.get_label() == label)
    return artist.get_xy() if hasattr(artist, "get_xy") else artist.get_xydata()


def test_each_result_draws_its_set_on_the_given_axes(ax):
    run, solution = irg.iterate(PD, 0.9, theta=0.01), irg.solve(PD, 0.9)
    step = irg.step(PD, 0.9, run.sets[0])
    assert irg.plot(solution, ax) is ax
    irg.plot(run, ax, iteration=3)
    irg.plot(step, ax, profile=("C", "D"))
    irg.plot(irg.solve(PD, 0.5), ax, label="impatient")
    for label, expected in [
        ("feasible", PD.feasible_set),
        ("equilibrium payoffs", solution.inner),
        ("iterate 3", run.sets[3]),
        ("P(C, D)", step.by_profile[0, 1]),
        ("impatient", [(0, 0)]),
    ]:
        assert distance(PD, drawn(ax, label), expected) < 1e-12


def test_bounds_that_are_far_apart_are_both_drawn(ax):
    with pytest.warns(irg.ConvergenceWarning):
        solution = irg.solve(PD, 0.9, max_iterations=1)
    irg.plot(solution, ax)
    assert distance(PD, drawn(ax, "outer bound"), solution.outer) < 1e-12
    assert drawn(ax, "inner bound").tolist() == [[0, 0]]


def test_a_sweep_draws_best_payoffs_against_delta(ax):
    irg.plot(irg.sweep(PD, [0.9, 0.5]), ax)
    assert drawn(ax, "Player 1").ravel() == pytest.approx([0.5, 0, 0.9, 1.534], abs=1e-3)


@pytest.mark.filterwarnings("ignore:Glyph")  # Whether Chinese has a font depends on the machine.
def test_names_stay_text_in_every_format(tmp_path):
    solution = irg.solve(HOSTILE, 0.9)
    for suffix, opening in (("pdf", b"%PDF"), ("png", b"\x89PNG"), ("svg", b"<?xml")):
        irg.save(solution, tmp_path / f"set.{suffix}")
        assert (tmp_path / f"set.{suffix}").read_bytes().startswith(opening)
    words = "".join(ElementTree.parse(tmp_path / "set.svg").getroot().itertext())
    assert all(name in words for name in (*HOSTILE.players, HOSTILE.name, "(=1+1, 合作)"))
    assert b"/Type3" not in (tmp_path / "set.pdf").read_bytes()
