"""`ellicell.measure` and its command: which step, which measures, and which options count."""

import io

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pytest import approx
from scipy.spatial.distance import pdist

import dialects
import ellicell
import shapes
from helpers import refused

pytestmark = pytest.mark.filterwarnings("error::ellicell.EllicellWarning")


@pytest.fixture
def run(here):
    run = ellicell.simulate(cells=20, half_width=6, steps=40, every=20)
    run.save("r.npz")
    run.save("r.csv")
    return run


def table(done):
    assert done.returncode == 0, done.stderr
    return pd.read_csv(io.StringIO(done.stdout))


def flying(vx, **options):
    """A cell at a steady speed, and one at rest far from its path."""
    cells = pd.DataFrame({"x": 0.0, "y": [-5.0, 5.0], "angle": 0.0, "vx": [vx, 0], "vy": 0.0})
    return ellicell.simulate(cells, damping=0, **options)


@pytest.mark.parametrize("name", ["frame", "step"])
def test_every_kind_of_source_is_measured_at_the_step_asked_for(run, command, name):
    names = ["distance_spread", "mixing", "msd"]
    first, then = (run.trajectory.query(f"step == {k}")[["x", "y"]].to_numpy() for k in (0, 20))
    sources = run, "r.npz", "r.csv", run.trajectory, ellicell.load("r.npz")
    rows = ellicell.measure(*sources, measures=names, **{name: 20})
    assert list(rows) == ["file", "unit", "step", "cells", *names] and (rows.step == 20).all()
    assert list(rows.distance_spread) == approx([pdist(then).std()] * 5)
    assert list(rows.msd) == approx([((then - first) ** 2).sum(axis=1).mean()] * 5)
    assert (rows.mixing == rows.mixing[0]).all()
    printed = table(command("measure", "r.npz", f"--{name}", 20, "--measures", ",".join(names)))
    assert list(printed[names].iloc[0]) == approx(list(rows[names].iloc[0]))
    for source in sources:
        assert list(ellicell.measure(source, network=False, **{name: "all"}).step) == [0, 20, 40]
        with pytest.raises(ellicell.EllicellError, match="no frame 7"):
            ellicell.measure(source, **{name: 7})


def test_all_frames_of_a_stack():
    stack = np.array([shapes.ladder(), np.roll(shapes.ladder(), 99, 0) & shapes.ladder()])
    rows = ellicell.measure(stack, frame="all", measures="area_fraction")
    assert list(rows.step) == [0, 1] and list(rows.area_fraction) == list(stack.mean(axis=(1, 2)))


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        *(("run", {name: 2}) for name in ("scale", "vessel", "sheet", "neighbours")),
        *((kind, {"invert": True}) for kind in ("run", "r.npz", "r.csv")),
        ("run", {"skip_bad_rows": True}),
        ("run", {"spur": 3, "network": False}),
        ("run", {"box_sides": [1, 2], "measures": "extent"}),
        ("r.csv", {"traits": {"tip": 0}}),
        ("r.npz", {"sheet": "a"}),
        *(("mask", {name: 2}) for name in ("scale", "frame", "step", "cluster_gap")),
        ("mask", {"format": "fiji"}),
        ("mask", {"measures": "mixing"}),
    ],
)
def test_no_option_is_ignored_in_silence(run, kind, options):
    source = {"run": run, "mask": shapes.ladder()}.get(kind, kind)
    with pytest.warns(ellicell.EllicellWarning, match="no effect|has no mixing"):
        ellicell.measure(source, **options)


def test_options_that_contradict_each_other_are_refused(run, command):
    for flags, words in {
        ("--frame", 0, "--step", 20): "two names",
        ("--no-network", "--measures", "tips"): "turned off",
        ("--step", "all", "--overlay", "o.png"): "one step",
        ("--measures", "sped"): "Did you mean speed",
        ("--step", "last"): "--step is last",
    }.items():
        assert refused(command("measure", "r.npz", *flags), words)


def test_an_overlay_is_drawn_whatever_is_measured(run, command):
    assert list(table(command("measure", "r.npz", "--measures", "speed", "--overlay", "o.png")))[
        4:
    ] == ["speed"]
    assert Image.open("o.png").width > 500


def test_speed_and_msd_of_a_steady_flight_round_a_periodic_box():
    run = flying(0.5, boundary="periodic", box=10, steps=200, every=8)
    rows = run.measure(measures=["speed", "msd"], frame="all", pixel_size=12.5)
    assert list(rows.speed) == approx([50 * 0.25] * 26)
    assert list(rows.msd) == approx(list((50 * 0.5 * rows.step) ** 2 / 2))


@pytest.mark.parametrize("every", [20, 30, 40, 100])
def test_steps_too_far_apart_to_unwrap_give_no_number(every):
    run = flying(0.5, boundary="periodic", box=10, steps=200, every=every)
    with pytest.warns(ellicell.EllicellWarning, match=f"steps 0 and {every} are too far apart"):
        assert np.isnan(run.measure(measures="msd").msd)


def test_msd_follows_cells_by_number_from_where_each_was_first_saved():
    rows = [(0, 7, 0.0), (1, 3, 10.0), (1, 7, 1.0), (2, 7, 3.0), (2, 3, 11.0), (3, 3, 15.0)]
    cells = pd.DataFrame(rows, columns=["step", "cell", "x"]).assign(y=0.0, angle=0.0)
    assert list(ellicell.measure(cells, measures="msd", frame="all").msd) == [0, 0.5, 5, 25]


def test_a_run_with_every_step_is_not_asked_for_more():
    before = ellicell.simulate(cells=3, half_width=2, boundary="wall", box=50, steps=5)
    with pytest.warns(ellicell.EllicellWarning) as told:
        ellicell.simulate(before, steps=5, every=1).measure(["touched", "winding_25"])
    assert len(told) == 2 and not any("smaller" in str(each.message) for each in told)


def test_touched_turns_at_the_step_that_crosses_the_edge():
    rows = flying(1.5, boundary="wall", box=10, steps=9, every=1).measure(
        measures="touched", frame="all"
    )
    assert list(rows.touched) == [0] * 7 + [1] * 3


@pytest.mark.parametrize("name", ["msd", "exponent", "travel", "winding_5", "touched", "mixing"])
def test_what_one_step_cannot_tell_is_left_empty_with_the_reason(run, name):
    with pytest.warns(ellicell.EllicellWarning, match=f"{name} of the cells is left empty"):
        assert ellicell.measure(run.cells, measures=name)[name].isna().all()


def test_a_table_without_velocities_has_no_speed(run):
    with pytest.warns(ellicell.EllicellWarning, match="no velocities"):
        assert ellicell.measure(run.cells[["x", "y", "angle"]], measures="speed").speed.isna().all()


def test_a_traits_mean_and_morans_i():
    turn = 2 * np.pi * np.arange(40) / 40
    ring = pd.DataFrame({"x": 30 * np.cos(turn), "y": 30 * np.sin(turn), "angle": 0.0})
    ring = ring.assign(odd=np.arange(40) % 2, wave=np.cos(turn), same=2.0)
    names = ["odd_mean", "odd_moran", "wave_moran", "same_moran"]
    row = ellicell.measure(ring, traits=["odd", "wave", "same"], measures=names, neighbours=2)
    assert list(row[names].iloc[0]) == approx([0.5, -1, np.cos(turn[1]), np.nan], nan_ok=True)


def filmed(tool, names, frames=(0, 1, 2)):
    """Track 5 goes 3 a frame, and track 4 goes 6 from the second. The rows' order changes."""
    cells = [(3 * k, 0, 4, 1, 100) for k in range(3)] + [(6 * k, 20, 4, 1, 100) for k in (1, 2)]
    header, *body = dialects.rows(tool, cells)
    table = pd.DataFrame(body, columns=header)
    table[names.split(",")] = [(5, t) for t in frames] + [(4, t) for t in frames[1:]]
    return table.iloc[[4, 0, 1, 3, 2]]


@pytest.mark.parametrize(
    ("tool", "names", "options"),
    [
        ("TrackMate", "TRACK_ID,FRAME", {}),
        ("CellProfiler 4", "TrackObjects_Label_50,ImageNumber", {}),
        ("regionprops", "label,frame", {"columns": "id=label"}),
        ("ellicell", "particle,step", {}),
        ("ellicell", "particle,frame", {}),
        ("ellicell", "cell,frame", {}),
        ("ellicell", "nr,step", {"columns": "id=nr"}),
    ],
)
def test_msd_of_a_table_follows_its_ids(tool, names, options):
    film = filmed(tool, names, frames=(1, 2, 4))
    options |= {"measures": ["msd", "extent"], "scale": 1}
    rows = ellicell.measure(film, frame="all", **options)
    assert list(rows.step) == [1, 2, 4] and list(rows.cells) == [1, 2, 2]
    assert list(rows.msd) == approx([0, 9 / 2, 36])
    assert list(rows.extent) == approx([0, np.hypot(3, 20), np.hypot(6, 20)])
    for frame in 4, {names.split(",")[1]: 4}:
        assert ellicell.measure(film, frame=frame, **options).msd[0] == approx(36)


def test_msd_of_a_table_leaves_out_strays_and_needs_ids():
    film = filmed("TrackMate", "TRACK_ID,FRAME")
    options = {"frame": 2, "scale": 1, "measures": "msd"}
    strays = pd.concat([film, film.assign(TRACK_ID=None)], ignore_index=True)
    row = ellicell.measure(strays, **options).iloc[0]
    assert (row.cells, row.msd) == (4, approx(36))
    with pytest.raises(ellicell.EllicellError, match="occurs twice"):
        ellicell.measure(film.assign(TRACK_ID=1), **options)
    ours = filmed("ellicell", "nr,step").drop(columns="nr")
    unlinked = film.drop(columns="TRACK_ID"), film.assign(TRACK_ID=range(5))
    for source in *unlinked, ours, ellicell.load(ours):
        with pytest.raises(ellicell.EllicellError, match="column of tracks"):
            ellicell.measure(source, frame=2, measures="msd")
    with pytest.raises(ellicell.EllicellError, match="column of tracks"):
        ellicell.load(film, frame=2).measure(measures="msd")


def test_all_frames_of_a_table_need_no_ids_and_share_a_scale():
    film = filmed("Fiji", "area,Slice").assign(Major=[16, 4, 4, 4, 16], Minor=[1, 4, 4, 4, 1])
    named = film.drop(columns="Slice").assign(Label=[f"{9 - k}.tif" for k in film.Slice])
    rows = ellicell.measure(film, named, frame="all", measures="extent")
    far, near = np.hypot(6, 20) / 2, np.hypot(3, 20) / 2
    assert list(rows.step) == [0, 1, 2, 1, 2, 3]
    assert list(rows.extent) == approx([0, near, far, far, 0, near])
    assert ellicell.measure(named, frame=3, measures="extent").step[0] == 3


def test_micrometres_of_measured_cells_are_true_or_refused(command):
    cells = pd.DataFrame({"X": [0, 300], "Y": 0, "Major": 20, "Minor": 10, "Angle": 0})
    stated = cells.rename(columns={"X": "X (µm)"})

    def extent(source, **options):
        return ellicell.measure(source, pixel_size=2, measures="extent", **options).extent[0]

    assert [extent(cells), extent(ellicell.load(cells, scale=0.04))] == approx([600, 600])
    assert [extent(cells, scale=0.02), extent(stated)] == approx([300, 300])
    with pytest.warns(ellicell.EllicellWarning, match="is 50 µm, and not a pixel of 2 µm"):
        extent(cells, scale=1)
    with pytest.warns(ellicell.EllicellWarning, match="taken as model units"):
        extent(pd.DataFrame({"x": [0, 300], "y": 0, "angle": 0}))
    tracked = ellicell.load(filmed("ellicell", "particle,frame"), frame=1)
    for source in ellicell.load(cells), ellicell.load(stated, scale=1), tracked:
        with pytest.raises(ellicell.EllicellError, match="true size"):
            extent(source)
        with pytest.raises(ellicell.EllicellError, match="true size"):
            source.draw(units="physical")
    cells.to_csv("t.csv")
    flags = "draw", "t.csv", "-o", "t.png", "--height", 100, "--units", "physical"
    assert refused(command(*flags), "--scale 0.02")
    assert not command(*flags, "--scale", 0.04).returncode


def test_the_command_prints_no_name_as_a_formula(command, here):
    ellicell.simulate(cells=3, steps=0).save("run.npz")
    (here / "my.py").write_text("def odd(run): return {'=1+1': -2}")
    header, row = command("measure", "run.npz", "--measures", "my.py:odd").stdout.splitlines()
    assert header.endswith(",'=1+1") and row.endswith(",-2")
