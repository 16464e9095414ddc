"""Measures that follow every cell over the second half of a run."""

import numpy as np

from ellicell.measures.alignment import nematic_order, principal_axis
from ellicell.measures.settings import Sample, Settings


def summarise(sample: Sample, settings: Settings) -> dict[str, float]:
    """Return the means of the alignment over that time, and the range of the long axis's angle."""
    assert sample.track is not None
    x, y, angle = sample.track.transpose(1, 0, 2)
    linearity, axis = principal_axis(x, y, sample.torus)
    return {
        "mean_linearity": linearity.mean(),
        "mean_nematic_order": nematic_order(angle).mean(),
        "axis_swing": np.degrees(np.ptp(np.unwrap(axis, period=np.pi))),
    }
