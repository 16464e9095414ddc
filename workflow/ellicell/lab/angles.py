"""The unit and the convention of a table's angles, as far as its values show them."""

import math
import re
from dataclasses import replace

import numpy as np

from ellicell.formats.options import option
from ellicell.lab import tools
from ellicell.lab.table import Table
from ellicell.lab.tools import CELLPROFILER, CELLPROFILER_4, OWN, Tool
from ellicell.model.geometry import Floats
from ellicell.support.errors import EllicellError, warn

_ENOUGH = 5  # so many angles in degrees hardly ever all lie within ±π/2


def _with_version(table: Table, in_radians: bool) -> Tool:
    """Return the tool that wrote the table. For CellProfiler, also work out which version.

    The versions' angles differ by a quarter turn, and a file does not name its version.
    """
    tool, names = table.tool, list(map(tools.normalised, table.header.written))
    if tool.name != CELLPROFILER.name or {"zero", "turn"} & set(table.options.columns):
        return tool
    since_4 = any(map(tools.ONLY_IN_4.search, names))
    if not since_4 and not any(map(tools.ONLY_IN_3.search, names)):
        since_4 = in_radians
        warn(
            f"{table.source} does not show which CellProfiler wrote it, and was read as version "
            f"{4 if since_4 else 3}. Version {3 if since_4 else 4} would turn every cell by 90°. "
            "Settle it with "
            f"{option('format', 'cellprofiler4')}, or with cellprofiler3 for earlier versions."
        )
    known = CELLPROFILER_4 if since_4 else tools.CELLPROFILER_3
    return replace(tool, name=known.name, zero=known.zero, sense=known.sense)


def _advice_on_degrees(table: Table, tool: Tool) -> str:
    """Return the options that would read this table's angles as degrees."""
    options = table.options
    hint = f"If it is, say so with {options.more_columns('unit=degrees')}."
    if tool.name != OWN.name or {"turn", "zero", "y_axis"} & set(options.columns):
        return hint
    axes = "ab" if tool.semi_axes == 1 else ("major", "minor")
    keys = zip(("x", "y", "angle", *axes), ("x", "y", "angle", *"ab"), strict=True)
    mapping = ",".join(f"{key}={table.name(name)}" for key, name in keys if name in table.columns)
    hint += (
        " That takes y as pointing up. For cells measured in an image, give instead "
        f"{options.more_columns(f'{mapping},unit=degrees,turn=anticlockwise')}"
    )
    if "a" not in table.columns and not options.scale:
        hint += f" and, for lengths in µm, {option('scale', '0.02')}"
    return (
        f"{hint}. In either, add zero=y if the angles count from the vertical, and make it "
        "turn=clockwise if they turn that way on screen."
    )


def convention(table: Table, values: Floats) -> Tool:
    """Return the tool that wrote the table, with its version and its unit of angles settled.

    `values` are the table's angles. It warns if degrees look like radians, and refuses radians that
    look like degrees.
    """
    sizes = np.abs(values[~table.is_bad()])
    largest = sizes.max(initial=0)
    in_radians = len(sizes) >= _ENOUGH and 0 < largest <= 1.571
    tool = _with_version(table, in_radians)
    stated = table.options.columns.get("unit") or table.units["angle"].lower()
    if re.search("deg|°|º", stated):
        return replace(tool, degrees=True)
    # The first releases of CellProfiler 4 passed on the radians of regionprops.
    if re.search(r"\brad", stated) or (tool.name == CELLPROFILER_4.name and in_radians):
        tool = replace(tool, degrees=False)
    if tool.degrees and 0 < largest <= math.pi + 1e-3:
        warn(
            f"{table.source}: {table.name('angle')} was read in degrees, but is at most "
            f"{largest:.3g}. If it is in radians, give "
            f"{table.options.more_columns('unit=radians')}."
        )
    if not tool.degrees and largest > 6.2832:
        row = int(np.flatnonzero(~table.is_bad())[(sizes > 6.2832).argmax()])
        raise EllicellError(
            f"{table.source}, row {table.lines[row]}{table.place(row, 'angle')} looks like "
            f"degrees. {_advice_on_degrees(table, tool)}"
        )
    return tool
