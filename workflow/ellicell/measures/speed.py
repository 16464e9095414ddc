"""How fast the cells move."""

import numpy as np

from ellicell.measures.settings import Sample, Settings


def summarise(sample: Sample, settings: Settings) -> dict[str, float]:
    """Return the mean of |v|, the distance covered in the next step, without any pinned cells."""
    speeds = np.hypot(sample.cells.vx, sample.cells.vy)
    if sample.are_pinned is not None:
        speeds = speeds[~sample.are_pinned]
    return {"speed": float(speeds.mean()) if len(speeds) else np.nan}
