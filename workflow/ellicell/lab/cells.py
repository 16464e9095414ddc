"""Cells from a table, in the model's units and conventions.

A picture is the set of rows that show one frame or image. `found` maps each quantity, such as x or
angle, to its numbers in all rows. A table is "own" if it has ellicell's columns, and not a tool's.
"""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ellicell.formats.options import TableOptions, option
from ellicell.formats.trajectory import Trajectory
from ellicell.lab.angles import convention
from ellicell.lab.frames import Frames
from ellicell.lab.leaps import check_for_leaps
from ellicell.lab.table import Table
from ellicell.lab.tools import FIJI, OWN, PIXELS, Tool, micrometres_in
from ellicell.lab.tracks import NO_TRACK, in_track_order, track_numbers
from ellicell.measures.lags import Tracks
from ellicell.model.geometry import Floats, Integers, fold_angles
from ellicell.model.setup import MAX_CELLS, UNIT_MICROMETRES, semi_axes
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError, warn

if TYPE_CHECKING:
    from pandas import DataFrame

SMALLEST, LARGEST = 1e-6, 1e6  # semi-axes, in model units

Columns = dict[str, Floats]


@dataclass(frozen=True)
class Need:
    """What the measures need from a table, beyond the single picture that a start takes."""

    every_frame: bool = False
    earlier: bool = False  # a run's other steps too, beside the chosen one
    ids: bool = False  # a film's other frames too, with the cells numbered by their tracks
    pixel_size: float | None = None  # lengths at their true size


def _columns(table: Table) -> Columns:
    """Return each quantity's numbers in all rows, and mark the bad rows."""
    own = table.tool.name == OWN.name
    counts = [name for name in ("frame", "cell") if own and name in table.columns]
    if "frame" in table.options.columns and own:
        counts.remove("frame")
    name: str
    measured = [name for name in table.header.columns if name not in ("frame", "cell", "id")]
    found = {name: table.numbers(name) for name in measured}
    found |= {name: table.whole_numbers(name) for name in counts}
    if "a" in found:
        for name in "ab":
            table.mark(found[name] <= 0, name, "must be more than 0")
        table.mark(found["b"] > found["a"], "b", f"exceeds {table.name('a')}, the long axis")
    for name in {"x", "y", "vx", "vy", "x_offset", "y_offset"} & set(found):
        table.mark(np.abs(found[name]) > 1e290, name, "is too large")
    return found


def _cells(
    table: Table, found: Columns, traits: Columns, rows: Integers, scale: float, oblateness: float
) -> Cells:
    """Return some rows as cells, with their lengths multiplied by `scale`.

    Apart from that factor, `found` must already be in the model's conventions. `oblateness` shapes
    the cells if the table has no axes.
    """
    x, y, vx, vy = (
        scale * found[name][rows] if name in found else np.zeros(len(rows))
        for name in ("x", "y", "vx", "vy")
    )
    a, b = (np.full(len(rows), axis) for axis in semi_axes(oblateness))
    if "a" in found:
        a, b = (scale * found[name][rows].clip(0, 1e99) for name in "ab")
        for name, wrong in ("a", a > LARGEST), ("b", b < SMALLEST):
            if wrong.any():
                row = rows[wrong.argmax()]
                raise EllicellError(
                    f"{table.source}, row {table.lines[row]}{table.place(row, name)} is outside "
                    f"{SMALLEST:g} to {LARGEST:g} model units. Fix it, or set {option('scale')}."
                )
    numbers = found["cell"][rows].astype(np.int64) if "cell" in found else np.arange(len(rows))
    row_traits = {name: values[rows] for name, values in traits.items()}
    return Cells(0, numbers, x, y, vx, vy, fold_angles(found["angle"][rows]), a, b, row_traits)


def _unused(table: Table, frames: Frames) -> tuple[str, ...]:
    """Return the unused columns of a user's own table that no warning has named yet."""
    if table.tool.name not in (OWN.name, "mapped"):
        return ()
    known = {"", *frames.chosen, *table.header.unused_axes()}
    return tuple(dict.fromkeys(n for n in table.header.unused_columns().values() if n not in known))


def _ends_in_summary(found: Columns) -> bool:
    """Return whether the last four rows are Fiji's mean, SD, min and max, without labels."""
    return len(found["x"]) > 5 and all(
        np.allclose(values[[-4, -2, -1]], [f(values[:-4]) for f in (np.mean, min, max)], atol=0.01)
        and np.isclose(values[-3], np.std(values[:-4], ddof=1), atol=0.01)
        for values in (found["x"].clip(-1e99, 1e99), found["y"].clip(-1e99, 1e99))
    )


def _scale(table: Table, pixel_size: float | None) -> tuple[float | None, str]:
    """Return the factor into model units, or None if the table gives none, and the reason.

    With a pixel size, lengths must come out as true µm.
    """
    scale, unit = table.options.scale, table.units["x"]
    stated, own = micrometres_in(unit), table.tool.name == OWN.name
    if scale:
        size = scale * UNIT_MICROMETRES
        if pixel_size and not (own or stated or np.isclose(size, [1, pixel_size]).any()):
            warn(
                f"By the scale, a length of 1 in {table.source} is {size:g} µm, and not a pixel of "
                f"{pixel_size:g} µm. If the table is in such pixels, leave out {option('scale')}."
            )
        return scale, "as asked"
    if pixel_size and stated:
        return stated / UNIT_MICROMETRES, f"as they are in {unit}"
    if pixel_size:
        table.warn_of_unknown_unit("model units" if own else "pixels")
    if pixel_size and (not own or PIXELS.search(unit)):
        why = f"as pixels of {pixel_size:g} µm; for a table in µm, give {option('scale', '0.02')}"
        return pixel_size / UNIT_MICROMETRES, why
    in_doubt = pixel_size and "vx" not in table.columns and _has_size(table, None)
    if own and (stated or PIXELS.search(unit) or in_doubt):
        gives = f"gives lengths in {unit}, but they" if unit else "gives no unit, so its lengths"
        warn(
            f"{table.source} {gives} were taken as model units of 50 µm. For µm, add "
            f"{option('scale', '0.02')}."
        )
    return None, "so that the mean cell has the model's area"


def _has_size(table: Table, scale: float | None) -> bool:
    """Return whether a length of 1, after any `scale`, is known or can be taken to be 50 µm."""
    if stated := micrometres_in(table.units["x"]):
        return math.isclose((scale or 1) * UNIT_MICROMETRES, stated)
    of_a_tracker = "vx" not in table.columns and table.header.id_column() is not None
    filmed = table.tool.name != OWN.name or of_a_tracker or PIXELS.search(table.units["x"])
    return bool(scale) or not filmed


def _scale_to_model_area(table: Table, found: Columns, rows: Integers) -> float:
    """Return the scale at which the mean of a × b is 1."""
    if "a" not in found:
        raise EllicellError(
            f"{table.source} has no axes from which to tell a cell's size. Give {option('scale')}: "
            "0.02 for µm."
        )
    areas = found["a"][rows].clip(1e-99, 1e99) * found["b"][rows].clip(1e-99, 1e99)
    return 1 / math.sqrt(math.fsum(areas) / len(rows))


def _note(table: Table, tool: Tool, frames: Frames, count: int, scaling: str) -> str:
    """Return the note that tells the user how an imaging tool's table was read."""
    which = [table.header.object] if table.header.object else []
    which += [f"{name} {value}" for name, value in frames.chosen.items()]
    if table.summary_rows:
        which.append("without the summary's rows")
    note = f"{table.source}: read {count:,} cells from a {tool.name} table"
    if which:
        note += f" ({', '.join(which)})"
    return (
        f"{note}, with angles in {'degrees' if tool.degrees else 'radians'}. Lengths were "
        f"multiplied by {scaling}. The cells are centred on the origin and at rest, with y "
        "pointing up."
    )


def _pictures(
    table: Table, frames: Frames, found: Columns, need: Need
) -> tuple[dict[int, Integers], dict[int, Integers]]:
    """Return two dicts of the rows at each step: the steps to read, and those the user chose."""
    steps = found["frame"].astype(np.int64) if "frame" in found else None
    if need.every_frame and steps is None:
        return (film := frames.film()), film
    chosen = {0 if steps is None else int(steps[rows[0]]): rows for rows in frames.pictures(steps)}
    tracked = "cell" in found or table.header.id_column() is not None
    others = (need.earlier and steps is not None) or (need.ids and tracked)
    if len(chosen) > 1 or not others or len(film := frames.film()) == 1:
        return chosen, chosen
    (rows,) = chosen.values()
    return film, {step: each for step, each in film.items() if rows[0] in each}


def _steps_of_rows(table: Table, pictures: dict[int, Integers]) -> tuple[Integers, Integers]:
    """Return the step of every row of the table, and the rows that are in a picture."""
    steps = np.zeros(len(table.lines), np.int64)
    for step, each in pictures.items():
        steps[each] = step
    return steps, np.concatenate(list(pictures.values()))


def _check_tracks(table: Table, found: Columns, pictures: dict[int, Integers]) -> None:
    """Check that the cells of a film, as `found` numbers them, do not leap."""
    steps, rows = _steps_of_rows(table, pictures)
    numbers = found["cell"].astype(np.int64)
    rows = rows[in_track_order(numbers[rows], steps[rows])]
    x, y = (found[name][rows].clip(-1e100, 1e100) for name in "xy")
    tracks = Tracks(numbers[rows], steps[rows], x, y, found["angle"][rows])
    column = table.header.id_column()
    if column is None or (table.tool.name == OWN.name and "cell" in table.columns):
        column = table.header.columns["cell"]
    check_for_leaps(table, tracks, rows, column)


def _number_by_track(table: Table, pictures: dict[int, Integers]) -> tuple[Floats, str] | None:
    """Return each row's track number and a note for the user, or None if there are no tracks.

    A row that belongs to no track gets a negative number of its own.
    """
    if (column := table.header.id_column()) is None or len(pictures) < 2:
        return None
    (steps, rows), numbers = _steps_of_rows(table, pictures), np.zeros(len(table.lines), np.int64)
    numbers[rows] = track_numbers(table, column, steps, rows)
    if numbers.max() + 1 == np.count_nonzero(numbers[rows] != NO_TRACK):
        return None  # they number spots, and no tracks
    note = f"The cells of {table.source} were followed by {table.header.written[column]}."
    if len(stray := np.flatnonzero(numbers == NO_TRACK)):
        numbers[stray] -= stray
        note += f" Spots without a track were left out of msd: {len(stray):,}."
    return numbers.astype(float), note


def _from_table(table: Table, oblateness: float, need: Need) -> tuple[Trajectory, list[int]]:
    """Convert a table to the model's conventions. Return it, and the steps that were chosen."""
    found, own = _columns(table), table.tool.name == OWN.name
    if table.tool.name == FIJI.name and not table.summary_rows and _ends_in_summary(found):
        found = {name: values[:-4] for name, values in found.items()}
        table.drop_summary()
    traits = {name: table.trait(name) for name in table.options.traits}
    tool, frames, shaped = convention(table, found["angle"]), Frames(table), "a" in found
    pictures, chosen = _pictures(table, frames, found, need)
    notes = []
    if need.ids and "cell" not in found and (followed := _number_by_track(table, pictures)):
        found["cell"], notes = followed[0], [followed[1]]
    if need.ids and "cell" in found and not (table.has_columns_of_a_run() and "vx" in found):
        _check_tracks(table, found, pictures)
    scale, why = _scale(table, need.pixel_size)
    loaded = Trajectory(
        has_shapes=shaped,
        traits=table.options.traits,
        unused=_unused(table, frames),
        has_ids="cell" in found and ("frame" in found or len(pictures) > 1),
        has_size=_has_size(table, scale),
    )
    angle = tool.radians(found["angle"])
    found |= {name: tool.semi_axes * found[name] for name in "ab" if shaped}
    # An image's y points down and the model's up, so y is mirrored to keep the picture.
    found["angle"], up = (0 - angle, -1) if tool.y_down else (angle, 1)
    if own:
        found |= {name: up * found[name] for name in ("y", "vy") if name in found}
    else:
        rows = np.concatenate(list(chosen.values()))
        scale = scale or _scale_to_model_area(table, found, rows)
        for name, sign in ("x", 1), ("y", up):
            values = sign * (found[name] + found.get(f"{name}_offset", 0))
            found[name] = values - (values[rows].min() / 2 + values[rows].max() / 2)
        notes.insert(0, _note(table, tool, frames, len(rows), f"{scale:.6g}, {why}"))
    run = [
        replace(_cells(table, found, traits, rows, scale or 1.0, oblateness), step=step)
        for step, rows in pictures.items()
    ]
    return replace(loaded, frames=run, note=" ".join(notes)), list(chosen)


def read_table(
    source: "str | Path | DataFrame", options: TableOptions, need: Need, oblateness: float = 0.8
) -> tuple[Trajectory, list[int]]:
    """Return a table's cells, and those of its steps that the options choose."""
    table = Table(source, options)
    with np.errstate(all="ignore"):  # bad rows are carried along until a frame is chosen
        loaded, chosen = _from_table(table, oblateness, need)
    if (count := max(map(len, loaded.frames))) > MAX_CELLS:
        raise EllicellError(
            f"{table.source} has {count:,} cells in a frame, and the limit is {MAX_CELLS:,}. Use "
            "fewer."
        )
    return loaded, chosen
