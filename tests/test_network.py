import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import ndimage
from skimage import morphology

import ellicell
import shapes
from ellicell.measures import network
from ellicell.measures.network import lacunarity, network_measures, summarise, trace
from ellicell.measures.settings import FOR_MASKS, Sample, Settings
from ellicell.measures.thinning import thin
from helpers import cells_at


def measured(mask, edges="cut", **changes):
    pattern, settings = shapes.pattern(mask, edges), FOR_MASKS.replace(**changes)
    return network_measures(pattern, trace(pattern, settings), settings)


def counts(found):
    return found["junctions"], found["tips"], found["meshes"]


def test_a_cross():
    found = measured(shapes.cross())
    assert counts(found) == (1, 4, 0)
    assert found["area_fraction"] == (2 * 9 * 161 - 81) / 200**2
    assert (found["skeleton_length"], found["mean_branch_length"]) == approx((4 * 76, 76), rel=0.02)


@pytest.mark.parametrize("width", [2, 9, 31])
def test_a_right_angled_cross_has_one_junction_however_it_is_turned(width):
    for turn in range(0, 90, 10):
        cross = shapes.tubes(width, shapes.diameter(200, turn), shapes.diameter(200, turn + 90))
        assert counts(measured(cross)) == (1, 4, 0)


@pytest.mark.parametrize("sides", [(1, 1), (1, -1)])
def test_sprouts_along_a_thick_trunk_are_not_merged(sides):
    sprouts = [(x, x + 70j * sides[k % 2]) for k, x in enumerate(range(-81, 82, 18))]
    mask = shapes.tubes(21, (-108, 108)) | shapes.tubes(5, *sprouts)
    assert counts(measured(mask)) == (10, 12, 0)


@pytest.mark.parametrize("width", [1.5, 4, 15])
def test_length_is_within_3_percent_at_every_angle(width):
    for turn in range(0, 180, 7):
        found = measured(shapes.tubes(width, shapes.diameter(200, turn)))
        assert found["skeleton_length"] == approx(200, rel=0.03)


@pytest.mark.parametrize("turn", [0, 20, 42, 45, 110])
def test_a_thick_vessel_is_followed_straight_to_the_frame(turn):
    found = measured(shapes.tubes(41, shapes.diameter(800, turn)))
    across = max(abs(f(math.radians(turn))) for f in (math.cos, math.sin))
    assert counts(found) == (0, 2, 0)
    assert found["skeleton_length"] == approx(256 / across, rel=0.01)


def test_short_thick_ends_at_the_frame_are_kept():
    found = measured(shapes.lattice(21, 0, 256))
    assert counts(found) == (16, 16, 9)
    assert found["skeleton_length"] == approx(8 * 256, rel=0.01)


def test_a_vessel_that_grazes_the_frame_does_not_leave_it():
    assert counts(measured(shapes.ring(21)[104:])) == (0, 0, 1)
    assert measured(shapes.bars((0, 5, 0, 200)))["skeleton_length"] == approx(200, rel=0.03)


def test_debris_is_dropped_on_request():
    vessel = shapes.tubes(5, (-100, 100))
    row, column = np.indices(vessel.shape)
    littered = vessel | (row < 100) & (row % 20 < 2) & (column % 22 < 4)
    assert measured(littered)["tips"] > 50
    assert measured(littered, smallest_piece=20) == measured(vessel)


def test_a_spur_near_the_end_of_a_branch_does_not_cost_the_branch():
    mask = shapes.tubes(3, (-100, 100), (0, 32j), (16j, 10 + 16j))
    assert counts(measured(mask, spur=20)) == (1, 3, 0)


@pytest.mark.parametrize(
    ("arms", "truth"), [(2, (0, 2, 0)), (3, (1, 3, 0)), (4, (1, 4, 0)), (0, (0, 0, 1))]
)
@pytest.mark.parametrize("seed", range(5))
def test_loose_cords_of_cells_in_a_line_a_star_and_a_ring(arms, truth, seed):
    """Arms of 60 cells and 60 units, or a ring of 180 cells and radius 30."""
    rng, k = np.random.default_rng(seed), np.arange(60 * arms or 180)
    heading = seed + 2 * np.pi * (k % arms / arms if arms else k / 180)
    z = (k / arms if arms else -30j) * np.exp(1j * heading)
    z += rng.uniform(-1.5, 1.5, len(z)) * 1j * np.exp(1j * heading)
    cord = Sample(cells_at(z.real, z.imag, heading + rng.normal(0, 0.3, len(z)), a=2.24, b=0.45))
    found = summarise(cord, Settings())
    assert counts(found) == truth
    assert found["skeleton_length"] == approx(60 * arms or 60 * np.pi, rel=0.12)
    gaps = summarise(cord, Settings(closing=0, smallest_mesh=0, spur=0))
    assert gaps["junctions"] > 10  # at the scale of a cell, the same cord is a network


@pytest.mark.parametrize("width", [5, 12, 31])
def test_the_mean_width_of_a_ring_and_of_a_slanted_vessel(width):
    for mask in shapes.ring(width), shapes.tubes(width, shapes.diameter(800, 25)):
        assert measured(mask)["mean_width"] == approx(width, rel=0.02)


def test_the_mean_width_of_cells_counts_their_area_and_not_the_gaps():
    turn = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    z = np.outer([39, 41], np.exp(1j * turn)).reshape(-1)  # two rows of cells that do not touch
    found = summarise(Sample(cells_at(z.real, z.imag, np.angle(1j * z), a=2, b=0.5)), Settings())
    assert counts(found) == (0, 0, 1)
    assert found["mean_width"] == approx(120 * np.pi / (2 * np.pi * 40), rel=0.02)


@pytest.mark.parametrize("stretch", [1, 1.05, 1.3])
def test_a_clump_has_no_width(stretch):
    row, column = np.indices((300, 300)) - 150
    assert np.isnan(measured(np.hypot(row, column / stretch) < 90)["mean_width"])


@pytest.mark.parametrize("radius", [1, 2, 5, 8.8])
def test_closing_equals_that_by_distance_transforms(radius):
    mask = np.random.default_rng(0).random((60, 80)) < 0.3 / radius**2
    grown = ndimage.distance_transform_edt(~np.pad(mask, 10)) <= radius
    closed = (ndimage.distance_transform_edt(grown) > radius)[10:-10, 10:-10]
    settings = FOR_MASKS.replace(closing=radius, smallest_mesh=0)
    assert (trace(shapes.pattern(mask), settings).vessels == closed).all()


def test_a_ring():
    found = measured(shapes.ring(9))
    assert counts(found) == (0, 0, 1)
    assert found["mean_mesh_area"] == approx(math.pi * 395.5**2, rel=1e-3)
    assert found["skeleton_length"] == approx(2 * math.pi * 400, rel=0.005)


def test_a_ladder():
    found = measured(shapes.ladder())
    assert counts(found) == (8, 4, 3)
    assert found["mean_mesh_area"] == 35 * 55
    assert found["skeleton_length"] == approx(2 * 176 + 4 * 60, rel=0.02)
    assert found["mean_branch_length"] == approx(found["skeleton_length"] / 14)


def test_a_spur_is_pruned_and_a_branch_is_not():
    assert counts(measured(shapes.bars((96, 105, 20, 181), (92, 100, 99, 102)))) == (0, 2, 0)
    assert counts(measured(shapes.bars((96, 105, 20, 181), (70, 100, 99, 102)))) == (1, 3, 0)


def test_closing_bridges_a_narrow_gap():
    broken = shapes.bars((96, 105, 20, 99), (96, 105, 101, 181))
    assert (measured(broken)["tips"], measured(broken, closing=2)["tips"]) == (4, 2)


def test_the_nodes_of_a_mask_lie_at_its_columns_and_rows():
    mask = shapes.bars((96, 105, 20, 181), (30, 100, 56, 65))
    found = ellicell.network(mask, pixel_size=2)
    assert list(found.kind) == ["tip"] * 3 + ["junction"]
    truth = 2 * np.array([(60, 34), (24, 100), (176, 100), (60, 100)])
    assert found[["x", "y"]].to_numpy() == approx(truth, abs=4)
    assert list(ellicell.network(ellicell.simulate(cells=1, oblateness=0, steps=0))) == list(found)


@pytest.mark.parametrize(("boundary", "middle"), [("free", 7 - 9j), ("periodic", 49.9 + 20j)])
def test_the_nodes_of_cells_lie_among_them(boundary, middle):
    ways = np.exp(1j * np.array([0.3, 2.2, 4.4]))
    z = middle + np.outer(ways, np.arange(1, 25)).reshape(-1)
    truth = middle + np.append(24 * ways, 0)
    cells = pd.DataFrame({"x": z.real, "y": z.imag, "angle": 0, "a": 1, "b": 1})
    if boundary == "free":  # so far off that the band between is left out of the picture
        cells.loc[len(cells)] = -900, -500, 0, 1, 1
        run = ellicell.simulate(cells, steps=0)
    else:
        cells.x = (cells.x + 50) % 100 - 50
        run = ellicell.simulate(cells, boundary=boundary, box=50, steps=0)
    found = ellicell.network(run, smallest_piece=9)
    offsets = (found.x + 1j * found.y).to_numpy()[:, None] - truth
    apart = np.min([abs(offsets + shift) for shift in (-100, 0, 100)], axis=0)
    assert list(found.kind[apart.argmin(axis=0)]) == ["tip"] * 3 + ["junction"]
    assert len(found) == 4 and apart.min(axis=0).max() < 1.5


def test_a_periodic_box_has_whole_junctions_and_a_row_for_each():
    fine = {"closing": 0, "smallest_mesh": 0, "spur": 0}
    run = ellicell.simulate(cells=150, half_width=14, boundary="periodic", box=14, steps=20)
    row, found = run.measure("tips,junctions", **fine), ellicell.network(run, **fine)
    assert found.kind.value_counts().to_dict() == {"tip": row.tips, "junction": row.junctions}
    assert row.junctions > 50 and found[["x", "y"]].abs().max().max() <= 14


def test_one_picture_is_traced_once_and_again_for_each_setting_that_tracing_reads(monkeypatch):
    run, traced, plain = ellicell.simulate(cells=60, half_width=9, steps=31), [], network._traced
    monkeypatch.setattr(network, "_traced", lambda *given: traced.append(1) or plain(*given))
    ellicell.network(run)
    run.measure("skeleton_length")
    assert len(traced) == 1
    changes = {}
    for count, name in enumerate(("closing", "smallest_piece", "smallest_mesh", "spur"), 2):
        changes[name] = 1.5
        run.measure("tips", **changes)
        assert len(traced) == count


def test_a_lattice_on_a_torus():
    row, column = np.indices((120, 120))
    found = measured((row % 40 < 5) | (column % 40 < 5), "torus")
    assert counts(found) == approx((9, 0, 9))
    assert found["skeleton_length"] == approx(6 * 120, rel=0.02)


@pytest.mark.parametrize("shift", [(0, 0), (10, 35), (60, 60), (110, 20)])
def test_a_mesh_that_nearly_fills_a_torus_counts_once_wherever_it_lies(shift):
    row, column = np.indices((120, 120))
    found = measured(np.roll((row < 9) | (column < 9), shift, (0, 1)), "torus")
    assert (found["meshes"], found["mean_mesh_area"]) == approx((1, 111**2), rel=0.01)
    assert measured(np.roll(row < 9, shift, (0, 1)), "torus")["meshes"] == 0  # it encloses nothing


def test_a_pattern_on_a_torus_is_the_same_at_the_seam_and_clear_of_it():
    clear = shapes.ladder()
    assert measured(np.roll(clear, (90, 100), (0, 1)), "torus") == approx(measured(clear, "torus"))


@pytest.mark.parametrize("value", [False, True])
def test_an_even_mask_has_no_network(value):
    assert counts(measured(np.full((70, 70), value))) == (0, 0, 0)


def test_lacunarity_equals_a_gliding_box():
    mask = np.random.default_rng(0).random((30, 40)) < 0.2
    mass = np.lib.stride_tricks.sliding_window_view(mask, (5, 5)).sum(axis=(2, 3))
    assert lacunarity(shapes.pattern(mask), 5) == approx((mass**2).mean() / mass.mean() ** 2)


@pytest.mark.parametrize("seed", range(3))
def test_thinning_equals_scikit_image(seed):
    mask = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(90, 70)), 1 + seed) > 0
    assert (thin(np.pad(mask, 1)) == morphology.thin(mask)).all()
