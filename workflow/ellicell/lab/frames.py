"""Telling a file's frames or images apart, so that they are never piled into one picture.

A picture is the set of rows that belong to one frame or one image. A divider is a column that may
tell pictures apart, such as a frame's number or an image's name. A film is a series of pictures.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ellicell.formats.options import option
from ellicell.lab.numbers import texts_of
from ellicell.lab.opening import choose_frame, listed
from ellicell.lab.table import ABSENT, Table
from ellicell.lab.tools import FIJI, LABELS, OWN, REGIONPROPS, TRACKMATE, normalised
from ellicell.model.geometry import Floats, Integers
from ellicell.support.errors import EllicellError, warn

_COUNTED = "(number|num|no|nr|n|index|idx|id|name|path|stamp|s|sec|ms|min|h|hrs?|hours?)?"
_IMAGES = re.compile(f"(metadata)?((image|img|picture|file){_COUNTED}|(image)?filename.*)")
_TIME = f"t|tmin|tsec|tp|(frame|step|(elapsed)?time|elapsed|timepoint|timestep|slice){_COUNTED}"
_TIMES = re.compile(f"(metadata)?({_TIME}|(ch|channel){_COUNTED})")
_TIMELINE = re.compile(f"(metadata)?({_TIME}|imagenumber|positiont)")
# These may be a cell's own, so they count only where rows share a few names or whole numbers.
_GROUPS = re.compile(
    "(metadata)?([cz]|level0|(zslice|plane|page|well|site|field|fov|pos|position|series|scene|tile|"
    f"stack|movie|video|plate|dish|sample|condition|replicate|experiment|date|day|hour){_COUNTED})"
)
# Of those, the ones that stay the same throughout a film.
_FILMS = re.compile(
    "(original)?(image)?(metadata)?(level0|stagelabel|name|filename|(well|site|field|fov|pos|position|series|scene|tile|"
    f"stack|movie|film|video|plate|dish|sample|condition|replicate|experiment|group){_COUNTED})"
)
_FILE = re.compile(r".+\.(tiff?|png|jpe?g|czi|nd2|lif|lsm|oi[br]|vsi)", re.IGNORECASE)
_UNIQUE = re.compile("cell|id|(cell|object|spot)(id|label|number)")
_REGION = re.compile(r"(?:(\d{4,})-)?\d{4,}-\d{4,}(-\d{1,3})?")  # as Fiji's ROI Manager names it


@dataclass(frozen=True)
class _Divider:
    """A column that may tell frames apart. A row's value is `values[codes[row]]`."""

    name: str
    values: list[str]
    codes: Integers
    numbers: list[float] | None  # the same values, if all are numbers

    def within(self, rows: Integers) -> list[int]:
        """Return the codes that occur in these rows."""
        return np.unique(self.codes[rows]).tolist()


def _of_texts(name: str, texts: Sequence[str] | np.ndarray) -> _Divider:
    """Make a divider from each row's text, giving each distinct one a code from 0."""
    codes, values = pd.factorize(np.array(texts, object))
    if all(value.isdecimal() for value in values):
        return _of_numbers(name, values.astype(float)[codes])
    return _Divider(name, values.tolist(), codes, None)


def _of_numbers(name: str, numbers: Floats | Integers) -> _Divider:
    """Make a divider from each row's number. Its codes rise with the numbers."""
    codes, ordered = pd.factorize(numbers, sort=True)
    return _Divider(name, [f"{value:.15g}" for value in ordered], codes, ordered.tolist())


def _divider(table: Table, column: int, frames: bool = False) -> _Divider:
    """Make a divider from a column. If it holds `frames`, a row without a number is bad."""
    name, (codes, texts, numbers) = table.header.written[column], table.distinct(column)
    is_word = ~np.isfinite(numbers)
    words = set(texts[is_word].str.lower())
    if not words or (frames and len(words - ABSENT) < (~is_word).sum()):
        for row in np.flatnonzero(is_word[codes]).tolist():
            text = table.text(row, column)[:40]
            table.mark_frameless(row, f", column {name}: {text!r} is no frame's number")
        return _of_numbers(name, np.where(is_word, numbers[~is_word].min(), numbers)[codes])
    texts[~is_word] = [f"{number:.15g}" for number in numbers[~is_word]]
    return _of_texts(name, texts.to_numpy()[codes])


def _names_images(divider: _Divider) -> bool:
    """Return whether a column may name images: some text repeats, or all look like files' names."""
    shared = len(divider.values) < len(divider.codes)
    return shared or all("." in name for name in divider.values)


def _is_shared(divider: _Divider) -> bool:
    """Does a column hold only names or whole numbers, with on average two rows or more to each?"""
    whole = all(number == int(number) for number in divider.numbers or ())
    return whole and 2 * len(divider.values) <= len(divider.codes)


def films(table: Table) -> dict[str, Integers]:
    """Return each row's code in each column whose name suggests that it tells films apart."""
    named = table.header.unused_columns().items()
    found = [_divider(table, k) for k, name in named if _FILMS.fullmatch(normalised(name))]
    found.append(_of_numbers("header", table.joined))
    return {each.name: each.codes for each in found if _is_shared(each) and each.values[1:]}


def _of_fiji_labels(table: Table, column: int, others: list[_Divider]) -> tuple[_Divider, _Divider]:
    """Return dividers by image and by slice, from labels of the form image[:region][:slice]."""
    name, labels = table.header.written[column], texts_of(table.rows[column]).tolist()
    images, slices, sure = [], [], False
    for label in labels:
        image, *parts = re.split(r"(?<!\b[czt]):|:(?!\d+/\d)", label)
        region = _REGION.fullmatch(parts[0]) if len(parts) == 1 else None
        images.append(image)
        if region:
            slices.append("" if others else region[1] or "")
        else:
            slices.append("".join(parts[-1:]))
        sure |= len(parts) > 1 or bool(region or re.match(r"[czt]:\d+/\d", slices[-1]))
    places = zip(images, slices, *(each.codes.tolist() for each in others), strict=True)
    if not sure and len(set(places)) == len(labels):
        if len(set(slices)) > 1 == len(set(images)) and "".join(slices).isdecimal() and not others:
            warn(
                f"{table.source}: the numbers in {name} were taken for regions of one image. If "
                f"they are slices, choose one, as in {option('frame', f'{name}={labels[0]}')}."
            )
        slices = [""] * len(labels)
    return _of_texts(name, images), _of_texts(f"{name} slice", slices)


def _dividers(table: Table, plain_names: dict[int, str]) -> list[_Divider]:
    """Return the columns whose names suggest that they tell frames apart, by priority."""
    images, times, groups, fiji = [], [], [], None
    frames = table.columns.get("frame")
    if frames is not None and not table.text(0, frames).startswith("(slice"):
        times.append(_divider(table, frames, frames=True))
    for column, kind in plain_names.items():
        first = table.text(0, column)
        if kind == "label":
            if table.tool.name == FIJI.name or re.search(r"\.[a-z]\w{1,4}(:|$)", first.lower()):
                fiji = column
            continue
        is_named = bool(_IMAGES.fullmatch(kind) or _TIMES.fullmatch(kind))
        if not (is_named or _GROUPS.fullmatch(kind) or _FILE.fullmatch(first)):
            continue
        if first.startswith(("[", "(slice")):  # regionprops's `image` and `slice` are a cell's
            continue
        found = _divider(table, column, frames=bool(_TIMES.fullmatch(kind)))
        if not is_named:
            if _is_shared(found):
                groups.append(found)
        elif found.numbers or _TIMES.fullmatch(kind):
            times.append(found)
        elif _names_images(found):
            images.append(found)
    if fiji is not None:
        image, slices = _of_fiji_labels(table, fiji, times)
        groups.insert(0, slices)
        if _names_images(image):
            images.insert(0, image)
    if table.joined.any():
        groups.append(_of_numbers("header", table.joined + 1))
    if "frame" in table.columns and table.tool.name not in (FIJI.name, REGIONPROPS.name):
        return times[:1] + images + times[1:] + groups
    return images + times + groups


def _is_one_run(table: Table) -> bool:
    """Return whether the table has all of a run's columns, and each cell once in a step.

    Its other columns are then traits, and tell no frames apart.
    """
    if table.tool.name != OWN.name or not {"frame", "cell", "vx", "a"} <= table.columns.keys():
        return False
    return not table.rows.duplicated([table.columns["frame"], table.columns["cell"]]).any()


def _grouped(rows: Integers, keys: Integers) -> list[Integers]:
    """Split rows into groups of equal keys, in rising order of the keys."""
    order = np.argsort(keys, kind="stable")
    return np.split(rows[order], np.flatnonzero(np.diff(keys[order])) + 1)


class Frames:
    """Picks the rows of one picture as the option `frame` says, or raises an error that asks."""

    def __init__(self, table: Table) -> None:
        """Find the columns that may tell pictures apart, and those that label the cells.

        A label that occurs twice is a sign that the rows hold several pictures.
        """
        self._table = table
        self._unused = {k: normalised(name) for k, name in table.header.unused_columns().items()}
        may_divide = self._unused
        if may_divide and _is_one_run(table):
            may_divide = {}
        self._dividers = _dividers(table, may_divide)
        self.chosen: dict[str, str] = {}
        if "cell" in table.columns:
            labels = [table.columns["cell"]]
        elif "frame" in table.columns and table.tool.name == TRACKMATE.name:
            labels = []  # a track's daughters share its number
        else:
            # In a table of ours, pandas' index numbers no cells, and may well repeat.
            index = ("", "index") if table.tool.name == OWN.name else ()
            labels = [k for k, n in self._unused.items() if LABELS.fullmatch(n) and n not in index]
        self._labels = {}
        for column in labels:
            label = _divider(table, column)
            if "cell" not in table.columns and label.numbers:  # 1.1 and 1.10 are two labels
                codes, texts, _ = table.distinct(column)
                label = replace(label, values=texts.tolist(), codes=codes)
            known = np.array([value.lower() not in ABSENT for value in label.values])
            divides = any(label.name == each.name for each in self._dividers)  # as Fiji's may
            if "cell" in table.columns or (known.sum() > 1 and not divides):
                self._labels[column] = label, known

    def _check_labels(self, rows: Integers) -> None:
        """Refuse rows in which a cell's label repeats, or warn if it need not be unique."""
        table = self._table
        for column, (label, known) in list(self._labels.items()):
            codes = label.codes[rows]
            counts = np.bincount(codes[known[codes]], minlength=1)
            if counts.max() < 2:
                continue
            message = (
                f"{table.source}, row {table.lines[rows[codes == counts.argmax()][1]]}, column "
                f"{label.name or column + 1}: {label.values[counts.argmax()]} occurs twice, as if "
                "the table held several pictures. If it does, choose one by the column that tells "
                f"them apart, with {option('frame', 'NAME=VALUE')}, or add a column `frame`; if "
                f"not, give each {'cell' if label.name else 'row'} its own number."
            )
            name = normalised(label.name)
            counted = name in ("", "label") and label.numbers and table.tool.name != OWN.name
            if "cell" in table.columns or counted or _UNIQUE.fullmatch(name):
                raise EllicellError(message)
            del self._labels[column]  # it may be a class, or a track that forks
            if label.numbers:
                warn(message)

    def _varying(self, rows: Integers) -> list[_Divider]:
        """Return the dividers that split these rows into several pictures."""
        if not (found := [each for each in self._dividers if np.ptp(each.codes[rows])]):
            self._check_labels(rows)
        return found

    def _by_name(self, rows: Integers, name: str, value: str) -> Integers:
        """Return those of the rows in which a named column has this value."""
        table, names = self._table, self._table.header.written
        found = [each for each in self._dividers if normalised(each.name) == normalised(name)]
        if columns := [k for k, other in enumerate(names) if normalised(other) == normalised(name)]:
            found.append(_divider(table, columns[0]))
        if not found:
            raise EllicellError(f"{table.source} has no column {name}. Fix {option('frame')}.")
        (number,) = table.parse(pd.Series([value]))
        for each in found:
            wanted = f"{number:.15g}" if each.numbers else " ".join(value.split())
            if (
                wanted in each.values
                and (hit := each.codes[rows] == each.values.index(wanted)).any()
            ):
                self.chosen[each.name] = wanted
                return rows[hit]
        present = listed([found[0].values[code] for code in found[0].within(rows)])
        raise EllicellError(
            f"{table.source} has no rows with {name}={value}; it has {present}. Choose one with "
            f"{option('frame')}."
        )

    def _by_number(self, rows: Integers, frame: float | None) -> Integers:
        """Return the rows of a frame's number. Named frames count from 1, in the file's order."""
        varying = self._varying(rows)
        if not varying:
            only = [each.numbers[each.codes[rows[0]]] for each in self._dividers if each.numbers]
            choose_frame(self._table.source, only[:1] or [0], frame)
            return rows
        if numbers := (first := varying[0]).numbers:
            present = [numbers[code] for code in first.within(rows)]
            legend = f"{first.name} is " + listed([f"{value:.12g}" for value in present])
            codes = [numbers.index(choose_frame(self._table.source, present, frame, legend))]
            varying = [first]
        else:
            kinds = list(
                dict.fromkeys(zip(*(each.codes[rows].tolist() for each in varying), strict=True))
            )
            named = [
                f"{k} is "
                + " ".join(
                    f"{each.name} {each.values[code]}" if each.numbers else repr(each.values[code])
                    for each, code in zip(varying, kind, strict=True)
                )
                for k, kind in enumerate(kinds, 1)
            ]
            legend = f"by {' and '.join(each.name for each in varying)}, {listed(named)}"
            number = choose_frame(self._table.source, range(1, len(kinds) + 1), frame, legend)
            codes = list(kinds[int(number) - 1])
        for each, code in zip(varying, codes, strict=True):
            rows, self.chosen[each.name] = rows[each.codes[rows] == code], each.values[code]
        return rows

    def _single(self, rows: Integers) -> Integers:
        """Return the rows if they are one picture, and otherwise ask the user to choose."""
        if varying := self._varying(rows):
            first = varying[0]
            values = [first.values[code] for code in first.within(rows)]
            choice = ",".join(
                f"{k}={v}" for k, v in (self.chosen | {first.name: values[0]}).items()
            )
            raise EllicellError(
                f"{self._table.source} holds several pictures, which {first.name} tells apart: "
                f"{listed(values)}. Choose one, as in {option('frame', choice)}."
            )
        return rows

    def _rows(self, names: dict[str, str]) -> Integers:
        """Return the rows that have a frame, and these values in the named columns."""
        table = self._table
        rows = np.delete(np.arange(len(table.lines)), list(table.frameless))
        if not len(rows):
            self._without_bad_rows(rows)
        for name, value in names.items():
            rows = self._by_name(rows, name, value)
        return rows

    def _without_bad_rows(self, rows: Integers) -> Integers:
        """Refuse or drop the bad rows. Those without a frame count too, as they may be in any."""
        lost = list(self._table.frameless)
        return self._table.without_bad_rows(np.union1d(rows, lost) if lost else rows)

    def pictures(self, steps: Integers | None = None) -> list[Integers]:
        """Return the rows of the chosen picture, or else of each of a run's `steps`."""
        frame = self._table.options.frame
        if isinstance(frame, dict):
            rows = self._rows(frame)
        else:
            rows = self._rows({})
            if frame is not None or steps is None or not np.ptp(steps[rows]):
                rows = self._by_number(rows, frame)
        rows = self._without_bad_rows(rows)
        if steps is None:
            return [self._single(rows)]
        return list(map(self._single, _grouped(rows, steps[rows])))

    def film(self) -> dict[int, Integers]:
        """Return the rows of every frame by its number. A choice of channel or well still holds."""
        frame = self._table.options.frame
        names = frame if isinstance(frame, dict) else {}
        times = [name for name in names if _TIMELINE.fullmatch(normalised(name))]
        rows = self._without_bad_rows(
            self._rows({name: names[name] for name in names if name not in times})
        )
        if not (varying := self._varying(rows)):
            return {0: rows}
        if values := varying[0].numbers:
            pictures = _grouped(rows, varying[0].codes[rows])
            numbers = [values[varying[0].codes[each[0]]] for each in pictures]
        else:  # they count from 1 in the file's order, as they do for a choice
            kinds = list(zip(*(each.codes[rows].tolist() for each in varying), strict=True))
            order = {kind: k for k, kind in enumerate(dict.fromkeys(kinds))}
            pictures = _grouped(rows, np.array([order[kind] for kind in kinds]))
            numbers = []
        if not numbers or any(number < 0 or number % 1 for number in numbers):
            numbers = list(range(1, len(pictures) + 1))
        return {int(n): self._single(each) for n, each in zip(numbers, pictures, strict=True)}
