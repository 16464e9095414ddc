"""What the paper's two bar charts share."""

from typing import Any

import numpy as np
import pandas as pd

from ellicell.drawing.style import PALETTE

BARS: dict[str, Any] = {"color": PALETTE[7], "error_kw": {"lw": 0.6, "capsize": 2, "capthick": 0.6}}


def errors(rows: pd.DataFrame) -> np.ndarray:
    """Return the lengths of the error bars below and above each mean."""
    return np.maximum([rows.value - rows.low, rows.high - rows.value], 0)
