"""The one list of measures, for the workflow, `ellicell measure`, and `measure` and `sweep`.

To add one, return it from `summarise(sample, settings)` in a module of this folder, and enter it
in MEASURES with that module's name as its group.
"""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ellicell.measures.settings import Settings
from ellicell.support.checks import suggest_name
from ellicell.support.errors import EllicellError

MOST_WINDING_CELLS = 50  # every pair is followed at every step


class Measure(NamedTuple):
    label: str  # on an axis
    group: str | None = None  # its module in ellicell.measures; None if noted as a run goes on
    tracked: bool = False  # it needs every cell followed through the run
    length: int = 0  # the power of length in its unit, for results in µm: 2 for an area


class Group(NamedTuple):
    """The settings that a module of measures reads, and its cost. The defaults suit any module."""

    settings: tuple[str, ...] = tuple(Settings.model_fields)  # those that it reads
    seconds: float = 0.01  # for 500 cells


MEASURES = {
    "dimension": Measure("box-counting dimension", "dimension"),
    "second_dimension": Measure("dimension, second set of squares", "dimension"),
    "unwrapped_dimension": Measure("dimension, with no wrapping", "dimension"),
    "extent": Measure("final $L_t$", length=1),
    "exponent": Measure(r"exponent $\alpha$", "growth"),
    "touched": Measure("share of runs that met the box"),
    "winding": Measure("winding number", tracked=True),
    "largest_cluster": Measure("share of cells in the largest cluster", "clusters"),
    "linearity": Measure("linearity", "alignment"),
    "nematic_order": Measure("nematic order", "alignment"),
    "mean_linearity": Measure("mean linearity", "tracked", tracked=True),
    "mean_nematic_order": Measure("mean nematic order", "tracked", tracked=True),
    "axis_swing": Measure("swing of the axis (degrees)", "tracked", tracked=True),
    "travel": Measure("travel (cell lengths)", tracked=True),
    "mixing": Measure("mixing", "mixing"),
    "distance_mean": Measure("mean pair distance", "distances", length=1),
    "distance_spread": Measure("s.d. of pair distances", "distances", length=1),
    "area_fraction": Measure("area fraction", "network"),
    "skeleton_length": Measure("skeleton length", "network", length=1),
    "junctions": Measure("junctions", "network"),
    "tips": Measure("tips", "network"),
    "mean_branch_length": Measure("mean branch length", "network", length=1),
    "meshes": Measure("meshes", "network"),
    "mean_mesh_area": Measure("mean mesh area", "network", length=2),
    "lacunarity": Measure("lacunarity", "network"),
    "mean_width": Measure("mean width", "network", length=1),
    "median_oblateness": Measure("median oblateness", "shapes"),
    "speed": Measure("mean speed", "speed", length=1),
}

# These give a curve for each run, and only the paper's figures use them.
CURVES = {"growth": Measure("$L_t$"), "distance_density": Measure("density", "distances")}

# These come from a run's saved steps, which the paper's figures do not keep.
OF_SAVED_STEPS = {"msd": Measure("mean squared displacement", length=2)}

GROUPS = {measure.group: Group() for measure in MEASURES.values() if measure.group} | {
    "dimension": Group(("pixel", "box_sides", "second_box_sides"), 0.005),
    "network": Group(
        ("pixel", "closing", "smallest_mesh", "spur", "smallest_piece", "lacunarity_box"), 0.07
    ),
    "clusters": Group(("pixel", "cluster_gap"), 0.01),
    "mixing": Group(("neighbours",), 0.002),
    "distances": Group(("distance_bin",), 0.005),
    "traits": Group(("neighbours",), 0.002),
    "growth": Group(("fit_from",), 0.001),
    **dict.fromkeys(("alignment", "tracked", "shapes", "speed"), Group((), 0.001)),
}

OF_MASKS = ["dimension", "second_dimension"]
OF_MASKS += [name for name, measure in MEASURES.items() if measure.group == "network"]


def lookup(
    name: str, traits: Iterable[str] = (), among: Mapping[str, Measure] = MEASURES
) -> Measure:
    """Return the measure of that name, for a run whose cells have these traits."""
    of_traits = {}
    for trait in traits:
        of_traits[f"{trait}_mean"] = Measure(f"mean {trait}", "traits")
        of_traits[f"{trait}_moran"] = Measure(f"Moran's I of {trait}", "traits")
    if name in among and name in of_traits:
        raise EllicellError(f"{name} names a measure of ours and one of a trait. Rename the trait.")
    if found := among.get(name) or of_traits.get(name):
        return found
    trait, _, statistic = name.rpartition("_")
    hint = suggest_name(name, [*among, *of_traits])
    if name in OF_SAVED_STEPS:
        hint = "It comes from saved steps, so take it in an experiment or a sweep."
    elif statistic in ("mean", "moran"):
        hint = (
            f"If {trait} is a column of the cells, name it under traits (--traits {trait}). {hint}"
        )
    raise EllicellError(f"There is no measure {name}. {hint}")


def choose(names: Iterable[str], traits: Iterable[str] = ()) -> dict[str, Measure]:
    """Return the built-in measure for each name.

    A winding number is named with its window T_0 in steps, as in winding_100.
    """
    chosen = {}
    for name in names:
        if name == "winding":
            raise EllicellError("The winding number needs its T_0 in steps, as in winding_100.")
        if re.fullmatch("winding_[1-9][0-9]{0,8}", name):
            chosen[name] = MEASURES["winding"]
        else:
            chosen[name] = lookup(name, traits, MEASURES | OF_SAVED_STEPS)
    return chosen


def settings_of(measures: Iterable[Measure]) -> set[str]:
    """Return the names of the settings that can change these measures."""
    return {name for each in measures if each.group for name in GROUPS[each.group].settings}


def needs_of(chosen: Mapping[str, Measure]) -> dict[str, str]:
    """Map each measure that needs values recorded during the run to the name of that record.

    history.py takes these records, and calls them notes.
    """
    of_groups = {"growth": "growth", "tracked": "track"}
    needs = {
        name: of_groups.get(each.group) if each.group else name for name, each in chosen.items()
    }
    return {name: need for name, need in needs.items() if need}


def looks_back(chosen: Mapping[str, Measure]) -> bool:
    """Does any of these measures depend on earlier steps?"""
    return bool(set(needs_of(chosen).values()) - {"extent"})


def measuring_seconds(chosen: Iterable[Measure], cells: int) -> float:
    """Estimate the time that these measures take at one step."""
    groups = {measure.group for measure in chosen}
    return 1e-4 + sum(GROUPS[group].seconds for group in groups if group) * cells / 500


def traits_named_in(names: Iterable[str]) -> list[str]:
    """Return the traits that cells must have for these measures, such as notch for notch_mean."""
    parts = [name.rpartition("_") for name in names if name not in MEASURES]
    return [trait for trait, _, statistic in parts if statistic in ("mean", "moran")]


def check_winding(chosen: Mapping[str, Measure], cells: int) -> None:
    """Refuse a winding number of too many cells."""
    for name in chosen:
        if name.startswith("winding") and chosen[name].tracked and cells > MOST_WINDING_CELLS:
            raise EllicellError(
                f"{name} follows every pair of cells, and so takes at most {MOST_WINDING_CELLS} "
                f"cells, not {cells:,}."
            )


def check_measures(
    chosen: Mapping[str, Measure], start: str, cells: int, every: int | None
) -> None:
    """Refuse a measure that a run which is about to be simulated cannot give."""
    check_winding(chosen, cells)
    if "msd" in chosen and start == "supply" and not every:
        raise EllicellError(
            "msd counts from where each cell is first seen, so with a supply it needs `every`."
        )
