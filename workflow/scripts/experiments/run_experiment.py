"""Make and measure a block of an experiment's runs, with the code of `sweep`."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

import ellicell  # noqa: F401 (all of it counts in the key, as it does in that of a cached run)
from ellicell.analysis.rows import cell_rows, labelled
from ellicell.api.run import Run
from ellicell.api.run_cache import RunCache
from ellicell.cache import store
from ellicell.experiments.plan import Plan
from ellicell.experiments.running import (
    check_colour,
    check_experiment,
    plan_in_job,
    result_of,
    sweep_of,
)
from ellicell.formats.trajectory import Trajectory
from ellicell.jobs.script import Output, run
from ellicell.measures.row import sample_of
from ellicell.support.errors import print_note


def last_cells(made: Trajectory, plan: Plan) -> dict[Any, Any]:
    """Return the columns of a run's last cells, for the sheet. `trait` is for their colour."""
    cells, colour = made.frames[-1], plan.experiment.colour
    check_colour(plan, cells.traits)
    colours = sample_of(made, cells, {}, made.quadrants_of(cells)).colours
    rows = cell_rows(made.setup, cells, colours)
    rows = rows.assign(trait=cells.traits[colour]) if colour else rows
    rows = rows if len(rows) else rows.reindex([0])  # an empty row keeps the point on the sheet
    return labelled(rows, box_half_width=made.box_at(cells.step)[1] or np.nan).to_dict("list")


def main(
    block: Output,
    provenance: Path,
    name: str,
    inputs: str,
    first: int,
    last: int,
    cache: str,
    reuse: bool = False,
) -> None:
    """Make the runs first…last − 1, counted point after point. `cache` is the folder of runs."""
    numbers, kept, results = range(first, last), RunCache(cache, reuse), []
    with warnings.catch_warnings(record=True, action="always") as caught:
        plan = plan_in_job(provenance, name, Path(__file__).parents[3], inputs)
        if first == 0:  # a Snakemake without our libraries could not
            check_experiment(plan)
        points = range(first // plan.replicates, (last - 1) // plan.replicates + 1)
        sweep = sweep_of(plan, points, kept)
    messages, shown = [str(each.message) for each in caught or ()], plan.shown
    for number in numbers:
        point, replicate = divmod(number, plan.replicates)
        result = result_of(sweep, points.index(point), replicate)
        assert result.run
        messages += result.warnings
        is_shown = replicate == 0 and point in shown
        results.append(
            {
                "rows": [vars(row) for row in result.rows],
                "draws": result.draws,
                "seed": Run(result.run).parameters.get("seed"),
                "cells": last_cells(result.run, plan) if is_shown else None,
            }
        )
    about = {"names": sweep.shared.names, "warnings": list(dict.fromkeys(messages))}
    store.save_json(block, about | {"results": results, "simulated": kept.simulated})
    print_note(f"{plan.key}, runs {first + 1} to {last}: new simulations: {kept.simulated}")


if __name__ == "__main__":
    run(main)
