"""The last step of a cached run as an entry of a file: its cells, and the notes of `History`.

An entry is a dict of numbers and arrays. Notes are values recorded during the run, such as L_t: see
measures/history.py. A note that could not be taken is a `Gap`, whose text gives the reason.
"""

import json

import numpy as np

from ellicell.cache.store import Entry
from ellicell.measures.history import Gap, Notes, sample_steps
from ellicell.model.geometry import Integers
from ellicell.model.state import Cells


def cells_in(entry: Entry) -> Cells:
    x, y, vx, vy, angle, a, b = entry["values"]
    return Cells(int(entry["step"]), entry["cell"], x, y, vx, vy, angle, a, b)


def run_entry(replicate: int, cells: Cells, quadrants: Integers | None, notes: Notes) -> Entry:
    """Return the entry of a run. A note that is a Gap is stored as NaN, beside its text."""
    gaps = {name: str(note) for name, note in notes.items() if isinstance(note, Gap)}
    entry: Entry = {"replicate": replicate, "step": cells.step, "digest": cells.digest()}
    entry |= {"cell": cells.cell, "values": cells.values(), **notes, "gaps": json.dumps(gaps)}
    entry |= dict.fromkeys(gaps, np.nan)
    entry["quadrants"] = np.array([] if quadrants is None else quadrants, np.int8)
    # The figures read these two as curves, with a value for each sample step or each T_0.
    entry["growth"] = np.nan if "growth" in gaps else notes["growth"][1]
    entry["winding"] = [entry[name] for name in notes if name.startswith("winding_")]
    return entry


def notes_in(entry: Entry, names: list[str]) -> Notes:
    """Return the notes of these names, as they were given to `run_entry`."""
    notes = {name: entry[name] for name in names}
    gaps = {name: Gap(text) for name, text in json.loads(str(entry["gaps"])).items()}
    if "growth" not in gaps:
        notes["growth"] = np.array([sample_steps(int(entry["step"])), entry["growth"]])
    return notes | gaps


def quadrants_in(entry: Entry) -> Integers | None:
    """Return the quadrant in which each cell started, or None for a supply."""
    return entry["quadrants"].astype(np.int64) if len(entry["quadrants"]) else None
