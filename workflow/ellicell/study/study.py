"""Turning what a rule asks for into conditions, and those into the cached files of their results.

A condition is everything that decides a run, except the number of its replicate.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ellicell.cache.conditions import Condition
from ellicell.cache.index import Index
from ellicell.engine.edited import LABEL, is_edited
from ellicell.measures.catalog import CURVES, MEASURES, lookup
from ellicell.model.parameters import name_reading
from ellicell.model.setup import SETTABLE, STARTS
from ellicell.study.config import Config
from ellicell.study.departures import MEASURED, as_sentence, departures, of_figure
from ellicell.study.grid import no_effect
from ellicell.study.request import in_a_rule, points_of
from ellicell.support.checks import checked
from ellicell.support.errors import EllicellError

BOUNDARIES = ["free", "periodic", "wall"]


def reading_of(config: Config) -> str:
    """Return the name of the model that a config runs, for a figure's small print."""
    words = name_reading(config.setup("given"))
    if is_edited():
        words += LABEL
    if config.terms:
        words += f", with the terms of {Path(config.terms).name}"
    return words


class Study:
    """The runs of one config. It remembers which it was asked for, for results/runs.csv."""

    def __init__(self, index: Index, config: Config) -> None:
        """Keep the config, and work out the sets of parameters that several figures share."""
        self.index, self.config = index, config
        self.shapes = [config.round_oblateness, config.oblateness]
        # Changes that several rules name: those of figures 2 and 3, of 10 to 12, and of 13.
        self.ten = config.ten_cells.model_dump(exclude={"windows", "rotation"}) | {"tracked": True}
        self.cases = {
            "oblateness": self.shapes,
            "rotation": [config.rotation, config.panels.strong_rotation],
        }
        self.boxed = {"rotation": config.panels.boundary_rotation}
        self.boundaries = self.boxed | {"start": STARTS, "boundary": BOUNDARIES}
        self.times = sorted({round(share * config.steps) for share in config.snapshot_times})
        self.asked: dict[Condition, set[str]] = {}

    def replace(self, **changes: Any) -> "Study":
        """Return the study of this config with some checked values changed."""
        return Study(self.index, self.config.replace(**changes))

    def _condition(self, start: str = "random", tracked: bool = False, **changes: Any) -> Condition:
        """Return one condition. A `tracked` one has every cell followed, as in figure 3."""
        config, names = self.config.replace(**changes), {}
        if tracked:
            names["half_width"] = "ten_cells.half_width"
        if config.box != self.config.box:
            names["box"] = "panels.small_box"
        condition = config.condition(start, lambda name: names.get(name, name))
        return replace(condition, windows=tuple(config.ten_cells.windows)) if tracked else condition

    def conditions(self, **changes: Any) -> list[Condition]:
        """Return the conditions of the config with some changes, by default from a random `start`.

        A list gives a condition for each of its values, and several give every combination, with
        the last varying fastest.
        """
        points = points_of(self.config, changes)
        reasons = [
            self.config.replace(**point).without_effect(point.get("start", "random"))
            for point in points
        ]
        named = [
            name
            for name in changes
            if name in SETTABLE and any(point[name] != SETTABLE[name].default for point in points)
        ]
        if message := no_effect(named, reasons, in_a_rule):
            raise EllicellError(f"{message} Change that, or leave it out.")
        return [self._condition(**point) for point in points]

    def files(self, condition: Condition, measures: Iterable[str]) -> list[str]:
        """Return the files that hold these measures for each replicate of a condition."""
        self.asked.setdefault(condition, set()).update(measures)
        count, files = self.config.replicates, []
        known = [lookup(name, among=MEASURES | CURVES) for name in measures]
        can_track = condition.windows and condition.setup.start != "supply"
        if any(measure.tracked for measure in known) and not can_track:
            raise EllicellError(
                f"A rule asks for {', '.join(measures)}, which needs every cell followed. Add "
                "tracked=True, and use a random start."
            )
        groups = {measure.group or "" for measure in known}
        if "growth" in groups:  # the mean's α is fitted to the curves, which the runs have
            groups.add("")
        for group in sorted(groups):
            if group:
                settings = self.config.measure_settings()
                files.append(self.index.measures(condition, count, group, settings))
            else:
                files += self.index.runs(condition, count)
        return files

    def measured(self, *measures: str, **changes: Any) -> list[str]:
        """Return the files of some measures, for the `conditions` of these changes.

        Runs with `replicates` of their own are not listed in results/runs.csv.
        """
        if "replicates" in changes:
            values = self.config.model_dump() | {"replicates": changes.pop("replicates")}
            count = checked(type(self.config), values, in_a_rule).replicates
            return self.replace(replicates=count).measured(*measures, **changes)
        if not measures:
            raise EllicellError('A rule asks for no measure. Name one, as in measured("extent").')
        return [file for each in self.conditions(**changes) for file in self.files(each, measures)]

    def snapshot_file(self, condition: Condition, frames: int = 0) -> str:
        """Return the file of replicate 0 at the snapshot times, or at `frames` even intervals."""
        times = [round(share * condition.steps) for share in (0, *self.config.snapshot_times, 1)]
        even = (condition.steps * k // frames for k in range(frames + 1))
        return self.index.snapshots(condition, list(even) if frames else times)

    def snapshots(self, frames: int = 0, **changes: Any) -> list[str]:
        """Return the `snapshot_file` of each of the `conditions` of these changes."""
        return [self.snapshot_file(condition, frames) for condition in self.conditions(**changes)]

    def listed(self) -> list[Condition]:
        """Return every condition whose measures have been asked for so far."""
        return sorted(self.asked, key=lambda condition: condition.name)

    def changes(self, among: Collection[str]) -> str:
        """Return a sentence on those of these settings that depart from the reference's, or ""."""
        return as_sentence(departures(self.config.model_dump(mode="json"), among))

    def small_print(
        self,
        means: bool = True,
        snapshots: bool = True,
        reading: str = "",
        intervals: bool = True,
        bearing: int | Collection[str] = MEASURED,
    ) -> str:
        """Return the line under a figure that states its reading, replicates and changed settings.

        `bearing` has the settings that bear on it, or is the number of one of the paper's figures.
        """
        count, parts = self.config.replicates, [f"Reading: {reading or reading_of(self.config)}."]
        if means and count == 1:
            parts.append("Means of 1 replicate.")
        elif means:
            bars = ", with 95 % intervals" if intervals else ""
            parts.append(f"Means of {count} replicates{bars}.")
        if snapshots:
            parts.append("Snapshots: 1 run, replicate 0.")
        among = of_figure(self.config, bearing) if isinstance(bearing, int) else bearing
        return " ".join([*parts, self.changes(among)]).strip()
