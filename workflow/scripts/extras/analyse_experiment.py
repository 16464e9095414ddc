"""An experiment's tables. With observed masks, its points are ranked by how near they come."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ellicell.analysis.rows import cell_rows, labelled, labels_of, mean, write_csv
from ellicell.cache.store import Ensemble, load_runs, replicates
from ellicell.extras.finals import final_runs
from ellicell.jobs.records import record_path
from ellicell.jobs.script import Output, run
from ellicell.support.errors import EllicellError, warn

ALIKE = "no interval, since all replicates end in the same state"


def ranked(
    table: pd.DataFrame, swept: list[str], found: list[Ensemble], observed: Path
) -> pd.DataFrame:
    """The distance is the root mean square, over the measures, of the gap between the simulated
    and the observed mean. Each gap is in standard deviations of all the experiment's runs."""
    masks, scale = pd.DataFrame(replicates(observed)), {}
    for measure in table.measure.unique():
        values = np.concatenate([runs[measure] for runs in found])
        scale[measure] = values.std() if np.ptp(values) else np.nan  # a constant ranks nothing
    table["observed"] = table.measure.map({name: masks[name].to_numpy().mean() for name in scale})
    squared = ((table.value - table.observed) / table.measure.map(scale)) ** 2
    by_point = squared.groupby([table[name] for name in swept], dropna=False)
    table["distance"] = by_point.transform("mean") ** 0.5
    table["rank"] = table.distance.rank(method="dense")
    return table.sort_values("rank", kind="stable")


def columns_of(runs: Ensemble, measures: list[str], taken: list[str]) -> dict[str, str]:
    """Each column with the name under which it is stored. A user's measure may give several."""
    stored = [name for names in runs.files.values() for name in names]
    columns: dict[str, str] = {}
    for measure in measures:
        own = [name for name in stored if measure.endswith(":") and name.startswith(measure)]
        for name in own or [measure]:
            if (column := name.removeprefix(measure) if own else name) in (*taken, *columns):
                raise EllicellError(f"A measure returns {column}, a column already. Rename it.")
            columns[column] = name
    return columns


def means(runs: Ensemble, columns: dict[str, str], fit_from: float) -> pd.DataFrame:
    rows = pd.concat(mean(runs, name, fit_from).assign(measure=c) for c, name in columns.items())
    if len(runs["digest"]) > 1 and len(set(runs["digest"])) == 1:
        return rows.assign(low=np.nan, high=np.nan, note=ALIKE)
    return rows


def each_run(runs: Ensemble, columns: dict[str, str]) -> pd.DataFrame:
    """With a digest of its last state. The exponent is fitted to all runs, and so is left out."""
    found = {"replicate": np.arange(len(runs["digest"])), "digest": runs["digest"]}
    for column, name in columns.items():
        if name == "winding":
            found |= {
                f"winding_{at}": runs[name][:, k] for k, at in enumerate(runs.condition.windows)
            }
        elif name != "exponent":
            found[column] = runs[name]
    return pd.DataFrame(found)


def last_cells(runs: Ensemble, start: Path | None, colour: str | None) -> pd.DataFrame:
    """Of replicate 0. The column `trait` has the one by which they are coloured."""
    block = next(path for path, names in runs.files.items() if "final" in names)
    setup, cells = runs.condition.setup, next(final_runs([block], start)).frames[0]
    rows = cell_rows(setup, cells, next(replicates(block))["colours"])
    rows = rows.assign(trait=cells.traits[colour]) if colour else rows
    return labelled(rows, box_half_width=labels_of(setup)["box"])


def main(
    numbers: Output,
    each: Output,
    cells: Output,
    runs: list[Path],
    points: list[dict[str, Any]],
    shown: list[dict[str, Any]],
    measures: list[str],
    fit_from: float,
    start: Path | None = None,
    colour: str | None = None,
    observed: Path | None = None,
) -> None:
    found, summaries, singles = load_runs(runs), [], []
    for own, point in zip(found, points, strict=True):
        columns = columns_of(own, measures, [*point, "digest"])
        summaries.append(labelled(means(own, columns, fit_from), **point))
        singles.append(labelled(each_run(own, columns), **point))
    table = pd.concat(summaries, ignore_index=True)
    if "note" in table:
        warn(f"{numbers}: some points have {ALIKE}. Only a random start or noise parts them.")
    write_csv(numbers, ranked(table, list(points[0]), found, observed) if observed else table)
    write_csv(each, *singles)
    sheet = [labelled(last_cells(found[points.index(at)], start, colour), **at) for at in shown]
    write_csv(cells, *sheet)
    if not observed:  # no rule makes this table any more, so an earlier one would stay for ever
        for leftover in (old := numbers.with_suffix(".observed.csv")), record_path(old):
            leftover.unlink(missing_ok=True)


if __name__ == "__main__":
    run(main)
