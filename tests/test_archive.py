"""Saved runs: each version of .npz, damaged ones, loaded ones, and the types in .gsd."""

import json
import multiprocessing
import os
import pickle
import random
import tracemalloc
import zipfile
from contextlib import suppress

import gsd.hoomd
import numpy as np
import pandas as pd
import pytest

import ellicell
from ellicell import EllicellError
from helpers import ROOT

DATA = ROOT / "tests/data"
VERSION_1 = DATA / "run_format_1.npz"  # written by release 0.1.0
VERSION_2 = DATA / "run_format_2.npz"  # and by commit 6c5f07f


@ellicell.cell_term(drift=0.001)
def gradient(cell, p):
    return p.drift, 0.0, 0.0


@pytest.fixture
def members(here):
    run = ellicell.simulate(cells=5, steps=0, boundary="wall", terms=gradient, traits="dye=1")
    ellicell.simulate(run.with_cells(run.cells[1:]), steps=2, every=1, terms=gradient).save("a.npz")
    with np.load("a.npz") as file:
        return dict(file) | {"header": json.loads(str(file["header"]))}


def reopened(members):
    np.savez("b.npz", **members | {"header": json.dumps(members["header"])})
    return ellicell.load("b.npz").trajectory


def test_version_1_opens_as_turning_once_and_is_saved_again_in_todays(here):
    assert json.loads(str(np.load(VERSION_1)["header"]))["version"] == 1
    old = ellicell.load(VERSION_1)
    assert old.parameters["turning"] == "once" and "terms" not in old.parameters
    old.save("new.npz")
    assert json.loads(str(np.load("new.npz")["header"]))["version"] == 5
    new = ellicell.load("new.npz")
    assert new.parameters == old.parameters and new.trajectory.equals(old.trajectory)


def test_version_2_opens_whole_with_parameters_whose_names_were_taken_later(here):
    ellicell.load(VERSION_2).save("again.npz")
    old, new = ellicell.load(VERSION_2), ellicell.load("again.npz")
    assert new.parameters == old.parameters and new.trajectory.equals(old.trajectory)
    assert old.parameters["changes"] == old.parameters["traits"] == 0.001


def test_version_3_opens_whole_and_goes_on():
    terms = DATA / "terms_format_3.py"
    run = ellicell.simulate("supply", cells=6, steps=25, terms=terms, traits="dye=0")
    run = run.with_cells(run.cells[1:].assign(dye=[1, 0]))
    stored = ellicell.load(DATA / "run_format_3.npz")
    assert stored.parameters == run.parameters and stored.cells.equals(run.cells)
    old, new = (ellicell.simulate(each, steps=40, terms=terms).cells for each in (stored, run))
    assert old.equals(new) and list(old.cell) == [1, 2, 3, 4, 5]


def joined_with_a_field():
    """The run in the files of versions 4 and 5."""
    before = ellicell.simulate(cells=6, half_width=3, steps=5, every=5, boundary="wall", box=6)
    edited = before.with_cells(before.cells[1:].assign(post=[1, 0, 0, 0, 0]), traits="post")
    terms = DATA / "terms_format_4.py"
    return ellicell.join(
        before, ellicell.simulate(edited, steps=5, terms=terms, pinned="post", box=8)
    )


@pytest.mark.parametrize("version", [4, 5])
def test_versions_4_and_5_open_whole_and_go_on(here, version):
    path, run = DATA / f"run_format_{version}.npz", joined_with_a_field()
    ellicell.load(path).save("again.npz")
    for stored in ellicell.load(path), ellicell.load("again.npz"):
        assert stored.parameters == run.parameters and stored.trajectory.equals(run.trajectory)
        assert np.array_equal(stored.fields["food"], np.load(path)["step_10_food"])
        for step in 0, 10:  # version 4 does not say that no cell was pinned up to the join
            assert stored.measure("mixing,msd", step=step).equals(
                run.measure("mixing,msd", step=step)
            )
        assert len(stored.draw(step=0).patches) == 1
    old, new = (
        ellicell.simulate(at, steps=20, terms=DATA / "terms_format_4.py") for at in (path, run)
    )
    # Version 4 had another scheme for the field, which does not act on these cells.
    tolerance = 0.002 if version == 4 else 0
    assert old.cells.equals(new.cells)
    assert (abs(old.fields["food"] - new.fields["food"]) <= tolerance).all(axis=None)


def test_a_loaded_run_is_a_value(here):
    run = ellicell.simulate(cells=20, steps=20, every=1)
    run.save("a.npz")
    open_files = len(os.listdir("/dev/fd"))
    loaded = [ellicell.load("a.npz") for _ in range(20)]
    assert len(os.listdir("/dev/fd")) <= open_files
    (here / "a.npz").write_bytes(b"")
    table = loaded[0].cells
    table.loc[0, "x"] = 99
    assert pickle.loads(pickle.dumps(loaded[0])).trajectory.equals(run.trajectory)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forked_processes_share_a_loaded_run(here):
    ellicell.simulate(cells=200, steps=50, every=1).save("a.npz")
    run, fork = ellicell.load("a.npz"), multiprocessing.get_context("fork")
    readers = [fork.Process(target=lambda: run.trajectory) for _ in range(4)]
    for reader in readers:
        reader.start()
    for reader in readers:
        reader.join()
    assert [reader.exitcode for reader in readers] == [0] * 4


@pytest.mark.parametrize("words", ["draw a.npz -o a.png --height 100", "measure a.npz"])
def test_a_long_run_is_drawn_and_measured_without_holding_it_in_memory(command, here, words):
    def most_held(steps):
        ellicell.simulate(cells=300, steps=steps, every=1).save("a.npz")
        tracemalloc.start()
        assert command(*words.split()).returncode == 0
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    ellicell.simulate(cells=300, steps=0).save("a.npz")
    command(*words.split())  # loads the libraries
    short, long = most_held(1), most_held(400)
    assert long - short < (here / "a.npz").stat().st_size / 4


def test_the_turning_is_saved_and_a_new_reading_resets_it(here):
    values = {"cells": 40, "half_width": 5, "reading": "follow_up"}
    ellicell.simulate(steps=20, **values).save("a.npz")
    assert ellicell.simulate("a.npz", steps=20).cells.equals(
        ellicell.simulate(steps=40, **values).cells
    )
    assert ellicell.simulate("a.npz", steps=0, reading="printed").parameters["turning"] == "once"


def test_the_header_has_a_terms_name_parameters_and_hash_and_nothing_more(members):
    assert members["header"]["parameters"]["terms"] == [
        {"name": "gradient", "hash": gradient.hash()}
        | dict.fromkeys(["parameters", "defaults"], {"drift": 0.001})
    ]


def test_a_run_that_numpy_has_packed_again_opens(members):
    np.savez_compressed("b.npz", **np.load("a.npz"))
    assert ellicell.load("b.npz").trajectory.equals(reopened(members))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("sample_points", 10**6),
        ("sample_points", 16.5),
        ("cells", True),
        ("rotation", "0.1"),
        ("rotation", float("nan")),
        ("reach", None),
        ("contact", ["own"]),
        ("start", "a.csv"),
        ("terms", "mine.py"),
        ("colour", 1),
    ],
)
def test_a_bad_parameter_is_named(members, name, value):
    members["header"]["parameters"][name] = value
    with pytest.raises(EllicellError, match=f"b.npz is damaged: its header .*{name}"):
        reopened(members)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("x", np.nan),
        ("x", 121),
        ("angle", 4),
        ("b", 9),
        ("a", 0),
        ("cell", 2),
        ("cell", 5),
        ("dye", np.nan),
    ],
)
def test_a_bad_cell_is_refused(members, name, value):
    members["step_1"][name][0] = value
    with pytest.raises(EllicellError, match="b.npz is damaged: step 1 has"):
        reopened(members)


@pytest.mark.parametrize("name", ["steps", "quadrants", "step_2"])
@pytest.mark.parametrize("value", [[], 1, [2, 1], [[0]], [0.5], ["a"], [-1], [None]])
def test_a_member_of_the_wrong_kind_is_refused(members, name, value):
    with pytest.raises(EllicellError, match="b.npz is damaged"):
        reopened(members | {name: np.array(value)})


def test_an_array_that_claims_to_be_huge_is_refused(here):
    with zipfile.ZipFile("a.npz", "w") as archive, archive.open("header.npy", "w") as member:
        claim = {"descr": "<f8", "fortran_order": False, "shape": (10**15,)}
        np.lib.format.write_array_header_1_0(member, claim)
    with pytest.raises(EllicellError, match="a.npz is damaged"):
        ellicell.load("a.npz")


def places(value):
    """Each (container, key) in some JSON."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def test_any_value_anywhere_in_the_header_gives_the_same_cells_or_one_message(members):
    cells, refused = reopened(members), 0
    for holder, key in list(places(members["header"])):
        kept = holder[key]
        for holder[key] in None, -1, 0, 10**400, 1.5, "", "\x1b\n", [], [[]], {}, {"": 1}, True:
            try:
                assert reopened(members).equals(cells)
            except EllicellError as error:
                refused += 1
                assert str(error).startswith("b.npz") and str(error).isprintable()
        holder[key] = kept
    assert refused > 300


def test_any_changed_bytes_give_the_same_cells_or_one_message(here):
    sound, cells, rng = (
        VERSION_1.read_bytes(),
        ellicell.load(VERSION_1).trajectory,
        random.Random(0),
    )
    for _ in range(300):
        changed, at = bytearray(sound), rng.randrange(len(sound))
        changed[at : at + rng.choice([1, 1, 4, 9999])] = rng.randbytes(rng.choice([1, 1, 4]))
        (here / "a.npz").write_bytes(changed)
        with suppress(EllicellError):
            assert ellicell.load("a.npz").trajectory.equals(cells)


def types_in(path):
    with gsd.hoomd.open(path) as file:
        return [
            ([*frame.particles.typeid], [shape["a"] for shape in frame.particles.type_shapes])
            for frame in file
        ]


def test_a_supplied_cell_keeps_its_type_in_gsd(here):
    ellicell.simulate("supply", cells=4, round_share=0.5, steps=30, every=10).save("a.gsd")
    shapes = pytest.approx([0.8**-0.5, 0.2**-0.5])
    assert types_in("a.gsd") == [([1, 0, 1, 0][:count], shapes) for count in (1, 2, 3, 4)]


def test_so_does_a_cell_from_a_table(here):
    rows = {"step": [0, 1, 1], "x": [0, 0, 5], "y": 0, "angle": 0, "a": [2, 2, 1], "b": 1}
    pd.DataFrame(rows).to_csv("a.csv", index=False)
    ellicell.load("a.csv").save("a.gsd")
    assert types_in("a.gsd") == [([0], [2]), ([0, 1], [2, 1])]
