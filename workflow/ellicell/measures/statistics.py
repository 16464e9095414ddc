"""Means over replicates, with 95 % intervals."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, ndtri, stdtrit

from ellicell.model.geometry import Floats, Integers
from ellicell.model.starts import uniforms

RESAMPLES = 2000
SHUFFLES = 200  # each shuffle is also resampled this many times
DENSITY_POINTS = 80


class Estimate(NamedTuple):
    """A value with the limits of its 95 % interval."""

    value: float
    low: float
    high: float


def mean_interval(values: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the mean along the first axis and Student's 95 % limits, without the empty values.

    The limits are NaN for fewer than two values, and the mean for none.
    """
    is_given = ~np.isnan(values)
    count = is_given.sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.where(is_given, values, 0).sum(axis=0) / count
        variance = np.where(is_given, (values - mean) ** 2, 0).sum(axis=0) / (count - 1)
        half = stdtrit(count - 1, 0.975) * np.sqrt(variance) / np.sqrt(count)
    return mean, mean - half, mean + half


def share_interval(met: Floats) -> Estimate:
    """Return the share of ones among ones and zeros, with the exact Clopper–Pearson interval."""
    count, ones = len(met), int(met.sum())
    low = betaincinv(ones, count - ones + 1, 0.025) if ones else 0
    high = betaincinv(ones + 1, count - ones, 0.975) if ones < count else 1
    return Estimate(ones / count, float(low), float(high))


def _picks(count: int) -> Integers:
    """Return the replicates that each bootstrap resample draws, the same in every call."""
    return (uniforms(0, count, RESAMPLES * count) * count).astype(int).reshape(RESAMPLES, count)


def resampled_means(values: Floats) -> Floats:
    """Return the mean along the first axis, followed by that of each bootstrap resample.

    The resamples depend only on the number of replicates. Replicate k has the same start in
    every condition, so a comparison between conditions stays paired.
    """
    count = len(values)
    sums = np.zeros((RESAMPLES, *values.shape[1:]))
    picks, rows, block = (
        _picks(count),
        np.ascontiguousarray(values),
        max(1, 2**14 // max(values[0].size, 1)),
    )
    for first in range(0, RESAMPLES, block):  # a block of sums stays in the processor's cache
        some = sums[first : first + block]
        for pick in picks[first : first + block].T:
            some += rows.take(pick, axis=0)
    return np.concatenate([values.mean(axis=0)[None], sums / count])


def shuffled_means(values: Floats) -> Iterator[Floats]:
    """Yield the mean and resampled means of values[replicate, condition] for many shuffles.

    A shuffle permutes the runs of each replicate among the conditions at random.
    """
    count, conditions = values.shape[:2]
    drawn = [np.bincount(picks, minlength=count) for picks in _picks(count)[:SHUFFLES]]
    weights = np.array([np.ones(count), *drawn]) / count
    orders = uniforms(1, count, SHUFFLES * count * conditions).reshape(-1, count, conditions)
    for order in orders.argsort(axis=2):
        yield np.tensordot(weights, values[np.arange(count)[:, None], order], 1)


def percentile_interval(resampled: Floats) -> Estimate:
    """Return the value and 95 % percentile interval of a statistic of `resampled_means`."""
    low, high = np.quantile(resampled[1:], [0.025, 0.975], method="nearest")
    return Estimate(float(resampled[0]), float(low), float(high))


def largest(resampled: Floats) -> Estimate:
    """Estimate the largest of several resampled statistics, which lie along all axes but the first.

    A maximum grows under resampling, so its own percentiles would lie too high. The upper limit
    is the largest of the statistics' own, since one of them is the true maximum. The lower limit
    is the largest in a band that holds for all of them at once.
    """
    resampled = resampled.reshape(len(resampled), -1)
    if not resampled.size:
        return Estimate(math.nan, math.nan, math.nan)
    value, error = resampled[0], resampled[1:] - resampled[0]
    spread = np.sqrt((error * error).mean(axis=0))
    band = np.quantile((error / np.where(spread > 0, spread, 1)).max(axis=1), 0.975).clip(0)
    limits = value, value - band * spread, value + ndtri(0.975) * spread
    return Estimate(*(float(each.max()) for each in limits))


def smallest(resampled: Floats) -> Estimate:
    """Estimate the smallest of several resampled statistics, in the same way as `largest`."""
    value, low, high = largest(-resampled)
    return Estimate(0 - value, 0 - high, 0 - low)


def spread(resampled: Floats) -> Estimate:
    """Estimate the largest minus the smallest of several resampled statistics; NaN for just one."""
    one, other = np.nonzero(~np.eye(resampled.shape[1], dtype=bool))
    value, low, high = largest(resampled[:, one] - resampled[:, other])
    return Estimate(value, float(np.maximum(low, 0)), high)


def power_law(steps: Floats, curves: Floats, fit_from: float) -> tuple[Floats, Floats]:
    """Fit log L = α log t + c to each curve, from the share `fit_from` of the run on.

    Returns α and the residual at each of those steps, which is the relative error of the fit.
    """
    late = (steps >= fit_from * steps[-1]) & (steps > 0)
    x = np.log(steps[late]) - np.log(steps[late]).mean()
    y = np.log(np.where(curves[..., late] > 0, curves[..., late], np.nan))
    y = y - y.mean(axis=-1, keepdims=True)
    exponent = (x * y).sum(axis=-1) / (x * x).sum()
    return exponent, y - exponent[..., None] * x


def smooth_density(values: Floats, at: Floats, reflect: bool = False) -> Floats:
    """Return the Gaussian kernel density of the values at the evenly spaced points `at`.

    The bandwidth is Scott's, but at least that spacing. `reflect` mirrors the values at 0, which
    suits distances.
    """
    width = max(float(values.std()) * len(values) ** -0.2, float(at[1] - at[0]))
    centres = np.concatenate([values, -values]) if reflect else values
    kernels = np.exp(-0.5 * ((at[:, None] - centres) / width) ** 2)
    return np.asarray(kernels.sum(axis=1) / (len(values) * width * np.sqrt(2 * np.pi)))
