"""A press fit under loads across its axis, which are reversed until the cycle repeats."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.press_fit.formulas import bending_moments
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem import contact_edge
from jointlab.fem.assembly import Load, SideForce, Step, Tilting
from jointlab.fem.joints.press_fit import description
from jointlab.fem.joints.press_fit.seat import Seat
from jointlab.fem.progress import tracked
from jointlab.fem.solution import Reading

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

# Every contact point is repeated at each angle, so the edge is graded no more deeply than this.
FINEST_EDGE = 1 / 64
MOST_REVERSALS = 7
REPEATED = 0.03  # the cycle repeats once its slip changes by less than this share


class Bent:
    def __init__(self, case: PressFit, interference: float, level: int) -> None:
        case.require(
            not case.plasticity, "plasticity", "FE does not model it under bending; remove one, or use --no-fe"
        )
        self.case, bare = case, case.model_copy(update={"torque": 0, "axial_force": 0})
        whole = bool(case.tilting_moment or case.assembly == "press")
        self.joined = fem.solve(description.for_loading(bare, interference, FINEST_EDGE, whole), level)
        self.seat = Seat(case, self.joined)

    def loads(self, force: float, moments: float) -> list[Load]:
        """These shares of the radial force and of the moments. The ends that overhang take the rim's loads."""
        case, rim = self.case, f"{list(self.case.parts)[-1]}.rim"
        through = 1000 * moments * (case.bending_moment or (not case.tilting_moment))
        pushing, tilting = force * (case.radial_force or 0), 1000 * moments * (case.tilting_moment or 0)
        mesh, sides = self.joined.structure.sides(rim)
        start, end, middle = mesh.points[sides, 1].T
        centre = case.middle if self.seat.is_halved else np.average(middle, weights=np.abs(end - start))
        bears = np.array(case.shaft.overhangs) > 0
        shares = bears / bears.sum() if bears.any() else (0.5, 0.5)
        loads: list[Load] = [SideForce(rim, size=pushing / (1 + self.seat.is_halved)), Tilting(rim, size=tilting)]
        for face, share, sign in list(zip(("shaft.left", "shaft.right"), shares, (1, -1), strict=True))[
            self.seat.is_halved :
        ]:
            mesh, sides = self.joined.structure.sides(face)
            arm = mesh.points[sides[0, 0], 1] - centre
            loads += [
                SideForce(face, size=-share * pushing),
                Tilting(face, size=sign * through + share * (pushing * arm - tilting)),
            ]
        return loads

    def _to(self, stage: "Stage", force: float, moments: float, increments: int = 1) -> "Stage":
        step = Step(
            (*self.joined.loads, *self.loads(force, moments)), increments=increments if self.case.friction else 1
        )
        return fem.advance(stage, step)

    def _slip(self, stage: "Stage") -> Array:
        """Indexed by direction, point and angle."""
        return np.stack([stage.seams(0, angle)[0].slid for angle in range(len(stage.structure.angles))], axis=-1)

    @cached_property
    def cycle(self) -> tuple[list["Stage"], Array, bool]:
        """The ends of the first loading and of each reversal, the last amplitude of slip, and whether it repeats."""
        share, steps = float(bending_moments(self.case) > 0), 2 + self.joined.level
        stages, amplitudes = [self._to(self.joined, 1, share, steps)], list[Array]()
        for reversal in tracked("reversals", range(MOST_REVERSALS)):
            sign = (-1) ** (reversal + 1)
            stages.append(self._to(stages[-1], sign, sign * share, steps))
            amplitudes.append(np.linalg.norm(self._slip(stages[-1]) - self._slip(stages[-2]), axis=0) / 2)
            change = np.abs(amplitudes[-1] - amplitudes[-2]).max() if reversal else np.inf
            if not self.case.friction or change <= REPEATED * amplitudes[-1].max() + 1e-9 * self.case.diameter:
                return stages, amplitudes[-1], True
        return stages, amplitudes[-1], False

    def _pressure(self, stage: "Stage") -> Array:
        """On the cylindrical contact, by place and angle. Without a layer it wavers, so each side's mean is taken."""
        profiles = [stage.seams(0, angle)[0].profile(along=1) for angle in range(len(stage.structure.angles))]
        z = profiles[0].position if self.case.is_rough else profiles[0].position[1::2]
        pressure = np.transpose(
            [p.force / p.area if self.case.is_rough else np.divide(*p.side_forces()) for p in profiles]
        )
        return pressure[(z >= self.seat.flat[0] - 1e-9) & (z <= self.seat.flat[1] + 1e-9)]

    def seats(self) -> list[Seat]:
        """Under the first loading, and at both ends of the last cycle."""
        stages = self.cycle[0]
        return [Seat(self.case, stage) for stage in dict.fromkeys((stages[0], *stages[-2:]))]

    def peak_pressure(self, at_rest: Reading) -> Reading:
        """A smooth sharp edge that is singular at rest stays so."""
        sides = [
            Seat(self.case, seat.stage, angle).pressure
            for seat in self.seats()
            for angle in (0, len(seat.stage.structure.angles) - 1)
        ]
        if self.case.is_rough:
            return max(map(contact_edge.rough_peak, sides), key=lambda reading: reading.value)
        peak = max(float(np.divide(*side.side_forces()).max()) for side in sides)
        is_sharp = any(self.seat.sharp) and at_rest.exponent is None
        doubt = (
            'a smooth sharp edge may have no peak under bending; set contact = "rough"' if is_sharp else at_rest.doubt
        )
        return Reading(peak, "MPa", exponent=at_rest.exponent, doubt=doubt)

    def opening_moment(self) -> float:
        """In N·m, on first loading, with the moments raised together and the radial force as it is."""
        exponent = self.joined.assembly.interfaces[0].rough.exponent if self.joined.assembly.interfaces[0].rough else 1
        at_rest, unit = self._pressure(self.joined), bending_moments(self.case) or 1
        if at_rest.min() <= 0:
            return 0

        def left(stage: "Stage") -> Array:
            """Of each point's closing, which falls nearly in proportion to the load."""
            return (np.maximum(self._pressure(stage), 0) / at_rest) ** exponent

        below, stage = 0.0, self._to(self.joined, 1, 0)
        closing, limit = left(stage), np.inf
        trial = at_rest.min() * self.case.diameter * self.case.bearing_length**2 / 4500 / 4
        for _ in range(20 if closing.min() > 0 else 0):
            tried = self._to(stage, 1, trial / unit)
            if (now := left(tried)).min() <= 0:
                limit, trial = trial, (below + trial) / 2
                continue
            falls = closing > now
            reach = min(trial + (trial - below) * (now[falls] / (closing - now)[falls]).min(initial=1e3), limit)
            if reach - trial < 0.04 * reach:
                return float(reach)
            below, stage, closing, trial = trial, tried, now, min(trial + 0.85 * (reach - trial), 3 * trial)
        return below

    def readings(self) -> dict[str, Reading]:
        """Of holding, and of slip."""
        (stages, amplitude, repeats), case, z = self.cycle, self.case, self.seat.z
        doubt = "" if repeats else f"the slip still changes after {MOST_REVERSALS} reversals"
        pressed = np.any(
            [
                stage.seams(0, angle)[0].force[0] > 0
                for stage in stages[-2:]
                for angle in (0, len(stage.structure.angles) - 1)
            ],
            axis=0,
        )
        amplitude = amplitude * pressed[:, None]
        slips = amplitude.max(axis=1) > 1e-3 * amplitude.max() + 1e-9 * case.diameter
        inward = np.minimum(z - self.seat.flat[0], self.seat.flat[1] - z)
        depth = inward[slips].max(initial=0)
        beyond = inward[inward > depth + 1e-9].min(initial=inward.max()) if slips.any() else 0
        lowest = min(self._pressure(seat.stage).min() for seat in self.seats())
        return {
            "lowest_pressure": Reading(max(float(lowest), 0), "MPa", self.seat.mean_pressure),
            "opening_moment": Reading(self.opening_moment(), "N·m"),
            "slip_amplitude": Reading(float(amplitude.max()), "mm", 2.5 * amplitude.max(), doubt=doubt),
            "fretting_depth": Reading(
                (depth + beyond) / 2, "mm", case.bearing_length, doubt=doubt, grain=(beyond - depth) / 2
            ),
            "ruiz_parameter": Reading(
                r := float(self._ruiz(amplitude).max()), "MPa²·mm", 5 * r, doubt=doubt or self._ruiz_doubt
            ),
        }

    @property
    def _ruiz_doubt(self) -> str:
        return "" if self.case.is_rough or not self.case.friction else "it rests on the pressure at a smooth edge"

    def _ruiz(self, amplitude: Array) -> Array:
        """σ·τ·δ (Ruiz, Boddington and Chen, Exp. Mech. 24, 1984), with σ the shaft's axial stress from beam theory."""
        case, shears = self.case, []
        for stage in self.cycle[0][-2:]:
            seams = [stage.seams(0, angle)[0] for angle in range(len(stage.structure.angles))]
            shears.append(np.transpose([np.linalg.norm(seam.force[1:], axis=0) / seam.area for seam in seams]))
        modulus = np.pi * (case.diameter**4 - case.shaft.bore**4) / (32 * case.diameter)
        moment = 1000 * bending_moments(case) + abs(case.radial_force or 0) * case.bearing_length / 2
        return moment / modulus * np.abs(np.cos(stage.structure.angles)) * np.max(shears, axis=0) * amplitude

    def unrolled(self) -> Curve:
        """The seat under the first loading's sign, once the cycle repeats."""
        stages, amplitude, _ = self.cycle
        stage, z = stages[-1 if len(stages) % 2 else -2], self.seat.z[1::2]
        angles = np.degrees(stage.structure.angles)
        pressure = np.transpose([np.divide(*stage.seams(0, i)[0].profile().side_forces()) for i in range(len(angles))])
        maps = np.array([pressure, amplitude[1::2]])
        if self.seat.is_halved:
            z, maps = np.r_[2 * self.case.middle - z[::-1], z], np.hstack([maps[:, ::-1], maps])
        columns = (*np.meshgrid(z, angles, indexing="ij"), *maps)
        return dict(
            zip(("z [mm]", "angle [deg]", "pressure [MPa]", "slip_amplitude [mm]"), map(np.ravel, columns), strict=True)
        )
