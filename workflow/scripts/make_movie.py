"""Runs side by side, as a movie."""

from pathlib import Path

from ellicell.cache.snapshots import load_snapshots
from ellicell.drawing.movie import write_movie
from ellicell.drawing.scene import Scene
from ellicell.jobs.script import Output, run


def main(movie: Output, runs: list[Path], pixels: int) -> None:
    scenes = []
    for saved in map(load_snapshots, runs):
        setup = saved.setup
        assert setup
        title = f"{setup.start}, $f$ = {setup.oblateness:g}, $f_p$ = {setup.rotation:g}"
        scenes.append(Scene(saved, title=title))
    write_movie(movie, scenes, pixels)


if __name__ == "__main__":
    run(main)
