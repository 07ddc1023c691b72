"""The inputs that best explain some measurements, by least squares on their relative differences."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.schema import Key
from jointlab.studies.measurements.ratios import Interval, student
from jointlab.studies.measurements.specimen import LIFE, Specimen, nudged, predictions

# Past this correlation, one key can stand in for the other.
INSEPARABLE = 0.98
# Of a key's size: the step of a derivative. FE needs one well above the scatter of its meshes.
STEPS = {False: 1e-5, True: 0.03}
STEP_IN_A_TABLE = 1e-3


@dataclass(frozen=True)
class Identified:
    """An `offset` is added to each specimen's own value."""

    value: float
    unit: str
    interval: Interval | None
    offset: bool


@dataclass(frozen=True)
class Identification:
    identified: dict[str, Identified]
    correlations: dict[str, dict[str, float | None]]
    fitted: dict[tuple[int, str], float]  # the model's value, by row and quantity
    remarks: list[str]


def estimate(
    model: Callable[[Array], Array],
    measured: Array,
    start: Array,
    keys: Sequence[Key],
    sizes: Array,
    step: float,
    by_logarithm: bool = False,
) -> tuple[Array, Array, Array]:
    """The best values, the residuals there, and their slopes for each `size` of a key."""
    from scipy.optimize import least_squares

    def residuals(values: Array) -> Array:
        with suppress(InputError):  # a trial may leave the shapes that can be made
            predicted = model(values)
            if by_logarithm:  # as lives scatter
                return np.log(predicted / measured)
            return 2 * (predicted - measured) / np.maximum(np.abs(predicted) + np.abs(measured), 1e-300)
        return np.full(len(measured), np.inf)

    def slopes(values: Array) -> Array:
        columns = []
        for index, key in enumerate(keys):
            own = np.arange(len(keys)) == index
            trials = dict.fromkeys((*nudged(values[index], step * sizes[index], key), values[index]))
            valid = ((x, found) for x in trials if np.isfinite(found := residuals(np.where(own, x, values))).all())
            pair = list(islice(valid, 2))
            if len(pair) < 2:
                raise InputError(
                    f"--identify: the case cannot be varied about {values[index]:g}; start it from a likely value"
                )
            (first, below), (second, above) = pair
            columns.append((above - below) / (second - first))
        return np.column_stack(columns)

    model(start)  # so that a fault at the start is named
    low, high = np.transpose([key.bounds for key in keys])
    fit = least_squares(
        residuals, start, slopes, (low, high), "dogbox", step / 30, step / 30, x_scale=sizes, max_nfev=30
    )
    return fit.x, fit.fun, fit.jac * sizes


def spread(residuals: Array, slopes: Array, noise: float) -> tuple[Array, Array]:
    """Half the 95 % interval of each key, which is infinite if the data do not fix it, and their correlations."""
    _, strengths, directions = np.linalg.svd(np.pad(slopes, [(0, slopes.shape[1]), (0, 0)]), full_matrices=False)
    is_seen = strengths > noise * max(strengths[0], 1e-3)
    covariance = (directions.T / np.maximum(strengths, 1e-9) ** 2) @ directions
    deviations, freedom = np.sqrt(np.diag(covariance)), len(residuals) - is_seen.sum()
    scatter = student(freedom) * np.sqrt(residuals @ residuals / freedom) if freedom > 0 else np.inf
    is_loose = np.abs(directions[~is_seen]).max(axis=0, initial=0) > 0.02
    return np.where(is_loose, np.inf, scatter * deviations), covariance / np.outer(deviations, deviations)


def identify(
    specimens: Sequence[Specimen], keys: Mapping[str, Key], offsets: Collection[str], fe: bool
) -> Identification:
    readings = [(specimen, name) for specimen in specimens for name in specimen.measured]
    own = np.array([[specimen.value(name) for name in keys] for specimen in specimens])
    is_offset = np.array([name in offsets for name in keys])
    for name in (name for name, values in zip(keys, own.T, strict=True) if not values.any() and name not in offsets):
        if keys[name].unit and keys[name].bounds[0] == 0:  # a size that is 0 has no scale, and often no slope
            raise InputError(
                f"--identify {name}: it starts at 0, where the search cannot begin; set it to a likely value"
            )
    sizes = np.where(own.any(axis=0), np.abs(own).mean(axis=0), 0.1)

    def model(values: Array) -> Array:
        rows = (dict(zip(keys, row.tolist(), strict=True)) for row in values + own * is_offset)
        cases = {specimen.row: specimen.with_values(row) for specimen, row in zip(specimens, rows, strict=True)}
        return predictions([cases[specimen.row] for specimen, _ in readings], [name for _, name in readings], fe)

    free = [Key(float) if name in offsets else key for name, key in keys.items()]
    measured = np.array([specimen.measured[name] for specimen, name in readings])
    are_lives = all(name == LIFE for _, name in readings)
    step = STEP_IN_A_TABLE if are_lives else STEPS[fe]
    values, residuals, slopes = estimate(model, measured, own[0] * ~is_offset, free, sizes, step, are_lives)
    halves, correlations = spread(residuals, slopes, 3e-3 if fe else 1e-6)

    identified, remarks, names = {}, [], list(keys)
    is_felt = np.abs(slopes).max(axis=0) > (1e-3 if fe else 1e-8)
    for name, key, value, half, felt in zip(names, free, values.tolist(), halves * sizes, is_felt, strict=True):
        interval = (max(value - half, key.bounds[0]), min(value + half, key.bounds[1])) if np.isfinite(half) else None
        identified[name] = Identified(
            value, keys[name].unit, interval and (float(interval[0]), float(interval[1])), name in offsets
        )
        if not felt:
            remarks.append(
                f"{name} does not change what was measured{'' if fe else ', by formula'}, so it cannot be found"
            )
        elif value in key.bounds:
            remarks.append(
                f"{name} ends at its limit, so it does not explain the data and its interval is only a guide"
            )
    if len(readings) <= len(names):
        remarks.append("there are no more readings than settings, so there is no interval")
    for i, j in combinations(np.flatnonzero(is_felt), 2):
        if abs(correlations[i, j]) > INSEPARABLE:
            remarks.append(
                f"the data cannot separate {names[i]} from {names[j]} (correlation {correlations[i, j]:.3f}); "
                "fix one, or measure a quantity that only one of them changes"
            )
    table = {
        a: {b: float(correlations[i, j]) if is_felt[i] and is_felt[j] else None for j, b in enumerate(names)}
        for i, a in enumerate(names)
    }
    fitted = dict(zip(((specimen.row, name) for specimen, name in readings), model(values).tolist(), strict=True))
    return Identification(identified, table, fitted, remarks)
