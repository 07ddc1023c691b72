"""Choosing an ISO fit that neither slips nor yields, and how likely a made part is to do either."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import optimize, special

from jointlab.analytic import din7190, iso286, iso286_tables
from jointlab.analytic.errors import InputError
from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs import Array, Real
from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.press_fit import fatigue, formulas, holding, shaft_stress
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.analytic.joints.press_fit.parts import Scatter
from jointlab.analytic.joints.press_fit.states import State, States
from jointlab.studies import checks
from jointlab.studies.compare import measure
from jointlab.studies.joints.press_fit import verdict
from jointlab.studies.result import FORMAT, thaw

GRADES = ((6, 5), (7, 6), (8, 7), (8, 8))  # hole and shaft
PREFERRED = ("76", "87", "88", "65")  # the ordinary grades, then cheaper ones, then dearer ones
UNBENT = dict.fromkeys(("bending_moment", "radial_force", "tilting_moment"))
NO_INTERFERENCE: dict[str, Any] = {**dict.fromkeys(PressFit.interference_keys), "hub.size": None, "interference": 0}


@dataclass(frozen=True)
class Window:
    """The interferences, in mm as made, that hold the load and do not yield, with the safety factors.

    The formula's pressure is multiplied by `slip_factor`, and its von Mises stress by `yield_factor`.
    """

    least: float
    greatest: float
    slip_factor: float = 1.0
    yield_factor: float = 1.0


@dataclass(frozen=True)
class Rating:
    """Safeties at the worst ends of the tolerances, and probabilities without any safety factor."""

    passed: bool
    slip_safety: float
    yield_safety: float
    slip_probability: float
    yield_probability: float


@dataclass(frozen=True)
class Candidate:
    fit: str
    least_interference: float
    greatest_interference: float
    formula: Rating
    fe: Rating | None


@dataclass(frozen=True)
class Design:
    required_pressure: float
    formula: Window
    fe: Window | None
    fits: tuple[Candidate, ...]
    notes: tuple[str, ...]
    recommended: str | None = None
    reason: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT} | thaw(asdict(self))

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1, allow_nan=False)


class Corners(States):
    """The formula at the worst of a case's states and corners, for any effective interference."""

    def mean_pressure(self, interference: Real) -> Real:
        return np.min([state.weakened.discs.mean_pressure(interference) for state in self.under_load], axis=0)

    def yield_usage(self, interference: float, safety: float = 1) -> float:
        """How near the worse part is to its limit: von Mises's, or with plasticity those of DIN 7190-1."""
        if self.case.plasticity:
            return max(_plastic_usage(state.weakened, interference, safety) for state in self.assembled)
        return safety * max(self._stress(name, interference) / (p.strength or 1) for name, p in self.case.parts.items())

    def _stress(self, part: str, interference: float) -> float:
        return max(stress for _, stress in formulas.greatest_stresses(self, part, lambda state: interference))

    @property
    def shaft_usage(self) -> float:
        """Of its strength, by the loads alone and with the safety factor."""
        stress = max(shaft_stress.without_the_fit(state.discs) for state in self.under_load)
        return self.case.yield_safety * stress / (self.case.shaft.strength or 1)


def needed_pressure(case: PressFit) -> float:
    """To hold, to seal, and by the usual rule to stay closed under bending."""
    return max(holding.required_pressure(case), holding.bending_pressure(case))


def candidate_fits(size: float) -> Iterator[tuple[str, iso286.Fit]]:
    """Interference fits on the hole basis, then on the shaft basis."""
    pairs = [(letter, hole, shaft) for letter in iso286_tables.ABOVE for hole, shaft in GRADES]
    for name in [f"H{h}/{x}{s}" for x, h, s in pairs] + [f"{x.upper()}{h}/h{s}" for x, h, s in pairs]:
        with suppress(InputError):  # not every letter is defined at every size
            yield name, iso286.fit(size, name)


def _threshold(case: PressFit, excess: Callable[[float], float], low: float | None = None) -> float:
    """The interference as made at which a function of the effective one, rising from `low`, passes zero."""
    low, high = -case.diameter / 5 if low is None else low, case.diameter / 5
    if excess(low) > 0 or excess(high) < 0:
        return low if excess(low) > 0 else high
    return optimize.brentq(excess, low, high, xtol=1e-12) + case.smoothing_loss


def _plastic_usage(state: State, interference: float, safety: float) -> float:
    case, discs = state.case, state.discs.tightest
    ratio, through = case.diameter / discs.outer_diameter, np.minimum(*discs.full_pressures.values())
    # The share's limit is taken as one on the interference, which rises from zero as a stress does.
    squared = discs.tightest_zeta(interference) ** 2 / (1 + din7190.GREATEST_SHARE * (ratio**-2 - 1))
    return float(max(squared.max(), (safety * 1.001 * discs.pressure(interference) / through).max()))


def _elastic_range(discs: Corners, factor: float, safety: float) -> tuple[float, float]:
    """The interferences as made between which no part yields. A liner under pressure also yields if it is too loose."""
    case = discs.case

    def excess(interference: float) -> float:
        return factor * discs.yield_usage(interference, safety) - 1

    loosest = -case.diameter / 5
    if excess(loosest) <= 0:
        return loosest, _threshold(case, excess)
    trials = np.r_[-np.geomspace(2e-2, 1e-5, 30), np.geomspace(1e-5, 2e-2, 150)] * case.diameter
    easiest = float(min(trials, key=excess))
    if excess(easiest) > 0:
        return loosest, loosest
    return optimize.brentq(excess, loosest, easiest) + case.smoothing_loss, _threshold(case, excess, easiest)


def _window(discs: Corners, slip_factor: float = 1, yield_factor: float = 1) -> Window:
    case = discs.case
    least = _threshold(case, lambda size: slip_factor * discs.mean_pressure(size) - needed_pressure(case))
    loosest, greatest = _elastic_range(discs, yield_factor, case.yield_safety)
    return Window(max(least, loosest), greatest, slip_factor, yield_factor)


@lru_cache(maxsize=64)
def _holding(case: PressFit, interference: float) -> tuple[float, float]:
    """The pressure on which holding can count by FE, and the formula's. The formula allows for bending."""
    # A seal counts on no more than a load does, so it is given a trace of one.
    load = {} if case.is_loaded or case.friction < 1e-3 else {"torque": 1e-6}
    unbent = variant(case, {"interference": interference} | UNBENT | load)
    names = verdict.capacities(unbent) or verdict.mean_pressures(unbent)
    result = measure(unbent, names)
    pressures = verdict.holding_pressures(unbent, result).values() or [checks.lowest(result, name) for name in names]
    return min(pressures), Corners(unbent).mean_pressure(interference - case.smoothing_loss) or np.inf


def _holding_factor(case: PressFit, interference: float) -> float:
    return float(np.divide(*_holding(case, interference)))


@lru_cache(maxsize=64)
def _stress_factor(case: PressFit, interference: float) -> float:
    """FE's share of the strength, under the load and with its error, over the formula's."""
    names = {f"{name}_von_mises": part.strength or 1 for name, part in case.parts.items()}
    result = measure(variant(case, {"interference": interference}), names)
    by_fe = max(checks.highest(result, name) / strength for name, strength in names.items())
    return by_fe / (Corners(case).yield_usage(interference - case.smoothing_loss) or np.inf) or 1


def _factor_varies(case: PressFit) -> bool:
    """Speed, pressure and rings act on the joint unevenly, so that no one factor holds for every interference."""
    return bool(case.speed or case.bore_pressure or case.outer_pressure or case.rings)


def _plastic_fe_window(discs: Corners, window: Window) -> Window:
    """Up to where FE finds a part yielded to the standard's share, with the lesser holding of the two ends."""
    case, names = discs.case, ["hub_yielded_share", "shaft_yielded_share"]

    def excess(interference: float) -> float:
        result = measure(
            variant(
                case, {"interference": interference, "torque": 0, "torque_amplitude": None, "axial_force": 0} | UNBENT
            ),
            names,
        )
        if result.has_collapsed:
            return 1
        return max(checks.highest(result, name) for name in names) - din7190.GREATEST_SHARE

    greatest, step = window.greatest, 0.005 * window.greatest
    if excess(greatest) > 0:
        greatest = optimize.brentq(excess, case.smoothing_loss + step, greatest, xtol=step) - step
    factor = min(_holding_factor(case, size) for size in (min(window.least, greatest), greatest))
    return _window(discs, factor, 1 / discs.yield_usage(greatest - case.smoothing_loss, case.yield_safety))


def _fe_window(discs: Corners, window: Window) -> Window:
    """The window by FE factors, each taken at its own end."""
    if discs.case.plasticity:
        return _plastic_fe_window(discs, window)
    case, least, greatest = discs.case, window.least, max(window.least, window.greatest)
    stress = _stress_factor(case, greatest)
    for _ in range(8):  # a load or a rounded edge makes the factor grow as the interference falls
        lower = _window(discs, 1, 1.001 * stress).greatest
        if lower <= least or _stress_factor(case, lower) <= 1.001 * stress:
            break
        stress += 1.3 * (_stress_factor(case, lower) - stress)  # overshooting, to end on the safe side
    loosest = _elastic_range(discs, stress, case.yield_safety)[0]
    if least < loosest < greatest:  # too loose a fit yields too, and in another place
        stress = max(stress, _stress_factor(case, loosest))
    stress *= 1.001

    def excess(interference: float) -> float:
        return _holding(case, interference)[0] - needed_pressure(case)

    if _factor_varies(case) and excess(least) < 0 < excess(greatest):
        least = optimize.brentq(excess, least, greatest, rtol=1e-4)
    found = _window(discs, _holding_factor(case, least), stress)
    if _factor_varies(case) and excess(found.least) < 0 < excess(least):  # the factor did not carry down so far
        least = optimize.brentq(excess, found.least, least, rtol=1e-4)
        found = _window(discs, _holding_factor(case, least), stress)
    return found


def _own_factors(case: PressFit, window: Window, least: float, greatest: float, loosest_listed: float) -> Window:
    """The window with one fit's factors. That for stress is convex, so a straight line errs on the safe side."""
    factor = _holding_factor(case, least) if _factor_varies(case) else window.slip_factor
    if greatest >= window.greatest or case.plasticity:
        return replace(window, slip_factor=factor)
    ends = [_stress_factor(case, loosest_listed), window.yield_factor]
    stress = float(np.interp(greatest, [loosest_listed, window.greatest], ends))
    return replace(window, slip_factor=factor, yield_factor=stress)


def exceedance(interference: Real, fit: iso286.Fit, sizes: str) -> Real:
    """The probability that a pair drawn at random has more than this interference, in mm."""
    hole, shaft = ((part.upper - part.lower) / 1000 for part in (fit.hole, fit.shaft))
    below_mean = -(fit.min_clearance + fit.max_clearance) / 2000 - interference
    if sizes == "normal":  # each tolerance spans six standard deviations
        return special.ndtr(6 * below_mean / np.hypot(hole, shaft))
    # The sum of two uniform distributions is a trapezoid.
    x = np.clip(below_mean + (hole + shaft) / 2, 0, hole + shaft)
    area = x**2 - np.maximum(x - hole, 0) ** 2 - np.maximum(x - shaft, 0) ** 2
    return np.clip(area / (2 * hole * shaft), 0, 1)


def _rings_hold(case: PressFit, interference: float) -> bool:
    """By formula, since the load is taken to pass through each."""
    if not (case.rings and (case.is_loaded or case.bends)):
        return True
    found = formulas.evaluate(variant(case, {"interference": interference, "joining": None})).checks
    return all(check.passed for check in found if check.name.startswith("ring_") and "yield" not in check.name)


def _fails_by_fatigue(case: PressFit) -> Check | None:
    """The standard's check does not depend on the interference."""
    fatigue.add(book := Handbook(), case)
    return next((check for check in book.checks if not check.passed), None)


def _remarks_on(case: PressFit, fit: str) -> list[str]:
    """What a run would say against a fit that passes."""
    try:
        warnings = formulas.evaluate(variant(case, {"interference": None, "fit": fit})).warnings
    except InputError as error:
        warnings = [f"{error}."]
    return [f"With {fit}: {warning}" for warning in warnings]


def _rate(discs: Corners, fit: iso286.Fit, window: Window, elastic: tuple[float, float]) -> Rating:
    case, scatter = discs.case, discs.case.scatter or Scatter()
    least, greatest = fit.interferences

    def slip_safety(interference: Real) -> Array:
        pressure = window.slip_factor * discs.mean_pressure(interference - case.smoothing_loss)
        demands = [(holding.gripping_pressure(case, pressure), holding.load_pressure(case))]
        demands.append((pressure, case.sealing_pressure or 0))
        safeties = [capacity / demand for capacity, demand in demands if demand]
        return np.min(safeties or [pressure / (holding.bending_pressure(case) or 1)], axis=0)

    usage = max(discs.yield_usage(size - case.smoothing_loss) for size in (least, greatest))

    # Sum over thin bands of interference the chance that lognormal friction falls short there.
    edges = np.linspace(2 * least - greatest, 2 * greatest - least, 1501)
    spread = max(np.sqrt(np.log1p(scatter.friction**2)) * case.is_loaded, 1e-9)
    safety = np.maximum(slip_safety((edges[:-1] + edges[1:]) / 2), 1e-300)
    slip = -np.diff(exceedance(edges, fit, scatter.sizes)) @ special.ndtr(spread / 2 - np.log(safety) / spread)
    return Rating(
        bool(
            window.least <= least
            and greatest <= window.greatest
            and discs.shaft_usage <= 1
            and not _fails_by_fatigue(case)
            and _rings_hold(case, least)
        ),
        float(slip_safety(least)),
        float(1 / max(window.yield_factor * usage, 1e-9)),
        float(np.clip(slip, 0, 1)),
        float(exceedance(elastic[1], fit, scatter.sizes) + (1 - exceedance(elastic[0], fit, scatter.sizes))),
    )


def _why_none(discs: Corners, window: Window, source: str) -> str:
    case = discs.case
    if discs.shaft_usage > 1:
        return (
            f"No fit passes {source}: the loads alone ask {100 * discs.shaft_usage:.0f} % of what the shaft may carry. "
            "Thicken it, or use a stronger material."
        )
    if check := _fails_by_fatigue(case):
        fault = f"its safety against fatigue is {check.value:.2f} at {check.governs}, where {check.limit:g} is needed"
        reason = fault if check.safety is not None else f"the check of fatigue {check.note}"
        return f"No fit passes {source}, whatever its interference: {reason}. Thicken the shaft, or ease its loads."
    needs = f"No fit passes {source}: the load needs {1000 * window.least:.0f} µm or more"
    allows = f"{needs}, and yield allows {1000 * max(window.greatest, 0):.0f} µm at most."
    if window.least >= window.greatest:
        return f"{allows} Lengthen the hub, thicken it, or use a stronger material."
    if not _rings_hold(case, window.least):
        return f"{allows} A ring would slip or lift under the load; give it more interference."
    narrowest = sum(iso286.tolerance(case.diameter, grade) for grade in GRADES[0])
    return (
        f"{allows} No standard fit lies within that; the narrowest spans {narrowest:g} µm. "
        "Widen the window with a longer or stronger hub, or pair the parts by measurement."
    )


def _recommendation(fits: list[Candidate]) -> tuple[str | None, str]:
    """Of those that pass by the best model: on the hole basis, in the preferred grades, and the loosest."""
    passing = [fit for fit in fits if (fit.fe or fit.formula).passed]
    if not passing:
        return None, ""

    def grades(fit: Candidate) -> str:
        return "".join(filter(str.isdigit, fit.fit))

    best = min(passing, key=lambda f: (PREFERRED.index(grades(f)), f.fit[0] != "H", f.greatest_interference))
    rating, why = (
        best.fe or best.formula,
        {"76": "in the ordinary grades", "65": "in fine grades, as no coarser fit does"},
    )
    return best.fit, (
        f"Of {len(passing)} fits that pass, it is the loosest {why.get(grades(best), 'in its grades')}. Its "
        f"interference of {1000 * best.least_interference:.0f}–{1000 * best.greatest_interference:.0f} µm leaves a "
        f"safety of {rating.slip_safety:.2f} in holding and {rating.yield_safety:.2f} against yield, "
        f"{'by FE' if best.fe else 'by formula'}."
    )


def design(case: PressFit, fe: bool = True) -> Design:
    """The case's own interference or fit is ignored."""
    case.require(bool(needed_pressure(case)), "torque", "a design needs torque, axial_force or sealing_pressure")
    case.require(case.diameter <= iso286.LARGEST, "diameter", f"ISO 286 fits end at {iso286.LARGEST} mm")
    case.require(not case.taper, "taper", "ISO fits are for cylinders; for a cone, sweep drive_up")
    for name, part in case.parts.items():
        case.require(part.strength is not None, f"{case.key_of(name)}.yield_strength", "missing; a design needs it")
    mend = f"a design past yield follows DIN 7190-1, which needs {case.outside_din_7190}; remove it"
    case.require(not (case.plasticity and case.outside_din_7190), "plasticity", mend)
    case = variant(case, NO_INTERFERENCE | {"formulas": None})
    discs, scatter = Corners(case), case.scatter or Scatter()
    windows = {"by formula": _window(discs)}
    if fe and windows["by formula"].least < case.diameter / 5 and windows["by formula"].greatest > -case.diameter / 5:
        windows["with the FE factors"] = _fe_window(discs, windows["by formula"])
    elastic_ranges = [_elastic_range(discs, window.yield_factor, 1) for window in windows.values()]
    spans = {name: (fit, *fit.interferences) for name, fit in candidate_fits(case.diameter)}
    listed = {
        name: (fit, least, greatest)
        for name, (fit, least, greatest) in spans.items()
        if any(window.least <= least and greatest <= window.greatest for window in windows.values())
    }
    fits, loosest_listed = [], min((greatest for *_, greatest in listed.values()), default=0)
    for name, (fit, least, greatest) in listed.items():
        own = list(windows.values())
        if len(own) > 1:
            own[1] = _own_factors(case, own[1], least, greatest, loosest_listed)
        rated = [_rate(discs, fit, *pair) for pair in zip(own, elastic_ranges, strict=True)]
        fits.append(Candidate(name, least, greatest, rated[0], rated[1] if len(rated) > 1 else None))
    notes = [
        _why_none(discs, window, source)
        for (source, window), by in zip(windows.items(), ("formula", "fe"), strict=False)
        if not any(getattr(fit, by).passed for fit in fits)
    ]
    recommended, reason = _recommendation(fits)
    notes += _remarks_on(case, recommended) if recommended else []
    notes += [f"{name}.{part.strength_note}." for name, part in case.parts.items() if part.strength_note]
    spread = "normal, each tolerance spanning ±3σ" if scatter.sizes == "normal" else "uniform over their tolerances"
    notes.append(
        f"Probabilities take sizes as {spread}, and friction as lognormal with a mean of {case.friction:g} and a "
        f"standard deviation of {100 * scatter.friction:.3g} % of it."
    )
    if case.plasticity:
        notes.append(
            "Here yield means the limits of DIN 7190-1: 30 % of a section plastic, or a part yielded through. "
            "The hub has only the strength that its loads leave it."
        )
    elif len(windows) > 1:
        notes.append(f"FE's stresses include the load, and leave out {case.edge_zone:.2g} mm round each singular edge.")
    return Design(
        needed_pressure(case),
        windows["by formula"],
        windows.get("with the FE factors"),
        tuple(fits),
        tuple(notes),
        recommended,
        reason,
    )
