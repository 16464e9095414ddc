"""The rows that a mean, a snapshot or a density gives, and how a table of them is written."""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ellicell.analysis import CHOICES
from ellicell.cache.store import Ensemble, load_runs, load_snapshots
from ellicell.measures import statistics
from ellicell.measures.observables import FIT_FROM, sample_steps
from ellicell.measures.settings import Settings
from ellicell.model.extent import extent, farthest_pair
from ellicell.model.geometry import Integers
from ellicell.model.setup import Setup, semi_axes
from ellicell.model.state import Cells
from ellicell.support.files import write_text

# Six digits are more than any interval supports, and hide the last bits of libm's logarithm.
FLOAT_FORMAT = "%.6g"


def write_csv(path: Path, *parts: pd.DataFrame) -> None:
    table = pd.concat(parts, ignore_index=True).infer_objects()
    if "at" in table and table["at"].isna().all():
        del table["at"]
    write_text(path, table.to_csv(index=False, float_format=FLOAT_FORMAT, lineterminator="\n"))


def labelled(rows: pd.DataFrame, /, **labels: Any) -> pd.DataFrame:
    """Rows with constant columns put before them."""
    return rows.assign(**labels)[[*labels, *rows.columns]]


def labels_of(setup: Setup) -> dict[str, Any]:
    """What tells the paper's conditions apart."""
    names = "start", "oblateness", "rotation", "boundary"
    box = math.nan if setup.boundary == "free" else setup.box
    return {name: getattr(setup, name) for name in names} | {"box": box}


def mean(
    runs: Ensemble, measure: str, fit_from: float | None = None, bin_width: float | None = None
) -> pd.DataFrame:
    """A row with a mean and its interval, or for a curve one at each place `at`.

    `fit_from` is for the exponent, and `bin_width` for the density of distances. In a job, they
    are the config's unless they are given.
    """
    if fit_from is None:
        fit_from = CHOICES.get("fit_from", FIT_FROM)
    bin_width = bin_width or CHOICES.get("bin_width", Settings().distance_bin)
    values = runs["growth" if measure == "exponent" else measure]
    steps = np.array(sample_steps(runs.condition.steps))
    found: tuple[Any, ...]
    if measure == "exponent":
        exponent, _ = statistics.power_law(steps, statistics.resampled_means(values), fit_from)
        found = statistics.percentile_interval(exponent)
        found = found if len(values) > 1 else (found[0], np.nan, np.nan)
    else:
        found = statistics.mean_interval(values)
    at = {
        "growth": steps,
        "winding": runs.condition.windows,
        "distance_density": (np.arange(values.shape[-1]) + 0.5) * bin_width,
    }.get(measure, np.nan)
    columns = dict(zip(("value", "low", "high"), map(np.atleast_1d, found), strict=True))
    return pd.DataFrame({"measure": measure, "at": at, **columns, "replicates": len(values)})


def means(panel: str, files: Iterable[Path], *measures: str, **options: float) -> pd.DataFrame:
    """The `mean` of some measures for each condition of a panel."""
    return pd.concat(
        labelled(mean(runs, measure, **options), panel=panel, **labels_of(runs.condition.setup))
        for runs in load_runs(files)
        for measure in measures
    )


def fits(panel: str, files: Iterable[Path], fit_from: float) -> pd.DataFrame:
    """For each condition, the two ends of the power law that is fitted to its mean L_t."""
    parts = []
    for runs in load_runs(files):
        steps, curve = np.array(sample_steps(runs.condition.steps)), runs["growth"].mean(axis=0)
        _, residuals = statistics.power_law(steps, curve, fit_from)
        ends = [-len(residuals), -1]
        line = {"at": steps[ends], "value": curve[ends] * np.exp(-residuals[ends])}
        rows = pd.DataFrame({"measure": "fit", **line, "replicates": len(runs["growth"])})
        parts.append(labelled(rows, panel=panel, **labels_of(runs.condition.setup)))
    return pd.concat(parts)


def _frames(path: Path, steps: Sequence[int]) -> Iterator[tuple[Setup, Cells, Integers]]:
    """Some of a run's snapshots, by default the last, with each cell's colour.

    That is its quarter of the supply, or the quadrant in which it started.
    """
    run = load_snapshots(path)
    setup, quadrants = run.setup, run.quadrants
    assert setup
    for step in steps or run.steps[-1:]:
        cells = run.frames[run.steps.index(step)]
        yield setup, cells, cells.quarters(len(run.frames[-1])) if quadrants is None else quadrants


def cell_rows(
    setup: Setup, cells: Cells, colours: Integers, with_extent: bool = False
) -> pd.DataFrame:
    names = "step", "cell", "x", "y", "angle", "a", "b"
    rows = pd.DataFrame({name: getattr(cells, name) for name in names} | {"colour": colours})
    if setup.round_share:
        rows["round"] = (cells.b == semi_axes(setup.round_oblateness)[1]).astype(int)
    if with_extent:
        rows["extent"] = extent(cells, setup.start == "supply", setup.torus)
        if setup.start != "supply":
            ends = farthest_pair(cells.x, cells.y, setup.torus)[1:]
            rows["farthest"] = rows.index.isin(ends).astype(int)
    return rows


def snapshots(
    panel: str, files: Iterable[Path], steps: Sequence[int] = (), with_extent: bool = False
) -> pd.DataFrame:
    """A row per cell and snapshot. `with_extent` adds L_t, and marks the two cells that give it."""
    frames = (frame for file in files for frame in _frames(file, steps))
    return pd.concat(
        labelled(cell_rows(setup, cells, colours, with_extent), panel=panel, **labels_of(setup))
        for setup, cells, colours in frames
    )


def densities(panel: str, file: Path, steps: Sequence[int] = ()) -> pd.DataFrame:
    """By colour, the density of the distance from the origin with a supply, else of x and y."""
    ((setup, cells, colours),) = _frames(file, steps)
    supply, parts = setup.start == "supply", []
    places = {"radius": np.hypot(cells.x, cells.y)} if supply else {"x": cells.x, "y": cells.y}
    for name, values in places.items():
        far = 1.3 * np.abs(values).max() + 1
        at = np.linspace(0 if supply else -far, far, statistics.DENSITY_POINTS)
        for colour in np.unique(colours):
            density = statistics.smooth_density(values[colours == colour], at, reflect=supply)
            columns = {"at": at, "value": density.round(6), "replicates": 1, "colour": colour}
            parts.append(pd.DataFrame({"measure": f"{name}_density", **columns}))
    return labelled(pd.concat(parts), panel=panel, **labels_of(setup))
