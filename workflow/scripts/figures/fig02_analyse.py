"""Figure 2: the cells of two runs at the snapshot times, and the direction of the line of cells."""

from pathlib import Path

import numpy as np
import pandas as pd

from ellicell.analysis.rows import labelled, labels_of, snapshots, write_csv
from ellicell.cache.store import load_runs
from ellicell.jobs.script import Output, run
from ellicell.measures.alignment import principal_axis
from ellicell.measures.history import sample_steps

SHOWN = 8  # replicates, one for each colour


def directions(files: list[Path]) -> pd.DataFrame:
    """Return the degrees by which the line of cells has turned since half-time, in some runs."""
    (runs,) = load_runs(files)
    setup, parts = runs.condition.setup, []
    for replicate, track in enumerate(runs["track"][:SHOWN]):
        _, axis = principal_axis(track[:, 0], track[:, 1], setup.torus)
        turned = np.degrees(np.unwrap(axis, period=np.pi) - axis[0]).round(3) + 0.0
        at = sample_steps(runs.condition.steps)[-len(track) :]
        columns = {"at": at, "value": turned, "replicates": 1, "replicate": replicate}
        parts.append(pd.DataFrame({"measure": "direction", **columns}))
    return labelled(pd.concat(parts), panel="c", **labels_of(setup))


def main(cells: Output, numbers: Output, a: Path, b: Path, c: list[Path], steps: list[int]) -> None:
    write_csv(cells, snapshots("a", [a], steps), snapshots("b", [b], steps))
    write_csv(numbers, directions(c))


if __name__ == "__main__":
    run(main)
