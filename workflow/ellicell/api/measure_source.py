"""Rows of measures for a run, a table of cells or a mask, by the workflow's own code."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import numpy as np

from ellicell.api.measure_request import USUAL, Request
from ellicell.formats.options import TableOptions, option
from ellicell.formats.trajectory import Trajectory
from ellicell.lab.images import Values, count_pages
from ellicell.lab.masks import read_mask
from ellicell.lab.opening import IMAGE_ENDINGS, choose_frame, is_saved_run, read_cells
from ellicell.measures.catalog import (
    GROUPS,
    MEASURES,
    OF_MASKS,
    Measure,
    choose,
    looks_back,
    settings_of,
)
from ellicell.measures.custom import call_measures
from ellicell.measures.history import Gap, TooFewSteps
from ellicell.measures.network import Network, network_measures, nodes, pattern_of, places, trace
from ellicell.measures.row import dimensions_of_mask, history_for, measure_step, sample_of
from ellicell.measures.settings import FOR_MASKS, Sample, Settings
from ellicell.model.geometry import Floats, Integers
from ellicell.model.setup import UNIT_MICROMETRES
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError, warn
from ellicell.support.files import plain_name

if TYPE_CHECKING:
    from pandas import DataFrame

Row = dict[str, Any]
Source: TypeAlias = "str | Path | Values | DataFrame | Trajectory"


@dataclass(frozen=True)
class Measured:
    """The result of measuring one source."""

    rows: list[Row]  # to be flattened by `measures.custom.spread`
    note: str  # tells the user how it was read
    used: set[str]  # the options that counted for it
    errors: list[str] = field(default_factory=list)  # of the user's own measures


def _chosen(asked: Request, overlay: Path | None, traits: Sequence[str] = ()) -> dict[str, Measure]:
    """Return the catalogue's measures that were asked for, or else the usual ones."""
    if asked.named:
        return choose(asked.ours, traits)
    traced = asked.network or overlay
    return choose(name for name in USUAL if traced or MEASURES[name].group != "network")


def _settings_used(chosen: dict[str, Measure], overlay: Path | None) -> set[str]:
    """Return the names of the settings that count for these measures and for an overlay."""
    used = settings_of(chosen.values())
    if "second_dimension" not in chosen:
        used.discard("second_box_sides")
    elif not chosen.keys() & {"dimension", "unwrapped_dimension"}:
        used.discard("box_sides")
    if overlay:
        used.update(GROUPS["network"].settings)
    return used


def _in_unit(found: Row, chosen: dict[str, Measure], per_unit: float) -> Row:
    """Convert the measures to the results' unit, of which `per_unit` make one of the pattern's."""
    return {name: found[name] * per_unit**measure.length for name, measure in chosen.items()}


def _draw(overlay: Path, network: Network, y_up: bool, name: str) -> None:
    """Save a picture of the traced network at the path `overlay`."""
    from ellicell.drawing.overlay import write_overlay

    write_overlay(overlay, network, y_up=y_up, title=name)


def _mask_settings(asked: Request, half: float, name: str) -> tuple[Settings, str]:
    """Return a mask's settings, and a note if its counting squares had to shrink to fit it.

    `half` is half of the mask's shorter side, in pixels.
    """
    settings, note = asked.settings(FOR_MASKS, asked.mask.pixel_size or 1.0, half), ""
    fitting = [side for side in (1, 2, 4, 8, 16, 32) if side <= max(half, 2)]
    if max(settings.second_box_sides) > half:
        settings = settings.replace(second_box_sides=fitting[1:] or fitting)
    if max(settings.box_sides) > half:
        settings = settings.replace(box_sides=fitting)
        note = (
            f"{name or 'The array'} is small, so its dimension comes from squares of 1 to "
            f"{fitting[-1]} pixels."
        )
    return settings, note


def _of_mask(
    source: str | Path | Values, name: str, asked: Request, overlay: Path | None
) -> Measured:
    """Measure one page of a mask. A measure that masks do not have stays empty."""
    for measure in asked.named or ():
        if measure in asked.ours and measure in OF_MASKS:
            continue
        if measure in asked.ours:
            choose([measure], list(asked.table.traits) or [measure.rpartition("_")[0]])
        warn(
            f"{name or 'The array'} is a mask, which has no {measure}. It has "
            f"{', '.join(OF_MASKS)}."
        )
    if asked.named:
        chosen = choose(measure for measure in asked.ours if measure in OF_MASKS)
    else:
        chosen = {n: each for n, each in _chosen(asked, overlay).items() if n in OF_MASKS}
    pattern, note = read_mask(source, asked.mask)
    settings, small = _mask_settings(asked, min(pattern.mask.shape) / 2, name)
    found: dict[str, float] = {}
    groups = {measure.group for measure in chosen.values()}
    if "dimension" in groups:
        found |= dimensions_of_mask(pattern, chosen, settings)
        note = f"{note} {small}".strip()
    if "network" in groups or overlay:
        network = trace(pattern, settings)
        found |= network_measures(pattern, network, settings)
        if overlay:
            _draw(overlay, network, False, name)
    row = {"file": name, "unit": "um" if asked.mask.pixel_size else "pixel"}
    row |= _in_unit(found, chosen, asked.mask.pixel_size or 1.0)
    used = {*type(asked.mask).model_fields, *_settings_used(chosen, overlay)}
    return Measured([row], note, used)


def _of_pages(source: str | Path | Values, name: str, asked: Request) -> Measured:
    """Measure each page of a stack, and give its number as the step."""
    count, pages = count_pages(source, name or "The array"), []
    for page in range(count):
        options = asked.mask.replace(frame=page if count > 1 else None)
        pages.append(_of_mask(source, name, replace(asked, mask=options), None))
    rows = [each.rows[0] | {"step": page} for page, each in enumerate(pages)]
    return Measured(rows, pages[0].note, pages[0].used)


def _quadrants(run: Trajectory, cells: Cells) -> Integers | None:
    """Return the quadrants in which these cells started. A table must have them all at step 0."""
    if run.quadrants is not None or run.part_at(cells.step).setup or run.steps[0]:
        return run.quadrants_of(cells)
    first = run.frames[0]
    if (cells.step and not run.has_ids) or not np.isin(cells.cell, first.cell).all():
        return None
    order = np.argsort(first.cell)
    return first.quadrants()[order[np.searchsorted(first.cell, cells.cell, sorter=order)]]


def _following(chosen: dict[str, Measure]) -> list[str]:
    """Return the measures that follow each cell from frame to frame."""
    return [name for name, measure in chosen.items() if name == "msd" or measure.tracked]


def _require_ids(run: Trajectory, chosen: dict[str, Measure], name: str) -> None:
    """Refuse to follow cells in a table that does not say which is which."""
    following = [each for each in _following(chosen) if each == "msd" or len(run.frames) > 1]
    if following and not (run.setup or run.has_ids):
        raise EllicellError(
            f"{following[0]} follows cells from frame to frame, so {name or 'the table'} needs "
            "several frames and a column of tracks. Give `measure` the whole table, and name that "
            f"column with {option('columns', 'id=NAME')}."
        )


def _cell_settings(asked: Request, torus: float) -> tuple[Settings, float]:
    """Return the settings for measuring cells, and the factor from model units to the results'."""
    defaults, per_unit = Settings(), 1.0
    if asked.mask.pixel_size:
        per_unit = UNIT_MICROMETRES
        defaults = defaults.replace(pixel=asked.mask.pixel_size / per_unit)
    return asked.settings(defaults, per_unit, torus or 2048 * defaults.pixel), per_unit


def _of_cells(
    run: Trajectory, reported: list[int], name: str, asked: Request, overlay: Path | None
) -> list[Row]:
    """Return a row of the catalogue's measures for each reported step."""
    chosen, torus = _chosen(asked, overlay, list(run.traits)), run.setup.torus if run.setup else 0.0
    _require_ids(run, chosen, name)
    if asked.mask.pixel_size:
        run.require_size()
    settings, per_unit = _cell_settings(asked, torus)
    rows: list[Row] = []
    gaps: dict[str, Gap] = {}
    history = history_for(chosen, settings, run, reported)
    for cells, notes in history.replay():
        quadrants = _quadrants(run, cells) if "mixing" in chosen else None
        found, gaps = measure_step(sample_of(run, cells, notes, quadrants), notes, chosen, settings)
        if "speed" in chosen and not (run.setup or cells.vx.any() or cells.vy.any()):
            found["speed"], gaps["speed"] = np.nan, Gap("the table has no velocities")
        if "mixing" in chosen and len(cells) and np.isnan(found["mixing"]) and quadrants is None:
            gaps["mixing"] = Gap("it needs to know where each cell started")
        row: Row = {"file": name, "unit": "um" if asked.mask.pixel_size else "model"}
        row |= {"step": cells.step, "cells": len(cells)}
        rows.append(row | _in_unit(found, chosen, per_unit))
    for measure, why in gaps.items():
        hint = ""
        if isinstance(why, TooFewSteps) and not run.note:  # a film cannot be run again
            hint = (
                f" Save the run with a smaller {asked.option_name('every')}, or use "
                "`ellicell.sweep`."
            )
        warn(f"{measure} of {name or 'the cells'} is left empty: {why}.{hint}")
    if overlay and len(cells):
        _draw(overlay, trace(pattern_of(Sample(cells, torus), settings), settings), True, name)
    return rows


def _add_custom(
    rows: list[Row], run: Trajectory, asked: Request, as_run: Callable[[Trajectory], Any]
) -> list[str]:
    """Add the custom measures of the run up to each row's step, and return their errors."""
    if asked.mask.pixel_size:
        warn(f"{asked.custom[0].name} is as its function returns it, and is not converted to µm.")
    run, errors = replace(run, frames=run.frames[: run.steps.index(rows[-1]["step"]) + 1]), []
    for row in rows:
        found, failed = call_measures(asked.custom, as_run(run.until(row["step"])), asked.columns)
        row |= found
        errors += failed
    return list(dict.fromkeys(errors))


def _chosen_for(
    source: "str | Path | DataFrame", asked: Request, traits: Sequence[str]
) -> dict[str, Measure]:
    """Return the built-in measures that were asked for, with the file's name in any error."""
    try:
        return _chosen(asked, None, traits)
    except EllicellError as error:  # of several files, some may lack a trait
        if not isinstance(source, str | Path):
            raise
        raise EllicellError(f"{source}: {error}") from None


def _read(source: "str | Path | DataFrame", asked: Request) -> tuple[Trajectory, list[int]]:
    """Read the cells, with earlier steps if a measure needs them, and list the steps to report."""
    frame = asked.table.frame
    if is_saved_run(source):
        run = read_cells(source, asked.table)
        chosen, steps = _chosen_for(source, asked, list(run.traits)), run.steps
        if frame is not None and (asked.custom or looks_back(chosen)):
            run = read_cells(source, asked.table.replace(frame=None))
    else:
        from ellicell.lab.cells import Need, read_table  # which loads pandas

        chosen = _chosen_for(source, asked, list(asked.table.traits))
        ids = bool(_following(chosen)) or "mixing" in chosen
        earlier = bool(asked.custom) or looks_back(chosen)
        need = Need(asked.every_frame, earlier, ids, asked.mask.pixel_size)
        run, steps = read_table(source, asked.table, need)
        if run.steps == [0] and isinstance(frame, float) and frame > 0 and frame.is_integer():
            steps = [int(frame)]  # a picture is read as a start, at step 0
            run = replace(run, frames=[replace(run.frames[0], step=steps[0])])
    return run, steps if asked.every_frame else steps[-1:]


def _is_mask(source: object) -> TypeGuard["str | Path | Values"]:
    is_image = isinstance(source, str | Path) and Path(source).suffix.lower() in IMAGE_ENDINGS
    return is_image or isinstance(source, np.ndarray)


def _cells_of(source: Any, asked: Request) -> tuple[Trajectory, list[int], set[str]]:
    """Return a file's or a run's cells, the steps to report, and the options that were used."""
    if not isinstance(source, Trajectory):
        return *_read(source, asked), TableOptions.model_fields.keys() - {"traits"}
    run = replace(source, note="").with_traits(asked.table.traits, "the run")
    reported = run.steps if asked.every_frame else run.steps[-1:]
    if (frame := asked.table.frame) is not None:
        reported = [int(choose_frame("The run", run.steps, frame))]
    return run, reported, {"frame"}


def trace_source(source: Source, asked: Request) -> Measured:
    """Return the tips and junctions, in the cells' coordinates or at a mask's column and row."""
    found: dict[str, Floats]
    if _is_mask(source):
        (pattern, note), used = read_mask(source, asked.mask), set(type(asked.mask).model_fields)
        network = trace(pattern, _mask_settings(asked, min(pattern.mask.shape) / 2, "")[0])
        found = {k: at[:, ::-1] * (asked.mask.pixel_size or 1) for k, at in nodes(network).items()}
    else:
        run, (step,), used = _cells_of(source, asked)
        if asked.mask.pixel_size:
            run.require_size()
        sample = Sample(run.frames[run.steps.index(step)], run.setup.torus if run.setup else 0.0)
        (settings, _), note = _cell_settings(asked, sample.torus), run.note
        found = {}
        if len(sample.cells):
            pattern = pattern_of(sample, settings)
            for kind, at in nodes(trace(pattern, settings)).items():
                found[kind] = places(at, pattern, sample, settings.pixel)
    rows = [{"kind": kind, "x": x, "y": y} for kind in found for x, y in found[kind].tolist()]
    used |= {"pixel_size", *GROUPS["network"].settings}
    return Measured(rows, note, used - {"lacunarity_box"})


def measure_source(
    source: Source,
    asked: Request,
    as_run: Callable[[Trajectory], Any],
    overlay: Path | None = None,
) -> Measured:
    """Measure a run, a table of cells or a mask. `as_run` makes the Run for a custom measure."""
    if overlay and asked.every_frame:
        raise EllicellError(
            f"An overlay shows one step. Choose it with {asked.option_name('frame')}."
        )
    name = plain_name(source) if isinstance(source, str | Path) else ""
    if _is_mask(source):
        if asked.every_frame:
            return _of_pages(source, name, asked)
        return _of_mask(source, name, asked, overlay)
    run, reported, used = _cells_of(source, asked)
    chosen = _chosen(asked, overlay, list(run.traits))
    if any(measure.group == "traits" for measure in chosen.values()):
        used.add("traits")
    used |= {"pixel_size", *_settings_used(chosen, overlay)}
    rows = _of_cells(run, reported, name, asked, overlay)
    if not asked.custom:
        return Measured(rows, run.note, used)
    return Measured(rows, run.note, used | {"traits"}, _add_custom(rows, run, asked, as_run))


def warn_of_options(results: Sequence[Measured], asked: Request) -> None:
    """Warn of options that counted for no source, and of defaults that differ between sources."""
    if not results:
        return
    if idle := [name for name in asked.given if all(name not in each.used for each in results)]:
        warn(
            f"{', '.join(map(asked.option_name, idle))}: no effect on these measures of this kind "
            "of source."
        )
    differing = ["pixel_size", "box_sides", "closing", "lacunarity_box", "smallest_mesh", "spur"]
    unset = [
        name
        for name in differing
        if name not in asked.given and all(name in each.used for each in results)
    ]
    if unset and results[1:] and len({"cells" in each.rows[0] for each in results}) > 1:
        warn(
            "Masks and cells are measured with different settings, so their rows differ even for "
            f"one pattern. To measure them alike, set {', '.join(unset).replace('_', '-')}."
        )
