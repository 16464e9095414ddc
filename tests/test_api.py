import inspect

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image

import ellicell
from ellicell.api.measure_request import KEYS
from helpers import refused


def test_the_public_names():
    assert sorted(ellicell.__all__) == [
        "EllicellError",
        "EllicellWarning",
        "Run",
        "cell_term",
        "cos",
        "field",
        "join",
        "load",
        "measure",
        "motion",
        "network",
        "pair_term",
        "simulate",
        "sin",
        "sweep",
        "uniform",
    ]


def test_a_run_is_repeated_from_its_parameters():
    run = ellicell.simulate("supply", steps=np.int64(50), rotation=np.float32(0.25), replicate=3)
    assert ellicell.simulate(steps=50, **run.parameters).cells.equals(run.cells)
    assert not ellicell.simulate("supply", steps=50, rotation=0.25).cells.equals(run.cells)


def test_a_run_draws_true_ellipses_on_an_axis():
    run = ellicell.simulate(cells=20, steps=30, every=10)
    ax = run.draw(Figure().subplots(), step=20, units="physical")
    (drawn,), cells = ax.collections, run.trajectory.query("step == 20")
    assert (drawn.get_offsets() == cells[["x", "y"]].to_numpy()).all()
    assert drawn.get_widths() == pytest.approx(2 * cells.a) and drawn.get_angles() == pytest.approx(
        np.degrees(cells.angle)
    )
    assert (ax.get_title("right"), ax.get_aspect()) == ("3.3 h", 1)


def test_an_array_colours_the_cells_on_a_scale_that_pictures_can_share():
    run = ellicell.simulate(cells=3, steps=0)
    values = pd.Series([0, 5, np.nan], name="load")
    for colour in values, values[::-1], values.rename_axis("cell")[1::-1], list(values):
        ax = run.draw(Figure().subplots(), colour=colour, cmap="gray", limits=(0, 10))
        greys = ax.collections[0].get_facecolors()[:, 0]
        assert list(greys) == pytest.approx([0, 0.5, 211 / 255], abs=0.01)
        assert ax.child_axes[0].get_ylim() == (0, 10)
    key = run.draw(Figure().subplots(), colour=values).child_axes[0]
    assert (key.get_ylabel(), key.get_ylim()) == ("load", (0, 5))
    for options, words in (
        ({"colour": [1, 2]}, "each of the 3 cells"),
        ({"colour": list("abc")}, "a number for each cell"),
        ({"cmap": "grays"}, "cmap is grays"),
        ({"limits": (1, 1)}, "limits is"),
    ):
        with pytest.raises(ellicell.EllicellError, match=words):
            run.draw(Figure().subplots(), **options)


def test_how_numpy_prints_changes_no_cell():
    cells = ellicell.simulate(cells=9, steps=3).cells
    with np.printoptions(legacy="1.13"):
        assert ellicell.simulate(cells, steps=0).cells.equals(cells)


def test_two_cells_that_move_as_one_get_a_warning():
    cells = pd.DataFrame({"x": [3, 0, 3], "y": 1, "angle": 0})
    with pytest.warns(ellicell.EllicellWarning, match=r"share the centre \(3, 1\)"):
        ellicell.simulate(cells, steps=0)


def test_a_pixel_size_gives_micrometres():
    run = ellicell.simulate(cells=40, half_width=8, steps=50)
    model, physical = run.measure(), run.measure(pixel_size=12.5)
    assert (physical.dimension, physical.skeleton_length, physical.mean_width) == pytest.approx(
        (model.dimension, 50 * model.skeleton_length, 50 * model.mean_width)
    )


def test_a_data_frame_serves_as_its_file_does():
    run = ellicell.simulate(cells=20, half_width=6, steps=30, every=10)
    assert ellicell.load(run.trajectory).trajectory.equals(run.trajectory)
    assert ellicell.simulate(run.trajectory, frame=10, steps=20).cells.equals(run.cells)
    assert ellicell.measure(run.cells).equals(ellicell.measure(run))
    with pytest.raises(ellicell.EllicellError, match="no frame 7.*`frame=` in Python"):
        ellicell.measure(run.trajectory, frame=7)
    with pytest.raises(ellicell.EllicellError, match="frame is for a start from a file"):
        ellicell.simulate(run, frame=10)


def test_a_straight_cord_is_one_vessel():
    found = ellicell.simulate("supply", reach=4).measure()
    assert (found.junctions, found.tips, found.meshes) == (0, 2, 0)


def test_a_mistyped_parameter_is_refused():
    with pytest.raises(ellicell.EllicellError, match="Did you mean rotation"):
        ellicell.simulate(rotaton=1)


def test_a_parameter_without_effect_gets_a_warning():
    with pytest.warns(ellicell.EllicellWarning, match="box has no effect"):
        ellicell.simulate(steps=0, box=20)


def test_an_object_in_place_of_a_file_is_refused_with_the_mend():
    run = ellicell.simulate(steps=0)
    for call, hint in (
        (lambda: ellicell.simulate(run.cells.to_numpy()), "make a DataFrame"),
        (lambda: ellicell.measure([run, run]), "argument of its own"),
        (lambda: run.draw("a.png"), "savefig"),
    ):
        with pytest.raises(ellicell.EllicellError, match=hint):
            call()


def test_a_mask_beside_a_run_gets_a_warning(here):
    Image.fromarray(np.eye(200, dtype=bool)).save("mask.png")
    with pytest.warns(ellicell.EllicellWarning, match="different settings"):
        ellicell.measure("mask.png", ellicell.simulate(steps=0), network=False)


def test_a_warning_points_at_the_users_own_line():
    with pytest.warns(ellicell.EllicellWarning, match="no effect") as told:
        ellicell.simulate(cells=1, steps=0, box=50)
    assert told[0].filename == __file__


MINE = """
def height(run):
    print("thinking")
    return run.cells.y.max() - run.cells.y.min()

def history(run):
    return {"saved": run.trajectory.step.nunique(), "leftmost": run.cells.x.idxmin()}

def fragile(run):
    return 1 / (20 - int(run.cells.step[0]))
"""


def test_a_measure_is_a_function_of_the_run_as_far_as_it_has_come(here, command):
    (here / "my.py").write_text(MINE)
    run = ellicell.simulate(cells=9, steps=40, every=20)
    run.save("r.npz")
    heights = list(run.trajectory.groupby("step").y.agg(np.ptp))

    def width(run):
        return np.ptp(run.cells.x)

    assert run.measure(width).width == np.ptp(run.cells.x)
    rows = ellicell.measure(run, "r.npz", measures=["my.py:history", "speed", width], step=20)
    assert list(rows)[4:] == ["saved", "leftmost", "speed", "width"] and list(rows.saved) == [2, 2]
    with pytest.warns(ellicell.EllicellWarning, match="my.py, line 10: .*fragile raised ZeroDiv"):
        rows = run.measure("my.py:fragile,my.py:height", step="all")
    assert list(rows.height) == heights and list(rows.fragile.fillna(0)) == [0.05, 0, -0.05]
    done = command("measure", "r.npz", "--measures", "my.py:height,my.py:fragile", "--step", 20)
    assert refused(done, "my.py, line 10")
    assert done.stdout.endswith(f"cells,height,fragile\nr.npz,model,20,9,{heights[1]:.8g},\n")


@pytest.mark.parametrize(
    ("measures", "words"),
    [
        ("my.py", "as in my.py:height"),
        ("my.py:hight", "Did you mean height"),
        ("yours.py:height", "Cannot read the measures in yours.py"),
        ([lambda run: 1, lambda run: 2], "name of another column"),
        (lambda: 1, "one argument"),
        ([3], "functions of a run"),
    ],
)
def test_what_is_no_measure_is_refused(here, measures, words):
    (here / "my.py").write_text(MINE)
    with pytest.raises(ellicell.EllicellError, match=words):
        ellicell.simulate(cells=1, steps=0).measure(measures)


@pytest.mark.parametrize("value", [None, "1", [1], np.ones(1), {}, {"a": "b"}, {"speed": -1}])
def test_what_is_no_number_or_has_no_column_is_left_empty(value):
    with pytest.warns(ellicell.EllicellWarning, match=r"test_api.py, line \d+: .* returned"):
        row = ellicell.simulate(cells=1, steps=0).measure([lambda run: value, "speed"])
    assert np.isnan(row["<lambda>"]) and row.speed > 0


def test_help_shows_every_option_of_measure():
    assert set(inspect.signature(ellicell.measure).parameters) == {"sources", *KEYS, "mistyped"}
