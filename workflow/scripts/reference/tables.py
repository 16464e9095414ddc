"""Comparing a table, or any text, with its copy in the reference."""

import csv
import math
from collections.abc import Iterable
from itertools import zip_longest
from os.path import commonprefix
from pathlib import Path
from typing import NamedTuple

from ellicell.engine.edited import LABEL

TOLERANCE = 1e-5  # tables have six digits, of which the last can vary with a library's logarithm

Row = dict[str, str]


class Comparison(NamedTuple):
    agrees: bool
    remark: str = ""  # empty if the bytes are equal


def is_close(one: str, other: str) -> bool:
    """Are two entries the same text, or numbers within the tolerance?"""
    try:
        return one == other or math.isclose(
            float(one), float(other), rel_tol=TOLERANCE, abs_tol=1e-12
        )
    except ValueError:
        return False


def lines_of(path: Path) -> list[str]:
    """Read a file's lines without the label of an edited model, so that only results differ."""
    return path.read_text(encoding="utf-8-sig", errors="replace").replace(LABEL, "").splitlines()


def _excerpt(line: str | None, start: int) -> str:
    """Return part of a line, with its invisible characters escaped."""
    if line is None:
        return "(nothing)"
    before = "…" if start else ""
    after = "…" if len(line) > start + 200 else ""
    return f"{before}{line[start : start + 200]!r}{after}"


def _differing(place: str, ours: str | None, theirs: str | None) -> Comparison:
    """Return a failed comparison that shows where two lines differ."""
    start = max(0, len(commonprefix([ours or "", theirs or ""])) - 100)
    shown = [_excerpt(line, start) for line in (ours, theirs)]
    return Comparison(
        False, f"{place} differs\n      now:       {shown[0]}\n      reference: {shown[1]}"
    )


def first_difference(
    ours: Iterable[Row], theirs: Iterable[Row], columns: list[str]
) -> Comparison | None:
    """Return the first row in which two tables differ in these columns, if there is one."""
    for number, (row, expected) in enumerate(zip_longest(ours, theirs), 1):
        if row is None or expected is None:
            shown = (
                ",".join(map(str, each.values())) if each else None for each in (row, expected)
            )
            return _differing(f"row {number}", *shown)
        changed = [n for n in columns if not is_close(row[n] or "", expected[n] or "")]
        if row.get("value") == "":  # older references count the replicates that gave no value
            changed = [name for name in changed if name not in ("replicates", "note")]
        if changed:
            # Entries that agree are shown alike, so that the excerpt is of one that does not.
            other = row | {name: expected[name] for name in changed}
            shown = (",".join(each[name] or "" for name in columns) for each in (row, other))
            return _differing(f"row {number} ({', '.join(changed)})", *shown)
    return None


def _compare_tables(lines: list[str], known: list[str]) -> Comparison:
    """Compare two CSV tables, without columns that the reference lacks, such as new measures."""
    ours, theirs = csv.DictReader(lines), csv.DictReader(known)
    columns, wanted = list(ours.fieldnames or ()), list(theirs.fieldnames or ())
    if not wanted or not set(wanted) <= set(columns):
        return _differing("the header", ",".join(columns), ",".join(wanted))
    if difference := first_difference(ours, theirs, wanted):
        return difference
    if new := [name for name in columns if name not in wanted]:
        return Comparison(True, f"agrees, but the reference lacks {', '.join(new)}")
    return Comparison(True, f"agrees to a relative {TOLERANCE:g}, though not byte for byte")


def compare_text(ours: Path, theirs: Path) -> Comparison:
    """Compare a CSV table by its entries, and any other text by its lines."""
    if not theirs.is_file():
        return Comparison(False, "the reference lacks it")
    if ours.read_bytes() == theirs.read_bytes():
        return Comparison(True)
    if ours.suffix == ".csv":
        return _compare_tables(lines_of(ours), lines_of(theirs))
    for number, (line, expected) in enumerate(zip_longest(lines_of(ours), lines_of(theirs)), 1):
        if line != expected:
            return _differing(f"line {number}", line, expected)
    return Comparison(
        True, "agrees, but for its line ends, a byte-order mark or the label of an edited model"
    )
