import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from irg_widgets import InputError, Polygon

seeds = st.integers(0, 10**6)


def ellipse(seed, n):
    angles = np.random.default_rng(seed).uniform(0, 2 * np.pi, n)
    return np.column_stack([3 * np.cos(angles), np.sin(angles)])


@given(seeds)
def test_hull_agrees_with_qhull(seed):
    points = np.random.default_rng(seed).normal(size=(40, 2))
    polygon, theirs = Polygon(points), ConvexHull(points)
    first = points[theirs.vertices, 0].argmin()
    assert polygon.vertices.tolist() == np.roll(points[theirs.vertices], -first, axis=0).tolist()
    assert polygon.area == pytest.approx(theirs.volume)


@pytest.mark.parametrize(
    ("points", "count", "inside", "outside"),
    [
        ([(1, 2)] * 3, 1, (1, 2), (1, 2.001)),
        ([(0, 0), (1, 1), (2, 2)], 2, (1, 1), (3, 3)),
        ([(0, 0), (2, 0), (1, 0), (0, 2)], 3, (1, 1), (1, 1.001)),
    ],
)
def test_points_and_segments_are_ordinary(points, count, inside, outside):
    polygon = Polygon(points)
    normals, offsets = polygon.halfspaces
    assert len(polygon) == count
    assert polygon.contains([inside, outside]).tolist() == [True, False]
    assert (normals @ inside <= offsets).all() and not (normals @ outside <= offsets).all()


def test_the_empty_set():
    empty = Polygon()
    assert (empty.vertices.shape, empty.area, empty.contains((0, 0))) == ((0, 2), 0, False)
    assert Polygon([(0, 0)]).contains(empty)
    assert empty.distance([(0, 0)]) == np.inf


def test_an_edge_that_is_vertical_up_to_rounding_keeps_its_ends():
    points = [(1e-17, 0), (0, 0.5), (2e-17, 1), (-1e-17, 0.7), (1, 0.5)]
    assert sorted(Polygon(points).vertices[:, 1]) == [0, 0.5, 1]


@given(seeds, st.sampled_from([3, 5, 17, 400]))
def test_nearest_point_agrees_with_brute_force(seed, n):
    polygon = Polygon(ellipse(seed, n))
    start, point = polygon.vertices, 1.3 * ellipse(seed + 1, 1)[0]
    edge = np.roll(start, -1, axis=0) - start
    share = (((point - start) * edge).sum(axis=1) / (edge**2).sum(axis=1)).clip(0, 1)
    expected = np.hypot(*(start + share[:, None] * edge - point).T).min()
    assert np.hypot(*(polygon.nearest(point) - point)) == pytest.approx(expected)
    assert polygon.contains(start.mean(axis=0))


@given(seeds, st.sampled_from([1e-4, 1e-2, 0.3]))
def test_simplifying_moves_the_boundary_inward_by_theta_at_most(seed, theta):
    polygon = Polygon(ellipse(seed, 500))
    simple = polygon.simplified(theta)
    assert len(simple) < len(polygon) and polygon.contains(simple)
    assert polygon.distance(simple) <= theta


def test_vertices_are_read_only_and_checked():
    with pytest.raises(ValueError, match="read-only"):
        Polygon([(0, 0)]).vertices[0] = 1
    with pytest.raises(InputError, match="point 2"):
        Polygon([(0, 0), (np.nan, 1)])
