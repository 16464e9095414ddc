"""Which runs and measures the claims are judged on."""

from functools import partial
from typing import Any

from ellicell.cache.conditions import Condition
from ellicell.model.parameters import Parameters
from ellicell.model.setup import STARTS
from ellicell.study.departures import PAPER
from ellicell.study.study import BOUNDARIES, Study

NETWORK = ("largest_cluster", "meshes", "junctions", "tips", "mean_branch_length", "mean_width")
BOXED = ("unwrapped_dimension", "touched")

# One run that is a single straight cord, whatever the config says.
ONE_CORD = Condition(Parameters(reach=4).setup("supply"), steps=5000, size=500)

# The series that each claim's checks read.
SERIES_OF_CLAIMS = {
    1: ["ten_elongated", "ten_round"],
    2: ["ten_round", "ten_unattracted"],
    3: ["ten_by_rotation"],
    4: ["random_round", "supply_round", "random_unattracted", "supply_unattracted"],
    5: ["random_round", "supply_round", "random_elongated", "supply_elongated", "one_cord"],
    6: ["random_by_oblateness", "supply_by_oblateness"],
    7: ["random_round_by_rotation", "random_elongated_by_rotation"],
    8: ["random_round_by_rotation", "random_elongated_by_rotation"],
    9: ["supply_elongated_by_rotation"],
    10: ["supply_elongated_by_rotation", "contenders"],
    11: ["supply_round_by_rotation", "supply_elongated_by_rotation"],
    12: ["random_round_by_rotation", "random_elongated_by_rotation"],
    13: ["random_cases", "supply_cases"],
    14: ["random_cases", "supply_cases"],
    15: ["random_by_boundary", "supply_by_boundary", "random_squeezed", "supply_squeezed"],
}


def evidence(study: Study, contest: Study | None = None) -> dict[str, list[str]]:
    """Return the files of measured runs for each series of conditions that criteria.py names.

    `contest` is a study with more replicates at the values of f_p that compete for the largest α.
    """
    config, (round_f, long_f), contest = study.config, study.shapes, contest or study
    control = study.replace(replicates=min(config.replicates, config.control_replicates))
    ten = study.ten | {"rotation": config.ten_cells.rotation}
    unattracted = partial(control.measured, "largest_cluster", oblateness=round_f, attraction=0.0)
    series = {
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
        series |= {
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
