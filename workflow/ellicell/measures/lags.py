"""How tracks move, as a function of the lag between two of their frames.

`_sums` adds up tracks in bundles, which are the units that the bootstrap resamples. Each track is a
bundle of its own, unless there are more than BUNDLES.
"""

from dataclasses import dataclass

import numpy as np

from ellicell.measures.statistics import resampled_means
from ellicell.model.geometry import Floats, Integers, cos_sin, fold_angles
from ellicell.support.compiler import compiled

_QUANTITIES = "squares", "pairs", "cosines", "moves", "alignments", "axes"
BUNDLES = 500  # more tracks than this are resampled in as many bundles, at a fixed cost


@dataclass(frozen=True)
class Tracks:
    """An entry for each sighting of a cell, ordered by track and then by frame."""

    track: Integers  # 0, 1, 2, …
    frame: Integers
    x: Floats
    y: Floats
    angle: Floats  # of the long axis, from x toward y; NaN where there is none


def usual_step(gaps: np.ndarray) -> float:
    """Return the usual time from a frame to the next, of gaps that may also skip frames."""
    short = gaps[gaps <= 1.5 * np.quantile(gaps, 0.25, method="lower")]
    return float(np.quantile(short, 0.5, method="higher"))


def _ratio(sums: Floats, counts: Floats) -> Floats:
    """Return sums / counts, with NaN where the count is 0."""
    return np.divide(sums, counts, out=np.full(sums.shape, np.nan), where=counts > 0)


def _directions(tracks: Tracks, moves_on: np.ndarray) -> tuple[Floats, Floats]:
    """Return x and y of the unit vector from each sighting to the next on its track.

    It is 0 for a cell at rest, and where `moves_on` is False: before a gap, and at a track's end.
    """
    dx, dy = (np.append(np.diff(place) * moves_on, 0) for place in (tracks.x, tracks.y))
    length = np.sqrt(dx * dx + dy * dy)
    return np.nan_to_num(_ratio(dx, length)), np.nan_to_num(_ratio(dy, length))


@compiled
def _add_pairs(sums: Floats, bundle: Integers, clock: Integers, columns: Floats) -> None:
    """Add each pair of sightings to sums[bundle, lag − 1, quantity], if that has its lag.

    The `columns` are x and y, the direction of the next move, and that of the long axis. Either
    direction is 0 if there is none. The quantities are those of `_QUANTITIES`.
    """
    for early in range(len(clock)):
        x, y, ux, uy, cos, sin = columns[early]
        late = early + 1
        while late < len(clock) and clock[late] - clock[early] <= sums.shape[1]:
            into = sums[bundle[early], clock[late] - clock[early] - 1]
            dx, dy = columns[late, 0] - x, columns[late, 1] - y
            vx, vy, square = columns[late, 2], columns[late, 3], dx * dx + dy * dy
            into[0] += square
            into[1] += 1
            into[2] += ux * vx + uy * vy
            into[3] += (ux != 0 or uy != 0) and (vx != 0 or vy != 0)
            if (cos != 0 or sin != 0) and square > 0:
                along = dx * cos + dy * sin
                into[4] += 2 * (along * along / square) - 1
                into[5] += 1
            late += 1


def _sums(tracks: Tracks, interval: int, lags: int) -> dict[str, Floats]:
    """Return each quantity's sum over pairs, and its count, as [bundle, lag / interval − 1]."""
    gaps = np.minimum(np.diff(tracks.frame) // interval, lags + 1)
    gaps[np.diff(tracks.track) > 0] = lags + 1  # so that no pair lies on two tracks
    axis = np.isfinite(tracks.angle) * np.array(cos_sin(fold_angles(np.nan_to_num(tracks.angle))))
    columns = np.column_stack([tracks.x, tracks.y, *_directions(tracks, gaps == 1), *axis])
    sums = np.zeros((min(tracks.track[-1] + 1, BUNDLES), lags, len(_QUANTITIES)))
    _add_pairs(sums, tracks.track % BUNDLES, np.append(0, np.cumsum(gaps)), columns)
    return dict(zip(_QUANTITIES, np.moveaxis(sums, 2, 0), strict=True))


def _limits(sums: Floats, counts: Floats) -> Floats:
    """Return the 95 % percentile interval of Σ sums / Σ counts, where two bundles or more count."""
    limits, several = np.full((2, counts.shape[1]), np.nan), np.count_nonzero(counts, axis=0) > 1
    if several.any():
        means = resampled_means(np.stack([sums, counts], axis=1)[..., several])[1:]
        resampled = _ratio(means[:, 0], means[:, 1])
        limits[:, several] = np.nanquantile(resampled, [0.025, 0.975], axis=0, method="nearest")
    return limits


def by_lag(tracks: Tracks, interval: int, lags: int) -> dict[str, np.ndarray]:
    """Return the columns of `ellicell.motion` for the first `lags` lags, without any that is empty.

    A track's frames are multiples of `interval` apart, and a move spans one interval.
    """
    sums = _sums(tracks, interval, lags)
    total = {name: values.sum(axis=0) for name, values in sums.items()}
    low, high = _limits(sums["squares"], sums["pairs"])
    cosine_low, cosine_high = _limits(sums["cosines"], sums["moves"])
    columns = {
        "lag": interval * np.arange(1, lags + 1),
        "msd": _ratio(total["squares"], total["pairs"]),
        "msd_low": low,
        "msd_high": high,
        "pairs": total["pairs"].astype(np.int64),
        "direction_correlation": _ratio(total["cosines"], total["moves"]),
        "axis_alignment": _ratio(total["alignments"], total["axes"]),
        "direction_correlation_low": cosine_low,
        "direction_correlation_high": cosine_high,
    }
    return {name: values[total["pairs"] > 0] for name, values in columns.items()}
