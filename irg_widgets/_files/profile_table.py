"""A game as a table with one row for each action profile."""

import unicodedata
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

from .. import _numbers, _tables
from .._errors import InputError
from .._game import Game
from .sheets import Sheet, label

HEADINGS = ("action 1", "action 2", "payoff 1", "payoff 2")
_LABELS = tuple(map(label, HEADINGS))

# A workbook has a second sheet for what the table has no place for.
_ABOUT, _ABOUT_HEADINGS = "About", ("name", "player 1", "player 2", "delta")


def header_row(sheet: Sheet) -> int | None:
    """The first row that has all four headings."""
    for r, row in sheet.rows.items():
        if len(row) >= len(_LABELS) and set(_LABELS) <= set(map(label, row.values())):
            return r
    return None


def chances(sheet: Sheet, row: int, columns: Sequence[int], profile: str) -> list[Any]:
    """One profile's signal probabilities, checked here so that an error can name its cells."""
    found = [sheet.number(row, c) for c in columns]
    for c, chance in zip(columns, found, strict=True):
        if chance < 0:
            raise InputError(
                f"{sheet.place(row, c)}: the probability {float(chance):g} is negative."
            )
    _tables.distribution(found, f"{sheet.place(row, columns[0])} onwards, profile {profile}")
    return found


def read(sheet: Sheet, header: int, others: Sequence[Sheet] = ()) -> Game:
    """The game under a header row. Actions are numbered in the order in which they first appear."""
    headings = sheet.rows[header]
    first_with = {label(value): c for c, value in reversed(headings.items())}
    fixed = [first_with[heading] for heading in _LABELS]
    signal_columns = [c for c in headings if c not in fixed]
    # Whatever stands to the left of the table, such as row numbers, is no part of it.
    body = [r for r, row in sheet.rows.items() if r > header and max(row) >= min(headings)]
    if not body:
        raise InputError(f"{sheet.place(header, fixed[0])}: there are no rows under the header.")
    for r in body:
        if stray := [c for c in sheet.rows[r] if c > min(headings) and c not in headings]:
            raise InputError(
                f"{sheet.place(r, stray[0])}: this column has no heading. If the numbers have "
                "decimal commas, separate the columns with semicolons."
            )
        if len(sheet.rows[r]) == 1:
            raise InputError(
                f"{sheet.place(r, min(sheet.rows[r]))}: this row is no action profile. "
                "Move notes above the header."
            )
    actions, row_of = _profiles(sheet, body, fixed[:2])
    _tables.check_size(len(actions[0]), len(actions[1]), len(signal_columns))
    signal_names = [sheet.name(header, c) for c in signal_columns]
    _tables.names(signal_names, signal_names, f"{sheet.place(header, fixed[0])} onwards, signals")

    def table(cells: Callable[[int, str], Any]) -> list[list[Any]]:
        return [[cells(row_of[a, b], f"({a}, {b})") for b in actions[1]] for a in actions[0]]

    return Game(
        table(lambda r, _: [sheet.number(r, c) for c in fixed[2:]]),
        table(lambda r, name: chances(sheet, r, signal_columns, name)) if signal_columns else None,
        actions=actions,
        signal_names=signal_names or None,
        **_about(others),
    )


def _spelling(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _profiles(
    sheet: Sheet, body: Sequence[int], columns: Sequence[int]
) -> tuple[list[list[str]], dict[tuple[str, ...], int]]:
    """Each player's actions, and the row of each profile."""
    named = [[sheet.name(r, c) for r in body] for c in columns]
    if len(set(named[0])) * len(set(named[1])) > len(body):  # Then "c" may be meant for "C".
        spellings = [{_spelling(name): name for name in reversed(names)} for names in named]
        named = [[spellings[p][_spelling(name)] for name in named[p]] for p in range(2)]
    actions = [list(dict.fromkeys(names)) for names in named]
    _tables.check_size(*map(len, actions))
    row_of: dict[tuple[str, ...], int] = {}
    for r, profile in zip(body, zip(*named, strict=True), strict=True):
        if row_of.setdefault(profile, r) != r:
            raise InputError(
                f"{sheet.place(r, columns[0])}: the profile ({', '.join(profile)}) is repeated. "
                f"It is in row {row_of[profile] + 1} too."
            )
    for pair in product(*actions):
        if pair not in row_of:
            where = [sheet.place(body[named[p].index(pair[p])], columns[p]) for p in range(2)]
            raise InputError(
                f"the profile ({', '.join(pair)}) is missing: no row pairs the action in "
                f"{where[0]} with the one in {where[1]}."
            )
    return actions, row_of


def _about(sheets: Sequence[Sheet]) -> dict[str, Any]:
    for sheet in sheets:
        headings = tuple(label(sheet.get(0, c)) for c in range(len(_ABOUT_HEADINGS)))
        if headings == tuple(map(label, _ABOUT_HEADINGS)):
            name, *players = ("" if sheet.get(1, c) is None else sheet.name(1, c) for c in range(3))
            players = [player or f"Player {k + 1}" for k, player in enumerate(players)]
            delta = None if sheet.get(1, 3) is None else discount_factor(sheet, 1, 3)
            return {"name": name, "players": players, "delta": delta}
    return {}


def discount_factor(sheet: Sheet, row: int, column: int) -> _numbers.Number:
    """A cell as δ."""
    delta = sheet.number(row, column)
    if not 0 <= delta < 1:
        raise InputError(f"{sheet.place(row, column)}: δ must be in [0, 1), not {float(delta):g}.")
    return delta


def rows(game: Game) -> list[list[Any]]:
    """The header and one row for each profile."""
    seen = not game.perfect_monitoring
    return [[*HEADINGS, *game.signal_names * seen]] + [
        [
            game.actions[0][i],
            game.actions[1][j],
            *game.exact_payoffs[i][j],
            *(game.exact_signals[i][j] if seen else ()),
        ]
        for i, j in game.profiles
    ]


def workbook(game: Game) -> dict[str, Sequence[Sequence[Any]]]:
    """The sheets of a game's workbook."""
    about = [game.name, *game.players, game.exact_delta]
    return {"Game": rows(game), _ABOUT: [_ABOUT_HEADINGS, about]}
