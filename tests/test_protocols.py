"""Protocols in a sweep and in an experiment, and that the two give the same rows."""

import json
import re
import runpy
import shutil
import zipfile

import pandas as pd
import pytest
from PIL import Image

import ellicell
from checkout import TINY, Checkout, job_counts, study_of
from ellicell.experiments import columns
from ellicell.experiments.targets import Experiments
from ellicell.study.loading import load_config
from ellicell.support.user_function import user_function
from helpers import ROOT, refused

SMALL = {"cells": 20, "half_width": 6}


def wound(replicate, gap=0.0, steps=20):
    before = ellicell.simulate(steps=steps, every=10, replicate=replicate, **SMALL)
    kept = before.cells[before.cells.x.abs() >= gap] if gap < 99 else None
    return ellicell.join(before, ellicell.simulate(before.with_cells(kept), steps=steps, every=10))


def seen(run):
    return {"left": len(run.cells), "frames": run.trajectory.step.nunique()}


def test_a_protocols_rows_are_the_measures_of_its_runs(here):
    measures = ["extent", "mixing", "msd", seen]
    options = {"protocol": wound, "replicates": 2, "measures": measures}
    rows = ellicell.sweep({"gap": [0, 3]}, every=20, cores=1, **options)
    assert list(rows.step) == [0, 20, 40] * 4 and list(rows.frames[:3]) == [1, 3, 5]
    direct = wound(1, gap=3).measure(measures, step="all").query("step % 20 == 0")
    assert rows.iloc[-3:, 3:].to_numpy().tolist() == direct.iloc[:, 3:].to_numpy().tolist()
    assert rows.left.iloc[-2] < 20  # the edited cells count at the step of the wound
    last = rows.query("step == 40").reset_index(drop=True)
    for _ in range(2):
        assert ellicell.sweep({"gap": [0, 3]}, cores=2, cache="kept", **options).equals(last)
    assert ellicell.sweep({"gap": [0]}, steps=10, cores=1, cache="kept", **options).step[0] == 20


def test_a_protocol_that_only_simulates_gives_the_plain_sweeps_rows():
    options = {"replicates": [3], "every": 10, "measures": ["dimension", "msd"], "steps": 25}
    one, other = (
        ellicell.sweep({"damping": [0.2]}, protocol=each, **options, **SMALL)
        for each in (ellicell.simulate, None)
    )
    assert one.equals(other)


def test_replicates_that_a_protocol_ignores_or_mixes_up_get_a_message():
    with pytest.raises(ellicell.EllicellError, match="same random numbers.*Pass `replicate`"):
        ellicell.sweep({}, protocol=lambda replicate: wound(0), replicates=2, cores=1)
    with pytest.raises(ellicell.EllicellError, match="differ in their seed or replicate"):
        ellicell.join(wound(0), ellicell.simulate(wound(1), steps=1))


@ellicell.cell_term
def jiggle(cell, p):
    return 0.02 * (ellicell.uniform(cell) - 0.5), 0.0, 0.0


def test_replicates_may_branch_from_one_run_but_not_share_their_noise_once_they_differ():
    def protocol(replicate, first, second):
        model = {"terms": jiggle, "steps": 5}
        before = ellicell.simulate(replicate=first * replicate, **SMALL, **model)
        start = before.cells if first else before
        return ellicell.join(
            before, ellicell.simulate(start, replicate=second * replicate, **model)
        )

    options = {"protocol": protocol, "replicates": 3, "measures": "extent", "cores": 1}
    assert ellicell.sweep({"first": [0, 1]}, second=1, **options).extent.nunique() >= 5
    with pytest.raises(ellicell.EllicellError, match="Replicates 0 and 1 .* same random numbers"):
        ellicell.sweep({"first": [1]}, second=0, **options)


@pytest.mark.parametrize(
    ("design", "options", "words"),
    [
        ({"gapp": [1]}, {}, "test_protocols.py, line .* no argument gapp. Did you mean gap"),
        ({}, {"damping": 0.2}, "no argument damping"),
        ({"gap": [1]}, {"gap": 2}, "both in the design and fixed"),
        ({}, {"protocol": lambda: None}, "must take the argument replicate"),
        ({}, {"protocol": lambda replicate, dose: None}, "missing a required argument: 'dose'"),
        ({}, {"protocol": 3}, "must be a function"),
        ({}, {"measures": "extnt"}, "Did you mean extent"),
        ({}, {"every": 0}, "every is 0"),
    ],
)
def test_a_bad_call_is_refused_before_any_run(design, options, words):
    with pytest.raises(ellicell.EllicellError, match=words):
        ellicell.sweep(design, **{"protocol": wound} | options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, f"test_protocols.py, line {wound.__code__.co_firstlineno + 3}: the protocol wound"),
        ({"every": 4}, "did not save step 4"),
        ({"protocol": lambda replicate, gap: gap}, "returned a int, but must return a run"),
    ],
)
def test_a_failing_protocol_says_why_and_loses_no_other_run(options, words):
    with pytest.warns(ellicell.EllicellWarning, match=words):
        rows = ellicell.sweep({"gap": [0, 99]}, cores=1, **{"protocol": wound} | options)
    assert list(rows.dimension.notna()) == [not options, False]


# ---- In the workflow ----------------------------------------------------------------------------

ASSAY = """
import os
from pathlib import Path
import ellicell

def assay(replicate, arm, dose=0.0):
    from helper import CELLS
    damping = dose * float(Path("potency.txt").read_text()) if arm == "drug" else 0.1
    before = ellicell.simulate(cells=CELLS, half_width=5, steps=10, every=10, replicate=replicate)
    return ellicell.join(before, ellicell.simulate(before, steps=10, every=10, damping=damping))

def odd(run):
    return {"#x $y_$": run.parameters["damping"], "=1+1": float(os.getenv("GAIN", 1))}

def mine(rows):
    from matplotlib.figure import Figure
    figure = Figure((2, 2), layout="constrained")
    figure.add_subplot().plot(rows.step, rows["=1+1"], "o")
    return figure
"""
EXPERIMENT = """
experiments:
  e:
    protocol: assay.py:assay
    overrides: {dose: 0.25}
    sweep: {arm: [NA, drug]}
    every: 10
    measures: [speed, assay.py:odd]
    figure: assay.py:mine
    movie: true
"""
one_worker = pytest.mark.xdist_group("protocols")


def checkout_in(folder, experiments=EXPERIMENT):
    checkout = Checkout(folder)
    (folder / "tiny.yaml").write_text(TINY + experiments)
    return checkout


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    checkout = checkout_in(root := tmp_path_factory.mktemp("protocol"))
    for name, text in ("assay.py", ASSAY), ("helper.py", "CELLS = 9"), ("potency.txt", "2"):
        (root / name).write_text(text)
    assert checkout.jobs("reference_experiments", cores=2)["run_experiment"] == 1
    return root


@pytest.fixture
def copy(original, tmp_path):
    for name in "results", "figures":
        shutil.copytree(original / name, tmp_path / name)
    for name in "assay.py", "helper.py", "potency.txt":
        shutil.copy(original / name, tmp_path)
    return checkout_in(tmp_path)


@one_worker
def test_an_experiment_has_the_sweeps_rows_and_the_users_names(original, monkeypatch):
    monkeypatch.chdir(original)
    options = {"protocol": "assay.py:assay", "dose": 0.25, "every": 10, "replicates": 2}
    swept = ellicell.sweep(
        arms := {"arm": ["NA", "drug"]}, measures="speed,assay.py:odd", cores=1, **options
    )
    path = original / "results/experiments/e.runs.csv"
    assert path.read_text().startswith("arm,replicate,step,digest,speed,#x $y_$,'=1+1\nNA,0,0,")
    runs = columns.read_table(path, arms)
    pd.testing.assert_frame_equal(runs.drop(columns="digest"), swept, check_dtype=False, rtol=1e-5)
    means = columns.read_table(path.with_name("e.csv"), arms).query("measure == 'speed'")
    expected = swept.groupby(["arm", "step"], sort=False).speed.mean()
    assert list(means.value) == pytest.approx(list(expected), rel=1e-5)
    ours = {*means, *pd.read_csv(path.with_name("e.cells.csv"))} - {"arm"}
    assert ours <= {*columns.OF_MEANS, *columns.OF_CELLS}  # or a swept name could replace one
    assert (original / "figures/reference/experiments/e.mine.png").exists()
    assert (original / "figures/experiments/e.mine.pdf").exists()


@one_worker
def test_the_users_functions_are_always_run_and_only_what_changed_is_simulated(copy, monkeypatch):
    def made(*flags):
        done = copy.run("results/experiments/e.csv", *flags)
        assert job_counts(done) == {"run_experiment": 1, "analyse_experiment": 1}
        rows = pd.read_csv(copy.root / "results/experiments/e.runs.csv").iloc[-1]
        return int(re.search(r"new simulations: (\d+)", done.stderr)[1]), *rows.iloc[-2:]

    assert made() == (0, 0.5, 1)
    monkeypatch.setenv("GAIN", "3")
    assert made() == (0, 0.5, 3)
    copy.edit("potency.txt", "2", "3")  # which only the second half of the drug's arm reads
    assert made() == (2, 0.75, 3)
    assert made("--forceall") == (8, 0.75, 3)


@one_worker
def test_a_record_and_a_report_say_what_ran_and_each_point_gets_a_movie(copy, monkeypatch):
    copy.edit("tiny.yaml", "steps: 20", "steps: 70\nseed: 7")
    done = copy.run("experiments", "--report", "report.zip", "--report-after-run", cores=2)
    assert job_counts(done)["film_experiment"] == 2
    record = json.loads((copy.root / "results/records/experiments/e.csv.json").read_text())
    assert (record["seed"], record["steps"], record["replicates"]) == (0, 20, 2)
    assert record["experiment"]["overrides"] == {"dose": 0.25} and "config" not in record
    page = zipfile.ZipFile(copy.root / "report.zip").read("report/report.html").decode()
    assert "settings of their own" in page and "seed 7" not in page
    movies = sorted(copy.root.glob("figures/experiments/*.gif"))
    assert [movie.name for movie in movies] == ["e.0_arm-NA.gif", "e.1_arm-drug.gif"]
    assert Image.open(movies[0]).n_frames == 3
    monkeypatch.chdir(copy.root)
    run = user_function("assay.py:assay", "protocol")(replicate=1, arm="drug", dose=0.25)
    assert run.digest == pd.read_csv("results/experiments/e.runs.csv").digest.iloc[-1]


@one_worker
def test_a_flag_that_reaches_nothing_is_refused(copy):
    for flag in "seed=7", "steps=30", "measures={pixel: 0.5}":
        assert refused(copy.run("experiments", "-n", config=[flag]), "has no effect", "overrides")
    assert copy.jobs("experiments", "-n", config=["replicates=3"])
    assert copy.jobs("experiments", "fig04", "-n", config=["seed=7"])


@one_worker
def test_verifying_a_copy_makes_runs_afresh_and_excuses_another_ellicells_pictures(
    copy, monkeypatch
):
    record = copy.root / "results/reference/reference_experiments.json"
    about = json.loads(record.read_text())
    assert about["versions"]["ellicell"] == ellicell.__version__
    (copy.root / "figures/reference/experiments/e.png").write_bytes(b"another picture")
    monkeypatch.setenv("GAIN", "2")
    done = copy.run("verify_experiments")
    assert refused(done, "e.png: its bytes differ", "made afresh: row 1 ('=1+1)", "e.csv: row 3")
    monkeypatch.delenv("GAIN")
    del about["code"], about["versions"]["ellicell"]  # as version 0.1 wrote it
    record.write_text(json.dumps(about))
    done = copy.run("verify_experiments")
    assert done.returncode == 0 and "another ellicell drew the reference's: 0.1.0" in done.stderr
    assert "each of the 2 points" in done.stderr and "made 0 new simulations" in done.stderr


@one_worker
def test_an_error_names_its_run_and_keeps_the_runs_before_it(copy):
    shutil.rmtree(copy.root / "results/cache")
    copy.edit("assay.py", "    before =", "    1 / (1 - replicate)\n    before =")
    assert refused(copy.run("experiments"), "Replicate 1 at", "assay.py, line 9", "ZeroDivision")
    copy.edit("assay.py", "    1 / (1 - replicate)\n", "")
    assert "new simulations: 4" in copy.run("results/experiments/e.csv").stderr  # of 6


@one_worker
def test_close_values_stay_apart_and_a_gone_experiment_leaves_the_reference(copy):
    other = "experiments: {f: {sweep: {damping: [0.1000001, 0.1000002], seed: [1]}}}"
    (copy.root / "tiny.yaml").write_text(TINY + other)
    copy.jobs("reference_experiments", cores=2)
    kept = copy.root / "results/reference/experiments"
    assert list(pd.read_csv(kept / "f.csv").damping) == [0.1000001, 0.1000002]
    assert not list(copy.root.glob("*/reference/experiments/e.*"))
    assert (kept / "mixture.csv").exists()  # which another record lists


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"sweep": {"angle": [0, 1]}}, "angle in experiments.e.sweep is also the name of another"),
        ({"sweep": {"digest": [0]}}, "digest in experiments.e.sweep"),
        ({"sweep": {"dimension": [0]}}, "experiments.e: dimension in the design"),
        ({"start": "supply"}, "both a protocol and start"),
        ({"protocol": "my.py:absent"}, "experiments.e: my.py has no function absent"),
        ({"protocol": "my.py:narrow"}, "experiments.e: my.py, line 2: .* no argument dose"),
        ({"figure": "my.py:narrow", "measures": ["my.py"]}, "must be a file and a function"),
        ({"figure": "my.py:wide"}, "e.figure: .* must take one argument, the table of runs"),
    ],
)
def test_an_experiment_is_checked_before_any_job(here, keys, words):
    (here / "my.py").write_text("def wide(**any): pass\ndef narrow(replicate): pass")
    keys = {"protocol": "my.py:wide", "sweep": {"dose": [1]}} | keys
    with pytest.raises(ellicell.EllicellError, match=words):
        Experiments(study_of(load_config(ROOT, [], {"experiments": {"e": keys}}))).named("e")


def test_a_supply_that_the_example_stops_is_one_that_had_no_more_cells():
    stopped = runpy.run_path(ROOT / "examples/supply.py")["supply"](3, "stopped", half=100)
    short = ellicell.simulate("supply", cells=11, rotation=0.002, steps=200, replicate=3)
    assert stopped.cells.equals(short.cells)


def test_the_sprouting_assay_gives_its_reference():
    example = runpy.run_path(ROOT / "examples/sprouting.py")
    rows = pd.read_csv(ROOT / "results/reference/experiments/sprouting.runs.csv")
    known = rows.query("arm == 'drug' and replicate == 0").iloc[-1]
    run = example["assay"](0, "drug")
    assert run.digest == known.digest
    expected = dict(known[["sprouts", "total_length"]])
    assert example["sprouts"](run) == pytest.approx(expected, rel=1e-5)
    bead = run.trajectory.query("bead == 1").groupby("cell")[["x", "y", "angle"]]
    assert (bead.nunique() == 1).all(axis=None)
