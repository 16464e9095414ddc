"""The form of results/runs.csv and results/conditions.csv, which `verify` compares with."""

from typing import Any

import numpy as np

from ellicell.cache.conditions import Condition
from ellicell.measures.catalog import MEASURES


def run_columns(values: Any, condition: Condition) -> dict[str, Any]:
    """Return the columns of runs.csv for one run or many, from their measured `values`.

    The winding number gets a column for each of its windows T_0.
    """
    names = ["digest", "extent", "touched"]
    names += [name for name, measure in MEASURES.items() if measure.group and name in values]
    names += ["travel"] if condition.windows else []
    return {name: values[name] for name in names} | {
        f"winding_{window}": np.asarray(values["winding"])[..., k]
        for k, window in enumerate(condition.windows)
    }


def condition_columns(condition: Condition) -> dict[str, str]:
    """Return a condition's parameters as text that loses no digit."""
    values = condition.parameters | {
        "steps": condition.steps,
        "windows": " ".join(map(str, condition.windows)),
    }
    return {name: str(value) for name, value in values.items()}
