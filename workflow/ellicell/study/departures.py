"""How a config departs from a reference's, and which of its settings bear on which figure."""

from collections.abc import Collection, Iterator, Mapping
from pathlib import PurePath
from typing import Any, NamedTuple

from ellicell.model.setup import SETTABLE
from ellicell.study.config import Config

# A setting is named by its key, or by a dotted one such as panels.small_box. The name of a section
# stands for all its keys, and "terms" also for the parameters of those terms.
MODEL = {*SETTABLE, "steps", "terms"} - {"engine"}
MEASURED = {*MODEL, "replicates", "measures", "fit_from"}
PAPER = MEASURED | {"rotations", "oblatenesses", "snapshot_times", "ten_cells", "panels"}
PAPER |= {"claim_replicates", "control_replicates"}

_RANDOM, _SUPPLY = MODEL - {"supply_interval"}, MODEL - {"half_width"}
_TEN = _RANDOM - {"cells", "half_width", "start_speed", "rotation"}
_TEN |= {"ten_cells.cells", "ten_cells.half_width", "ten_cells.start_speed"}
_DIMENSION = {"replicates", "measures.pixel", "measures.box_sides"}
_GROWTH = {"replicates", "rotations", "snapshot_times", "fit_from"}
_GROWTH |= {"panels.reach_snapshots", "panels.reach_curves"}
_CASES = {"replicates", "panels.strong_rotation"}

# A test compares this with what the rules really ask for.
OF_FIGURES = {
    1: {"oblateness", "sample_points", "reading", "reach"},
    2: _TEN | {"replicates", "ten_cells.rotation", "ten_cells.windows", "snapshot_times"},
    3: _TEN - {"round_oblateness"} | {"replicates", "rotations", "ten_cells.windows"},
    4: _RANDOM | {"snapshot_times"},
    5: _SUPPLY | {"snapshot_times"},
    6: MODEL - {"oblateness", "round_oblateness"}
    | _DIMENSION
    | {"oblatenesses", "panels.oblateness_insets"},
    7: _RANDOM - {"rotation"} | _DIMENSION | {"rotations", "panels.rotation_snapshots"},
    8: _SUPPLY - {"rotation"} | _GROWTH,
    9: _RANDOM - {"rotation"} | _GROWTH,
    10: _RANDOM | _CASES | {"measures.neighbours"},
    11: _SUPPLY | _CASES | {"measures.neighbours"},
    12: MODEL | _CASES | {"measures.distance_bin"},
    13: MODEL - {"rotation", "boundary", "round_oblateness"}
    | _DIMENSION
    | {"panels.boundary_rotation", "panels.small_box"},
}


class Departure(NamedTuple):
    """A setting that differs, with both its values as text."""

    key: str
    here: str
    reference: str


def _flat(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value that is set, with its dotted key. A file of terms has no folder."""
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        elif value not in (None, []):
            yield f"{prefix}{key}", PurePath(value).name if key == "terms" else value


def _text(value: Any) -> str:
    """Return a setting's value as it is shown."""
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "unset" if value is None else str(value)


def departures(
    config: Mapping[str, Any],
    among: Collection[str] = PAPER,
    reference: Mapping[str, Any] | None = None,
) -> list[Departure]:
    """Return the settings `among` these in which a config differs from a reference's.

    By default, that is the reference that comes with ellicell, in which every key has its default.
    """
    defaults = dict(_flat(Config().model_dump(mode="json")))
    ours, theirs = dict(_flat(config)), defaults | dict(_flat(reference or {}))
    found = []
    for key in ours | theirs:
        section = key.partition(".")[0]
        names = {key, section if section in Config.model_fields else "terms"}
        if ours.get(key) != theirs.get(key) and not names.isdisjoint(among):
            found.append(Departure(key, _text(ours.get(key)), _text(theirs.get(key))))
    return found


def as_sentence(found: list[Departure]) -> str:
    """Return a sentence that names these settings with both their values, or "" for none."""
    listed = [
        f"{key} = {here}" + ("" if reference == "unset" else f" (reference: {reference})")
        for key, here, reference in found
    ]
    return f"Changed: {'; '.join(listed)}." if found else ""


def of_figure(config: Config, number: int) -> set[str]:
    """Return the settings that bear on a figure. For one of the user's, any may."""
    settings = set(OF_FIGURES.get(number, PAPER))
    if config.round_share and number != 1:
        settings.add("round_oblateness")
    if config.boundary == "free" and "boundary" in settings:
        settings.remove("box")
    return settings
