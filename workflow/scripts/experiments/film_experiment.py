"""A movie of replicate 0 at one point of an experiment."""

import math
import warnings
from dataclasses import replace
from pathlib import Path

import ellicell  # noqa: F401 (all of it counts in the key, as it does in that of a cached run)
from ellicell.api.protocol import run_protocol
from ellicell.api.run_cache import RunCache, frames_of, using
from ellicell.api.simulation import Simulation
from ellicell.drawing.movie import write_movie
from ellicell.drawing.panels import literal
from ellicell.drawing.scene import Scene
from ellicell.experiments.running import plan_in_job, sweep_of
from ellicell.jobs.script import Output, run
from ellicell.study.grid import describe_point
from ellicell.support.errors import EllicellError

PIXELS = 480


def main(movie: Output, provenance: Path, name: str, inputs: str, point: int, cache: str) -> None:
    """It shows the saved steps, or `movie_frames` of them if the experiment saves only its last."""
    with warnings.catch_warnings(action="ignore"), using(RunCache(cache)):  # the tables' job warns
        plan = plan_in_job(provenance, name, Path(__file__).parents[3], inputs)
        _, (task,), _, shared = sweep_of(plan, [point])
        if isinstance(task, Simulation):
            every = task.schedule.every or math.ceil(task.schedule.steps / plan.config.movie_frames)
            task = replace(task.of_replicate(0), schedule=task.schedule.replace(every=every))
            made = replace(task.run, frames=frames_of(task))
        else:
            assert shared.protocol
            made = run_protocol(shared.protocol, 0, shared.fixed | task)
    if len(made.frames) < 2:
        raise EllicellError(
            f"{plan.key} asks for movies, but its protocol saves only one step. Give `every` to "
            "`simulate` in it."
        )
    title, colour = literal(describe_point(plan.points[point])), plan.experiment.colour or "angle"
    scene = Scene(made, colour, title=title, field=next(iter(made.grids), None))
    write_movie(movie, [scene], PIXELS, rate=min(20, max(5, len(made.frames) / 10)))


if __name__ == "__main__":
    run(main)
