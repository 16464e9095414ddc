"""What an experiment takes from files: cells to start from, and masks to compare with."""

import math
import os
from dataclasses import replace
from typing import TYPE_CHECKING

from ellicell.cache.conditions import Condition
from ellicell.cache.index import NUMERICS, OBSERVED, Cost, Index
from ellicell.formats.options import TableOptions, warn_of_unused
from ellicell.measures.catalog import GROUPS, OF_MASKS
from ellicell.measures.settings import Settings, squares_for
from ellicell.model.setup import OF_NEW_CELLS, READINGS
from ellicell.study.config import MAX_CELLS, Config, Experiment
from ellicell.support.digests import file_digest
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.record import term_values

if TYPE_CHECKING:
    from ellicell.formats.trajectory import Trajectory


def _check_saved(key: str, experiment: Experiment, saved: "Trajectory", run: Condition) -> None:
    """Refuse to continue a saved run if the config differs from it in a parameter or lacks terms.

    A parameter that the experiment sweeps or overrides may differ.
    """
    asked = {*experiment.overrides, *experiment.sweep}
    asked |= set(READINGS["printed"] if "reading" in asked else ())
    asked |= {"box"} if run.setup.boundary == "free" and "boundary" in asked else set()
    if saved.terms and not run.terms:
        raise EllicellError(
            f"{experiment.start} was run with the term {saved.terms[0].name}. Name its file under "
            f"{key}.terms, or start from a CSV of the cells to go on without it."
        )
    was, now = (vars(each.setup) | term_values(each.terms) for each in (saved, run))
    if differing := [
        f"{name}: {value}"
        for name, value in was.items()
        if name not in {"start", *OF_NEW_CELLS, *asked} and value != now.get(name)
    ]:
        raise EllicellError(
            f"{experiment.start} was run with {{{', '.join(differing)}}}, and the config differs. "
            f"Say under {key}.overrides which values to use."
        )


def given_start(key: str, experiment: Experiment, points: list[Config]) -> "Trajectory":
    """Read the cells from which an experiment starts, at step 0 and with no supply or fields."""
    if not os.path.exists(path := experiment.start):
        raise EllicellError(
            f"{key}.start is {path}, but must be random, supply or a file that exists."
        )
    from ellicell.formats.trajectory import Trajectory
    from ellicell.lab.opening import read_cells

    options = TableOptions(**experiment.model_dump(include=set(TableOptions.model_fields)))
    if experiment.pinned:  # that trait need not be under `traits` too
        options = options.replace(traits={experiment.pinned: None} | options.traits)
    saved = read_cells(path, options).last_frame()
    (cells,) = saved.frames
    if len(cells) > MAX_CELLS:
        raise EllicellError(
            f"{path} has {len(cells):,} cells, and the workflow takes up to {MAX_CELLS:,}. Use "
            "`ellicell simulate`."
        )
    if saved.note:
        warn(saved.note)
    warn_of_unused(saved.unused, path)
    if saved.setup:
        for point in points:
            _check_saved(key, experiment, saved, point.condition("given"))
        if saved.setup.start == "supply":
            warn(f"{path}: its cells are taken, and no more are supplied.")
    frames = [replace(cells, step=0, fields={})]
    return Trajectory(frames, traits=saved.traits, pinned=saved.pinned, has_shapes=saved.has_shapes)


def observed_masks(index: Index, key: str, experiment: Experiment, measures: Settings) -> str:
    """Check the observed masks, and return the name of the cached file of their measures."""
    from ellicell.lab.masks import mask_size

    observed = experiment.observed
    assert observed
    if experiment.every:
        raise EllicellError(f"{key} compares masks with the last step only. Leave out `every`.")
    if other := [name for name in experiment.measures if name not in OF_MASKS]:
        raise EllicellError(
            f"{key}.measures names {other[0]}, which a mask does not have. Choose from "
            f"{', '.join(OF_MASKS)}."
        )
    sizes = [mask_size(path, observed) for path in observed.masks]
    side, smallest = min(zip(map(min, sizes), observed.masks, strict=True))
    for name in squares_for(experiment.measures):
        setting = f"For {smallest}, {key}.measuring.{name}"
        measures.check_squares(name, setting, widest=side * measures.pixel / 2)
    names = {name for group in ("dimension", "network") for name in GROUPS[group].settings}
    options = {
        "masks": [f"./{path}" if path.startswith("-") else path for path in observed.masks],
        "digests": list(map(file_digest, observed.masks)),
        "options": observed.model_dump(exclude={"masks"}, exclude_defaults=True),
        "settings": measures.model_dump(include=names),
    }
    pixels = [math.prod(size) / 1e6 for size in sizes]
    made = index.key(options, index.code("experiments/measure_masks.py"), index.versions(*NUMERICS))
    index.costs[made] = Cost(1 + 2 * sum(pixels), 300 + 60 * max(pixels))
    return OBSERVED.format(name=key.removeprefix("experiments."), key=made)
