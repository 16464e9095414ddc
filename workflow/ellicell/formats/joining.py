"""Joining runs that follow each other into one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ellicell.formats.trajectory import Part, Trajectory, continued_rows
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError, warn

_IN_ORDER = "Give the runs in order, each continued from the one before, as by simulate(before)."


def _first_cells(before: Trajectory, after: Trajectory, number: int) -> Cells | None:
    """Return the cells with which `after` began, if known. It must begin where `before` ends."""
    end, first = before.frames[-1].step, after.frames[0]
    begin = first.step if after.began is None else after.began
    if after.began is None and len(after.frames) == 1 and begin > end:
        return None  # a file with only the last step does not say where its run began
    if begin != end:
        raise EllicellError(
            f"Run {number} begins at step {begin}, but the run before it ends at step {end}. "
            f"{_IN_ORDER}"
        )
    return first if first.step == end else after.origin


def _check_fit(before: Trajectory, after: Trajectory, begun: Cells | None) -> None:
    """Refuse parts with different periodic boxes, or that stem from different random starts."""
    if len({run.setup.torus if run.setup else 0.0 for run in (before, after)}) > 1:
        raise EllicellError(
            "These runs do not share their periodic box, by which a run's distances and "
            "displacements are measured. Give all the same one, or measure each run by itself."
        )
    starts = {
        (run.setup.seed, run.replicate)
        for run in (before, after)
        if run.setup and run.setup.start != "given"
    }
    if len(starts) > 1 and (begun is None or not np.isin(begun.x, before.frames[-1].x).any()):
        raise EllicellError(
            "These runs differ in their seed or replicate, and share no cell, so one does not "
            f"continue the other. {_IN_ORDER}"
        )


def _adapted(cells: Cells, traits: Sequence[str], lost: Sequence[str] = ()) -> Cells:
    """Return a frame with these traits, of which any new one is NaN, and without `lost` fields."""
    own = {name: cells.traits.get(name, np.full(len(cells), np.nan)) for name in traits}
    fields = {name: values for name, values in cells.fields.items() if name not in lost}
    return replace(cells, traits=own, fields=fields)


def _with_inherited_quadrants(before: Trajectory, after: Trajectory, begun: Cells) -> Trajectory:
    """Return the later run, with the starting quadrants that its cells had in the earlier one."""
    ended = before.frames[-1]
    known, own = before.quadrants_of(ended), after.quadrants_of(begun)
    if known is None or own is None or after.quadrant_cells is not None:
        return after
    rows = continued_rows(ended, begun)
    return replace(after, quadrants=np.where(rows >= 0, np.append(known, 0)[rows], own))


def _is_same_model(before: Trajectory, after: Trajectory) -> bool:
    """Return whether two runs would measure the same cells in the same way."""
    names = "setup", "replicate", "terms", "traits", "pinned"
    is_keyed = before.quadrant_cells is not None
    return not is_keyed and all(getattr(before, name) == getattr(after, name) for name in names)


def _joined(before: Trajectory, after: Trajectory, number: int) -> Trajectory:
    """Join a run, and one that is in a single part. `number` is that one's place, for messages."""
    ended, begun = before.frames[-1], _first_cells(before, after, number)
    _check_fit(before, after, begun)
    later = [cells for cells in after.frames if cells.step > ended.step]
    is_edited = begun is not None and not all(
        np.array_equal(getattr(ended, name), getattr(begun, name)) for name in ("cell", "x", "y")
    )
    if begun is not None:
        after = _with_inherited_quadrants(before, after, begun)

    part = Part(ended.step, before.bare(), ended if is_edited else None, begun is not None)
    earlier = before.earlier
    if earlier and earlier[-1].end == ended.step:  # `before` ends in an edit, and took no step
        first = earlier[-1].before_edit
        part = earlier[-1]._replace(before_edit=part.before_edit if first is None else first)
        earlier = (*earlier[:-1], part._replace(is_edit_known=begun is not None))
    elif is_edited or begun is None or not _is_same_model(before, after):
        earlier = (*earlier, part)

    traits, old = {**before.traits, **after.traits}, list(before.frames[:-1])
    lost = [name for name, grid in before.grids.items() if after.grids.get(name, grid) != grid]
    for name in lost:
        warn(f"The field {name} changes its grid, so the joined run has it only from then on.")
    if lost or len(traits) > len(before.traits):
        old = [_adapted(cells, list(traits), lost) for cells in old]
    new = [_adapted(ended, list(traits), lost) if begun is None else begun, *later]
    if list(traits) != list(after.traits):
        new = [_adapted(cells, list(traits)) for cells in new]
    unused = max(before.unused_number, after.unused_number)
    is_plain = after.next_cell is None and unused == after.frames[-1].cell.max(initial=-1) + 1
    return replace(
        after,
        frames=old + new,
        traits=traits,
        next_cell=None if is_plain else unused,
        earlier=earlier,
        began=before.began,
        origin=before.origin,
        has_shapes=before.has_shapes and after.has_shapes,
        has_ids=before.has_ids and after.has_ids,
        has_size=before.has_size and after.has_size,
    )


def _single_parts(run: Trajectory) -> Iterator[Trajectory]:
    """Yield the runs from which a run was joined."""
    steps, first, began, origin = run.steps, 0, run.began, run.origin
    for part in run.earlier:
        last = steps.index(part.end)
        frames = list(run.frames[first : last + 1])
        if part.before_edit is not None:
            frames[-1] = _adapted(part.before_edit, list(run.traits))
        yield replace(part.run, frames=frames, traits=run.traits, began=began, origin=origin)
        first, began, origin = last + (not part.is_edit_known), part.end, None
    yield replace(run, frames=run.frames[first:], earlier=(), began=began, origin=origin)


def join_runs(runs: Sequence[Trajectory]) -> Trajectory:
    """Return one run with the saved steps of all, in which each part keeps its own parameters."""
    whole = runs[0]
    for number, run in enumerate(runs[1:], 2):
        for part in _single_parts(run):
            whole = _joined(whole, part, number)
    return whole
