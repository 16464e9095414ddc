"""Fields against known solutions, and pinned cells."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import sparse
from scipy.sparse.linalg import splu, spsolve
from scipy.special import k0

import ellicell
from ellicell import EllicellError, EllicellWarning
from ellicell.engine import fast
from helpers import ROOT, python, refused


def field_of(start=lambda x, y: 0.0, **options):
    def c(x, y, p):
        return start(x, y)

    return ellicell.field(c, **{"half_width": 21, "spacing": 1} | options)


@ellicell.cell_term(changes="c", secretion=0.0, uptake=0.0)
def exchange(cell, p):
    return p.secretion - p.uptake * cell.c


@ellicell.cell_term(pull=0.0)
def follow(cell, p):
    return p.pull * cell.c_dx, p.pull * cell.c_dy, 0.0


def lone(field, steps, x=0.0, y=0.0, **options):
    cell = pd.DataFrame({"x": [x], "y": [y], "angle": [0.0]})
    return ellicell.simulate(cell, steps=steps, terms=[field, exchange, follow], **options)


def on_grid(run):
    """The field's values, and x and y of each."""
    table = run.fields["c"]
    return table.to_numpy(), *np.meshgrid(table.columns, table.index)


def ramp(x, y):
    return 1 + x / 50 - y / 100


RAMP = field_of(ramp, diffusion=2.4, decay=0.01, edges="held", spacing=2)
TERMS = [RAMP, exchange, follow]
CROWD = {"cells": 60, "half_width": 8, "uptake": 0.05, "secretion": 0.01, "pull": 0.03}


@pytest.mark.parametrize("boundary", ["wall", "periodic"])
@pytest.mark.parametrize("diffusion", [0, 2.4, 24, 500])
def test_the_amount_is_conserved_at_any_diffusion(boundary, diffusion):
    terms = [field_of(ramp, diffusion=diffusion, spacing=2), exchange]
    options = {"boundary": boundary, "box": 21, "half_width": 21, "cells": 100, "secretion": 0.25}
    values = on_grid(ellicell.simulate(steps=100, terms=terms, **options))[0]
    assert values.sum() * 2**2 == pytest.approx(42**2 + 100 * 100 * 0.25, rel=1e-10)
    assert values.min() > 0


def test_the_second_moment_grows_as_4dt_and_the_amount_decays():
    spot = field_of(lambda x, y: float(x == y == 1), diffusion=0.3, half_width=40, spacing=2)
    values, x, y = on_grid(lone(spot, 50))
    moment = (values * ((x - 1) ** 2 + (y - 1) ** 2)).sum() / values.sum()
    assert moment == pytest.approx(4 * 0.3 * 50, rel=1e-6)
    left = on_grid(lone(spot, 50, c_decay=0.002))[0].sum()
    assert left == pytest.approx(np.exp(-0.002 * 50), rel=2e-4)


@pytest.mark.parametrize("place", [(3.3, -7.1), (20.9, -20.2)])
def test_held_edges_keep_a_linear_profile_whose_slope_a_cell_reads(place):
    values, x, y = on_grid(lone(RAMP, 300, c_decay=0))
    assert values == pytest.approx(ramp(x, y), abs=1e-12)
    pulled = lone(RAMP, 1, *place, pull=1).cells
    assert [pulled.vx[0], pulled.vy[0]] == pytest.approx([1 / 50, -1 / 100])


def laplacian(squares):
    """The five-point stencil with closed edges, as a matrix."""
    line = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (squares, squares)).tolil()
    line[0, 0] = line[-1, -1] = -1
    return sparse.kronsum(line, line)


def solved(diffusion, decay, source, spacing):
    """The steady state, by a direct solve."""
    matrix = decay * sparse.identity(source.size) - diffusion / spacing**2 * laplacian(len(source))
    return spsolve(matrix.tocsc(), source.ravel()).reshape(source.shape)


@pytest.mark.parametrize("decay", [0.02, 0.5, 3, 40])
@pytest.mark.parametrize("diffusion", [0, 0.1, 2.4, 24, 500])
def test_the_steady_state_is_that_of_a_direct_solve_along_x_and_y(diffusion, decay):
    field = field_of(diffusion=diffusion, decay=decay, spacing=2)
    steps, source = int(40 / decay) + 5, np.zeros((21, 21))
    source[10, 12] = source[10, 13] = 1 / 2 / 2**2  # a cell between two squares
    values, turned = (on_grid(lone(field, steps, *at, secretion=1))[0] for at in ((5, 0), (0, 5)))
    assert values == pytest.approx(solved(diffusion, decay, source, 2), rel=1e-6, abs=1e-14)
    assert np.array_equal(values, turned.T)


@pytest.mark.parametrize("decay", [0.001, 0.23, 1, 10])
@pytest.mark.parametrize("diffusion", [0, 2.4, 24, 500])
def test_decay_is_exponential_and_a_spike_never_turns_a_value_negative(diffusion, decay):
    spike = field_of(lambda x, y: float(x == y == 0), diffusion=diffusion, decay=decay, spacing=2)
    for steps in 1, 5:
        values = on_grid(lone(spike, steps))[0]
        assert values.min() >= 0 and values.sum() == pytest.approx(np.exp(-decay * steps), rel=1e-3)


@pytest.mark.parametrize("diffusion", [2.4, 24])
def test_a_steady_point_source_gives_k0_and_does_not_pull_itself(diffusion):
    field = field_of(diffusion=diffusion, decay=0.01, half_width=240, spacing=2)
    for place in (1, 1), (0, 0), (0.3, 1.4):
        run = lone(field, 1000, *place, secretion=3, pull=0.1)
        assert run.cells[["x", "y"]].to_numpy()[0] == pytest.approx(place, abs=1e-4)
        values, x, y = on_grid(run)
        r = np.hypot(x - place[0], y - place[1])
        exact = 3 / (2 * np.pi * diffusion) * k0(r * np.sqrt(0.01 / diffusion))
        assert abs(values / exact - 1)[(r >= 6) & (r < 25)].max() < 0.02


def taken_up(level, spacing, uptake):
    field = field_of(lambda x, y: level, diffusion=2.4, half_width=12, spacing=spacing)
    return 24**2 - on_grid(lone(field, 100, uptake=uptake))[0].sum() * spacing**2 / level


def test_uptake_does_not_depend_on_the_unit():
    assert taken_up(1e-12, 1, 1) == pytest.approx(taken_up(1.0, 1, 1), rel=1e-9)


@pytest.mark.parametrize(("uptake", "error"), [(1, 0.01), (5, 0.01), (20, 0.15)])
def test_uptake_on_a_fine_grid_is_that_of_implicit_steps_with_the_sink_in_them(uptake, error):
    weights = np.zeros((96, 96))
    weights[47:49, 47:49] = 1 / 4
    sink, values = sparse.csc_matrix(weights.reshape(-1, 1)), np.ones(96**2)
    rates = (2.4 * laplacian(96) - uptake * sink @ sink.T) / 0.25**2
    half_step = splu((sparse.identity(96**2) - rates / 2).tocsc())
    for _ in range(200):
        values = half_step.solve(values)
    expected = 24**2 - values.sum() * 0.25**2
    assert taken_up(1.0, 0.25, uptake) == pytest.approx(expected, rel=error)


@pytest.mark.parametrize("box", [10, 10.7])
def test_a_wall_stops_a_field(box):
    field = field_of(lambda x, y: 1.0, diffusion=24)
    values, x, y = on_grid(lone(field, 50, 9.9, -9.9, secretion=1, boundary="wall", box=box))
    outside = np.maximum(abs(x), abs(y)) > box
    assert (values[outside] == 1).all() and (values - 1).sum() == pytest.approx(50)
    with pytest.warns(EllicellWarning, match="held edges do not reach the cells"):
        lone(RAMP, 1, boundary="wall", box=box)


def test_a_new_value_that_a_continued_run_would_pass_over_is_refused():
    def c(x, y, p):
        return p.level

    slow, fast = (ellicell.field(c, half_width=5, level=1.0, decay=k) for k in (0.0, 0.1))
    before = ellicell.simulate(cells=1, half_width=1, steps=1, terms=slow)
    with pytest.raises(EllicellError, match="now has the default c_decay=0.1, but .* ran with 0"):
        ellicell.simulate(before, terms=fast)
    after = ellicell.simulate(before, terms=fast, c_decay=0.2, level=1, steps=5)
    assert ellicell.simulate(after, terms=fast, steps=5).fields["c"].iloc[0, 0] == pytest.approx(
        np.exp(-2)
    )
    with pytest.raises(EllicellError, match='level sets only the start .* changes="c"'):
        ellicell.simulate(before, terms=slow, level=2)


@pytest.mark.parametrize("boundary", ["wall", "periodic"])
def test_the_error_falls_with_the_square_of_the_spacing(boundary):
    k = np.pi / 20

    def wave(x, y):  # it fits closed edges, and if shifted only periodic ones
        return 1 + np.cos(k * x + shift) * np.cos(k * y)

    shift, errors = float(boundary == "periodic"), []
    for spacing in 4, 2, 1:
        field = field_of(wave, diffusion=0.01, half_width=20, spacing=spacing)
        values, x, y = on_grid(lone(field, 1000, boundary=boundary, box=20))
        errors.append(abs(values - 1 - (wave(x, y) - 1) * np.exp(-2 * 0.01 * k**2 * 1000)).max())
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx([4, 4], rel=0.1)


def test_a_periodic_field_has_no_seam():
    field = field_of(diffusion=1, decay=0.1)
    middle, corner = (
        on_grid(lone(field, 30, x, y, secretion=1, pull=1, boundary="periodic", box=15))[0]
        for x, y in [(-0.2, 0.3), (14.8, -14.7)]
    )
    assert corner == pytest.approx(np.roll(middle, (15, 15), (0, 1)), abs=1e-10)
    with pytest.warns(EllicellWarning, match="no edges to hold"):
        lone(RAMP, 0, boundary="periodic", box=15)


def test_uptake_stops_at_0_and_a_matrix_stays_elsewhere():
    values, x, y = on_grid(lone(field_of(lambda x, y: 1.0), 5, 4, -2, secretion=-100))
    assert np.array_equal(values, ~((abs(x - 4) < 1) & (abs(y + 2) < 1)))


def test_a_cell_outside_the_grid_feels_no_slope_and_adds_nothing():
    field = field_of(ramp)
    with pytest.warns(EllicellWarning, match="outside the grid of the field c") as caught:
        run = lone(field, 20, 21.5, secretion=1, pull=1)
    assert len(caught) == 1 and run.cells.x[0] == 21.5
    assert run.fields["c"].equals(lone(field, 0).fields["c"])


def test_fields_are_independent_of_each_other_and_of_traits():
    @ellicell.field(half_width=30, level=2.0, decay=1)
    def matrix(x, y, p):
        return p.level * p.damping

    alone = ellicell.simulate(steps=3, terms=TERMS, **CROWD)
    both = ellicell.simulate(steps=3, terms=[matrix, *TERMS], level=80, traits="t=1", **CROWD)
    assert both.cells.equals(alone.cells.assign(t=1.0))
    assert both.fields["c"].equals(alone.fields["c"])
    assert both.fields["matrix"].to_numpy() == pytest.approx(8 * np.exp(-3))


@pytest.mark.parametrize("reading", ["reconciled", "printed"])
def test_engines_threads_and_restarts_give_the_same_bits(here, monkeypatch, reading):
    table = ellicell.simulate(steps=0, cells=60, half_width=8).cells
    table["post"] = table.cell % 4 == 0
    options = {"terms": TERMS, "pinned": "post", "reading": reading, "uptake": 0.05, "pull": 0.03}
    whole = ellicell.simulate(table, steps=40, **options)
    half = ellicell.simulate(table, steps=15, **options)
    half.save("half.npz")
    runs = [ellicell.simulate(table, steps=40, engine="plain", **options)]
    for start in (
        "half.npz",
        half.with_cells(half.cells),
        ellicell.join(half, half.with_cells(half.cells)),
    ):
        runs.append(ellicell.simulate(start, steps=25, terms=pickle.loads(pickle.dumps(TERMS))))
    monkeypatch.setattr(fast, "CELLS_PER_THREAD", 16)
    runs.append(ellicell.simulate(table, steps=40, threads=3, **options))
    for run in runs:
        assert run.cells.equals(whole.cells) and run.fields["c"].equals(whole.fields["c"])
    still = (whole.cells == table)[["x", "y", "angle"]]
    assert still.all(axis=1).equals(table.post)
    assert not whole.cells[table.post][["vx", "vy"]].any(axis=None)


def test_a_pinned_cell_acts_on_others_as_usual_and_can_be_released():
    table = pd.DataFrame({"x": [0.0, 0.5], "y": [0.0, 0.6], "angle": [0.2, 1.0], "post": [1, 0]})
    free = ellicell.simulate(table, steps=1, traits="post").cells
    run = ellicell.simulate(table, steps=1, pinned="post")
    assert run.cells.iloc[1].equals(free.iloc[1]) and free.vx[1] > 0
    assert run.cells.angle[0] == 0.2 != free.angle[0]
    assert run.parameters["pinned"] == "post"
    assert ellicell.simulate(run.with_cells(run.cells.assign(post=0)), steps=5).cells.x[0] < 0


@pytest.mark.parametrize("name", ["pinned", "traits", "format"])
def test_no_term_has_a_parameter_named_like_an_argument_of_simulate(name):
    with pytest.raises(ellicell.EllicellError, match=f"parameter {name}, a name that ellicell"):
        ellicell.cell_term(follow.py_func, pull=0, **{name: 1})


def test_a_field_may_begin_in_a_later_part_and_is_drawn_where_it_lies(here):
    before = ellicell.simulate(steps=2, every=2, cells=5, half_width=5)
    ellicell.join(before, ellicell.simulate(before, steps=2, terms=TERMS)).save("run.npz")
    run = ellicell.load("run.npz")
    ax, bare = (run.draw(Figure().subplots(), field=name) for name in ("c", None))
    (image,) = ax.images
    assert np.array_equal(image.get_array(), run.fields["c"])
    assert (image.origin, [*image.get_extent()]) == ("lower", [-21, 21, -21, 21])
    assert ax.get_xlim() == bare.get_xlim() and ax.child_axes[1].get_ylabel() == "c"
    assert not run.draw(Figure().subplots(), field="c", step=0).images
    with pytest.raises(EllicellError, match="no field c"):
        before.draw(field="c")


def test_the_commands(command, here):
    terms = ROOT / "tests/data/terms_format_4.py"
    (here / "a.csv").write_text("x,y,angle,post\n0,0,0,1\n1,0.5,1,0\n")
    words = "simulate -o a.npz --start a.csv --pinned post --steps 4 --every 2 --set food_decay=1"
    assert command(*words.split(), "--terms", terms).returncode == 0
    run = ellicell.simulate("a.csv", steps=4, terms=terms, pinned="post", food_decay=1)
    assert ellicell.load("a.npz").fields["food"].equals(run.fields["food"])
    assert json.loads(str(np.load("a.npz")["header"]))["pinned"] == "post"
    assert command("draw", "a.npz", "-o", "a.gif", "--field", "food").returncode == 0
    assert refused(command("draw", "a.npz", "-o", "a.png", "--field", "foot"), "one of food")


@pytest.mark.parametrize(
    ("make", "options", "message"),
    [
        (lambda: field_of(spacing=0.01), {}, "4,200 squares along a side, and may have 3 to 2,048"),
        (lambda: field_of(spacing=0), {}, "spacing must be numbers from"),
        (lambda: field_of(edges="open"), {}, "must be closed or held"),
        (lambda: field_of(lambda x, y: x), {}, r"field c starts at -20.5 at \(-20.5, -20.5\)"),
        (lambda: field_of(lambda x, y: np.nan), {}, "starts at nan"),
        (lambda: field_of(lambda x, y: None), {}, "starts at None"),
        (lambda: field_of(lambda x, y: 1 / (x - 0.5) ** 2), {}, "line .* raised ZeroDivisionError"),
        (field_of, {"c_diffusion": -1}, "c_diffusion is -1, but must be 0 or more"),
        (field_of, {"c_diffusion": 1e308}, "would take about .* days.* larger spacing"),
        (field_of, {"c_diffusion": 1, "c_decay": 1e308}, "would take about .* days"),
        (field_of, {"steps": 10**8, "every": 10**4, "cells": 10**6}, "GB, which is more memory"),
        (field_of, {"boundary": "wall", "box": 0.9, "half_width": 0}, "3 squares between"),
        (field_of, {"traits": "c_dx=0"}, "cell.c_dx, and so is a trait"),
        (field_of, {"boundary": "periodic", "box": 5000}, "must cover the periodic box"),
        (field_of, {"pinned": "post"}, "no trait post"),
        (field_of, {"pinned": ["post"]}, "Name the trait that marks"),
    ],
)
def test_bad_input_is_refused_before_a_step(make, options, message):
    with pytest.raises(EllicellError, match=message):
        ellicell.simulate(terms=make(), **{"steps": 0} | options)


def test_a_run_goes_on_only_with_its_grid_and_a_damaged_field_is_refused(here):
    run = lone(field_of(), 1)
    with pytest.raises(EllicellError, match="the field c is not the one"):
        ellicell.simulate(run, terms=[field_of(spacing=2), exchange, follow])
    with pytest.raises(EllicellError, match="would cover ±30"):
        ellicell.simulate(run, terms=[field_of(), exchange, follow], boundary="periodic", box=30)
    run.save("a.npz")
    members = dict(np.load("a.npz"))
    for values in members["step_1_c"] - 1, members["step_1_c"][1:]:
        np.savez("b.npz", **members | {"step_1_c": values})
        with pytest.raises(EllicellError, match="damaged: the field c at step 1"):
            ellicell.load("b.npz")


def test_a_term_cannot_change_a_shape_or_a_parameter():
    for name in "oblateness", "a":
        with pytest.raises(EllicellError, match=r"shape.*a and b.*with_cells"):
            ellicell.cell_term(exchange.py_func, changes=name)
    for name in "rotation", "pull":
        term = ellicell.cell_term(exchange.py_func, changes=name, pull=0)
        with pytest.raises(EllicellError, match=rf"simulate\(run, {name}="):
            ellicell.simulate(terms=term)
    term = ellicell.cell_term(lambda cell, p: 1.0, changes="rotation")
    with pytest.warns(ellicell.EllicellWarning, match="the trait rotation, and not the parameter"):
        ellicell.simulate(terms=term, traits="rotation=0", steps=0)


def test_plain_python_gives_the_same_bits_and_other_runs_load_none_of_this():
    call = (
        "ellicell.simulate(cells=4, half_width=3, steps=3, boundary='periodic', box=15,"
        f" terms={str(ROOT / 'tests/data/terms_format_4.py')!r}).fields['food'].to_numpy().tolist()"
    )
    code = "import sys, ellicell; ellicell.simulate(cells=2, steps=1); print(*sys.modules)"
    done = python("-c", f"{code}; print({call})", env={"NUMBA_DISABLE_JIT": "1"})
    modules, values = done.stdout.splitlines()
    with pytest.warns(EllicellWarning, match="no edges to hold"):
        assert json.loads(values) == eval(call)
    new = {"terms.coupling", "terms.diffusion", "engine.pinning"}
    assert not {f"ellicell.{name}" for name in new} & set(modules.split())
