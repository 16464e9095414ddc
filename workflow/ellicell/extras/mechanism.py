"""The runs of the study `mechanism`: what each of our changes does, and why cords form.

It is about the paper's model, so it leaves out any terms that the config names.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ellicell.model.setup import READINGS, STARTS
from ellicell.study.config import Config
from ellicell.study.loading import with_terms
from ellicell.study.study import Study
from ellicell.support.checks import checked

CONTROL = "examples/potential.py"


class Case(NamedTuple):
    labels: dict[str, Any]  # its columns in the table, beside those that its condition gives
    measures: Sequence[str]
    runs: list[str]
    snapshots: list[str]


def printed_with(*changed: str) -> dict[str, Any]:
    """The switches of the printed reading, with some as the reconciled one has them."""
    return READINGS["printed"] | {name: READINGS["reconciled"][name] for name in changed}


def finer(config: Config, halvings: int) -> dict[str, Any]:
    """The parameters that give the same motion for the same time, in steps h = 2^−halvings as long.

    A velocity is a distance per step, so it scales as h, and a force as h².
    """
    h, kept = 0.5**halvings, 1 - config.damping
    for _ in range(halvings):
        kept = math.sqrt(kept)  # unlike a power, a root has the same bits everywhere
    return {
        "damping": 1 - kept if halvings else config.damping,
        "attraction": config.attraction * h * h,
        "repulsion": config.repulsion * h * h,
        "rotation": config.rotation * h,
        "start_speed": config.start_speed * h,
        "steps": config.steps * 2**halvings,
    }


def _case(study: Study, measures: Sequence[str], pictured: bool = False, **labels: Any) -> Case:
    """The runs of a study's own config, by default from a random start."""
    start = labels.pop("start", "random")
    snapshots = study.snapshots(start=start) if pictured else []
    return Case({"h": 1.0} | labels, measures, study.measured(*measures, start=start), snapshots)


def _changes(base: Study) -> Iterator[Case]:
    config = base.config
    turns = config.panels.boundary_rotation, config.rotation
    for changed in config.mechanism.changes:
        study = base.replace(**printed_with(*changed))
        for f in base.shapes:
            shaped = study.replace(oblateness=f)
            measures = "extent", "dimension", "mean_branch_length", "lacunarity"
            yield _case(shaped, measures, part="changes")
            for gap in config.mechanism.cluster_gaps:
                gapped = shaped.replace(measures=config.measures.replace(cluster_gap=gap))
                yield _case(gapped, ["largest_cluster"], part="changes", cluster_gap=gap)
        for start, rotation in itertools.product(STARTS, dict.fromkeys(turns)):
            walled = study.replace(rotation=rotation, boundary="wall")
            yield _case(walled, ["touched"], part="changes", start=start)


def _time_steps(base: Study) -> Iterator[Case]:
    grid, orders = base.config.mechanism, ("before_move", "after_move")
    for reading, forces, f, k in itertools.product(
        grid.refined, orders, base.shapes, grid.halvings
    ):
        switches = READINGS[reading] | {"forces": forces}
        study = base.replace(**switches, **finer(base.config, k), oblateness=f)
        pictured = forces == "before_move" and k == grid.halvings[-1]
        measures = "extent", "dimension", "largest_cluster", "mean_branch_length"
        yield _case(study, measures, pictured, part="time_step", h=0.5**k)


def _repulsions(study: Study, halvings: int) -> dict[str, Study]:
    """The model, and the control without and with its sideways part, all at a finer step."""
    root, count = study.index.scripts.parents[1], study.config.mechanism.control_replicates
    model = study.replace(**finer(study.config, halvings), replicates=count)
    control = with_terms(str(root / CONTROL), root).model_construct(**dict(model.config))
    return {
        "model": model,
        "along the centres": Study(study.index, control.replace(sideways=0.0)),
        "with a potential": Study(study.index, control),
    }


def _drive(base: Study) -> Iterator[Case]:
    grid = base.config.mechanism
    k = grid.control_halvings
    for rotation in grid.control_rotations:
        for name, study in _repulsions(base.replace(rotation=rotation), k).items():
            measures = "extent", "dimension", "speed"
            yield _case(study, measures, True, part="drive", repulsion=name, h=0.5**k)


def _rest(base: Study) -> Iterator[Case]:
    """With a potential and no turn, cells should come to rest as the step shrinks."""
    grid = base.config.mechanism
    short = base.replace(rotation=0.0, steps=max(1, round(grid.lengths[0] * base.config.steps)))
    for k, name in itertools.product(grid.halvings, ("model", "with a potential")):
        study = _repulsions(short, k)[name]
        yield _case(study, ["speed"], part="rest", repulsion=name, h=0.5**k)


def _lifetime(base: Study) -> Iterator[Case]:
    lengths = base.config.mechanism.lengths
    for share in lengths:
        study = base.replace(steps=max(1, round(share * base.config.steps)))
        measures = "extent", "largest_cluster", "meshes", "junctions"
        yield _case(study, measures, share in (lengths[0], lengths[-1]), part="lifetime")


def _points(base: Study) -> Iterator[Case]:
    grid = base.config.mechanism
    for start, count, rotation in itertools.product(STARTS, grid.sample_points, grid.rotations):
        study = base.replace(sample_points=count, rotation=rotation)
        yield _case(study, ["extent"], part="sample_points", start=start)


def cases(paper: Study) -> list[Case]:
    grid = paper.config.mechanism
    values = paper.config.model_dump(include={*Config.model_fields})
    config = checked(
        Config, values | {"terms": None, "replicates": grid.replicates, "seed": grid.seed}
    )
    base = Study(paper.index, config)
    parts = _changes, _time_steps, _drive, _rest, _lifetime, _points
    return [case for part in parts for case in part(base)]


def described(some: Sequence[Case]) -> list[dict[str, Any]]:
    """For the script, which gets the files of all cases in two lists."""
    return [
        case._asdict() | {"runs": len(case.runs), "snapshots": len(case.snapshots)} for case in some
    ]
