"""Runs that are joined into one."""

import json

import numpy as np
import pandas as pd
import pytest

import ellicell
from ellicell import EllicellError, EllicellWarning
from ellicell.measures.catalog import MEASURES

SMALL = {"cells": 40, "half_width": 10}


def version(path):
    return json.loads(str(np.load(path)["header"]))["version"]


def steps_of(run):
    return run.trajectory.step.unique().tolist()


@pytest.fixture(scope="module")
def wound():
    """Cells are removed, one is added, a trait is gained, and the wall falls."""
    before = ellicell.simulate(steps=20, every=10, boundary="wall", box=15, **SMALL)
    new = pd.DataFrame({"x": [-14.0], "y": [-14.0], "angle": [0.0]})
    edited = before.with_cells(pd.concat([before.cells.query("abs(x) > 3")[::-1], new]))
    return before, ellicell.simulate(edited, steps=20, every=10, boundary="free", traits="tip=1")


@pytest.mark.parametrize("start", ["random", "supply"])
def test_the_halves_of_a_run_join_to_the_same_file_as_the_whole(tmp_path, start):
    first = ellicell.simulate(start, steps=20, every=10, cells=40)
    ellicell.join(first, ellicell.simulate(first, steps=20, every=10)).save(tmp_path / "a.npz")
    ellicell.simulate(start, steps=40, every=10, cells=40).save(tmp_path / "b.npz")
    assert (tmp_path / "a.npz").read_bytes() == (tmp_path / "b.npz").read_bytes()


def test_a_joined_run_has_the_edited_cells_and_is_saved_and_continued(tmp_path, wound):
    before, after = wound
    run = ellicell.join(before, after)
    expected = pd.concat([before.trajectory.query("step < 20"), after.trajectory])
    run.save(path := tmp_path / "run.npz")
    assert version(path) == 5
    for each in run, ellicell.load(path):
        pd.testing.assert_frame_equal(each.trajectory, expected.reset_index(drop=True))
        assert each.parameters == after.parameters
    ellicell.simulate(after, steps=5).save(tmp_path / "a.npz")
    for start in run, path, run.with_cells(run.cells):
        ellicell.simulate(start, steps=5).save(tmp_path / "b.npz")
        assert (tmp_path / "a.npz").read_bytes() == (tmp_path / "b.npz").read_bytes()
    again = ellicell.simulate(path, frame=10, steps=10, boundary="wall", box=15)
    assert again.cells.equals(before.cells)


def test_a_joined_run_is_measured_and_drawn_from_its_start(tmp_path, wound):
    before, after = wound
    ellicell.join(before, after).save(path := tmp_path / "run.npz")
    run = ellicell.load(path)
    rows = run.measure(["mixing", "msd"], step="all")
    mixing = [*before.measure("mixing", step="all").mixing[:2]]
    assert [*rows.mixing] == [*mixing, *after.measure("mixing", step="all").mixing]
    tracks = run.trajectory.groupby("cell")[["x", "y"]]
    moves = (tracks.last() - tracks.first()).loc[after.cells.cell]
    assert rows.msd.iloc[-1] == pytest.approx((moves**2).sum(axis=1).mean())
    for step, part, walls in (10, before, 1), (40, after, 0):
        ours, theirs = (each.draw(step=step, colour="quadrant") for each in (run, part))
        assert len(ours.patches) == walls
        colours = (ax.collections[0].get_facecolor() for ax in (ours, theirs))
        assert np.array_equal(*colours)
    run.animate(colour="tip").save(tmp_path / "run.gif")


def test_parts_that_saved_only_their_last_step_join_too(tmp_path):
    first = ellicell.simulate(steps=10, **SMALL)
    second = ellicell.simulate(first.with_cells(first.cells[5:]), steps=10)
    third = ellicell.simulate(second, steps=10)
    run = ellicell.join(first, ellicell.join(second, third))
    assert run.trajectory.groupby("step").size().to_dict() == {10: 35, 20: 35, 30: 35}
    third.save(tmp_path / "third.npz")
    assert steps_of(ellicell.join(second, ellicell.load(tmp_path / "third.npz"))) == [20, 30]
    with pytest.raises(EllicellError, match=r"Run 2 begins at step 20, .* ends at step 10"):
        ellicell.join(first, third)


def test_a_removed_cells_number_is_not_given_out_again():
    first = ellicell.simulate(steps=2, every=1, traits="tip=0", **SMALL)
    second = ellicell.simulate(first.cells[:30].drop(columns="tip"), steps=2)
    whole = ellicell.join(first, second)
    assert list(whole.measure("tip_mean", step="all").tip_mean.isna()) == [0, 0, 1, 1]
    run = ellicell.simulate(whole, steps=1)
    assert run.with_cells(run.cells[:1].drop(columns="cell")).cells.cell[0] == 40


def test_what_cannot_be_joined_is_refused(wound):
    before, after = wound
    periodic = ellicell.simulate(before, steps=1, boundary="periodic")
    for runs, message in [
        ((), "needs a run"),
        (([before, after],), r"join\(\*runs\)"),
        ((after, before), "begins at step 0"),
        ((before, ellicell.simulate(steps=30, **SMALL)), "begins at step 0"),
        ((before, periodic), "periodic box"),
    ]:
        with pytest.raises(EllicellError, match=message):
            ellicell.join(*runs)


# ---- The three rules, on seeded random protocols and for all measures ---------------------------

ALL = [*MEASURES.keys() - {"winding"}, "winding_5", "msd"]
OF_MOTION = ["msd", "travel", "speed"]
quietly = pytest.mark.filterwarnings("ignore:.* is left empty")


def a_model(seed):
    random = np.random.default_rng(seed)
    model = {"start": ["random", "supply"][seed % 2], "cells": int(random.integers(6, 12))}
    model |= {"half_width": 6} if model["start"] == "random" else {"supply_interval": 2}
    boundary = ["free", "periodic", "wall"][seed % 3]
    return random, model | {"seed": seed, "boundary": boundary} | ({"box": 7} if seed % 3 else {})


def as_seen(run):
    return {"damping": run.parameters["damping"], "frames": run.trajectory.step.nunique()}


def measures_of(run, steps, names=(*ALL, as_seen)):
    return pd.DataFrame([run.measure(list(names), step=step) for step in steps]).drop(
        columns="unit"
    )


@quietly
@pytest.mark.parametrize("seed", range(6))
def test_the_past_does_not_change(tmp_path, seed):
    random, model = a_model(seed)
    before = ellicell.simulate(steps=30, every=1, **model)
    later = {"steps": 10, "every": 1, "damping": 0.3, "traits": "post=1", "pinned": "post"}
    if model["boundary"] == "periodic":
        later |= {"boundary": "periodic", "box": 7}
    whole = ellicell.join(before, ellicell.simulate(before.cells, **later))
    whole.save(tmp_path / "run.npz")
    steps = [int(random.integers(1, 30)), 30]
    for run in whole, ellicell.load(tmp_path / "run.npz"):
        pd.testing.assert_frame_equal(measures_of(run, steps), measures_of(before, steps))


@quietly
@pytest.mark.parametrize("seed", range(6))
def test_parts_equal_the_whole_or_are_empty(seed):
    random, model = a_model(seed)
    unbroken = ellicell.simulate(steps=60, every=1, **model)
    expected = measures_of(unbroken, [60], ALL).iloc[0]
    one, two = sorted(random.choice(np.arange(1, 60), 2, replace=False).tolist())
    for everies in [1, 1, 1], [None, 1, 1], [1, None, 1], [None] * 3:
        parts = [ellicell.simulate(steps=one, every=everies[0], **model)]
        for steps, every in zip((two - one, 60 - two), everies[1:], strict=True):
            parts.append(ellicell.simulate(parts[-1], steps=steps, every=every))
        found = measures_of(ellicell.join(parts[0], ellicell.join(*parts[1:])), [60], ALL).iloc[0]
        if None in everies:  # a mean over time may then be of fewer steps, as for any `every`
            found = found.dropna().drop(OVER_TIME, errors="ignore")
        if None in everies and model["start"] == "supply":  # it counts from each first saved step
            found = found.drop("msd", errors="ignore")
        pd.testing.assert_series_equal(found, expected[found.index])


OVER_TIME = ["exponent", "mean_linearity", "mean_nematic_order", "axis_swing"]


def test_a_mean_over_time_weighs_its_parts_alike_and_a_sweep_says_why_one_is_empty():
    def protocol(replicate, first):
        before = ellicell.simulate(steps=150, every=first, replicate=replicate, **SMALL)
        return ellicell.join(before, ellicell.simulate(before, steps=50, every=1))

    even = ellicell.simulate(steps=200, every=50, **SMALL).measure([*OVER_TIME, "travel"])
    with pytest.warns(EllicellWarning, match="from step 100, which is not saved"):
        rows = ellicell.sweep(
            {"first": [50, 75]}, protocol=protocol, measures=[*OVER_TIME, "travel"], cores=1
        )
    assert list(rows.iloc[0, 3:]) == list(even[3:]) and rows.iloc[1, 3:].isna().all()


@quietly
@pytest.mark.parametrize("edit", ["moved", "renumbered", "by table"])
@pytest.mark.parametrize("seed", [0, 1, 4])
def test_an_edit_is_no_motion(tmp_path, seed, edit):
    random, model = a_model(6 * seed if edit == "by table" else 4 * seed)
    before = ellicell.simulate(steps=30, every=1, **model)
    cells = before.cells.sample(frac=1, random_state=seed)
    if edit == "moved":
        start = before.with_cells(cells.assign(x=cells.x + 3, y=cells.y - 5))
    else:
        cells = cells.assign(cell=random.permutation(len(cells)))
        start = cells if edit == "by table" else before.with_cells(cells)
    if model["boundary"] == "wall":
        start = before.with_cells(cells.assign(cell=random.permutation(len(cells))))
    ellicell.join(before, ellicell.simulate(start, steps=10, every=1)).save(tmp_path / "run.npz")
    edited, plain = (
        ellicell.load(tmp_path / "run.npz"),
        ellicell.simulate(steps=40, every=1, **model),
    )
    names = [*OF_MOTION, "mixing", *(["winding_5"] if edit != "moved" else [])]
    pd.testing.assert_frame_equal(*(measures_of(run, [30, 40], names) for run in (edited, plain)))
    pd.testing.assert_frame_equal(ellicell.motion(edited), ellicell.motion(plain))


def test_a_new_cell_with_a_removed_cells_number_begins_a_track_of_its_own():
    rest = {"steps": 10, "every": 10}
    pair = pd.DataFrame({"x": [0.0, 50.0], "y": 0.0, "angle": 0.0, "vx": [0.0, 1.0], "vy": 0.0})
    first = ellicell.simulate(pair, **rest)
    second = ellicell.simulate(first.with_cells(first.cells[:1]), **rest)
    third = ellicell.simulate(second.with_cells(first.cells.assign(x=[0, -99], vx=0)), **rest)
    whole = ellicell.join(first, second, third)
    assert whole.measure("msd").msd == 0
    assert list(ellicell.motion(whole).pairs) == [4, 2, 1]


@pytest.mark.parametrize("boundary", ["free", "periodic"])
def test_motion_is_unwrapped_and_leaves_out_pinned_cells(boundary):
    table = pd.DataFrame({"x": 0.0, "y": [0, 12], "angle": 0.0, "vx": 0.5, "vy": 0, "post": [0, 1]})
    model = {"pinned": "post", "damping": 0, "steps": 200, "boundary": boundary}
    model |= {"box": 13} if boundary == "periodic" else {}
    run = ellicell.simulate(table, every=5, **model)
    expected = pytest.approx([100**2, 50 / (2 * run.cells.a[0]), 0.5])
    assert list(run.measure(OF_MOTION)[OF_MOTION]) == expected
    assert (
        list(ellicell.sweep({}, start=table, measures=OF_MOTION, **model).iloc[0, 2:]) == expected
    )
    assert ellicell.motion(run).msd[0] == pytest.approx(2.5**2)


def test_a_file_that_lacks_its_first_step_cannot_hide_an_edit(tmp_path):
    before = ellicell.simulate(steps=10, every=5, **SMALL)
    moved = before.with_cells(before.cells.assign(x=before.cells.x + 99))
    ellicell.simulate(moved, steps=5).save(tmp_path / "after.npz")
    whole = ellicell.join(before, ellicell.load(tmp_path / "after.npz"))
    with pytest.warns(EllicellWarning, match="the cells with which the part from step 10 began"):
        assert np.isnan(whole.measure("msd").msd)
    assert list(ellicell.motion(whole).msd) == list(ellicell.motion(before).msd)


@ellicell.field(decay=0.1, half_width=20)
def dose(x, y, p):
    return 1.0


@pytest.mark.parametrize("engine", ["fast", "plain"])
def test_a_run_without_cells_goes_on_joins_saves_and_has_empty_measures(tmp_path, engine):
    model = {"terms": dose, "steps": 10, "every": 5, "engine": engine}
    before = ellicell.simulate(traits="tip=1", **SMALL, **model)
    whole = ellicell.join(before, ellicell.simulate(before.with_cells(before.cells[:0]), **model))
    for ending in "npz", "csv", "gsd":
        whole.save(tmp_path / f"run.{ending}")
    run = ellicell.simulate(tmp_path / "run.npz", **model)
    assert run.cells.empty and run.fields["dose"].iloc[0, 0] == pytest.approx(np.exp(-3))
    with pytest.warns(EllicellWarning, match="no cell is left"):
        rows = whole.measure([*ALL, "tip_mean"], step="all").set_index("step").iloc[:, 1:]
    assert list(rows.cells) == [40, 40, 0, 0, 0] and rows.loc[10:].iloc[:, 1:].isna().all(axis=None)
    assert ellicell.network(run).empty and run.mask().empty and "0 cells" in run._repr_html_()
    whole.animate(colour="tip", field="dose").save(tmp_path / "run.gif")
    assert list(ellicell.motion(whole).pairs) == [40]
    seeded = run.with_cells(pd.DataFrame({"x": [0.0], "y": 0.0, "angle": 0.0}))
    assert list(ellicell.simulate(seeded, **model).cells.cell) == [40]


def test_a_supply_goes_on_after_all_its_cells_died_and_can_be_cut_short():
    before = ellicell.simulate("supply", steps=25)
    assert list(ellicell.simulate(before.with_cells(before.cells[:0]), steps=20).cells.cell) == [
        3,
        4,
    ]
    short = ellicell.simulate(before, steps=75, cells=5)
    assert short.digest == ellicell.simulate("supply", steps=100, cells=5).digest
    for cells in 2, 501:
        with pytest.raises(EllicellError, match="3 stops it now"):
            ellicell.simulate(before, cells=cells)


@pytest.mark.parametrize("boundary", ["free", "periodic"])
def test_a_mask_has_each_pixel_whose_centre_is_in_a_cell(boundary):
    cells = pd.DataFrame({"x": [-90.3, 95], "y": [1.2, -7], "angle": [0.5, 2], "a": 2, "b": 0.5})
    mask = ellicell.simulate(cells, steps=0, boundary=boundary).mask(0.2)
    (x, y), inside = np.meshgrid(mask.columns, mask.index), False
    for cell in cells.itertuples():
        z = (x - cell.x + 1j * (y - cell.y)) * np.exp(-1j * cell.angle)
        inside |= (z.real / cell.a) ** 2 + (z.imag / cell.b) ** 2 < 1
    assert np.array_equal(mask, inside) and (mask.index.name, mask.columns.name) == ("y", "x")
    assert mask.sum(axis=None) * 0.2**2 == pytest.approx(2 * np.pi, rel=0.05)
