"""The measured runs on which the claims are judged, and their bootstrapped means."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ellicell.cache.store import Ensemble
from ellicell.measures import statistics
from ellicell.measures.history import sample_steps
from ellicell.model.geometry import Floats
from ellicell.model.setup import semi_axes
from scripts.claims.judging import Statistic


@dataclass(frozen=True)
class Evidence:
    """Measured runs by series. A series is a list of conditions, such as one for each f_p.

    The first axis of a mean, and of all that is computed from one, has the estimate at index 0 and
    then the bootstrap resamples. `second_boxes` selects the dimension's second set of box sizes.
    """

    series: Mapping[str, Sequence[Ensemble]]
    fit_from: float
    second_boxes: bool = False

    @property
    def cell_length(self) -> float:
        """The length 2a of an elongated cell."""
        return 2 * semi_axes(self.series["random_elongated"][0].condition.setup.oblateness)[0]

    def rotations(self, series: str) -> Floats:
        """Return the value of f_p for each condition of a series."""
        return np.array([runs.condition.setup.rotation for runs in self.series[series]])

    def oblatenesses(self, series: str) -> list[float]:
        """Return the value of f for each condition of a series."""
        return [runs.condition.setup.oblateness for runs in self.series[series]]

    def values(self, series: str, measure: str) -> list[Floats]:
        """Return an array for each condition, with each run's value of a measure."""
        if self.second_boxes and measure.endswith("dimension"):
            measure = f"second_{measure}"
        return [runs[measure] for runs in self.series[series]]

    def mean(self, series: str, measure: str) -> Floats:
        """Return a measure's means as [resample, condition], with a third axis for a curve."""
        return np.stack(list(map(statistics.resampled_means, self.values(series, measure))), axis=1)

    def one(self, series: str, measure: str) -> Floats:
        """Return the mean and its resamples for a series that has a single condition."""
        return self.mean(series, measure)[:, 0]

    def shuffled(
        self, series: str, measure: str, statistic: Callable[[Floats], Statistic]
    ) -> dict[str, list[Statistic]]:
        """Return a control: a statistic of the means, for many shuffles of the conditions."""
        values = np.stack(self.values(series, measure), axis=1)
        return {"shuffled labels": list(map(statistic, statistics.shuffled_means(values)))}

    def power_law(self, series: str, growth: Floats | None = None) -> tuple[Floats, Floats]:
        """Return α and the residuals of a fit to `growth`, by default the series' mean L_t."""
        steps = np.array(sample_steps(self.series[series][0].condition.steps))
        growth = self.mean(series, "growth") if growth is None else growth
        return statistics.power_law(steps, growth, self.fit_from)

    def exponential_like(self, series: str, growth: Floats) -> Floats:
        """Return curves that grow exponentially between the ends of the fitted part of `growth`."""
        steps = np.array(sample_steps(self.series[series][0].condition.steps))
        first = min(np.searchsorted(steps, self.fit_from * steps[-1]), len(steps) - 2)
        share = (steps - steps[first]) / (steps[-1] - steps[first])
        with np.errstate(all="ignore"):  # a pattern may have no extent
            return growth[..., [first]] * (growth[..., -1:] / growth[..., [first]]) ** share

    def where(self, series: str, values: Floats, low: float, high: float) -> Floats:
        """Return the columns of `values` with f_p from low to high, or else one column of NaN."""
        chosen = (low <= self.rotations(series)) & (self.rotations(series) <= high)
        return values[:, chosen] if chosen.any() else values[:, :1] * np.nan

    def peak(self, series: str, values: Floats, low: float, high: float) -> Floats:
        """Return the f_p at which the values are largest, for each resample.

        It is NaN unless all values are finite and the grid has at least three values of f_p, some
        from `low` to `high` and some outside. Otherwise the grid alone would decide the check.
        """
        within = (low <= self.rotations(series)) & (self.rotations(series) <= high)
        can_tell = values.shape[1] > 2 and within.any() and not within.all()
        valid = np.isfinite(values).all(axis=1) & can_tell
        return np.where(valid, self.rotations(series)[values.argmax(axis=1)], np.nan)
