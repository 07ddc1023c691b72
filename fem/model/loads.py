"""What may act on an assembly. Units are mm, N and MPa.

A place is "part", or "part.edge" where the edge may be several names joined by +.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

from jointlab.analytic.inputs import Array
from jointlab.meshes.geometry import Point

# How a load varies with x and y. It must be hashable, and equal to its like, so that cases can share their responses.
Shape = Callable[[Array, Array], Array]


def split(place: str) -> tuple[str, str]:
    """The part and the edge, which is empty for a whole part."""
    part, _, edge = place.partition(".")
    return part, edge


@dataclass(frozen=True)
class Load:
    """Every load is a pattern times its `size`."""

    size: float = field(default=1.0, kw_only=True)

    def times(self, factor: float) -> Self:
        return replace(self, size=factor * self.size)

    @property
    def pattern(self) -> Self:
        return replace(self, size=1.0)


@dataclass(frozen=True)
class Pressure(Load):
    """One that is `radial` leaves out its part along y, as if something else took that."""

    on: str
    radial: bool = False


@dataclass(frozen=True)
class Force(Load):
    """A total of `size` times `direction`. It is spread evenly, or in proportion to its `shape`."""

    on: str
    direction: Point
    shape: Shape | None = None


@dataclass(frozen=True)
class SideForce(Load):
    """Across the axis of a solid of revolution, spread evenly."""

    on: str


@dataclass(frozen=True)
class Tilting(Load):
    """A moment in N·mm on a face of a solid of revolution, which presses down the side that x points to."""

    on: str


@dataclass(frozen=True)
class Torque(Load):
    """About the axis, in N·mm, by a traction in proportion to the radius, or an even one on a part that yields."""

    on: str


@dataclass(frozen=True)
class Spin(Load):
    """Of size ρω², about the axis or, for a plane part, about the origin."""

    on: str


@dataclass(frozen=True)
class ThermalStrain(Load):
    """A thermal strain, which `shape` may vary with x and y."""

    on: str
    shape: Shape | None = None


@dataclass(frozen=True)
class Heating(ThermalStrain):
    """A thermal strain that is a rise in temperature times the part's expansion, and so shows in its temperature."""


@dataclass(frozen=True)
class Displacement(Load):
    """Of a supported edge, along x (0) or y (1)."""

    on: str
    axis: int


@dataclass(frozen=True)
class Overlap(Load):
    """Along the normal of the interface with this index. It is never drawn, and `shape` may vary it."""

    interface: int = 0
    shape: Shape | None = None


@dataclass(frozen=True)
class Push(Load):
    """The force on the foundation of the interface with this index."""

    interface: int = 0


@dataclass(frozen=True)
class DisplacementControl:
    """Forces that grow until their displacement, times their size, is `travel`. With none given, sliding is steady.

    Given an `interface`, the displacement is instead the mean slip there, without the parts' own compliance.
    """

    forces: tuple[Load, ...]
    travel: float | None = None
    interface: int | None = None
