"""Read a mask, which is a segmented image, and decide which of its pixels are vessel."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from PIL import ImageColor

from ellicell.formats.options import MaskOptions, option, vessel_range
from ellicell.lab.greys import are_labels, has_two_colours, looks_inverted
from ellicell.lab.images import Picture, Values, opened
from ellicell.lab.opening import choose_frame, listed
from ellicell.measures.raster import Mask, Pattern
from ellicell.support.errors import EllicellError, warn


@dataclass(frozen=True)
class _Plane:
    """One decoded 2D image, in grey or in colour.

    A grey image has only `values`. A colour image has `colours`, and if it came with a palette,
    `values` holds the indices.
    """

    name: str
    values: Values | None
    colours: Values | None = None  # [row, column, (red, green, blue)], up to `white`
    white: float = 255
    white_is_zero: bool = False
    lossy: bool = False
    opacity: bool = False  # the values are alpha

    def named(self, where: Mask | None = None) -> list[str]:
        """List the distinct values or colours of some pixels, as the option `vessel` takes them."""
        some = np.s_[...] if where is None else where
        if self.colours is None:
            return [f"{value:.12g}" for value in np.unique(np.asarray(self.values)[some]).tolist()]
        return [f"#{value:06x}" for value in np.unique(self.packed()[some]).tolist()]

    def packed(self) -> Values:
        """Return each pixel's colour as one integer, 0xRRGGBB."""
        assert self.colours is not None
        packed = np.zeros(self.colours.shape[:2], np.uint32)
        for sample in np.moveaxis(self.colours, 2, 0):
            packed = packed << 8 | np.rint(sample * np.float32(255 / self.white)).astype(np.uint32)
        return packed

    def hint(self, where: Mask) -> str:
        """Return advice on how to make these pixels the vessels, as the end of a sentence.

        Their values must form one range.
        """
        names = self.named(where)
        if self.colours is None and len(names) > 4:
            names = [f"{names[0]}-{names[-1]}"]
        if not 0 < len(names) <= 24:
            return "save it with its vessels on pure black."
        return f"say which are vessel, as in {option('vessel', ','.join(names))}."

    def unclear(self, why: str, where: Mask) -> EllicellError:
        """Return the error for an ambiguous image, which suggests `where` as its vessels."""
        return EllicellError(
            f"{self.name} has {listed(self.named())}: {why}, so {self.hint(where)}"
        )


def _is_constant(values: Values) -> bool:
    """Say whether all entries along the first axis are equal."""
    return bool((values == values[:1]).all())


def _plane_from_samples(plane: _Plane, samples: Values) -> _Plane:
    """Return the plane for grey or colour samples, with or without alpha.

    Transparent pixels become black, unless alpha itself carries the pattern and is taken as the
    values. Colours that are all grey become values.
    """
    if samples.shape[2] in (2, 4):
        samples, alpha = samples[..., :-1], samples[..., -1].clip(0, None)
        if not _is_constant(alpha.reshape(-1)):
            seen = samples[alpha > 0]
            black = (seen == 0).all(axis=1).any() and len(seen) < alpha.size / 2
            if black or _is_constant(seen):
                dark = bool(seen.mean() < alpha.max() / 2)
                return replace(plane, values=alpha, white_is_zero=dark, opacity=True)
            samples = (samples * (alpha / np.float32(alpha.max()))[..., None]).astype(samples.dtype)
    top, spread = float(samples.max()), np.ptp(samples, axis=2).max()
    if spread <= (top / 10 if plane.lossy else 0):
        return replace(plane, values=samples[..., samples.shape[2] // 2])
    white = next((full for full in (1, 255, 4095, 65535) if top <= full), top)
    return replace(plane, colours=samples.clip(0, None), white=white)


def _plane_from_palette(plane: _Plane, indices: Values, palette: Values) -> _Plane:
    """Return the plane for an image with a palette.

    The colours are used, since programs order a palette freely. The indices are used instead if the
    palette only displays them, as an inverted grey ramp or as colours for labels.
    """
    used = palette[np.unique(indices).clip(0, len(palette) - 1).astype(int)]
    ramp = len(palette) == 256 and (palette[:, :3] == np.arange(255, -1, -1)[:, None]).all()
    ends = (used[:, :3] == 0).all(axis=1) | (used[:, :3] == 255).all(axis=1) | (used[:, 3] == 0)
    tinted = len(used) > 2 and np.ptp(used[:, :3], axis=1).any() and not ends.any()
    hiding = len(np.unique(used, axis=0)) < len(used)
    if ramp or ((tinted or hiding) and indices.min() == 0 and are_labels(indices)):
        return replace(plane, values=indices, white_is_zero=bool(ramp))
    shown = _plane_from_samples(plane, palette.take(indices.astype(np.int32), axis=0, mode="clip"))
    return shown if shown.colours is None else replace(shown, values=indices)


def _read_plane(name: str, picture: Picture, options: MaskOptions) -> _Plane:
    """Decode a picture into one plane. The option `frame` chooses among separate planes."""
    values = picture.read()
    if values.dtype.kind == "f":
        values = np.nan_to_num(values.astype(np.result_type(values, "f4")), neginf=0)
        values = values.clip(-1e30, 1e30)  # so that sums fit in single precision
    values = values.astype(np.uint8 if values.dtype == bool else values.dtype.newbyteorder("="))
    plane = _Plane(name, None, white_is_zero=picture.white_is_zero, lossy=picture.lossy)
    if values.ndim == 3 and not picture.is_colour:
        if picture.pages > 1:
            raise EllicellError(f"{name} has several planes on each page. Save a single one.")
        count = values.shape[2]
        legend = f"the planes 0 to {count - 1}"
        values = values[..., int(choose_frame(name, range(count), options.frame, legend))]
    elif picture.pages == 1 and options.frame not in (None, 0):
        warn(f"{name} is a single picture, so {option('frame')} had no effect on it.")
    if values.ndim == 3:
        return _plane_from_samples(plane, values)
    if picture.palette is not None:
        return _plane_from_palette(plane, values, picture.palette)
    return replace(plane, values=values)


def _mask_from_names(plane: _Plane, words: list[str]) -> Mask:
    """Return the pixels that have one of the values, ranges or colours of the option `vessel`."""
    found: Mask | bool = False
    for word in words:
        if (limits := vessel_range(word)) and plane.values is not None:
            found = found | (limits[0] <= plane.values) & (plane.values <= limits[1])
        elif not limits:
            red, green, blue = ImageColor.getrgb(word)[:3]
            if plane.colours is not None:
                packed = plane.packed()
                named = packed == red << 16 | green << 8 | blue
                if word == "green" and not named.any():  # the web's green is only half as bright
                    named = packed == 0x00FF00
                found = found | named
            elif red == green == blue and plane.values is not None:
                shown = plane.values / (plane.values.max() or 1)
                found = found | (np.rint(255 * abs(plane.white_is_zero - shown)) == red)
    if not np.any(found):
        raise EllicellError(
            f"{plane.name} has {listed(plane.named())}: none of them is {listed(words)}. Name "
            f"some of these with {option('vessel')}."
        )
    return np.asarray(found)


def _foreground(plane: _Plane, values: Values, labels: Callable[[], Mask]) -> Mask:
    """Return the pixels with the higher of two values, cutting soft edges halfway between them.

    For an image of labels it returns `labels()`. An image with many shades is refused.
    """
    low, high = values.min(), values.max()
    between = values.size - np.count_nonzero((values == low) | (values == high))
    if not between:
        return np.asarray(values == high)
    if not plane.lossy and are_labels(values):
        return labels()
    if not has_two_colours(values):
        message = (
            f"{plane.name} has many shades, like a photograph. It needs segmenting first: "
            "threshold it into vessel and background (in Fiji: Image > Adjust > Threshold)."
        )
        if high > 1 and high % 1 == 0:
            message += f" If they are labels on 0, add {option('vessel', f'1-{high:.12g}')}."
        raise EllicellError(message)
    warn(
        f"{plane.name} has {between:,} pixels between its two colours; each was given to the "
        "nearer one."
    )
    return np.asarray(values > float(low) / 2 + float(high) / 2)


def _mask_from_values(plane: _Plane, values: Values, invert: bool) -> Mask:
    """Return the vessels of a grey or labelled image: by default, all above the background."""
    low, high = values.min(), values.max()
    invert &= not plane.white_is_zero  # there, what is not 0 is shown dark
    if low == high:
        warn(f"{plane.name} has one colour throughout. Check how it was exported.")
        return np.asarray(values > 0) ^ invert

    def labels() -> Mask:
        """Return the labelled pixels, or refuse labels whose meaning is unclear.

        With `invert`, it returns the background, which the caller inverts.
        """
        if invert:  # dark on white, or else black between bright labels
            on_white = (values == high).mean() > (values == low).mean()
            return np.asarray(values == high if on_white else values > low)
        if low != 0:
            why = (
                "negative labels often mark what to ignore"
                if low < 0
                else "none is 0, the background"
            )
            raise plane.unclear(why, values > max(low, 0))
        if high in (255, 65535) and values[values < high].max() < high / 4:
            why = f"{high:g} may be vessel, or mark what to ignore"
            raise plane.unclear(why, (values > 0) & (values < high))
        return np.asarray(values != 0)

    if high == 0 and not invert and not ((low < values) & (values < 0)).any():
        return np.asarray(values != 0)
    return _foreground(plane, values, labels) ^ invert


def _mask_from_colours(plane: _Plane, colours: Values, invert: bool) -> Mask:
    """Return the vessels of a colour image.

    Colour on black or on white is vessel. Of two other colours, the brighter one is.
    """
    from_black, from_white = colours.max(axis=2), plane.white - colours.min(axis=2).astype("f4")
    noise = plane.white / 20 if plane.lossy else 0
    black, white = (np.mean(far <= noise) for far in (from_black, from_white))

    def unclear() -> Mask:
        """Refuse the image, and suggest all but the likeliest background colour as vessel."""
        packed = plane.packed()
        kinds, counts = np.unique(packed, return_counts=True)
        background = kinds[np.where(np.isin(kinds, (0, 0xFFFFFF)), 100 * counts, counts).argmax()]
        raise plane.unclear("any could be the background", packed != background)

    if max(black, white) < 0.01:
        light = np.einsum("ijk,k->ij", colours, np.array([2, 5, 1], "f4"))
        return _foreground(plane, light, unclear) ^ invert if np.ptp(light) else unclear()
    if (
        min(black, white) >= 0.01
        and black <= 0.5
        and not (invert or 0.5 < white < 1 - 1.25 * black)
    ):
        return unclear()
    on_white = white >= 0.01 if invert else white > black
    far = from_white if on_white else from_black
    mask = _foreground(plane, far, lambda: far > 0)
    if on_white and not invert and looks_inverted(mask) and not looks_inverted(~mask):
        warn(
            f"{plane.name} looks like white vessels on colour, and was read as such. If the colour "
            f"is vessel, add {option('invert', 'true')}."
        )
        return ~mask
    return mask if on_white else mask ^ invert


def _vessel_note(plane: _Plane, mask: Mask, options: MaskOptions) -> str:
    """Return a note on what was taken as vessel, or "" if that is obvious or the user named it."""
    if options.vessel or not mask.any() or mask.all():
        return ""
    vessel, background = plane.named(mask), plane.named(~mask)
    plain = plane.colours is None and not plane.white_is_zero and not plane.opacity
    if plain and len(vessel) == len(background) == 1 and (options.invert or background == ["0"]):
        return ""
    kind = "opacity" if plane.opacity else "value" if plane.colours is None else "colour"
    if len(vessel) > 1:
        kind = "opacities" if plane.opacity else f"{kind}s"
    shown = ", shown dark" if plane.white_is_zero else ""
    return (
        f"{plane.name}: took the {kind} {listed(vessel)} for vessel{shown}, which is "
        f"{mask.mean():.1%} of the image."
    )


def _pixel_size_note(name: str, pixel: tuple[float, float] | None, given: float | None) -> str:
    """Return a note on the pixel size that the file states, if the user has given none.

    It warns instead if the pixels are not square, or if their size differs from the `given` one.
    """
    if not pixel or not all(0 < side < math.inf for side in pixel):
        return ""
    width, height = pixel
    if not math.isclose(width, height, rel_tol=0.01):
        warn(
            f"{name} states a pixel size of {width:.6g} × {height:.6g} µm, but was measured as if "
            "its pixels were square, which distorts its lengths. Resample it to square pixels."
        )
    elif given is None:
        return (
            f"{name} states a pixel size of {width:.6g} µm. The results are in pixels; for µm, add "
            f"{option('pixel_size', f'{width:.6g}')}."
        )
    elif not math.isclose(width, given, rel_tol=0.01):
        warn(f"{name} states a pixel size of {width:.6g} µm, but {given:g} was used, as asked.")
    return ""


def mask_size(path: str | Path, options: MaskOptions) -> tuple[int, int]:
    """Return a mask's width and height in pixels, reading only its header."""
    with opened(path, str(path), options.frame) as picture:
        return picture.size


def read_mask(path: str | Path | Values, options: MaskOptions) -> tuple[Pattern, str]:
    """Return a mask's vessels, and a note for the user on how it was read. Pages count from 0."""
    name = "The array" if isinstance(path, np.ndarray) else str(path)
    with opened(path, name, options.frame) as picture:
        plane = _read_plane(name, picture, options)
    if options.vessel:
        mask = _mask_from_names(plane, options.vessel)
    elif plane.colours is not None:
        mask = _mask_from_colours(plane, plane.colours, options.invert)
    else:
        mask = _mask_from_values(plane, np.asarray(plane.values), options.invert)
    if not options.vessel and looks_inverted(mask):
        hint = f"{'leave out' if options.invert else 'add'} {option('invert', 'true')}."
        if plane.white_is_zero or (plane.colours is not None and not options.invert):
            hint = plane.hint(~mask)
        warn(
            f"{name} looks inverted: {mask.mean():.0%} of it counts as vessel. If that is wrong, "
            f"{hint}"
        )
    notes = (
        _vessel_note(plane, mask, options),
        _pixel_size_note(name, picture.pixel, options.pixel_size),
    )
    return Pattern(mask, "cut", (mask.shape[0], mask.shape[1])), " ".join(filter(None, notes))
