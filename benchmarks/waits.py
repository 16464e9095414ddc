"""Where a user waits outside the kernel: in Python, in a command, and in the workflow."""

import logging
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from timing import Rows, fastest

import ellicell

ROOT = Path(__file__).parents[1]
ELLICELL = sys.executable, "-m", "ellicell"
TRACKPY = (
    "import sys, pandas, trackpy; trackpy.emsd(pandas.read_csv(sys.argv[1]), 1, 1, max_lagtime=100)"
)

call = partial(subprocess.run, check=True, capture_output=True)


def _ratio(what: str, one: float, other: float) -> tuple[str, str, str]:
    return what, f"{one / other:.2f}", f"{one:.3g} s and {other:.3g} s"


def _write_walks(path: Path, tracks: int, frames: int) -> None:
    """Write a table of random walks, as trackpy would."""
    random = np.random.default_rng(0)
    x, y = random.uniform(0, 2000, (2, tracks, 1)) + random.normal(size=(2, tracks, frames)).cumsum(
        2
    )
    particle, frame = np.indices(x.shape)
    columns = {"particle": particle, "frame": frame, "x": x, "y": y}
    pd.DataFrame({name: each.ravel() for name, each in columns.items()}).to_csv(path, index=False)


def motion() -> Rows:
    import trackpy

    logging.getLogger("ellicell").setLevel(logging.ERROR)
    with TemporaryDirectory() as folder:
        path = Path(folder, "tracks.csv")
        for tracks, frames in (40, 100), (1000, 400):
            _write_walks(path, tracks, frames)
            ours, theirs = fastest(
                partial(ellicell.motion, path),
                lambda: trackpy.emsd(pd.read_csv(path), 1, 1, max_lagtime=100),
                rounds=3,
            )
            what = (
                f"`motion` of {tracks * frames:,} rows, against `pd.read_csv` and trackpy's `emsd`"
            )
            yield _ratio(what, ours, theirs)
            commands = [*ELLICELL, "motion", path], [sys.executable, "-c", TRACKPY, path]
            times = fastest(*(partial(call, each) for each in commands), rounds=3)
            yield _ratio("The same as commands", *times)


def measuring() -> Rows:
    default = partial(ellicell.simulate, threads=1)
    runs = iter([default(replicate=k) for k in range(9)])
    traced, simulated = fastest(lambda: ellicell.network(next(runs)), default, rounds=9)
    yield _ratio("`network` of a default run, against that run", traced, simulated)
    with TemporaryDirectory() as folder:
        default(every=50).save(path := Path(folder, "run.npz"))
        default(every=5000).save(short := Path(folder, "short.npz"))
        draw = (
            partial(call, [*ELLICELL, "draw", each, "-o", f"{each}.gif"]) for each in (path, short)
        )
        many, few = fastest(*draw, rounds=3)
    yield _ratio("A frame of a GIF, against the default run", (many - few) / 99, simulated)


def _winding(steps: int) -> None:
    ellicell.sweep(
        {"cells": [10]},
        measures="winding_100",
        steps=steps,
        every=1,
        half_width=3,
        replicates=1,
        cores=1,
        progress=False,
    )


def _joined(parts: list[ellicell.Run]) -> None:
    whole = parts[0]
    for part in parts[1:]:
        whole = ellicell.join(whole, part)


def growth() -> Rows:
    times = fastest(partial(_winding, 4000), partial(_winding, 1000), rounds=3)
    yield _ratio("`winding` at each of 4,000 steps, against 1,000", *times)
    parts = [ellicell.simulate(cells=50, steps=1)]
    for _ in range(399):
        parts.append(ellicell.simulate(parts[-1], steps=1))
    times = fastest(partial(_joined, parts), partial(_joined, parts[:100]), rounds=3)
    yield _ratio("Joining 400 parts one by one, against 100", *times)


def commands() -> Rows:
    with TemporaryDirectory() as folder:
        plain = [*ELLICELL, "simulate", "-o", f"{folder}/run.npz"]
        terms = [*plain, "--terms", str(ROOT / "examples/terms.py")]
        with_terms, without = fastest(partial(call, terms), partial(call, plain))
        yield _ratio("`ellicell simulate` with a compiled term, against none", with_terms, without)
        fresh = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/numba"}
        (first,) = fastest(partial(call, plain, env=fresh), rounds=1)
        yield (
            "The first `ellicell simulate`, which compiles",
            f"{first:.1f} s",
            f"{without:.2f} s later",
        )

    def figure() -> None:
        with TemporaryDirectory() as folder:
            call(
                [*ELLICELL, "pipeline", "fig06", "-c", "2", "--config", "replicates=2"], cwd=folder
            )

    (seconds,) = fastest(figure, rounds=2)
    yield "`fig06` with 2 replicates, from an empty cache", f"{seconds:.1f} s", ""
