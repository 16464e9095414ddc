"""The cache of a sweep or an experiment: runs, and our own measures of them.

Only what ellicell computes itself is kept, in a file whose name is a key of all its inputs. Nothing
that a user's function returns is kept, since nobody can tell what such a function reads.
"""

import json
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

import ellicell
from ellicell.api.simulation import Simulation
from ellicell.cache.index import NUMERICS, versions
from ellicell.cache.keys import PACKAGE, package_key
from ellicell.formats.archive import read_run, write_run
from ellicell.formats.arrays import ArrayFile, write_arrays
from ellicell.formats.header import write_header
from ellicell.formats.trajectory import Trajectory
from ellicell.model.state import Cells
from ellicell.support.caches import is_writable
from ellicell.support.digests import key_of, key_of_arrays
from ellicell.support.errors import EllicellError, warn

_IN_USE: ContextVar["RunCache | None"] = ContextVar("cache", default=None)


def _inputs_of_run(run: Trajectory) -> list[Any]:
    """Return all that a run holds, with its arrays as digests."""
    edited = [part.before_edit for part in run.earlier if part.before_edit is not None]
    frames = [
        [cells.step, cells.digest(), key_of_arrays([cells.cell]), list(cells.fields)]
        for cells in (*run.frames, *edited)
    ]
    parts = run, *(part.run for part in run.earlier)
    quadrants = [
        at for each in parts for at in (each.quadrants, each.quadrant_cells) if at is not None
    ]
    return [write_header(run), frames, key_of_arrays(quadrants)]


class RunCache:
    """A folder of entries. One that is missing or damaged is made again, and none is deleted."""

    def __init__(self, folder: Any, reuse: bool = True) -> None:
        """Check that the folder can be used. Without `reuse`, entries are written and not read."""
        path = os.path.expanduser(folder) if isinstance(folder, str | os.PathLike) else ""
        if not is_writable(path):
            raise EllicellError(f"cache is {folder!r:.80}, but must be a folder to write to.")
        for file in PACKAGE.glob("*/*.py"):
            if ellicell._IMPORTED < file.stat().st_mtime <= time.time():
                raise EllicellError(
                    f"{file} has changed since ellicell was imported, so the cache cannot tell "
                    "which code would run. Restart Python."
                )
        self._folder, self._reuse = Path(path).absolute(), reuse
        self.simulated = 0  # how many simulations were not found here, and have been added

    def __reduce__(self) -> tuple[Any, ...]:
        return RunCache, (self._folder, self._reuse)  # a worker takes the key of its own code

    @cached_property
    def _code(self) -> str:
        return key_of(package_key(), versions(*NUMERICS, "numba", "llvmlite"))

    def key_of_run(self, run: Trajectory) -> str:
        """Return the key of a finished run."""
        return key_of(self._code, _inputs_of_run(run))

    def key_of_simulation(self, simulation: Simulation) -> str:
        """Return the key of everything that decides a simulation."""
        start = replace(
            simulation.run, frames=[] if simulation.state is None else [simulation.state]
        )
        schedule, starts = simulation.schedule, key_of_arrays(simulation.field_starts.values())
        steps = schedule.steps, schedule.every, simulation.engine
        return key_of(self._code, _inputs_of_run(start), steps, starts)

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}.npz"

    def __contains__(self, key: str) -> bool:
        return self._reuse and self._path(key).exists()

    def get(self, key: str) -> tuple[Any, list[Cells]] | None:
        """Return the data and the frames that were `put` under a key, or None."""
        if key not in self:
            return None
        try:
            file = ArrayFile(self._path(key), "")
            own_key, data = json.loads(file["about"].tobytes())
            frames = list(read_run(self._path(key)).frames) if "header" in file else []
        except (OSError, ValueError):
            return None
        return (data, frames) if own_key == key else None

    def put(self, key: str, data: Any, run: Trajectory | None = None) -> None:
        """Keep some JSON data, and perhaps a run's frames. A full disk only gives a warning."""
        about = np.frombuffer(json.dumps([key, data]).encode(), np.uint8)
        try:
            if run:
                self.simulated += 1
                write_run(self._path(key), run, run.frames, about=about)
            else:
                write_arrays(self._path(key), [("about", about)])
        except EllicellError as error:
            reason = str(error).replace(str(self._path(key)), f"to the cache {self._folder}")
            warn(f"{reason} The results are complete, but the cache lacks some runs.")


@contextmanager
def using(cache: RunCache | None) -> Iterator[None]:
    """Have `simulate` look its runs up in this cache, within the block."""
    before = _IN_USE.set(cache or _IN_USE.get())
    try:
        yield
    finally:
        _IN_USE.reset(before)


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Yield a list that has the text of the block's warnings once it ends. They are still given."""
    messages: list[str] = []
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            yield messages
    finally:
        for each in caught or ():
            messages.append(str(each.message))
            warn(each.message)


def frames_of(simulation: Simulation) -> list[Cells]:
    """Return a simulation's saved frames: from the cache that is in use, or else by running it."""
    simulation.check_memory()
    if not (cache := _IN_USE.get()):
        return list(simulation.frames())
    key = cache.key_of_simulation(simulation)
    if kept := cache.get(key):
        about, frames = kept
        for message in about["warnings"]:
            warn(message)
        return frames
    with noting_warnings() as messages:
        frames = list(simulation.frames())
    cache.put(key, {"warnings": messages}, replace(simulation.run, frames=frames))
    return frames
