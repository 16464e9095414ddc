import re
import runpy
import shutil

import numpy as np
import pandas as pd
import pytest
from matplotlib import colormaps
from PIL import Image

import ellicell
from checkout import PULL, TINY, Checkout, job_counts, study_of
from ellicell.cache import store
from ellicell.experiments.targets import Experiments
from ellicell.lab.opening import read_cells
from ellicell.measures.raster import rasterise
from ellicell.study.loading import load_config
from helpers import ROOT, refused

pytestmark = pytest.mark.xdist_group("experiments")  # they share one run

EXPERIMENTS = """
experiments:
  grid:
    start: supply
    overrides: {supply_interval: 1}
    sweep: {contact: [own, mutual], cells: [9]}
    measures: [extent, my.py:height, my.py:facts]
  fit:
    overrides: {cells: 150, half_width: 20}
    sweep: {oblateness: [0.2, 0.9]}
    measures: [area_fraction, skeleton_length]
    observed: {masks: ["=my mask.png"], pixel_size: 12.5}
  mine:
    start: cells.csv
    scale: 0.1
    traits: [tip]
    sweep: {attraction: [0]}
    measures: [extent, tip_mean]
    colour: tip
  pulled:
    start: Supply
    terms: pull.py
    traits: {age: 5}
    overrides: {cells: 1, start_speed: 0}
    sweep: {chemotaxis: [0, 0.01]}
    measures: [extent, age_mean]
  three:
    replicates: 3
    sweep: {attraction: [0, 0.01], damping: [0.1, 0.2], cells: [5, 6]}
    measures: [extent, my.py:sometimes]
  same:
    start: numbered.csv
    terms: pull.py
    traits: {age: 0}
    sweep: {chemotaxis: [0.01]}
    measures: [my.py:facts]
"""

MINE = """
def height(run):
    from beside import UNIT
    return UNIT * (run.cells.y.max() - run.cells.y.min())

def sometimes(run):
    return [1, float("nan"), 3][run.parameters["replicate"]]

def facts(run):
    return {"last": run.cells.cell.max(), "when": run.cells.step[0]}
"""

GROW = """
@ellicell.cell_term(changes="age")
def grow(cell, p):
    return 1.0
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    checkout = Checkout(root := tmp_path_factory.mktemp("experiments"))
    shutil.rmtree(root / "results/reference")
    (root / "tiny.yaml").write_text(TINY + EXPERIMENTS)
    (root / "pull.py").write_text(PULL + GROW)
    (root / "my.py").write_text(MINE)
    (root / "beside.py").write_text("UNIT = 1")
    (root / "numbered.csv").write_text("cell,x,y,angle\n7,0,0,0\n")
    (root / "cells.csv").write_text("X,Y,Major,Minor,Angle,tip\n0,0,20,10,0,1\n30,40,20,10,45,0\n")
    ellicell.simulate(cells=150, half_width=20, oblateness=0.9, steps=20, seed=5).save(
        root / "run.npz"
    )
    Image.fromarray(rasterise(read_cells(root / "run.npz").frames[0], 0.25).mask).save(
        root / "=my mask.png"
    )
    done = checkout.run("reference_experiments", cores=2)
    assert job_counts(done) and "same.csv: some points have no interval" in done.stderr
    return root


def table(folder, name):
    return pd.read_csv(folder / f"results/experiments/{name}.csv")


def test_each_experiment_gets_a_plot_and_a_sheet(folder):
    expected = {
        f"{name}{kind}.png"
        for name in ("grid", "fit", "mine", "pulled", "same", "three")
        for kind in ("", ".snapshots")
    }
    assert {path.name for path in folder.glob("figures/experiments/*.png")} == expected


def test_a_table_holds_the_mean_of_the_same_runs_that_python_gives(folder):
    runs = [
        ellicell.simulate(
            "supply", cells=9, supply_interval=1, steps=20, contact="own", replicate=k
        )
        for k in (0, 1)
    ]
    found = ellicell.measure(*runs, measures=["extent", f"{folder}/my.py:height"])
    means = table(folder, "grid").query("contact == 'own'").set_index("measure").value
    assert list(means) == pytest.approx([*found[["extent", "height"]].mean(), 8, 20], rel=1e-5)
    each = table(folder, "grid.runs").query("contact == 'own'")
    assert list(each.height) == pytest.approx(list(found.height), rel=1e-5)
    sheet = table(folder, "grid.cells").query("contact == 'own'")
    assert list(sheet.x) == pytest.approx(list(runs[0].cells.x), rel=1e-5)


def test_equal_replicates_get_no_interval_and_given_cells_keep_their_numbers(folder):
    rows = table(folder, "same")
    assert list(rows.value) == [7, 20] and rows.low.isna().all()
    assert rows.note.str.contains("same state").all()
    assert table(folder, "grid").low.notna().all()


def test_three_parameters_are_swept_and_a_mean_is_of_the_replicates_that_have_a_value(folder):
    design = {"attraction": [0, 0.01], "damping": [0.1, 0.2], "cells": [5, 6]}
    swept = ellicell.sweep(design, replicates=3, measures="extent", steps=20, half_width=8, cores=1)
    runs, means = table(folder, "three.runs"), table(folder, "three")
    assert runs[[*design, "replicate"]].equals(swept[[*design, "replicate"]])
    assert list(runs.extent) == pytest.approx(list(swept.extent), rel=1e-5)
    assert len(table(folder, "three.cells")) == 4 * (5 + 6)
    some = means.query("measure == 'sometimes'")
    assert set(zip(some.value, some.replicates, some.note, strict=True)) == {
        (2, 2, "2 of the 3 replicates gave a value")
    }
    assert some.high.iloc[0] == pytest.approx(2 + 12.7062, abs=1e-4)  # Student's t for two values
    assert means.query("measure == 'extent'").note.isna().all()


def test_an_empty_value_drops_no_measure_from_a_ranking(tmp_path):
    ranked = runpy.run_path(ROOT / "workflow/scripts/experiments/analyse_experiment.py")["ranked"]
    store.save(masks := tmp_path / "masks.npz", None, [{"m": 5.0, "n": 0.0}, {"m": np.nan, "n": 0}])
    runs = pd.DataFrame({"m": [1, np.nan, 5, 5, np.nan, np.nan], "n": [0, 0, 0.1, 0.1, 0, 9]})
    means = {"p": [*"aabbcc"], "measure": [*"mn"] * 3, "value": [1, 0, 5, 0.1, np.nan, 4.5]}
    found = ranked(pd.DataFrame(means), runs, ["p"], masks).drop_duplicates("p")
    assert list(found.p) == ["b", "a", "c"] and list(found["rank"].fillna(0)) == [1, 2, 0]


def test_a_sheet_is_coloured_by_a_trait(folder):
    assert list(table(folder, "mine.cells").trait) == [1, 0]
    pixels = np.array(Image.open(folder / "figures/experiments/mine.snapshots.png").convert("RGB"))
    for end in 0.0, 1.0:  # a cell covers far more than the end of the key does
        colour = colormaps["viridis"](end, bytes=True)[:3]
        assert (abs(pixels - np.array(colour, int)).max(axis=2) <= 3).sum() > 1000


def test_an_edit_to_a_measure_takes_it_again_and_fails_the_check(folder, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    checkout = Checkout(tmp_path)
    (tmp_path / "tiny.yaml").write_text(TINY + EXPERIMENTS)
    done = checkout.run("verify_experiments")
    assert job_counts(done)["run_experiment"] == 3 and "25 of the 25 files" in done.stderr
    assert checkout.jobs(*(f"figures/experiments/{n}.png" for n in ("fit", "mine", "pulled"))) == {}
    checkout.edit("beside.py", "1", "None")
    assert refused(checkout.run("results/experiments/grid.csv"), "my.py, line 4", "TypeError")
    checkout.edit("beside.py", "None", "2")
    done = checkout.run("verify_experiments", cores=2)
    assert refused(done, "grid.runs.csv: row 1 (height)", "reference_experiments")
    assert set(re.findall(r"new simulations: (\d+)", done.stderr)) == {"0"}


def test_the_swept_value_that_made_the_mask_ranks_first(folder):
    assert table(folder, "fit").groupby("oblateness")["rank"].first().to_dict() == {0.9: 1, 0.2: 2}
    assert list(table(folder, "fit.observed").file) == ["./=my mask.png"]


def test_measured_cells_start_an_experiment_with_their_traits(folder):
    assert list(table(folder, "mine").value) == [5, 0.5]


def test_the_parameter_of_a_term_is_swept_and_its_trait_is_measured(folder):
    # From rest, v = F (1 − 0.9^t) / γ, and 20 steps add up v for t = 0 to 19.
    gone = sum(0.01 * (1 - 0.9**t) / 0.1 for t in range(20))
    assert list(table(folder, "pulled").value) == pytest.approx([0, 25, gone, 25], rel=1e-5)


def test_the_table_of_masks_goes_when_the_masks_do(folder, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    checkout = Checkout(tmp_path)
    (tmp_path / "tiny.yaml").write_text(TINY + EXPERIMENTS.replace("observed:", "# observed:"))
    checkout.jobs("results/experiments/fit.csv")
    assert "rank" not in table(tmp_path, "fit")
    assert not (tmp_path / "results/experiments/fit.observed.csv").exists()


def test_no_experiment_is_enabled_by_default(tmp_path):
    assert refused(Checkout(tmp_path).run("experiments"), "enabled: true")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"measures": ["my.py:height"]}, "experiments.a: Cannot read the measures in my.py"),
        ({"colour": "dye"}, "a.colour is dye, but must be a trait"),
        ({"traits": {"damping": 1}}, "experiments.a: .* the name of a parameter"),
        ({"measuring": {"pixel": 2}}, "a.measuring.box_sides .* a pixel"),
        ({}, "no reference of its experiments"),
    ],
)
def test_an_experiment_is_checked_before_any_job(here, keys, words):
    config = load_config(ROOT, [], {"experiments": {"a": {"sweep": {"seed": [1]}, **keys}}})
    with pytest.raises(ellicell.EllicellError, match=words):
        experiments = Experiments(study_of(config))
        experiments.named("a")
        experiments.files_to_verify()
