"""What a changed setting does: in each output's own words, and beside the reference."""

import json
import re
import shutil

import pandas as pd
from pypdf import PdfReader

import forked
from checkout import job_counts
from ellicell.model.setup import SETTABLE
from ellicell.study.departures import OF_FIGURES, as_sentence, departures, of_figure
from ellicell.study.loading import load_config
from helpers import ROOT
from scripts.compare.pairing import paired

# Another value for each setting that the paper's figures can read.
CHANGES = {
    **{
        name: 2 * each.default or 0.5
        for name, each in SETTABLE.items()
        if each.high and each.default is not None
    },
    **{"oblateness": 0.7, "rotation": 0.02, "seed": 1, "reach": 2, "reading": "printed"},
    **{"contact": "own", "forces": "before_move", "turning": "per_pair", "boundary": "wall"},
    **{"half_width": 20, "steps": 400, "replicates": 7, "fit_from": 0.6, "movie_frames": 5},
    **{"rotations": [0, 1], "oblatenesses": [0.5], "snapshot_times": [0, 0.3, 1]},
    "ten_cells": {"cells": 9, "half_width": 4, "start_speed": 1, "rotation": 1, "windows": [9]},
    "measures": {"pixel": 0.5, "box_sides": [1, 3], "spur": 1, "neighbours": 2, "distance_bin": 1},
    "panels": {
        **{"oblateness_insets": [0.3], "rotation_snapshots": [1], "reach_snapshots": [0, 1]},
        **{"reach_curves": [1], "strong_rotation": 1, "boundary_rotation": 1, "small_box": 50},
    },
}

# Prints all that the analysis of each figure is given, under each of some configs.
REQUESTS = """
import json, sys
from dataclasses import replace
from pathlib import Path
from snakemake.api import ConfigSettings, ResourceSettings, SnakemakeApi

def requests(config):
    with SnakemakeApi() as api:
        workflow = api.workflow(
            ResourceSettings(cores=1), ConfigSettings(config=config), snakefile=Path(sys.argv[1])
        )._workflow
        found = {}
        for number in range(1, 14):
            rule = workflow.get_rule(f"analyse_fig{number:02}")
            command = rule.params.command
            options = dict(zip(command.__code__.co_freevars, command.__closure__))["options"]
            files = [str(file) for file in rule.input[1:]]
            lookup = workflow.globals["lookup_key"]
            found[number] = [
                [repr(replace(lookup(Path(file).parent.name), windows=()))]
                if "snapshots/" in file else file
                for file in files
            ] + [options.cell_contents]
        return found

print(json.dumps([requests(config) for config in json.loads(sys.argv[2])]))
"""


def test_a_figure_names_exactly_the_settings_that_change_what_it_asks_for(here):
    configs = {}
    for key, value in CHANGES.items():
        inner = value if isinstance(value, dict) else {}
        configs |= {f"{key}.{name}": {key: {name: inner[name]}} for name in inner} or {
            key: {key: value}
        }
    done = forked.python(
        "-c", REQUESTS, ROOT / "Snakefile", json.dumps([{}, *configs.values()]), cwd=here
    )
    assert done.returncode == 0, done.stderr
    default, *changed = json.loads(done.stdout)
    for (key, flags), requests in zip(configs.items(), changed, strict=True):
        config = load_config(ROOT, [], flags)
        values = config.model_dump(mode="json")
        named = [n for n in OF_FIGURES if departures(values, of_figure(config, n))]
        assert named == [n for n in OF_FIGURES if requests[str(n)] != default[str(n)]], key


def test_terms_are_named_with_their_parameters_and_the_default_config_names_nothing():
    def sentence(**flags):
        return as_sentence(departures(load_config(ROOT, [], flags).model_dump(mode="json")))

    assert sentence() == sentence(engine="plain", movie_frames=3, attraction="2e-3") == ""
    assert (
        sentence(panels={"small_box": 50.5}) == "Changed: panels.small_box = 50.5 (reference: 60)."
    )
    said = sentence(terms=str(ROOT / "examples/terms.py"), chemotaxis=0.25)
    assert "terms = terms.py" in said and "chemotaxis = 0.25" in said and str(ROOT) not in said


def test_points_are_paired_by_the_labels_that_tell_them_apart():
    def side(name, rotation, oblatenesses, values):
        rows = pd.DataFrame({"oblateness": oblatenesses, "value": values, "replicates": 5})
        rows = rows.assign(low=rows.value - 1, high=rows.value + 1, rotation=rotation)
        return rows.assign(panel="a", measure="m", side=name)

    ours = side("this run", 0.02, [0.2, 0.5, 0.7], [1, 5, 9])
    table = paired(pd.concat([ours, side("reference", 0.005, [0.2, 0.5, 0.8], [2.5, 2.5, 0])]))
    assert list(table.side) == ["both", "both", "only this run", "only the reference"]
    assert list(table.difference[:2]) == [-1.5, 2.5] and list(table.apart[:2]) == [False, True]
    assert table.apart[2:].isna().all() and "rotation" not in table


def test_a_changed_figure_says_so_and_is_drawn_beside_the_folders_own_reference(built):
    own = built.root / "own"
    shutil.copytree(built.root / "results", own / "results", ignore=lambda *_: ["reference"])
    shutil.copytree(own / "results", own / "results/reference", ignore=lambda *_: ["cache"])
    (own / "results/reference/runs.csv").touch()
    shutil.copy(
        own / "results/records/fig06_oblateness.csv.json", own / "results/reference/reference.json"
    )
    words = "compare_fig06", "--directory", own
    assert built.jobs(*words)["compare_fig06"] == 1
    table = pd.read_csv(own / "results/compare/fig06.csv")
    assert len(table) == 4 and (table.difference == 0).all() and not table.apart[:2].any()

    assert built.jobs(*words, config=["attraction=0.004", "fit_from=0.7"])["fig06"] == 1
    text = " ".join(PdfReader(own / "figures/fig06_oblateness.pdf").pages[0].extract_text().split())
    assert "attraction = 0.004 (reference: 0.002)" in text and "fit_from" not in text
    changed = pd.read_csv(own / "results/compare/fig06.csv")
    assert list(changed.reference_value) == list(table.value) != list(changed.value)
    assert list(changed.value[:2]) == list(pd.read_csv(own / "results/fig06_oblateness.csv").value)


def test_one_claim_needs_only_its_own_runs_and_is_printed_beside_the_reference(built):
    done = built.run("claim06")
    of_step_0 = {"simulate": 2, "measure": 2}  # the figure has made the others
    assert job_counts(done) == {"judge_claim": 1, "claim06": 1, **of_step_0}
    for _ in range(2):
        assert re.search(r"this run: +undecided.*\n +reference: +partly", done.stderr)
        assert "cells = 30 (reference: 500)" in done.stderr
        done = built.run("claim06")
    assert "cells = 30" in (built.root / "results/claims/claim06.md").read_text()
