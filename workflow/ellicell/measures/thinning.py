"""Guo and Hall's thinning, in time proportional to the image.

The result is that of `skimage.morphology.thin`, which revisits the whole image for each layer
that it peels. This visits only the pixels whose surroundings have changed, and can keep a line
attached to the image's edge.
"""

import numpy as np

from ellicell.measures.raster import Mask
from ellicell.model.geometry import Integers
from ellicell.support.compiler import compiled

# The eight neighbours as (rows down, columns right), counter-clockwise from the east.
_AROUND = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1))


def _removable(code: int, turn: int) -> bool:
    """Say whether a pixel may be removed, given its eight neighbours as the bits of `code`.

    `turn` rotates the neighbours by that many places: 0 in the first pass, and 4 in the second.
    """
    x = [bool(code >> (k + turn) % 8 & 1) for k in range(10)]
    crossings = sum(not x[k] and (x[k + 1] or x[k + 2]) for k in (0, 2, 4, 6))
    neighbours = min(sum(x[k + s] or x[k + s + 1] for k in (0, 2, 4, 6)) for s in (0, 1))
    return crossings == 1 and 2 <= neighbours <= 3 and not ((x[1] or x[2] or not x[7]) and x[0])


_PASSES = np.array([[_removable(code, turn) for code in range(256)] for turn in (0, 4)])


def outline(mask: Mask) -> Mask:
    """Return the pixels of a mask that share a side with its background."""
    inner = mask.copy()
    inner[1:] &= mask[:-1]
    inner[:-1] &= mask[1:]
    inner[:, 1:] &= mask[:, :-1]
    inner[:, :-1] &= mask[:, 1:]
    return mask ^ inner


@compiled
def _peel(
    image: Mask,
    free: Mask,
    steps: Integers,
    visits: np.ndarray,
    due: Integers,
    gone: Integers,
    count: int,
) -> None:
    """Remove `free` pixels from a flat image, pass by pass, until none can go.

    `visits` says how many more passes must look at each pixel, and `due` begins with the `count`
    pixels for which that is not 0. `gone` is working space.
    """
    parity = 0
    while count:
        removed = kept = 0
        for at in due[:count]:
            code = 0
            for bit in range(8):
                code |= image[at + steps[bit]] << bit
            visits[at] -= 1
            if _PASSES[parity, code]:
                gone[removed], free[at] = at, False
                removed += 1
            elif visits[at]:
                due[kept] = at
                kept += 1
        for at in gone[:removed]:
            image[at] = False
            for step in steps:
                if free[at + step]:
                    if not visits[at + step]:
                        due[kept] = at + step
                        kept += 1
                    visits[at + step] = 2  # each pass has its own rule
        count, parity = kept, 1 - parity


def thin(padded: Mask) -> Mask:
    """Thin a padded mask to lines one pixel wide, with the same connected pieces and holes.

    The result lacks the margin of one pixel. Pixels set in that margin are never peeled, so lines
    that run into them stay attached to the edge.
    """
    flat, free = padded.flatten(), np.pad(padded[1:-1, 1:-1], 1).reshape(-1)
    steps = np.array([down * padded.shape[1] + right for down, right in _AROUND])
    first = np.flatnonzero(outline(padded).reshape(-1) & free)
    visits, (due, gone) = np.zeros(len(flat), np.uint8), np.empty((2, np.count_nonzero(free)), int)
    visits[first], due[: len(first)] = 2, first
    _peel(flat, free, steps, visits, due, gone, len(first))
    return flat.reshape(padded.shape)[1:-1, 1:-1]
