"""The verdicts on the claims, as tables."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ellicell.measures.statistics import Estimate
from scripts.claims.criteria import CLAIMS
from scripts.claims.judging import Check, factor_to_decide, verdict
from scripts.claims.series import Evidence

Row = Mapping[Hashable, Any]

# The answer to "does a control pass too?", for each of a control's outcomes.
_PASSES = {"fails": "no", "open": "cannot tell", "holds": "yes, so the check shows nothing"}


def _interval(check: Check, replicates: int) -> Estimate:
    """Return a check's value and interval, whose limits are NaN for a single replicate."""
    return check.interval if replicates > 1 else Estimate(check.interval.value, math.nan, math.nan)


def _check_row(check: Check, replicates: int, enough: bool) -> dict[str, Any]:
    """Return a check's table row. Without `enough` replicates, it and its controls are open."""
    control_outcome = check.control_outcome
    if check.controls and not enough:
        control_outcome = "open"
    return {
        "check": check.what,
        "core": check.core,
        **_interval(check, replicates)._asdict(),
        "criterion": check.criterion,
        "outcome": check.outcome if enough else "open",
        "control": "; ".join(check.controls),
        "control_value": "; ".join(f"{value:.3g}" for value, _ in check.control_results),
        "control_outcome": control_outcome,
        "median": math.nan if check.runs is None else np.median(check.runs),
        "support": check.support if replicates > 1 else "",
    }


def judge(
    evidence: Evidence, replicates: int, fewest: int, numbers: Iterable[int] = CLAIMS
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Judge the claims, and return a table with a row per claim and one with a row per check.

    With fewer than `fewest` replicates, every claim is undecided. Claims about the dimension are
    judged twice, once for each set of box sizes.
    """
    claims, rows, enough = [], [], replicates >= fewest
    for number in numbers:
        claim = CLAIMS[number]
        checks, second = list(claim.checks(evidence)), []
        if claim.by_dimension:
            second = list(claim.checks(replace(evidence, second_boxes=True)))
        for boxes, judged in ("first" if second else None, checks), ("second", second):
            labels = {"claim": number, "boxes": boxes}
            rows += [labels | _check_row(check, replicates, enough) for check in judged]
        intervals, found = [_interval(c, replicates) for c in checks], verdict(checks, enough)
        needed = replicates * factor_to_decide(checks) if enough else fewest
        if not enough and any(math.isnan(each.value) for each in intervals):
            needed = math.inf
        claims.append(
            {
                "claim": number,
                "figure": claim.figure,
                "paper_says": claim.says,
                "measured": "; ".join(f"{value:.3g}" for value, _, _ in intervals),
                "interval": "; ".join(f"[{low:.3g}, {high:.3g}]" for _, low, high in intervals),
                "criterion": "; ".join(f"{check.what}: {check.criterion}" for check in checks),
                "verdict": found,
                "verdict_second_boxes": verdict(second, enough) if second else None,
                "replicates_needed": _rounded_up(needed) if found == "undecided" else math.nan,
            }
        )
    return pd.DataFrame(claims), pd.DataFrame(rows)


def _rounded_up(count: float) -> float:
    """Round a count up to a whole number with at most two significant digits."""
    if math.isinf(count):
        return count
    unit = 10 ** max(0, math.floor(math.log10(count)) - 1)
    return float(unit * math.ceil(count / unit))


def checks_of(checks: pd.DataFrame, claim: int) -> list[Row]:
    """Return the rows of a claim's checks, without those for the second set of box sizes."""
    own = checks[(checks.claim == claim) & (checks.boxes != "second")]
    return list(own.fillna({"support": ""}).to_dict("records"))


def explained(claim: Row, checks: list[Row], enough: bool, mark: str = "") -> str:
    """Return a verdict between two `mark`s and, if it is undecided, why or what would decide it."""
    verdict, needed = f"{mark}{claim['verdict']}{mark}", claim["replicates_needed"]
    if math.isnan(needed):
        return verdict
    if any(math.isnan(check["value"]) for check in checks):
        return f"{verdict}, as these runs and grids cannot measure all of its checks"
    if not enough:
        return f"{verdict}, as is any claim with fewer than {needed:,.0f} replicates"
    if math.isinf(needed):
        return f"{verdict}, with no sign that more replicates would decide it"
    return f"{verdict}; needs about {needed:,.0f} replicates"


def format_measured(check: Row) -> str:
    """Format a check's value and interval, with enough digits to tell the two limits apart."""
    value, low, high = (check[name] for name in ("value", "low", "high"))
    if math.isnan(value):
        return "–"
    if check["support"] or math.isnan(low):
        return f"{value:.3g} {check['support']}".strip()
    digits = next((n for n in range(3, 7) if f"{low:.{n}g}" != f"{high:.{n}g}"), 3)
    return f"{value:.{digits}g} [{low:.{digits}g}, {high:.{digits}g}]"


def markdown(claims: pd.DataFrame, checks: pd.DataFrame, enough: bool) -> str:
    """Return a Markdown table that has each claim followed by its checks."""
    lines = [
        "| # | claim, and its checks | measured [95 %] | criterion | does a control pass too? "
        "| outcome |",
        "|---|---|---|---|---|---|",
    ]
    for claim in claims.to_dict("records"):
        said = f"**{claim['paper_says']}** (figure {claim['figure']})"
        own = checks_of(checks, claim["claim"])
        lines.append(f"| {claim['claim']} | {said} | | | | {explained(claim, own, enough, '**')} |")
        for check in own:
            control = ""
            if check["control_outcome"] in _PASSES:
                answer = _PASSES[check["control_outcome"]]
                names, values = check["control"].split("; "), check["control_value"].split("; ")
                pairs = [f"{name}: {value}" for name, value in zip(names, values, strict=True)]
                control = f"{answer} ({', '.join(pairs)})"
            cells = check["check"], format_measured(check), check["criterion"], control
            lines.append(f"| | {' | '.join(cells)} | {check['outcome']} |")
    return "\n".join(lines) + "\n"
