from fractions import Fraction

import pytest

import irg_widgets as irg
from benchmarks.games import green_porter
from tests.support import COURNOT, PD, distance

GOOD, BAD = (f"Chance of signal {y} in row 1, column 1" for y in (1, 2))
PAYOFF = "Payoffs in row 1, column 1"


def marked(screen):
    return [x.description for x in screen.widgets() if "irg-bad" in x._dom_classes]


def test_a_row_can_be_typed_cell_by_cell(screen):
    picture = screen.drawn("inner")
    for label, text in [(GOOD, ""), (GOOD, "9"), (GOOD, "9/"), (GOOD, "9/10"), (BAD, "0.")]:
        screen[label] = text
        assert screen[label].value == text and label in marked(screen)
        assert screen.explorer.game == PD and (screen.drawn("inner") == picture).all()
    assert "(C, C): the probabilities sum to 0.9" in screen.text
    screen[BAD] = "0.10"
    assert not marked(screen) and (screen[GOOD].value, screen[BAD].value) == ("9/10", "0.10")
    screen["Patience δ"] = 0.7
    assert distance(PD, screen.drawn("inner"), [(0, 0), (1.75, 1.75)]) < 1e-9


@pytest.mark.parametrize(
    ("label", "text", "reason"),
    [
        (PAYOFF, "2", "two numbers"),
        (PAYOFF, "2, x", "'x' is not a number"),
        (GOOD, "-1", "negative"),
        ("Name of row 2", "C", "used twice"),
        ("Name of signal 1", " ", "blank"),
    ],
)
def test_a_bad_entry_is_marked_where_it_stands(screen, label, text, reason):
    screen[label] = text
    assert marked(screen) == [label] and reason in screen[label].tooltip and reason in screen.text
    assert screen["Example"].label == "Prisoners' dilemma, edited"
    screen["Example"] = "prisoners_dilemma"
    assert not marked(screen) and screen[PAYOFF].value == "2, 2"


def test_adding_and_removing(screen):
    for label in ("+ Row", "+ Column", "+ Signal"):
        screen.click(label)
    assert screen.explorer.game.signals.shape == (3, 3, 3)
    assert screen.explorer.solution.inner.area == pytest.approx(1.368, abs=1e-3)
    screen["Payoffs in row 3, column 2"] = "1/3, −7"
    for part in ("column C", "signal bad"):
        screen["Part"].label = part
        screen.click("Remove")
    game = screen.explorer.game
    assert game.exact_payoffs[2][0] == (Fraction(1, 3), -7)
    assert game.signal_names == ("good", "y3") and (game.signals[..., 0] == 1).all()


def test_perfect_monitoring_can_be_undone(screen):
    screen["Actions are seen"] = True
    assert screen.explorer.solution.inner.contains((2, 2))
    screen["Actions are seen"] = False
    assert screen.explorer.game == PD


def test_noise_garbles_the_signal_and_an_example_resets_it(screen):
    screen["Noise"] = 0.5
    assert screen.explorer.run.game == PD.garbled(0.5) and screen.drawn("inner").tolist() == [
        [0, 0]
    ]
    screen["Example"] = "cournot"
    assert screen.explorer.run.game == COURNOT and screen[PAYOFF].value == "16, 9"
    assert irg.examples.CATALOGUE["cournot"].lesson in screen.text


def test_an_edit_leaves_the_digits_that_other_cells_do_not_show(show):
    game = irg.examples.green_porter()
    screen = show(game, 0.3)
    screen[PAYOFF] = "17, 17"
    assert screen.explorer.game.exact_signals == game.exact_signals


def test_a_large_game_is_solved_but_not_laid_out(show):
    screen = show(green_porter(8, 10), 0.3, tol=1e-2)
    assert "too large to edit" in screen.text and screen.drawn("inner").size
    screen["Example"] = "chicken"
    assert screen[PAYOFF].value == "6, 6"
