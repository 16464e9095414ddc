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


def write_run(path: str | Path, run: Trajectory, frames: Iterable[Cells], **notes: Any) -> None:
    """Write frames as they come, with the header of `run`. `read_run` ignores any `notes`."""

    def members() -> Iterator[tuple[str, Any]]:
        yield "header", write_header(run)
        yield from notes.items()
        if run.quadrants is not None:
            yield "quadrants", run.quadrants.astype(np.int8)
        if run.quadrant_cells is not None:
            yield "quadrant_cells", run.quadrant_cells.astype("<i8")
        steps = []
        for cells in frames:
            rows = np.empty(len(cells), _cell_dtype(run))
            for name in ("cell", *QUANTITIES):
                rows[name] = getattr(cells, name)
            for name in run.traits:
                rows[name] = cells.traits[name]
            steps.append(cells.step)
            yield f"step_{cells.step}", rows
            for name, values in cells.fields.items():
                yield f"step_{cells.step}_{name}", values.astype("<f8")
        yield "steps", np.array(steps, "<i8")

    write_arrays(path, members())


def _are_whole(values: NDArray[Any], largest: int) -> bool:
    """Is this a list of whole numbers from 0 to `largest`, with at least one?"""
    listed = values.ndim == 1 and values.size > 0 and values.dtype.kind in "iu"
    return listed and bool(values.min() >= 0 and values.max() <= largest)


def _are_rising(values: NDArray[Any], largest: int) -> bool:
    """Is this a list of whole numbers from 0 to `largest`, each larger than the one before?"""
    return _are_whole(values, largest) and bool((values[1:] > values[:-1]).all())


def _flaw(rows: NDArray[Any], step: int, run: Trajectory) -> str:
    """Return what is wrong with a frame, as the end of a sentence, or an empty string."""
    if rows.dtype != _cell_dtype(run) or rows.ndim != 1 or not 0 < len(rows) <= MAX_CELLS:
        return "is not a list of cells"
    numbers, angle, a, b = rows["cell"], rows["angle"], rows["a"], rows["b"]
    if not _are_whole(numbers, 2**53) or not np.diff(np.sort(numbers)).all():
        return "has cell numbers that repeat or are out of range"
    if not all(np.isfinite(rows[name]).all() for name in QUANTITIES):
        return "has values that are not finite"
    if not ((angle >= 0) & (angle <= np.pi) & (b >= 1e-6) & (a >= b) & (a <= 1e6)).all():
        return "has angles or semi-axes that are out of range"
    in_earlier_part = any(step < part.end for part in run.earlier)
    for name in run.traits:
        if in_earlier_part and np.isnan(rows[name]).all():
            continue
        if not (abs(rows[name]) <= LIMIT).all():
            return f"has values of the trait {name} that are out of range"
        if run.traits[name] is None and yet_to_come(run.setup, step):
            return f"awaits cells that have no value of the trait {name}"
    if run.next_cell is not None and numbers.max() >= run.next_cell:
        return "has cell numbers that were never given out"
    if run.quadrant_cells is not None:
        if not np.isin(numbers, run.quadrant_cells).all():
            return "has cells without a starting quadrant"
    elif run.quadrants is not None and len(run.quadrants) != len(rows):
        return "has more or fewer cells than there are quadrants"
    boundary, box = run.box_at(step)
    if boundary != "free" and max(abs(rows["x"]).max(), abs(rows["y"]).max()) > box:
        return "has cells outside the box"
    if (setup := run.setup) and setup.start == "supply":
        delivered = supplied(setup, step)
        if run.next_cell is None and not np.array_equal(numbers, np.arange(delivered)):
            return "has other cells than the supply had delivered"
        if ((numbers >= delivered) & (numbers < setup.cells)).any():
            return "has cells that the supply had yet to deliver"
    return ""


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
        if flaw := _flaw(rows, step, self._run):
            raise self._damaged(f"step {step} {flaw}")
        columns = {name: rows[name].copy() for name in ("cell", *QUANTITIES)}
        traits = {name: rows[name].copy() for name in self._run.traits}
        return Cells(step, **columns, traits=traits, fields=self._fields(step))

    def _fields(self, step: int) -> dict[str, NDArray[Any]]:
        """Read and check the fields at a step."""
        fields = {}
        for name, grid in self._run.grids.items():
            member = f"step_{step}_{name}"
            if member not in self._file and any(step < part.end for part in self._run.earlier):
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
        run = read_header(file["header"] if "header" in file else np.array(""), path, hint)
    except Flaw as flaw:
        raise damaged(f"its header {flaw}") from None
    steps = file["steps"]
    if not _are_rising(steps, 2**62):
        raise damaged("its steps are not whole numbers in rising order")
    if "quadrants" in file:
        if not _are_whole(quadrants := file["quadrants"], 3):
            raise damaged("its quadrants are not numbers from 0 to 3")
        run = replace(run, quadrants=quadrants.astype(np.int64))
        if "quadrant_cells" in file:
            numbers = file["quadrant_cells"]
            if not _are_rising(numbers, 2**53) or len(numbers) != len(quadrants):
                raise damaged("its quadrants do not each have a cell's number, in rising order")
            run = replace(run, quadrant_cells=numbers.astype(np.int64))
    return replace(run, frames=_FramesInFile(file, steps.tolist(), run, damaged))
