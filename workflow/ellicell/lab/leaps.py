"""The check that a table's tracks follow cells, and do not leap across the picture."""

import numpy as np
import pandas as pd

from ellicell.formats.options import option
from ellicell.lab.table import Table
from ellicell.measures.lags import Tracks, usual_step
from ellicell.model.geometry import Floats, Integers
from ellicell.support.errors import EllicellError, warn

# docs/motion.md gives the margins that real films leave to these limits.
_FAR = 1 / 3  # of the cells' spread
_FAST = 20  # times the upper quartile of the moves
_MANY = 0.1  # of the moves
_NEARER = 5  # times as near
_FRAMES_AROUND = 9  # with which a frame's moves are compared


def _spread(tracks: Tracks, spots: Integers) -> float:
    """Return the root mean square distance of some spots from their centre."""
    return float(np.sqrt(tracks.x[spots].var() + tracks.y[spots].var()))


def _another_is_nearer(tracks: Tracks, starts: Integers, lengths: Floats) -> np.ndarray:
    """Mark the moves whose start is much nearer to another cell of the next frame."""
    from scipy.spatial import KDTree

    frame = 2 * lengths.max() * np.unique(tracks.frame, return_inverse=True)[1]  # keeps them apart
    tree = KDTree(np.column_stack([tracks.x, tracks.y, frame]))
    nearest, _ = tree.query(
        np.column_stack([tracks.x[starts], tracks.y[starts], frame[starts + 1]])
    )
    return np.asarray(_NEARER * nearest < lengths)


def _frame_medians(frames: Integers, speeds: Floats) -> tuple[Floats, Floats, Integers]:
    """Return three values for each move, whose frame and speed are given.

    They are the median speed in its frame, the median of those medians over the frames around, and
    the number of moves in its frame.
    """
    from scipy.ndimage import median_filter

    _, frame, counts = np.unique(frames, return_inverse=True, return_counts=True)
    medians = pd.Series(speeds).groupby(frame).quantile(0.5, interpolation="lower").to_numpy()
    around = median_filter(medians, _FRAMES_AROUND, mode="mirror")
    return np.asarray(medians[frame], float), around[frame], counts[frame]


def _leaps(tracks: Tracks, starts: Integers, lengths: Floats, gaps: Floats) -> np.ndarray:
    """Return for each move whether it is too long to believe.

    A move goes from a spot in `starts` to the next spot, over its `lengths` and its `gaps` in
    frames. A spot is one cell in one frame.
    """
    spots = np.flatnonzero(np.bincount(np.append(starts, starts + 1)))
    speeds, spread = lengths / gaps, _spread(tracks, spots)
    in_frame, around, count = _frame_medians(tracks.frame[starts + 1], speeds)
    usual, quartile = (np.maximum(around, q) for q in np.quantile(speeds[speeds > 0], [0.5, 0.75]))
    # One cell leaps across the picture, perhaps over a gap of several frames.
    leaps = (lengths > _FAR * spread) & (lengths > _FAST * quartile * np.sqrt(gaps))
    # All cells of a frame leap at once. The median of a few varies more, and must be higher.
    leaps |= (count > 3) & (in_frame > (3 + 16 / count) * usual)
    # If many ids are wrong, the usual move is a leap itself, so other cells must show them up.
    # That fails for tracks that were shifted to begin at one point, as they cross each other.
    far, firsts = speeds > _FAR * spread, starts[np.diff(tracks.track[starts], prepend=-1) > 0]
    if far.mean() > _MANY and len(firsts) > 2 and _spread(tracks, firsts) > 0.75 * spread:
        leaps[far] |= _another_is_nearer(tracks, starts[far], lengths[far])
    return np.asarray(leaps)


def check_for_leaps(table: Table, tracks: Tracks, rows: Integers, id_column: int) -> None:
    """Warn if some moves are not believable, and refuse if most are not.

    `rows` gives the table's row of each spot of the tracks.
    """
    starts = np.flatnonzero(np.diff(tracks.track) == 0)
    lengths = np.hypot(np.diff(tracks.x), np.diff(tracks.y))[starts]
    if not lengths.any():
        return
    gaps = np.diff(tracks.frame)[starts]
    gaps = np.maximum(gaps / usual_step(gaps), 1)
    if not (leaps := _leaps(tracks, starts, lengths, gaps)).any():
        return
    squares = lengths * lengths / gaps
    longest = int((squares * leaps).argmax())
    before, after = rows[starts[longest] :][:2]
    label = table.text(before, id_column)
    message = (
        f"{table.source}: {leaps.sum():,} of {len(leaps):,} moves are too long to believe, and "
        f"make about {100 * squares[leaps].sum() / squares.sum():.0f} % of the MSD at the shortest "
        f"lag. {table.header.written[id_column]} {label:.40} leaps by {lengths[longest]:.4g} from "
        f"row {table.lines[before]} to row {table.lines[after]}. Are there several films whose ids "
        "start anew? Tell them apart in a column `film`. Were the images numbered in text order "
        "(t1, t10, t2), or do the ids count each frame's objects? Name the right columns with "
        f"{option('columns', 'id=NAME,frame=NAME')}. Do spots without a track share an id? Leave "
        "it empty. Or else the stage moved, or the tracker linked different cells."
    )
    if leaps.mean() > 0.5:
        raise EllicellError(message)
    warn(message)
