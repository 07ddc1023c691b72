"""The states of a life on one level's meshes. Each is solved when it is first asked for."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from jointlab.fem.model.assembly import Assembly
from jointlab.fem.model.life import Life, Solids
from jointlab.fem.model.steps import Cooling, Role, Superposition
from jointlab.fem.solve import engine
from jointlab.fem.solve.limit_load import Collapse
from jointlab.fem.solve.state import State
from jointlab.fem.solve.structure import structure_of
from jointlab.meshes.geometry import Region
from jointlab.meshes.sizing import REFINEMENT_RATIO, SOLID_RATIO

# Another level would have more than twice as many unknowns, and take the run past 1 GB.
ENOUGH_UNKNOWNS = 65_000
# Friction in two directions makes each contact solve several times slower.
ENOUGH_WITH_TORQUE = 30_000
# Plasticity, heat flow and harmonics each factor a matrix a hundred times over.
ENOUGH_IF_SLOW = 9_000


class States:
    """Of one assembly. `others` are the life's other models, from which a step may take a stress."""

    def __init__(self, assembly: Assembly, level: int, others: "Mapping[str, Any] | None" = None) -> None:
        self.assembly, self.level, self._others = assembly, level, others or {}
        self._solved: dict[int, State] = {}

    def __getitem__(self, number: int) -> State:
        """The end of a step, counted from 1."""
        if not self._solved:
            self._solved[0] = State.unloaded(self.assembly, structure_of(self.assembly, self.level))
        if number not in self._solved:
            self._solved[number] = self._solve(number)
        return self._solved[number]

    def _solve(self, number: int) -> State:
        step = self.assembly.steps[number - 1]
        start = self[number - 1 if step.after is None else step.after]
        if isinstance(step, Superposition):
            return replace(start, superposed=self._others[step.model][step.step]).ending(start, step)
        try:
            return engine.advance(start, step)
        except Collapse as collapse:
            collapse.label = self.label(number)
            raise

    @property
    def last(self) -> State:
        return self[len(self.assembly.steps)]

    def label(self, number: int) -> str:
        """A life of one step needs no words for it."""
        return self.assembly.steps[number - 1].label or (f"step {number}" if self.assembly.steps[1:] else "")

    def numbers(self, roles: Collection[Role]) -> list[int]:
        return [n for n, step in enumerate(self.assembly.steps, start=1) if any(r in roles for r in step.roles)]

    def first(self, *roles: Role) -> State:
        """The first state that has all the roles."""
        return next(self[n] for n, step in enumerate(self.assembly.steps, start=1) if set(roles) <= set(step.roles))

    def chosen(self, roles: Collection[Role], step: int | None) -> Iterator[tuple[str, State]]:
        """Each with its label."""
        for number in self.numbers(roles) if roles else [step or len(self.assembly.steps)]:
            yield self.label(number), self[number]

    @property
    def solved(self) -> list[State]:
        return list(self._solved.values())

    @property
    def unknowns(self) -> int:
        return max((state.unknowns for state in self.solved), default=0)

    @property
    def ratio(self) -> float:
        """By which elements shrank since the level before. A mesh of the user's own is quartered."""
        return REFINEMENT_RATIO if all(isinstance(part.shape, Region) for part in self.assembly.parts) else 2.0

    @property
    def scatters(self) -> bool:
        """Plastic flow and cooling are followed in steps, each solved to 0.2 %."""
        has_flowed = any(
            points.equivalent_plastic_strain.any() for state in self.solved for points in state.plastic.values()
        )
        return has_flowed or any(isinstance(step, Cooling) for step in self.assembly.steps)

    @property
    def is_finest(self) -> bool:
        """Whether another level would cost too much. Three meshes are solved if memory allows."""
        assembly, enough = self.assembly, ENOUGH_UNKNOWNS
        if self.level >= 2 and (assembly.yields or assembly.is_loaded_across_the_axis or self.scatters):
            enough = ENOUGH_IF_SLOW
        elif self.level >= 2 and assembly.twists:
            enough = ENOUGH_WITH_TORQUE
        return self.unknowns * (self.ratio / REFINEMENT_RATIO) ** 2 > enough


class SolidStates:
    """Of a model in 3D, whose meshes are coarse. They are refined until one would pass the limit on its size."""

    ratio, scatters, is_finest = SOLID_RATIO, True, False

    def __init__(self, solids: Solids, level: int) -> None:
        self._solids, self.level, self.unknowns = solids, level, 0

    @cached_property
    def by_label(self) -> dict[str, Any]:
        solved = self._solids.solve(self.level)
        self.unknowns = max(each.unknowns for each in solved)
        return dict(zip(self._solids.labels, solved, strict=True))

    def chosen(self, roles: Collection[Role], step: int | None) -> Iterator[tuple[str, Any]]:
        return ((label, state) for label, state in self.by_label.items() if label in roles)


def of(life: Life, level: int) -> dict[str, States | SolidStates]:
    """By the name of each model."""
    found: dict[str, States | SolidStates] = {}
    for name, model in life.models.items():
        # A copy, since a circle of references would keep each level's factors in memory.
        found[name] = States(model, level, dict(found)) if isinstance(model, Assembly) else SolidStates(model, level)
    return found


def last_state(assembly: Assembly, level: int) -> State:
    """The end of an assembly's last step, on the meshes of a refinement level."""
    return States(assembly, level).last
