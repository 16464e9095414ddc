"""The folders depend on each other in one direction."""

import re

import ellicell
from helpers import ROOT, python

PACKAGE = ROOT / "workflow/ellicell"

# Each folder may import those of the rows above it.
LAYERS = [
    ["support"],
    ["model"],
    ["engine"],
    ["terms"],
    ["formats"],
    ["measures"],
    ["drawing", "cache"],
    ["lab", "study", "analysis"],
    ["jobs"],
    ["api"],
    ["experiments"],
    ["cli"],
]
PIPELINE = {"cache", "study", "analysis", "jobs"}


def imports_of(folder):
    text = "".join(path.read_text() for path in (PACKAGE / folder).rglob("*.py"))
    return set(re.findall(r"^ *(?:from|import) ellicell\.(\w+)", text, re.MULTILINE)) - {folder}


def test_a_folder_imports_only_those_below_it():
    below = set()
    for layer in LAYERS:
        for folder in layer:
            assert imports_of(folder) <= below, folder
        below.update(layer)
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == below


def test_the_pipeline_and_a_labs_data_do_not_know_each_other():
    assert not imports_of("lab") & PIPELINE
    assert [folder for folder in PIPELINE if "lab" in imports_of(folder)] == []


def test_the_package_imports_neither_snakemake_nor_the_scripts():
    for path in PACKAGE.rglob("*.py"):
        assert not re.search(
            r"^ *(from|import) (snakemake|scripts)", path.read_text(), re.MULTILINE
        ), path


def test_a_saved_run_is_measured_without_pandas(here):
    ellicell.simulate(cells=3, steps=1).save("run.npz")
    done = python("-X", "importtime", "-m", "ellicell", "measure", "run.npz")
    assert "dimension" in done.stdout and " pandas" not in done.stderr


def test_a_run_from_a_random_start_loads_no_reader():
    code = "import sys, ellicell; ellicell.simulate(cells=3, steps=1); print(*sys.modules)"
    loaded = python("-c", code).stdout.split()
    assert "ellicell.engine.run" in loaded
    assert [name for name in loaded if name.startswith("ellicell.lab")] == []
