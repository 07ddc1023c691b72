"""Steps of load in which heat flows. Temperature strains the parts, and their contact decides how the heat flows."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import ROOM_TEMPERATURE, Array
from jointlab.fem import increments_at
from jointlab.fem.conduction import Conduction
from jointlab.fem.loading import Warmth
from jointlab.fem.stage import Stage
from jointlab.fem.steps import Cooling, SteadyHeat, Step, static

Advance = Callable[[Stage, Step], Stage]
# The parts share one temperature once so little of their first difference is left.
LEVELLED = 2e-3
# Steps of time that may be tried, whether they are kept or not, for each one that is planned.
MOST_TRIES = 60


class _Coupled:
    def __init__(self, stage: Stage, step: Step, advance: Advance) -> None:
        self.heat, self.step, self.advance = Conduction(stage.assembly, stage.structure), step, advance

    def strains(self, temperature: Array) -> tuple[Warmth, ...]:
        parts, rows = self.heat.assembly.parts, self.heat.rows
        rise = temperature - ROOM_TEMPERATURE
        return tuple(Warmth(p.name, rise[rows[p.name]].tobytes(), size=p.material.expansion or 0) for p in parts)

    def strained(self, stage: Stage, temperature: Array, increments: int | None = 1) -> Stage:
        loads, restraint = (*self.step.loads, *self.strains(temperature)), getattr(self.step, "restraint", None)
        after = self.advance(stage, static(loads, restraint, self.step.friction, increments))
        return replace(
            after, earlier=(), temperature={part: temperature[rows] for part, rows in self.heat.rows.items()}
        )


def _contact(stage: Stage) -> Array:
    """Pressure and gap at each contact point."""
    if stage.state is None:
        return np.zeros((2, len(stage.structure.gap)))
    return np.array([stage.force[0] / np.maximum(stage.structure.area, 1e-300), stage.gap])


def steady(stage: Stage, step: SteadyHeat, advance: Advance) -> Stage:
    coupled, contact = _Coupled(stage, step, advance), _contact(stage)
    temperature = coupled.heat.steady(step.temperatures, *contact)
    for attempt in range(40):
        after = coupled.strained(stage, temperature, step.increments)
        found = coupled.heat.steady(step.temperatures, *_contact(after))
        if np.abs(found - temperature).max() <= 1e-3 * np.abs(found - ROOM_TEMPERATURE).max():
            return after
        temperature = temperature + (found - temperature) / (1 + attempt / 3)  # ever more damped, in case it swings
    raise SolveError("heat opens and closes a contact by turns; give it one conductance for both states")


def cool(stage: Stage, step: Cooling, advance: Advance) -> Stage:
    """Each step of time changes the fit by a like share, so that it is short while the parts take hold."""
    coupled, count = _Coupled(stage, step, advance), 3 * increments_at(stage.level)
    heat, temperature = coupled.heat, coupled.heat.uniform(step.temperatures)
    difference, moments = np.ptp(temperature), [(0.0, coupled.strained(stage, temperature))]
    interface_of, at_first = stage.structure.interface_of, moments[0][1].force[0]
    closing = ~np.isin(interface_of, interface_of[at_first > 0])  # parts that are already one need no watching
    overlap = np.abs(stage.opening(*step.loads))[closing].max(initial=0) or np.inf
    seconds, rate, opening = 1e-3, 0 * _contact(stage), stage.opening(*coupled.strains(temperature))
    is_first = True
    for _ in range(MOST_TRIES * count):
        if np.ptp(temperature) <= LEVELLED * difference:
            return replace(moments[-1][1], moments=tuple(moments))
        time, stage = moments[-1]
        later = heat.later(temperature, seconds, *(_contact(stage) + rate * seconds / 2))
        opened = stage.opening(*coupled.strains(later))
        # Until they touch, only the time matters, and longer strides will do. The last ends just past the touch.
        clearance = max(stage.gap[closing].min(initial=np.inf), 0)
        stride = (
            min(max(overlap / count, clearance / 3), clearance + 0.2 * overlap / count)
            if clearance
            else overlap / count
        )
        change = max(
            np.abs(opened - opening)[closing].max(initial=0) / stride,
            np.average(np.abs(later - temperature), weights=heat.weights) / (difference / count),
        )
        if change > 1.6 or (is_first and change < 0.5 and seconds < 1e6):
            seconds *= np.clip(0.8 / max(change, 1e-300), 0.1, 30)
            continue
        after = coupled.strained(stage, later)
        moments.append((time + seconds, after))
        rate, temperature, opening, is_first = (_contact(after) - _contact(stage)) / seconds, later, opened, False
        seconds *= min(1 + 9 / count, 1 / max(change, 1e-300))
    raise SolveError(
        f"the parts still differ by {np.ptp(temperature):.3g} K after {moments[-1][0]:.3g} s of cooling; "
        "check that heat can pass between them, by their conductance and gap_conductance"
    )
