"""Means with their confidence intervals."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence

from scipy.special import stdtrit

from spdp_cad.model.simulation import Estimate

_CONFIDENCE = 0.95


def estimate(samples: Sequence[float]) -> Estimate:
    """Student's interval, for independent samples."""
    count = len(samples)
    if count < 2:
        return Estimate(samples[0], None)
    spread = float(stdtrit(count - 1, (1 + _CONFIDENCE) / 2)) * statistics.stdev(samples)
    return Estimate(statistics.fmean(samples), spread / math.sqrt(count))


def rate_estimate(amount: float, durations: Sequence[float]) -> Estimate:
    """The rate, if each duration went on that amount. A mean of the single rates would be high."""
    duration = estimate(durations)
    rate = amount / duration.mean
    return Estimate(rate, rate * (duration.margin or 0.0) / duration.mean)


def surely_above(value: Estimate, bar: Estimate) -> bool:
    return value.mean - bar.mean > math.hypot(value.margin or 0.0, bar.margin or 0.0)
