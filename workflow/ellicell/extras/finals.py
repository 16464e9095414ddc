"""The cached runs of an experiment, each as a run that saved only its last step."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ellicell.cache import store
from ellicell.formats.trajectory import Trajectory
from ellicell.model.state import Cells


def final_runs(blocks: Iterable[Path], start: Path | None) -> Iterator[Trajectory]:
    """`blocks` hold one condition's replicates from 0. Cells keep the numbers of their `start`."""
    condition = store.load_runs(blocks := list(blocks))[0].condition
    numbers = store.load_snapshots(start).frames[0].cell if start else None
    for replicate, run in enumerate(each for block in blocks for each in store.replicates(block)):
        traits = {name: run[f"trait_{name}"] for name, _ in condition.traits}
        cell = np.arange(run["final"].shape[1]) if numbers is None else numbers
        x, y, vx, vy, angle, a, b = run["final"]
        yield Trajectory(
            [Cells(condition.steps, cell, x, y, vx, vy, angle, a, b, traits)],
            condition.setup,
            replicate,
            condition.terms,
            None if condition.setup.start == "supply" else run["colours"].astype(np.int64),
            traits=dict(condition.traits),
        )
