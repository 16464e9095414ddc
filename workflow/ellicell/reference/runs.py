"""Simulating runs afresh, and comparing them with the rows of results/reference/runs.csv."""

import csv
import math
from pathlib import Path

from ellicell.analysis.runlist import condition_columns, run_columns
from ellicell.cache.conditions import Condition
from ellicell.cache.measuring import measure_replicate
from ellicell.cache.replicate import run_replicate, start_engine
from ellicell.measures.catalog import MEASURES
from ellicell.measures.settings import Settings
from ellicell.reference.folder import damaged
from ellicell.reference.tables import is_close
from ellicell.support.errors import EllicellError

Rows = list[dict[str, str]]


def read_reference(folder: Path) -> tuple[dict[str, dict[str, str]], dict[str, Rows]]:
    """The parameters of each condition, and its runs."""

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
    if odd := sorted(conditions.keys() ^ runs.keys()):
        raise EllicellError(
            f"Of runs.csv and conditions.csv in {folder}, only one has {odd[0]}. Restore them with "
            "git, or run `snakemake reference`."
        )
    return conditions, runs


def explain_absence(condition: Condition, conditions: dict[str, dict[str, str]]) -> str:
    """How a condition that the reference lacks differs from the closest one that it has."""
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


def compare(condition: Condition, settings: Settings, reference: Rows) -> str | None:
    """Run a replicate for each row of the reference. Returns the first difference, if any."""
    for replicate, expected in enumerate(reference):
        fresh = run_replicate(start_engine(condition, replicate, None), condition)
        if (digest := fresh["digest"]) != expected.get("digest"):
            return f"replicate {replicate} ends in state {digest}, not in {expected.get('digest')}"
        for group in {each.group for name, each in MEASURES.items() if expected.get(name)}:
            if group:
                fresh |= measure_replicate(fresh, condition.setup.torus, group, settings)
        for name, value in run_columns(fresh, condition).items():
            if name == "digest" or name not in expected:  # a measure may be newer than it
                continue
            if not is_close("" if math.isnan(value) else repr(float(value)), expected[name]):
                return (
                    f"replicate {replicate} has {name} {value:.6g}, not {expected[name] or 'none'}"
                )
    return None
