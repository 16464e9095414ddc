"""Telling a saved run from a table or an image, and choosing one of a file's frames."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeGuard

from ellicell.formats.archive import read_run
from ellicell.formats.options import TableOptions, option
from ellicell.formats.trajectory import Trajectory
from ellicell.support.errors import EllicellError, warn

if TYPE_CHECKING:
    from pandas import DataFrame

IMAGE_ENDINGS = (
    *(".png", ".tif", ".tiff", ".bmp", ".jpg", ".jpeg"),
    *(".gif", ".pbm", ".pgm", ".ppm", ".pnm", ".npy", ".btf"),
    *(".webp", ".czi", ".nd2", ".lif"),  # these are refused as images, with the hint
)
_LISTED = 8

Frame = float | dict[str, str] | None


def listed(names: Sequence[str]) -> str:
    """Join names with commas, and leave out the middle of a long list."""
    return ", ".join(names if len(names) <= _LISTED else [*names[:3], "…", *names[-2:]])


def choose_frame(
    path: str | Path,
    present: Sequence[float],
    frame: Frame,
    legend: str = "",
    how: str = "",
) -> float:
    """Return the frame that was asked for, or the only one. Otherwise list those present."""
    how = how or option("frame")
    if isinstance(frame, dict):
        raise EllicellError(f"{path} has no columns to choose by. Give {how} a number.")
    if frame in present or (frame is None and len(present) == 1):
        return present[0] if frame is None else frame
    count = f"{len(present):,} frames or images" if len(present) > 1 else "one frame"
    wanted = "" if frame is None else f"no frame {frame:.12g}; it has "
    legend = legend or listed([f"{value:.12g}" for value in present])
    raise EllicellError(f"{path} has {wanted}{count}: {legend}. Choose one with {how}.")


def _from_archive(path: str | Path, options: TableOptions) -> Trajectory:
    """Read a saved run, or its chosen step, and warn of options that apply only to tables."""
    if options.scale is not None:
        raise EllicellError(f"{path} is in model units already. Leave out the scale.")
    for name in "format", "columns", "object", "sheet", "skip_bad_rows":
        if getattr(options, name):
            warn(f"{path} is a saved run and no table, so {option(name)} had no effect on it.")
    stored = read_run(path)
    if options.frame is not None:
        step = int(choose_frame(path, stored.steps, options.frame))
        stored = stored.until(step, with_earlier=False)
    return stored.with_traits(options.traits, str(path))


def is_saved_run(path: "str | Path | DataFrame") -> TypeGuard[str | Path]:
    """Return True for a saved run and False for a table, and refuse any other kind of file."""
    ending = Path(path).suffix.lower() if isinstance(path, str | Path) else ""
    if ending == ".gsd":
        raise EllicellError(f"{path} is for OVITO, and is not read back. Save the run as .npz.")
    if ending in (".xls", ".ods", ".numbers", ".mat"):
        raise EllicellError(f"{path} is in a format that is not read. Save it as .xlsx or CSV.")
    if ending in IMAGE_ENDINGS:
        raise EllicellError(
            f"{path} is not a table of cells or a run, but an image. Only `measure` takes masks."
        )
    return ending == ".npz"


def read_cells(
    path: "str | Path | DataFrame", options: TableOptions | None = None, oblateness: float = 0.8
) -> Trajectory:
    """Read a saved run or a table. `oblateness` shapes cells that have no axes."""
    options = options or TableOptions()
    if is_saved_run(path):
        return _from_archive(path, options)
    from ellicell.lab.cells import Need, read_table  # which loads pandas

    return read_table(path, options, Need(), oblateness)[0]
