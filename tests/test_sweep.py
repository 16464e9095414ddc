"""`ellicell.sweep`: its rows, its checks, and what it keeps when something goes wrong."""

import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import joblib
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ellicell
from ellicell.api import sweep as sweeping
from ellicell.measures.catalog import MEASURES
from ellicell.study.loading import load_config
from helpers import ROOT
from scripts.measure import measure
from scripts.simulate import simulate

SMALL = {"cells": 20, "half_width": 6, "steps": 40}

pytestmark = pytest.mark.filterwarnings("error::ellicell.EllicellWarning")


@ellicell.cell_term(drift=0.001, last=1e9)
def lean(cell, p):
    return (p.drift if cell.step < p.last else np.nan), 0.0, 0.0


SCALE = 1.0


def scaled(length):
    return SCALE * length


def height(run):
    return scaled(run.cells.y.max() - run.cells.y.min())


def test_a_grid_gives_tidy_rows_in_order_and_a_table_the_same():
    grid = {"oblateness": np.array([0.2, 0.8]), "reading": ["printed", "reconciled"]}
    options = {"replicates": 2, "every": 30, "measures": ["extent", "speed"], **SMALL}
    rows = ellicell.sweep(grid, **options)
    assert list(rows) == [*grid, "replicate", "step", "extent", "speed"]
    index = pd.MultiIndex.from_product([*grid.values(), [0, 1], [0, 30, 40]])
    assert list(rows.iloc[:, :4].itertuples(index=False, name=None)) == list(index)
    assert ellicell.sweep(rows[list(grid)].drop_duplicates(), **options).equals(rows)
    indexed = rows[list(grid)].drop_duplicates().set_index("oblateness")
    assert ellicell.sweep(indexed, **options).equals(rows)
    cells = ellicell.simulate(oblateness=0.8, replicate=1, **SMALL).cells
    assert rows.speed.iloc[-1] == np.hypot(cells.vx, cells.vy).mean()
    later = ellicell.sweep(grid, **options | {"replicates": [1]})
    assert later.equals(rows.query("replicate == 1").reset_index(drop=True))


@pytest.mark.parametrize("start", ["random", "supply"])
@pytest.mark.parametrize("boundary", ["free", "periodic", "wall"])
def test_every_measure_has_the_workflows_number(start, boundary):
    values = {"cells": 12, "steps": 230, "seed": 5, "boundary": boundary}
    values |= {"half_width": 7} if start == "random" else {}
    values |= {"box": 7} if boundary != "free" else {}
    config = load_config(ROOT, [], values)
    condition = replace(config.condition(start), windows=(25,) if start == "random" else ())
    names = [name for name, each in MEASURES.items() if condition.windows or not each.tracked]
    entry = simulate(condition, 2)
    stored = dict(entry)
    for group in {MEASURES[name].group for name in names} - {None}:
        stored |= measure(entry, condition, group, config.measure_settings())
    names = ["winding_25" if name == "winding" else name for name in names]
    expected = approx([stored[name] for name in names], rel=1e-12, nan_ok=True)
    rows = ellicell.sweep({"start": [start]}, replicates=[2], measures=names, **values)
    assert list(rows[names].iloc[0]) == expected
    run = ellicell.simulate(start, replicate=2, every=1, **values)
    assert list(run.measure(measures=names)[names]) == expected


def test_a_row_is_the_last_of_a_shorter_run_and_that_of_a_saved_one():
    names = ["msd", "exponent", "mixing", "travel"]
    rows = ellicell.sweep({}, measures=names, every=20, **SMALL)
    shorter = ellicell.sweep({}, measures=names, **SMALL | {"steps": 20})
    assert list(rows.iloc[1]) == list(shorter.iloc[0])
    saved = ellicell.simulate(every=20, **SMALL).measure(measures=names[::2], frame="all")
    assert saved[names[::2]].equals(rows[names[::2]])


def test_a_sweep_unwraps_between_its_rows():
    alone = {"cells": 1, "half_width": 1, "damping": 0, "start_speed": 0.5}
    cell = ellicell.simulate(steps=0, **alone).cells.iloc[0]
    rows = ellicell.sweep({"box": [8]}, boundary="periodic", measures="msd", steps=900, **alone)
    assert rows.msd[0] == approx(900**2 * (cell.vx**2 + cell.vy**2))


def test_the_result_does_not_depend_on_the_cores(monkeypatch):
    monkeypatch.setitem(globals(), "SCALE", 3.0)  # which a worker would not find in this file
    options = {"replicates": 3, "terms": [lean], "traits": {"notch": 0.5}, **SMALL}
    options["measures"] = ["dimension", "msd", "notch_mean", height]
    with joblib.parallel_config(backend="multiprocessing"):
        one, two = (ellicell.sweep({"drift": [0, 0.01]}, cores=n, **options) for n in (1, 2))
    assert one.height[0] == height(ellicell.simulate(**SMALL))
    assert one.equals(two) and (one.notch_mean == 0.5).all()
    assert one.query("drift > 0").msd.min() > one.query("drift == 0").msd.max()


def test_terms_and_measures_bring_the_package_beside_them_and_see_its_edits(here):
    (here / "physics").mkdir()
    (here / "mine.py").write_text(
        "import functools, ellicell, physics.laws\n"
        "@ellicell.cell_term\ndef push(cell, p): return physics.laws.force(), 0.0, 0.0\n"
        "@functools.cache\ndef known(): return physics.laws.force()\n"
        "def force(run): return known()\n"
    )
    options = {"terms": "mine.py", "measures": "speed,mine.py:force", "cache": "kept"}
    for force, cores in (0.25, 1), (0.75, 2):
        (here / "physics/laws.py").write_text(f"def force(): return {force}")
        rows = ellicell.sweep(
            {"seed": [0, 1]}, cells=1, start_speed=0, steps=1, cores=cores, **options
        )
        assert [*rows.speed, *rows.force] == [force] * 4


def test_a_measure_that_fails_costs_nothing_else():
    def saved(run):
        return {"frames": run.trajectory.step.nunique(), "odd": 1 / (20 - int(run.cells.step[0]))}

    line = saved.__code__.co_firstlineno + 1
    with pytest.warns(ellicell.EllicellWarning, match=f"test_sweep.py, line {line}: .*ZeroDiv"):
        rows = ellicell.sweep({}, measures=[saved, "speed", height], every=20, **SMALL)
    assert list(rows)[2:] == ["frames", "odd", "speed", "height", "error"]
    assert list(rows.frames.fillna(0)) == [1, 0, 3] and (rows[["speed", "height"]] > 0).all().all()


def test_no_measure_takes_another_columns_place():
    def twice(run):
        return pd.Series([1.0, 2.0], ["k", "k"])

    def early(run):
        return {"n" if run.cells.step[0] else "k": 1.0}

    def late(run):
        return {"k" if run.cells.step[0] else "damping": 2.0}

    with pytest.warns(ellicell.EllicellWarning, match="twice returned k twice"):
        assert ellicell.sweep({}, measures=twice, **SMALL).twice.isna().all()
    with pytest.warns(ellicell.EllicellWarning, match="It is now late_(k|damping)"):
        rows = ellicell.sweep({"damping": [0.5]}, measures=[early, late], every=40, **SMALL)
    columns = ["damping", "k", "n", "late_damping", "late_k"]
    assert rows[columns].fillna(0).to_numpy().tolist() == [[0.5, 1, 0, 2, 0], [0.5, 0, 1, 0, 2]]


def test_a_measure_that_cannot_be_copied_runs_on_one_core(here):
    lock = threading.Lock()
    options = {"measures": lambda run: lock.locked(), "replicates": 2, **SMALL}
    with pytest.warns(ellicell.EllicellWarning, match="one core.*inside the function"):
        assert list(ellicell.sweep({}, cores=2, cache="kept", **options)["<lambda>"]) == [0, 0]


def test_a_saved_run_goes_on_at_each_point():
    run = ellicell.simulate(replicate=3, **SMALL)
    rows = ellicell.sweep({"damping": [0.1, 0.5]}, start=run, steps=10, measures="mixing,extent")
    alone = ellicell.simulate(run, damping=0.5, steps=10).measure(measures="mixing,extent")
    assert list(rows.iloc[1]) == [0.5, 3, 50, alone.mixing, alone.extent]


@pytest.mark.parametrize(
    ("design", "options", "words"),
    [
        ({"oblateness": [0.5, 1.5]}, {}, r"Point 1 .*oblateness is 1.5.*Nothing was run"),
        ({"rotaton": [0]}, {}, "Did you mean rotation"),
        ({"rotation": []}, {}, "no values for rotation"),
        ({"rotation": [0]}, {"rotation": 1}, "both in the design and fixed"),
        ([0.1, 0.2], {}, "dict of lists"),
        (pd.DataFrame(np.ones((2, 2))), {}, "name of one parameter"),
        (pd.DataFrame({"rotation": [0, np.nan]}), {}, "Point 1"),
        ({}, {"measures": ["dimensoin"]}, "Did you mean dimension"),
        ({}, {"measures": ["notch_mean"]}, "name it under traits"),
        ({}, {"measures": ["winding"]}, "winding_100"),
        ({}, {"measures": ["winding_10"]}, "at most 50 cells"),
        ({}, {"measures": []}, "one or more names"),
        ({}, {"measures": ["msd"], "start": "supply"}, "needs `every`"),
        ({}, {"replicates": 0}, "replicates is 0"),
        ({}, {"replicates": [1, 1]}, "different"),
        ({}, {"replicates": 10**9}, "the limit"),
        ({"seed": range(10**30)}, {}, "the limit"),
        ({"seed": range(10**6)}, {"replicates": 11}, "the limit"),
        ({}, {"measuring": {"box_sides": [0.1, 1]}}, "measuring.box_sides .* a pixel"),
        ({}, {"cache": __file__}, "must be a folder"),
        ({"replicate": [1]}, {"replicates": 2}, "Leave one out"),
        ({}, {"cores": 0}, "cores is 0"),
        ({}, {"measuring": {"spur": -1}}, "measuring.spur is -1"),
        ({}, {"start": pd.DataFrame({"x": [0], "y": 0, "angle": 0}), "replicates": 2}, "one way"),
    ],
)
def test_the_whole_design_is_checked_first(monkeypatch, design, options, words):
    monkeypatch.setattr(sweeping, "results_of", None)
    with pytest.raises(ellicell.EllicellError, match=words):
        ellicell.sweep(design, **options)


def test_what_has_no_effect_is_told_once():
    with pytest.warns(ellicell.EllicellWarning) as told:
        ellicell.sweep({"box": [20, 30]}, measuring={"spur": 3}, **SMALL)
    assert ["box" in str(each.message) for each in told] == [True, False]


def test_a_term_that_cannot_be_compiled_stops_the_sweep():
    @ellicell.cell_term
    def wrong(cell, p):
        return cell.colour, 0.0, 0.0

    with pytest.raises(ellicell.EllicellError, match="the term wrong"):
        ellicell.sweep({}, terms=[wrong], **SMALL)


def test_a_failing_point_costs_only_its_own_later_rows():
    with pytest.warns(ellicell.EllicellWarning, match="2 of 3 runs failed.*last=25"):
        rows = ellicell.sweep({"last": [25, 99, 0]}, terms=[lean], every=20, **SMALL)
    assert list(rows.dimension.notna()) == [1, 1, 0, 1, 1, 1, 1, 0, 0]
    assert list(rows.error.str.contains("lean", na=False)) == [1, 1, 1, 0, 0, 0, 1, 1, 1]


@pytest.mark.parametrize("entries", [[0, 5], [5, 0]])
def test_a_point_at_which_a_term_raises_may_come_anywhere(entries):
    forces = (0.5, 0.25)
    term = ellicell.cell_term(lambda cell, p: (forces[int(p.entry)], 0.0, 0.0), entry=0)
    with pytest.warns(ellicell.EllicellWarning, match="1 of 2 runs failed.*IndexError"):
        rows = ellicell.sweep({"entry": entries}, terms=term, **SMALL)
    assert list(rows.entry[rows.dimension.notna()]) == [0]


INTERRUPTED = """
import ellicell
from ellicell.api import sweep

def telling(*arguments, results=sweep.results_of):
    for count, result in enumerate(results(*arguments), 1):
        yield result
        if count == 3:
            print("three", flush=True)

sweep.results_of = telling
steps = [10, 11, 12, 10**8, 10**8]
rows = ellicell.sweep({{"steps": steps}}, cells=20, measures="extent", cores={cores}, cache="kept")
print(list(rows.step), rows.attrs)
"""


@pytest.mark.parametrize(("cores", "stop"), [(1, "Ctrl-C"), (2, "Ctrl-C"), (2, "SIGTERM")])
def test_a_stopped_sweep_keeps_its_finished_rows(here, cores, stop):
    words = [sys.executable, "-c", INTERRUPTED.format(cores=cores)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(words, start_new_session=True, **pipes) as child:
        try:
            assert child.stdout.readline() == "three\n"
            if stop == "Ctrl-C":
                os.killpg(child.pid, signal.SIGINT)  # as a terminal does
            else:
                child.terminate()  # the pipes close only once its workers have gone too
            out, err = child.communicate(timeout=60)
        finally:
            if child.poll() is None:
                os.killpg(child.pid, signal.SIGKILL)
    kept = {file: file.stat().st_ino for file in here.glob("kept/[!.]*")}
    ellicell.sweep({"steps": [10, 11, 12]}, cells=20, measures="extent", cache="kept")
    assert len(kept) == 6 and kept == {file: file.stat().st_ino for file in here.glob("kept/[!.]*")}
    if stop == "Ctrl-C":
        assert out == "[10, 11, 12] {'complete': False}\n"
        assert "after 3 of 5 runs" in err and "Traceback" not in err
