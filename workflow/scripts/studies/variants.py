"""The variants of the config under which `readings` and `robustness` judge the claims again."""

import itertools
from typing import Any, NamedTuple

from ellicell.engine.edited import is_edited
from ellicell.model.parameters import name_reading
from ellicell.model.setup import READINGS, STARTS
from ellicell.study.departures import PAPER
from ellicell.study.study import Study

SWITCHES = "reach", "contact", "forces", "turning"
FOLLOW_UP = {"reading": "follow_up"} | dict.fromkeys(SWITCHES)


class Variant(NamedTuple):
    """A changed config under which the claims are judged."""

    labels: dict[str, Any]  # its columns in a table; `variant` is its name in a figure
    study: Study
    contest: Study | None = None  # runs with more replicates, for claim 10 alone
    pictured: bool = False  # False if its patterns are the same as another variant's

    def snapshots(self) -> list[str]:
        """Return the files of its final patterns, or none if it is not pictured."""
        if not self.pictured:
            return []
        return self.study.snapshots(start=STARTS, oblateness=self.study.shapes)


def snapshots(variants: dict[str, Variant]) -> list[str]:
    """Return the files of the final patterns of all pictured variants."""
    return [file for variant in variants.values() for file in variant.snapshots()]


def labels_of(variants: dict[str, Variant]) -> dict[str, list[dict[str, Any]]]:
    """Return the labels for each variant's verdicts, and for each file of `snapshots`."""
    return {
        "judged": [variant.labels for variant in variants.values()],
        "pictured": [variant.labels for variant in variants.values() for _ in variant.snapshots()],
    }


def small_print(paper: Study, section: str) -> str:
    """Return the line under the figure of the study with this section of the config."""
    grid = getattr(paper.config, section)
    words = (
        f"{grid.replicates} replicates with seed {grid.seed} on coarser grids, where a row says "
        "nothing else. Snapshots show replicate 0, each on its own scale. "
    ) + paper.changes({*PAPER, section} - {"seed", "replicates"})
    return f"With edited equations. {words}" if is_edited() else words


def readings(paper: Study) -> dict[str, Variant]:
    """Return a variant for each combination of reach, contact and order, and one for follow_up."""
    grid = paper.config.readings
    coarse = paper.replace(**grid.model_dump(exclude={"reaches", "contacts", "orders"}))
    studies = [
        coarse.replace(reach=reach, contact=contact, forces=forces)
        for reach, contact, forces in itertools.product(grid.reaches, grid.contacts, grid.orders)
    ]
    found = {}
    for study in *studies, coarse.replace(**FOLLOW_UP):
        setup = study.config.setup("given")
        words, name = [f"{setup.reach:g}", setup.contact, setup.forces], name_reading(setup)
        shown = f"reach {', '.join(words)}"
        if name in READINGS:
            shown = f"{name}: {shown}"
        labels = {key: getattr(setup, key) for key in SWITCHES} | {"reading": name}
        variant = Variant(labels | {"variant": shown}, study, pictured=True)
        found["-".join(["reading", *words])] = variant
    return found


def robustness(paper: Study) -> dict[str, Variant]:
    """Return variants that each change one of our choices, and run on another seed."""
    config, grid, found = paper.config, paper.config.robustness, []
    base = paper.replace(
        **grid.model_dump(include={"replicates", "seed", "rotations", "oblatenesses"})
    )

    def add(choice: str, name: str, study: Study, contest: Study | None = None) -> None:
        labels = {"choice": choice, "variant": name, "replicates": study.config.replicates}
        found.append(Variant(labels, study, contest, choice in ("reading", "reach", "none")))

    def with_section(key: str, **changes: Any) -> Study:
        """Return the base study with some keys changed in one section of the config."""
        return base.replace(**{key: getattr(config, key).replace(**changes)})

    usual, reach = config.measures, config.setup("given").reach
    add("reading", "follow_up: full scale", paper.replace(seed=grid.seed, **FOLLOW_UP))
    for each in sorted({reach, *grid.reaches}):
        if each == reach:
            add("none", f"reach {each:g}: nothing changed", base.replace(reach=each))
        else:
            add("reach", f"reach {each:g}", base.replace(reach=each))
    for scale in grid.box_scales:
        sides = [scale * side for side in usual.box_sides]
        add(
            "box_sides",
            f"counting squares {sides[0]:g} to {sides[-1]:g}",
            with_section("measures", box_sides=sides),
        )
    for box in grid.small_boxes:
        add("small_box", f"small box ±{box:g}", with_section("panels", small_box=box))
    for width in grid.ten_half_widths:
        add("ten_cells", f"ten cells in ±{width:g}", with_section("ten_cells", half_width=width))
    for scale in grid.network_scales:
        lengths = {"closing": scale * usual.closing, "spur": scale * usual.spur}
        study = with_section("measures", **lengths, smallest_mesh=scale**2 * usual.smallest_mesh)
        add("network", f"network traced at × {scale:g}", study)
    contest = base.replace(replicates=grid.contender_replicates, rotations=grid.contenders)
    add("replicates", f"claim 10 with {grid.contender_replicates:,} replicates", base, contest)
    for gap in grid.cluster_gaps:
        add("cluster_gap", f"cluster gap {gap:g}", with_section("measures", cluster_gap=gap))
    return {f"robustness-{k}-{each.labels['choice']}": each for k, each in enumerate(found)}
