"""The statistics of measured over predicted values. Ratios are taken as independent and normal."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from jointlab.analytic.inputs import Array

CONFIDENCE = 0.95
MOST_SPECIMENS = 100_000
Interval = tuple[float, float]


@dataclass(frozen=True)
class Trend:
    """The ratio's slope against an input. `p` is corrected for the number of inputs tried."""

    key: str
    slope: float
    p: float
    significant: bool


@dataclass(frozen=True)
class Ratios:
    n: int
    mean: float
    deviation: float | None
    interval: Interval | None
    prediction: Interval | None
    slope: float
    trends: tuple[Trend, ...]
    outliers: tuple[int, ...]  # rows of the data


@dataclass(frozen=True)
class Verdict:
    """`specimens` is the total that would decide an open claim, if mean and scatter stayed as they are.

    They will not, so that many decide it only about half the time. `specimens_80` do so four times in five.
    """

    claim: Interval
    verdict: Literal["supports", "contradicts", "cannot decide"]
    specimens: int | None = None
    specimens_80: int | None = None


def student(freedom: Array | int, tests: int = 1) -> Array:
    return -special.stdtrit(freedom, (1 - CONFIDENCE) / (2 * tests))


def summarise(measured: Array, predicted: Array, rows: Sequence[int], inputs: Mapping[str, Array]) -> Ratios:
    ratio, n = measured / predicted, len(measured)
    mean, slope = float(ratio.mean()), float(measured @ predicted / (predicted @ predicted))
    if n == 1:
        return Ratios(n, mean, None, None, None, slope, (), ())
    deviation = float(ratio.std(ddof=1))
    half, wide = (float(student(n - 1) * deviation * np.sqrt(share)) for share in (1 / n, 1 + 1 / n))
    trends, outliers = [], []
    if n >= 3 and deviation > 1e-9 * abs(mean):
        varied = {key: values for key, values in inputs.items() if np.ptp(values)}
        for key, values in varied.items():
            correlation = np.clip(np.corrcoef(values, ratio)[0, 1], -1, 1)
            two_sided = special.betainc(n / 2 - 1, 0.5, 1 - correlation**2)  # Student's test of the slope
            p = min(float(two_sided) * len(varied), 1.0)
            trends.append(Trend(key, float(correlation * deviation / values.std(ddof=1)), p, p < 1 - CONFIDENCE))
        # Grubbs's two-sided test, applied to every specimen.
        t = student(n - 2, tests=n)
        limit = (n - 1) / np.sqrt(n) * t / np.sqrt(n - 2 + t**2)
        outliers = [row for row, value in zip(rows, ratio, strict=True) if abs(value - mean) > limit * deviation]
    return Ratios(
        n,
        mean,
        deviation,
        (mean - half, mean + half),
        (mean - wide, mean + wide),
        slope,
        tuple(trends),
        tuple(outliers),
    )


def judge(ratios: Ratios, claim: Interval) -> Verdict:
    """The data support a claimed range if the mean's interval lies inside it, and contradict it if outside."""
    if ratios.interval is None or ratios.deviation is None:
        return Verdict(claim, "cannot decide")
    (low, high), (least, most) = ratios.interval, claim
    if least <= low and high <= most:
        return Verdict(claim, "supports")
    if high < least or low > most:
        return Verdict(claim, "contradicts")
    counts = np.arange(ratios.n + 1, MOST_SPECIMENS)
    margin = min(abs(ratios.mean - least), abs(ratios.mean - most))
    enough = counts[student(counts - 1) * ratios.deviation / np.sqrt(counts) < margin]
    return Verdict(claim, "cannot decide", int(enough[0]) if len(enough) else None, _for_power(ratios, claim))


def power(count: int, mean: float, deviation: float, claim: Interval) -> float:
    """The chance that so many specimens from this population decide a claim rightly."""
    from scipy import stats  # slow to load, and only an open claim needs it

    margins, limit = np.subtract([mean, claim[1]], [claim[0], mean]) * count**0.5 / deviation, student(count - 1)
    clear_of_each_end = np.nan_to_num(stats.nct.sf(limit, count - 1, np.abs(margins)), nan=1)
    return float(clear_of_each_end.sum() - 1 if margins.min() > 0 else clear_of_each_end[margins.argmin()])


def _for_power(ratios: Ratios, claim: Interval) -> int | None:
    if not ratios.deviation:
        return None
    counts, mean, deviation = range(ratios.n + 1, MOST_SPECIMENS), ratios.mean, ratios.deviation
    first = bisect_left(counts, True, key=lambda count: power(count, mean, deviation, claim) >= 0.8)
    return counts[first] if first < len(counts) else None
