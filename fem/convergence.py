"""From a series of refinements to a value, its error and a verdict on both."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

from jointlab.analytic.errors import SolveError
from jointlab.fem.progress import tracked
from jointlab.fem.solution import Reading, Solution
from jointlab.meshes.mesh import MeshTooLarge
from jointlab.meshes.sizing import REFINEMENT_RATIO

Trend = Literal["settled", "monotone", "oscillating", "diverging"]
Status = Literal["converged", "unconverged", "singular"]
MAX_LEVELS = 6
# Another level would have more than twice as many, and take the run past 1 GB.
ENOUGH_UNKNOWNS = 65_000
# Plasticity, heat flow and harmonics each factor a matrix a hundred times over.
ENOUGH_IF_SLOW = 9_000
ROUND_OFF = 1e-7
# No series is trusted to converge faster than stresses do on quadratic elements.
TRUSTED_ORDER = 2
SAFETY = 1.25
# A series that shows no usable order is given this many of its last steps as its error.
SCATTER = 4
# Three meshes can agree by chance, so the error is never put below this share of the value on the first
# mesh, falling with the trusted order.
LEAST_ERROR = 0.0025
# Plastic flow and cooling are followed in steps, each solved to 0.2 %, and solids have coarse meshes. They scatter
# more.
LEAST_ERROR_IF_COARSE = 0.025


@dataclass(frozen=True)
class Estimate:
    status: Status
    value: float | None = None
    error: float | None = None
    exponent: float | None = None
    doubt: str = ""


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
        return Estimate("unconverged", value, size, doubt="only the finest mesh gave it")
    if len(values) == 2:  # Roache's rule where no order can be seen: first order, and a safety factor of 3
        error = max(3 * abs(value - values[0]) / (ratio - 1), least * abs(value) / ratio**TRUSTED_ORDER)
        return _judged(value, max(error, finest.grain), tolerance * size, finest.doubt)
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
    return _judged(value, error, tolerance * size, finest.doubt)


def _judged(value: float, error: float, allowed: float, doubt: str) -> Estimate:
    return Estimate("converged" if error <= allowed and not doubt else "unconverged", value, error, doubt=doubt)


@dataclass(frozen=True)
class Refinement:
    estimates: dict[str, Estimate]
    history: list[tuple[int, dict[str, Reading]]]  # unknowns and readings, level by level
    finest: Solution
    shown: Solution  # the finest that gave its costly readings too
    failure: str = ""  # of a further mesh, once three had been solved

    def unit(self, name: str) -> str:
        return next(readings[name].unit for _, readings in self.history if name in readings)


def _last_run(history: list[tuple[int, dict[str, Reading]]], name: str) -> list[Reading]:
    """Near a limit load the coarse meshes may hold and the fine ones collapse, and their readings differ."""
    return [readings[name] for _, readings in takewhile(lambda mesh: name in mesh[1], history[::-1])][::-1]


def _is_stepped(solution: Solution) -> bool:
    has_flowed = any(flow.equivalent.any() for flow in solution.stage.flow.values())
    return has_flowed or any(step.cooling for step in solution.stage.assembly.steps)


def _enough(solution: Solution) -> int:
    is_slow = solution.stage.flow or len(solution.stage.structure.angles) > 1 or _is_stepped(solution)
    enough = ENOUGH_IF_SLOW if is_slow else ENOUGH_UNKNOWNS
    return enough if solution.enough is None else min(enough, solution.enough)


def refine(solve: Callable[[int], Solution], wanted: Collection[str], tolerance: float, read_all: bool) -> Refinement:
    """Solve on finer and finer meshes until the `wanted` quantities are settled or the limit is met.

    Costly readings are taken if they are wanted or if `read_all` is set, and only until they have settled.
    """
    history: list[tuple[int, dict[str, Reading]]] = []
    estimates: dict[str, Estimate] = {}
    costly, wants_costly = dict[str, Reading](), True
    failure = ""
    for level in tracked("meshes", range(MAX_LEVELS)):
        try:
            solution = solve(level)
            if wants_costly := wants_costly and (read_all or not set(wanted) <= set(solution.readings)):
                costly = solution.costly()
        except MeshTooLarge:
            if level < 2:
                raise
            break
        except SolveError as error:
            if level < 3:
                raise
            failure = str(error)
            break
        finest, readings = solution, solution.readings | (costly if wants_costly else {})
        if wants_costly or not level:
            shown = finest
        history.append((finest.unknowns_in_3d or finest.stage.unknowns, readings))
        if level == 0:
            continue
        kept = {name: estimates[name] for name in costly if name not in readings}
        least = LEAST_ERROR_IF_COARSE if _is_stepped(finest) or finest.unknowns_in_3d else LEAST_ERROR
        estimates = {name: estimate(_last_run(history, name), finest.ratio, tolerance, least) for name in readings}
        estimates |= kept
        is_wanted = estimates if finest.has_collapsed else wanted
        open_ = {name: e for name, e in estimates.items() if name in is_wanted and e.status == "unconverged"}
        settled = level >= 2 and all(e.doubt for e in open_.values())
        wants_costly &= level < 2 or any(name in costly and not e.doubt for name, e in open_.items())
        enough = _enough(finest) if level >= 2 else ENOUGH_UNKNOWNS
        if settled or finest.stage.unknowns * (finest.ratio / REFINEMENT_RATIO) ** 2 > enough:
            break
    return Refinement(estimates, history, finest, shown, failure)
