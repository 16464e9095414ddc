"""Writing .gsd files, which OVITO shows as ellipsoids."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ellicell.model.geometry import Integers
from ellicell.model.setup import Setup
from ellicell.model.starts import new_cells
from ellicell.model.state import Cells
from ellicell.support.errors import optional
from ellicell.support.files import replacing


def _type_ids(cells: Cells, shapes: dict[tuple[float, float], int]) -> Integers:
    """Return the number of each cell's shape, and add any new shapes to `shapes`."""
    distinct, which = np.unique(np.column_stack([cells.a, cells.b]), axis=0, return_inverse=True)
    numbers = [shapes.setdefault((a, b), len(shapes)) for a, b in distinct.tolist()]
    return np.array(numbers, np.int64)[which.reshape(-1)]


def _side(setup: Setup | None, frames: list[Cells]) -> float:
    """Return the side of the box, which is the same in every frame.

    OVITO takes any box for periodic, and shortens a displacement of more than half its side. So a
    box that is not periodic is twice as wide as all places of the run.
    """
    if setup and setup.torus:
        return 2 * setup.torus
    reach = (np.abs([each.x, each.y]).max(initial=0) + each.a.max(initial=1) for each in frames)
    return 4 * float(max(reach, default=1))


def write_gsd(path: str | Path, setup: Setup | None, frames: Iterable[Cells]) -> None:
    """Write the frames. Each distinct shape is a particle type, with semi-axes a, b, b."""
    shapes: dict[tuple[float, float], int] = {}  # a shape keeps its number in every frame
    if setup and setup.start == "supply":
        _type_ids(new_cells(setup, 0), shapes)  # the first frame also lists those yet to come
    hoomd = optional("gsd.hoomd", "gsd", "Writing .gsd")
    with replacing(path) as partial, hoomd.open(partial, "w") as file:
        side = _side(setup, frames := list(frames))
        for cells in frames:
            kind = _type_ids(cells, shapes)
            zero = np.zeros(len(cells))
            frame = hoomd.Frame()
            frame.configuration.step = cells.step
            frame.configuration.dimensions = 2
            frame.configuration.box = [side, side, 0, 0, 0, 0]
            particles = frame.particles
            particles.N = len(cells)
            particles.types = [f"shape{k}" for k in range(len(shapes))]
            particles.typeid = kind
            particles.type_shapes = [
                {"type": "Ellipsoid", "a": a, "b": b, "c": b} for a, b in shapes
            ]
            particles.position = np.column_stack([cells.x, cells.y, zero])
            particles.velocity = np.column_stack([cells.vx, cells.vy, zero])
            half = cells.angle / 2
            particles.orientation = np.column_stack([np.cos(half), zero, zero, np.sin(half)])
            for name, values in cells.traits.items():
                frame.log[f"particles/{name}"] = values
            file.append(frame)
