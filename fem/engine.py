"""Walking an assembly through its steps of load."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.fem import collapse, increment, increments_at, loading, yielding
from jointlab.fem.assembly import Assembly, Drive, Step
from jointlab.fem.profile import STICK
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
    if stage.assembly.yields:
        is_level = loading.sizes_of(step.loads) == stage.loading and step.drive and step.drive.travel is None
        return 1 if is_level else increments_at(stage.level)
    rubs = step.friction and any(i.friction and not i.bonded for i in stage.assembly.interfaces)
    is_rough = any(interface.rough for interface in stage.assembly.interfaces)
    is_proportional = not stage.loading and not stage.structure.gap.any() and not is_rough
    is_steady = step.drive is not None and step.drive.travel is None
    return increments_at(stage.level) if rubs and not (is_proportional or is_steady) else 1


def advance(stage: Stage, step: Step) -> Stage:
    """The end of one more step."""
    if step.cooling or step.held:
        from jointlab.fem import heat

        return (heat.cool if step.cooling else heat.steady)(stage, step, advance).ending(stage, step.label)
    start, stage = stage, replace(stage, temperature={}, moments=())
    if step.is_across_the_axis:
        from jointlab.fem import harmonics

        stage = harmonics.lifted(stage)
    walk = _Walk(stage.loading, loading.sizes_of(step.loads), step)
    for low, high in pairwise(np.linspace(0, 1, (step.increments or _increments(stage, step)) + 1)):
        stage = walk.reach(stage, low, high, MOST_CUTS)
    return stage.ending(start, step.label)


@dataclass(frozen=True)
class _Walk:
    """A step's way, by shares from 0 to 1."""

    start: loading.Loading
    end: loading.Loading
    step: Step

    def sizes(self, share: float) -> loading.Loading:
        sizes = {p: (1 - share) * self.start.get(p, 0) + share * self.end.get(p, 0) for p in {**self.start, **self.end}}
        return {pattern: size for pattern, size in sizes.items() if size}

    def reach(self, stage: Stage, low: float, high: float, cuts: int) -> Stage:
        drive, solver = self.step.drive, yielding if stage.assembly.yields else increment
        if drive and drive.travel is not None:
            drive = replace(drive, travel=(high - low) * drive.travel)
        try:
            return solver.solve(stage, self.sizes(high), self.step.friction, drive)
        except SolveError:
            if stage.assembly.yields and drive and drive.travel is None:
                return self._slid_slowly(stage, high, drive)
            if stage.assembly.yields and not drive and cuts == MOST_CUTS:
                self._refuse_collapse(stage, low, high)
            if not cuts or not (stage.force.any() or stage.assembly.yields):
                raise
        middle = (low + high) / 2
        return self.reach(self.reach(stage, low, middle, cuts - 1), middle, high, cuts - 1)

    def _refuse_collapse(self, stage: Stage, low: float, high: float) -> None:
        changes = {p: self.end.get(p, 0) - self.start.get(p, 0) for p in {**self.start, **self.end}}
        forces = tuple(p.times(size) for p, size in changes.items() if size and isinstance(p, collapse.FORCES))
        if forces:
            held = dict(self.sizes(high))
            held.update((load.pattern, self.sizes(low).get(load.pattern, 0)) for load in forces)
            limit, gained = collapse.follow(stage, held, forces, self.step.friction, high - low)
            if gained < high - low:
                raise collapse.Collapse(limit, low + gained, forces)

    def _slid_slowly(self, stage: Stage, share: float, drive: Drive) -> Stage:
        """Steady sliding, reached by growing travels, unless a part yields through first."""
        stage = collapse.follow(stage, self.sizes(share), drive.forces, self.step.friction, np.inf)[0]
        if (stage.status == STICK).any():
            raise collapse.Collapse(stage, share, drive.forces)
        return stage
