"""A picture has its table's own numbers, and a picture's bytes stay the same from run to run."""

import runpy

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ellicell
from ellicell.drawing.panels import bands, densities, letter, page, parts, points
from helpers import ROOT

# Intervals that are lopsided, so that no estimate of a library's own could give them.
ROWS = pd.DataFrame(
    {"at": [1.0, 2.0, 3.0], "value": [5.0, 2.0, 4.0], "low": [4.9, 0, 3], "high": [9, 2.5, 4.25]}
)


def corners(collection):
    return {tuple(point) for path in collection.get_paths() for point in path.vertices.round(9)}


@pytest.mark.parametrize(
    "draw",
    [lambda ax: points(ax, ROWS["at"], ROWS), lambda ax: bands(ax, ROWS.assign(kind="a"), "kind")],
    ids=["points", "bands"],
)
def test_means_and_intervals_are_the_table_s(draw):
    ax = Figure().subplots()
    draw(ax)
    assert ax.lines[0].get_xydata().tolist() == ROWS[["at", "value"]].to_numpy().tolist()
    limits = {*zip(ROWS["at"], ROWS.low, strict=True), *zip(ROWS["at"], ROWS.high, strict=True)}
    assert corners(ax.collections[0]) == limits


def test_one_replicate_has_its_mean_drawn_without_an_interval():
    ax = Figure().subplots()
    points(ax, ROWS["at"], ROWS.assign(low=np.nan, high=np.nan))
    assert list(ax.lines[0].get_ydata()) == list(ROWS.value)


def test_densities_are_the_table_s():
    ax = Figure().subplots()
    densities(ax, ROWS.assign(colour=2))
    assert {(x, y) for x, y in corners(ax.collections[0]) if y} == {(1, 5), (2, 2), (3, 4)}


@pytest.mark.parametrize(("half_width", "length"), [(4, 2), (30, 10), (500, 200)])
def test_the_scale_bar_and_its_label_follow_the_axes(half_width, length):
    ax = ellicell.simulate(cells=20, steps=0).draw(Figure().subplots())
    ax.set(xlim=(-half_width, half_width), ylim=(-half_width, half_width))
    ax.figure.draw_without_rendering()
    (bar,), (label,) = ax.artists, ax.texts
    ends = bar.size_bar.get_window_extent()
    assert label.get_text() == f"{length} units"
    assert ends.transformed(ax.transData.inverted()).width == pytest.approx(length)
    assert 0 < label.get_window_extent().x0 - ends.x1 < 10


def places(folder, height):
    with page(folder / "a.png", folder / "a.pdf", "small print", height, dpi=50) as figure:
        for part, panel in zip(parts(figure, [1, 2]), "ab", strict=True):
            letter(part, panel)
            for ax in part.subplots(1, 2):
                ax.plot([0, 1])
        figure.get_layout_engine().set(w_pad=height / 100, h_pad=height / 100)
    return [
        [part.bbox_relative.bounds for part in figure.subfigs],
        [ax.get_position().bounds for ax in figure.axes],
        [text.get_position() for part in (figure, *figure.subfigs) for text in part.texts],
    ]


def test_the_last_bits_of_a_layout_move_nothing(tmp_path):
    plain, nudged, moved = (places(tmp_path, 4 + more) for more in (0, 1e-13, 1e-3))
    assert nudged == plain
    assert all(a != b for a, b in zip(moved, plain, strict=True))


def test_a_heat_map_prints_its_numbers_in_full():
    rounded = runpy.run_path(ROOT / "workflow/scripts/experiments/plot_experiment.py")["rounded"]
    assert list(map(rounded, [7776, 999.7, 1.4259, 2.5e7])) == ["7776", "1000", "1.43", "2.5e+07"]
