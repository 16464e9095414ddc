"""The paper's claims, each with the checks that its words call for.

Each function that takes `e`, the measured runs, yields the checks of one claim in CLAIMS below.
judging.py explains checks and controls, and evidence.py defines the series that are named here.

The paper's words are read in the same way throughout:
- "around" or "near" a value of f_p: within one step of the 1-2-5 grid;
- a dimension that is "comparable" or "almost unchanged": within LEVEL, a twentieth of the way
  from a line to a plane;
- "aggregate", "mix" and their opposites: beyond the middle of a measure that runs from 0 to 1.

What a claim says will happen must not be so at the start. So the cells at step 0 are a control of
claims 1, 2, 4, 5, 6, 13 and 14; for the last two only from a random start, as a supply begins with
one cell. Claims 3 and 8 to 12 compare values of f_p, whose runs all begin with the same cells, or
are about a rate. Claims 7 and 15 say that something does not happen.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ellicell.measures.statistics import largest, resampled_means, smallest, spread
from ellicell.model.geometry import Floats
from ellicell.model.setup import STARTS
from scripts.claims.judging import Check, Statistic
from scripts.claims.series import Evidence

LEVEL = 0.05
NEAR_0_002: dict[str, Any] = {"low": 0.001, "high": 0.005}

Checks = Iterator[Check]


class Claim(NamedTuple):
    """A statement of the paper, with its figure and the function that yields its checks."""

    figure: str
    says: str
    checks: Callable[[Evidence], Checks]
    by_dimension: bool = False  # if so, it is also judged with the second set of box sizes


def core_check(
    what: str,
    of: Callable[[str], Statistic],
    series: str,
    controls: dict[str, str],
    **limits: Any,
) -> Check:
    """Return a check of the statistic `of(series)`, with that of other series as its controls."""
    control_values = {name: of(other) for name, other in controls.items()}
    return Check(what, of(series), controls=control_values, **limits)


def check_against_shuffles(
    what: str,
    e: Evidence,
    series: str,
    measure: str,
    of: Callable[[Floats], Statistic],
    with_step_0: bool = False,
    **limits: Any,
) -> Check:
    """Return a check of a statistic of a series' means, with shuffled labels as a control."""
    control_values: dict[str, Any] = e.shuffled(series, measure, of)
    if with_step_0:
        control_values["step 0"] = of(e.mean(f"{series}_at_0", measure))
    return Check(what, of(e.mean(series, measure)), controls=control_values, **limits)


def line(e: Evidence) -> Checks:
    """Check that ten elongated cells form an aligned line whose direction swings."""
    controls = {
        "round cells": e.one("ten_round", "mean_linearity"),
        "step 0": e.one("ten_elongated_at_0", "linearity"),
    }
    yield Check("linearity", e.one("ten_elongated", "mean_linearity"), low=0.9, controls=controls)
    yield Check("nematic order", e.one("ten_elongated", "mean_nematic_order"), low=0.5)
    (swings,) = e.values("ten_elongated", "axis_swing")
    yield Check("swing of the line in degrees", resampled_means(swings), low=30, runs=swings)


def _aggregation_check(what: str, e: Evidence, start: str) -> Check:
    """Return the check that most round cells join one cluster because they attract."""
    controls = {"no attraction": f"{start}_unattracted", "step 0": f"{start}_round_at_0"}
    series, measure = f"{start}_round", "largest_cluster"
    (runs,) = e.values(series, measure)
    return core_check(what, lambda s: e.one(s, measure), series, controls, low=0.5, runs=runs)


def clump(e: Evidence) -> Checks:
    """Check that ten round cells form one cluster and travel at most a cell's length."""
    yield _aggregation_check("share in the largest cluster", e, "ten")
    yield Check("travel in the second half, in cell lengths", e.one("ten_round", "travel"), high=1)


def winding_peak(e: Evidence) -> Checks:
    """Check that the winding number peaks at f_p = 0.1 for each T_0, and is low far from there."""
    series = "ten_by_rotation"

    def peaks(w: Floats) -> Floats:
        """Return the f_p of the largest winding number, for each resample and each T_0."""
        return np.stack([e.peak(series, w[..., k], 0.05, 0.2) for k in range(w.shape[2])], axis=1)

    what = "f_p of the peak, median over T_0"
    yield check_against_shuffles(
        what, e, series, "winding", lambda w: np.median(peaks(w), axis=1), low=0.05, high=0.2
    )
    w = e.mean(series, "winding")
    unknown = np.isnan(peaks(w)) | (0.1 not in e.rotations(series))
    exact = np.where(unknown, np.nan, peaks(w) == 0.1).mean(axis=1)
    yield Check("share of T_0 that peak at f_p = 0.1", exact, 1, 1)
    flanks = np.concatenate([e.where(series, w, 0, 0.02), e.where(series, w, 0.5, np.inf)], axis=1)
    ratio = largest(flanks / w.max(axis=1, keepdims=True))
    yield Check("height 5 times or more away from 0.1, over the peak's", ratio, high=0.5)


def aggregates(e: Evidence) -> Checks:
    """Check that most round cells end in one cluster, from both starts."""
    for start in STARTS:
        yield _aggregation_check(f"share in the largest cluster, {start}", e, start)


def networks(e: Evidence) -> Checks:
    """Check that elongated cells form long, forked cords, with meshes or, with a supply, tips."""

    def branched_cords(series: str) -> Floats:
        """Return 1 for each run that is mostly one cluster of thin, forked cords, and else 0.

        A cord is thin if it is no wider than a cell is long.
        """
        joined, forks, width = (
            e.values(series, name)[0] for name in ("largest_cluster", "junctions", "mean_width")
        )
        return ((joined >= 0.5) & (forks >= 1) & (width <= e.cell_length)).astype(float)

    def share(series: str) -> Floats:
        return resampled_means(branched_cords(series))

    for start in STARTS:
        series = f"{start}_elongated"
        controls = {
            "round cells": f"{start}_round",
            "one cord": "one_cord",
            "step 0": f"{series}_at_0",
        }
        what = f"share of runs that are joined, thin and forked, {start}"
        yield core_check(what, share, series, controls, low=0.5, runs=branched_cords(series))
        (lengths,) = e.values(series, "mean_branch_length")
        length = resampled_means(np.nan_to_num(lengths)) / e.cell_length  # no branch counts as 0
        yield Check(f"branch length in cell lengths, {start}", length, low=2)
    yield Check("meshes, random", e.one("random_elongated", "meshes"), low=1)
    yield Check("tips, supply", e.one("supply_elongated", "tips"), low=3)


def falls_with_oblateness(e: Evidence) -> Checks:
    """Check that the dimension falls with f, overall and from each f to the next."""

    def change(d: Floats) -> Floats:
        """Return the last dimension minus the first, or NaN unless f spans 0.2 to 0.8."""
        oblatenesses = e.oblatenesses("random_by_oblateness")
        return (
            d[:, -1] - d[:, 0]
            if oblatenesses[0] <= 0.2 and oblatenesses[-1] >= 0.8
            else d[:, 0] * np.nan
        )

    for start in STARTS:
        series, what = f"{start}_by_oblateness", f"change from least to greatest f, {start}"
        yield check_against_shuffles(
            what, e, series, "dimension", change, with_step_0=True, high=-LEVEL
        )
        steps = largest(np.diff(e.mean(series, "dimension"), axis=1))
        yield Check(f"largest change from one f to the next, {start}", steps, high=0)


def level_when_round(e: Evidence) -> Checks:
    """Check that the dimension of round cells hardly depends on f_p."""
    yield core_check(
        "range of the dimension over f_p",
        lambda series: spread(e.mean(series, "dimension")),
        "random_round_by_rotation",
        {"elongated cells": "random_elongated_by_rotation"},
        high=LEVEL,
    )


def dip_then_rise(e: Evidence) -> Checks:
    """Check that elongated cells' dimension is level, lowest near f_p = 0.001, and then rises."""

    def rise(series: str) -> Floats:
        d = e.mean(series, "dimension")
        return e.where(series, d, 0.1, np.inf)[:, -1] - e.where(series, d, 0.001, 0.001)[:, -1]

    series, controls = "random_elongated_by_rotation", {"round cells": "random_round_by_rotation"}
    yield core_check("rise from f_p = 0.001 to the greatest", rise, series, controls, low=LEVEL)
    d = e.mean(series, "dimension")
    yield Check("range for f_p ≤ 0.001", spread(e.where(series, d, 0, 0.001)), high=LEVEL)
    yield Check("f_p of the lowest dimension", e.peak(series, -d, 0.0005, 0.002), 0.0005, 0.002)


def largest_extent(e: Evidence, start: str = "supply") -> Checks:
    """Check that the final extent L of elongated cells is largest near f_p = 0.002."""
    series, what = f"{start}_elongated_by_rotation", "f_p of the largest final L"
    yield check_against_shuffles(
        what, e, series, "extent", lambda means: e.peak(series, means, **NEAR_0_002), **NEAR_0_002
    )


def power_law(e: Evidence) -> Checks:
    """Check that L_t follows a power law with a supply, whose α is largest at f_p = 0.002."""
    series = "supply_elongated_by_rotation"

    def place(growth: Floats) -> Floats:
        return e.peak(series, e.power_law(series, growth)[0], **NEAR_0_002)

    yield check_against_shuffles("f_p of the largest α", e, series, "growth", place, **NEAR_0_002)
    exponent = e.power_law("contenders")[0]
    others = exponent[:, e.rotations("contenders") != 0.002]
    lead = smallest(e.where("contenders", exponent, 0.002, 0.002) - others)
    yield Check("α at f_p = 0.002, less the largest other", lead, low=0)

    def fit_error(growth: Floats) -> Statistic:
        residuals = e.where(series, e.power_law(series, growth)[1], 0, 0.1)
        error = largest(np.stack([residuals, -residuals], axis=1))
        return error._replace(low=np.maximum(error.low, 0))  # as no absolute value is below 0

    growth = e.mean(series, "growth")
    controls = {"an exponential": fit_error(e.exponential_like(series, growth))}
    what = "largest relative error of the power law"
    yield Check(what, fit_error(growth), high=0.05, controls=controls, is_detail=True)


def round_exponent(e: Evidence) -> Checks:
    """Check that α is about 0.5 to 0.55 at every f_p, for round cells with a supply."""
    # "Around 0.5 to 0.55" is given to the nearest 0.05, so half of that is allowed on each side.
    low, high, series = 0.475, 0.575, "supply_round_by_rotation"

    def in_range(series: str) -> Floats:
        """Return the share of a series' values of f_p whose α lies from `low` to `high`."""
        exponent = e.power_law(series)[0]
        return np.where(np.isnan(exponent), np.nan, (low <= exponent) & (exponent <= high)).mean(1)

    controls = {"elongated cells": "supply_elongated_by_rotation"}
    yield core_check(
        f"share of f_p with α from {low} to {high}", in_range, series, controls, low=0.5
    )
    yield Check("smallest α", smallest(e.power_law(series)[0]), low=low)
    yield Check("largest α", largest(e.power_law(series)[0]), high=high)


def random_alike(e: Evidence) -> Checks:
    """Check that L and α depend on f_p from a random start as they do with a supply."""
    series = "random_elongated_by_rotation"
    yield from largest_extent(e, "random")
    place = e.peak(series, e.power_law(series)[0], **NEAR_0_002)
    yield Check("f_p of the largest α", place, **NEAR_0_002)
    exponent = e.power_law("random_round_by_rotation")[0]
    yield Check("range of α over f_p, round cells", spread(exponent), high=0.1)


def mixing(e: Evidence) -> Checks:
    """Check that elongated cells mix and round ones do not, from both starts."""
    for start in STARTS:
        unmixed, mixed = np.split(e.mean(f"{start}_cases", "mixing"), 2, axis=1)
        what, controls = "least mixing of elongated cells", {"round cells": smallest(unmixed)}
        if start == "random":
            controls["step 0"] = smallest(e.mean("random_cases_at_0", "mixing")[:, 2:])
        yield Check(f"{what}, {start}", smallest(mixed), low=0.5, controls=controls)
        yield Check(f"most mixing of round cells, {start}", largest(unmixed), high=0.5)


def widest_distances(e: Evidence) -> Checks:
    """Check that pair distances spread most for elongated cells with small f_p, the third case."""

    def lead(width: Floats) -> Statistic:
        """Return the third case's spread divided by the largest spread of the other three."""
        return smallest(width[:, [2]] / width[:, [0, 1, 3]])

    for start in STARTS:
        what = f"its s.d. over the widest other case's, {start}"
        series, is_random = f"{start}_cases", start == "random"
        # At step 0 the four cases tie, so a lead must be a clear one.
        yield check_against_shuffles(
            what, e, series, "distance_spread", lead, with_step_0=is_random, low=1.05
        )


def boundaries(e: Evidence) -> Checks:
    """Check that the dimension hardly differs between the boundaries or between the starts."""

    def dimension(series: str) -> Floats:
        """Return the mean dimension for each boundary, or NaN if most runs never met a box.

        The first boundary is the free one, which has no box to meet.
        """
        met = e.mean(series, "touched")[0, 1:].min() >= 0.5
        means = e.mean(series, "unwrapped_dimension")
        return means if met else np.full_like(means, np.nan)

    for start in STARTS:
        what, controls = (
            f"range over the boundaries, {start}",
            {"a tight wall": f"{start}_squeezed"},
        )
        yield core_check(
            what, lambda s: spread(dimension(s)), f"{start}_by_boundary", controls, high=LEVEL
        )
    random, supply = (e.mean(f"{start}_by_boundary", "unwrapped_dimension") for start in STARTS)
    gap = largest(np.hstack([random - supply, supply - random]))
    yield Check("largest difference between the starts", gap, high=LEVEL)


CLAIMS = {
    1: Claim("2", "Ten cells at f = 0.8 form a line whose direction keeps changing", line),
    2: Claim("2", "Ten cells at f = 0.2 aggregate and barely move", clump),
    3: Claim("3", "The winding number peaks sharply at f_p = 0.1, for each T_0", winding_peak),
    4: Claim("4, 5", "500 round cells aggregate, from both starts", aggregates),
    5: Claim("4, 5", "Elongated cells form a network, or branches with a supply", networks),
    6: Claim("6", "The dimension falls as f rises, from both starts", falls_with_oblateness, True),
    7: Claim("7", "At f = 0.2, f_p leaves the dimension about the same", level_when_round, True),
    8: Claim(
        "7",
        "At f = 0.8, the dimension is level, lowest near f_p = 0.001, then rises",
        dip_then_rise,
        True,
    ),
    9: Claim("8", "With a supply, L_5000 is largest near f_p = 0.002", largest_extent),
    10: Claim("8", "Late L_t follows a power law, with the largest α at f_p = 0.002", power_law),
    11: Claim("8", "With a supply at f = 0.2, α is about 0.5 to 0.55 for any f_p", round_exponent),
    12: Claim("9", "A random start depends on f_p in the same way", random_alike),
    13: Claim("10, 11", "Elongated cells mix and round ones do not, from both starts", mixing),
    14: Claim("12", "Pair distances spread widest for large f with small f_p", widest_distances),
    15: Claim(
        "13", "Neither the boundary nor the start changes the dimension much", boundaries, True
    ),
}
