"""Our own run format, .npz. docs/commands.md describes it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ellicell.formats.arrays import ArrayFile, write_arrays
from ellicell.formats.header import Flaw, read_header, write_header
from ellicell.formats.trajectory import Trajectory, yet_to_come
from ellicell.model.setup import MAX_CELLS
from ellicell.model.starts import supplied
from ellicell.model.state import QUANTITIES, Cells
from ellicell.support.errors import EllicellError
from ellicell.terms.traits import LIMIT


def _cell_dtype(run: Trajectory) -> np.dtype[Any]:
    """Return the type of one cell's record in the file."""
    return np.dtype([("cell", "<i8"), *((name, "<f8") for name in (*QUANTITIES, *run.traits))])


def _records(cells: Cells, run: Trajectory) -> NDArray[Any]:
    """Return a frame as the file holds it, with a record for each cell."""
    rows = np.empty(len(cells), _cell_dtype(run))
    for name in ("cell", *QUANTITIES):
        rows[name] = getattr(cells, name)
    for name in run.traits:
        rows[name] = cells.traits.get(name, np.nan)
    return rows


def _quadrant_members(run: Trajectory, prefix: str = "") -> Iterator[tuple[str, Any]]:
    if run.quadrants is not None:
        yield f"{prefix}quadrants", run.quadrants.astype(np.int8)
    if run.quadrant_cells is not None:
        yield f"{prefix}quadrant_cells", run.quadrant_cells.astype("<i8")


def write_run(path: str | Path, run: Trajectory, frames: Iterable[Cells], **notes: Any) -> None:
    """Write frames as they come, with the header of `run`. `read_run` ignores any `notes`."""

    def members() -> Iterator[tuple[str, Any]]:
        yield "header", write_header(run)
        yield from notes.items()
        yield from _quadrant_members(run)
        for part in run.earlier:
            yield from _quadrant_members(part.run, f"part_{part.end}_")
            if part.before_edit is not None:
                yield f"part_{part.end}_cells", _records(part.before_edit, run)
        steps = []
        for cells in frames:
            steps.append(cells.step)
            yield f"step_{cells.step}", _records(cells, run)
            for name, values in cells.fields.items():
                yield f"step_{cells.step}_{name}", values.astype("<f8")
        yield "steps", np.array(steps, "<i8")

    write_arrays(path, members())


def _are_whole(values: NDArray[Any], largest: int) -> bool:
    """Is this a list of whole numbers from 0 to `largest`?"""
    listed = values.ndim == 1 and values.dtype.kind in "iu"
    return listed and bool(values.min(initial=0) >= 0 and values.max(initial=0) <= largest)


def _are_rising(values: NDArray[Any], largest: int) -> bool:
    """Is this a list of whole numbers from 0 to `largest`, each larger than the one before?"""
    return _are_whole(values, largest) and bool((values[1:] > values[:-1]).all())


def _flaw(rows: NDArray[Any], step: int, whole: Trajectory, run: Trajectory) -> str:
    """Return what is wrong with a frame of the part `run`, as the end of a sentence, or ""."""
    if rows.dtype != _cell_dtype(whole) or rows.ndim != 1 or len(rows) > MAX_CELLS:
        return "is not a list of cells"
    numbers, angle, a, b = rows["cell"], rows["angle"], rows["a"], rows["b"]
    if not _are_whole(numbers, 2**53) or not np.diff(np.sort(numbers)).all():
        return "has cell numbers that repeat or are out of range"
    if not all(np.isfinite(rows[name]).all() for name in QUANTITIES):
        return "has values that are not finite"
    if not ((angle >= 0) & (angle <= np.pi) & (b >= 1e-6) & (a >= b) & (a <= 1e6)).all():
        return "has angles or semi-axes that are out of range"
    for name in whole.traits:
        if whole.earlier and np.isnan(rows[name]).all():
            continue
        if not (abs(rows[name]) <= LIMIT).all():
            return f"has values of the trait {name} that are out of range"
        if run.traits.get(name) is None and yet_to_come(run.setup, step):
            return f"awaits cells that have no value of the trait {name}"
    if run.next_cell is not None and (numbers >= run.next_cell).any():
        return "has cell numbers that were never given out"
    if run.quadrant_cells is not None:
        if not np.isin(numbers, run.quadrant_cells).all():
            return "has cells without a starting quadrant"
    elif run.quadrants is not None and len(run.quadrants) != len(rows):
        return "has more or fewer cells than there are quadrants"
    if not (setup := run.setup):
        return ""
    if setup.boundary != "free" and (abs(np.array([rows["x"], rows["y"]])) > setup.box).any():
        return "has cells outside the box"
    if setup.start == "supply":
        delivered = supplied(setup, step)
        if run.next_cell is None and not np.array_equal(numbers, np.arange(delivered)):
            return "has other cells than the supply had delivered"
        if ((numbers >= delivered) & (numbers < setup.cells)).any():
            return "has cells that the supply had yet to deliver"
    return ""


def _cells(rows: NDArray[Any], step: int, run: Trajectory) -> Cells:
    columns: dict[str, Any] = {name: rows[name].copy() for name in ("cell", *QUANTITIES)}
    return Cells(step, **columns, traits={name: rows[name].copy() for name in run.traits})


class _FramesInFile(Sequence[Cells]):
    """Frames that are read and checked as they are asked for."""

    def __init__(
        self,
        file: ArrayFile,
        steps: list[int],
        run: Trajectory,
        damaged: Callable[[str], Exception],
    ) -> None:
        self._file, self.steps, self._run, self._damaged = file, steps, run, damaged

    def __len__(self) -> int:
        return len(self.steps)

    @overload
    def __getitem__(self, index: int) -> Cells: ...
    @overload
    def __getitem__(self, index: slice) -> list[Cells]: ...
    def __getitem__(self, index: int | slice) -> Cells | list[Cells]:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        step = self.steps[index]
        rows = self._file[f"step_{step}"]
        if flaw := _flaw(rows, step, self._run, self._run.part_at(step + 1)):
            raise self._damaged(f"step {step} {flaw}")
        return replace(_cells(rows, step, self._run), fields=self._fields(step))

    def _fields(self, step: int) -> dict[str, NDArray[Any]]:
        """Read and check the fields at a step."""
        fields = {}
        for name, grid in self._run.grids.items():
            member = f"step_{step}_{name}"
            if member not in self._file and self._run.earlier:
                continue
            values = self._file[member]
            fits = values.dtype == "<f8" and values.shape == (grid.squares, grid.squares)
            if not (fits and (np.isfinite(values) & (values >= 0)).all()):
                raise self._damaged(f"the field {name} at step {step} is not a grid of values ≥ 0")
            fields[name] = values.copy()
        return fields


def read_run(path: str | Path, hint: str = "Simulate it again, or use another copy.") -> Trajectory:
    """Open a saved run, whose frames keep the file open.

    `hint` says what to do if it is damaged.
    """

    def damaged(flaw: str) -> EllicellError:
        return EllicellError(f"{path} is damaged: {flaw}. {hint}")

    file = ArrayFile(path, hint)
    try:
        run, version = read_header(file["header"] if "header" in file else np.array(""), path, hint)
    except Flaw as error:
        raise damaged(f"its header {error}") from None
    steps = file["steps"]
    if not (steps.size and _are_rising(steps, 2**62)):
        raise damaged("its steps are not whole numbers in rising order")

    def with_quadrants(run: Trajectory, prefix: str) -> Trajectory:
        if f"{prefix}quadrants" not in file:
            return run
        if not _are_whole(quadrants := file[f"{prefix}quadrants"], 3):
            raise damaged("its quadrants are not numbers from 0 to 3")
        run = replace(run, quadrants=quadrants.astype(np.int64))
        if f"{prefix}quadrant_cells" not in file:
            return run
        numbers = file[f"{prefix}quadrant_cells"]
        if not _are_rising(numbers, 2**53) or len(numbers) != len(quadrants):
            raise damaged("its quadrants do not each have a cell's number, in rising order")
        return replace(run, quadrant_cells=numbers.astype(np.int64))

    parts = []
    for part in run.earlier:
        prefix = f"part_{part.end}_" if version >= 5 else ""  # before, parts shared the quadrants
        part = part._replace(run=with_quadrants(part.run, prefix))
        if f"part_{part.end}_cells" in file:
            rows = file[f"part_{part.end}_cells"]
            if flaw := _flaw(rows, part.end, run, part.run):
                raise damaged(f"step {part.end} {flaw}")
            part = part._replace(before_edit=_cells(rows, part.end, run))
        parts.append(part)
    run = replace(with_quadrants(run, ""), earlier=tuple(parts))
    return replace(run, frames=_FramesInFile(file, steps.tolist(), run, damaged))
