"""What one experiment of the config stands for: its points, their parameters, and its measures.

A point is one combination of the swept values. This needs no numpy unless the experiment names a
file, since Snakemake may run without it. experiment_sweep.py has the rest of the checks.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ellicell.cache.conditions import Condition
from ellicell.experiments.columns import swept_text
from ellicell.experiments.imported import given_start
from ellicell.formats.options import TableOptions
from ellicell.measures.catalog import choose, settings_of, traits_named_in
from ellicell.measures.settings import Settings, squares_for
from ellicell.model.setup import SETTABLE, STARTS, UNIT_MICROMETRES
from ellicell.study.config import MAX_SWEEP, Config
from ellicell.study.grid import Point, grid_points, no_effect
from ellicell.study.loading import terms_path, with_terms
from ellicell.study.study import reading_of
from ellicell.support.checks import checked, suggest_name
from ellicell.support.digests import key_of, key_of_arrays
from ellicell.support.errors import EllicellError
from ellicell.support.user_function import is_in_a_file
from ellicell.terms.term import term_defaults

SHEET_SIDE = 6  # of a longer sweep, the sheet of snapshots shows evenly spaced values


def evenly_spaced(values: Sequence[Any], most: int) -> list[Any]:
    """Return up to `most` of the values, evenly spaced from the first to the last."""
    count = min(len(values), most)
    return [values[round(k * (len(values) - 1) / max(count - 1, 1))] for k in range(count)]


def _located(text: str | None, root: Path) -> Any:
    """Resolve the file in `file.py:function` with `terms_path`. Other text is only stripped."""
    file, _, function = (text or "").strip().rpartition(":")
    return f"{terms_path(file, root)}:{function}" if file else text and text.strip()


class Plan:
    """An experiment with its values checked. `key` is its place in the config, for messages."""

    def __init__(self, config: Config, name: str, root: Path) -> None:
        """`root` is the workflow's folder, in which the examples' files are found."""
        self.config, self.name, self.key = config, name, f"experiments.{name}"
        self.experiment = experiment = config.experiments[name]
        self.protocol = _located(experiment.protocol, root)
        self.figure = _located(experiment.figure, root)
        if not experiment.sweep:
            raise EllicellError(f"{self.key}.sweep is empty. Name a parameter, with its values.")
        self.points = grid_points(experiment.sweep, MAX_SWEEP, f"{self.key}.sweep")
        self.replicates = experiment.replicates or config.replicates
        self.configs: list[Config] = []  # the model's parameters at each point, unless a protocol's
        self.start = None  # the cells of a file
        if self.protocol:
            self._check_protocol()
        else:
            self.configs = self._point_configs(root)
            self.points = [{n: getattr(at, n) for n in experiment.sweep} for at in self.configs]
            if experiment.start not in STARTS:
                self.start = given_start(self.key, experiment, self.configs)
                if not self.configs[0].loaded:
                    self.replicates = 1  # nothing is random in such a run
            self._check_effect()
        if len({str(list(map(swept_text, at.values()))) for at in self.points}) < len(self.points):
            raise EllicellError(f"{self.key}.sweep has a value twice. Give different values.")

        windings = [f"winding_{window}" for window in config.ten_cells.windows]
        texts = [_located(text, root) for text in experiment.measures]
        texts = [each for text in texts for each in (windings if text == "winding" else [text])]
        self.measures = list(dict.fromkeys(texts))  # with the user's as file.py:function
        ours = [text for text in self.measures if not is_in_a_file(text)]
        try:
            self.ours = choose(ours, traits_named_in(ours))
        except EllicellError as error:
            raise EllicellError(f"{self.key}.measures: {error}") from None
        self.settings = self._settings()

    def _check_protocol(self) -> None:
        """Refuse the keys that say how to run the model, which a protocol decides for itself."""
        of_runs = {"start", "terms", "pinned", *TableOptions.model_fields}
        for name in self.experiment.model_dump(include=of_runs, exclude_defaults=True):
            raise EllicellError(
                f"{self.key} has both a protocol and {name}. A protocol makes its own runs, so set "
                "that inside it, or pass it as an argument under `overrides`."
            )

    def _point_configs(self, root: Path) -> list[Config]:
        """Return the checked config at each point of a sweep of the model's parameters."""
        key, experiment = self.key, self.experiment
        if fixed := sorted({"start", "terms"} & {*experiment.sweep, *experiment.overrides}):
            raise EllicellError(
                f"{key} sweeps or overrides the {fixed[0]}. Set {key}.{fixed[0]}, with an "
                "experiment for each."
            )
        terms = experiment.terms or self.config.terms
        model = with_terms(terms, root)
        variable = [*SETTABLE, "steps", *term_defaults(model.loaded)]
        for part, names in ("overrides", experiment.overrides), ("sweep", experiment.sweep):
            if unknown := [name for name in names if name not in variable]:
                name = unknown[0]
                raise EllicellError(
                    f"Unknown key {key}.{part}.{name}. {suggest_name(name, variable)}"
                )
        base = self.config.model_dump(include=set(variable)) | {"terms": terms}
        base |= experiment.overrides
        checked(model, base, lambda name: f"{key}.overrides.{name}")
        return [checked(model, base | at, lambda n: f"{key}.sweep.{n}") for at in self.points]

    @cached_property
    def _reasons(self) -> list[dict[str, str]]:
        """For each point, the parameters that cannot change its runs, each with the reason."""
        if not self.start:
            return [each.without_effect(self.experiment.start) for each in self.configs]
        noisy, has_shapes = bool(self.configs[0].loaded), self.start.has_shapes
        return [each.without_effect("given", noisy, has_shapes) for each in self.configs]

    def _check_effect(self) -> None:
        """Refuse to sweep a parameter that has no effect, which would show one run many times."""
        varied = [name for name, values in self.experiment.sweep.items() if len(values) > 1]
        reasons = [each | {"engine": "on a result"} for each in self._reasons]
        if message := no_effect(varied, reasons, lambda name: f"{self.key}.sweep.{name}"):
            raise EllicellError(f"{message} Change that, or sweep another parameter.")

    def _settings(self) -> Settings:
        """Return the config's settings of the measures with the experiment's changes, checked."""
        changes = self.config.measure_settings().model_dump() | self.experiment.measuring
        if observed := self.experiment.observed:
            changes["pixel"] = observed.pixel_size / UNIT_MICROMETRES
        settings = checked(Settings, changes, lambda name: f"{self.key}.measuring.{name}")
        for squares in squares_for(self.measures):
            settings.check_squares(squares, f"{self.key}.measuring.{squares}")
        return settings

    @cached_property
    def fixed(self) -> Point:
        """A protocol's fixed arguments, or else the parameters that act and are not swept."""
        if self.protocol:
            return self.experiment.overrides
        names = [*SETTABLE, "steps", *term_defaults(self.configs[0].loaded)]
        idle = set(names).intersection(*self._reasons) | set(self.experiment.sweep)
        return {name: getattr(self.configs[0], name) for name in names if name not in idle}

    @cached_property
    def measuring(self) -> dict[str, Any]:
        """The settings that its measures use."""
        return self.settings.model_dump(include=settings_of(self.ours.values()))

    @cached_property
    def conditions(self) -> list[Condition]:
        """The condition of each point, for its cost and the key of its terms."""
        if not self.start:
            return [each.condition(self.experiment.start) for each in self.configs]
        size = len(self.start.frames[0])
        return [replace(each.condition("given"), size=size) for each in self.configs]

    @property
    def runs_users_code(self) -> bool:
        """Do its tables rest on a protocol or a measure of the user's, which is always run?"""
        return bool(self.protocol) or len(self.ours) < len(self.measures)

    @property
    def description(self) -> dict[str, Any]:
        """Its keys as they take effect, with those of the config that reach it."""
        keys = self.experiment.model_dump(mode="json", exclude_defaults=True)
        return keys | {
            "replicates": self.replicates,
            "overrides": self.fixed,
            "measuring": self.measuring,
        }

    @cached_property
    def inputs(self) -> str:
        """A key of all that decides its rows, except for code that is always run, and ours."""
        start = None
        if self.start:
            (cells,) = self.start.frames
            traits = list(self.start.traits.items()), self.start.pinned
            start = cells.digest(), key_of_arrays([cells.cell]), traits
        conditions = [each.name for each in self.conditions]
        return key_of(
            self.description, list(self.experiment.sweep), self.measures, conditions, start
        )

    @property
    def config_keys(self) -> set[str]:
        """The keys at the top of the config that reach it."""
        experiment, settings = self.experiment, self.measuring.keys() - self.experiment.measuring
        reaches = {
            "experiments": True,
            "replicates": not experiment.replicates and self.replicates == self.config.replicates,
            "measures": bool(settings - {"fit_from"}) or bool(experiment.observed),
            "fit_from": "fit_from" in settings,
            "ten_cells": "winding" in experiment.measures,
            "terms": not (self.protocol or experiment.terms),
            "movie_frames": experiment.movie and not (self.protocol or experiment.every),
        }
        return {
            name for name in reaches if reaches[name]
        } | self.fixed.keys() - experiment.overrides

    @property
    def reading(self) -> str:
        """The name of the model that it runs, for a figure's small print."""
        if self.protocol:
            return f"as the protocol {Path(self.protocol).name} sets it"
        readings = set(map(reading_of, self.configs))
        return readings.pop() if len(readings) == 1 else "varies with the sweep"

    @property
    def swept(self) -> dict[str, list[Any]]:
        """The checked values of each swept parameter."""
        return {
            name: list({swept_text(point[name]): point[name] for point in self.points}.values())
            for name in self.experiment.sweep
        }

    @property
    def shown(self) -> list[int]:
        """The numbers of the points on the sheet, across which the last parameter varies."""
        *others, across = map(len, self.experiment.sweep.values())
        lines = evenly_spaced(range(0, len(self.points), across), SHEET_SIDE * max(1, len(others)))
        return [line + k for line in lines for k in evenly_spaced(range(across), SHEET_SIDE)]
