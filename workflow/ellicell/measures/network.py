"""The measures that vascular biologists take of a network."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from ellicell.measures.raster import Mask, Pattern, rasterise
from ellicell.measures.settings import Sample, Settings
from ellicell.measures.skeleton import Skeleton, pieces, skeletonise
from ellicell.model.geometry import Floats, Integers


@dataclass(frozen=True)
class Network:
    """The vessels, meshes and skeleton found in a pattern.

    A periodic pattern may be padded with copies of itself. `core` gives the rows and columns of the
    original, and only what lies there is counted.
    """

    vessels: Mask
    meshes: Integers  # a label per pixel, or 0
    skeleton: Skeleton
    core: tuple[slice, slice]


_MOST_KEPT = 2**22  # pixels
_latest: list[tuple[Pattern, tuple[float, ...], Network]] = []


def _dilated(mask: Mask, radius: float) -> Mask:
    """Dilate a mask by a disc of `radius` pixels, as the union of its shifts by each chord."""
    grown, chord, half = np.zeros_like(mask), mask.copy(), 0
    for down in range(int(radius), -1, -1):
        while math.sqrt((half + 1) ** 2 + down**2) <= radius:
            half += 1
            chord[:, half:] |= mask[:, :-half]
            chord[:, :-half] |= mask[:, half:]
        grown[down:] |= chord[: len(mask) - down]
        grown[: len(mask) - down] |= chord[down:]
    return grown


def _closed(mask: Mask, radius: float) -> Mask:
    """Bridge the gaps that a disc of this radius, in pixels, cannot enter."""
    if radius < 1:
        return mask
    margin = int(radius) + 1
    return ~_dilated(~_dilated(np.pad(mask, margin), radius), radius)[
        margin:-margin, margin:-margin
    ]


def _areas(labels: Integers, pixel: float) -> Floats:
    """Return the area of each label, for pixels of side `pixel`."""
    return np.asarray(np.bincount(labels.reshape(-1), minlength=2) * pixel**2, float)


def trace(pattern: Pattern, settings: Settings) -> Network:
    """Return the network of a pattern. The last is kept, since several measures may ask for it."""
    used = (
        settings.pixel,
        settings.closing,
        settings.smallest_piece,
        settings.smallest_mesh,
        settings.spur,
    )
    for known, its_settings, network in _latest[:]:
        is_alike = (known.edges, its_settings) == (pattern.edges, used)
        if is_alike and np.array_equal(known.mask, pattern.mask):
            return network
    network = _traced(pattern, settings)
    _latest[:] = [(pattern, used, network)] if pattern.mask.size <= _MOST_KEPT else []
    return network


def _traced(pattern: Pattern, settings: Settings) -> Network:
    """Close narrow gaps, fill holes too small to be meshes, drop debris, and find the skeleton."""
    (rows, columns), radius = pattern.mask.shape, settings.closing / settings.pixel
    inside = slice(int(radius) + 1, -int(radius) - 1)
    at_the_seam = np.count_nonzero(pattern.mask) > np.count_nonzero(pattern.mask[inside, inside])
    margin = rows // 2 if pattern.edges == "torus" and at_the_seam else 0
    vessels = _closed(np.pad(pattern.mask, margin, mode="wrap"), radius)
    if settings.smallest_piece:
        parts, _ = ndimage.label(vessels, np.ones((3, 3)))
        vessels &= (_areas(parts, settings.pixel) >= settings.smallest_piece)[parts]
    holes, _ = ndimage.label(np.pad(~vessels, 1, constant_values=True))
    holes = holes[1:-1, 1:-1]
    enclosed = holes > 1  # label 1 is the background that reaches the image's edge
    labels = holes[enclosed]
    vessels[enclosed] = (_areas(labels, settings.pixel) < settings.smallest_mesh)[labels]
    holes[vessels | ~enclosed] = 0
    skeleton = skeletonise(vessels, settings.spur / settings.pixel, pattern.edges == "cut")
    core = slice(margin, margin + rows), slice(margin, margin + columns)
    return Network(vessels, holes, skeleton, core)


def _count_in_core(labels: Integers, labels_in_core: Integers) -> float:
    """Count labelled objects, each weighted by the share of its pixels that lie in the core."""
    sizes = np.bincount(labels)
    return round(
        float((np.bincount(labels_in_core, minlength=len(sizes)) / sizes.clip(1)).sum()), 6
    )


def _meshes(network: Network) -> tuple[int, int]:
    """Return the number of meshes, and of their pixels.

    Copies of a mesh in a periodic pattern count once, as they cover the same pixels of the box.
    """
    in_core = network.meshes[network.core]
    labels = np.unique(in_core[in_core > 0])
    if in_core.shape == network.meshes.shape:
        return len(labels), int(np.count_nonzero(in_core))
    rows, columns = np.nonzero(np.isin(network.meshes, labels))
    mesh = np.searchsorted(labels, network.meshes[rows, columns])
    places = np.ravel_multi_index((rows, columns), in_core.shape, mode="wrap")
    _, first, place = np.unique(places, return_index=True, return_inverse=True)
    return len(np.unique(pieces(len(labels), mesh, mesh[first][place]))), len(first)


def _in_core(network: Network) -> Mask:
    """Return for each pixel of the skeleton whether it lies in the core."""
    skeleton, (rows, columns) = network.skeleton, network.core
    inside = (rows.start <= skeleton.row) & (skeleton.row < rows.stop)
    return inside & (columns.start <= skeleton.column) & (skeleton.column < columns.stop)


def nodes(network: Network) -> dict[str, Floats]:
    """Return the row and column in the pattern of each tip, and of the middle of each junction.

    A junction on the edge of a periodic box is traced on both sides, but counts once.
    """
    skeleton, inside = network.skeleton, _in_core(network)
    size = np.array([part.stop - part.start for part in network.core])
    points = np.column_stack([skeleton.row, skeleton.column]) - [p.start for p in network.core]
    kept = np.isin(skeleton.junction, skeleton.junction[inside]) & (skeleton.junction >= 0)
    labels, label = np.unique(skeleton.junction[kept], return_inverse=True)
    wrapped = points[kept] % size @ (size[1], 1)
    _, first, pixel = np.unique(wrapped, return_index=True, return_inverse=True)
    _, distinct = np.unique(pieces(len(labels), label, label[first][pixel]), return_index=True)
    middles = [np.bincount(label, along) / np.bincount(label) for along in points[kept].T]
    return {
        "tip": points[skeleton.tip & inside].astype(float),
        "junction": (np.column_stack(middles)[distinct] + 0.5) % size - 0.5,
    }


def places(points: Floats, pattern: Pattern, sample: Sample, pixel: float) -> Floats:
    """Convert rows and columns of a rasterised pattern to x and y in the cells' coordinates."""
    if sample.torus:
        return ((points[:, ::-1] + 0.5) * 2 / len(pattern.mask) - 1) * sample.torus
    assert pattern.centres
    found = []
    for along, drawn, true in zip(
        points.T, pattern.centres, (sample.cells.y, sample.cells.x), strict=True
    ):
        # Empty bands were narrowed, so a point is shifted as the nearest cell was.
        nearest = KDTree(drawn[:, None]).query(along[:, None])[1]
        found.append((along + 0.5 - drawn[nearest] + np.floor(true[nearest] / pixel)) * pixel)
    return np.column_stack(found[::-1])


def lacunarity(pattern: Pattern, side: int) -> float:
    """Return ⟨M²⟩ / ⟨M⟩², where M is the pattern's area in a gliding square of `side` pixels."""
    mass: np.ndarray = pattern.mask
    positions = pattern.field[0] * pattern.field[1]
    if pattern.edges == "torus":
        mass = np.pad(mass, (0, side - 1), mode="wrap")
    elif min(mass.shape) >= side:
        positions = (pattern.field[0] - side + 1) * (pattern.field[1] - side + 1)
    else:
        return np.nan
    for _ in range(2):
        running = np.pad(np.cumsum(mass, axis=1, dtype=np.int32), ((0, 0), (1, 0)))
        mass = (running[:, side:] - running[:, :-side]).T
    first = float(mass.sum(dtype=np.int64))
    second = float(np.einsum("ij,ij->", mass, mass, dtype=np.float64))
    return positions * second / first**2 if first else np.nan


def network_measures(pattern: Pattern, network: Network, settings: Settings) -> dict[str, float]:
    """Return the measures of a traced network, with lengths in the unit of `settings.pixel`."""
    skeleton, in_core, found = network.skeleton, _in_core(network), nodes(network)
    pattern = replace(pattern, mask=pattern.mask & network.vessels[network.core])  # drop debris
    on_branch = skeleton.branch >= 0
    branches = _count_in_core(skeleton.branch[on_branch], skeleton.branch[on_branch & in_core])
    meshes, enclosed = _meshes(network)
    length = float(skeleton.length[in_core].sum()) * settings.pixel
    covered = np.count_nonzero(pattern.mask)
    area = covered * settings.pixel**2
    has_cords = length > 0 and length >= area / length  # a cord is at least as long as it is wide
    return {
        "area_fraction": covered / (pattern.field[0] * pattern.field[1]),
        "skeleton_length": length,
        "junctions": float(len(found["junction"])),
        "tips": float(len(found["tip"])),
        "mean_branch_length": length / branches if branches else np.nan,
        "meshes": float(meshes),
        "mean_mesh_area": enclosed * settings.pixel**2 / meshes if meshes else np.nan,
        "lacunarity": lacunarity(pattern, settings.pixels(settings.lacunarity_box)),
        "mean_width": area / length if has_cords else np.nan,
    }


def pattern_of(sample: Sample, settings: Settings) -> Pattern:
    """Rasterise the cells, keeping empty bands wide enough for the network measures."""
    widest_probe = max(settings.lacunarity_box, 2 * settings.closing)
    return rasterise(sample.cells, settings.pixel, sample.torus, widest_probe)


def summarise(sample: Sample, settings: Settings) -> dict[str, float]:
    """Rasterise the cells, trace their network, and return its measures."""
    pattern = pattern_of(sample, settings)
    return network_measures(pattern, trace(pattern, settings), settings)
