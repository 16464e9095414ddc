"""Simulate a block of replicates."""

from functools import cache
from importlib import import_module
from typing import Any

from ellicell.cache import store
from ellicell.cache.conditions import Condition
from ellicell.cache.entries import run_entry
from ellicell.engine.run import Engine
from ellicell.formats.trajectory import Trajectory
from ellicell.jobs.script import Output, run
from ellicell.measures.history import History
from ellicell.model.state import Cells
from ellicell.support.digests import key_of_arrays
from ellicell.support.errors import EllicellError


@cache
def terms_of(condition: Condition) -> dict[str, Any]:
    """Load a condition's terms, and return them with the starts of their fields."""
    terms = import_module("ellicell.terms.term").gather_terms(condition.terms_file)
    fields = import_module("ellicell.terms.field")
    starts = fields.field_starts(terms, condition.terms, condition.setup)
    if starts and key_of_arrays(starts.values()) != condition.field_starts:
        raise EllicellError(
            f"A field of {condition.terms_file} starts at other values than it did a moment ago. "
            "If you changed it, run the same command again. Else seed its random numbers."
        )
    return {"terms": terms, "records": condition.terms, "field_starts": starts}


def start_engine(condition: Condition, replicate: int, cells: Cells | None = None) -> Engine:
    """Return the engine of a replicate at step 0, or at the step of some of its `cells`."""
    if not condition.terms:
        return Engine(condition.setup, replicate, cells, engine=condition.engine)
    # Imported by name, so that the code for users' terms is not in the key of the paper's runs.
    extended = import_module("ellicell.terms.running").ExtendedEngine
    terms = terms_of(condition)
    return extended(
        condition.setup, replicate, cells, engine=condition.engine, defaults={}, **terms
    )


def simulate(condition: Condition, replicate: int) -> store.Entry:
    """Run one replicate, and return its entry."""
    engine = start_engine(condition, replicate)
    quadrants = None if condition.setup.start == "supply" else engine.state().quadrants()
    history = History(
        condition.notes, Trajectory(setup=condition.setup), [condition.steps], fit_from=0
    )
    ((cells, notes),) = history.follow(engine)
    return run_entry(replicate, cells, quadrants, notes)


def main(runs: Output, condition: Condition, first: int, last: int, reuse: bool = False) -> None:
    """Make replicates first…last − 1. With `reuse`, those in another cached block are copied."""
    entries: list[store.Entry] = []
    if reuse:
        entries = max(store.finished_entries(runs, range(first, last)), key=len, default=[])
    entries += [simulate(condition, replicate) for replicate in range(first + len(entries), last)]
    store.save(runs, condition, entries)


if __name__ == "__main__":
    run(main)
