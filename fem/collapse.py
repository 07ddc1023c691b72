"""Loads that yielding parts cannot carry, and the most that they can."""

import math
from dataclasses import dataclass

import numpy as np

from jointlab.analytic import lame
from jointlab.analytic.errors import SolveError
from jointlab.fem import loading, yielding
from jointlab.fem import loads as a
from jointlab.fem.gauss_points import gauss_points
from jointlab.fem.loading import Loading
from jointlab.fem.reading import Reading
from jointlab.fem.stage import Stage

# The other loads are strains, which no part can fail to take.
FORCES = (a.Pressure, a.Force, a.Torque, a.Spin, a.Push)
# The load is at its limit when so little is gained while the travel grows by half.
PLATEAU = 3e-4


@dataclass(repr=False)
class Collapse(Exception):
    """The parts flow without limit in `stage`, at a `share` of the way through a step that changes `forces`."""

    stage: Stage
    share: float
    forces: tuple[a.Load, ...]
    label: str = ""  # of the step

    def readings(self) -> dict[str, Reading]:
        readings = {"limit_factor": Reading(self.share, "")}
        sizes = [self._size(load.pattern) for load in self.forces]
        if all(unit == sizes[0][1] and math.isclose(size, sizes[0][0]) for size, unit in sizes):
            readings["limit_load"] = Reading(*sizes[0])
        return readings

    def _size(self, load: a.Load) -> tuple[float, str]:
        size = abs(self.stage.loading.get(load, 0))
        if isinstance(load, a.Spin):
            return math.sqrt(size / lame.spin_load(self.stage.assembly.part(load.on).material.density or 1, 1)), "rpm"
        if isinstance(load, a.Force):
            return size * math.hypot(*load.direction), "N"
        if isinstance(load, a.Torque):
            return size / 1000, "N·m"
        return size, "MPa" if isinstance(load, a.Pressure) else "N"


def flows_freely(before: Stage, after: Stage, forces: tuple[a.Load, ...]) -> bool:
    """Whether some forces have stopped growing with their travel, because the parts flow and not because they slip."""
    plastic_work = _plastic_work(before, after)
    if not plastic_work:
        return False
    first = forces[0]
    earlier, multiplier = (stage.loading.get(first.pattern, 0) / first.size for stage in (before, after))
    travelled = after.travel(*forces)
    travel = travelled - before.travel(*forces)
    is_level = abs((multiplier - earlier) * travelled) < 3 * PLATEAU * abs(multiplier * travel)
    return is_level and plastic_work > abs(multiplier * travel) / 2


def _plastic_work(before: Stage, after: Stage) -> float:
    """∫ σ_y Δα dV, where α is the equivalent plastic strain and σ_y the strength at its last value."""
    work = 0.0
    for name, flow in after.flow.items():
        earlier = before.flow[name].equivalent if name in before.flow else 0
        strength = np.interp(flow.equivalent, *after.assembly.part(name).material.flow_curve)
        volume = gauss_points(after.structure.blocks_of(name)[0].body).volume
        work += float((strength * (flow.equivalent - earlier)) @ volume)
    return work


def follow(stage: Stage, held: Loading, forces: tuple[a.Load, ...], rubs: bool, until: float) -> tuple[Stage, float]:
    """Lead some forces by their travel, on top of the loads `held`, to `until` times their size or to their limit."""
    driven, first = loading.total(stage.structure, loading.sizes_of(forces)), forces[0]
    travel = 0.3 * max(abs(stage.travel(*forces)), float(driven.force @ driven.displacement))
    multiplier, travelled, failures = 0.0, 0.0, 0
    for _ in range(60):
        try:
            stage = yielding.solve(stage, held, rubs, a.Drive(forces, travel))
        except SolveError:
            travel, failures = travel / 4, failures + 1
            if failures > 6:
                raise
            continue
        last, travelled = multiplier, travelled + travel
        multiplier = (stage.loading.get(first.pattern, 0) - held.get(first.pattern, 0)) / first.size
        whole = abs(stage.loading.get(first.pattern, 0) / first.size)
        if multiplier >= until or abs(multiplier - last) < 3 * PLATEAU * whole * travel / travelled:
            return stage, multiplier
        travel *= 1.6
    raise SolveError("the load neither reached its size nor a limit; check the material's stress_strain")
