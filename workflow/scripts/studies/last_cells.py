"""Three measures that only the study `mechanism` takes, from the last cells of each run.

cluster_span   How far a cell's cluster reaches: the largest distance within it, in cell lengths,
               as a mean over the cells. It is large for long structures whose cells touch, and
               small for loosely packed cords as well as for a cloud.
work           The work that the contact force does on a cell in a step, while the run goes on for
               a tenth of its length. In a control with noise, that includes the work of the kicks.
displacement   The median distance by which a cell is displaced in that time.
"""

from collections import defaultdict
from collections.abc import Collection

import numpy as np
from scipy.spatial.distance import pdist

from ellicell.cache import store
from ellicell.cache.entries import cells_in
from ellicell.engine.run import Engine
from ellicell.measures.clusters import clusters
from ellicell.measures.settings import Settings
from ellicell.model.extent import farthest_pair
from ellicell.model.setup import Setup
from ellicell.model.state import Cells
from scripts.simulate import start_engine


def cluster_span(cells: Cells, settings: Settings) -> float:
    """Return the span of a cell's own cluster, in cell lengths, as a mean over the cells."""
    labels, spans = clusters(cells, settings), np.zeros(len(cells))
    for label in np.unique(labels):
        own = labels == label
        spans[own] = farthest_pair(cells.x[own], cells.y[own])[0]
    return float((spans / (2 * cells.a)).mean())


def _attraction_energy(cells: Cells, setup: Setup) -> float:
    """Return the potential of the attraction, f_a min(r, R_a), summed over all pairs."""
    distances = pdist(np.column_stack([cells.x, cells.y]))
    return float(setup.attraction * np.minimum(distances, setup.reach * cells.a.max()).sum())


def work_and_displacement(engine: Engine, steps: int) -> tuple[float, float]:
    """Advance an engine on the open plane, and return the two measures of these names.

    The force on a cell is what changes its velocity, apart from friction. It is the sum of the
    attraction, which is taken to act in contact too, and the contact force. The attraction has a
    potential, so its work follows from the first and the last positions.
    """
    first = last = engine.state()
    kept, work = 1 - engine.setup.damping, 0.0
    for _ in range(steps):
        engine.advance_to(engine.step + 1)
        before, last = last, engine.state()
        for old, new in (before.vx, last.vx), (before.vy, last.vy):
            work += ((new - kept * old) * (old + new) / 2).sum()
    work += _attraction_energy(last, engine.setup) - _attraction_energy(first, engine.setup)
    distances = np.hypot(last.x - first.x, last.y - first.y)
    return work / (steps * len(last)), float(np.median(distances))


def measure_last_cells(
    runs: store.Ensemble, measures: Collection[str], settings: Settings
) -> dict[str, list[float]]:
    """Return each replicate's value of those of the three measures that are asked for."""
    found = defaultdict(list)
    blocks = [path for path, names in runs.files.items() if "values" in names]
    for entry in (entry for block in blocks for entry in store.entries(block)):
        cells = cells_in(entry)
        if "cluster_span" in measures:
            found["cluster_span"].append(cluster_span(cells, settings))
        if "work" in measures:
            engine = start_engine(runs.condition, int(entry["replicate"]), cells)
            work, displacement = work_and_displacement(engine, max(1, cells.step // 10))
            found["work"].append(work)
            found["displacement"].append(displacement)
    return found
