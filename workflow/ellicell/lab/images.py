"""Read the stored pixel values of an image file or an array, checking the size before decoding."""

import logging
import math
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ellicell.lab.opening import Frame, choose_frame
from ellicell.support.errors import EllicellError, optional

MAX_PIXELS = 8192**2
_MICROMETRES = {"um": 1, "µm": 1, "μm": 1, "micron": 1, "microns": 1, "nm": 1e-3, "mm": 1e3}
_MICROMETRES |= {"\\u00b5m": 1, "cm": 1e4, "inch": 25400}
# A resolution describes a screen or a printer, and not the specimen, if it is given per inch or
# metre with pixels of at least _PRINTED µm, or if it equals one of _USUAL_DPI in any unit.
_PRINTED = 20
_USUAL_DPI = (72, 96, 150, 300, 600)

Values = NDArray[Any]


@dataclass(frozen=True)
class Picture:
    """The header of one page. `read` decodes it into [row, column] or [row, column, sample]."""

    size: tuple[int, int]  # width and height
    read: Callable[[], Values]
    is_colour: bool = True  # whether the samples are colours and alpha, and not separate planes
    palette: Values | None = None  # [value, (red, green, blue, alpha)]
    white_is_zero: bool = False
    pixel: tuple[float, float] | None = None  # width and height in µm
    lossy: bool = False
    pages: int = 1  # if there are several, `frame` has been used to choose this one


def _check_size(name: str, *shape: int, samples: int = 1) -> None:
    """Refuse an image of more than MAX_PIXELS, or proportionally fewer with over four samples."""
    if math.prod(shape) * max(samples / 4, 1) > MAX_PIXELS:
        raise EllicellError(
            f"{name} has more than {MAX_PIXELS:,} pixels, the limit. Crop it or scale it down."
        )


def _page_number(name: str, pages: int, frame: Frame) -> int:
    """Return the index of the page that `frame` chooses, or 0 if there is only one."""
    return int(choose_frame(name, range(pages), frame)) if pages > 1 else 0


def _open_array(name: str, array: Values, frame: Frame) -> Picture:
    """Return the chosen page of an array. A last axis of up to four entries holds the samples."""
    if array.dtype.kind not in "biuf" or not array.size or array.ndim < 2:
        raise EllicellError(
            f"{name} is not a mask: it holds {array.dtype} in the shape {array.shape}. A mask has "
            "rows and columns of numbers."
        )
    if array.ndim > 2:
        array = array.squeeze() if array.squeeze().ndim > 1 else array.reshape(1, -1)
    inner = 3 if array.ndim > 2 and array.shape[-1] <= 4 else 2
    pages = array.shape[:-inner]
    page = (
        array[np.unravel_index(_page_number(name, math.prod(pages), frame), pages)]
        if pages
        else array
    )
    _check_size(name, *page.shape[:2])
    is_colour = page.shape[2:] in ((3,), (4,))
    return Picture(page.shape[1::-1], lambda: np.array(page), is_colour, pages=math.prod(pages))


def _tiff_pixel_size(tiff: Any, page: Any) -> tuple[float, float] | None:
    """Return the width and height of a pixel in µm that a TIFF states for the specimen.

    If it states none, the result is None or has a side of 0.
    """
    if tiff.is_ome:
        text, sides = tiff.ome_metadata, []
        for axis in "XY":
            side = re.search(f'PhysicalSize{axis}="([\\d.eE+-]+)"', text)
            named = re.search(f'PhysicalSize{axis}Unit="([^"]*)"', text)
            sides.append(
                float(side[1]) * _MICROMETRES.get(named[1] if named else "um", 0) if side else 0
            )
        return sides[0], sides[1]
    if not all(page.resolution):
        return None
    stated = str((tiff.imagej_metadata or {}).get("unit", "")).lower()
    unit = _MICROMETRES.get(stated) or {2: 25400, 3: 1e4, 4: 1e3, 5: 1}.get(page.resolutionunit, 0)
    width, height = (unit / count for count in page.resolution)
    if stated in _MICROMETRES and unit < 1e4:
        return width, height
    for_print = unit == 25400 and width >= _PRINTED
    for_print |= any(math.isclose(width * dots, 25400, rel_tol=0.002) for dots in _USUAL_DPI)
    return None if for_print else (width, height)


def _decode_tiff(name: str, file: BinaryIO, page: Any, number: int) -> Values:
    """Return a TIFF page's values as [row, column, sample].

    If its compression needs imagecodecs and that is missing, Pillow is tried.
    """
    try:
        values = page.asarray(squeeze=False, maxworkers=1)
    except (ImportError, ValueError, NotImplementedError) as error:
        if not isinstance(error, ImportError) and "imagecodecs" not in str(error):
            raise
        if (values := _decode_with_pillow(file, page, number)) is not None:
            return np.asarray(values)
        optional("imagecodecs", "tiff", f"{name} is stored in a way that")
        raise
    return np.asarray(np.moveaxis(values, (0, 1), (2, 3)).reshape(*page.shaped[2:4], -1))


def _decode_with_pillow(file: BinaryIO, page: Any, number: int) -> Values | None:
    """Return a TIFF page's stored values, or None if Pillow fails or might alter them."""
    planes, depth, rows, columns, samples = page.shaped
    bits, kind = page.bitspersample, page.photometric
    grey = samples == 1 and kind in (0, 1, 3) and bits in (1, 8)
    grey |= samples == 1 and kind == 1 and page.dtype.name in ("uint16", "float32") and bits > 15
    colour = samples > 2 and kind in (2, 6) and tuple(page.extrasamples) in ((), (2,)) and bits == 8
    turned = page.tags.valueof("Orientation", 1) != 1
    swapped = bits > 16 and page.parent.byteorder == ">"
    if planes * depth > 1 or page.dtype.kind == "i" or turned or swapped or not (grey or colour):
        return None
    file.seek(0)
    try:
        image = Image.open(file, formats=("TIFF",))
        image.seek(number)
        values = np.asarray(image).astype(page.dtype).reshape(rows, columns, samples)
    except (OSError, ValueError, KeyError, EOFError):
        return None
    return ~values if kind == 0 else values  # Pillow inverts a page in which 0 is white


def _open_tiff(name: str, file: BinaryIO, frame: Frame) -> Picture:
    """Read the header of the chosen page of a TIFF file."""
    import tifffile

    tiff: Any = tifffile.TiffFile(file)
    pages = len(tiff.pages)
    if (tiff.imagej_metadata or {}).get("images", 1) > 3 * pages:  # over 4 GB, it lists one page
        raise EllicellError(f"{name} is a stack that lists too few pages. Save a single plane.")
    number = _page_number(name, pages, frame)
    page = tiff.pages[number]
    planes, depth, rows, columns, samples = page.shaped
    for shape in (depth, rows, columns), (page.tiledepth, page.tilelength, page.tilewidth):
        _check_size(name, *shape, samples=planes * samples)
    kind, extra = page.photometric, tuple(page.extrasamples)
    lossy = page.compression in (6, 7, 34892)
    if kind > 3 and not (kind == 6 and lossy):  # CMYK and the like
        return _open_with_pillow(name, file, frame)

    def read() -> Values:
        values = _decode_tiff(name, file, page, number)
        return np.asarray(values if values.shape[2] > 1 else values[..., 0])

    # tifffile saves a stack of three or four pictures as planes that it calls RGB.
    is_colour = (planes == 1 or lossy) and (kind >= 2 or extra == (2,))
    palette = None
    if kind == 3 and (colours := page.colormap) is not None:
        palette = np.full((colours.shape[1], 4), 255, np.uint8)
        palette[:, :3] = colours.T >> (8 if colours.max() > 255 else 0)
    pixel = _tiff_pixel_size(tiff, page)
    return Picture((columns, rows), read, is_colour, palette, kind == 0, pixel, lossy, pages)


def _open_with_pillow(name: str, file: BinaryIO, frame: Frame) -> Picture:
    """Read the header of the chosen page of a PNG, BMP, JPEG, GIF, PPM or unusual TIFF file."""
    file.seek(0)
    image: Any = Image.open(file, formats=("PNG", "BMP", "JPEG", "GIF", "PPM", "TIFF"))
    _check_size(name, *image.size)
    pages = getattr(image, "n_frames", 1)
    for page in range(1, _page_number(name, pages, frame) + 1):  # a GIF can grow with each frame
        image.seek(page)
        _check_size(name, *image.size)
    stored = str(image.tile[0][3]) if image.tile else ""
    if image.mode[0] != "I" and re.search(r";16B|65535", stored):  # Pillow would drop 8 bits
        raise EllicellError(f"{name} has colours of 16 bits. Save it as TIFF, or in grey.")

    def read() -> Values:
        plain = image.mode in ("1", "P", "L", "LA", "RGB", "RGBA", "F") or image.mode[0] == "I"
        plain &= not (image.mode == "RGB" and "transparency" in image.info)
        return np.asarray(image if plain else image.convert("RGBA"))

    palette = None
    if image.mode == "P":
        swatch = Image.frombytes("P", (256, 1), bytes(range(256)))
        swatch.palette, swatch.info = image.palette, image.info
        if swatch.palette:
            swatch.palette.dirty = 1
        palette = np.asarray(swatch.convert("RGBA"))[0]
    across, down = (25400 / (count or math.inf) for count in image.info.get("dpi", (0, 0)))
    pixel = (across, down) if across < _PRINTED else None
    lossy = image.format in ("JPEG", "MPO")
    return Picture(image.size, read, True, palette, False, pixel, lossy, pages)


@contextmanager
def _decoder_errors(name: str) -> Iterator[None]:
    """Silence the decoders' warnings within the block, and turn their errors into one message."""
    logger = logging.getLogger("tifffile")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except EllicellError:
        raise
    except Image.DecompressionBombError:
        _check_size(name, MAX_PIXELS + 1)
    except Exception as error:  # a damaged file can make a decoder raise any exception
        hint = "is damaged, or is not a PNG, TIFF, BMP, GIF, JPEG, PGM or .npy image"
        if "Python objects" in str(error):
            hint = "holds Python objects, which are not safe to open"
        raise EllicellError(f"{name} {hint}. Save the mask again as PNG.") from None
    finally:
        logger.setLevel(level)


@contextmanager
def opened(source: str | Path | Values, name: str, frame: Frame) -> Iterator[Picture]:
    """Yield the chosen page of a file or an array. Its pixels are decoded only by its `read`.

    `name` is what messages call the source.
    """
    if isinstance(source, np.ndarray):
        yield _open_array(name, np.ma.filled(source, 0), frame)
        return
    with open(source, "rb") as file:
        start = file.read(6)
        file.seek(0)
        with _decoder_errors(name):
            if start == b"\x93NUMPY":
                picture = _open_array(name, np.load(source, mmap_mode="r"), frame)
            else:
                picture = (_open_tiff if start[:2] in (b"II", b"MM") else _open_with_pillow)(
                    name, file, frame
                )

        def read() -> Values:
            with _decoder_errors(name):
                values = picture.read()
                if not values.size or values.dtype.kind not in "biuf":
                    raise ValueError
            return values

        yield replace(picture, read=read)


def count_pages(source: str | Path | Values, name: str) -> int:
    """Return the number of pages in an image file or an array."""
    with opened(source, name, 0) as picture:
        return picture.pages
