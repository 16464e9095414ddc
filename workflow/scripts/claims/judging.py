"""How a claim is judged. The claims themselves are in `criteria`.

A claim is a few checks. A check is a statistic of the means over replicates, with the range in
which the paper's words put it. It *fails* if its 95 % bootstrap interval lies outside that range.
It *holds* if the interval lies inside and all its controls fail, and is *open* otherwise. A
control is the same statistic for runs of which the words are plainly false. The core checks test
the claim's main point and all have controls; the others test its details.

    reproduced       every check holds
    not reproduced   every core check fails
    partly           a core check holds, and some check fails
    undecided        anything else
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from ellicell.measures.statistics import Estimate, percentile_interval, share_interval
from ellicell.model.geometry import Floats

Statistic = Floats | Estimate  # the estimate followed by its bootstrap resamples, or an interval

CHANCE = 0.05  # shuffled labels fail if the check holds in at most this share of the shuffles


def _interval(statistic: Statistic) -> Estimate:
    """Return a statistic's value with its 95 % interval."""
    return statistic if isinstance(statistic, Estimate) else percentile_interval(statistic)


@dataclass(frozen=True)
class Check:
    """A statistic that the paper puts between `low` and `high`, with its controls by name.

    A control that is a list holds the statistic for each of many shuffles of the labels.
    """

    what: str
    statistic: Statistic
    low: float = -math.inf
    high: float = math.inf
    controls: Mapping[str, Statistic | list[Statistic]] = field(default_factory=dict)
    runs: Floats | None = None  # each run's value, if the statistic is their mean
    is_detail: bool = False  # it has controls, but is no core check

    @property
    def core(self) -> bool:
        """Whether this check tests the claim's main point."""
        return bool(self.controls) and not self.is_detail

    @property
    def criterion(self) -> str:
        """The allowed range as text, such as "≥ 0.5"."""
        if self.low == self.high:
            return f"= {self.low:g}"
        if math.isinf(self.low):
            return f"≤ {self.high:g}"
        return f"≥ {self.low:g}" if math.isinf(self.high) else f"{self.low:g} to {self.high:g}"

    @property
    def interval(self) -> Estimate:
        return _interval(self.statistic)

    @property
    def support(self) -> str:
        """For an interval of zero width, a note of how many runs or resamples have its value."""
        value, low, high = self.interval
        if low != high or isinstance(self.statistic, Estimate):
            return ""
        if self.runs is None:
            same = np.count_nonzero(self.statistic[1:] == value) / (len(self.statistic) - 1)
            return f"({math.floor(1000 * same) / 10:g} % of resamples)"
        _, least, most = share_interval(alike := self.runs == value)
        return f"[{least:.2f}, {most:.3g}] ({alike.sum()} of {len(alike)} runs)"

    def _outcome_of(self, statistic: Statistic) -> str:
        """Return "holds", "fails" or "open" for an interval inside, outside or across the range."""
        _, low, high = _interval(statistic)
        if self.low <= low and high <= self.high:
            return "holds"
        return "fails" if high < self.low or self.high < low else "open"

    @cached_property
    def control_results(self) -> list[tuple[float, str]]:
        """Each control's value and outcome. For shuffles, the value is the share that hold.

        Few replicates let some shuffles hold by luck, which leaves that control open.
        """
        found = []
        for control in self.controls.values():
            if isinstance(control, list):
                share = sum(self._outcome_of(each) == "holds" for each in control) / len(control)
                outcome = "fails" if share <= CHANCE else "open" if share < 0.5 else "holds"
                found.append((share, outcome))
            else:
                found.append((_interval(control).value, self._outcome_of(control)))
        return found

    @property
    def control_outcome(self) -> str | None:
        """The worst outcome among the controls, which should all fail; None without controls."""
        outcomes = {outcome for _, outcome in self.control_results}
        return next((each for each in ("holds", "open", "fails") if each in outcomes), None)

    @property
    def outcome(self) -> str:
        """Whether the check holds, fails or is open. It can only hold if all its controls fail."""
        met = self._outcome_of(self.statistic)
        return "open" if met == "holds" and self.control_outcome not in (None, "fails") else met

    def _factor_to_clear(self, statistic: Statistic) -> tuple[float, bool]:
        """Return the factor of replicates that would move an interval clear of the limits.

        The second result says whether it would then lie inside them. This assumes that the estimate
        is the true value, and that errors shrink as 1/√n.
        """
        value, low, high = _interval(statistic)
        inside = self.low <= value <= self.high
        if math.isnan(value + low + high):
            return math.inf, inside
        if self._outcome_of(statistic) != "open":
            return 1, inside
        if isinstance(statistic, Estimate):
            limit = min(self.low, self.high, key=lambda limit: abs(limit - value))
            lead = (limit - value) / ((high if high > limit > value else low) - value or math.inf)
        else:  # use the share of resamples that agree, which also works for a value on a grid
            within = (self.low <= statistic[1:]) & (statistic[1:] <= self.high)
            lead = ndtri(np.mean(within == inside)) / ndtri(0.975)
        return max(1, lead**-2) if lead > 0 else math.inf, inside

    def forecast(self) -> tuple[float, str]:
        """Return the factor of replicates that would decide an open check, and its outcome then."""
        factor, inside = self._factor_to_clear(self.statistic)
        if not inside:
            return factor, "fails"
        for control, (value, outcome) in zip(
            self.controls.values(), self.control_results, strict=True
        ):
            more, passes = (
                (value / CHANCE, outcome == "holds")
                if isinstance(control, list)
                else self._factor_to_clear(control)
            )
            factor = max(factor, math.inf if passes else more)
        return factor, "holds"


def _verdict(checks: Sequence[Check], outcomes: Sequence[str]) -> str:
    """Return a claim's verdict, supposing that its checks have these outcomes."""
    core = {outcome for check, outcome in zip(checks, outcomes, strict=True) if check.core}
    if set(outcomes) == {"holds"}:
        return "reproduced"
    if core == {"fails"}:
        return "not reproduced"
    return "partly" if "holds" in core and "fails" in outcomes else "undecided"


def verdict(checks: Iterable[Check], enough: bool = True) -> str:
    """Return the verdict on a claim's checks, which is "undecided" without `enough` replicates."""
    checks = list(checks)
    return _verdict(checks, [check.outcome for check in checks]) if enough else "undecided"


def factor_to_decide(checks: Sequence[Check]) -> float:
    """Return the factor of replicates that would decide a claim, or infinity if none would."""
    outcomes, factor = [check.outcome for check in checks], 1.0
    pending = sorted((*checks[k].forecast(), k) for k, now in enumerate(outcomes) if now == "open")
    while _verdict(checks, outcomes) == "undecided":
        if not pending:
            return math.inf
        factor, outcome, k = pending.pop(0)
        outcomes[k] = outcome
    return factor
