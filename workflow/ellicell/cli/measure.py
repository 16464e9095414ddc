"""`ellicell measure`."""

import csv
import math
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from ellicell.cli import console
from ellicell.support.errors import EllicellError, describe, print_note
from ellicell.support.text import without_formula


def _overlays(overlay: Path | None, paths: list[Path]) -> list[Path | None]:
    """Return the path of each file's overlay. `overlay` names one picture, or a folder for all."""
    if overlay is None:
        return [None] * len(paths)
    if overlay.suffix.lower() in (".png", ".pdf", ".svg"):
        pictures = [overlay] * len(paths)
    else:
        pictures = [overlay / f"{path.name}.overlay.png" for path in paths]
    if len(set(pictures)) < len(pictures):
        raise EllicellError(
            "Two overlays would get the same name. Give --overlay a folder, and files of different "
            "names."
        )
    for picture in pictures:
        console.keep_inputs(picture, *paths)
    return list(pictures)


def _text(value: Any) -> Any:
    """Return a value as the CSV shows it: a float with 8 digits, and NaN as nothing."""
    if not isinstance(value, float):
        return value
    return "" if math.isnan(value) else f"{value:.8g}"


def _print(rows: list[dict[str, Any]], names: list[str], header: bool) -> None:
    """Write rows of measures to standard output as CSV, after a line of names if `header` is set.

    `names` gives the order of the columns. A custom measure that returned a dict gets a column for
    each of its keys.
    """
    from ellicell.measures.custom import spread

    rows, columns = spread(rows, names)
    writer = csv.DictWriter(sys.stdout, columns, lineterminator="\n")
    if header:
        writer.writerow({name: without_formula(name) for name in columns})
    writer.writerows({name: _text(value) for name, value in row.items()} for row in rows)
    sys.stdout.flush()


def _as_run(trajectory: Any) -> Any:
    """Return a Run for users' own measures. It is imported only here, since pandas loads slowly."""
    from ellicell.api.run import Run

    return Run(trajectory)


def measure(
    context: typer.Context,
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Saved runs, tables of cells, or masks."),
    ],
    measures: Annotated[
        list[str] | None,
        console.text("NAME,...", "In place of the usual ones: mixing,speed, or your my.py:height."),
    ] = None,
    pixel_size: Annotated[
        str | None,
        typer.Option(
            metavar="MICROMETRES",
            help="A pixel's side. Results then come in µm, and cells are drawn at this size.",
        ),
    ] = None,
    box_sides: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...", help="The dimension's counting squares, in the unit of the results."
        ),
    ] = None,
    invert: Annotated[bool, typer.Option("--invert", help="What is shown dark is vessel.")] = False,
    vessel: Annotated[
        str | None,
        console.text(
            "VALUE,...", "A mask's values or colours that are vessel: 1,2 or 1-40 or red."
        ),
    ] = None,
    overlay: Annotated[
        Path | None,
        typer.Option(
            metavar="PICTURE|FOLDER",
            help="Draw the skeleton, junctions and meshes that were found.",
        ),
    ] = None,
    network: Annotated[
        bool, typer.Option(help="Take the network measures, which are the slow ones.")
    ] = True,
    closing: Annotated[
        str | None, console.text("LENGTH", "Bridge gaps of up to twice this (masks: 0).")
    ] = None,
    smallest_mesh: Annotated[
        str | None, console.text("AREA", "Fill smaller holes (masks: 4 pixels).")
    ] = None,
    spur: Annotated[
        str | None, console.text("LENGTH", "Prune branches that stick out less (masks: 5 pixels).")
    ] = None,
    smallest_piece: Annotated[
        str | None, console.text("AREA", "Drop smaller pieces from the network, as debris (0).")
    ] = None,
    lacunarity_box: Annotated[
        str | None, console.text("LENGTH", "Side of the gliding square (masks: 32 pixels).")
    ] = None,
    second_box_sides: Annotated[
        str | None, console.text("A,B,...", "Counting squares for second_dimension.")
    ] = None,
    cluster_gap: Annotated[
        str | None, console.text("LENGTH", "Cells this close are in one cluster.")
    ] = None,
    neighbours: Annotated[
        str | None, console.text("N", "How many count for mixing and for Moran's I (6).")
    ] = None,
    frame: console.Frame = None,
    step: Annotated[
        str | None, console.text("N|all", "Another name for --frame. `all` gives a row for each.")
    ] = None,
    traits: console.Traits = None,
    scale: console.Scale = None,
    format: console.Format = None,
    columns: console.Columns = None,
    object: console.Object = None,
    sheet: console.Sheet = None,
    skip_bad_rows: console.SkipBadRows = False,
) -> None:
    """Print a CSV row of measures for each file.

    A run is measured at its last step. A table holds no parameters, and is measured as if it had
    a free boundary and no supply. A file that cannot be read is reported, the others are still
    measured, and the exit status is 1. Lengths and areas are given in the unit of the results;
    for cells, the defaults are the built-in ones that `ellicell pipeline --defaults` prints. This
    command reads no config.yaml.

    \b
      ellicell measure run.npz
      ellicell measure run.npz --measures speed,msd --step all
      ellicell measure masks/*.tif --pixel-size 1.3 --overlay checks > measures.csv
    """
    from ellicell.api.measure_request import KEYS, request
    from ellicell.api.measure_source import Measured, measure_source, warn_of_options

    options = console.given(context, KEYS)
    if measures:
        options["measures"] = ",".join(measures)
    with redirect_stdout(sys.stderr):  # what a user's code prints is no row
        asked = request(options, console.flag)
    results: list[Measured] = []
    with console.progress(len(paths), "file") as advance:
        for path, picture in zip(paths, _overlays(overlay, paths), strict=True):
            try:
                with redirect_stdout(sys.stderr):
                    found = measure_source(path, asked, _as_run, picture)
            except (EllicellError, OSError) as error:
                print_note(f"Error: {describe(error)}")
                continue
            finally:
                advance(1)
            print_note(found.note)
            for failure in found.errors:
                print_note(f"Error: {failure} It is left empty for {path}.")
            if not asked.custom:
                _print(found.rows, asked.columns, header=not results)
            results.append(found)
    if asked.custom and results:  # only now are all their columns known
        _print([row for each in results for row in each.rows], asked.columns, header=True)
    warn_of_options(results, asked)
    if len(results) < len(paths) or any(each.errors for each in results):
        raise typer.Exit(1)
