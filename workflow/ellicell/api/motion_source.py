"""The rows of `motion` for one run or table, in its units of length and time."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ellicell.formats.archive import read_run
from ellicell.formats.options import MotionOptions, option
from ellicell.formats.trajectory import Trajectory
from ellicell.lab.header import find_track_header
from ellicell.lab.leaps import check_for_leaps
from ellicell.lab.opening import is_saved_run
from ellicell.lab.table import Table
from ellicell.lab.times import evenly_numbered, stated_interval, warn_if_frames_may_be_times
from ellicell.lab.tools import OWN, PIXELS, micrometres_in, minutes_in
from ellicell.lab.tracks import Film, film_of_table, tracks_of_run
from ellicell.measures.lags import Tracks, by_lag
from ellicell.model.setup import STEP_MINUTES, UNIT_MICROMETRES
from ellicell.support.errors import EllicellError, warn
from ellicell.support.files import plain_name

USUAL_LAGS, MOST_LAGS = 100, 10_000  # the time grows with rows × lags


@dataclass(frozen=True)
class Motion:
    """The result of `motion` for one source."""

    rows: pd.DataFrame
    note: str  # tells the user how it was read
    used: set[str]  # the options that counted for it


@dataclass(frozen=True)
class _Source:
    """The tracks of a run or a table, with their units."""

    name: str  # in messages
    tracks: Tracks
    unit: str  # of the results
    per_length: float  # the factor from the tracks' lengths to that unit
    minutes: float  # from one frame or step to the next; NaN if unknown
    is_run: bool
    note: str = ""


def _from_run(tracks: Tracks, name: str, options: MotionOptions) -> _Source:
    """Return a run's tracks as a source, in µm if a pixel size is given."""
    unit, per_length = ("um", UNIT_MICROMETRES) if options.pixel_size else ("model", 1.0)
    return _Source(name, tracks, unit, per_length, STEP_MINUTES, is_run=True)


def _lengths(table: Table, is_run: bool, pixel_size: float | None) -> tuple[str, float, str]:
    """Return the results' unit, the factor from the table's lengths to that unit, and a note."""
    if stated := micrometres_in(table.units["x"]):
        return "um", stated, f"It gives lengths in {table.units['x']}, so needs no pixel size."
    table.warn_of_unknown_unit("model units" if is_run else "pixels")
    if is_run:
        note = f"Lengths were taken as model units of {UNIT_MICROMETRES:g} µm."
        return ("um", UNIT_MICROMETRES, note) if pixel_size else ("model", 1.0, note)
    if pixel_size:
        return "um", pixel_size, f"Lengths were taken as pixels of {pixel_size:g} µm."
    hint = f"if they are µm, give {option('pixel_size', '1')}"
    return "pixel", 1.0, f"Lengths were taken as pixels; {hint}."


def _minutes(table: Table, film: Film, interval: float | None) -> tuple[float, str]:
    """Return the minutes from one frame to the next, or NaN, and a note on where they are from."""
    if film.time_step and (unit := minutes_in(table.units["frame"])):
        minutes, column = film.time_step * unit, table.name("frame")
        taken = minutes
    elif not film.time_step and (stated := stated_interval(table, film.tracks, film.rows)):
        minutes, column = stated
        taken = interval or minutes  # a tracker writes seconds even for a film with no calibration
    else:
        warn_if_frames_may_be_times(table, film.tracks, interval)
        note = (
            f"A frame is {film.time_step:.6g} of {table.name('frame')}." if film.time_step else ""
        )
        return interval or np.nan, note
    if interval and not np.isclose(interval, minutes, rtol=0.02, atol=0):
        warn(
            f"By its column {column}, the frames of {table.source} are {minutes:.6g} minutes "
            f"apart, but {option('frame_interval')} is {interval:g}. {taken:.6g} was taken."
        )
    return taken, f"By {column}, a frame is {minutes:.6g} minutes."


def _from_table(table: Table, options: MotionOptions) -> _Source:
    """Read a film, or a run that was saved as a table."""
    film, name, tool = film_of_table(table), table.source, table.tool.name
    filmed = options.frame_interval or film.time_step or PIXELS.search(table.units["x"])
    is_run = table.has_columns_of_a_run() and ("vx" in table.columns or not filmed)
    tool = "plain" if tool == OWN.name and not is_run else tool
    notes = [
        f"{name}: read {film.tracks.track[-1] + 1:,} tracks over "
        f"{len(np.unique(film.tracks.frame)):,} frames from {'an' if tool[0] in 'eIi' else 'a'} "
        f"{tool} table, by {table.name('id')} and {table.name('frame')}."
    ]
    if film.untracked:
        notes.append(f"Spots without a track were left out: {film.untracked:,}.")
    if table.summary_rows:
        notes.append(f"Rows of totals or means were left out: {table.summary_rows:,}.")
    unit, per_length, of_lengths = _lengths(table, is_run, options.pixel_size)
    if not (is_run and "vx" in table.columns):  # with velocities, `film_of_table` has checked it
        check_for_leaps(table, film.tracks, film.rows, table.header.columns["id"])
    if is_run:
        if "vx" not in table.columns:
            notes.append(f"It was taken for a run; for a film, give {option('frame_interval')}.")
        note = " ".join([*notes, of_lengths])
        return _Source(name, film.tracks, unit, per_length, STEP_MINUTES, True, note)
    minutes, of_times = _minutes(table, film, options.frame_interval)
    tracks, of_frames = evenly_numbered(film.tracks)
    note = " ".join(filter(None, [*notes, of_lengths, of_times, of_frames]))
    return _Source(name, tracks, unit, per_length, minutes, False, note)


def _evenly_saved(source: _Source) -> _Source:
    """Leave out a run's last step if it came early, as it would add lags that only it has."""
    frame = source.tracks.frame
    steps = np.unique(frame)
    if len(steps) < 3 or (steps[-1] - steps[-2]) % np.gcd.reduce(np.diff(steps[:-1])) == 0:
        return source
    kept = {name: values[frame < steps[-1]] for name, values in vars(source.tracks).items()}
    note = f"{source.name} ends at step {steps[-1]}, out of step with the others; it was left out."
    return replace(source, tracks=Tracks(**kept), note=f"{source.note} {note}".strip())


def _columns(source: _Source, max_lag: int | None) -> tuple[dict[str, np.ndarray], str]:
    """Return the table of lags, and a note if it stops early or has no direction correlation."""
    tracks, frames = source.tracks, "steps" if source.is_run else "frames"
    starts = np.flatnonzero(np.diff(tracks.track, prepend=-1))
    span = int((np.maximum.reduceat(tracks.frame, starts) - tracks.frame[starts]).max())
    if not span:
        hint = f"Name the column of tracks with {option('columns', 'id=NAME')}"
        if source.is_run:
            hint = f"Simulate with {option('every')}, or give a table of tracks itself"
        raise EllicellError(f"{source.name} shows no cell in two {frames}. {hint}.")
    interval = int(np.gcd.reduce(np.diff(tracks.frame)[np.diff(tracks.track) == 0]))
    longest = min(span, max_lag or USUAL_LAGS * interval)
    if longest > MOST_LAGS * interval:
        raise EllicellError(
            f"{source.name} would have more than {MOST_LAGS:,} lags. Give "
            f"{option('max_lag', str(MOST_LAGS * interval))} or less."
        )
    columns = by_lag(tracks, interval, longest // interval)
    if not len(columns["lag"]):
        raise EllicellError(
            f"{source.name} shows no cell twice within {longest:,} {frames}. Give a larger "
            f"{option('max_lag')}."
        )
    notes = []
    if not max_lag and longest < span:
        notes.append(
            f"{source.name} has lags beyond {longest:,}; for those, give {option('max_lag')}."
        )
    if np.isnan(columns["direction_correlation"]).all():
        notes.append(
            f"{source.name} has no direction correlation, which needs two moves of one cell that "
            f"each span exactly {interval:,} of its {frames}."
        )
    return columns, " ".join(notes)


def motion_of(
    given: str | Path | pd.DataFrame | Trajectory, position: int, options: MotionOptions
) -> Motion:
    """Measure one run or table. `position` is its place among all the sources."""
    file, used = plain_name(given) if isinstance(given, str | Path) else "", {"max_lag"}
    if isinstance(given, Trajectory):
        source = _from_run(tracks_of_run(given, "The run"), "The run", options)
    elif is_saved_run(given):
        source = _from_run(tracks_of_run(read_run(given), file), file, options)
    else:
        source = _from_table(Table(given, options, find_track_header), options)
        used |= {"format", "columns", "object", "sheet", "skip_bad_rows"}
    if source.is_run:
        source = _evenly_saved(source)
    else:
        used.add("frame_interval")
    columns, cut = _columns(source, options.max_lag)
    rows = pd.DataFrame({"source": position, "file": file, "unit": source.unit, **columns})
    rows.insert(4, "minutes", rows.lag * source.minutes)
    rows[["msd", "msd_low", "msd_high"]] *= source.per_length * source.per_length
    return Motion(rows, f"{source.note} {cut}".strip(), used | {"pixel_size"})


def combine_results(results: list[Motion], options: MotionOptions) -> pd.DataFrame:
    """Return the rows of all sources, and warn of options that counted for none of them."""
    given = options.model_dump(exclude_defaults=True)
    if idle := [name for name in given if all(name not in each.used for each in results)]:
        warn(f"{', '.join(map(option, idle))}: no effect on a run.")
    return pd.concat([each.rows for each in results], ignore_index=True)
