"""Reading results/reference/runs.csv, and comparing a fresh run with its row.

A condition is everything that decides a run, except the number of its replicate.
"""

import csv
import math
from pathlib import Path
from typing import Any

from ellicell.cache.conditions import Condition
from ellicell.support.errors import EllicellError
from scripts.reference.folder import damaged
from scripts.reference.runlist import condition_columns, run_columns
from scripts.reference.tables import is_close

Rows = list[dict[str, str]]


def read_reference(folder: Path) -> tuple[dict[str, dict[str, str]], dict[str, Rows]]:
    """Return the parameters of each condition, and its runs."""

    def rows(name: str) -> Rows:
        with (folder / name).open(encoding="utf-8-sig", newline="") as file:
            found = list(csv.DictReader(file))
        if not found or any(
            "condition" not in row or None in row or None in row.values() for row in found
        ):
            raise damaged(folder / name)
        return found

    runs: dict[str, Rows] = {}
    for row in rows("runs.csv"):
        runs.setdefault(row["condition"], []).append(row)
    conditions = {row.pop("condition"): row for row in rows("conditions.csv")}
    for name, condition in conditions.items():
        for row in runs.get(name, []) if condition.get("windows") else []:
            if "mean_linearity" not in row:  # version 0.1 had the means under the plain names
                row |= {f"mean_{n}": row.pop(n) for n in ("linearity", "nematic_order") if n in row}
    if odd := sorted(conditions.keys() ^ runs.keys()):
        raise EllicellError(
            f"Of runs.csv and conditions.csv in {folder}, only one has {odd[0]}. Restore them with "
            "git, or run `snakemake reference`."
        )
    return conditions, runs


def explain_absence(condition: Condition, conditions: dict[str, dict[str, str]]) -> str:
    """Say how a condition that the reference lacks differs from the closest one that it has."""
    wanted = condition_columns(condition)
    closest = min(
        conditions.values(), key=lambda known: sum(known.get(k) != v for k, v in wanted.items())
    )
    changes = [
        f"{k} is {v}, not {closest.get(k) or 'the default'}"
        for k, v in wanted.items()
        if closest.get(k) != v
    ]
    return "the reference lacks this condition" + (f" ({'; '.join(changes)})" if changes else "")


def difference(fresh: dict[str, Any], condition: Condition, expected: dict[str, str]) -> str:
    """Say how a run with its measures differs from its row of the reference, or return ""."""
    if fresh["digest"] != expected.get("digest"):
        return f"ends in state {fresh['digest']}, not in {expected.get('digest')}"
    for name, value in run_columns(fresh, condition).items():
        if name == "digest" or name not in expected:  # a measure may be newer than the reference
            continue
        if not is_close("" if math.isnan(value) else repr(float(value)), expected[name]):
            return f"has {name} {value:.6g}, not {expected[name] or 'none'}"
    return ""
