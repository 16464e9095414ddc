"""The rows that a mean, a snapshot or a density gives, and how a table of them is written."""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ellicell.cache.snapshots import load_snapshots
from ellicell.cache.store import Ensemble, load_runs
from ellicell.measures import statistics
from ellicell.measures.history import sample_steps
from ellicell.model.extent import extent, farthest_pair
from ellicell.model.geometry import Floats, Integers
from ellicell.model.setup import Setup, semi_axes
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError
from ellicell.support.files import write_text

# Six digits are more than any interval supports, and hide the last bits of libm's logarithm.
FLOAT_FORMAT = "%.6g"


def write_csv(path: Path, *parts: pd.DataFrame) -> None:
    """Write some tables as one, leaving out the column `at` if it is empty."""
    table = pd.concat(parts, ignore_index=True).infer_objects()
    if "at" in table and table["at"].isna().all():
        del table["at"]
    write_text(path, table.to_csv(index=False, float_format=FLOAT_FORMAT, lineterminator="\n"))


def labelled(rows: pd.DataFrame, /, **labels: Any) -> pd.DataFrame:
    """Return the rows with some constant columns put before the others."""
    return rows.assign(**labels)[[*labels, *rows.columns]]


def labels_of(setup: Setup) -> dict[str, Any]:
    """Return the parameters that tell the paper's conditions apart."""
    names = "start", "oblateness", "rotation", "boundary"
    box = math.nan if setup.boundary == "free" else setup.box
    return {name: getattr(setup, name) for name in names} | {"box": box}


def mean_exponent(steps: Floats, curves: Floats, fit_from: float) -> tuple[float, float, float]:
    """Return α of the mean of some curves L_t, with its interval from resampling them."""
    exponent, _ = statistics.power_law(steps, statistics.resampled_means(curves), fit_from)
    value, low, high = statistics.percentile_interval(exponent)
    return (value, low, high) if len(curves) > 1 else (value, np.nan, np.nan)


def mean(
    runs: Ensemble, measure: str, fit_from: float | None = None, bin_width: float | None = None
) -> pd.DataFrame:
    """Return a row with a measure's mean and its interval, or for a curve a row for each x (`at`).

    `fit_from` is for the exponent, and `bin_width` for the density of distances. By default, each
    is the setting with which the runs were measured.
    """
    values = runs["growth" if measure == "exponent" else measure]
    steps = np.array(sample_steps(runs.condition.steps))
    bin_width = bin_width or runs.settings.get("distance_bin", np.nan)
    found: tuple[Any, ...]
    if measure == "exponent":
        if fit_from is None and "fit_from" not in runs.settings:
            raise EllicellError('To fit α, ask for measured("exponent"), or give `mean` fit_from.')
        fit_from = runs.settings["fit_from"] if fit_from is None else fit_from
        found = mean_exponent(steps, values, fit_from)
    else:
        found = statistics.mean_interval(values)
    at = {
        "growth": steps,
        "winding": runs.condition.windows,
        "distance_density": (np.arange(values.shape[-1]) + 0.5) * bin_width,
    }.get(measure, np.nan)
    columns = dict(zip(("value", "low", "high"), map(np.atleast_1d, found), strict=True))
    counts = len(values) if measure == "exponent" else (~np.isnan(values)).sum(axis=0)
    return pd.DataFrame({"measure": measure, "at": at, **columns, "replicates": counts})


def means(panel: str, files: Iterable[Path], *measures: str, **options: float) -> pd.DataFrame:
    """Return the `mean` of some measures for each condition of a panel."""
    return pd.concat(
        labelled(mean(runs, measure, **options), panel=panel, **labels_of(runs.condition.setup))
        for runs in load_runs(files)
        for measure in measures
    )


def fits(panel: str, files: Iterable[Path], fit_from: float) -> pd.DataFrame:
    """Return the two ends of the power law that is fitted to each condition's mean L_t."""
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
    """Yield some of a run's snapshots, by default the last, with each cell's colour.

    That is its quarter of the supply, or the quadrant in which it started.
    """
    run = load_snapshots(path)
    setup, quadrants = run.setup, run.quadrants
    assert setup
    for step in steps or run.steps[-1:]:
        cells = run.frames[run.steps.index(step)]
        yield setup, cells, cells.quarters(len(run.frames[-1])) if quadrants is None else quadrants


def cell_rows(
    setup: Setup | None, cells: Cells, colours: Integers | None, with_extent: bool = False
) -> pd.DataFrame:
    """Return a row for each cell. `with_extent` adds L_t, and marks the two cells that give it."""
    names = "step", "cell", "x", "y", "angle", "a", "b"
    rows = pd.DataFrame({name: getattr(cells, name) for name in names} | {"colour": colours})
    if setup and setup.round_share:
        rows["round"] = (cells.b == semi_axes(setup.round_oblateness)[1]).astype(int)
    if setup and with_extent:
        rows["extent"] = extent(cells, setup.start == "supply", setup.torus)
        if setup.start != "supply":
            ends = farthest_pair(cells.x, cells.y, setup.torus)[1:]
            rows["farthest"] = rows.index.isin(ends).astype(int)
    return rows


def snapshots(
    panel: str, files: Iterable[Path], steps: Sequence[int] = (), with_extent: bool = False
) -> pd.DataFrame:
    """Return the `cell_rows` of some steps of each file, by default of its last."""
    frames = (frame for file in files for frame in _frames(file, steps))
    return pd.concat(
        labelled(cell_rows(setup, cells, colours, with_extent), panel=panel, **labels_of(setup))
        for setup, cells, colours in frames
    )


def densities(panel: str, file: Path, steps: Sequence[int] = ()) -> pd.DataFrame:
    """Return each colour's density over x and y, or with a supply over the radius."""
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
