"""An experiment's tables. With observed masks, its points are ranked by how near they come."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ellicell.analysis.rows import write_csv
from ellicell.api.randomness import Independence
from ellicell.api.rows import Row
from ellicell.cache import store
from ellicell.experiments.columns import ALIKE
from ellicell.experiments.tables import means_table, runs_table, with_point
from ellicell.jobs.records import record_path
from ellicell.jobs.script import Output, run
from ellicell.study.grid import grid_points
from ellicell.support.errors import warn


def ranked(table: pd.DataFrame, runs: pd.DataFrame, swept: list[str], masks: Path) -> pd.DataFrame:
    """Add each point's distance from the observed masks, and sort the points by it.

    The distance is the root mean square, over the measures, of the gap between the simulated and
    the observed mean. Each gap is in standard deviations of all the experiment's runs. A measure
    that is constant, or that the masks lack, ranks nothing. A point that lacks one of the others
    has no distance, and comes last.
    """
    names = list(table.measure.unique())
    scale = runs[names].std(ddof=0).where(runs[names].nunique() > 1)
    table["observed"] = table.measure.map(pd.DataFrame(store.entries(masks))[names].mean())
    squared = ((table.value - table.observed) / table.measure.map(scale)) ** 2
    counts = table.observed.notna() & table.measure.map(scale).notna()
    squared = squared.fillna(np.inf).where(counts)
    by_point = squared.groupby([table[name] for name in swept], dropna=False)
    table["distance"] = by_point.transform("mean").replace(np.inf, np.nan) ** 0.5
    table["rank"] = table.distance.rank(method="dense")
    return table.sort_values("rank", kind="stable")


def one_or_all(values: list[Any]) -> Any:
    """Return the value that all runs share, or else a list of the different ones."""
    distinct = list(dict.fromkeys(values))
    return distinct[0] if len(distinct) == 1 else distinct


def main(
    numbers: Output,
    each: Output,
    cells: Output,
    blocks: list[Path],
    swept: dict[str, list[Any]],
    has_steps: bool,
    fit_from: float | None = None,
    windows: list[int] | None = None,
    observed: Path | None = None,
) -> dict[str, Any]:
    """Write the tables, and return what the runs really had, for the record."""
    made = list(map(store.load_json, blocks))
    for message in dict.fromkeys(text for block in made for text in block["warnings"]):
        warn(message)
    results, names = [result for block in made for result in block["results"]], made[0]["names"]
    points = grid_points(swept, len(results), "the sweep")
    replicates, means, runs, sheet = len(results) // len(points), [], [], []
    independence = Independence()
    for number, point in enumerate(points):
        own = results[number * replicates : (number + 1) * replicates]
        rows = [[Row(**row) for row in result["rows"]] for result in own]
        for replicate, result in enumerate(own):
            independence.check(number, replicate, result["draws"], rows[replicate][-1].digest)
        means.append(means_table(rows, point, names, has_steps, fit_from))
        runs.append(runs_table(rows, point, names, has_steps))
        if own[0]["cells"]:
            sheet.append(with_point(pd.DataFrame(own[0]["cells"]), point))
    table, all_runs = pd.concat(means, ignore_index=True), pd.concat(runs, ignore_index=True)
    for window in windows or ():  # the measure `winding` is a curve over T_0
        table.loc[table.measure == f"winding_{window}", ["measure", "at"]] = "winding", window
    if "note" in table and table.note.str.contains(ALIKE).any():
        warn(f"{numbers}: some points have {ALIKE}. Only a random start or noise parts them.")
    write_csv(numbers, ranked(table, all_runs, list(swept), observed) if observed else table)
    write_csv(each, all_runs)
    write_csv(cells, *sheet)
    if not observed:  # no rule makes this table any more, so an earlier one would stay for ever
        for leftover in (old := numbers.with_suffix(".observed.csv")), record_path(old):
            leftover.unlink(missing_ok=True)
    return {
        "seed": one_or_all([result["seed"] for result in results]),
        "steps": one_or_all([result["rows"][-1]["step"] for result in results]),
        "replicates": replicates,
    }


if __name__ == "__main__":
    run(main)
