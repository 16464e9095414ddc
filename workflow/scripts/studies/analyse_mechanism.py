"""Write the means of the study `mechanism`, and its final patterns.

Times, speeds and f_p are given for a step of the paper's length, whatever step h a run took.
"""

from itertools import islice
from pathlib import Path
from typing import Any

from ellicell.analysis.rows import labelled, labels_of, mean, snapshots, write_csv
from ellicell.cache.store import load_runs
from ellicell.jobs.script import Output, run
from ellicell.measures.statistics import share_interval

LIMITS = ["value", "low", "high"]


def main(
    numbers: Output,
    cells: Output,
    runs: list[Path],
    patterns: list[Path],
    cases: list[dict[str, Any]],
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
        for measure in case["measures"]:
            row = mean(each, measure)
            if measure == "speed":
                row[LIMITS] /= h
            if measure == "touched":
                row[LIMITS] = share_interval(each[measure])
            means.append(labelled(row, **labels))
        for file in islice(pictures, case["snapshots"]):
            shown = snapshots("", [file]).drop(columns=["panel", "step", *labels_of(setup)])
            drawn.append(labelled(shown, **labels))
    write_csv(numbers, *means)
    write_csv(cells, *drawn)


if __name__ == "__main__":
    run(main)
