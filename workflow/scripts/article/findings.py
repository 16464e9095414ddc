"""What was found about each claim, in a sentence.

A sentence is written for one set of outcomes of the claim's checks. A run with other outcomes gets
a plain list of them instead, so that no sentence outlives its evidence.
"""

import math
from collections.abc import Callable

import pandas as pd

HOLDS, FAILS, OPEN = "holds", "fails", "open"
DECADES = (0, 0.001, 0.01, 0.1, 1)


def peaks_on_decades(winding: pd.DataFrame) -> list[float]:
    """Return, for each T_0, the f_p among DECADES with the largest winding number.

    The list is empty unless all of DECADES were run and measured.
    """
    rows = winding[winding.rotation.isin(DECADES)]
    if set(rows.rotation) != set(DECADES) or rows.value.isna().any():
        return []
    return [float(each.rotation.iloc[each.value.argmax()]) for _, each in rows.groupby("at")]


def _winding_sentence(checks: pd.DataFrame, winding: pd.DataFrame) -> str:
    """Return the finding for claim 3."""
    found = f"The peak is broad, and lies at f_p = {checks.value.iloc[0]:g}"
    if set(peaks_on_decades(winding)) == {0.1}:
        grid = ", ".join(map(str, DECADES))
        return f"{found}. On a grid of decades ({grid}) it lies at 0.1, for every T_0"
    return found


def _line_sentence(checks: pd.DataFrame) -> str:
    """Return the finding for claim 1."""
    mean, median = checks[["value", "median"]].iloc[2]
    return (
        f"They line up. The line swings through {mean:.0f}° on average; the median is {median:.0f}°"
    )


def _clump_sentence(checks: pd.DataFrame) -> str | None:
    """Return the finding for claim 2, if the cells end in a cluster but began in a larger one."""
    cluster, travel = checks.to_dict("records")
    at_first = float(cluster["control_value"].split("; ")[-1])
    if not 0.5 <= cluster["low"] < at_first:
        return None
    return (
        "Most stay together, but they start too close to show gathering: the largest cluster holds "
        f"{100 * at_first:.0f} % of them at first, and {100 * cluster['value']:.0f} % at the end. "
        f"In the second half they move by {travel['value']:.1f} of their length"
    )


def _aggregation_sentence(checks: pd.DataFrame) -> str | None:
    """Return the finding for claim 4, if only its control with a supply leaves it open."""
    supply = checks.iloc[1]
    if supply.low >= 0.5 and supply.control_outcome == HOLDS:
        return (
            "They do. But supplied cells clump even without attraction, so those runs test nothing"
        )
    return None


def _round_down(value: float) -> float:
    """Round down to two decimals, so that "or more" stays true."""
    return math.floor(100 * value) / 100


def _round_up(value: float) -> float:
    return -_round_down(-value)


# The outcomes that a sentence is for, and the sentence, from the values v of the claim's checks.
_SENTENCES: dict[int, tuple[list[str], Callable[[list[float]], str]]] = {
    5: (
        [HOLDS, HOLDS, HOLDS, HOLDS, OPEN, HOLDS],
        lambda v: (
            f"Thin, forked cords form. But a random start ends with {v[4]:.2f} closed loops on "
            "average. A network should have at least 1, and the gap is within the noise"
        ),
    ),
    6: (
        [HOLDS, FAILS, HOLDS, HOLDS],
        lambda v: f"It falls overall, but from a random start it also rises, by up to {v[1]:.3f}",
    ),
    7: ([HOLDS], lambda v: f"It is nearly level, and varies by {v[0]:.3f}"),
    8: ([HOLDS] * 3, lambda v: f"It is lowest at f_p = {v[2]:g}, and then rises by {v[0]:.2f}"),
    9: ([HOLDS], lambda v: f"The cells get farthest at f_p = {v[0]:g}"),
    10: (
        [HOLDS, OPEN, OPEN],
        lambda v: (
            f"α peaks at f_p = {v[0]:g}, but its margin is within the noise. A power law "
            f"fits to about {100 * v[2]:.0f} %, but our tolerance would admit an exponential too"
        ),
    ),
    11: (
        [HOLDS] * 3,
        lambda v: f"It runs from {v[1]:.3f} to {v[2]:.3f}; we allow 0.025 for rounding",
    ),
    12: (
        [HOLDS] * 3,
        lambda v: (
            f"For elongated cells, the final extent peaks at f_p = {v[0]:g}, and α at {v[1]:g}"
        ),
    ),
    13: (
        [HOLDS] * 4,
        lambda v: (
            "From 0 (sorted) to 1 (shuffled), elongated cells score "
            f"{_round_down(min(v[::2])):.2f} or more, and round ones {_round_up(max(v[1::2])):.2f} "
            "or less"
        ),
    ),
    14: (
        [HOLDS] * 2,
        lambda v: (
            f"They spread at least {_round_down(min(v)):.2f} times as widely as in any other case"
        ),
    ),
    15: (
        [HOLDS, HOLDS, FAILS],
        lambda v: (
            f"The boundary changes it by {max(v[:2]):.3f} in a box that the cells meet. But the "
            f"start changes it by up to {v[2]:.3f}, and we allow 0.05"
        ),
    ),
}


def _outcomes_sentence(checks: pd.DataFrame) -> str:
    """Return a count of the checks that hold, with the names of those that fail."""
    counts = checks.outcome.value_counts()
    if checks.value.isna().all():
        return "These runs and grids cannot measure it"
    if OPEN in counts and len(counts) == 1:
        return "No check is decided"
    held = f"Checks that hold: {counts.get(HOLDS, 0)} of {len(checks)}"
    if FAILS in counts:
        return f"{held}. Failing: {'; '.join(checks.check[checks.outcome == FAILS])}"
    return held


def _finding(claim: int, checks: pd.DataFrame, winding: pd.DataFrame) -> str:
    """Return the sentence written for the outcomes of a claim's checks, or else their count."""
    outcomes = list(checks.outcome)
    if claim == 1 and outcomes == [HOLDS] * 3:
        return _line_sentence(checks)
    if claim == 2 and outcomes == [OPEN, HOLDS]:
        return _clump_sentence(checks) or _outcomes_sentence(checks)
    if claim == 3 and outcomes == [HOLDS, FAILS, FAILS]:
        return _winding_sentence(checks, winding)
    if claim == 4 and outcomes == [HOLDS, OPEN]:
        return _aggregation_sentence(checks) or _outcomes_sentence(checks)
    if claim in _SENTENCES and outcomes == _SENTENCES[claim][0]:
        return _SENTENCES[claim][1](list(checks.value))
    return _outcomes_sentence(checks)


def findings(claims: pd.DataFrame, checks: pd.DataFrame, winding: pd.DataFrame) -> pd.DataFrame:
    """Return each claim's verdict and finding, from the claims, the checks and figure 3's table."""
    checks = checks[checks.boxes != "second"]
    found = [_finding(claim, checks[checks.claim == claim], winding) for claim in claims.claim]
    return claims[["claim", "figure", "paper_says", "verdict"]].assign(finding=found)
