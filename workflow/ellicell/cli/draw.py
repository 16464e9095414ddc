"""`ellicell draw`."""

from pathlib import Path
from typing import Annotated

import typer

from ellicell.cli import console
from ellicell.support.errors import EllicellError, print_note, warn
from ellicell.support.files import ending


def draw(
    context: typer.Context,
    path: Annotated[Path, typer.Argument(metavar="FILE", help="A saved run or a table of cells.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .png, .pdf, .svg, .gif or .mp4 file."
        ),
    ],
    colour: Annotated[
        str,
        typer.Option(
            "--colour",
            "--color",
            metavar="angle|speed|order|quadrant|TRAIT",
            help="By angle, speed, supply order, starting quadrant, or a trait or table's column.",
        ),
    ] = "angle",
    field: Annotated[
        str | None, console.text("NAME", "A field of a saved run, to show behind the cells.")
    ] = None,
    units: Annotated[
        str, typer.Option(metavar="model|physical", help="Steps and model units, or hours and µm.")
    ] = "model",
    height: Annotated[
        int | None,
        typer.Option(
            min=100, max=8000, metavar="PIXELS", help="1200 for a picture, and 560 for a movie."
        ),
    ] = None,
    fps: Annotated[
        int | None,
        typer.Option(min=1, max=50, metavar="N", help="Frames a second in a movie (20)."),
    ] = None,
    step: Annotated[str | None, console.text("N", "Another name for --frame.")] = None,
    frame: console.Frame = None,
    scale: console.Scale = None,
    format: console.Format = None,
    columns: console.Columns = None,
    object: console.Object = None,
    sheet: console.Sheet = None,
    skip_bad_rows: console.SkipBadRows = False,
) -> None:
    """Draw the last step as a picture, or all saved steps as a movie.

    \b
      ellicell draw run.npz -o run.png --colour speed
      ellicell draw run.npz -o run.gif --units physical
    """
    from ellicell.drawing.movie import MOVIES, PICTURES, write_movie, write_picture
    from ellicell.drawing.scene import COLOURS, Scene
    from ellicell.formats.options import TableOptions, step_or_frame
    from ellicell.lab.opening import read_cells
    from ellicell.support.checks import checked
    from ellicell.terms.traits import MissingTraitError, flaw_in_name

    movie = ending(output, PICTURES + MOVIES) in MOVIES
    given = console.given(context, TableOptions.model_fields)
    given["frame"] = step_or_frame(step, frame, console.flag)
    if colour.lower() in COLOURS:
        colour = colour.lower()
    elif not flaw_in_name(colour):
        given["traits"] = colour
    options = checked(TableOptions, given, console.flag)
    if movie and options.frame is not None:
        raise EllicellError("A movie shows all saved steps. Choose no frame, or draw a .png.")
    if fps and not movie:
        warn("--fps has no effect on a picture.")
    try:
        loaded = read_cells(path, options)
    except MissingTraitError:
        raise EllicellError(
            f"--colour is {colour}, but must be one of {', '.join(COLOURS)}, or a trait or column "
            f"of {path}."
        ) from None
    print_note(loaded.note)
    if movie and len(loaded.frames) < 2:
        raise EllicellError(
            f"{path} gives one frame, too few for a movie. Simulate with --every, or draw a .png."
        )
    scene = Scene(loaded, colour, units.lower(), field=field)
    if movie:
        with console.progress(len(loaded.frames), "frame") as advance:
            write_movie(output, [scene], height or 560, fps or 20, advance)
    else:
        write_picture(output, scene, height or 1200)
