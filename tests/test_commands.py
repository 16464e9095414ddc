import base64
import io
import json
import re
import signal
import subprocess
import sys
import time

import gsd.hoomd
import imageio_ffmpeg
import numpy as np
import pandas as pd
import pytest
from PIL import Image

import ellicell
from ellicell.formats.arrays import write_arrays
from ellicell.model.parameters import Parameters
from ellicell.study.loading import load_config
from helpers import ROOT, python, refused

SMALL = "--cells", 30, "--half-width", 8


def test_the_table_reads_back_exactly_and_has_the_first_and_last_step(command, here):
    assert command("simulate", "-o", "a.csv", *SMALL, "--steps", 25, "--every", 10).returncode == 0
    assert (here / "a.csv").read_text().startswith("step,cell,x,y,vx,vy,angle,a,b\n")
    table = pd.read_csv(
        "a.csv", converters=dict.fromkeys(["x", "y", "vx", "vy", "angle", "a", "b"], float)
    )
    assert list(table.step.unique()) == [0, 10, 20, 25]
    assert table.equals(ellicell.simulate(cells=30, half_width=8, steps=25, every=10).trajectory)


@pytest.mark.parametrize(
    ("start", "saved"), [("random", "half.csv"), ("random", "half.npz"), ("supply", "half.npz")]
)
def test_a_continued_run_equals_the_unbroken_one(command, here, start, saved):
    flags = "--rotation", 0.02, "--reading", "printed", "--boundary", "wall", "--box", 9
    command(
        "simulate", "-o", "whole.csv", "--start", start, *SMALL, *flags, "--seed", 3, "--steps", 400
    )
    command(
        "simulate",
        "-o",
        saved,
        "--start",
        start,
        *SMALL,
        *flags,
        "--seed",
        3,
        "--steps",
        135,
        "--every",
        50,
    )
    command(
        "simulate",
        "-o",
        "rest.csv",
        "--start",
        saved,
        *(flags if saved.endswith("csv") else ()),
        "--steps",
        265,
    )
    assert (here / "rest.csv").read_bytes() == (here / "whole.csv").read_bytes()


def test_a_run_saved_in_format_1_opens_and_continues():
    stored = ellicell.load(ROOT / "tests/data/run_format_1.npz")
    fresh = {"cells": 6, "rotation": 0.02, "seed": 7}
    assert stored.trajectory.equals(
        ellicell.simulate("supply", steps=30, every=15, **fresh).trajectory
    )
    assert ellicell.simulate(stored, steps=40).cells.equals(
        ellicell.simulate("supply", steps=70, **fresh).cells
    )


def test_a_newer_or_damaged_archive_is_refused(command, here):
    write_arrays("new.npz", [("header", json.dumps({"format": "ellicell run", "version": 99}))])
    assert refused(command("measure", "new.npz"), "version 99", "newer")
    (here / "cut.npz").write_bytes((ROOT / "tests/data/run_format_1.npz").read_bytes()[:-40])
    assert refused(command("draw", "cut.npz", "-o", "a.png"), "cut.npz is damaged")


def test_gsd_holds_the_ellipsoids(command):
    command("simulate", "-o", "a.gsd", *SMALL, "--steps", 4, "--every", 2)
    cells = ellicell.simulate(cells=30, half_width=8, steps=4).cells
    with gsd.hoomd.open("a.gsd") as file:
        assert [frame.configuration.step for frame in file] == [0, 2, 4]
        particles = file[-1].particles
    assert particles.position[:, :2] == pytest.approx(cells[["x", "y"]].to_numpy(), abs=1e-5)
    assert 2 * np.arctan2(*particles.orientation[:, [3, 0]].T) == pytest.approx(
        cells.angle, abs=1e-5
    )
    assert particles.type_shapes == [
        {"type": "Ellipsoid", "a": cells.a[0], "b": cells.b[0], "c": cells.b[0]}
    ]


def test_no_displacement_in_gsd_exceeds_half_its_box(here):
    ellicell.simulate(cells=30, half_width=2, steps=400, every=200).save("a.gsd")
    with gsd.hoomd.open("a.gsd") as file:
        (side,) = {float(side) for frame in file for side in frame.configuration.box[:2]}
        places = np.array([frame.particles.position for frame in file])
    assert np.ptp(places) < side / 2


def test_every_parameter_has_a_flag(command):
    text = command("simulate", "--help").stdout
    assert all(f"--{name.replace('_', '-')} " in text for name in Parameters.model_fields)


def test_help_loads_no_heavy_library():
    loaded = python("-X", "importtime", "-m", "ellicell", "simulate", "--help").stderr
    assert "typer" in loaded and not any(
        name in loaded for name in ("numpy", "numba", "matplotlib")
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--oblateness 1", ["--oblateness is 1", "0.999"]),
        ("--rotation nan", ["--rotation is nan"]),
        ("--sample-points 2", ["--sample-points", "3 to 256"]),
        ("--cells 1e12", ["--cells", "5,000,000"]),
        ("--steps -1", ["--steps"]),
        ("--steps 1000000 --every 1", ["--every", "100,000"]),
        ("--boundary periodic --box 5 --half-width 1", ["--box is 5"]),
        ("--boundary wall --box 10", ["--half-width is 30", "--box"]),
        ("--start rando", ["rando", "supply"]),
        ("--frame 2", ["--frame"]),
        ("-o a.txt", ["a.txt", ".csv"]),
        ("--start kept.csv", ["also an input"]),
    ],
)
def test_bad_flags_get_one_message_and_lose_nothing(command, here, flags, words):
    (here / "kept.csv").write_text("old")
    done = command("simulate", "-o", "kept.csv", *flags.split())
    assert refused(done, *words) and done.stderr.count("\n") == 1
    assert [path.read_text() for path in here.iterdir()] == ["old"]


def test_a_saved_run_keeps_its_cells(command):
    command("simulate", "-o", "a.npz", *SMALL, "--steps", 1)
    assert refused(
        command("simulate", "-o", "b.npz", "--start", "a.npz", "--oblateness", 0.3), "--oblateness"
    )
    assert refused(
        command("simulate", "-o", "b.npz", "--start", "a.npz", "--boundary", "wall", "--box", 2),
        "outside",
    )
    command("simulate", "-o", "b.npz", "--start", "a.npz", "--reading", "printed", "--steps", 1)
    assert ellicell.load("b.npz").parameters["contact"] == "own"


def test_ctrl_c_leaves_the_old_file_and_no_other(here):
    (here / "a.csv").write_text("old")
    arguments = [sys.executable, "-m", "ellicell", "simulate", "-o", "a.csv", "--steps", "1e8"]
    process = subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True)
    while len(list(here.iterdir())) < 2 and process.poll() is None:
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=120)[1]
    assert process.returncode == 130
    assert [path.read_text() for path in here.iterdir()] == ["old"]


def test_measure_prints_a_row_a_file_and_goes_on_past_a_bad_one(command):
    for name in "a.csv", "a.npz":
        command("simulate", "-o", name, *SMALL, "--steps", 9)
    done = command("measure", "a.csv", "absent.csv", "a.npz")
    assert refused(done, "absent.csv")
    rows = pd.read_csv(io.StringIO(done.stdout), index_col="file")
    assert rows.loc["a.csv"].equals(rows.loc["a.npz"])
    assert rows.cells["a.csv"] == 30 and 1 < rows.dimension["a.csv"] < 2


@pytest.mark.parametrize(
    ("name", "colour"), [("a.png", "speed"), ("a.pdf", "order"), ("a.svg", "quadrant")]
)
def test_pictures_are_the_same_each_time(command, here, name, colour):
    command("simulate", "-o", "a.npz", *SMALL, "--steps", 9)
    for output, by in (name, colour), (f"again_{name}", colour), (f"angle_{name}", "angle"):
        assert (
            command("draw", "a.npz", "-o", output, "--colour", by, "--units", "physical").returncode
            == 0
        )
    assert (
        (here / name).read_bytes()
        == (here / f"again_{name}").read_bytes()
        != (here / f"angle_{name}").read_bytes()
    )


def test_draw_takes_a_step_by_either_name(command, here):
    run = ellicell.simulate(cells=9, steps=20, every=10)
    assert {run.draw(**{name: 10}).get_title("right") for name in ("step", "frame")} == {"t = 10"}
    with pytest.raises(ellicell.EllicellError, match="step is 0 and frame is 10"):
        run.draw(step=0, frame=10)
    with pytest.raises(ellicell.EllicellError, match="no frame 5; it has"):
        run.draw(frame=5)
    run.save("a.npz")
    for name, flags in ("a", "--step 10"), ("b", "--frame 10"), ("c", ""):
        command("draw", "a.npz", "-o", f"{name}.png", "--height", 200, *flags.split())
    by_step, by_frame, last = ((here / f"{name}.png").read_bytes() for name in "abc")
    assert by_step == by_frame != last


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("a.npz -o a.png --fps 5", "--fps has no effect"),
        ("a.npz -o a.gif --step 0", "A movie shows all"),
        ("a.npz -o a.png --step 0 --frame 1", "two names for one thing"),
        ("a.npz -o a.png --scale 2", "Leave out the scale"),
        ("a.npz -o a.png --format fiji", "had no effect"),
        ("a.npz -o a.png --columns unit=degrees", "had no effect"),
        ("a.npz -o a.png --skip-bad-rows", "had no effect"),
        ("a.csv -o a.png --sheet one", "had no effect"),
        ("a.csv -o a.png --object Cells", "had no effect"),
    ],
)
def test_draw_ignores_no_flag_in_silence(command, flags, words):
    ellicell.simulate(cells=3, steps=1, every=1).save(flags.split()[0])
    assert words in command("draw", *flags.split(), "--height", 100).stderr


def shown_in_a_notebook(thing):
    """The HTML, and the one picture in it."""
    from IPython.core.formatters import DisplayFormatter

    text = DisplayFormatter().format(thing)[0]["text/html"]
    (data,) = re.findall(r'src="data:image/\w+;base64,([^"]+)"', text)
    return text, Image.open(io.BytesIO(base64.b64decode(data)))


def test_a_notebook_shows_a_run_and_plays_it(here):
    run = ellicell.simulate(cells=9, steps=20, every=10, rotation=0.02, traits="dye=1")
    text, picture = shown_in_a_notebook(run)
    assert all(fact in text for fact in ("9 cells at step 20", "rotation: 0.02", "traits: dye"))
    assert "damping" not in text and picture.convert("L").getextrema()[0] < 128
    movie = shown_in_a_notebook(run.animate(colour="dye", fps=5))[1]
    assert (movie.n_frames, movie.info["duration"]) == (3, 200) and not list(here.iterdir())
    with pytest.raises(ellicell.EllicellError, match="one saved step.*every="):
        ellicell.simulate(steps=0).animate()


def test_movies_have_every_frame(command):
    command("simulate", "-o", "a.csv", "--start", "supply", "--steps", 40, "--every", 10)
    for name in "a.gif", "a.mp4":
        assert command("draw", "a.csv", "-o", name, "--height", 201).returncode == 0
    assert Image.open("a.gif").n_frames == imageio_ffmpeg.count_frames_and_secs("a.mp4")[0] == 5


def test_a_missing_extra_says_what_to_install(command, monkeypatch):
    command("simulate", "-o", "a.csv", *SMALL, "--steps", 1, "--every", 1)
    for module in "gsd.hoomd", "imageio_ffmpeg":
        monkeypatch.setitem(sys.modules, module, None)
    assert refused(command("simulate", "-o", "a.gsd"), "pip install gsd")
    assert refused(command("draw", "a.csv", "-o", "a.mp4"), "pip install imageio-ffmpeg")


def test_init_writes_the_config_once(command, here):
    assert command("pipeline", "--init").returncode == 0
    experiments = load_config(ROOT, [here / "config.yaml"]).experiments
    assert [name for name, each in experiments.items() if each.enabled] == ["stickiness"]
    assert command("pipeline", "--defaults").stdout == (ROOT / "config.yaml").read_text()
    assert refused(command("pipeline", "--init"), "exists already")


def test_a_target_after_config_gets_the_mend(command):
    assert refused(command("pipeline", "--config", "steps=300", "fig04"), "fig04", "put it first")


def test_a_gsd_file_is_said_to_be_for_ovito(command):
    command("simulate", "-o", "run.gsd", "--steps", 0)
    assert refused(command("measure", "run.gsd"), "not read back", ".npz")
