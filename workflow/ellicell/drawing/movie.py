"""Scenes as a picture or a movie."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from ellicell.drawing.scene import Scene
from ellicell.drawing.style import save, styled
from ellicell.support.errors import EllicellError, optional
from ellicell.support.files import replacing

PICTURES, MOVIES = (".png", ".pdf", ".svg"), (".gif", ".mp4")
MAX_GIF_PIXELS = 2 * 10**9  # a GIF is put together in memory, at a byte a pixel

_SIDE, _KEY = 3.6, 0.6  # inches, of a scene and of the colour key
_COLOURS = 64


def _new_figure(scenes: Sequence[Scene], pixels: int) -> tuple[Figure, list[Axes]]:
    """Return a figure `pixels` high and an axis for each scene.

    Its sides are even, as MP4 needs.
    """
    dpi, height = pixels / _SIDE, pixels + pixels % 2
    width = 2 * round((_SIDE * len(scenes) * 0.94 + _KEY + 0.2) * dpi / 2)
    figure = Figure(((width + 0.01) / dpi, (height + 0.01) / dpi), dpi=dpi)
    share = pixels / width
    axes = [
        figure.add_axes(((0.02 + 0.94 * k) * share, 0.02, 0.91 * share, 0.91))
        for k in range(len(scenes))
    ]
    for ax, scene in zip(axes, scenes, strict=True):
        scene.set_up(ax, key=ax is axes[-1])
    return figure, axes


def write_picture(path: str | Path, scene: Scene, pixels: int) -> None:
    """Write a scene's last frame as a picture that is `pixels` high."""
    with styled():
        figure, (ax,) = _new_figure([scene], pixels)
        scene.show(ax, -1)
        save(figure, path, dpi=figure.dpi)


def _write_gif(
    path: Path, images: Iterator[Image.Image], last: Image.Image, shades: list[int], rate: float
) -> None:
    """Write images as a GIF, all with the palette of the last and a field's `shades`."""
    palette = last.quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    palette.putpalette([*(palette.getpalette() or []), 255, 255, 255, *shades])
    indexed = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    next(indexed).save(
        path, "GIF", save_all=True, append_images=indexed, duration=1000 / rate, loop=0
    )


def write_movie(
    path: str | Path,
    scenes: Sequence[Scene],
    pixels: int,
    rate: float = 20,
    progress: Callable[[int], object] = int,
) -> None:
    """Write a .gif or .mp4 at `rate` frames a second. `progress` is told of each frame drawn."""
    gif, count = Path(path).suffix.lower() == ".gif", len(scenes[0].frames)
    ffmpeg = None if gif else optional("imageio_ffmpeg", "movies", "Writing .mp4")
    with styled(), replacing(path) as partial:
        figure, axes = _new_figure(scenes, pixels)
        canvas = FigureCanvasAgg(figure)
        key: list[Any] = []

        def render(index: int) -> Image.Image:
            for ax, scene in zip(axes, scenes, strict=True):
                scene.show(ax, index)
            canvas.draw()
            if key:
                canvas.restore_region(key[0])
            return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

        def images() -> Iterator[Image.Image]:
            for index in range(count):
                yield render(index)
                progress(1)

        last = render(-1)
        # The colour key takes longer to draw than the cells, so its pixels are used again.
        key.append(canvas.copy_from_bbox(Bbox([[axes[-1].bbox.x1 + 2, 0], figure.bbox.max])))
        for bar in axes[-1].child_axes:
            bar.set_visible(False)
        if ffmpeg:
            options = {
                "fps": rate,
                "macro_block_size": 2,
                "quality": 8,
                "output_params": ["-threads", "1"],
            }
            writer = ffmpeg.write_frames(str(partial), last.size, **options)
            writer.send(None)
            for image in images():
                writer.send(image.tobytes())
            writer.close()
        elif count * last.width * last.height > MAX_GIF_PIXELS:
            raise EllicellError(
                f"{count:,} frames of this size are too many for a GIF. Write an .mp4, or save "
                "fewer frames."
            )
        else:
            _write_gif(partial, images(), last, scenes[0].shades(), rate)
