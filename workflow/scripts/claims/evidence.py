"""Which runs and measures the claims are judged on."""

from dataclasses import replace
from functools import partial
from typing import Any

from ellicell.cache.conditions import Condition
from ellicell.model.parameters import Parameters
from ellicell.model.setup import STARTS
from ellicell.study.departures import PAPER
from ellicell.study.study import BOUNDARIES, Study

NETWORK = ("largest_cluster", "meshes", "junctions", "tips", "mean_branch_length", "mean_width")
FORKED = ("largest_cluster", "junctions", "mean_width")
BOXED = ("unwrapped_dimension", "touched")

# One run that is a single straight cord, whatever the config says.
ONE_CORD = Condition(Parameters(reach=4).setup("supply"), steps=5000, size=500)


def _from_both_starts(*names: str) -> list[str]:
    return [f"{start}_{name}" for start in STARTS for name in names]


# The series that each claim's checks read.
SERIES_OF_CLAIMS = {
    1: ["ten_elongated", "ten_round", "ten_elongated_at_0"],
    2: ["ten_round", "ten_unattracted", "ten_round_at_0"],
    3: ["ten_by_rotation"],
    4: _from_both_starts("round", "unattracted", "round_at_0"),
    5: [*_from_both_starts("round", "elongated", "elongated_at_0"), "one_cord"],
    6: _from_both_starts("by_oblateness", "by_oblateness_at_0"),
    7: ["random_round_by_rotation", "random_elongated_by_rotation"],
    8: ["random_round_by_rotation", "random_elongated_by_rotation"],
    9: ["supply_elongated_by_rotation"],
    10: ["supply_elongated_by_rotation", "contenders"],
    11: ["supply_round_by_rotation", "supply_elongated_by_rotation"],
    12: ["random_round_by_rotation", "random_elongated_by_rotation"],
    13: ["random_cases", "supply_cases", "random_cases_at_0"],
    14: ["random_cases", "supply_cases", "random_cases_at_0"],
    15: _from_both_starts("by_boundary", "squeezed"),
}


def _at_step_0(study: Study, *measures: str, **changes: Any) -> list[str]:
    """Return the files of some measures of the cells as they start, before any step."""
    # No switch of a reading bears on a start, so all readings share these files.
    study = study.replace(reading="reconciled", reach=None, contact=None, forces=None, turning=None)
    starts = (replace(each, steps=0, windows=()) for each in study.conditions(**changes))
    return [file for each in starts for file in study.files(each, measures)]


def evidence(study: Study, contest: Study | None = None) -> dict[str, list[str]]:
    """Return the files of measured runs for each series of conditions that criteria.py names.

    `contest` is a study with more replicates at the values of f_p that compete for the largest α.
    """
    config, (round_f, long_f), contest = study.config, study.shapes, contest or study
    control = study.replace(replicates=min(config.replicates, config.control_replicates))
    ten = study.ten | {"rotation": config.ten_cells.rotation}
    unattracted = partial(control.measured, "largest_cluster", oblateness=round_f, attraction=0.0)
    at_0 = partial(_at_step_0, control)
    series = {
        "ten_elongated_at_0": at_0("linearity", **ten),
        "ten_round_at_0": _at_step_0(study, "largest_cluster", **ten, oblateness=round_f),
        "random_cases_at_0": at_0("mixing", "distance_spread", **study.cases),
        "ten_elongated": study.measured(
            "mean_linearity", "mean_nematic_order", "axis_swing", **ten
        ),
        "ten_round": study.measured(
            "largest_cluster", "travel", "mean_linearity", **ten, oblateness=round_f
        ),
        "ten_unattracted": unattracted(**ten),
        "ten_by_rotation": study.measured("winding", **study.ten, rotation=config.rotations),
        "one_cord": study.replace(replicates=1).files(ONE_CORD, NETWORK),
        "contenders": contest.measured("growth", start="supply", rotation=contest.config.rotations),
    }
    small = config.panels.small_box
    tight = {"boundary": "wall", "box": max(small / 2, config.half_width)}
    for start in STARTS:
        runs, boxed = partial(study.measured, start=start), study.boxed | {"start": start}
        ends = sorted({config.oblatenesses[0], config.oblatenesses[-1]})
        series |= {
            f"{start}_round_at_0": at_0("largest_cluster", start=start, oblateness=round_f),
            f"{start}_elongated_at_0": at_0(*FORKED, start=start),
            f"{start}_by_oblateness_at_0": at_0("dimension", start=start, oblateness=ends),
            f"{start}_round": runs(*NETWORK, oblateness=round_f),
            f"{start}_unattracted": unattracted(start=start),
            f"{start}_elongated": runs(*NETWORK),
            f"{start}_by_oblateness": runs("dimension", oblateness=config.oblatenesses),
            f"{start}_cases": runs("mixing", "distance_spread", **study.cases),
            f"{start}_by_boundary": runs(*BOXED, **boxed, boundary=BOUNDARIES, box=small),
            f"{start}_squeezed": runs(*BOXED, **boxed, boundary="free")
            + control.measured(*BOXED, **boxed, **tight),
        }
        by_rotation = ["extent", "growth"]
        if start == "random":
            by_rotation.append("dimension")
        for shape, f in ("round", round_f), ("elongated", long_f):
            series[f"{start}_{shape}_by_rotation"] = runs(
                *by_rotation, oblateness=f, rotation=config.rotations
            )
    return series


def judging(study: Study) -> dict[str, Any]:
    """Return the options that judge_claims.py needs besides the files of the runs."""
    config = study.config
    return {
        "fit_from": config.fit_from,
        "replicates": config.replicates,
        "fewest": config.claim_replicates,
        "scale": f"Runs of {config.steps} steps. "
        + study.small_print(snapshots=False, bearing=PAPER),
    }
