"""A row of any of the catalogue's measures, for cells at one step or for a mask."""

from collections.abc import Mapping
from importlib import import_module

from ellicell.measures.catalog import Measure
from ellicell.measures.dimension import dimensions
from ellicell.measures.raster import Pattern
from ellicell.measures.settings import Sample, Settings
from ellicell.support.errors import EllicellError


def _for_these(chosen: Mapping[str, Measure], settings: Settings) -> Settings:
    """Squares that nobody asked for would cost time, and with fine pixels much memory."""
    if "second_dimension" in chosen:
        return settings
    return settings.replace(second_box_sides=settings.box_sides)


def of_sample(
    sample: Sample, chosen: Mapping[str, Measure], settings: Settings
) -> dict[str, float]:
    """Each of these measures must have a group, which is asked once."""
    found: dict[str, float] = {}
    for group in dict.fromkeys(measure.group for measure in chosen.values()):
        module = import_module(f"ellicell.measures.{group}")
        found |= module.summarise(sample, _for_these(chosen, settings))
    if missing := [name for name in chosen if name not in found]:
        name = missing[0]
        raise EllicellError(
            f"The catalogue lists {name}, but `summarise` in measures/{chosen[name].group}.py does "
            "not return it. Add it there."
        )
    return {name: float(found[name]) for name in chosen}


def dimensions_of_mask(
    pattern: Pattern, chosen: Mapping[str, Measure], settings: Settings
) -> dict[str, float]:
    settings = _for_these(chosen, settings)
    first, second = dimensions(pattern, settings, settings.box_sides, settings.second_box_sides)
    return {"dimension": first, "second_dimension": second}
