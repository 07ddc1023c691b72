"""Walking an assembly through its steps of load."""

from itertools import pairwise

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.fem import increment, increments_at, loading
from jointlab.fem.assembly import Assembly, Drive, Step
from jointlab.fem.stage import Stage
from jointlab.fem.structure import structure_of

# An increment that fails is halved, at most so many times.
MOST_CUTS = 4


def solve(assembly: Assembly, level: int) -> Stage:
    """The end of the last step, on the meshes of a refinement level."""
    stage = Stage.unloaded(assembly, structure_of(assembly, level))
    for step in assembly.steps:
        stage = advance(stage, step)
    return stage


def _increments(stage: Stage, step: Step) -> int:
    """One is exact where the path does not matter, or where the response is in proportion to the load."""
    rubs = step.friction and any(i.friction and not i.bonded for i in stage.assembly.interfaces)
    is_proportional = not stage.loading and not stage.structure.gap.any()
    is_steady = step.drive is not None and step.drive.travel is None
    return increments_at(stage.level) if rubs and not (is_proportional or is_steady) else 1


def advance(stage: Stage, step: Step) -> Stage:
    """The end of one more step."""
    start, end, count = stage, loading.sizes_of(step.loads), step.increments or _increments(stage, step)
    patterns = {**start.loading, **end}

    def reach(stage: Stage, low: float, high: float, cuts: int) -> Stage:
        sizes = {p: (1 - high) * start.loading.get(p, 0) + high * end.get(p, 0) for p in patterns}
        drive = step.drive
        if drive and drive.travel is not None:
            drive = Drive(drive.forces, (high - low) * drive.travel)
        try:
            return increment.solve(stage, {p: size for p, size in sizes.items() if size}, step.friction, drive)
        except SolveError:
            if not cuts or not stage.force.any():
                raise
        middle = (low + high) / 2
        return reach(reach(stage, low, middle, cuts - 1), middle, high, cuts - 1)

    for low, high in pairwise(np.linspace(0, 1, count + 1)):
        stage = reach(stage, low, high, MOST_CUTS)
    return stage.ending(start)
