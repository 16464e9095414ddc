"""Traits: against results known on paper, to the bit, in files, and with edited cells."""

import json
import runpy
import warnings

import gsd.hoomd
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.optimize import brentq

import ellicell
from ellicell import EllicellError, EllicellWarning
from ellicell.terms.term import load_terms
from helpers import ROOT, python, refused

TIP_CELLS = ROOT / "examples/tip_cells.py"
SIGNALS = {"notch": 1, "delta": 1, "signal": 1}
STILL = {"attraction": 0, "repulsion": 0, "rotation": 0}
SMALL = {"cells": 60, "half_width": 9}

both_engines = pytest.mark.parametrize("engine", ["fast", "plain"])


@ellicell.pair_term(changes="dye", rate=0.02)
def share(cell, other, touching, p):
    return p.rate * (other.dye - cell.dye)


@ellicell.cell_term(changes="dye", dose=1.0)
def stain(cell, p):
    """Once, as the cell enters."""
    return p.dose * ellicell.uniform(cell) if cell.dye == 0 else 0.0


@ellicell.cell_term
def drift(cell, p):
    return p.attraction * cell.dye, 0.0, 0.0


def pair(**traits):
    return pd.DataFrame({"x": [0.0, 5.0], "y": 0.0, "angle": 0.0, **traits})


def bits(table):
    return list(table), table.to_numpy(float).tobytes()


# Known results


@both_engines
def test_two_cells_share_a_dye(engine):
    # The gap shrinks by 1 − 2 × rate in a step, if both change from the values before it.
    options = {"terms": share, "traits": ["dye"], "rate": 0.125, "engine": engine, **STILL}
    dye = ellicell.simulate(pair(dye=[1, 0]), steps=10, every=1, **options).trajectory.dye
    assert list(dye) == [0.5 + side * 0.75**t for t in range(11) for side in (0.5, -0.5)]


@pytest.mark.parametrize("boundary", [{}, {"boundary": "periodic", "box": 9}])
def test_exchange_conserves_the_total_exactly(boundary):
    start = ellicell.simulate(steps=0, **SMALL).cells.assign(dye=lambda cells: cells.cell % 4)
    run = ellicell.simulate(start, steps=300, every=50, terms=share, traits="dye", **boundary)
    by_step = run.trajectory.groupby("step").dye
    assert set(by_step.sum()) == {90} and by_step.std()[300] < 0.1 * by_step.std()[0]


def test_the_even_state_of_lateral_inhibition_is_unstable_as_its_linearisation_says():
    def switch(x):
        return x**4 / (1e-4 + x**4)

    delta = brentq(lambda d: 1 - switch(switch(d)) - d, 0, 1, xtol=1e-15)
    notch, rate, terms = switch(delta), 0.05, load_terms(TIP_CELLS)

    def gap(nudge, steps):
        start = pair(notch=notch, signal=delta, delta=[delta + nudge, delta - nudge])
        options = {"traits": list(SIGNALS), "rate": rate, "noise": 0, "thrust": 0, **STILL}
        return ellicell.simulate(start, steps=steps, terms=terms, **options).cells.delta

    # The product of the two slopes is 4² (1 − N)(1 − D). A difference between the cells grows by λ
    # in a step, where λ (λ − 1 + rate)² = rate² × that product: the signal comes one step late.
    gain = 16 * (1 - notch) * (1 - delta)
    growth = brentq(lambda k: k * (k - 1 + rate) ** 2 - rate**2 * gain, 1, 2)
    early, late = (np.ptp(gap(1e-7, steps)) for steps in (40, 60))
    assert late / early == approx(growth**20, rel=1e-3) and late > 5 * early
    assert list(gap(0, 400)) == approx([delta, delta], abs=1e-9)
    assert list(gap(1e-7, 600)) == approx([1, 0], abs=1e-3)


def test_the_example_picks_scattered_tip_cells():
    cells = ellicell.simulate(steps=500, terms=TIP_CELLS, traits=SIGNALS).cells
    assert 0.03 < (cells.delta > 0.9).mean() < 0.2 and (cells.delta < 0.1).mean() > 0.7


@both_engines
def test_a_force_reads_the_trait_from_before_the_step_and_the_models_parameters(engine):
    start = pair(dye=[0, 3]).assign(x=[0, 50])
    options = {"traits": "dye", "attraction": 0.25, "engine": engine}
    end = ellicell.simulate(start, steps=1, terms=[stain, drift], **options).cells
    assert list(end.vx) == [0, 0.75] and end.dye[0] > 0


def test_a_term_cannot_read_how_cells_are_made_if_they_were_given():
    @ellicell.cell_term
    def shaped(cell, p):
        return p.oblateness, 0.0, 0.0

    run = ellicell.simulate(cells=1, start_speed=0, steps=1, oblateness=0.5, terms=shaped)
    assert run.cells.vx[0] == 0.5
    with pytest.raises(EllicellError, match="'oblateness' of the Parameters"):
        ellicell.simulate(pair(), steps=1, oblateness=0.5, terms=shaped)


# The same bits

DYED = {"terms": [share, stain, drift], "traits": {"dye": 0}}


@pytest.mark.parametrize("start", ["random", "supply"])
@pytest.mark.parametrize("reading", ["reconciled", "printed"])
def test_engines_restarts_and_the_order_of_terms_change_no_bit(here, start, reading):
    options = {"cells": 40, "reading": reading, "boundary": "periodic", "box": 30}
    whole = ellicell.simulate(start, steps=450, **DYED, **options).cells
    ellicell.simulate(start, steps=135, engine="plain", **DYED, **options).save("half.npz")
    rest = ellicell.simulate("half.npz", steps=315, terms=DYED["terms"][::-1])
    assert bits(rest.cells) == bits(whole) and whole.dye.nunique() > 20


def test_threads_change_no_bit():
    options = {"cells": 15_000, "half_width": 170, "steps": 4, **DYED}
    one, three = (ellicell.simulate(threads=n, **options).cells for n in (1, 3))
    assert bits(one) == bits(three)


def test_a_trait_that_no_force_reads_moves_no_cell():
    run = ellicell.simulate(steps=200, terms=[share, stain], traits="dye=0,age=2", **SMALL)
    assert bits(run.cells.iloc[:, :-2]) == bits(ellicell.simulate(steps=200, **SMALL).cells)
    assert set(run.cells.age) == {2}


def test_the_command_gives_pythons_bits_also_as_ordinary_python_and_through_a_table(command):
    flags = "--terms", TIP_CELLS, "--steps", 4
    new = "--traits", "notch=1,delta=1", "--traits", "signal=1", "--cells", 9, "--half-width", 3
    done = python(
        "-m", "ellicell", "simulate", "-o", "a.csv", *flags, *new, env={"NUMBA_DISABLE_JIT": "1"}
    )
    again = "--start", "a.csv", "--traits", ",".join(SIGNALS)
    assert done.stderr + command("simulate", "-o", "b.npz", *flags, *again).stderr == ""
    run = ellicell.simulate(steps=8, terms=TIP_CELLS, traits=SIGNALS, cells=9, half_width=3)
    assert bits(ellicell.load("b.npz").cells) == bits(run.cells)


# Tables, files and pictures


def test_a_value_fills_in_only_where_a_cell_has_none():
    start = pair(tip=[True, False], Notch=[None, 2])
    run = ellicell.simulate(start, steps=1, traits=["tip", {"notch": 0.5}, "age=3"])
    assert run.cells.iloc[:, -3:].to_dict("list") == {
        "tip": [1, 0],
        "notch": [0.5, 2],
        "age": [3, 3],
    }
    assert set(run.cells.dtypes[-3:]) == {np.dtype(float)}


def test_unused_columns_are_named_once_unless_a_known_tool_wrote_them():
    table = pair(knocked_down=[0, 1], note="a", tip=1)
    for start in table, ellicell.load(table, traits="tip"):
        with pytest.warns(EllicellWarning, match="unused: knocked_down, note\\.") as said:
            run = ellicell.simulate(start, steps=1, traits="tip")
        assert len(said) == 1
    fiji = pd.DataFrame({"Area": [5, 6], "X": [0, 9], "Y": 0, "Major": 4, "Minor": 2, "Angle": 30})
    with warnings.catch_warnings(action="error"):
        ellicell.simulate(run, steps=1)
        ellicell.simulate(fiji, steps=1)
        assert list(ellicell.simulate(fiji, steps=1, traits="area").cells.area) == [5, 6]


def test_each_format_keeps_the_traits(here):
    run = ellicell.simulate("supply", steps=30, every=10, **DYED)
    for name in "a.npz", "a.csv", "a.gsd":
        run.save(name)
    assert bits(ellicell.load("a.npz").trajectory) == bits(run.trajectory)
    assert bits(ellicell.load("a.csv", traits="dye").trajectory) == bits(run.trajectory)
    assert ellicell.load("a.npz").parameters == run.parameters
    with gsd.hoomd.open("a.gsd") as file:
        assert list(file[-1].log["particles/dye"]) == list(run.cells.dye)
    header = json.loads(str(np.load("a.npz")["header"]))
    assert (header["version"], header["traits"]) == (5, {"dye": 0})


def test_a_saved_table_is_one_run_whatever_its_traits_are_called(here):
    start = ellicell.simulate(steps=0, **SMALL).cells
    start = start.assign(time=start.cell, condition=start.cell % 2)
    ellicell.simulate(start, steps=2, every=1, traits="time,condition").save("a.csv")
    assert list(ellicell.measure("a.csv", measures="speed", frame="all").cells) == [60] * 3


def test_a_value_that_changes_no_cell_is_told_by_measure_too(here):
    ellicell.simulate(pair(dye=[1, 3]), steps=0, traits="dye").save("a.npz")
    with pytest.warns(EllicellWarning, match="dye=9 changes none"):
        assert ellicell.measure("a.npz", traits="dye=9", measures="dye_mean").dye_mean[0] == 2
    with pytest.raises(EllicellError, match="a.npz: .* tip_mean.*--traits tip"):
        ellicell.measure("a.npz", measures="tip_mean")


def test_a_traits_value_is_swept_as_the_message_says():
    options = {"measures": "age_mean", "steps": 1, **SMALL}
    with pytest.raises(EllicellError, match='"age=1".*under "traits"'):
        ellicell.sweep({"age": [1, 2]}, traits="age=0", **options)
    assert list(ellicell.sweep({"traits": ["age=1", "age=2"]}, **options).age_mean) == [1, 2]


def test_a_new_cell_takes_the_shape_that_a_tables_cells_share():
    born = pd.DataFrame({"x": [9.0], "y": 0, "angle": 0})
    alike, unlike = (ellicell.simulate(pair(a=a, b=0.5), steps=1) for a in (2, [2, 3]))
    assert list(alike.with_cells(pd.concat([alike.cells, born])).cells.a) == [2, 2, 2]
    with pytest.raises(EllicellError, match="no a for new cells, so give it"):
        unlike.with_cells(pd.concat([unlike.cells, born]))


def test_a_trait_colours_the_cells_and_has_a_key(command, here):
    run = ellicell.simulate(pair(dye=[-2, 6]), steps=0, traits="dye")
    ax = run.draw(Figure().subplots(), colour="dye")
    (key,), colours = ax.child_axes, ax.collections[0].get_facecolors()
    assert (key.get_ylabel(), key.get_ylim()) == ("dye", (-2, 6))
    assert colours[0].sum() < colours[1].sum()
    for name in "a.csv", "a.npz":
        run.save(name)
        assert command("draw", name, "-o", f"{name}.png", "--colour", "dye").stderr == ""
        assert refused(command("draw", name, "-o", "b.png", "--colour", "die"), "die", "trait")
    assert (here / "a.csv.png").read_bytes() == (here / "a.npz.png").read_bytes()


@pytest.mark.parametrize(
    ("start", "options", "words"),
    [
        ("random", {"traits": "dye"}, 'no trait dye in a random start.*"dye=0"'),
        (pair(dyes=1), {"traits": "dye"}, "no column for the trait dye. Did you mean dyes"),
        (pair(dye=[1, "much"]), {"traits": "dye"}, "row 3, column dye: 'much' is not a number"),
        (pair(dye=[1, None]), {"traits": "dye"}, "row 3, column dye: the empty value"),
        (pair(dye=2e9), {"traits": "dye"}, "column dye.*the limit of a trait"),
        ("random", {"traits": {"dye": "much"}}, "one number .* for the trait dye"),
        ("random", {"traits": {"dye": [1, 2]}}, "one number .* for the trait dye"),
        ("random", {"traits": {"Angle": 1}}, "Angle is the name of something"),
        ("random", {"traits": {"contacts": 1}}, "contacts is the name of something"),
        ("random", {"traits": {"my dye": 1}}, "my dye is not a letter"),
        ("random", {"traits": "dye=1,dye=2"}, "dye comes twice"),
        ("random", {"traits": "attraction=1"}, "attraction has the name of a parameter"),
        ("random", {**DYED, "traits": "dye=0,dose=1"}, "dose has the name of a parameter"),
        ("random", {"terms": share}, "line .* changes the trait dye, which the cells do not have"),
        ("random", {"terms": drift}, "line .*'dye' of the Cell. If it is a trait"),
        ("random", {**DYED, "dose": 1e9}, "stain .* whether dye grows"),
    ],
)
def test_a_bad_trait_gets_one_message_that_names_it(start, options, words):
    with pytest.raises(EllicellError, match=words) as error:
        ellicell.simulate(start, steps=1, **options)
    assert "\n" not in str(error.value)


def test_a_trait_may_have_a_parameters_name_if_a_term_reads_it():
    term = ellicell.cell_term(lambda cell, p: (cell.attraction, 0.0, 0.0))
    run = ellicell.simulate(cells=1, start_speed=0, steps=1, terms=term, traits="attraction=0.5")
    assert run.cells.vx[0] == 0.5


def test_a_trait_that_outgrows_the_limit_is_named_with_its_cell_and_step():
    term = ellicell.cell_term(lambda cell, p: 400, changes="age")
    with pytest.raises(EllicellError, match=r"age of cell 1 grew beyond ±1e\+09 at step 2"):
        ellicell.simulate(pair(age=[0, 1e9 - 1000]), terms=term, traits="age")


def test_a_term_that_changes_a_trait_names_one_and_returns_one_number():
    with pytest.raises(EllicellError, match="changes 'x', which is the name of something"):
        ellicell.cell_term(drift.py_func, changes="x")
    with pytest.raises(EllicellError, match="must return one number.*added to dye"):
        ellicell.simulate(terms=ellicell.cell_term(drift.py_func, changes="dye"), traits="dye=0")


# Edited cells


@pytest.mark.parametrize("start", ["random", "supply"])
def test_with_the_same_cells_a_run_goes_on_to_the_bit(start):
    options = {"cells": 30, "seed": 3, "replicate": 2, "rotation": 0.02, "boundary": "wall", **DYED}
    half = ellicell.simulate(start, steps=135, **options)
    same = half.with_cells(half.cells)
    rest = ellicell.simulate(same, steps=200, terms=DYED["terms"])
    assert same.parameters == half.parameters
    assert bits(rest.cells) == bits(ellicell.simulate(start, steps=335, **options).cells)


@both_engines
def test_a_supply_goes_on_after_death_and_birth_and_no_number_is_used_twice(here, engine):
    run = ellicell.simulate("supply", cells=8, steps=35, engine=engine, **DYED)
    born = pd.DataFrame({"x": [20, 40], "y": 0, "angle": 0})
    run = run.with_cells(pd.concat([run.cells.query("cell == 1"), born]))
    assert list(run.cells.cell) == [1, 8, 9] and list(run.cells.dye[1:]) == [0, 0]
    run.with_cells(run.cells.query("cell != 9")).save("a.npz")
    later = ellicell.simulate("a.npz", steps=50, every=1, terms=DYED["terms"], engine=engine)
    entered = later.trajectory.groupby("cell").first()
    assert entered.step.to_dict() == {1: 35, 8: 35, 4: 40, 5: 50, 6: 60, 7: 70}
    unedited = ellicell.simulate("supply", cells=8, steps=70, every=1, **DYED).trajectory
    assert entered.loc[4:7].equals(unedited.groupby("cell").first().loc[4:7])
    later.save("b.npz")
    again = ellicell.load("b.npz")
    assert again.with_cells(pd.concat([again.cells, born[:1]])).cells.cell.iloc[-1] == 10


def test_the_order_of_the_rows_changes_no_cell():
    run = ellicell.simulate(steps=20, reading="follow_up", **DYED, **SMALL)
    usual, turned = (
        ellicell.simulate(run.with_cells(cells), steps=100, terms=DYED["terms"]).cells
        for cells in (run.cells, run.cells[::-1])
    )
    assert bits(turned[::-1]) == bits(usual)


def test_a_wound_keeps_the_starting_quadrants_and_can_add_a_trait():
    run = ellicell.simulate(steps=0, **SMALL)
    later = ellicell.simulate(run, steps=200)
    kept = later.cells.query("cell % 3 == 0").assign(edge=lambda cells: cells.x > 0)
    wounded = later.with_cells(kept, traits="edge")
    assert list(wounded.cells.edge) == list(kept.edge)
    whole, part = (
        each.draw(Figure().subplots(), colour="quadrant").collections[0].get_facecolors()
        for each in (run, wounded)
    )
    assert (part == whole[::3]).all()


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda cells: cells.to_numpy(), "takes a DataFrame"),
        (lambda cells: pd.concat([cells, cells]), "row 4, column cell: '0' .*leave it empty"),
        (lambda cells: cells.assign(cell=[0, 5]), "the supply has yet to deliver"),
        (lambda cells: cells.assign(step=[0, 1]), "several steps"),
        (lambda cells: cells.drop(columns="dye"), "lacks the column dye"),
        (lambda cells: cells.assign(dye=[1, "a"]), "row 3, column dye: 'a' is not a number"),
        (lambda cells: cells.assign(dye=1e10), "column dye.*the limit of a trait"),
        (lambda cells: cells.assign(x=np.nan), "row 2, column x"),
        (lambda cells: cells.assign(x=1e300), "column x.* too large"),
        (lambda cells: cells.assign(angle=[90, 170]), "looks like degrees"),
        (lambda cells: pd.concat({"mine": cells}, axis=1), "several levels"),
        (lambda cells: cells.assign(x=121), "outside the box"),
        (lambda cells: cells.assign(b=9), "column b.*exceeds a"),
    ],
)
def test_bad_cells_get_one_message(edit, words):
    run = ellicell.simulate("supply", steps=10, boundary="wall", traits="dye=0")
    with pytest.raises(EllicellError, match=words):
        run.with_cells(edit(run.cells))


def test_the_example_of_division_keeps_a_whole_family_tree():
    cells = runpy.run_path(ROOT / "examples/division.py")["grown"](40).cells
    # A cell of generation g stands for 2^−g of one of the five founders.
    assert len(cells) >= 40 and (0.5**cells.generation).sum() == 5 and cells.cell.is_unique
