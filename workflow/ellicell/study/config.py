"""The keys of config.yaml, with their limits and defaults. That file explains each of them.

Every key has a default, so that a config.yaml from an earlier release can stand in for today's.
"""

import os
import re
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from ellicell.cache.conditions import Condition
from ellicell.formats.options import MaskOptions, TableOptions
from ellicell.measures.catalog import MOST_WINDING_CELLS
from ellicell.measures.settings import FitFrom, PatternSettings, Settings
from ellicell.model.parameters import Length, Oblateness, Parameters, Rotation, Seed
from ellicell.model.setup import STARTS
from ellicell.support.checks import Checked, as_listed, list_of, number, whole
from ellicell.support.digests import key_of_arrays
from ellicell.terms.field import field_starts
from ellicell.terms.term import Term, record_terms, term_defaults

MAX_CELLS = 100_000
MAX_STEPS = 1_000_000
MAX_SWEEP = 2_500
MAX_FRAMES = 5_000

Replicates = Annotated[int, whole(1, 10_000)]
Steps = Annotated[int, whole(10, MAX_STEPS)]
Rotations = Annotated[list[Rotation], list_of(), AfterValidator(sorted)]
Oblatenesses = Annotated[list[Oblateness], list_of(), AfterValidator(sorted)]
FewRotations = Annotated[list[Rotation], list_of(most=6)]
Small = Annotated[float, number(0, 1000)]
_Contact = Literal["own", "mutual", "either"]
_Order = Literal["before_move", "after_move"]
_Reading = Literal["reconciled", "printed"]
_Halvings = Annotated[int, whole(0, 6)]
_ROTATIONS = [0, 0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]
_NONE_IS_EMPTY = BeforeValidator(lambda value: {} if value is None else value)
_File = Annotated[str | None, BeforeValidator(lambda v: None if v in ("", "null", "None") else v)]


def _start(start: str) -> str:
    """Accept random and supply in any letter case, unless a file has that name."""
    return start if os.path.isfile(start) else str(as_listed(start, STARTS))


def _plain_name(name: str) -> str:
    """Check that an experiment's name can serve as a file's."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", name):
        raise ValueError(
            "a name of up to 60 letters from a to z or A to Z, digits, _ and -, which begins with "
            "a letter or a digit"
        )
    return name


class Section(Checked):
    """A block of keys. Its defaults are converted like a file's values, so that 3 becomes 3.0."""

    model_config = ConfigDict(validate_default=True)


class TenCells(Section):
    cells: Annotated[int, whole(2, MOST_WINDING_CELLS)] = 10
    half_width: Small = 3
    start_speed: Small = 0
    rotation: Rotation = 0.01
    windows: Annotated[
        list[Annotated[int, whole(1, MAX_STEPS)]], list_of(most=8), AfterValidator(sorted)
    ] = [25, 50, 100, 250]


class Panels(Section):
    oblateness_insets: Annotated[list[Oblateness], list_of(most=4)] = [0.2, 0.5, 0.8]
    rotation_snapshots: FewRotations = [0, 0.001, 0.1, 1]
    reach_snapshots: Annotated[list[Rotation], list_of(2, 2)] = [0.1, 0.002]
    reach_curves: FewRotations = [0, 0.0005, 0.002, 0.01, 0.1]
    strong_rotation: Rotation = 0.1
    boundary_rotation: Rotation = 0.001
    small_box: Length = 60


class Readings(Section):
    replicates: Replicates = 20
    seed: Seed = 1
    reaches: Annotated[list[Small], list_of(most=4)] = [1.5, 3]
    contacts: Annotated[list[_Contact], list_of()] = ["own", "mutual", "either"]
    orders: Annotated[list[_Order], list_of()] = ["before_move", "after_move"]
    rotations: Rotations = [0, 0.001, 0.002, 0.005, 0.02, 0.05, 0.1, 0.2, 0.5]
    oblatenesses: Oblatenesses = [0.2, 0.3, 0.5, 0.8]


_Scales = Annotated[list[Annotated[float, number(0.25, 10)]], list_of(0, 8)]


class Robustness(Section):
    replicates: Replicates = 30
    seed: Seed = 2
    rotations: Rotations = [0, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.05, 0.1, 0.2, 0.5]
    oblatenesses: Oblatenesses = [0.2, 0.3, 0.5, 0.8]
    reaches: Annotated[list[Small], list_of(0, 8)] = [2, 2.5, 3.5, 4]
    box_scales: _Scales = [0.5, 2]
    small_boxes: Annotated[list[Length], list_of(0, 8)] = [45, 75]
    ten_half_widths: Annotated[list[Small], list_of(0, 8)] = [2, 5]
    network_scales: _Scales = [0.5, 1.5]
    cluster_gaps: Annotated[list[Small], list_of(0, 8)] = [1, 2]
    contenders: Rotations = [0.001, 0.002, 0.005]
    contender_replicates: Replicates = 1000


class Mechanism(Section):
    replicates: Replicates = 20
    seed: Seed = 1
    changes: Annotated[list[list[Literal["reach", "contact", "forces"]]], list_of(most=8)] = [
        [],
        ["reach"],
        ["contact"],
        ["forces"],
        ["reach", "contact"],
        ["reach", "forces"],
        ["contact", "forces"],
        ["reach", "contact", "forces"],
    ]
    cluster_gaps: Annotated[list[Small], list_of(most=8), AfterValidator(sorted)] = [0.5, 1, 2]
    refined: Annotated[list[_Reading], list_of()] = ["reconciled", "printed"]
    halvings: Annotated[list[_Halvings], list_of(), AfterValidator(sorted)] = [0, 2, 4]
    control_halvings: _Halvings = 2
    control_replicates: Replicates = 6
    control_rotations: Annotated[list[Rotation], list_of(most=2)] = [0.005, 0]
    sideways: Annotated[
        list[Annotated[float, number(-4, 4)]], list_of(most=12), AfterValidator(sorted)
    ] = [-1, -0.5, 0, 0.25, 0.5, 0.75, 1, 2, 3]
    noise_speed: Annotated[float, number(0, 10)] = 0.073
    lengths: Annotated[
        list[Annotated[float, number(0, 100)]], list_of(most=12), AfterValidator(sorted)
    ] = [0.1, 0.2, 0.4, 1, 2, 4, 10]
    boxes: Annotated[list[Length], list_of(0, 6), AfterValidator(sorted)] = [35, 45, 60, 90]
    sample_points: Annotated[list[Annotated[int, whole(3, 256)]], list_of(most=6)] = [8, 16, 32, 64]
    rotations: Rotations = [0, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02]


class Observed(MaskOptions):
    masks: Annotated[list[str], list_of(most=1000)]
    pixel_size: Annotated[float, number(0.05, 5000)]  # µm


class Experiment(TableOptions):
    enabled: bool = True
    start: Annotated[str, AfterValidator(_start)] = "random"
    terms: _File = None
    pinned: str | None = None
    protocol: _File = None
    every: Annotated[int, whole(1, MAX_STEPS)] | None = None
    figure: _File = None
    replicates: Replicates | None = None
    overrides: Annotated[dict[str, Any], _NONE_IS_EMPTY] = {}
    sweep: dict[str, Annotated[list[Any], list_of(different=False)]]
    measures: Annotated[list[str], list_of(most=12)] = ["dimension"]
    measuring: Annotated[dict[str, Any], _NONE_IS_EMPTY] = {}
    colour: str | None = None
    movie: bool = False
    observed: Observed | None = None


class Config(Parameters):
    """The model's parameters, and all that says which runs to make of them."""

    model_config = Section.model_config

    cells: Annotated[int, whole(1, MAX_CELLS)] = 500
    steps: Steps = 5000
    terms: _File = None
    replicates: Replicates = 100
    rotations: Rotations = _ROTATIONS
    oblatenesses: Oblatenesses = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    snapshot_times: Annotated[
        list[Annotated[float, number(0, 1)]], list_of(most=8), AfterValidator(sorted)
    ] = [0, 0.1, 0.2, 0.5, 1]
    fit_from: FitFrom = 0.5
    ten_cells: TenCells = Field(default_factory=TenCells)
    panels: Panels = Field(default_factory=Panels)
    measures: PatternSettings = Field(default_factory=PatternSettings)
    claim_replicates: Annotated[int, whole(2, 10_000)] = 10
    control_replicates: Replicates = 20
    verify_replicates: Replicates = 10
    movie_frames: Annotated[int, whole(1, MAX_FRAMES)] = 200
    mesh_times: Annotated[
        list[Annotated[float, number(0, 1)]], list_of(most=20), AfterValidator(sorted)
    ] = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]
    readings: Readings = Field(default_factory=Readings)
    robustness: Robustness = Field(default_factory=Robustness)
    mechanism: Mechanism = Field(default_factory=Mechanism)
    experiments: Annotated[
        dict[Annotated[str, AfterValidator(_plain_name)], Experiment], _NONE_IS_EMPTY
    ] = {}

    # `loading.with_terms` makes a subclass that sets these, and has a key for each parameter.
    loaded: ClassVar[tuple[Term, ...]] = ()
    loaded_from: ClassVar[str | None] = None

    def measure_settings(self) -> Settings:
        """Return the keys under `measures:`, together with `fit_from`."""
        return Settings.model_construct(**dict(self.measures), fit_from=self.fit_from)

    def condition(self, start: str, option_name: Callable[[str], str] = str) -> Condition:
        """Return the condition of this config's runs from a start."""
        values = {name: getattr(self, name) for name in term_defaults(self.loaded)}
        setup = self.setup(start, option_name, noisy=bool(self.loaded))
        records = record_terms(self.loaded, values)
        starts = field_starts(self.loaded, records, setup).values()
        return Condition(
            setup,
            self.steps,
            setup.cells,
            terms=records,
            field_starts=key_of_arrays(starts) if starts else "",
            terms_file=self.loaded_from,
            engine=self.engine,
        )
