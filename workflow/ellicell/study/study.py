"""From the words of a rule to conditions, and on to the cached files that hold their results."""

import itertools
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ellicell.cache.conditions import Condition
from ellicell.cache.index import Index
from ellicell.engine.edited import LABEL, is_edited
from ellicell.measures.catalog import CURVES, MEASURES, lookup
from ellicell.model.parameters import name_reading
from ellicell.model.setup import STARTS
from ellicell.study.config import Config
from ellicell.study.request import axes_of, check_effect, in_a_rule
from ellicell.support.checks import checked
from ellicell.support.errors import EllicellError

BOUNDARIES = ["free", "periodic", "wall"]


def reading_of(config: Config) -> str:
    """Which model a config runs, for a figure's small print."""
    words = name_reading(config.setup("given"))
    if is_edited():
        words += LABEL
    if config.terms:
        words += f", with the terms of {Path(config.terms).name}"
    return words


class Study:
    """The runs of one config. It remembers which it was asked for, for results/runs.csv."""

    def __init__(self, index: Index, config: Config) -> None:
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
        """The study of a config with some checked values changed."""
        return Study(self.index, self.config.replace(**changes))

    def _condition(self, start: str = "random", tracked: bool = False, **changes: Any) -> Condition:
        config, names = self.config.replace(**changes), {}
        if tracked:
            names["half_width"] = "ten_cells.half_width"
        if config.box != self.config.box:
            names["box"] = "panels.small_box"
        condition = config.condition(start, lambda name: names.get(name, name))
        return replace(condition, windows=tuple(config.ten_cells.windows)) if tracked else condition

    def conditions(self, **changes: Any) -> list[Condition]:
        """The config with changes, from a random `start` unless that is one of them.

        A list gives a condition for each of its values, and several give every combination, with
        the last varying fastest.
        """
        axes = axes_of(self.config, changes)
        conditions = [
            self._condition(**dict(zip(axes, values, strict=True)))
            for values in itertools.product(*axes.values())
        ]
        check_effect(axes, conditions)
        return conditions

    def files(self, condition: Condition, measures: Iterable[str]) -> list[str]:
        """The files that hold these measures for each replicate of a condition."""
        self.asked.setdefault(condition, set()).update(measures)
        count, files = self.config.replicates, []
        known = [lookup(name, dict(condition.traits), MEASURES | CURVES) for name in measures]
        if not condition.windows and any(measure.tracked for measure in known):
            raise EllicellError(
                f"A rule asks for {', '.join(measures)}, which needs every cell followed. Add "
                "tracked=True."
            )
        for group in sorted({measure.group or "" for measure in known}):
            if group:
                files.append(self.index.measures(condition, count, group, self.config.measures))
            else:
                files += self.index.runs(condition, count)
        return files

    def measured(self, *measures: str, **changes: Any) -> list[str]:
        """The files of some measures, for the `conditions` of these changes.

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
        """Replicate 0 from start to end: at the snapshot times, or in so many even frames."""
        times = [round(share * condition.steps) for share in (0, *self.config.snapshot_times, 1)]
        even = (condition.steps * k // frames for k in range(frames + 1))
        return self.index.snapshots(condition, list(even) if frames else times)

    def snapshots(self, frames: int = 0, **changes: Any) -> list[str]:
        return [self.snapshot_file(condition, frames) for condition in self.conditions(**changes)]

    def listed(self) -> list[Condition]:
        """Every condition that has been measured so far."""
        return sorted(self.asked, key=lambda condition: condition.name)

    def small_print(self, means: bool = True, snapshots: bool = True, reading: str = "") -> str:
        count, parts = self.config.replicates, [f"Reading: {reading or reading_of(self.config)}."]
        if means:
            replicates = "replicates, with 95 % intervals" if count > 1 else "replicate"
            parts.append(f"Means of {count} {replicates}.")
        if snapshots:
            parts.append("Snapshots: 1 run, replicate 0.")
        return " ".join(parts)
