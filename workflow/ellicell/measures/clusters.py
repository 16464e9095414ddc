"""The size of the largest cluster of cells."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from ellicell.measures.raster import rasterise
from ellicell.measures.settings import Sample, Settings
from ellicell.measures.skeleton import pieces
from ellicell.model.geometry import Integers
from ellicell.model.state import Cells


def clusters(cells: Cells, settings: Settings, torus: float = 0.0) -> Integers:
    """Return the number of each cell's cluster.

    Two cells are linked if they meet once all semi-axes have grown by half of `cluster_gap`.
    """
    grown = settings.cluster_gap / 2
    pattern = rasterise(replace(cells, a=cells.a + grown, b=cells.b + grown), settings.pixel, torus)
    pattern.mask[pattern.centres] = True
    labels, count = ndimage.label(pattern.mask)
    one, other = (
        np.concatenate([labels[0], labels[:, 0]]),
        np.concatenate([labels[-1], labels[:, -1]]),
    )
    across_the_seam = (one > 0) & (other > 0)
    return pieces(count + 1, one[across_the_seam], other[across_the_seam])[labels[pattern.centres]]


def summarise(sample: Sample, settings: Settings) -> dict[str, float]:
    """Return the share of cells in the largest cluster."""
    sizes = np.bincount(clusters(sample.cells, settings, sample.torus))
    return {"largest_cluster": float(sizes.max() / len(sample.cells))}
