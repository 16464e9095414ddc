"""All that the article's text reads: workflow/article/facts.typ is the other end."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from itertools import cycle
from pathlib import Path
from typing import Any

import pandas as pd

from ellicell.article.findings import peaks_on_decades
from ellicell.article.settings import differences

Rows = list[dict[str, Any]]


def _plain(value: Any) -> Any:
    """JSON has no NaN, and no infinity."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def _rows(table: pd.DataFrame) -> Rows:
    records = table.to_dict("records")
    return [{str(name): _plain(value) for name, value in row.items()} for row in records]


def _variants(path: Path) -> Rows:
    """A row for each variant of a long study, with its verdicts and its checks' values in lists."""
    found = []
    for _, claims in pd.read_csv(path, dtype={"measured": str}).groupby("variant", sort=False):
        values = [
            [_plain(float(v)) for v in text.split("; ")] for text in claims.measured.fillna("nan")
        ]
        intervals = [text.split("; ") for text in claims.interval]
        lists = {"verdicts": list(claims.verdict), "values": values, "intervals": intervals}
        found.append(_rows(claims)[0] | lists)
    return found


def _meshes_of_round_cells(runs: pd.DataFrame, config: Mapping[str, Any]) -> float | None:
    """The mean from a random start, which no check of the claims has."""
    own = (runs.start == "random") & (runs.oblateness == config["round_oblateness"])
    return _plain(float(runs.meshes[own & (runs.rotation == config["rotation"])].mean()))


def caption_of(path: Path) -> list[dict[str, str]]:
    """A caption of the report, as stretches of plain text, ``code`` and *emphasis*."""
    words = " ".join(path.read_text(encoding="utf-8").split())
    stretches = zip(cycle(("plain", "code", "emphasis")), re.split(r"``(.+?)``|\*(.+?)\*", words))
    return [{"kind": kind, "text": text} for kind, text in stretches if text]


def facts(
    run: Mapping[str, Any], tables: Iterable[Path], captions: Iterable[Path], reference: Path
) -> dict[str, Any]:
    """`run` has a run's `config`, its `reading`, and whether the model was `edited`.

    The long studies come from the folder `reference`.
    """
    read = {path.stem: pd.read_csv(path, dtype={"control_value": str}) for path in tables}
    runs = read.pop("runs")
    studied = json.loads((reference / "reference_studies.json").read_bytes())["config"]
    return {
        **run,
        "differences": differences(run["config"], studied),
        "tables": {name: _rows(table) for name, table in read.items()},
        "peaks_on_decades": peaks_on_decades(read["fig03_winding"]),
        "meshes_of_round_cells": _meshes_of_round_cells(runs, run["config"]),
        "captions": {path.stem: caption_of(path) for path in captions},
        "studies": {
            "config": studied,
            "readings": _variants(reference / "readings.csv"),
            "robustness": _variants(reference / "robustness.csv"),
            "meshes": _rows(pd.read_csv(reference / "meshes.csv")),
            "mechanism": _rows(pd.read_csv(reference / "mechanism.csv")),
        },
    }
