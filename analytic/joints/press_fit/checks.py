"""The formulas' design checks: a demand and a capacity, in the state and corner where they are closest."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jointlab.analytic import din7190
from jointlab.analytic.envelope import governing, least_safe
from jointlab.analytic.handbook import UNDER_LOAD, Check
from jointlab.analytic.joints.press_fit import holding, life, shaft_stress
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.analytic.joints.press_fit.settings import LOCKING_MARGIN
from jointlab.analytic.joints.press_fit.states import State, States

PAST_YIELD = "cannot judge: a part yields, so Lamé's pressure is too high"


def checked_parts(case: PressFit) -> list[str]:
    return ["hub", "shaft", *list(case.parts)[2:]]


def of_pressure(case: PressFit, name: str, pressure: float, needed: float, governs: str | None) -> Check:
    required = case.slip_safety
    return Check.at_least(name, pressure, required * needed, "MPa", required=required, governs=governs)


def holding_pressure(case: PressFit, by_torque: float, by_force: float) -> float:
    """Of the pressures that the capacities for torque and for axial force stand for, that which the load counts on."""
    return min(by_torque if case.greatest_torque else np.inf, by_force if case.axial_force else np.inf)


def all_of(states: States) -> Iterator[Check]:
    case = states.case
    if case.taper:
        slope, note = LOCKING_MARGIN * case.slope, "friction against the cone's slope"
        locking = Check.at_least("self_locking", case.friction, slope, "", note, required=LOCKING_MARGIN)
        yield replace(locking, passed=case.locks_itself, governs="assembled")
    if case.follows_din_7190:
        yield from _past_yield(states)
    if case.bends:
        yield least_safe(_closed(state) for state in states.under_load)
        for number in range(1, len(case.parts) - 1):
            yield least_safe(_ring_closed(state, number) for state in states.under_load)
    yield from _of_letting_go(states)
    yield from _of_yield(states)
    for check in _of_holding(states):
        yield replace(check, passed=False, safety=None, note=PAST_YIELD) if _is_beyond_lame(states) else check


def _is_beyond_lame(states: States) -> bool:
    """Whether the case lets a part yield, and it does, where the standard has no method for that."""
    case, stresses = states.case, states.book.values
    if not case.plasticity or case.follows_din_7190:
        return False
    return any(stresses[f"{name}_von_mises"] > (part.strength or np.inf) for name, part in case.parts.items())


def _closed(state: State) -> Check:
    lifting = holding.bending_pressure(state.case)
    return Check.at_most("joint_closed", lifting, state.pressure.min(), "MPa", governs=state.words_under_load)


def _ring_closed(state: State, number: int) -> Check:
    lifting, pressure = holding.lifting_pressure(state.case, number), state.discs.pressures(state.interference)[number]
    return Check.at_most(f"ring_{number}_closed", lifting, pressure.min(), "MPa", governs=state.words_under_load)


def _of_letting_go(states: States) -> Iterator[Check]:
    """A joint with no load and no seal has no check of grip, and must still not pass if it falls apart."""
    rings = range(1, len(states.case.parts) - 1)
    for state in states.under_load:
        if not (state.mean_pressure and all(state.discs.ring_pressure(n, state.interference) for n in rings)):
            yield Check("stays_tight", 0, 0, False, "MPa", "no pressure is left", governs=state.words)
            return


def _past_yield(states: States) -> Iterator[Check]:
    """The limits of DIN 7190-1, where the joint is tightest."""
    case, assembled = states.case, states.assembled[0]
    tightest = State(assembled.corner, assembled.discs.tightest.condition)
    state = tightest.weakened
    words = tightest.words if state is tightest else tightest.words_under_load
    share = state.discs.plastic_shares(state.interference).max()
    yield Check.at_most("hub_plastic_share", share, din7190.GREATEST_SHARE, "", governs=words)
    for name, full in state.discs.full_pressures.items():
        if (part := case.parts[name]).strength:
            allowed = full / case.yield_safety
            worst = np.argmax(state.pressure / allowed)
            check = Check.at_most(
                f"{name}_full_yield",
                state.pressure[worst],
                allowed[worst],
                "MPa",
                part.strength_note,
                required=case.yield_safety,
                governs=words,
            )
            yield replace(check, passed=bool(check.value < check.limit * (1 - 1e-9)))


def _of_yield(states: States) -> Iterator[Check]:
    case, book = states.case, states.book

    def check(name: str, stress: float, governs: str) -> Check:
        part, required = case.parts[name], case.yield_safety
        allowed = (part.strength or 0) / required
        return Check.at_most(
            f"{name}_yield", stress, allowed, "MPa", part.strength_note, required=required, governs=governs
        )

    if not case.follows_din_7190:
        for name in (name for name in checked_parts(case) if case.parts[name].strength):
            yield check(name, book.values[f"{name}_von_mises"], book.governs[f"{name}_von_mises"])
    elif case.shaft.strength:  # the standard's limits leave the loads out
        stresses = []
        if case.is_loaded or case.bends:
            stresses.append((shaft_stress.without_the_fit(states.under_load[0].discs), UNDER_LOAD))
        if case.assembly == "press":
            words = governing(life.PRESSING_ON, states.corners[0].words)
            stresses.append((shaft_stress.pressed_bare(case, book.values["press_force"]), words))
        if stresses:
            yield check("shaft", *max(stresses))


def _of_holding(states: States) -> Iterator[Check]:
    case, values, governs = states.case, states.book.values, states.book.governs
    if case.is_loaded:
        by_force = values["slip_force"] / (case.friction * np.pi * case.diameter * case.bearing_length)
        pressure = holding_pressure(case, holding.pressure_for(case, values["slip_torque"]), by_force)
        yield of_pressure(case, "slip", pressure, holding.load_pressure(case), governs["slip_torque"])
    for number in range(1, len(case.parts) - 1) if case.is_loaded else ():
        yield least_safe(
            of_pressure(
                case,
                f"ring_{number}_slip",
                holding.gripping_pressure(case, state.discs.ring_pressure(number, state.interference), number),
                holding.ring_load_pressure(case, number),
                state.words_under_load,
            )
            for state in states.under_load
        )
    if needed := case.sealing_pressure:
        yield least_safe(
            of_pressure(case, "sealing", state.weakened.mean_pressure, needed, state.words)
            for state in states.under_load
        )
