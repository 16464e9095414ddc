"""The workflow among Snakemake's own means: commands, logs, modules, the report and the API."""

import fcntl
import json
import os
import re
import shutil
import subprocess

import pytest

import forked
from checkout import TINY, Checkout, block, job_counts, products
from forked import snakemake
from helpers import ROOT, python, refused
from scripts.reference.small import SCALE


def test_a_run_prints_progress_and_where_the_figure_is(first):
    said = first.done.stderr
    assert "8 of 8 jobs done" in said and "rule simulate:" not in said
    assert f"Figures: {first.root}/figures/fig06_oblateness" in said
    assert len(list(first.root.glob("results/logs/**/*.log"))) == 8
    assert len(list(first.root.glob("results/benchmarks/simulate/*.tsv"))) == 2


def test_the_printed_commands_make_the_figure_without_snakemake(first, tmp_path):
    printed = Checkout(tmp_path).run("fig06", "-n", "-p").stdout
    commands = re.findall(r"^Shell command: (.*) 2>&1 \| tee", printed, re.MULTILINE)
    assert "figures/fig06_plot.py" in commands[-1]
    subprocess.run(["bash", "-ec", "\n".join(commands)], cwd=tmp_path, check=True)
    assert products(tmp_path) == products(first.root)
    elsewhere = commands[-1].replace(" figures/", " mine/")
    subprocess.run(["bash", "-ec", elsewhere], cwd=tmp_path, check=True)
    mine, ours = (tmp_path / folder / "fig06_oblateness.png" for folder in ("mine", "figures"))
    assert mine.read_bytes() == ours.read_bytes()


def test_another_folder_and_core_count_give_the_same_bytes(first, tmp_path):
    folder = tmp_path / "other place"
    first.jobs("fig06", "--directory", folder, cores=2)
    assert products(folder) == products(first.root)
    record = json.loads((folder / "results/records/fig06_oblateness.csv.json").read_text())
    assert (record["config"]["steps"], record["seed"]) == (20, 0)
    assert {"numpy", "numba"} < set(record["versions"]) and "revision" in record


def documented_targets():
    """The names in the first columns of the docs' tables of targets."""
    text = (ROOT / "docs/figures.md").read_text().partition("## Targets")[2].partition("##")[0]
    rows = [line.split("|")[1::2] for line in text.splitlines()]  # a row has one or two targets
    return sorted({*re.findall("`([^` ]+)`", " ".join(cell for row in rows for cell in row))})


@pytest.fixture(scope="module")
def untouched(tmp_path_factory):
    return Checkout(tmp_path_factory.mktemp("untouched"))


@pytest.mark.parametrize("target", [*documented_targets(), "fig08 fig06 claims meshes"])
def test_each_target_is_planned_at_the_first_try(untouched, tmp_path, target):
    flags = "--directory", tmp_path, "--configfile", untouched.root / SCALE, "--quiet", "rules"
    config = "--config", "experiments={own: {sweep: {rotation: [0.1]}}}"
    done = snakemake(*target.split(), "-nc1", *flags, *config, cwd=untouched.root)
    if target == "verify_experiments":
        assert refused(done, "reference_experiments")  # which must come first
    else:
        assert job_counts(done)


def test_the_docs_name_every_target(untouched):
    targets = set(re.findall(r"^(\w+)(?: \(|$)", untouched.run("--list-target-rules").stdout, re.M))
    # The rules that make a figure's tables, or a list for `verify`, are steps on the way.
    steps = {name for name in targets if name.startswith("analyse_")} | {"list_runs", "all_tables"}
    named = {name for name in documented_targets() if "/" not in name}
    named |= {f"compare_fig{n:02}" for n in range(1, 14)} | {f"claim{n:02}" for n in range(1, 16)}
    assert targets - steps == named | {"all"}


def test_the_scheduler_starts_no_timers(built):
    count = "import threading; print('timers', str(threading.enumerate()).count('Timer'))"
    built.edit("Snakefile", "    sum_up()", f"    {count}")
    assert "timers 0" in built.run("results/fig01_model.csv").stdout


def test_the_linter_has_nothing_to_say(tmp_path):
    done = Checkout(tmp_path).run("--lint")
    assert done.returncode == 0, done.stdout + done.stderr


def test_parsing_needs_none_of_the_jobs_libraries(tmp_path):
    # That is what lets `--sdm conda` start from a Snakemake that lacks them.
    absent = "numpy", "numba", "scipy", "pandas", "matplotlib", "seaborn", "PIL", "typst"
    code = "from snakemake.cli import get_argument_parser, main\n"
    code += "get_argument_parser()\n"  # loads the plugins, some of which need pandas
    code += f"import sys; sys.modules.update(dict.fromkeys({absent})); main()"
    done = python("-c", code, "-n", "--configfile", "tiny.yaml", cwd=Checkout(tmp_path).root)
    assert job_counts(done)["fig13"] == 1


@pytest.mark.skipif(not shutil.which("rsync"), reason="the fs plugin needs rsync")
def test_a_storage_plugin_gets_the_figure_and_its_record(first, tmp_path):
    checkout, store = Checkout(tmp_path / "work"), tmp_path / "store"
    flags = "--default-storage-provider", "fs", "--default-storage-prefix", store
    assert checkout.jobs("fig06", *flags)["fig06"] == 1
    assert products(store) == products(first.root)
    assert (store / "results/records/figures/fig06_oblateness.png.json").exists()
    assert checkout.jobs("fig06", "-n", *flags) == {}
    second = *flags, "--directory", tmp_path / "second"  # which has none of Snakemake's records
    assert checkout.jobs("fig06", "-n", *second) == {}
    assert checkout.jobs("fig06", *second, config=["seed=1"])["fig06"] == 1
    assert products(store) != products(first.root)
    assert checkout.jobs("fig06", *flags) == {"analyse_fig06": 1, "fig06": 1}
    assert products(store) == products(first.root)
    report = "fig06", *flags, "--report", "report.html"
    assert refused(checkout.run(*report, config=["fit_from=0.6"]), "same --config")
    assert checkout.run(*report).returncode == 0
    assert "fig06_oblateness.png" in (checkout.root / "report.html").read_text()


def test_the_report_has_the_figure_and_its_reading(built):
    assert built.run("fig06", "--report", "report.html").returncode == 0
    page = (built.root / "report.html").read_text()
    assert "fig06_oblateness.png" in page and "reconciled" in page
    assert "cells = 30 (reference: 500)" in page


def test_another_snakefile_takes_ours_as_the_docs_show(first, tmp_path):
    Checkout(tmp_path / "ellicell")
    (tmp_path / "tiny.yaml").write_text(TINY)
    code = block("docs/configuration.md", "snakemake", "use rule *")
    (tmp_path / "Snakefile").write_text(f'configfile: "tiny.yaml"\n{code}')

    def run(*words):
        return job_counts(snakemake("-c1", "paper_fig06", *words, cwd=tmp_path))

    config = "--config", f"ellicell={{{', '.join(TINY.splitlines())}}}"
    assert run(*config)["paper_simulate"] == 2
    assert products(tmp_path / "paper") == products(first.root)
    assert run(*config) == {}
    assert run("-n", config[0], config[1].replace("steps: 20", "steps: 30"))["paper_fig06"] == 1
    run(*config, "seed=77", "--report", "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "fig06_oblateness.png" in page and "seed 77" not in page


TWICE = """
import shutil
from pathlib import Path
from snakemake import api
from snakemake.settings.types import ConfigSettings, DAGSettings, ResourceSettings

for seed in 1, 0:
    config = ConfigSettings(config={"seed": seed}, configfiles=[Path("tiny.yaml")])
    with api.SnakemakeApi() as session:
        workflow = session.workflow(ResourceSettings(cores=1), config, snakefile=Path("Snakefile"))
        workflow.dag(DAGSettings(targets=["results/fig06_oblateness.csv"])).execute_workflow()
    shutil.copy("results/fig06_oblateness.csv", f"{seed}.csv")
"""


def test_the_python_api_runs_it_twice_in_one_process(built, first):
    done = built.python("-c", TWICE)
    assert done.returncode == 0, done.stderr
    one, zero = ((built.root / f"{seed}.csv").read_bytes() for seed in (1, 0))
    assert one != zero == products(first.root)["fig06_oblateness.csv"]


def test_a_bad_config_stops_before_any_job(tmp_path):
    assert refused(Checkout(tmp_path).run(config=["oblatness=0.5"]), "oblatness", "oblateness?")
    assert os.listdir(tmp_path / "results") == ["reference"]


def test_a_config_file_is_ours_to_read(tmp_path):
    Checkout(tmp_path)
    (tmp_path / "config.yaml").write_text(
        (tmp_path / "config.yaml").read_text() + "seed: 4\n", "utf-16", newline="\r\n"
    )
    assert refused(snakemake("-n", cwd=tmp_path), "seed is set twice")


@pytest.mark.parametrize("flags", [[], ["--no-hooks"]])
def test_a_second_run_in_one_folder_is_refused_and_a_dry_run_is_not(built, flags):
    with open(built.root / "results/cache/lock", "w") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert refused(built.run("fig06", *flags, config=["seed=1"]), "Another run is at work")
        assert built.jobs("fig06", "-n", *flags, config=["seed=1"])


def test_a_snakemake_without_our_libraries_says_what_to_install(untouched):
    code = (
        "import importlib.metadata as m, sys; from snakemake.cli import main; version = m.version\n"
        "m.version = lambda name: version('no-seaborn' if name == 'seaborn' else name); main()"
    )
    done = forked.python("-c", code, "-n", "fig06", cwd=untouched.root)
    assert refused(done, "lacks no-seaborn", "--sdm conda")
