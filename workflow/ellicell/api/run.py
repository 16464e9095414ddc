"""The Python interface. Lengths are in model units (about 50 µm), times in steps (about 10 min)."""

import logging
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ellicell.api.randomness import note_draws
from ellicell.api.run_cache import frames_of
from ellicell.api.simulation import Schedule, Simulation, prepare, split_options
from ellicell.formats.celltable import columns_of
from ellicell.formats.options import TableOptions, advice_for_python, step_or_frame
from ellicell.formats.saving import save_run
from ellicell.formats.trajectory import Trajectory
from ellicell.measures.custom import spread
from ellicell.model.setup import OF_NEW_CELLS
from ellicell.model.state import Cells
from ellicell.support.checks import checked
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.record import term_values
from ellicell.terms.term import Term, gather_terms

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap
    from numpy.typing import ArrayLike

    from ellicell.drawing.notebook import Animation


Traits = str | Sequence[str] | Mapping[str, float | None] | None
Measures = str | Callable[["Run"], Any] | Sequence[str | Callable[["Run"], Any]]


def log_note(note: str) -> None:
    """Show a note, such as how a table was converted, through Python's logging."""
    if note:
        logging.getLogger("ellicell").warning(note)  # the level that shows without any set-up


def as_source(source: Any, *kinds: type) -> Any:
    """Return a file's name, a DataFrame or one of `kinds` as the readers take it, or refuse it."""
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    if isinstance(source, (pd.DataFrame, *kinds)):
        return source._trajectory if isinstance(source, Run) else source
    hint = "Only `measure` takes an array, as a mask; make a DataFrame of cells."
    if not isinstance(source, np.ndarray):
        hint = "Give a mask as a numpy array, and each of several as an argument of its own."
    taken = "".join(f", {kind.__name__}" for kind in kinds)
    raise EllicellError(
        f"Expected a file's name{taken} or DataFrame, not {type(source).__name__}. {hint}"
    )


@advice_for_python()
def measured(sources: Sequence[Any], options: Mapping[str, Any]) -> pd.DataFrame:
    """Measure each source, and return the table of `ellicell.measure`."""
    from ellicell.api.measure_request import request
    from ellicell.api.measure_source import measure_source, warn_of_options

    asked, results = request(options), []
    for source in sources:
        results.append(measure_source(as_source(source, Run, np.ndarray), asked, Run))
        log_note(results[-1].note)
        for error in results[-1].errors:
            warn(f"{error} It is left empty for {results[-1].rows[0]['file'] or 'the cells'}.")
    warn_of_options(results, asked)
    rows, columns = spread([row for each in results for row in each.rows], asked.columns)
    return pd.DataFrame(rows, columns=columns)


def _table(cells: Cells) -> pd.DataFrame:
    return pd.DataFrame(columns_of(cells))


class Run:
    """The saved frames of a simulation, or cells from a file. `simulate` and `load` make one.

    Its tables have a row per cell, with the columns step, cell, x, y, vx, vy, angle (radians
    anticlockwise from x, in [0, π)), the semi-axes a ≥ b, and each trait. A run never changes,
    and holds no file open.
    """

    def __init__(self, _trajectory: Trajectory) -> None:
        self._trajectory = _trajectory

    def __repr__(self) -> str:
        frames = self._trajectory.frames
        return f"<Run: {len(frames[-1])} cells at step {frames[-1].step}, {len(frames)} saved>"

    def _repr_html_(self) -> str:
        from ellicell.drawing.notebook import summary

        return summary(self._trajectory)

    @property
    def cells(self) -> pd.DataFrame:
        """The last frame."""
        return _table(self._trajectory.frames[-1])

    @property
    def trajectory(self) -> pd.DataFrame:
        """All saved frames."""
        return pd.concat(map(_table, self._trajectory.frames), ignore_index=True)

    @property
    def digest(self) -> str:
        """A fingerprint of every bit of the last frame, as in the column `digest` of our tables."""
        return self._trajectory.frames[-1].digest()

    @property
    def fields(self) -> dict[str, pd.DataFrame]:
        """Each field at the last step, with y as its index and x as its columns."""
        tables = {}
        for name, values in self._trajectory.frames[-1].fields.items():
            centres = self._trajectory.grids[name].centres()
            y, x = pd.Index(centres, name="y"), pd.Index(centres, name="x")
            tables[name] = pd.DataFrame(values, y, x, copy=True)
        return tables

    @property
    def parameters(self) -> dict[str, Any]:
        """The run's parameters, with the switches of its reading. Cells from a table have none.

        With terms it also has their parameters, and under `terms` each one's name and hash. With
        traits, `traits` has each one's value for new cells, or None.
        """
        run = self._trajectory
        if not (setup := run.setup):
            return {}
        values = setup.as_dict() | {"replicate": run.replicate}
        values["terms"] = {record.name: record.hash for record in run.terms}
        values |= term_values(run.terms)
        if run.traits:
            values.setdefault("traits", dict(run.traits))
        if run.pinned:
            values.setdefault("pinned", run.pinned)
        idle = {*OF_NEW_CELLS, "replicate"} if setup.start == "given" else set()
        idle = idle - {"seed", "replicate"} if run.terms else idle | {"terms"}
        return {name: value for name, value in values.items() if name not in idle}

    @advice_for_python()
    def with_cells(self, table: pd.DataFrame, *, traits: Traits = None) -> "Run":
        """Return the run at its last step with other cells, given as an edited copy of `run.cells`.

        Its parameters, step, seed, supply and fields stay, so that `simulate` goes on with it. A
        row with no `cell` is a new cell, and gets a number that the run has never used. It may also
        leave out its velocity, any trait that has a value for new cells, and its shape unless the
        run began as a table of unequal cells. `traits` names further columns to keep.

            wounded = run.with_cells(run.cells.query("abs(x) > 10"))
        """
        from ellicell.api.editing import with_cells

        asked = checked(TableOptions, {"traits": traits}).traits
        edited = with_cells(
            self._trajectory.last_frame(), table, asked, self._trajectory.unused_number
        )
        return Run(replace(edited, began=edited.steps[0]))

    def measure(
        self,
        measures: Measures | None = None,
        *,
        step: int | str | None = None,
        pixel_size: float | None = None,
        network: bool = True,
        **settings: Any,
    ) -> Any:
        """Return this run's row of `ellicell.measure` as a Series, or with step="all" a DataFrame.

        `measures` are names from docs/measures.md, and functions of a run. `settings` are the
        other options of `ellicell.measure`, such as `box_sides`.
        """
        options = {"measures": measures, "step": step, "pixel_size": pixel_size, "network": network}
        rows = measured([self], options | settings).drop(columns="file")
        if "all" in (str(step).lower(), str(settings.get("frame")).lower()):
            return rows
        return rows.iloc[0].rename(None)

    def _index_of(self, step: Any) -> int:
        """Return the index of a saved step's frame, or −1 for None."""
        from ellicell.lab.opening import choose_frame

        if (wanted := checked(TableOptions, {"frame": step}).frame) is None:
            return -1
        steps = self._trajectory.steps
        return steps.index(int(choose_frame("The run", steps, wanted, how="step=")))

    def mask(self, pixel: float = 0.25, *, step: int | None = None) -> pd.DataFrame:
        """Return the picture that the measures see: whether each pixel's centre lies in a cell.

        Like a field, it has y as its index and x as its columns. It covers a periodic box, or else
        a rectangle just around the cells. `pixel` is a pixel's side, and `step` a saved step.

            uncovered = (~run.mask().loc[-20:20, -10:10]).sum(axis=None) * 0.25**2
        """
        from ellicell.measures.raster import whole_picture
        from ellicell.measures.settings import Settings

        run, pixel = self._trajectory, checked(Settings, {"pixel": pixel}).pixel
        cells = run.frames[self._index_of(step)]
        mask, y, x = whole_picture(cells, pixel, run.setup.torus if run.setup else 0.0)
        return pd.DataFrame(mask, pd.Index(y, name="y"), pd.Index(x, name="x"))

    def draw(
        self,
        ax: "Axes | None" = None,
        *,
        colour: "str | ArrayLike" = "angle",
        cmap: "str | Colormap | None" = None,
        limits: tuple[float, float] | None = None,
        units: str = "model",
        step: int | None = None,
        frame: int | None = None,
        key: bool = True,
        field: str | None = None,
    ) -> "Axes":
        """Draw a saved step, by default the last, onto a matplotlib axis or a new figure.

        `frame` is another name for `step`. `colour` is angle, speed, order (of supply), quadrant
        (at the start), a trait, or an array with a value for each cell. `key` shows its scale,
        which `cmap` and `limits=(least, most)` set, so that pictures can share one. `units` is
        model, or physical for hours and µm. `field` names a field to show behind the cells.
        """
        from ellicell.drawing.scene import Scene

        if isinstance(ax, str | os.PathLike):
            raise EllicellError(f"draw takes an axis. For a file: .draw().figure.savefig('{ax}').")
        index = self._index_of(step_or_frame(step, frame))
        scene = Scene(
            self._trajectory, colour, units, cmap=cmap, limits=limits, only=index, field=field
        )
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        scene.set_up(ax, key)
        scene.show(ax, index)
        return ax

    def animate(
        self,
        *,
        colour: str = "angle",
        cmap: "str | Colormap | None" = None,
        limits: tuple[float, float] | None = None,
        units: str = "model",
        fps: float = 10,
        field: str | None = None,
    ) -> "Animation":
        """Return a movie of all saved steps, which a notebook plays and `.save` writes as a file.

        `fps` is in frames a second. The rest is as in `draw`, but `colour` must be a name.
        """
        from ellicell.drawing.notebook import Animation
        from ellicell.drawing.scene import Scene

        scene = Scene(self._trajectory, colour, units, cmap=cmap, limits=limits, field=field)
        return Animation(scene, fps)

    def save(self, path: str | Path) -> None:
        """Write all saved frames as .csv, .npz (which keeps parameters and fields) or .gsd."""
        save_run(path, self._trajectory, self._trajectory.frames)


@advice_for_python()
def prepared(start: Any = "random", *, terms: Any = None, **keywords: Any) -> Simulation:
    """Check the arguments of `simulate`, and return the simulation that it would run."""
    schedule = {name: keywords.pop(name) for name in Schedule.model_fields if name in keywords}
    terms = gather_terms(terms)
    pinned = keywords.pop("pinned", None)
    asked, table_options = split_options(keywords)
    source = as_source(start, Run)
    return prepare(source, asked, schedule, table_options, terms=terms, pinned=pinned)


def simulate(
    start: str | Path | Run | pd.DataFrame = "random",
    *,
    steps: int = 5000,
    every: int | None = None,
    replicate: int | None = None,
    threads: int | None = None,
    terms: Sequence[Term | str | Path] | Term | str | Path | None = None,
    traits: Traits = None,
    pinned: str | None = None,
    **parameters: Any,
) -> Run:
    """Run the model. Each step does, for all cells at once:

        r ← r + v
        v ← (1 − γ) v + Σ_j F_ij     F_ij = f_r e_ij in contact, else −f_a e_ij within R_a
        ψ ← ψ − f_p Σ' sin 2θ_k      over the cell's boundary points that lie inside another

    `start` is "random", "supply", a Run, or a file or DataFrame with the options of `load`. A Run
    or an .npz file goes on for `steps` further steps with its own parameters, except those named
    here. Only the last step is kept; `every=k` also keeps the first and every kth. `replicate`
    picks the random numbers of a start, a supply and any terms, as in the workflow. `cells=N` ends
    a continued supply at N. `threads` share a run of 10,000 cells or more, and
    never change its result.

    `terms` adds forces of your own: functions marked with `cell_term`, `pair_term` or `field`, or
    a file of them. Their parameters are given like ours. A run needs its terms again to go on.

    `traits` are values that each cell has of its own, for terms to read and change: ["tip"] keeps
    that column of a table, and {"notch": 0.5} also gives a value to cells that have none. A run
    keeps its traits as it goes on. `pinned` names a trait: cells in which it is not 0 neither move
    nor turn, but act on the others as usual. A run keeps that too.

    The parameters and their defaults, which model/setup.py declares:

        oblateness=0.8     f = 1 − b/a, with ab = 1     cells=500
        rotation=0.005     f_p, radians per step        half_width=30, of a random start
        attraction=0.002   f_a, units per step²         start_speed=0.1, units per step
        repulsion=0.05     f_r, units per step²         supply_interval=10, steps
        damping=0.1        γ, per step                  round_share=0, round_oblateness=0.2
        sample_points=16   D                            boundary="free", "periodic" or "wall"
        seed=0                                          box=120, its half-width
        reading="reconciled", "printed" or "follow_up", which sets reach (R_a / a), contact,
            forces and turning
        engine="fast", or "plain" to run model/equations.py as it stands, with the same result

    Bad input raises EllicellError.
    """
    schedule = {"steps": steps, "every": every, "replicate": replicate, "threads": threads}
    simulation = prepared(
        start, terms=terms, traits=traits, pinned=pinned, **schedule, **parameters
    )
    log_note(simulation.run.note)
    note_draws(simulation)
    plan, origin = simulation.schedule, None
    if simulation.state is not None and plan.steps and not plan.every:
        # The first step is not saved, but `join` needs it.
        origin, *frames = frames_of(replace(simulation, schedule=plan.replace(every=plan.steps)))
    else:
        frames = frames_of(simulation)
    began = frames[-1].step - plan.steps
    return Run(replace(simulation.run, frames=frames, began=began, origin=origin))


def join(*runs: Run) -> Run:
    """Return one run with the saved steps of all these, and the parameters of the last.

    Each must begin at the step where the one before it ends. If cells were edited at that step,
    the edited ones count, and the edit is no motion. Each step is measured by the parameters of
    the part that led to it. A trait that a part lacks is NaN there.

        before = ellicell.simulate(steps=1000, every=100)
        wounded = before.with_cells(before.cells.query("abs(x) > 10"))
        run = ellicell.join(before, ellicell.simulate(wounded, steps=1000, every=100))
    """
    from ellicell.formats.joining import join_runs

    if not runs:
        raise EllicellError("join needs a run. Give one or more, as in join(before, after).")
    for run in runs:
        if not isinstance(run, Run):
            hint = "Write join(*runs) for a list, and read a file or table with `load`."
            raise EllicellError(f"join takes runs, not a {type(run).__name__}. {hint}")
    return Run(join_runs([run._trajectory for run in runs]))


@advice_for_python()
def load(path: str | Path | pd.DataFrame, **options: Any) -> Run:
    """Read a saved run, or a table of cells: ours, an imaging tool's, or a DataFrame of either.

    The options are those of the commands, which docs/microscopy.md explains:

        frame=2, or {"Frame": 2, "Ch": 1}    a step, frame or image
        scale=0.02        into model units; without it, measured cells get a mean ab of 1
        format="fiji"     or trackmate, cellprofiler3, cellprofiler4, regionprops, matlab, ellicell
        columns={"x": "u", "y": "v", "angle": "phi", "unit": "degrees", "turn": "clockwise"}
        object="Cells"    sheet="Day 1"    skip_bad_rows=True
        traits=["tip"]    further columns to keep

    All frames are read at once. Of a run too long for memory, load one `frame`.
    """
    from ellicell.lab.opening import read_cells

    loaded = read_cells(as_source(path), checked(TableOptions, options))
    log_note(loaded.note)
    return Run(replace(loaded, frames=list(loaded.frames)))
