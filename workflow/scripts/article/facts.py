"""Collect the data that the article's text reads through workflow/article/facts.typ."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from itertools import cycle
from pathlib import Path
from typing import Any

import pandas as pd

from ellicell.study.departures import departures
from scripts.article.findings import peaks_on_decades

Rows = list[dict[str, Any]]


def _for_json(value: Any) -> Any:
    """Replace NaN by None and an infinity by text, since JSON has neither."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def _rows(table: pd.DataFrame) -> Rows:
    records = table.to_dict("records")
    return [{str(name): _for_json(value) for name, value in row.items()} for row in records]


def _variants(path: Path) -> Rows:
    """Return a row for each variant of a long study, with its verdicts and values in lists."""
    found = []
    for _, claims in pd.read_csv(path, dtype={"measured": str}).groupby("variant", sort=False):
        values = [
            [_for_json(float(v)) for v in text.split("; ")]
            for text in claims.measured.fillna("nan")
        ]
        intervals = [text.split("; ") for text in claims.interval]
        lists = {"verdicts": list(claims.verdict), "values": values, "intervals": intervals}
        found.append(_rows(claims)[0] | lists)
    return found


def _meshes(runs: pd.DataFrame, config: Mapping[str, Any], shape: str) -> pd.Series:
    """Return each run's meshes from a random start, for the oblateness under the key `shape`."""
    chosen = (runs.start == "random") & (runs.oblateness == config[shape])
    return runs.meshes[chosen & (runs.rotation == config["rotation"])].dropna()


def caption_of(path: Path) -> list[dict[str, str]]:
    """Split a caption of the report into stretches of plain text, ``code`` and *emphasis*."""
    words = " ".join(path.read_text(encoding="utf-8").split())
    stretches = zip(cycle(("plain", "code", "emphasis")), re.split(r"``(.+?)``|\*(.+?)\*", words))
    return [{"kind": kind, "text": text} for kind, text in stretches if text]


def facts(
    run: Mapping[str, Any], tables: Iterable[Path], captions: Iterable[Path], reference: Path
) -> dict[str, Any]:
    """Return everything that the article may quote, as JSON data.

    `run` has the run's `config`, its `reading`, and whether the model was `edited`. The long
    studies come from the folder `reference`.
    """
    read = {path.stem: pd.read_csv(path, dtype={"control_value": str}) for path in tables}
    runs = read.pop("runs")
    studied = json.loads((reference / "reference_studies.json").read_bytes())["config"]
    return {
        **run,
        "differences": [each._asdict() for each in departures(run["config"], reference=studied)],
        "tables": {name: _rows(table) for name, table in read.items()},
        "peaks_on_decades": peaks_on_decades(read["fig03_winding"]),
        "meshes_of_round_cells": _for_json(
            float(_meshes(runs, run["config"], "round_oblateness").mean())
        ),
        "share_with_a_loop": _for_json(
            float((_meshes(runs, run["config"], "oblateness") > 0).mean())
        ),
        "captions": {path.stem: caption_of(path) for path in captions},
        "studies": {
            "config": studied,
            "readings": _variants(reference / "readings.csv"),
            "robustness": _variants(reference / "robustness.csv"),
            "meshes": _rows(pd.read_csv(reference / "meshes.csv")),
            "mechanism": _rows(pd.read_csv(reference / "mechanism.csv")),
        },
    }
