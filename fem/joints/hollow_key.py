"""The hollow key's FE models: one clamped end, and the whole key, in plane stress or in 3D."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.hollow_key import HollowKey
from jointlab.fem import display
from jointlab.fem.assembly import Assembly, Foundation, Interface, Part, Pressure, Push, Step, Support
from jointlab.fem.idealisation import plane_stress
from jointlab.fem.physics import realistic
from jointlab.fem.probes import displacement_at, fillet_stress
from jointlab.fem.progress import tracked
from jointlab.fem.solution import Field, Reading, Solution
from jointlab.fem.stress import von_mises
from jointlab.meshes.joints import hollow_key as geometry

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

# CalculiX factors the whole joint anew in each iteration, so the default export is two levels below our third mesh.
LEVELS_TOO_FINE = 2


def assembly(case: HollowKey) -> Assembly:
    """One hollow end, or a plain key between its flanks."""
    if not case.wall:
        return _plane_key(case, "solid")
    (width, height), (region, sizing) = case.section, geometry.end(case)
    return Assembly(
        plane_stress(height),
        parts=(Part("key", region, case.material, sizing),),
        supports=(Support("key.clamp"),),
        steps=(Step((Pressure("key.load", size=case.wall_load / height),)),),
        watched=(("JUNCTION", "key", (case.slot[1], (width - case.slot[0]) / 2)),),
    )


def between_flanks(key: Part, height: float, force: float, twist_compliance: float) -> Assembly:
    """A key between a rigid hub and a shaft that twists from where the torque enters."""
    flanks = Interface("key.shaft", Foundation(twist_compliance, pushed=True)), Interface("key.hub", Foundation())
    return Assembly(plane_stress(height), (key,), (), flanks, (Step((Push(size=force),)),), floating=True)


def _wall_stress(case: HollowKey, field: Field, roots: list[float]) -> Reading:
    corners = [(root, case.section[0] / 2 - case.slot[0]) for root in roots]
    return fillet_stress(field, von_mises(field.stress), [] if case.root_radius else corners)


def _read_end(case: HollowKey, stage: "Stage") -> Solution:
    field, length = replace(display.shown(stage, "key"), name="hollow end"), case.slot[1]
    radius = (case.section[0] - case.slot[0]) / 2
    junction, crown = displacement_at(field, np.array([[length, radius], [length + radius, 0]]))
    readings = {
        "deflection": Reading(-junction[1], "mm"),
        "wall_stress": _wall_stress(case, field, [0]),
        "crown_displacement": Reading(crown[0], "mm", abs(junction[1])),
        "greatest_deflection": Reading(-field.displacement[:, 1].min(), "mm"),
    }

    def curves() -> dict[str, Curve]:
        x, angles = np.linspace(0, length, 15), np.linspace(0, np.pi, 19)[1:]
        points = np.column_stack([np.r_[x, length + radius * np.sin(angles)], radius * np.cos(np.r_[0 * x, angles])])
        path = np.r_[x, length + radius * angles]
        return {"mid_line": {"path [mm]": path, "deflection [mm]": -displacement_at(field, points)[:, 1]}}

    return Solution(readings, stage, curves, lambda: [field])


def read(case: HollowKey, stage: "Stage") -> Solution:
    pieces = [_read_end(case, stage)] if case.wall else []
    if case.hub_diameter:
        pieces += _in_3d(case, stage)
    elif case.key_length:
        pieces += [_in_plane(case, name, stage.level) for name in case.kinds]
    readings = {name: reading for piece in pieces for name, reading in piece.readings.items()}
    if case.key_length:
        peaks = [readings[f"{name}_peak_load"].value for name in case.kinds]
        readings["load_factor"] = Reading(peaks[-1] * case.bearing_length / case.flank_force, "")
        readings |= {"peak_load_ratio": Reading(peaks[1] / peaks[0], "")} if case.wall else {}
    return replace(
        pieces[-1],
        readings=readings,
        curves=lambda: {name: curve for piece in pieces for name, curve in piece.curves().items()},
        shown=lambda: [field for piece in pieces for field in piece.fields()],
    )


def _on_the_shaft(
    case: HollowKey, name: str, force_up_to: Callable[[Array], Array], turn: float, load: Curve, stage: "Stage"
) -> Solution:
    """What one kind of key does to the shaft's flank."""
    length = case.bearing_length

    def peak(window: float) -> tuple[float, float]:
        starts = np.linspace(0, length - window, 2001)
        means = (force_up_to(starts + window) - force_up_to(starts)) / window
        return means.max(), starts[means.argmax()] + window / 2

    highest, place = peak(case.averaging_length)
    readings = {
        f"{name}_peak_load": Reading(highest, "N/mm"),
        f"{name}_stiffness": Reading((case.torque or 0) / turn, "N·m/rad"),
        f"{name}_peak_position": Reading(place, "mm", length, grain=length / 2000),
    }
    windows = np.geomspace(min(case.section[0] / 14, length / 2), length, 30)

    def curves() -> dict[str, Curve]:
        peaks = {"peak_length [mm]": windows, "peak_load [N/mm]": np.array([peak(window)[0] for window in windows])}
        return {f"{name}_key_load": load, f"{name}_key_peaks": peaks}

    return Solution(readings, stage, curves)


def _plane_key(case: HollowKey, name: str) -> Assembly:
    region, sizing = geometry.whole(case, name == "hollow")
    key = Part("key", region, case.material, sizing)
    return between_flanks(key, case.section[1], case.flank_force, case.twist_compliance)


def _in_plane(case: HollowKey, name: str, level: int) -> Solution:
    stage = fem.solve(realistic(_plane_key(case, name), case), level)
    flank, turn = stage.seam.profile(along=0), stage.travel(Push()) / ((case.shaft_diameter or 0) / 2)
    load = {"x [mm]": flank.position[1::2], "line_load [N/mm]": case.section[1] * np.divide(*flank.side_forces())}
    found = _on_the_shaft(case, name, flank.force_up_to, turn, load, stage)
    field = replace(display.shown(stage, "key"), name=f"{name} key", scene=f"{name}_key" if case.wall else "stress")
    if name == "hollow":
        found.readings["hollow_wall_stress"] = _wall_stress(
            case, field, [case.slot[1], case.bearing_length - case.slot[1]]
        )
    return replace(found, shown=lambda: [field])


def _in_3d(case: HollowKey, stage: "Stage") -> Iterator[Solution]:
    from jointlab.fem.joints import keyed_shaft
    from jointlab.fem.solid import engine

    solids = engine.solve(keyed_shaft.solids(case, keyed_shaft.first_level(case) + stage.level))
    for name, solved in zip(tracked("keys", case.kinds), solids, strict=True):
        force_up_to, load = partial(keyed_shaft.force_up_to, solved), keyed_shaft.load_curve(solved)
        found = _on_the_shaft(case, name, force_up_to, keyed_shaft.turn(case, solved), load, stage)
        is_own = name == case.kinds[-1]
        found.readings["keyway_stress" if is_own else "solid_keyway_stress"] = keyed_shaft.keyway_stress(case, solved)
        if is_own:
            found.readings["keyway_torsion_stress"] = keyed_shaft.torsion_stress(case, stage.level)
            found.readings["tipping"] = Reading(keyed_shaft.tipping(solved), "rad")
        if name == "hollow":
            found.readings["hollow_wall_stress"] = keyed_shaft.wall_stress(case, solved)
        shown = partial(keyed_shaft.shown, solved, f"{name}_key" if case.wall else "stress")
        yield replace(found, shown=shown, unknowns_in_3d=solved.unknowns)


def solid_deck(case: HollowKey, level: int) -> str | None:
    """Of the case's own key."""
    from jointlab.fem.joints import keyed_shaft
    from jointlab.fem.solid import calculix

    return calculix.deck(keyed_shaft.solids(case, level - LEVELS_TOO_FINE)[-1]) if case.hub_diameter else None
