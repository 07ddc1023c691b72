"""Walking an assembly through its steps of load."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.fem import collapse, cycling, harmonics, increment, increments_at, loading, sliding, yielding
from jointlab.fem.loads import Drive, SideForce, Tilting
from jointlab.fem.stage import Stage
from jointlab.fem.steps import AnyStep, Cooling, Cycle, Deferred, LoadUp, Sequence, SlideOff, SteadyHeat, Step, Travel

# An increment that fails is halved, at most so many times.
MOST_CUTS = 4


def advance(stage: Stage, step: AnyStep) -> Stage:
    """The end of one more step."""
    taken = step.step(stage) if isinstance(step, Deferred) else step
    start = replace(stage, moments=(), on_the_way=(), carried=1.0, doubt="")
    return _take(start, taken).ending(stage, step)


def _take(stage: Stage, step: AnyStep) -> Stage:
    match step:
        case Sequence():
            path: tuple[Stage, ...] = (stage,)
            while following := step.next_step(path):
                path += (advance(path[-1], following),)
            return replace(path[-1], on_the_way=path[1:])
        case LoadUp():
            return sliding.load_up(stage, step, advance)
        case SlideOff():
            return sliding.slide_off(stage, step, advance)
        case Cycle():
            return cycling.reverse(stage, step, advance)
        case Cooling() | SteadyHeat():
            from jointlab.fem import heat  # it loads scikit-fem's assembly, which most runs can do without

            return heat.cool(stage, step, advance) if isinstance(step, Cooling) else heat.steady(stage, step, advance)
    assert isinstance(step, Step)
    return _static(replace(stage, temperature={}), step, step.drive if isinstance(step, Travel) else None)


def _static(stage: Stage, step: Step, drive: Drive | None) -> Stage:
    if any(isinstance(load, SideForce | Tilting) for load in step.loads):
        stage = harmonics.lifted(stage)
    walk = _Walk(stage.loading, loading.sizes_of(step.loads), step.friction, drive)
    for low, high in pairwise(np.linspace(0, 1, (step.increments or _increments(stage, step, drive)) + 1)):
        stage = walk.reach(stage, low, high, MOST_CUTS)
    return stage


def _increments(stage: Stage, step: Step, drive: Drive | None) -> int:
    """One is exact where the path does not matter, or where the response is in proportion to the load."""
    is_steady = drive is not None and drive.travel is None
    if stage.assembly.yields:
        is_level = loading.sizes_of(step.loads) == stage.loading and is_steady
        return 1 if is_level else increments_at(stage.level)
    rubs = step.friction and any(i.friction and not i.bonded for i in stage.assembly.interfaces)
    is_rough = any(interface.rough for interface in stage.assembly.interfaces)
    is_proportional = not stage.loading and not stage.structure.gap.any() and not is_rough
    return increments_at(stage.level) if rubs and not (is_proportional or is_steady) else 1


@dataclass(frozen=True)
class _Walk:
    """A step's way, by shares from 0 to 1."""

    start: loading.Loading
    end: loading.Loading
    friction: bool
    drive: Drive | None

    def sizes(self, share: float) -> loading.Loading:
        sizes = {p: (1 - share) * self.start.get(p, 0) + share * self.end.get(p, 0) for p in {**self.start, **self.end}}
        return {pattern: size for pattern, size in sizes.items() if size}

    def reach(self, stage: Stage, low: float, high: float, cuts: int) -> Stage:
        drive, solver = self.drive, yielding if stage.assembly.yields else increment
        if drive and drive.travel is not None:
            drive = replace(drive, travel=(high - low) * drive.travel)
        try:
            after = solver.solve(stage, self.sizes(high), self.friction, drive)
        except SolveError:
            if stage.assembly.yields and drive and drive.travel is None:
                return self._slid_slowly(stage, high, drive)
            if stage.assembly.yields and not drive and cuts == MOST_CUTS:
                self._refuse_collapse(stage, low, high)
            if not cuts or not (stage.force.any() or stage.assembly.yields):
                raise
        else:
            # A part that is driven to its place, as up a cone, gets there however freely it flows.
            is_led_by_force = drive and drive.travel and drive.interface is None
            if drive and is_led_by_force and collapse.flows_freely(stage, after, drive.forces):
                raise collapse.Collapse(after, high, drive.forces)
            return after
        middle = (low + high) / 2
        return self.reach(self.reach(stage, low, middle, cuts - 1), middle, high, cuts - 1)

    def _refuse_collapse(self, stage: Stage, low: float, high: float) -> None:
        changes = {p: self.end.get(p, 0) - self.start.get(p, 0) for p in {**self.start, **self.end}}
        forces = tuple(p.times(size) for p, size in changes.items() if size and isinstance(p, collapse.FORCES))
        if forces:
            held = dict(self.sizes(high))
            held.update((load.pattern, self.sizes(low).get(load.pattern, 0)) for load in forces)
            limit, gained = collapse.follow(stage, held, forces, self.friction, high - low)
            if gained < high - low:
                raise collapse.Collapse(limit, low + gained, forces)

    def _slid_slowly(self, stage: Stage, share: float, drive: Drive) -> Stage:
        """Steady sliding, reached by growing travels, unless a part yields through first."""
        stage = collapse.follow(stage, self.sizes(share), drive.forces, self.friction, np.inf)[0]
        if all(stage.sticks(interface) for interface in range(len(stage.assembly.interfaces))):
            raise collapse.Collapse(stage, share, drive.forces)
        return stage
