"""Users' terms: what they see, what they add, how they are known again, and how they fail."""

import math
import pickle
import signal
import time
from dataclasses import replace
from textwrap import dedent

import numpy as np
import pytest
from numba.core import event
from pytest import approx

import ellicell
from ellicell import EllicellError
from ellicell.engine.run import Engine
from ellicell.model.parameters import Parameters
from ellicell.terms import compiling as compiled_terms
from ellicell.terms import exact
from ellicell.terms.term import load_terms, record_terms, term_defaults
from helpers import ROOT, cells_at, crowd, python, refused

EXAMPLES = ROOT / "examples/terms.py"
STILL = {"attraction": 0, "repulsion": 0, "rotation": 0, "damping": 1}  # then v is the terms' sum
SMALL = {"cells": 60, "half_width": 9}

both_engines = pytest.mark.parametrize("engine", ["fast", "plain"])


@ellicell.cell_term(drift=0.0005)
def gradient(cell, p):
    return p.drift, 0.0, 0.0


@ellicell.pair_term(spring=0.001)
def tether(cell, other, touching, p):
    return p.spring * (other.x - cell.x), p.spring * (other.y - cell.y), 0.0


@ellicell.cell_term(column=0)
def own(cell, p):
    motion = cell.x, cell.y, cell.vx, cell.vy, cell.angle, cell.a, cell.b
    counts = cell.step, cell.cell, cell.neighbours, cell.contacts
    k = int(p.column)
    return (motion[k] if k < 7 else counts[k - 7]), 0, 0


@ellicell.pair_term(weight=1.0)
def census(cell, other, touching, p):
    return p.weight * touching, p.weight * other.contacts, 0


@ellicell.pair_term
def stir(cell, other, touching, p):
    chance = ellicell.uniform(cell, other.cell) - ellicell.uniform(other)
    turn = ellicell.sin(other.angle - cell.angle) / cell.neighbours
    return 0.001 * chance, 0.001 * touching * other.vy / (1 + other.contacts), 0.01 * turn


def advanced(cells, terms, steps=1, engine="fast", replicate=0, threads=1, **values):
    ours = {name: value for name, value in values.items() if name not in term_defaults(terms)}
    setup = Parameters(**ours).setup("given", noisy=True)
    bound = (
        compiled_terms.Terms(terms, record_terms(terms, values), setup, replicate)
        if terms
        else None
    )
    run = Engine(setup, replicate, cells, threads, engine, bound)
    run.advance_to(cells.step + steps)
    return run.state()


def write(folder, text, name="mine.py"):
    (folder / name).write_text("import ellicell\n" + dedent(text))
    return name


@both_engines
def test_a_steady_force_gives_a_geometric_series(engine):
    end = advanced(cells_at(0, 0), [gradient], 20, engine, drift=0.01)
    assert (end.vx[0], end.vy[0]) == approx((0.1 * (1 - 0.9**20), 0))


@both_engines
@pytest.mark.parametrize(("forces", "x"), [("before_move", 1), ("after_move", 1.25)])
def test_a_term_sees_its_cell_when_the_models_forces_are_taken(engine, forces, x):
    cells = cells_at([1, 1.5, 6, 30], 2, 0.5, vx=[0.25, 0, 0, 0], vy=0.125)
    cells = replace(cells, step=7, cell=np.array([12, 3, 4, 5]))
    y = 2 + 0.125 * (forces == "after_move")
    seen = [
        advanced(cells, [own], 1, engine, column=k, forces=forces, **STILL).vx[0] for k in range(11)
    ]
    assert seen == [x, y, 0.25, 0.125, 0.5, 2, 0.5, 7, 12, 2, 1]


@both_engines
def test_a_pair_term_sees_the_nearest_image_within_its_own_cells_reach(engine):
    cells = cells_at([-7.5, 7.5], 0, a=[2, 1])
    end = advanced(cells, [tether], 1, engine, spring=1, boundary="periodic", box=10, **STILL)
    assert list(end.vx) == [-5, 0]


@both_engines
def test_touching_follows_the_contact_rule(engine):
    cells = cells_at([0, 0.38], [0, 2.44], [0, math.pi / 2])  # the second's tip in the first
    end = advanced(cells, [census], 1, engine, contact="own", **STILL)
    assert (list(end.vx), list(end.vy)) == ([0, 1], [1, 0])


@both_engines
def test_terms_that_return_0_change_no_bit(engine):
    terms = [*load_terms(EXAMPLES), tether]
    for values in SMALL, SMALL | STILL:  # the second has velocities of −0
        plain = ellicell.simulate(steps=200, **values).cells
        same = ellicell.simulate(steps=200, terms=terms, spring=0, engine=engine, **values).cells
        assert same.to_numpy().tobytes() == plain.to_numpy().tobytes()


@pytest.mark.parametrize("seed", range(12))
def test_the_engines_agree_with_terms(seed):
    rng = np.random.default_rng(seed)
    values = {
        "reading": ["reconciled", "printed", "follow_up"][seed % 3],
        "boundary": ["free", "periodic", "wall"][seed // 4],
        "reach": rng.uniform(0.5, 3.5),
        "box": 9,
        "noise": 0.01,
        "propulsion": 0.002,
        "chemotaxis": 0.001,
    }
    terms = [*load_terms(EXAMPLES), tether, stir]
    fast = advanced(crowd(seed), terms, 80, **values)
    assert advanced(crowd(seed), terms[::-1], 80, "plain", **values).digest() == fast.digest()


@pytest.mark.parametrize("reading", ["reconciled", "printed"])
def test_threads_do_not_matter_with_terms(reading):
    values = {"cells": 15_000, "half_width": 170, "box": 170, "boundary": "periodic", "steps": 4}
    one, three = (
        ellicell.simulate(terms=[stir, gradient], threads=n, reading=reading, **values).cells
        for n in (1, 3)
    )
    assert one.equals(three)


def test_a_sweep_compiles_once():
    advanced(crowd(0), [gradient])
    loops = dict(compiled_terms._loops)
    ends = {advanced(crowd(0), [gradient], drift=drift).digest() for drift in (0, 1, 0.5)}
    assert len(ends) == 3 and compiled_terms._loops == loops


def test_terms_run_as_ordinary_python_with_the_same_bits(here):
    flags = f"--terms {EXAMPLES} --set noise=0.01 --set steering=0.1 --cells 9 --half-width 3"
    command = "-m", "ellicell", "simulate", "-o", "a.npz", "--steps", 5, *flags.split()
    assert python(*command, env={"NUMBA_DISABLE_JIT": "1"}).stderr == ""
    run = ellicell.simulate(
        terms=EXAMPLES, noise=0.01, steering=0.1, cells=9, half_width=3, steps=5
    )
    assert ellicell.load("a.npz").cells.equals(run.cells)


def test_sine_and_cosine_hold_for_any_angle():
    for angle in [*np.linspace(-50, 50, 2001), math.pi, -1e-300, 1e6]:
        error = (
            abs(ellicell.sin(angle) - math.sin(angle)),
            abs(ellicell.cos(angle) - math.cos(angle)),
        )
        assert max(error) < 1e-15 * (1 + abs(angle))


def test_the_generator_is_splitmix64():
    with np.errstate(over="ignore"):
        first = [int(exact.mixed(np.uint64(0), k)) for k in range(3)]
    assert first == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]


# The examples


def example(name, cells, steps=1, **values):
    term = next(term for term in load_terms(EXAMPLES) if term.name == name)
    return advanced(cells, [term], steps, **STILL | values)


def apart(count):
    return cells_at(100.0 * np.arange(count), 0, 1.5)


def test_noise_is_uniform_and_independent():
    first, *others = (
        example("jiggle", apart(4000), noise=0.5, angular_noise=0.5, **change)
        for change in ({}, {"steps": 2}, {"seed": 1}, {"replicate": 1})
    )
    draws = [first.vx, np.roll(first.vx, 1), first.vy, first.angle - 1.5, *(e.vx for e in others)]
    assert np.abs(draws).max() <= 0.5 and np.abs(np.mean(draws, axis=1)).max() < 0.02
    assert np.cov(draws) == approx(np.eye(7) / 12, abs=0.006)


def test_noise_goes_with_a_cells_number():
    cells = apart(5)
    whole, part = (example("jiggle", c, noise=1) for c in (cells, cells.select([4, 2])))
    assert list(part.vx) == list(whole.vx[[4, 2]])


def test_contacts_weaken_the_pull_of_vegf():
    cells = cells_at(0, [0, 0.9, 1.8, 9])
    assert list(example("vegf", cells, chemotaxis=0.06).vx) == approx([0.03, 0.02, 0.03, 0.06])


def test_cells_turn_toward_the_fibres():
    cells = cells_at([0, 50, 100], 0, [0.5 + math.pi / 4, 0.5, 0.5 + 3 * math.pi / 4])
    values = {"guidance": 0.1, "fibre_angle": 0.5}
    assert example("fibres", cells, **values).angle - cells.angle == approx([-0.1, 0, 0.1])
    assert example("fibres", cells, 200, **values).angle == approx([0.5] * 3)


def test_the_push_needs_a_neighbour_and_a_velocity():
    end = example("push", cells_at([0, 4, 50], 0, vx=[0.3, 0, 0.3], vy=[-0.4, 0, 0]), propulsion=1)
    assert [*end.vx, *end.vy] == approx([0.6, 0, 0, -0.8, 0, 0])


def test_the_axis_turns_toward_the_velocity():
    cells = cells_at([0, 50, 100], 0, math.pi / 3, vx=[-2, 1, 0], vy=[0, 1, 0])
    turns = example("steer", cells, steering=0.1).angle - math.pi / 3
    assert turns == approx([-0.1 * math.sqrt(3) / 2, -0.05, 0])


# Saving and continuing


@pytest.mark.parametrize(
    ("start", "saved"), [("supply", "half.npz"), ("random", "half.npz"), ("random", "half.csv")]
)
def test_a_continued_run_equals_the_unbroken_one(command, here, start, saved):
    flags = "--set", "noise=0.02", "--seed", 5, "--replicate", 2
    for name, steps in ("whole.csv", 90), (saved, 35):
        run = "--start", start, "--cells", 30, "--steps", steps
        command("simulate", "-o", name, "--terms", EXAMPLES, *run, *flags)
    again = flags if saved.endswith("csv") else ()
    done = command(
        "simulate", "-o", "rest.csv", "--terms", EXAMPLES, "--start", saved, "--steps", 55, *again
    )
    assert done.stderr == ""
    assert (here / "rest.csv").read_bytes() == (here / "whole.csv").read_bytes()


def test_a_run_needs_its_terms_again_and_may_gain_others():
    run = ellicell.simulate(steps=3, terms=[gradient], drift=0.25, **SMALL)
    with pytest.raises(EllicellError, match="Missing: gradient"):
        ellicell.simulate(run, terms=tether)
    with pytest.raises(EllicellError, match="not a term"):
        ellicell.simulate(**run.parameters)
    assert ellicell.simulate(steps=3, **run.parameters | {"terms": gradient}).cells.equals(
        run.cells
    )
    later = ellicell.simulate(run, steps=1, terms=[gradient, tether], spring=0.5).parameters
    assert (later["drift"], later["spring"], [*later["terms"]]) == (
        0.25,
        0.5,
        ["gradient", "tether"],
    )


HELPED = """
    import numpy as np
    from beside import weight
    FIELD = np.array([0.25, 0.5])
    def slope(x):
        return weight() * FIELD[1] * x
    @ellicell.cell_term(drift=1)
    def mine(cell, p):
        return p.drift * slope(cell.x), 0, 0
"""


@pytest.mark.parametrize(
    ("old", "new", "force", "same"),
    [
        ("return p.drift", '"""Words."""  # and a comment\n\n        return p.drift', 3, True),
        ("(cell, p):", "(cell: object,  p) -> tuple:", 3, True),
        ("p.drift *", "p.drift +", 4, False),
        ("] * x", "] / x", 0.75, False),
        ("0.5]", "1.5]", 9, False),
        ("return 3", "return 4.0", 4, False),
    ],
)
def test_an_edit_counts_if_it_changes_the_code_a_helper_or_a_constant(here, old, new, force, same):
    def run(old, new):
        write(here, "def weight():\n    return 3".replace(old, new), "beside.py")
        terms = load_terms(write(here, HELPED.replace(old, new)))
        return terms[0].hash(), advanced(cells_at(2, 0), terms, **STILL).vx[0]

    before, after = run("", ""), run(old, new)
    assert (before[1], after[1], before[0] == after[0]) == (3, force, same)


def test_the_hash_is_the_same_in_every_release_and_version_of_python():
    assert (gradient.hash(), stir.hash()) == ("555bd1a623da865f", "8933931cb7d708a0")


def test_an_edited_term_does_not_continue_a_run_and_opening_one_runs_nothing(command, here):
    text = "@ellicell.cell_term\ndef mine(cell, p):\n    return 0.5, 0, 0\n"
    command("simulate", "-o", "a.npz", "--terms", write(here, text), "--steps", 0)
    write(here, "open('ran', 'w').close()\n" + text.replace("0.5", "0.6"))
    assert refused(command("simulate", "-o", "b.npz", "--start", "a.npz"), "--terms", "mine")
    assert len(ellicell.load("a.npz").cells) == 500 and not (here / "ran").exists()
    done = command("simulate", "-o", "b.npz", "--start", "a.npz", "--terms", "mine.py")
    assert refused(done, "mine.py, line 3", "edited")


# Other processes, and notebooks


def test_a_pickled_term_keeps_its_hash_and_its_force_when_its_files_are_gone(here):
    write(here, "def weight():\n    return 3", "beside.py")
    (term,) = load_terms(write(here, HELPED))
    data = pickle.dumps(term)
    for name in "beside.py", "mine.py":
        (here / name).unlink()
    again = pickle.loads(data)
    assert again.hash() == term.hash() and advanced(cells_at(2, 0), [again], **STILL).vx[0] == 3


NOTEBOOK = """
    import os, pathlib
    from IPython.core.interactiveshell import InteractiveShell

    def cell(code):
        InteractiveShell.instance().run_cell(code, store_history=True).raise_error()
"""


def in_a_notebook(folder, cells):
    """The lines that some cells print. As ordinary Python, so that no time goes on compiling."""
    name = write(folder, NOTEBOOK + cells, "notebook.py")
    done = python(name, env={"NUMBA_DISABLE_JIT": "1", "IPYTHONDIR": str(folder)})
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout.splitlines()


def test_a_term_from_a_notebook_has_one_hash_in_a_joblib_worker_and_back(here):
    cells = """
    cell("def half(x):\\n    return x / 2")
    cell("import ellicell\\n@ellicell.cell_term\\ndef lean(cell, p):\\n    return half(1), 0, 0")
    cell("def work(): return lean.hash(), lean, ellicell.simulate(cells=1, steps=1, terms=lean)")
    cell("import joblib; (there, back, run), = joblib.Parallel(2)([joblib.delayed(work)()])")
    cell("later = ellicell.simulate(run, steps=1, terms=lean)")
    cell("print(len({lean.hash(), there, back.hash()}), later)")
    """
    assert in_a_notebook(here, cells) == ["1 <Run: 1 cells at step 2, 1 saved>"]


@pytest.mark.parametrize("mode", ["2", "2 --full"])
def test_autoreload_brings_an_edit_to_a_term_its_helper_and_its_default(here, mode):
    term = (
        "@ellicell.cell_term(drift=1)\ndef lean(cell, p):\n    return p.drift + more() + 10, 0, 0"
    )
    write(here, f"def more():\n    return 100\n{term}\n")
    cells = f"""
    cell("%load_ext autoreload\\n%autoreload {mode}")
    cell("import ellicell\\nfrom mine import lean")
    file, edits = pathlib.Path("mine.py"), [("", ""), ("10,", "20,"), ("100", "200"), ("=1", "=2")]
    for k, edit in enumerate(edits):
        file.write_text(file.read_text().replace(*edit))
        os.utime(file, (2e9 + 9 * k,) * 2)
        cell("run = ellicell.simulate(cells=1, start_speed=0, steps=1, terms=lean)")
        cell("print(run.cells.vx[0], lean.hash())")
    """
    forces, hashes = zip(*map(str.split, in_a_notebook(here, cells)), strict=True)
    assert forces == ("111.0", "121.0", "221.0", "222.0") and len(set(hashes[:3])) == 3


def test_a_cached_term_that_allocates_and_hashes_runs_in_a_new_process(here):
    (here / "hungry.py").write_text(
        "import ellicell, numpy as np\n"
        "@ellicell.cell_term\n"
        "def hungry(cell, p):\n"
        "    return np.ones(3).sum() + {'a': 1.0}['a'] + np.dot(np.ones(2), np.ones(2)), 0.0, 0.0\n"
    )
    run = "ellicell.simulate(cells=1, start_speed=0, steps=1, terms='hungry.py')"
    for _ in range(2):
        assert python("-c", f"import ellicell; print({run}.cells.vx[0])").stdout == "6.0\n"


def test_ctrl_c_is_not_lost_while_compiling():
    class Dropped:
        def __del__(self):  # Python ignores an exception here, as it does in LLVM's callbacks
            signal.raise_signal(signal.SIGINT)

    class Impatient(event.RecordingListener):
        def on_start(self, event):
            Dropped()

    unique = time.time_ns()  # so that it is in no cache
    term = ellicell.cell_term(lambda cell, p: (1.0 if unique else 0.0, 0.0, 0.0))
    options = {"cells": 1, "start_speed": 0, "steps": 1}
    ellicell.simulate(**options, terms=gradient)
    with pytest.raises(KeyboardInterrupt), event.install_listener("numba:compile", Impatient()):
        ellicell.simulate(**options, terms=term)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert ellicell.simulate(**options, terms=term).cells.vx[0] == 1


# Faults

TERM = "import math, numpy, random\n@ellicell.cell_term({})\ndef mine(cell, p):\n    {}\n"


@pytest.mark.parametrize(
    ("defaults", "body", "words"),
    [
        ("", "return open('a'), 0, 0", ["line 5", "cannot be compiled", "open"]),
        ("", "return cell.z, 0, 0", ["line 5", "cannot be compiled", "'z'"]),
        ("", "return p.drift, 0, 0", ["line 5", "'drift'"]),
        ("", "return math.sqrt('a'), 0, 0", ["line 5", "sqrt"]),
        ("", "import os", ["line 5", "cannot be compiled"]),
        ("", "return 1.0, 2.0", ["line 3", "three numbers"]),
        ("", "return [1.0, 2.0, 3.0]", ["line 3", "three numbers"]),
        ("", "pass", ["line 3", "three numbers"]),
        ("", "if cell.x > 0: return 1.0, 2.0, 3.0", ["line 3", "three numbers"]),
        ("", "return 0, math.sqrt(1.5 - cell.step), 0", ["line 3", "NaN", "step 2"]),
        ("", "return 1 / (cell.x - cell.x), 0, 0", ["line 3", "step 0"]),
        ("", "return numpy.zeros(2)[cell.cell], 0, 0", ["line 3", "IndexError"]),
        ("", "return random.random(), 0, 0", ["line 3", "ellicell.uniform"]),
        ("", "return numpy.random.normal(), 0, 0", ["line 3", "ellicell.uniform"]),
        ("", "return (", ["line 5", "SyntaxError"]),
        ("rotation=1", "return 0, 0, 0", ["line 3", "rotation"]),
        ("steps=1", "return 0, 0, 0", ["line 3", "steps"]),
        ("drift='much'", "return 0, 0, 0", ["line 3", "finite number"]),
        ("drift=1 / 0", "return 0, 0, 0", ["line 3", "ZeroDivisionError"]),
    ],
)
def test_a_faulty_term_gets_one_message_with_its_file_and_line(
    command, here, defaults, body, words
):
    name = write(here, TERM.format(defaults, body))
    done = command("simulate", "-o", "a.csv", "--terms", name, "--steps", 5)
    assert refused(done, "mine.py", *words) and done.stderr.count("\n") == 1
    assert [path.name for path in here.iterdir()] == [name]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--set nose=1", ["nose", "Did you mean noise"]),
        ("--set noise", ["NAME=VALUE"]),
        ("--set noise=loud", ["noise is loud", "number"]),
        ("--set noise=1 --set noise=2", ["twice"]),
        (f"--terms {EXAMPLES}", ["jiggle", "second"]),
        ("--terms absent.py", ["absent.py"]),
        ("--terms empty.py", ["empty.py has no terms"]),
    ],
)
def test_bad_flags_for_terms_get_one_message(command, here, flags, words):
    write(here, "", "empty.py")
    done = command("simulate", "-o", "a.csv", "--terms", EXAMPLES, *flags.split())
    assert refused(done, *words) and done.stderr.count("\n") == 1


def test_an_unmarked_function_and_wrong_arguments_are_refused():
    with pytest.raises(EllicellError, match="cell_term"):
        ellicell.simulate(terms=[gradient.py_func])
    with pytest.raises(EllicellError, match=r"test_terms.py, line \d+.*other, touching, p"):
        ellicell.pair_term(gradient.py_func)
