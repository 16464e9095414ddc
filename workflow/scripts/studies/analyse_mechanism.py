"""Write the means of the study `mechanism`, and its final patterns.

Times, speeds and f_p are given for a step of the paper's length, whatever step h a run took.
"""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ellicell.analysis.rows import labelled, labels_of, mean, snapshots, write_csv
from ellicell.cache.store import Ensemble, load_runs
from ellicell.jobs.script import Output, run
from ellicell.measures.settings import Settings
from ellicell.measures.statistics import mean_interval, share_interval
from ellicell.model.setup import semi_axes
from scripts.studies.last_cells import measure_last_cells

LIMITS = ["value", "low", "high"]
POWERS_OF_TIME = {"speed": 1, "work": 3}  # in the denominator of a measure's unit


def cord_lengths(runs: Ensemble) -> list[float]:
    """Return each run's mean branch length in cell lengths, or 0 unless its branches are thin.

    As in claim 5, they are thin if they are no wider than a cell is long.
    """
    cell = 2 * semi_axes(runs.condition.setup.oblateness)[0]
    return list(np.where(runs["mean_width"] <= cell, runs["mean_branch_length"] / cell, 0))


def means_of(
    runs: Ensemble, measures: list[str], h: float, settings: Settings
) -> Iterator[pd.DataFrame]:
    """Yield a row with the mean of each measure, in the units of a step of the paper's length."""
    further = measure_last_cells(runs, measures, settings)
    if "cord_length" in measures:
        further["cord_length"] = cord_lengths(runs)
    for measure in measures:
        if measure in runs:
            row = mean(runs, measure)
        else:
            limits = dict(zip(LIMITS, mean_interval(np.array(further[measure])), strict=True))
            row = pd.DataFrame(
                [{"measure": measure, **limits, "replicates": len(further[measure])}]
            )
        row[LIMITS] /= h ** POWERS_OF_TIME.get(measure, 0)
        if measure == "touched":
            row[LIMITS] = share_interval(runs[measure])
        yield row


def main(
    numbers: Output,
    cells: Output,
    runs: list[Path],
    patterns: list[Path],
    cases: list[dict[str, Any]],
    settings: Settings,
) -> None:
    """Each case has its labels and measures, and its number of files in `runs` and `patterns`."""
    means, drawn, files, pictures = [], [], iter(runs), iter(patterns)
    for case in cases:
        (each,) = load_runs(islice(files, case["runs"]))
        setup, h = each.condition.setup, case["labels"]["h"]
        labels = dict.fromkeys(("part", "repulsion", "sideways", "cluster_gap", "h"))
        labels |= labels_of(setup)
        labels |= {n: getattr(setup, n) for n in ("reach", "contact", "forces", "sample_points")}
        labels |= {"rotation": setup.rotation / h, "time": each.condition.steps * h}
        labels |= case["labels"]  # a control turns by its torque, so it names its own f_p
        means += [labelled(row, **labels) for row in means_of(each, case["measures"], h, settings)]
        for file in islice(pictures, case["snapshots"]):
            shown = snapshots("", [file]).drop(columns=["panel", "step", *labels_of(setup)])
            drawn.append(labelled(shown, **labels))
    write_csv(numbers, *means)
    write_csv(cells, *drawn)


if __name__ == "__main__":
    run(main)
