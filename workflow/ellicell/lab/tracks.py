"""The tracks in a table or a run: which rows show the same cell, and where.

A spot is one cell in one frame, which is one row of a table.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ellicell.formats.options import option
from ellicell.formats.trajectory import Trajectory
from ellicell.lab.angles import convention
from ellicell.lab.frames import films
from ellicell.lab.table import ABSENT, Table
from ellicell.lab.times import frames_from_times, holds_times
from ellicell.lab.tools import normalised
from ellicell.measures.lags import Tracks
from ellicell.measures.tracking import WRAPPED, Tracker, go_round
from ellicell.model.geometry import Floats, Integers
from ellicell.support.errors import EllicellError, warn

NO_TRACK = -1
_FARTHER = 5  # times the usual move
_AGES = ("trackobjectslifetime", "trackobjectsparentimagenumber")

Times = Integers | Floats


def _ranks(values: Times) -> Integers:
    """Number the distinct values 0, 1, 2, … in rising order."""
    return np.unique(values, return_inverse=True)[1]


def _numbered(table: Table, column: int) -> Integers:
    """Number the distinct track ids from 0 in rising order. An empty or negative id is NO_TRACK."""
    codes, texts, numbers = table.distinct(column)
    labels = texts.str.replace(r"^(-?\d+)[.,]0$", r"\1", regex=True)  # pandas may write 7 as 7.0
    ids = pd.DataFrame({"number": np.nan_to_num(numbers, nan=np.inf), "label": labels})
    ranks = ids.groupby(["number", "label"]).ngroup().to_numpy()
    return np.where(labels.str.lower().isin(ABSENT) | (numbers < 0), NO_TRACK, ranks)[codes]


def _restarts(table: Table, track: Integers, frames: Times, rows: Integers) -> dict[str, Integers]:
    """Return a count for each row that rises whenever CellProfiler begins a track anew.

    There is one such array for each column that shows it, such as the track's lifetime.
    """
    names = {k: normalised(name) for k, name in table.header.unused_columns().items()}
    order, counts = np.lexsort((frames[rows], track)), {}
    later = np.diff(frames[rows[order]]) > 0
    for k in (k for k, name in names.items() if name.endswith(_AGES)):
        values = table.parse(table.rows[k])[rows[order]]
        anew = np.diff(values) <= 0 if names[k].endswith("lifetime") else values[1:] == 0
        counts[table.header.written[k]] = np.append(0, np.cumsum(anew & later))[np.argsort(order)]
    return counts


def _start_anew(
    table: Table, track: Integers, frames: Times, rows: Integers, codes: Integers
) -> bool:
    """Return whether frames or ids start anew where the `codes` of these rows change.

    Frames do if a track has one twice. Ids do if the cells that share one lie far apart.
    """
    order = np.lexsort((frames[rows], track))
    linked, rows = np.diff(track[order]) == 0, rows[order]
    changes = np.diff(codes[order]) != 0
    across, within = linked & changes, linked & ~changes
    if not np.diff(frames[rows])[across].all():
        return True
    if not (across.any() and within.any()):
        return False
    moves = np.hypot(*(np.diff(table.values(name)[rows]) for name in "xy"))
    return bool(np.median(moves[across]) > _FARTHER * np.median(moves[within]))


def _apart_by_film(
    table: Table, name: str, track: Integers, frames: Times, rows: Integers
) -> Integers:
    """Return new numbers for the tracks, so that none runs on into another film."""
    signs = {
        f"another {column}": codes[rows]
        for column, codes in films(table).items()
        if _start_anew(table, track, frames, rows, codes[rows])
    }
    for column, counts in _restarts(table, track, frames, rows).items():
        signs[f"a new start in {column}"] = counts
    for sign, codes in signs.items():
        apart = _ranks(track * (codes.max() + 1) + codes)
        if apart.max() > track.max():
            warn(
                f"{table.source} seems to hold several films. Rows with one {name} but {sign} were "
                "taken for different tracks, and all films were pooled."
            )
        track = apart
    return track


def _after_division(
    table: Table, column: int, track: Integers, frames: Times, rows: Integers
) -> np.ndarray:
    """Mark the rows of each track from the first frame in which its id occurs twice.

    That happens when a cell divides. It is an error unless `skip_bad_rows` is set, and also if most
    tracks have it from their first frame.
    """
    times = frames[rows]
    order = np.lexsort((times, track))
    twice = (np.diff(track[order]) == 0) & (np.diff(times[order]) == 0)
    if not twice.any():
        return np.zeros(len(rows), bool)
    ends = np.full(track.max() + 1, np.inf)
    np.minimum.at(ends, track[order[1:][twice]], times[order[1:][twice]])
    ended = times >= ends[track]
    one, other = rows[order[twice.argmax() :][:2]]
    label = table.text(one, column)
    message = (
        f"{table.source}, rows {table.lines[one]} and {table.lines[other]}: "
        f"{table.header.written[column]} {label:.40} occurs twice in frame {frames[one]:.15g}"
    )
    hint = "If the table holds several films, tell them apart in a column `film`."
    if 2 * len(np.unique(track[~ended])) < len(ends):
        raise EllicellError(f"{message}, and most ids do from their first frame. {hint}")
    if not table.options.skip_bad_rows:
        raise EllicellError(
            f"{message}, as for a cell that divides. End such tracks there with "
            f"{option('skip_bad_rows', 'true')}, or give each daughter a new id. {hint}"
        )
    warn(
        f"{message}, as for a cell that divides. Such tracks were ended there: "
        f"{np.isfinite(ends).sum():,} of {len(ends):,}, which leaves {ended.sum():,} spots without "
        "a track."
    )
    return np.asarray(ended)


def track_numbers(table: Table, column: int, frames: Times, rows: Integers) -> Integers:
    """Return the track of each of these rows, or NO_TRACK. No two rows of a frame share one."""
    name = table.header.written[column]
    numbers = _numbered(table, column)[rows]
    tracked = np.flatnonzero(numbers != NO_TRACK)
    if not len(tracked):
        raise EllicellError(
            f"{table.source} has no tracks: its column {name} is empty or negative. Link the cells "
            f"first, or name another column with {option('columns', 'id=NAME')}."
        )
    track = _apart_by_film(table, name, _ranks(numbers[tracked]), frames, rows[tracked])
    kept = ~_after_division(table, column, track, frames, rows[tracked])
    numbers[tracked] = NO_TRACK
    numbers[tracked[kept]] = _ranks(track[kept])
    return numbers


def in_track_order(numbers: Integers, frames: Times) -> Integers:
    """Return the indices of the spots that have a track, ordered by track and then by frame."""
    return np.lexsort((frames, numbers))[np.count_nonzero(numbers < 0) :]


def _long_axes(table: Table) -> Floats:
    """Return each row's long axis in radians, or NaN for a circle or a missing shape."""
    if "angle" not in table.columns:
        return np.full(len(table.lines), np.nan)
    angles = table.values("angle")
    if {"a", "b"} <= table.columns.keys():
        angles[~(table.values("a") > table.values("b"))] = np.nan
    return convention(table, np.nan_to_num(angles)).radians(angles)


def _refuse_if_wrapped(table: Table, tracks: Tracks, rows: Integers) -> None:
    """Refuse a table that was saved from a run in a periodic box."""
    if {"vx", "vy"} <= table.columns.keys():
        place = np.array([tracks.x, tracks.y])
        velocity = np.array([table.values(name)[rows] for name in ("vx", "vy")])
        linked = np.flatnonzero(np.diff(tracks.track) == 0)
        if go_round(
            place[:, linked], place[:, linked + 1], velocity[:, linked], velocity[:, linked + 1]
        ):
            raise EllicellError(f"{table.source} cannot be followed: {WRAPPED}.")


@dataclass(frozen=True)
class Film:
    """A table's tracks in its own coordinates, and where they came from."""

    tracks: Tracks
    rows: Integers  # the table's row of each spot
    untracked: int  # how many spots belong to no track
    time_step: float | None  # from one frame to the next, if the table has times and no frames


def film_of_table(table: Table) -> Film:
    """Sort a table's rows into tracks, with whole numbers for their frames."""
    timed = holds_times(table)
    times = table.numbers("frame") if timed else table.whole_numbers("frame")
    x, y = table.numbers("x"), table.numbers("y")
    for name, values in ("x", x), ("y", y), ("frame", times):
        table.mark(abs(values) > 1e100, name, "is too large")
    good = table.without_bad_rows(np.arange(len(table.lines)))
    numbers = track_numbers(table, table.header.columns["id"], times, good)
    order = in_track_order(numbers, times[good])
    rows, step = good[order], None
    frames = _ranks(times[rows]) if timed else times[rows].astype(np.int64)
    tracks = Tracks(numbers[order], frames, x[rows], y[rows], _long_axes(table)[rows])
    if timed:
        tracks, step = frames_from_times(table, tracks, times[rows], rows)
    if "z" in table.columns and np.ptp(np.nan_to_num(table.values("z")[rows])):
        warn(f"{table.source}: {table.name('z')} varies, but only motion along x and y counts.")
    _refuse_if_wrapped(table, tracks, rows)
    return Film(tracks, rows, len(good) - len(rows), step)


def tracks_of_run(run: Trajectory, source: str) -> Tracks:
    """Return the tracks of a run's cells that are not pinned, without any jump of a box or edit."""
    tracker, parts = Tracker(run), []
    for frame in run.frames:
        tracker.add(frame)
        cells = tracker.cells
        angle = np.where(cells.a > cells.b, cells.angle, np.nan)
        parts.append((tracker.tracks, np.full(len(cells), cells.step), *tracker.unwrapped(), angle))
    if tracker.is_wrapped:
        raise EllicellError(f"{source} cannot be followed: {WRAPPED}.")
    for doubt in tracker.doubts:
        raise EllicellError(
            f"{source}: steps {doubt[0]} and {doubt[1]} are too far apart to tell how often a cell "
            f"went round the periodic box. Simulate it with a smaller {option('every')}."
        )
    cell, *others = map(np.concatenate, zip(*parts, strict=True))
    if not len(cell):
        raise EllicellError(f"{source} has no cell that can move. Give a run with some.")
    order = np.argsort(cell, kind="stable")
    return Tracks(_ranks(cell[order]), *(values[order] for values in others))
