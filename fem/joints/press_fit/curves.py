"""The press fit's curves: pressure along the seat, force while pressing on, and micro-slip."""

from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic.handbook import Curve
from jointlab.analytic.joints.press_fit.discs import Discs
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem.joints.press_fit import description, history, sizes
from jointlab.fem.joints.press_fit.seat import Seat
from jointlab.fem.probes import interpolate, locate
from jointlab.fem.profile import STICK
from jointlab.meshes.joints.press_fit import section

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

CURVE_LEVEL = 1  # of the meshes for curves that take many solves


def of(seat: Seat) -> dict[str, Curve]:
    case, curves = seat.case, {"pressure": _pressure(seat), "wall_stresses": _through_the_wall(seat)}
    if case.assembly == "press" and not (case.mesh or case.plasticity or case.taper or case.rings):
        curves["press_in"] = _press_in(case)
    if case.shaft.bore:
        curves["bore"] = sizes.bore_shape(seat)
    if case.cools:
        curves["cooling"] = _cooling(case, seat.stage.earlier[0])
    return curves | (_micro_slip(case) if case.torque else {})


def _pressure(seat: Seat) -> Curve:
    case, seam, z = seat.case, seat.stage.seam, seat.pressure.position[1::2]
    shear, slipping = np.divide(*seam.profile(1, along=1).side_forces()), (seam.status[1::2] != STICK).astype(float)
    if seat.is_halved:
        shear, slipping = np.r_[-shear[::-1], shear], np.r_[slipping[::-1], slipping]
    return {
        "z [mm]": z,
        "pressure [MPa]": np.divide(*seat.pressure.side_forces()),
        "formula [MPa]": Discs.at(case, z, z).pressure(case.effective_interferences[1]),
        "shear [MPa]": shear,
        "slipping [-]": slipping,
    }


def _through_the_wall(seat: Seat) -> Curve:
    """At mid-length."""
    rows, middle = [], seat.case.middle
    for field, wall in zip(seat.stage.fields.values(), Discs.middle(seat.case).walls, strict=True):
        radius = np.linspace(wall[0], wall[1], 13).ravel() / 2
        stress, inside = interpolate(field.mesh, field.stress[:, :3], np.column_stack([radius, 0 * radius + middle]))
        rows.append(np.column_stack([radius, stress[:, [0, 2, 1]]])[inside])
    return dict(zip(("radius [mm]", "radial [MPa]", "hoop [MPa]", "axial [MPa]"), np.vstack(rows).T, strict=True))


def _cooling(case: PressFit, cooled: "Stage") -> Curve:
    """Temperatures at mid-length, from the hub's rim to the shaft's core."""
    middle, radius = case.middle, case.diameter / 2
    places = {
        "hub_rim": ("hub", Discs.middle(case).outer_diameter[0] / 2),
        "hub_bore": ("hub", radius),
        "shaft_surface": ("shaft", radius),
        "shaft_core": ("shaft", case.shaft.bore / 2),
    }
    seats, curve = (
        [Seat(case, stage) for _, stage in cooled.moments],
        {"time [s]": np.array([t for t, _ in cooled.moments])},
    )
    for name, (part, r) in places.items():
        (nodes,), (shape,), _ = locate(cooled.structure.meshes[part], np.array([[r, middle]]))
        curve[f"{name} [°C]"] = np.array([seat.stage.temperature[part][nodes] @ shape for seat in seats])
    curve["mean_pressure [MPa]"] = np.array([seat.mean_pressure for seat in seats])
    curve["mid_pressure [MPa]"] = np.array([max(seat.pressure.at(middle)[0], 0) for seat in seats])
    return curve


def _press_in(case: PressFit) -> Curve:
    """Force against travel, counted from where the hub's right face meets the seat.

    Friction points one way while the hub slides, whatever came before, so each position is solved by itself.
    """
    sliding, inset = (
        description.joining(case, case.fe_interferences[1])[:1],
        case.hub.edge_radius or case.hub.chamfer,
    )
    seat = min(edge.start[1] for edge in section.shaft_loop(case) if edge.name == "surface")
    home, whole_way = case.length - seat, case.length - case.seat_span[0]
    entering = inset + (min(case.length, home, case.length + sum(case.shaft.overhangs)) - inset) * np.array(
        [0.05, 0.2, 0.4, 0.6, 0.8, 0.95]
    )
    travel = np.unique([*entering, *np.linspace(min(case.length, home), home, 4)])
    plans = (section.layout(case, shift=distance - home, edge_size=1e-3) for distance in travel)
    forces = [history.ram_force(fem.solve(description.on_layout(case, plan, sliding), CURVE_LEVEL)) for plan in plans]
    travel[-1] = whole_way  # an overhang that was cut short adds travel at a constant force
    return {"travel [mm]": np.r_[0, travel], "force [N]": np.r_[0, forces]}


def _micro_slip(case: PressFit) -> dict[str, Curve]:
    start = history.twistable(case, case.fe_interferences[0], CURVE_LEVEL)
    if not start.force.any():
        return {}
    stages = list(history.twist(case, start))
    stages += [] if case.taper else [history.spin_round(case, stages[-1])]
    return {
        "micro_slip": {
            "torque [N·m]": np.array([history.carried_torque(stage) for stage in stages]),
            "slip_depth [mm]": np.array([history.slip_depth(stage)[0] for stage in stages]),
            "capacity [N·m]": np.array([history.torque_capacity(case, stage) for stage in stages]),
        }
    }
