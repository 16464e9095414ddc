"""Draw the cells as filled ellipses in a binary image, so that they can be measured like a mask."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ellicell.model.geometry import Floats, Integers, cos_sin
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError

Mask = NDArray[np.bool_]

MAX_PIXELS = 2**28
_PIXELS_AT_ONCE = 2**21


@dataclass(frozen=True)
class Pattern:
    """A binary image, with rows along y."""

    mask: Mask
    edges: str  # `open`: nothing lies beyond; `torus`: it wraps around; `cut`: it is cropped
    field: tuple[float, float]  # height and width in pixels, before empty bands were narrowed
    centres: tuple[Integers, Integers] | None = None  # each cell's row and column


def _compress_axis(scaled: Floats, margin: int, gap: int) -> tuple[Floats, int, float]:
    """Narrow the empty bands along one axis to about `gap` pixels, and add a margin at each end.

    Returns the cells' new coordinates, the new length of the axis, and its length without
    narrowing.
    """
    whole = np.floor(scaled)
    lines, line_of = np.unique(whole, return_inverse=True)
    placed = margin + np.concatenate([[0], np.cumsum(np.minimum(np.diff(lines), gap + 2 * margin))])
    true_length = lines[-1] - lines[0] + 2 * margin + 1
    return placed[line_of] + (scaled - whole), int(placed[-1]) + margin + 1, float(true_length)


def _expand_ranges(first: Integers, last: Integers) -> tuple[Integers, Integers]:
    """Return every integer of each range first…last, and the index of the range that it is from."""
    counts = np.maximum(last - first + 1, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owner)) + (first - np.cumsum(counts) + counts)[owner], owner


def _fill_ellipses(mask: Mask, x: Floats, y: Floats, angle: Floats, a: Floats, b: Floats) -> None:
    """Set the pixels whose centres lie in an ellipse, a chord per row. Lengths are in pixels."""
    cos, sin = cos_sin(angle)
    height2 = a * a * sin * sin + b * b * cos * cos
    height = np.sqrt(height2)
    row, i = _expand_ranges(
        np.ceil(y - height - 0.5).astype(int), np.floor(y + height - 0.5).astype(int)
    )
    dy = row + 0.5 - y[i]
    middle = x[i] + dy * ((a * a - b * b) * sin * cos / height2)[i] - 0.5
    half = (a * b / height2)[i] * np.sqrt(np.maximum(height2[i] - dy * dy, 0))
    column, chord = _expand_ranges(
        np.ceil(middle - half).astype(int), np.floor(middle + half).astype(int)
    )
    mask[(row % mask.shape[0])[chord], column % mask.shape[1]] = True


def _margin(cells: Cells, pixel: float) -> int:
    """Return how many pixels an image has beyond that of its outermost centre."""
    return math.ceil(cells.a.max() / pixel) + 1


def rasterise(cells: Cells, pixel: float, torus: float = 0.0, widest_probe: float = 0.0) -> Pattern:
    """Draw cells into a binary image: the periodic box, or else a rectangle just around them.

    So that a stray cell costs nothing, an empty band across the whole image is narrowed. It stays
    wider than 64 units and than `widest_probe`, the largest square or disc that a measure will use.
    """
    if torus:
        rows = columns = max(1, round(2 * torus / pixel))
        pixel, field = 2 * torus / rows, (float(rows), float(rows))
        x, y = (cells.x + torus) / pixel, (cells.y + torus) / pixel
    else:
        margin = _margin(cells, pixel)
        gap = math.ceil(max(widest_probe, 64) / pixel)
        x, columns, width = _compress_axis(np.clip(cells.x, -1e150, 1e150) / pixel, margin, gap)
        y, rows, height = _compress_axis(np.clip(cells.y, -1e150, 1e150) / pixel, margin, gap)
        field = height, width
    if rows * columns > MAX_PIXELS:
        raise EllicellError(
            f"These cells would fill {columns:,} × {rows:,} pixels of side {pixel:g}, and the "
            f"limit is {MAX_PIXELS:,} pixels. Measure them with larger pixels."
        )
    mask = np.zeros((rows, columns), bool)
    largest = (4 * cells.a * (cells.b + pixel)).max(initial=pixel * pixel)
    at_once = max(1, int(_PIXELS_AT_ONCE * pixel * pixel / largest))
    for start in range(0, len(cells), at_once):
        k = slice(start, start + at_once)
        _fill_ellipses(mask, x[k], y[k], cells.angle[k], cells.a[k] / pixel, cells.b[k] / pixel)
    centres = y.astype(int) % rows, x.astype(int) % columns
    return Pattern(mask, "torus" if torus else "open", field, centres)


def whole_picture(cells: Cells, pixel: float, torus: float) -> tuple[Mask, Floats, Floats]:
    """Return the image with no band narrowed, and y and x of its rows' and columns' centres."""
    if not (len(cells) or torus):
        return np.empty((0, 0), bool), np.empty(0), np.empty(0)
    mask = rasterise(cells, pixel, torus, widest_probe=MAX_PIXELS * pixel).mask
    if torus:
        centres = (2 * np.arange(len(mask)) + 1 - len(mask)) * torus / len(mask)
        return mask, centres, centres
    y, x = (
        (math.floor(places.min() / pixel) - _margin(cells, pixel) + np.arange(count) + 0.5) * pixel
        for places, count in zip((cells.y, cells.x), mask.shape, strict=True)
    )
    return mask, y, x
