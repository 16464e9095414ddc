"""Save replicate 0 of a condition at some steps."""

from collections.abc import Iterator

from ellicell.cache.conditions import Condition
from ellicell.cache.snapshots import save_snapshots
from ellicell.formats.trajectory import Trajectory
from ellicell.jobs.script import Output, run
from ellicell.model.state import Cells
from scripts.simulate import start_engine


def main(snapshots: Output, condition: Condition, steps: list[int]) -> None:
    engine = start_engine(condition, 0)

    def frames() -> Iterator[Cells]:
        for step in steps:
            engine.advance_to(step)
            yield engine.state()

    quadrants = None if engine.setup.start == "supply" else engine.state().quadrants()
    about = Trajectory((), engine.setup, 0, condition.terms, quadrants)
    save_snapshots(snapshots, about, frames())


if __name__ == "__main__":
    run(main)
