"""Do branches go on growing once the supply of cells stops? docs/studies.md has the answer."""

import numpy as np

import ellicell


def supply(replicate, arm, half=2500):
    """Supply cells for the first half of the run, and in the arm `supplied` for the second too."""
    model = {"rotation": 0.002, "steps": half, "every": half // 10}
    before = ellicell.simulate("supply", replicate=replicate, **model)
    total = 500 if arm == "supplied" else len(before.cells)
    return ellicell.join(before, ellicell.simulate(before, cells=total, **model))


def farthest(run):
    """Return the largest distance of a cell from the place of supply."""
    return np.hypot(run.cells.x, run.cells.y).max()
