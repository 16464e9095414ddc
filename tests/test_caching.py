"""A cached sweep gives what an uncached one does, and simulates nothing twice."""

import os
import resource
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ellicell
from ellicell.api import run_cache
from ellicell.api.simulation import Simulation

SMALL = {"cells": 12, "half_width": 5, "steps": 20}
QUIET = {"cores": 1, "progress": False}
LONE = pd.DataFrame({"x": [0.0], "y": 0.0, "angle": 0.0})


@pytest.fixture(autouse=True)
def level(here):
    np.float64(1).tofile("level")


@pytest.fixture
def simulated(here, monkeypatch):
    """A sweep with a cache, which returns how many simulations it began. Its rows must be true."""
    begun, begin = [], Simulation.begin
    monkeypatch.setattr("ellicell.api.parallel._compile", lambda tasks: set())
    monkeypatch.setattr(Simulation, "begin", lambda self: begun.append(1) or begin(self))

    def sweep(design=None, **options):
        options = {name: value for name, value in options.items() if value is not None}
        fresh = ellicell.sweep(design or {}, **options, **QUIET)
        begun.clear()
        assert ellicell.sweep(design or {}, cache="kept", **options, **QUIET).equals(fresh)
        return len(begun)

    return sweep


@ellicell.cell_term(drift=0.001)
def lean(cell, p):
    return p.drift, 0.0, 0.0


@ellicell.field(diffusion=1, half_width=30)
def food(x, y, p):
    return np.fromfile("level")[0]


def height(run):
    return run.cells.y.max() - run.cells.y.min()


def eaten(run):
    return run.fields["food"].to_numpy().sum()


def test_sweeps_share_runs_and_a_new_measure_simulates_only_if_it_follows_the_run(simulated):
    assert simulated({"damping": [0.1, 0.2]}, **SMALL) == 2
    assert simulated({"seed": [0], "damping": [0.3, 0.2, 0.1]}, replicates=2, **SMALL) == 4
    assert simulated(measures=["extent", "mixing", height], **SMALL) == 0
    assert [simulated(measures=["travel", height], **SMALL) for _ in range(2)] == [1, 0]


def test_every_input_of_a_run_or_of_a_measure_is_in_its_key(simulated, monkeypatch):
    cells = ellicell.simulate(**SMALL).cells
    given = {"cells": None, "half_width": None}
    changes = [{}, {"seed": 1}, {"steps": 21}, {"every": 10}, {"drift": 0}, {"terms": None}]
    changes += [{"traits": "dye=1"}, {"traits": "dye=2"}, {"traits": "dye=1", "pinned": "dye"}]
    changes += [given | {"start": start} for start in (cells, cells.assign(cell=cells.cell + 1))]
    options = {"terms": lean, "measures": ["mixing", height], **SMALL}
    assert [simulated(**options | change) for change in changes * 2] == [1] * 11 + [0] * 11
    assert simulated(measuring={"neighbours": 3}, **options) == 0
    monkeypatch.setattr(run_cache, "package_key", lambda: "of other code")
    assert simulated(**options) == 1
    monkeypatch.setattr(ellicell, "_IMPORTED", 0)
    with pytest.raises(ellicell.EllicellError, match="has changed since .* Restart Python"):
        simulated(**options)


def test_the_users_measure_and_a_fields_start_are_run_every_time(simulated, monkeypatch):
    options = {"terms": [food], "measures": [eaten, lambda run: int(os.environ["GAIN"])], **SMALL}
    for gain, level, expected in ("1", "1", 1), ("2", "1", 0), ("2", "3", 1):
        monkeypatch.setenv("GAIN", gain)
        np.float64(level).tofile("level")
        assert simulated(**options) == expected
    assert ellicell.simulate(LONE, terms=[food], steps=0).fields["food"].iloc[0, 0] == 3


def test_fields_that_nothing_reads_are_not_kept(simulated):
    assert simulated(terms=[food], every=1, **SMALL) == 1
    assert sum(file.stat().st_size for file in Path("kept").iterdir()) < 21 * 30 * 30 * 8 / 2
    assert simulated(terms=[food], every=1, measures="extent", **SMALL) == 0
    assert simulated(terms=[food], every=1, measures=eaten, **SMALL) == 1


def test_an_edit_to_a_protocols_second_half_reuses_its_first(simulated):
    def protocol(replicate):
        before = ellicell.simulate(replicate=replicate, every=10, **SMALL)
        return ellicell.join(before, ellicell.simulate(before, steps=10, damping=later["damping"]))

    later, options = {"damping": 0.2}, {"protocol": protocol, "replicates": 3}
    assert [simulated(**options) for _ in range(2)] == [6, 0]
    later["damping"] = 0.3
    assert simulated(**options) == 3


@pytest.mark.parametrize("through_a_protocol", [False, True])
def test_a_cached_run_repeats_its_warnings(here, through_a_protocol):
    options = {"start": LONE.assign(x=99.0), "terms": [food], "steps": 2}
    if through_a_protocol:
        options = {"protocol": lambda replicate, own=options: ellicell.simulate(**own)}
    for _ in range(2):
        with pytest.warns(ellicell.EllicellWarning, match="outside the grid"):
            ellicell.sweep({}, cache="kept", **options, **QUIET)


def test_a_damaged_entry_is_made_again(simulated):
    options = {"replicates": 4, "measures": ["extent", height], **SMALL}
    assert simulated(**options) == 4
    runs = sorted(Path("kept").iterdir(), key=lambda file: file.stat().st_size)[4:]
    cut, flipped, swapped, sound = runs
    cut.write_bytes(cut.read_bytes()[:-5])
    x = np.load(flipped)["step_20"]["x"][3].tobytes()
    flipped.write_bytes(flipped.read_bytes().replace(x, bytes(8)))
    swapped.write_bytes(sound.read_bytes())
    assert [simulated(**options) for _ in range(2)] == [3, 0]


def test_no_failure_loses_an_entry_or_a_result(simulated):
    def protocol(replicate):
        run = ellicell.simulate(replicate=replicate, **SMALL)
        return run if not os.path.exists("full") else open("/", "w")  # noqa: SIM115

    assert simulated(protocol=protocol, replicates=2) == 2
    Path("full").touch()
    with pytest.warns(ellicell.EllicellWarning, match="2 of 2 runs failed"):
        simulated(protocol=protocol, replicates=2)
    Path("full").unlink()
    assert simulated(protocol=protocol, replicates=2) == 0

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with warnings.catch_warnings(record=True, action="always") as told:
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
        try:
            rows = ellicell.sweep({"seed": [7, 8]}, cache="kept", **SMALL, **QUIET)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert rows.dimension.notna().all() and "error" not in rows
    assert ["the cache lacks some runs" in str(each.message) for each in told] == [True]


# The code of a measure `m` in a notebook, and the files beside it. An edit changes %s from 1 to 2.
KINDS = [
    ("CUT = %s\ndef m(run): return 12 - len(run.cells.query('cell >= @CUT'))", {}),
    ("CUT = %s\ndef m(run): return globals()['CUT']", {}),
    ("def k(): return %s\ndef m(run): return k()", {}),
    ("def m(run):\n  from lab import shape\n  return shape.K", {"lab/shape.py": "K = %s"}),
    ("import numpy\ndef m(run): return numpy.loadtxt('k.txt')", {"k.txt": "%s"}),
]


def test_workers_give_what_a_notebooks_functions_give_here(here, monkeypatch):
    monkeypatch.syspath_prepend(here)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (here / "lab").mkdir()
    for value in "12":
        measures = []
        for number, (code, files) in enumerate(KINDS):
            for name, text in files.items():
                Path(name).write_text(text.replace("%s", value))
            exec(code.replace("%s", value), notebook := {"__name__": "__main__"})
            notebook["m"].__name__ = f"m{number}"
            measures.append(notebook["m"])
        for chosen in measures, measures[2:]:  # the first two fail in a worker, and are taken here
            rows = ellicell.sweep({}, measures=chosen, replicates=2, cores=2, cache="c", **SMALL)
            assert (rows.iloc[:, 2:] == int(value)).all(axis=None)
