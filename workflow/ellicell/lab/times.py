"""A film's time: from its column of frames or of times to evenly spaced frames, and minutes."""

import re
from dataclasses import replace

import numpy as np

from ellicell.formats.options import option
from ellicell.lab.table import Table
from ellicell.lab.tools import minutes_in, normalised, unit_of
from ellicell.measures.lags import Tracks, usual_step
from ellicell.model.geometry import Floats, Integers
from ellicell.support.errors import EllicellError, warn

_TIME = re.compile(
    r"(metadata|position|elapsed)?(t|time|birth)(m?s|sec|min|h)?|seconds|minutes|hours"
)
# How far the time between two frames may be from a multiple of the usual one, as a share of that.
_JITTER_OF_TIMES, _JITTER_OF_FRAMES = 0.25, 0.1


def _is_named_time(name: str) -> bool:
    return bool(_TIME.fullmatch(normalised(name)))


def holds_times(table: Table) -> bool:
    """Return whether the column taken for the frames holds times, and not frames' numbers."""
    if minutes_in(table.units["frame"]):
        return True
    return _is_named_time(table.name("frame")) and bool((table.values("frame") % 1 > 0).any())


def _renumbered(tracks: Tracks, times: Floats, step: float, ends: np.ndarray) -> Tracks:
    """Count the frames in whole steps along each track. A new track begins after each of `ends`."""
    begins = np.append(True, ends | (np.diff(tracks.track) > 0))
    track, first = np.cumsum(begins) - 1, np.flatnonzero(begins)
    counted = np.append(0, np.cumsum(np.round(np.diff(times) / step)))
    at_first = np.round((times[first] - times.min()) / step) - counted[first]
    return replace(tracks, track=track, frame=(counted + at_first[track]).astype(np.int64))


def _is_uneven(gaps: Floats, step: float, jitter: float) -> np.ndarray:
    """Mark the gaps that are more than `jitter` steps away from a whole number of steps."""
    return np.asarray(abs(gaps / step - np.maximum(np.round(gaps / step), 1)) > jitter)


def frames_from_times(
    table: Table, tracks: Tracks, times: Floats, rows: Integers
) -> tuple[Tracks, float]:
    """Return the tracks with numbered frames, and the mean time from one frame to the next."""
    linked, gaps = np.diff(tracks.track) == 0, np.diff(times)
    if not linked.any():
        return tracks, np.nan
    step = usual_step(gaps[linked])
    uneven = linked & _is_uneven(gaps, step, _JITTER_OF_TIMES)
    if uneven.any() or np.ptp(times) > 2**53 * step:
        before, after = rows[uneven.argmax() :][:2]
        message = (
            f"{table.source}: {table.name('frame')} usually grows by {step:.4g}, but by "
            f"{gaps[uneven.argmax()]:.4g} from row {table.lines[before]} to row "
            f"{table.lines[after]}."
        )
        if 2 * uneven.sum() >= linked.sum() or not uneven.any():
            raise EllicellError(
                f"{message} Lags need evenly spaced frames. Keep a part of the film that has them, "
                f"or name a column of frames with {option('columns', 'frame=NAME')}."
            )
        warn(f"{message} The tracks were cut at such uneven moves: {uneven.sum():,} in all.")
    even = gaps[linked & ~uneven]
    return _renumbered(tracks, times, step, uneven), even.sum() / np.round(even / step).sum()


def evenly_numbered(tracks: Tracks) -> tuple[Tracks, str]:
    """Make frames such as 0, 49, 99, 149 evenly spaced, and return a note if any changed."""
    gaps = np.diff(tracks.frame)[np.diff(tracks.track) == 0]
    step = int(usual_step(gaps)) if len(gaps) else 1
    if not (gaps % step).any() or _is_uneven(gaps, step, _JITTER_OF_FRAMES).any():
        return tracks, ""
    even = _renumbered(tracks, tracks.frame.astype(float), step, np.zeros(len(tracks.x) - 1, bool))
    odd = gaps[(gaps % step > 0).argmax()]
    note = (
        f"Its frames are about {step} apart, so a gap of {odd} counts as "
        f"{round(odd / step) * step}."
    )
    return replace(even, frame=step * even.frame), note


def stated_interval(table: Table, tracks: Tracks, rows: Integers) -> tuple[float, str] | None:
    """Return the minutes per frame and the column that gives them, or None if there is none.

    That is an otherwise unused column of times with a unit, which grows evenly with the frames.
    """
    linked = np.diff(tracks.track) == 0
    for column, name in table.header.unused_columns().items():
        unit = table.captions.get(column) or unit_of(name)
        if _is_named_time(name) and (minutes := minutes_in(unit)) and linked.any():
            times = table.parse(table.rows[column])[rows]
            steps = np.diff(times)[linked] / np.diff(tracks.frame)[linked]
            if not (steps > 0).all() or _is_uneven(steps, np.median(steps), 0.5).any():
                warn(
                    f"{table.source}: {name} does not grow evenly with the frames, and went unused."
                )
                return None
            return minutes * float(steps.mean()), name
    return None


def warn_if_frames_may_be_times(table: Table, tracks: Tracks, interval: float | None) -> None:
    """Warn of a unit of time that is unknown, or missing where it would change the minutes."""
    unit, name = table.units["frame"], table.name("frame")
    gaps = np.diff(tracks.frame)[np.diff(tracks.track) == 0]
    in_doubt = not unit and interval and _is_named_time(name) and len(gaps) and gaps.min() > 1
    if in_doubt or not re.fullmatch(r"|frames?|index|#|n.?°|no\.?", unit.lower()):
        cause = (
            f"goes in steps of {gaps.min()}" if in_doubt else f"has the unknown unit {unit!r:.40}"
        )
        warn(
            f"{table.source}: {name} {cause}, and was taken to count frames. If it holds times, "
            "end its name with their unit: (s), (min) or (h)."
        )
