"""A row of any of the catalogue's measures, for a run at one step or for a mask.

Notes are what history.py records of a run's earlier steps. A Gap says why one could not be taken.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module

from ellicell.formats.trajectory import Trajectory
from ellicell.measures.catalog import Measure, check_winding, needs_of
from ellicell.measures.dimension import dimensions
from ellicell.measures.history import Gap, History, Notes
from ellicell.measures.raster import Pattern
from ellicell.measures.settings import Sample, Settings
from ellicell.model.geometry import Integers
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError


def _without_unused_squares(chosen: Mapping[str, Measure], settings: Settings) -> Settings:
    """Drop the second set of counting squares unless it was asked for, as it costs time."""
    if "second_dimension" in chosen:
        return settings
    return settings.replace(second_box_sides=settings.box_sides)


def history_for(
    chosen: Mapping[str, Measure], settings: Settings, run: Trajectory, reported: list[int]
) -> History:
    """Return a History that takes the notes which these measures need."""
    if reported[-1] in run.steps:
        check_winding(chosen, len(run.frames[run.steps.index(reported[-1])]))
    return History([*dict.fromkeys(needs_of(chosen).values())], run, reported, settings.fit_from)


def sample_of(run: Trajectory, cells: Cells, notes: Notes, quadrants: Integers | None) -> Sample:
    """Return one of a run's frames as the measures see it, in the part that led to it."""
    sample = Sample.of(cells, run.part_at(cells.step).setup, quadrants, notes)
    return replace(sample, are_pinned=run.are_pinned(cells))


def measure_step(
    sample: Sample, notes: Notes, chosen: Mapping[str, Measure], settings: Settings
) -> tuple[dict[str, float], dict[str, Gap]]:
    """Return the value of each measure, and the reason for each one that is left empty."""
    if not len(sample.cells):
        return dict.fromkeys(chosen, math.nan), dict.fromkeys(chosen, Gap("no cell is left"))
    needed = {name: notes.get(need) for name, need in needs_of(chosen).items()}
    gaps = {name: note for name, note in needed.items() if isinstance(note, Gap)}
    settings, found = _without_unused_squares(chosen, settings), dict(notes)
    for group in {chosen[name].group for name in chosen if name not in gaps}:
        if group:
            found |= import_module(f"ellicell.measures.{group}").summarise(sample, settings)
    found |= dict.fromkeys(gaps, math.nan)
    for name, measure in chosen.items():
        if name not in found and not measure.group:
            raise EllicellError(f"The catalogue gives {name} no group. Name its module there.")
        if name not in found:
            raise EllicellError(
                f"The catalogue lists {name}, but `summarise` in measures/{measure.group}.py does "
                "not return it. Add it there."
            )
    return {name: float(found[name]) for name in chosen}, gaps


def dimensions_of_mask(
    pattern: Pattern, chosen: Mapping[str, Measure], settings: Settings
) -> dict[str, float]:
    """Return a mask's `dimension` and `second_dimension`."""
    settings = _without_unused_squares(chosen, settings)
    first, second = dimensions(pattern, settings, settings.box_sides, settings.second_box_sides)
    return {"dimension": first, "second_dimension": second}
