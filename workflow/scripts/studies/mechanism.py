"""The runs of the study `mechanism`: what each of our changes does, and why cords form.

It is about the paper's model, so it leaves out any terms that the config names.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ellicell.model.setup import READINGS, STARTS, semi_axes
from ellicell.study.config import Config
from ellicell.study.loading import with_terms
from ellicell.study.study import Study
from ellicell.support.checks import checked

CONTROL, NOISY_CONTROL = "examples/potential.py", "examples/noisy_potential.py"
CONTROL_FILES = CONTROL, NOISY_CONTROL, "examples/terms.py"  # the second imports the other two
_PICTURED_SIDEWAYS = -1, 0, 0.5, 1, 3

# The measures that the analysis works out, each with a cached one whose file it needs.
_DERIVED = {"cord_length": "mean_width"} | dict.fromkeys(
    ("cluster_span", "work", "displacement"), "extent"
)
_OF_CONTROLS = "extent", "dimension", "speed", *_DERIVED


class Case(NamedTuple):
    """One condition of the study, with the cached files that hold its results."""

    labels: dict[str, Any]  # its columns in the table, beside those that its condition gives
    measures: Sequence[str]
    runs: list[str]
    snapshots: list[str]


def printed_with(*changed: str) -> dict[str, Any]:
    """Return the printed reading's switches, with those in `changed` as in the reconciled one."""
    return READINGS["printed"] | {name: READINGS["reconciled"][name] for name in changed}


def finer(config: Config, halvings: int) -> dict[str, Any]:
    """Return the parameters for the same motion and duration, in steps h = 2^−halvings as long.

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
    """Return the case that runs `study`'s config, from a random start unless `start` is given."""
    start = labels.pop("start", "random")
    snapshots = study.snapshots(start=start) if pictured else []
    cached = (_DERIVED.get(name, name) for name in measures)
    return Case({"h": 1.0} | labels, measures, study.measured(*cached, start=start), snapshots)


def _changes(base: Study) -> Iterator[Case]:
    """Measure the printed equations with each combination of our changes."""
    config = base.config
    turns = config.panels.boundary_rotation, config.rotation
    for changed in config.mechanism.changes:
        study = base.replace(**printed_with(*changed))
        for f in base.shapes:
            shaped = study.replace(oblateness=f)
            measures = "extent", "dimension", "mean_branch_length", "lacunarity", "cluster_span"
            yield _case(shaped, [*measures, "cord_length"], part="changes")
            for gap in config.mechanism.cluster_gaps:
                gapped = shaped.replace(measures=config.measures.replace(cluster_gap=gap))
                yield _case(gapped, ["largest_cluster"], part="changes", cluster_gap=gap)
        for start, rotation in itertools.product(STARTS, dict.fromkeys(turns)):
            walled = study.replace(rotation=rotation, boundary="wall")
            yield _case(walled, ["touched"], part="changes", start=start)


def _time_steps(base: Study) -> Iterator[Case]:
    """Run both orders of the updates with smaller and smaller time steps."""
    grid, orders = base.config.mechanism, ("before_move", "after_move")
    for reading, forces, f, k in itertools.product(
        grid.refined, orders, base.shapes, grid.halvings
    ):
        switches = READINGS[reading] | {"forces": forces}
        study = base.replace(**switches, **finer(base.config, k), oblateness=f)
        pictured = forces == "before_move" and k == grid.halvings[-1]
        measures = "extent", "dimension", "largest_cluster", "mean_branch_length"
        yield _case(study, measures, pictured, part="time_step", h=0.5**k)


def kick_for_speed(speed: float, damping: float) -> float:
    """Return the bound of the uniform random kicks that keep a free cell at this mean speed.

    Kicks within ±n give each component of the velocity the variance n² / 3 / (1 − (1 − γ)²). The
    velocity is nearly normal, so the mean speed is √(π/2) standard deviations.
    """
    kept = 1 - damping
    return speed * math.sqrt(6 / math.pi * (1 - kept * kept))


def _model(base: Study, halvings: int) -> Study:
    """Return the model at the shorter step and with the replicates of the controls."""
    count = base.config.mechanism.control_replicates
    return base.replace(**finer(base.config, halvings), replicates=count)


def _control(model: Study, stronger: bool = False, **values: float) -> Study:
    """Return `model` with the repulsion of CONTROL, whose torque replaces the model's turn.

    The `stronger` control is a times as strong, so that even tip to tip it matches the model.
    """
    root, config = model.index.scripts.parents[1], model.config
    file = NOISY_CONTROL if "noise" in values else CONTROL
    values |= {"rotation": 0.0, "torque": config.rotation}
    if stronger:
        a, _ = semi_axes(config.oblateness)
        values["repulsion"] = a * (config.repulsion + config.attraction) - config.attraction
    control = with_terms(str(root / file), root).model_construct(**dict(config))
    return Study(model.index, control.replace(**values))


def _drive(base: Study) -> Iterator[Case]:
    """Compare the model with repulsions that have a potential, with and without noise."""
    grid = base.config.mechanism
    h = 0.5**grid.control_halvings
    for rotation in grid.control_rotations:
        model = _model(base.replace(rotation=rotation), grid.control_halvings)
        noise = kick_for_speed(grid.noise_speed * h, model.config.damping)
        for name, study in {
            "model": model,
            "potential": _control(model),
            "stronger potential": _control(model, stronger=True),
            "stronger potential, noise": _control(model, stronger=True, noise=noise),
        }.items():
            labels = {"part": "drive", "repulsion": name, "rotation": rotation, "h": h}
            yield _case(study, _OF_CONTROLS, rotation == grid.control_rotations[0], **labels)


def _direction(base: Study) -> Iterator[Case]:
    """Vary the direction of the push, for cells that do not turn."""
    grid = base.config.mechanism
    model = _model(base.replace(rotation=0.0), grid.control_halvings)
    arms = [("potential", share, _control(model, sideways=share)) for share in grid.sideways]
    arms.append(("stronger potential", 0.0, _control(model, stronger=True, sideways=0.0)))
    arms.append(("fixed push", 1.0, _control(model, fixed_push=1.0)))
    for name, share, study in arms:
        labels = {"repulsion": name, "sideways": share, "h": 0.5**grid.control_halvings}
        pictured = name != "stronger potential" and share in _PICTURED_SIDEWAYS
        yield _case(study, _OF_CONTROLS, pictured, part="direction", **labels)


def _rest(base: Study) -> Iterator[Case]:
    """Measure the speed as the step shrinks. With a potential, cells should come to rest."""
    grid = base.config.mechanism
    steps = max(1, round(grid.lengths[0] * base.config.steps))
    for rotation, k in itertools.product(grid.control_rotations, grid.halvings):
        model = _model(base.replace(rotation=rotation, steps=steps), k)
        for name, study in ("model", model), ("stronger potential", _control(model, stronger=True)):
            yield _case(study, ["speed"], part="rest", repulsion=name, rotation=rotation, h=0.5**k)


def _ten_cells(base: Study) -> Iterator[Case]:
    """Measure how well the small group of figure 2 has lined up, with and without the turn."""
    ten = base.config.ten_cells
    group = base.replace(**ten.model_dump(exclude={"windows", "rotation"}))
    for rotation in dict.fromkeys((0.0, ten.rotation)):
        study = group.replace(rotation=rotation)
        yield _case(study, ["linearity", "nematic_order"], part="ten_cells")


def _lifetime(base: Study) -> Iterator[Case]:
    """Measure the network against time in periodic boxes and without one, and late in walls."""
    grid, measures = base.config.mechanism, ("largest_cluster", "meshes", "junctions")
    boxes = [box for box in grid.boxes if box >= base.config.half_width]  # which hold the start
    planes = [base.replace(boundary="periodic", box=box) for box in boxes]
    for plane, share in itertools.product([*planes, base.replace(boundary="free")], grid.lengths):
        study = plane.replace(steps=max(1, round(share * base.config.steps)))
        yield _case(study, measures, share == grid.lengths[-1], part="lifetime")
    for plane in planes:
        steps = max(1, round(grid.lengths[-1] * base.config.steps))
        yield _case(plane.replace(boundary="wall", steps=steps), measures, part="walls")


def _points(base: Study) -> Iterator[Case]:
    """Measure the extent against f_p, for each number of points on an outline."""
    grid = base.config.mechanism
    for start, count, rotation in itertools.product(STARTS, grid.sample_points, grid.rotations):
        study = base.replace(sample_points=count, rotation=rotation)
        yield _case(study, ["extent"], part="sample_points", start=start)


def cases(paper: Study) -> list[Case]:
    """Return every case of the study, in the order of the rows of its table."""
    grid = paper.config.mechanism
    values = paper.config.model_dump(include={*Config.model_fields})
    config = checked(
        Config, values | {"terms": None, "replicates": grid.replicates, "seed": grid.seed}
    )
    base = Study(paper.index, config)
    parts = _changes, _time_steps, _drive, _direction, _rest, _ten_cells, _lifetime, _points
    return [case for part in parts for case in part(base)]


def as_options(all_cases: Sequence[Case]) -> list[dict[str, Any]]:
    """Return the cases as JSON data, with the number of their files in place of the names.

    The analysis gets the files of all cases in two flat lists, and splits them by these numbers.
    """
    return [
        case._asdict() | {"runs": len(case.runs), "snapshots": len(case.snapshots)}
        for case in all_cases
    ]
