import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.spatial.distance import pdist

import shapes
from ellicell.measures import alignment, clusters, dimension, distances, mixing, statistics, tracked
from ellicell.measures.raster import rasterise
from ellicell.measures.settings import FOR_MASKS, Sample, Settings
from ellicell.measures.winding import winding_numbers
from ellicell.model.extent import extent
from helpers import cells_at

DEFAULT = Settings()


@pytest.mark.parametrize(
    ("shape", "truth"), [(shapes.disc, 2), (shapes.ring, 1), (shapes.gasket, math.log2(3))]
)
def test_dimension_of_masks(shape, truth):
    (found,) = dimension.dimensions(shapes.pattern(shape()), FOR_MASKS, FOR_MASKS.box_sides)
    assert found == approx(truth, abs=0.08)


def test_dimension_of_a_line_and_a_disc_of_cells():
    line = cells_at(np.arange(2000.0), 0.1, a=1, b=0.13)
    assert dimension.summarise(Sample(line), DEFAULT)["dimension"] == approx(1, abs=0.02)
    assert dimension.summarise(Sample(cells_at(0, 0, a=300, b=300)), DEFAULT)[
        "dimension"
    ] == approx(2, abs=0.03)


def test_box_counts_are_the_mean_over_all_grid_offsets():
    mask = np.random.default_rng(0).random((23, 31)) < 0.05
    for side, found in dimension.box_counts(shapes.pattern(mask, "open"), [1, 3, 4, 7]).items():
        counts = [
            len(np.unique((np.argwhere(mask) + offset) // side, axis=0))
            for offset in np.ndindex(side, side)
        ]
        assert found == approx(np.mean(counts))


def dimension_of(mask, edges="cut"):
    return dimension.dimensions(shapes.pattern(mask, edges), FOR_MASKS, FOR_MASKS.box_sides)[0]


def test_the_frame_of_a_mask_is_no_outline_and_no_seam():
    lines = shapes.bars((3, 4, 0, 200), (196, 197, 0, 200))
    assert (dimension_of(lines), dimension_of(lines.T)) == approx((1, 1))
    assert dimension_of(np.ones((150, 200), bool)) == approx(2)
    assert dimension_of(shapes.lattice()) == dimension_of(shapes.lattice(), "open")


def test_a_view_of_a_wide_pattern_has_about_its_dimension():
    wide = shapes.maze(0, 8, (1024, 1024))
    views = [dimension_of(wide[k : k + 256, k : k + 256]) for k in range(0, 1024, 256)]
    assert np.mean(views) == approx(dimension_of(wide, "torus"), abs=0.03)


def test_an_ellipse_is_drawn_with_its_area_and_direction():
    mask = rasterise(cells_at(3, -7, 0.6, a=4, b=1), 0.02).mask
    assert mask.sum() * 0.02**2 == approx(4 * math.pi, rel=1e-3)
    row, column = np.nonzero(mask)
    assert alignment.principal_axis(column, row)[1] == approx(0.6, abs=1e-3)


def test_a_pattern_on_a_torus_does_not_depend_on_the_seam():
    rng = np.random.default_rng(1)
    x, y, angle = rng.uniform(-20, 20, 80), rng.uniform(-20, 20, 80), rng.uniform(0, 3, 80)
    colours = rng.integers(0, 4, 80)
    one, other = (
        Sample(cells_at((x + shift) % 40 - 20, y, angle), 20, colours) for shift in (0, 13)
    )
    for group, name in (dimension, "dimension"), (clusters, "largest_cluster"), (mixing, "mixing"):
        assert group.summarise(one, DEFAULT)[name] == approx(group.summarise(other, DEFAULT)[name])
    assert extent(one.cells, False, 20) == approx(extent(other.cells, False, 20))


def test_the_unwrapped_dimension_of_a_full_box_is_that_of_a_square():
    x, y = np.mgrid[-19.5:20, -19.5:20].reshape(2, -1)
    cells, sides = cells_at(x, y, a=0.75, b=0.75), np.array(DEFAULT.box_sides)
    boxed, free = (dimension.summarise(Sample(cells, torus), DEFAULT) for torus in (20, 0))
    square = -np.polyfit(np.log(sides), np.log((40.5 / sides + 1 - 0.25 / sides) ** 2), 1)[0]
    assert (boxed["dimension"], boxed["unwrapped_dimension"]) == approx((2, square), abs=0.003)
    assert free["unwrapped_dimension"] == free["dimension"] == boxed["unwrapped_dimension"]


def test_a_stray_cell_does_not_inflate_the_image():
    assert rasterise(cells_at([0, 1e6], [0, 1e6]), 0.25).mask.size < 10**6


def test_winding_counts_whole_turns():
    # Two cells that circle once in 10 steps. Eq. 6 divides 2π / 10 per step by N (N − 1) π = 2π.
    phase = 2 * np.pi * np.arange(401) / 10
    trail = np.zeros((401, 2, 2))
    trail[:, :, 1] = np.column_stack([np.cos(phase), np.sin(phase)])
    assert winding_numbers(trail, [25, 100]) == approx([0.1, 0.1])


@pytest.mark.parametrize("seed", range(5))
def test_extent_and_distances_equal_scipy(seed):
    points = np.random.default_rng(seed).normal(size=(300, 2)) * [10, 1 + 3 * seed]
    cells, pairs = cells_at(*points.T), pdist(points)
    assert (extent(cells, False), extent(cells, True)) == approx(
        (pairs.max(), np.hypot(*points.T).max())
    )
    found = distances.summarise(Sample(cells), DEFAULT)
    assert (found["distance_mean"], found["distance_spread"]) == approx((pairs.mean(), pairs.std()))
    assert found["distance_density"].sum() * DEFAULT.distance_bin == approx(1)


def test_the_exponent_is_fitted_on_the_late_part_only():
    steps = np.arange(0.0, 5001, 50)
    curve = np.where(steps < 2500, 7.0, 3 * steps**0.7)
    assert statistics.power_law(steps, curve, 0.5) == approx((0.7, 0), abs=1e-12)


def test_mixing_is_0_when_sorted_and_1_when_shuffled():
    rng = np.random.default_rng(0)
    colours = np.arange(2000) % 4
    x, y = rng.random((2, 2000))
    assert (
        mixing.summarise(Sample(cells_at(x + 5 * colours, y), 0, colours), DEFAULT)["mixing"] == 0
    )
    assert mixing.summarise(Sample(cells_at(x, y), 0, colours), DEFAULT)["mixing"] == approx(
        1, abs=0.03
    )


def test_linearity_and_order_of_a_line_and_a_star():
    k = np.arange(8)
    line, star = (
        cells_at(k, 2 * k, 1.0),
        cells_at(np.cos(k * np.pi / 4), np.sin(k * np.pi / 4), k * np.pi / 8),
    )
    assert list(alignment.summarise(Sample(line), DEFAULT).values()) == approx([1, 1])
    assert list(alignment.summarise(Sample(star), DEFAULT).values()) == approx([0, 0], abs=1e-12)


def test_the_swing_of_a_turning_line():
    turn = np.linspace(0, 1.5 * np.pi, 50)[:, None]
    track = np.stack([np.cos(turn) * [-4, 4], np.sin(turn) * [-4, 4], turn * [1, 1]], axis=1)
    found = tracked.summarise(Sample(cells_at([0, 0], [4, -4]), track=track), DEFAULT)
    assert found["axis_swing"] == approx(270)


def test_the_largest_cluster():
    assert clusters.summarise(Sample(cells_at([0, 3.9, 7.8, 20], 0)), DEFAULT) == {
        "largest_cluster": 0.75
    }


def test_intervals_equal_scipy():
    values = np.random.default_rng(0).normal(size=100)
    _, low, high = statistics.mean_interval(values)
    assert (low, high) == approx(tuple(stats.ttest_1samp(values, 0).confidence_interval()))
    assert statistics.percentile_interval(statistics.resampled_means(values))[1:] == approx(
        (low, high), abs=0.02
    )
