"""The command `ellicell motion`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ellicell.cli import console
from ellicell.support.errors import EllicellError, describe, print_note
from ellicell.support.files import ending


def motion(
    context: typer.Context,
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Runs with saved steps, or tables of tracks."),
    ],
    pixel_size: Annotated[
        str | None,
        console.text(
            "MICROMETRES", "A pixel's side, or 1 for a table in µm. Runs then come in µm too."
        ),
    ] = None,
    frame_interval: Annotated[
        str | None, console.text("MINUTES", "The time between frames, unless the table states it.")
    ] = None,
    max_lag: Annotated[
        str | None,
        console.text("N", "The longest lag, in frames or steps (100 frames or saved steps)."),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="PICTURE", help="Draw all the curves, as .png, .pdf or .svg."),
    ] = None,
    columns: Annotated[
        str | None,
        console.text("KEY=NAME,...", "For any other table, the columns for id, frame, x and y."),
    ] = None,
    format: console.Format = None,
    object: console.Object = None,
    sheet: console.Sheet = None,
    skip_bad_rows: console.SkipBadRows = False,
) -> None:
    """Print how cells move, as a CSV row for each file and lag.

    It gives the mean squared displacement, how long cells keep their direction, and how well they
    follow their long axis. Tables of TrackMate, trackpy, CellProfiler, MetaMorph, Imaris, Manual
    Tracking, ilastik and ultrack are known. A file that cannot be read is reported, the others are
    still measured, and the exit status is 1.

    \b
      ellicell motion run.npz
      ellicell motion spots.csv run.npz --pixel-size 0.65 --frame-interval 10 --plot motion.png
    """
    from ellicell.api.motion_source import combine_results, motion_of
    from ellicell.formats.options import MotionOptions, advice_for
    from ellicell.support.checks import checked

    options = checked(
        MotionOptions, console.given(context, MotionOptions.model_fields), console.flag
    )
    if plot:
        ending(plot, (".png", ".pdf", ".svg"))
        console.keep_inputs(plot, *paths)
    results = []
    with advice_for("command"), console.progress(len(paths), "file") as advance:
        for position, path in enumerate(paths):
            try:
                results.append(motion_of(path, position, options))
                print_note(results[-1].note)
            except (EllicellError, OSError) as error:
                print_note(f"Error: {describe(error)}")
            advance(1)
        if results:
            rows = combine_results(results, options)
            rows.to_csv(sys.stdout, index=False, float_format="%.8g", lineterminator="\n")
    if results and plot:
        from ellicell.drawing.lag_plots import write_motion

        write_motion(plot, rows)
    if len(results) < len(paths):
        raise typer.Exit(1)
