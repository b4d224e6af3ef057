"""The vertices or half-spaces of a result, as rows of a table."""

from typing import Any

from .._geometry import rational
from .._geometry.polygon import Polygon
from .._solver.iteration import Run
from .._solver.solution import Solution
from .._solver.step import Step
from .._solver.sweep import Sweep

Tabular = Polygon | Step | Run | Solution | Sweep


def _bounds(solution: Solution) -> list[tuple[str, Polygon]]:
    return [("inner", solution.inner), ("outer", solution.outer)]


def _labelled(thing: Tabular) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The headings that tell a result's sets apart, and each set behind its labels."""
    if isinstance(thing, Run):
        return ["iteration"], list(enumerate(thing.sets))
    if isinstance(thing, Solution):
        return ["bound"], list(_bounds(thing))
    if isinstance(thing, Sweep):
        sets = [(s.game.name, s.delta, *bound) for s in thing for bound in _bounds(s)]
        return ["game", "delta", "bound"], list(sets)
    if isinstance(thing, Step):
        parts = [(f"P{thing.game.profile_name(a)}", part) for a, part in thing.by_profile.items()]
        return ["set"], [("B(W)", thing.polygon), *parts]
    return [], [(thing,)]


def _lines(polygon: Polygon, halfspaces: bool) -> Any:
    if polygon.fractions is not None:
        return rational.halfspaces(polygon.fractions) if halfspaces else polygon.fractions
    if not halfspaces:
        return polygon.vertices.tolist()
    normals, offsets = (part.tolist() for part in polygon.halfspaces)
    return [[*normal, offset] for normal, offset in zip(normals, offsets, strict=True)]


def rows(thing: Tabular, halfspaces: bool) -> list[list[Any]]:
    """A header, then a row for each vertex or for each inequality a1·v₁ + a2·v₂ ≤ b."""
    headings, sets = _labelled(thing)
    table: list[list[Any]] = [headings + (["a1", "a2", "b"] if halfspaces else ["v1", "v2"])]
    for *labels, polygon in sets:
        table += [[*labels, *line] for line in _lines(polygon, halfspaces)]
    return table
