"""Pairing each point of a figure with the reference's."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

SIDES = "this run", "reference"
LABELS = ["start", "boundary", "oblateness", "rotation", "colour", "replicate", "at"]
NUMBERS = ["value", "low", "high", "replicates"]


def read_sides(tables: list[Path], reference: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of means and the rows of cells, of both sides, with a column `side`."""
    means, cells = [], []
    for table in tables:
        for side, path in zip(SIDES, (table, reference / table.name), strict=True):
            if not path.exists():
                continue  # the figure is newer than the reference
            rows = pd.read_csv(path).rename(columns={"scene": "panel"}).assign(side=side)
            if "panel" not in rows:
                rows["panel"] = "a"
            if "measure" in rows:
                means.append(rows)
            else:  # figure 1 has a row for each boundary point of a cell
                rows = rows.drop_duplicates(["panel", "cell"]) if "k" in rows else rows
                cells.append(rows.rename(columns={"step": "at"}))
    none = [pd.DataFrame()]
    return pd.concat(means or none, ignore_index=True), pd.concat(cells or none, ignore_index=True)


def telling_labels(rows: pd.DataFrame, labels: list[str] = LABELS) -> list[str]:
    """Return the labels that tell the points of a panel apart, on either side.

    The other labels are the same throughout the panel. They may be what the user has changed, so
    they play no part in pairing.
    """
    chosen: list[str] = []
    for label in (each for each in labels if each in rows):
        before = len(rows.drop_duplicates(["side", *chosen]))
        if len(rows.drop_duplicates(["side", *chosen, label])) > before:
            chosen.append(label)
    return chosen


def snapshots_in(cells: pd.DataFrame) -> Iterator[tuple[dict[str, object], pd.DataFrame]]:
    """Yield the labels of each snapshot, and its cells on both sides."""
    for _, rows in cells.groupby("panel", sort=False) if len(cells) else ():
        labels = ["panel", *telling_labels(rows, [each for each in LABELS if each != "colour"])]
        for values, own in rows.groupby(labels, dropna=False):
            yield dict(zip(labels, values, strict=True)), own


def radii(cells: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each snapshot, with the cells' r.m.s. distance from their centre."""
    return pd.DataFrame(
        labels
        | {"measure": "snapshot_radius", "side": side, "replicates": 1}
        | {"value": np.sqrt(own.x.var(ddof=0) + own.y.var(ddof=0))}
        for labels, rows in snapshots_in(cells)
        for side, own in rows.groupby("side")
    )


def paired(means: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each point, with both its values and whether their intervals lie apart."""
    parts = []
    for _, rows in means.groupby(["panel", "measure"], sort=False):
        keys = ["panel", "measure", *telling_labels(rows)]
        ours, theirs = (rows[rows.side == side].reindex(columns=keys + NUMBERS) for side in SIDES)
        theirs = theirs.rename(columns={name: f"reference_{name}" for name in NUMBERS})
        parts.append(ours.merge(theirs, "outer", keys, indicator="has"))
    table = pd.concat(parts, ignore_index=True)
    names = {"both": "both", "left_only": "only this run", "right_only": "only the reference"}
    is_apart = (table.low > table.reference_high) | (table.high < table.reference_low)
    table = table.assign(
        difference=table.value - table.reference_value,
        apart=is_apart.astype("boolean").where(table.low.notna() & table.reference_low.notna()),
        side=table.has.map(names),
    )
    labels = [name for name in LABELS if name in table]
    numbers = [*NUMBERS, *(f"reference_{name}" for name in NUMBERS)]
    return table[["panel", "measure", *labels, *numbers, "difference", "apart", "side"]]
