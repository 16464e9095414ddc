"""Ordinary changes to the project, made as the contributing page says."""

import json
import re

import pandas as pd
import pytest

import ellicell
from checkout import Checkout, block
from helpers import ROOT

PAGE = "docs/contributing.md"


def test_a_figure_is_added(built):
    with (built.root / "workflow/rules/figures.smk").open("a") as rules:
        rules.write("\n\n" + block(PAGE, "snakemake", "rule fig14"))
    analysis, plot = re.findall(
        r"^# (workflow/scripts/.*)", (ROOT / PAGE).read_text(), re.MULTILINE
    )
    for script in analysis, plot:
        (built.root / script).write_text(block(PAGE, "py", f"# {script}"))
    (built.root / "workflow/report/fig14_damping.rst").write_text("The dimension against γ.")
    assert built.jobs("fig14")["fig14"] == 1
    assert (built.root / "figures/fig14_damping.pdf").exists()
    assert built.jobs("fig14", "-n") == {}
    built.edit(plot, "box-counting ", "")
    assert built.jobs("-n")["fig14"] == 1


def apply(checkout, patch):
    """Make the edits of a diff in the page, each of which replaces or follows a line."""
    for path, lines in re.findall(r"^--- (.*)\n((?:[-+ ](?!--).*\n)+)", patch, re.MULTILINE):
        old = "".join(line[1:] for line in lines.splitlines(True) if line[0] != "+")
        new = "".join(line[1:] for line in lines.splitlines(True) if line[0] != "-")
        checkout.edit(path, old, new)


WITH_DRIFT = """
import ellicell
old = ellicell.load("old.npz")
assert old.parameters["drift"] == 0
assert ellicell.simulate(old, steps=5).cells.equals(ellicell.load("later.npz").cells)
print(ellicell.simulate(cells=1, half_width=0, start_speed=0, steps=1, drift=0.25).cells.vx[0])
"""

AGAINST_THE_REFERENCE = """
from pathlib import Path
from ellicell.cache.conditions import Condition
from ellicell.measures.settings import Settings
from ellicell.model.parameters import Parameters
from scripts.reference.runs import read_reference
import sys; sys.path.append("workflow/scripts")
from scripts.reference.verify import compare
condition = Condition(Parameters().setup("supply"), steps=5000, size=500)
runs = read_reference(Path("results/reference"))[1][condition.name]
assert compare(condition, Settings(), runs[:1]) is None
"""


def test_a_parameter_is_added_and_old_runs_and_the_reference_still_hold(tmp_path):
    checkout = Checkout(tmp_path)
    old = ellicell.simulate(cells=20, half_width=4, steps=5)
    old.save(tmp_path / "old.npz")
    ellicell.simulate(old, steps=5).save(tmp_path / "later.npz")
    apply(checkout, block(PAGE, "diff", "drift"))
    done = checkout.python("-c", WITH_DRIFT + AGAINST_THE_REFERENCE)
    assert done.stdout == "0.25\n", done.stderr
    assert "--drift" in checkout.python("-m", "ellicell", "simulate", "--help").stdout

    checkout.jobs("figures/fig01_model.png", config=["drift=0.1"])
    record = json.loads((tmp_path / "results/records/figures/fig01_model.png.json").read_text())
    assert (record["model"], record["config"]["drift"]) == ("edited", 0.1)
    assert "reconciled, with edited equations" in checkout.run("fig01", "-n", "-F", "-p").stdout


WITH_HEIGHT = """
import sys, ellicell, ellicell.cli
print(ellicell.measure("r.npz", measures="height", pixel_size=12.5).height[0] / 50)
print(ellicell.sweep({}, measures="height", cells=30, half_width=8, steps=20).height[0])
sys.argv[1:] = ["measure", "r.npz", "--measures", "height"]
ellicell.cli.main()
"""


def test_a_measure_is_added_for_python_the_command_and_the_workflow(built):
    module = block(PAGE, "py", "def summarise")
    (built.root / module.splitlines()[0].removeprefix("# ")).write_text(module)
    apply(built, block(PAGE, "diff", "catalog.py"))
    runs = [ellicell.simulate(cells=30, half_width=8, steps=20, replicate=k) for k in (0, 1)]
    heights = [run.cells.y.max() - run.cells.y.min() for run in runs]
    runs[0].save(built.root / "r.npz")
    done = built.python("-c", WITH_HEIGHT)
    assert done.returncode == 0, done.stderr
    measured, swept, _, row = done.stdout.splitlines()
    found = [float(measured), float(swept), float(row.split(",")[-1])]
    assert found == pytest.approx([heights[0]] * 3)

    with (built.root / "tiny.yaml").open("a") as config:
        config.write("experiments: {tall: {measures: [height], sweep: {oblateness: [0.8]}}}\n")
    jobs = built.jobs("results/experiments/tall.csv")
    assert jobs["run_experiment"] == 1
    rows = pd.read_csv(built.root / "results/experiments/tall.csv")
    assert rows.value[0] == pytest.approx(sum(heights) / 2, rel=1e-5)
