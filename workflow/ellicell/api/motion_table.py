"""`ellicell.motion`, which measures how cells move in runs and in tables of tracks."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ellicell.api.motion_source import combine_results, motion_of
from ellicell.api.run import Run, as_source, log_note
from ellicell.formats.options import MotionOptions, advice_for_python
from ellicell.support.checks import checked
from ellicell.support.errors import EllicellError


@advice_for_python()
def motion(
    *sources: str | Path | Run | pd.DataFrame,
    pixel_size: float | None = None,
    frame_interval: float | None = None,
    max_lag: int | None = None,
    columns: str | Mapping[str, str] | None = None,
    format: str | None = None,
    object: str | None = None,
    sheet: str | None = None,
    skip_bad_rows: bool = False,
) -> pd.DataFrame:
    """Return how cells move in runs and in tables of tracks, with a row per source and lag.

        source, file, unit      the source's place among the arguments, its name, and its unit
        lag, minutes            τ in frames, or in a run's steps of 10 minutes
        msd, pairs              ⟨|r(t + τ) − r(t)|²⟩ over all such pairs on a track, and their count
        msd_low, msd_high       its 95 % interval, from resampling whole tracks
        direction_correlation   ⟨cos θ⟩ between a track's moves to the next frame, τ apart
        axis_alignment          ⟨cos 2θ⟩ between r(t + τ) − r(t) and the long axis at t
        direction_correlation_low, _high    its 95 % interval, as for msd

    `pixel_size` is the µm in a unit of a film's table, so 1 if that is µm. With any value, runs are
    in µm too. `frame_interval` is the minutes between a film's frames. A table that states its
    units needs neither. The lags go up to `max_lag`, or else to 100 frames or saved steps.

    Tables of TrackMate, trackpy, CellProfiler, MetaMorph, Imaris, Manual Tracking, ilastik and
    ultrack are known. For others give columns="id=…,frame=…,x=…,y=…". Tracks that leap across the
    picture get a warning, or are refused. `skip_bad_rows` also ends a track where its cell divides.
    The remaining options are those of `load`.

        ellicell.motion("spots.csv", ellicell.simulate(every=1), pixel_size=0.65, frame_interval=10)
    """
    given = {"pixel_size": pixel_size, "frame_interval": frame_interval, "max_lag": max_lag}
    of_tables = {"columns": columns, "format": format, "object": object, "sheet": sheet}
    values = given | of_tables | {"skip_bad_rows": skip_bad_rows}
    options = checked(MotionOptions, {k: value for k, value in values.items() if value is not None})
    if not sources:
        raise EllicellError("motion needs a run or a table of tracks. Give one or more.")
    results = []
    for position, source in enumerate(sources):
        results.append(motion_of(as_source(source, Run), position, options))
        log_note(results[-1].note)
    return combine_results(results, options)
