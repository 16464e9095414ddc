import shutil

import pytest

from checkout import study_of, sweeps_of
from ellicell import EllicellError, simulate
from ellicell.experiments.columns import read_table
from ellicell.model.parameters import Parameters
from ellicell.study.loading import load_config
from helpers import ROOT, python


@pytest.fixture
def planned(here):
    def plan(text="", encoding="utf-8", **flags):
        (here / "own.yaml").write_bytes(text.encode(encoding))
        config = load_config(ROOT, [here / "own.yaml"], flags)
        return config, sweeps_of(config)

    return plan


def test_every_key_has_a_default_which_is_that_of_our_config(planned, here):
    (here / "config.yaml").write_text("")
    config, _ = planned()
    assert load_config(here) == config.replace(experiments={})
    assert config.setup("random") == Parameters().setup("random")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rotaton: 1", ["rotaton", "Did you mean rotation?"]),
        ("measures: {pixle: 1}", ["measures.pixle", "pixel?"]),
        ("seed: 1\nseed: 2", ["seed", "twice", "line 2"]),
        ("cells: many", ["cells", "many", "whole number"]),
        ("cells: 2.5", ["cells", "2.5"]),
        ("cells: true", ["cells", "True"]),
        ("rotation: .nan", ["rotation", "nan", "from 0"]),
        ("oblateness: 1", ["oblateness is 1", "0.999"]),
        ("replicates: 0", ["replicates is 0", "from 1"]),
        ("rotations: []", ["rotations", "list of 1"]),
        ("rotations: [0.1, 1e-1]", ["rotations", "different"]),
        ("reading: mine", ["reading", "mine", "printed"]),
        ("{box: 5, half_width: 3}", ["box is 5", "6.7"]),
        ("half_width: 100", ["half_width is 100", "panels.small_box"]),
        ("cells: 1e9", ["cells", "100,000"]),
        ("steps: 1e12", ["steps", "1,000,000"]),
        ("measures: {box_sides: [0.1, 1]}", ["box_sides", "pixel"]),
        ("a:\n\tb: 1", ["line 2", "spaces"]),
        ("- 1", ["key: value"]),
        ("experiments: {'a; b': {sweep: {cells: [1]}}}", ["a; b", "letters"]),
        ("experiments: {_a_: {sweep: {cells: [1]}}}", ["_a_", "begins with a letter"]),
        ("experiments: {größe: {sweep: {cells: [1]}}}", ["größe", "from a to z"]),
        ("experiments: {no: {sweep: {cell: [1]}}}", ["experiments.no.sweep.cell"]),
        ("experiments: {a: {sweep: {cell: [1]}}}", ["experiments.a.sweep.cell", "cells?"]),
        ("experiments: {a: {sweep: {}}}", ["a.sweep is empty"]),
        ("experiments: {a: {sweep: {cells: [10, 010]}}}", ["a.sweep has a value twice"]),
        ("experiments: {a: {sweep: {cells: [1]}, measures: [dimention]}}", ["dimension?"]),
        ("experiments: {a: {sweep: {cells: [500]}, measures: [winding]}}", ["at most 50"]),
        (
            "experiments: "
            f"{{a: {{sweep: {{cells: {list(range(1, 99))}, seed: {list(range(99))}}}}}}}",
            ["2,500"],
        ),
        ("experiments: {a: {sweep: {box: [40, 80]}}}", ["box", "boundary is free"]),
        ("experiments: {a: {sweep: {box: [40, 80], seed: [1, 2]}}}", ["sweep.box has no effect"]),
        (
            "experiments: {a: {sweep: {seed: [1, 2, 3], box: [40, 80]}}}",
            ["sweep.box has no effect"],
        ),
        ("experiments: {a: {sweep: {start: [random, supply]}}}", ["experiments.a.start"]),
        ("experiments: {a: {start: suply, sweep: {seed: [1]}}}", ["a.start is suply", "supply"]),
        ("experiments: {a: {traits: [tip], sweep: {seed: [1]}}}", ["experiments.a", '"tip=0"']),
        ("experiments: {a: {traits: {x: 1}, sweep: {seed: [1]}}}", ["a.traits", "x is the name"]),
        (
            "experiments: {a: {sweep: {seed: [1]}, measures: [tip_mean]}}",
            ["experiments.a", "trait"],
        ),
        (
            "experiments: {a: {terms: examples/tip_cells.py, sweep: {seed: [1]}}}",
            ["tip_cells.py", "trait signal"],
        ),
        ("experiments: {a: {sweep: {engine: [fast, plain]}}}", ["sweep.engine has no effect"]),
        ("experiments: {a: {sweep: {seed: [1]}, steps: 1}}", ["Unknown key experiments.a.steps"]),
        ("{steps: 99999, experiments: {a: {sweep: {seed: [1]}, every: 1}}}", ["at least 20"]),
        ("terms: examples/tip_cells.py", ["tip_cells.py", "only an experiment"]),
    ],
)
def test_a_bad_config_gets_one_message(planned, text, words):
    with pytest.raises(EllicellError) as error:
        planned(text)
    assert all(word in str(error.value) for word in words), error.value
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_config_as_editors_save_it(planned, encoding):
    config, _ = planned("rotation: 1e-3  # µm\r\ncells: 010\r\n", encoding)
    assert (config.rotation, config.cells) == (0.001, 10)


def test_a_partial_config_overrides_only_what_it_names(planned):
    config, _ = planned(
        "ten_cells: {cells: 7}", ten_cells={"rotation": "2e-2"}, rotations=["0.1", 0]
    )
    assert (config.ten_cells.cells, config.ten_cells.rotation, config.ten_cells.half_width) == (
        7,
        0.02,
        3,
    )
    assert (config.rotations, config.replicates) == ([0, 0.1], 100)


def test_text_from_the_command_line_can_be_false(planned):
    config, _ = planned(
        "experiments: {mixture: {enabled: true}}", experiments={"mixture": {"enabled": "false"}}
    )
    assert not config.experiments["mixture"].enabled


def test_a_start_may_be_in_any_letter_case(planned):
    text = "experiments: {a: {start: %s, sweep: {seed: [1]}}}"
    assert planned(text % "Supply")[1]["a"].blocks == planned(text % "supply")[1]["a"].blocks


def test_a_traits_value_is_in_the_name_of_the_runs(planned):
    text = "experiments: {a: {traits: %s, sweep: {seed: [1]}}}"
    spellings = "{tip: 1}", "[tip=1.0]", "{tip: 2}", "{}"
    one, same, other, none = (planned(text % each)[1]["a"].blocks[0] for each in spellings)
    assert one == same and len({one, other, none}) == 3


def test_an_experiments_files_are_not_read_until_it_is_asked_for(here):
    (here / "config.yaml").write_text(
        "experiments: {a: {terms: absent.py, start: absent.csv, sweep: {seed: [1]}}}"
    )
    # Snakemake comes first, since its plugins may have a use of their own for these libraries.
    without = "sys.modules.update(numpy=None, numba=None, scipy=None, pandas=None)"
    code = f"import sys; from snakemake.cli import main; {without}; main()"
    done = python("-c", code, "--snakefile", ROOT / "Snakefile", "--dry-run", "fig02")
    assert done.returncode == 0, done.stderr


def test_a_sweep_may_be_idle_in_part(planned):
    _, sweeps = planned("experiments: {a: {sweep: {boundary: [free, wall], box: [40, 80]}}}")
    conditions = sweeps["a"].plan.conditions
    assert (len(conditions), len(set(conditions))) == (4, 3)


def test_an_experiment_cannot_drop_the_parameters_of_a_saved_run(planned):
    simulate(steps=0, boundary="periodic", box=50).save("run.npz")
    text = "experiments: {a: {start: run.npz, sweep: {rotation: [0, 1]}, overrides: %s}}"
    with pytest.raises(EllicellError, match=r"\{boundary: periodic, box: 50.0\}"):
        planned(text % "{}")
    for overrides in "{boundary: periodic, box: 50}", "{boundary: free}":
        assert len(planned(text % overrides)[1]["a"].plan.points) == 2


@pytest.mark.parametrize("file", sorted(ROOT.glob("tests/data/configs/*")), ids=lambda f: f.stem)
def test_a_released_config_can_replace_ours_and_names_the_same_runs(planned, here, file):
    shutil.copy(file, here / "config.yaml")
    old = load_config(here)
    assert sweeps_of(old)
    assert study_of(old).measured("dimension") == study_of(planned()[0]).measured("dimension")


def test_a_term_has_keys_in_the_config_and_its_source_in_the_key(planned, here):
    def runs(force, **flags):
        term = f"@ellicell.cell_term(drift=0.001)\ndef wind(cell, p):\n    return {force}, 0.0, 0.0"
        (here / "mine.py").write_text(f"import ellicell\n{term}\n")
        return study_of(planned("terms: mine.py", **flags)[0]).measured("extent")[0]

    assert runs("p.drift") == runs("p.drift", drift="1e-3") == runs("p.drift", engine="plain")
    assert len({runs("p.drift"), runs("p.drift", drift=0.002), runs("2 * p.drift")}) == 3
    with pytest.raises(EllicellError, match="Did you mean drift"):
        runs("p.drift", drfit=1)


def test_snapshots_follow_the_steps(planned):
    assert study_of(planned(steps=300)[0]).times == [0, 30, 60, 150, 300]


def test_a_parameter_without_effect_shares_the_runs(planned):
    usual, other = (
        study_of(planned(**flags)[0]).snapshots(start="supply")
        for flags in ({}, {"half_width": 20, "box": 99})
    )
    assert usual == other


def test_an_experiment_with_its_own_sweep_inherits_nothing_from_our_example(here):
    (here / "mine.yaml").write_text(
        "experiments: {chemotaxis: {sweep: {seed: [1]}}, mixture: {enabled: yes, replicates: 2}}"
    )
    mine, ours = map(
        load_config(ROOT, [here / "mine.yaml"]).experiments.get, ["chemotaxis", "mixture"]
    )
    assert mine.model_dump(exclude_defaults=True) == {"sweep": {"seed": [1]}}
    assert ours.enabled and ours.replicates == 2 and "round_share" in ours.sweep


def test_a_protocol_gets_words_as_words_and_numbers_as_numbers(here):
    written = (
        """[off, on, no, "007", 08, "1", 'true', true, False, 2, -3.5, 1e-3, 1:30, ~, [on, 1]]"""
    )
    meant = ["off", "on", "no", "007", "08", "1", "true", True, False, 2, -3.5, 0.001, "1:30"]
    (here / "mine.yaml").write_text(f"experiments: {{e: {{sweep: {{arm: {written}}}}}}}")
    found = load_config(ROOT, [here / "mine.yaml"]).experiments["e"].sweep["arm"]
    assert repr(found) == repr([*meant, None, ["on", 1]])
    flags = {"experiments": {"e": {"sweep": {"arm": ["on", "007", "2", "true"]}}}}
    assert (
        repr(load_config(ROOT, [], flags).experiments["e"].sweep["arm"]) == "['on', '007', 2, True]"
    )
    (here / "rows.csv").write_text("arm\n007\n7\nTrue\n")
    assert list(read_table(here / "rows.csv", {"arm": ["007", 7, True]}).arm) == ["007", 7, True]
