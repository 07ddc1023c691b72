"""The contact along a press fit's seat in one stage, whether the whole joint is modelled or half."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem.assembly import Swelling
from jointlab.fem.display import shown
from jointlab.fem.joints.press_fit import description
from jointlab.fem.profile import STICK, Profile, Seam
from jointlab.fem.solution import Field
from jointlab.meshes.joints.press_fit import faces

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage


@dataclass(frozen=True, eq=False)
class Seat:
    case: PressFit
    stage: "Stage"
    angle: int = 0  # which of the stage's, if it has several

    @cached_property
    def seam(self) -> Seam:
        return self.stage.seams(0, self.angle)[0]

    @cached_property
    def z(self) -> Array:
        return self.seam.points[:, 1]

    @cached_property
    def assembled(self) -> "Seat":
        """Before it goes into service."""
        return Seat(self.case, self.stage.earlier[-1]) if self.case.is_loaded_in_service else self

    @property
    def is_halved(self) -> bool:
        return bool(self.stage.assembly.supports)

    @cached_property
    def pressure(self) -> Profile:
        profile = self.seam.profile(along=1)
        return profile.mirrored() if self.is_halved else profile

    @property
    def mean_pressure(self) -> float:
        return float(self.pressure.force.sum()) / (
            np.pi * self.case.diameter * self.case.bearing_length * np.hypot(1, self.case.slope)
        )

    @cached_property
    def flat(self) -> tuple[float, float]:
        """The ends of the cylindrical contact."""
        if plan := description.layout(self.case):
            return plan.flat
        gap = self.stage.seam.gap
        touching = self.z[gap <= gap.min() + 1e-9 * self.case.diameter]
        return float(touching[0]), float(touching[-1])

    @property
    def sharp(self) -> list[bool]:
        """At each end, whether the surfaces touch right up to it."""
        return (np.abs(self.pressure.position[[0, -1]] - self.flat) < 1e-9 * self.case.length).tolist()

    @cached_property
    def flush(self) -> list[bool]:
        """At each end, whether both parts stop there."""
        if self.case.taper:
            return [not (overhang or self.case.hub.chamfer) for overhang in self.case.shaft.overhangs]
        meshes, radius = list(self.stage.structure.meshes.values()), self.stage.seam.points[:, 0].min()
        left, right = (faces.end_together(meshes, radius, self.z[end], side) for end, side in ((0, -1), (-1, 1)))
        return [right if self.is_halved else left, right]

    @cached_property
    def narrow_stick_zone(self) -> str:
        """Why stresses at mid-length are in doubt, if they are. They depend on that zone's width."""
        if self.case.is_rough or not self.sticks_at_few_nodes:
            return ""
        return (
            "friction reverses at mid-length across a stick zone too narrow to mesh, "
            f"and this is the value over the central {2 * self._from_middle[4]:.1g} mm"
        )

    @property
    def sticks_at_few_nodes(self) -> bool:
        """Whether heat assembly leaves a stick zone at mid-length that has too few nodes to show its width."""
        case = self.case
        if case.assembly != "heat" or not case.friction or not self.stage.force.any():
            return False
        stuck = self.z[self.assembled.seam.status == STICK]
        is_elsewhere = len(stuck) and np.abs(stuck - case.middle).min() > self._from_middle[8]
        return not is_elsewhere and len(stuck) <= (3 if self.is_halved else 6)

    @property
    def _from_middle(self) -> Array:
        return np.sort(np.abs(self.z - self.case.middle))

    def elastic(self, field: Field) -> Field:
        """A part's field, without its free thermal growth and its place along the axis."""
        middle = [0, self.case.middle]
        free = self.stage.loading.get(Swelling(field.name), 0) * (field.mesh.points - middle)
        anchor = np.linalg.norm(field.mesh.points - [self.case.diameter / 2, middle[1]], axis=1).argmin()
        free[:, 1] += (field.displacement if field.waves is None else field.waves[0])[anchor, 1] - free[anchor, 1]
        return field.shifted(-free)

    def fields(self) -> list[Field]:
        fields = (self.elastic(shown(self.stage, name)) for name in self.case.parts)
        return [field.mirrored(self.case.middle) if self.is_halved else field for field in fields]
