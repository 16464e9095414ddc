"""What `measure` is asked for, from the command line or from Python."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ellicell.formats.options import MaskOptions, TableOptions, step_or_frame
from ellicell.measures.catalog import MEASURES
from ellicell.measures.custom import built_in, gather_measures
from ellicell.measures.settings import POWERS, SQUARES, PatternSettings, Settings
from ellicell.support.checks import as_number, checked, suggest_name
from ellicell.support.errors import EllicellError
from ellicell.support.user_function import UserFunction

USUAL = [
    *("dimension", "area_fraction", "skeleton_length", "junctions", "tips", "mean_branch_length"),
    *("meshes", "mean_mesh_area", "lacunarity", "extent", "largest_cluster", "nematic_order"),
    *("median_oblateness", "mean_width"),
]

# The pixel is set by `pixel_size`, and only a figure has bins of distance.
SETTINGS = [name for name in PatternSettings.model_fields if name not in ("pixel", "distance_bin")]
KEYS = [*TableOptions.model_fields, *MaskOptions.model_fields, *SETTINGS]
KEYS += ["step", "measures", "network"]

_MOST_PIXELS = {"closing": 256, "lacunarity_box": 2048, "cluster_gap": 256}


@dataclass(frozen=True)
class Request:
    """The checked options of one call of `measure`."""

    table: TableOptions
    mask: MaskOptions
    changes: dict[str, Any]  # to the Settings, in the unit of the results
    named: list[str] | None  # the measures, unless they are the usual ones
    custom: list[UserFunction]  # those of them that are the user's functions
    network: bool
    every_frame: bool
    option_name: Callable[[str], str]  # gives an option the name by which the user knows it

    @property
    def columns(self) -> list[str]:
        return ["file", "unit", "step", "cells", *(self.named or USUAL)]

    @property
    def ours(self) -> list[str]:
        """The names of the built-in measures among those that the user named."""
        return built_in(self.named or (), self.custom)

    @property
    def given(self) -> list[str]:
        """The options that could go unused, among those that the user has set."""
        options = self.table.model_dump(exclude_defaults=True) | self.changes
        return list(options | self.mask.model_dump(exclude_defaults=True))

    def settings(self, defaults: Settings, per_unit: float, widest_square: float) -> Settings:
        """Return the default settings with the user's changes, checked, in the pattern's unit.

        The user gives lengths in the unit of the results, of which `per_unit` make one unit of the
        pattern. `widest_square` is the largest counting square allowed.
        """
        pixel, changes = defaults.pixel * per_unit, dict(self.changes)
        for name, value in self.changes.items():
            if name in SQUARES:
                changes[name] = [side / per_unit for side in value]
            elif name in POWERS:
                changes[name] = value / per_unit ** POWERS[name]
                least = pixel if name == "lacunarity_box" else 0
                most = pixel * _MOST_PIXELS.get(name, np.inf)
                if not least * (1 - 1e-9) <= value <= most:
                    raise EllicellError(
                        f"The {name.replace('_', ' ')} is {value:g}, but with pixels of {pixel:g} "
                        f"it must lie from {least:g} to {most:g}."
                    )
        settings = defaults.replace(**changes)
        for name in SQUARES:
            if name in changes:
                settings.check_squares(name, self.option_name(name), widest_square, per_unit)
        return settings


def _setting(name: str, value: Any, option_name: Callable[[str], str]) -> Any:
    """Check and convert a setting. A length's limits depend on the pixel, and come later."""
    if name in SQUARES:
        listed = value.strip("[]").split(",") if isinstance(value, str) else np.ravel(value)
        sides = [float(as_number(side)) for side in listed]
        if 2 <= len(set(sides)) == len(sides) <= 20 and all(1e-6 <= s <= 1e9 for s in sides):
            return sides
        allowed = "a list of 2 to 20 different values, each a number from 1e-06 to 1,000,000,000"
    elif name in POWERS:
        if 0 <= as_number(value) <= 10**12:
            return float(as_number(value))
        allowed = f"a number from 0 to {10**12:,}"
    else:
        return getattr(checked(Settings, {name: value}, option_name), name)
    raise EllicellError(f"{option_name(name)} is {value!s:.80}, but must be {allowed}.")


def _is_all(frame: Any) -> bool:
    return isinstance(frame, str) and frame.strip().lower() == "all"


def request(options: Mapping[str, Any], option_name: Callable[[str], str] = str) -> Request:
    """Check the options as far as that needs no source. One that is None counts as not given."""
    for name, value in options.items():
        if name not in KEYS:
            raise EllicellError(
                f"Unknown key {name} (set to {value!s:.80}). {suggest_name(name, KEYS)}"
            )
    given = {name: value for name, value in options.items() if value is not None}
    step, frame = given.pop("step", None), given.pop("frame", None)
    if not (_is_all(step) and _is_all(frame)):
        frame = step_or_frame(step, frame, option_name)
    given["frame"] = None if _is_all(frame) else frame

    def as_typed(name: str) -> str:
        return option_name("step" if name == "frame" and step is not None else name)

    def part(kind: Any) -> Any:
        return checked(kind, {n: given[n] for n in kind.model_fields if n in given}, as_typed)

    named, custom = gather_measures(given["measures"]) if "measures" in given else (None, [])
    network = given.get("network", True)
    if network not in (True, False):
        raise EllicellError(
            f"{option_name('network')} is {network!s:.80}, but must be True or False."
        )
    changes = {name: _setting(name, given[name], option_name) for name in SETTINGS if name in given}
    table, mask = part(TableOptions), part(MaskOptions)
    asked = Request(table, mask, changes, named, custom, bool(network), _is_all(frame), as_typed)
    traced = [name for name in asked.ours if name in MEASURES and MEASURES[name].group == "network"]
    if traced and not network:
        raise EllicellError(
            f"{option_name('measures')} names {traced[0]}, but the network's measures are turned "
            "off. Leave one out."
        )
    return asked
