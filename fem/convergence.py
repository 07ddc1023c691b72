"""From a series of refinements to a value, its error and a verdict on both."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Literal

from jointlab.analytic.errors import SolveError
from jointlab.fem.progress import tracked
from jointlab.fem.reading import Reading
from jointlab.fem.solution import Solution
from jointlab.meshes.mesh import MeshTooLarge

Trend = Literal["settled", "monotone", "oscillating", "diverging"]
Status = Literal["converged", "unconverged", "singular"]
MAX_LEVELS = 6
ROUND_OFF = 1e-7
# No series is trusted to converge faster than stresses do on quadratic elements.
TRUSTED_ORDER = 2
SAFETY = 1.25
# A series that shows no usable order is given this many of its last steps as its error.
SCATTER = 4
# Three meshes can agree by chance, so the error is never put below this share of the value on the first
# mesh, falling with the trusted order.
LEAST_ERROR = 0.0025
LEAST_ERROR_IF_SCATTERED = 0.025


@dataclass(frozen=True)
class Estimate:
    status: Status
    value: float | None = None
    error: float | None = None
    exponent: float | None = None
    doubt: str = ""
    tolerance: float | None = None  # the error that it was held to, over its own size


def classify(values: Sequence[float], scale: float = 0.0) -> Trend:
    """The trend of the last three values of a series with a constant refinement ratio.

    >>> classify([1, 3, 7]), classify([7, 3, 1]), classify([1, 3, 2])
    ('diverging', 'monotone', 'oscillating')
    """
    before, last = values[-2] - values[-3], values[-1] - values[-2]
    if max(abs(before), abs(last)) <= ROUND_OFF * max(abs(values[-1]), scale):
        return "settled"
    if before * last <= 0:
        return "oscillating"
    return "monotone" if abs(last) < abs(before) else "diverging"


def grid_convergence(sizes: Sequence[float], values: Sequence[float]) -> tuple[float, float, float]:
    """Apparent order, limit and fine-grid index of three grids, coarsest first.

    This is the procedure of Celik et al., J. Fluids Eng. 130 (2008), without its absolute value,
    which would give a diverging series a positive order.
    """
    coarse, fine = sizes[0] / sizes[1], sizes[1] / sizes[2]
    ratio = (values[0] - values[1]) / (values[1] - values[2])
    sign, order = math.copysign(1, ratio), 1.0
    for _ in range(200):
        guess, order = order, math.log(abs(ratio) * (fine**order - sign) / (coarse**order - sign)) / math.log(fine)
        if order <= 0:
            raise ValueError("the series does not converge, so it has no limit")
        if order == guess:
            break
    correction = (values[2] - values[1]) / (fine**order - 1)
    return order, values[2] + correction, SAFETY * abs(correction / values[2]) if values[2] else math.inf


def estimate(series: Sequence[Reading], ratio: float, tolerance: float, least: float = LEAST_ERROR) -> Estimate:
    """Judge one quantity from its readings on every mesh, from the first on."""
    finest, values = series[-1], [reading.value for reading in series]
    if finest.exponent is not None:
        return Estimate("singular", exponent=finest.exponent)
    value, size = values[-1], max(abs(values[-1]), finest.scale)
    if len(values) == 1:
        return Estimate("unconverged", value, size, doubt="only the finest mesh gave it", tolerance=tolerance)
    if len(values) == 2:  # Roache's rule where no order can be seen: first order, and a safety factor of 3
        error = max(3 * abs(value - values[0]) / (ratio - 1), least * abs(value) / ratio**TRUSTED_ORDER)
        return _judged(value, max(error, finest.grain), tolerance, finest)
    if not any(values[-3:]) and not finest.grain:
        return _judged(0, 0, tolerance, finest)
    before, last = values[-2] - values[-3], values[-1] - values[-2]
    trend = classify(values, finest.scale)
    # Fresh meshes scatter, so one small step proves nothing: the step before it counts too.
    error = max(SAFETY * abs(last), abs(before) / ratio**TRUSTED_ORDER, ROUND_OFF * size, finest.grain)
    if trend != "settled":
        error = max(error, least * abs(value) / ratio ** (TRUSTED_ORDER * (len(series) - 1)))
    if trend == "monotone":
        order, limit, _ = grid_convergence([ratio**2, ratio, 1], values[-3:])
        if order >= 1:
            value, error = limit, max(error, SAFETY * abs(limit - value))
        else:  # too slow to extrapolate, and as likely scatter as a trend
            error = max(error, min(SAFETY * abs(limit - value), SCATTER * abs(last)))
    elif trend == "diverging":
        error = max(error, SCATTER * abs(last))
        if finest.may_diverge and last > tolerance * size:
            return Estimate("singular", exponent=-math.log(last / before) / math.log(ratio))
    elif trend == "oscillating":
        error = max(error, abs(before) / 2)
    return _judged(value, error, tolerance, finest)


def _judged(value: float, error: float, tolerance: float, finest: Reading) -> Estimate:
    """The tolerance refers to the value, unless the reading names a larger size for it."""
    size = max(abs(value), finest.scale * (finest.scale > abs(finest.value)))
    status: Status = "converged" if error <= tolerance * size and not finest.doubt else "unconverged"
    return Estimate(status, value, error, doubt=finest.doubt, tolerance=tolerance * (size / abs(value) if value else 1))


@dataclass(frozen=True)
class Refinement:
    estimates: dict[str, Estimate]
    history: list[tuple[int, dict[str, Reading]]]  # unknowns and readings, level by level
    finest: Solution  # with each model on the finest mesh on which it was solved
    failure: str = ""  # of a further mesh, once three had been solved

    def reading(self, name: str) -> Reading:
        """The finest."""
        return next(readings[name] for _, readings in self.history[::-1] if name in readings)


def _last_run(history: list[tuple[int, dict[str, Reading]]], name: str) -> list[Reading]:
    """Near a limit load the coarse meshes may hold and the fine ones collapse, and their readings differ."""
    return [readings[name] for _, readings in takewhile(lambda mesh: name in mesh[1], history[::-1])][::-1]


def refine(
    solve: Callable[[int, Collection[str] | None], Solution], wanted: Collection[str], tolerance: float, read_all: bool
) -> Refinement:
    """Solve on finer and finer meshes, until each `wanted` quantity has settled or has had its finest mesh.

    `solve` is given a level, and the quantities that are still open. With `read_all`, the first three meshes give all.
    """
    history: list[tuple[int, dict[str, Reading]]] = []
    estimates: dict[str, Estimate] = {}
    finest, failure = Solution({}, 0), ""
    asked: Collection[str] | None = None if read_all else wanted
    for level in tracked("meshes", range(MAX_LEVELS)):
        try:
            solution = solve(level, asked)
        except MeshTooLarge:
            if level < 2:
                raise
            break
        except SolveError as error:
            if level < 3:
                raise
            failure = str(error)
            break
        has_collapsed = solution.collapse is not None
        if has_collapsed != (finest.collapse is not None):  # the readings so far are of another kind of result
            estimates = {}
        estimates = {name: each for name, each in estimates.items() if asked is not None and name not in asked}
        finest = replace(solution, models={**finest.models, **solution.models})
        history.append((solution.unknowns, solution.readings))
        least = LEAST_ERROR_IF_SCATTERED if solution.scatters else LEAST_ERROR
        for name in solution.readings:
            estimates[name] = estimate(_last_run(history, name), solution.ratio, tolerance, least)
        going_on = [name for name in solution.readings if name not in solution.finished or not level]
        if level >= 2:
            is_open = {name for name, each in estimates.items() if each.status == "unconverged" and not each.doubt}
            going_on = [name for name in going_on if name in is_open and (has_collapsed or name in wanted)]
        if not going_on:
            break
        if level and not has_collapsed and (level >= 2 or solution.finished):
            asked = going_on
    return Refinement(estimates, history, finest, failure)
