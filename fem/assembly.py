"""What the engine solves: parts, their supports and interfaces, and steps of load. Plain data that knows no joint.

A place is "part", or "part.edge" where the edge may be several names joined by +. Units are mm, N and MPa.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol, Self

from jointlab.analytic.conductance import JointConductance
from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.fields import FieldName, Take
from jointlab.analytic.inputs.materials import Material
from jointlab.fem.idealisation import Idealisation
from jointlab.meshes.geometry import Point, Region
from jointlab.meshes.mesh import Mesh
from jointlab.meshes.sizing import Sizing


class OwnMesh(Protocol):
    """A hashable source of meshes, in place of a region that the mesher divides."""

    def mesh(self, level: int) -> Mesh: ...


@dataclass(frozen=True)
class Part:
    """Without a `sizing` the engine chooses one. `labels` finds further edges on a mesh by their place."""

    name: str
    shape: Region | OwnMesh
    material: Material
    sizing: Sizing | None = None
    labels: Callable[[Mesh], dict[str, Array]] | None = None
    yields: bool = False


@dataclass(frozen=True)
class Support:
    """A `guided` edge stays straight, but moves with its part."""

    on: str
    fix: Literal["x", "y", "all"] = "all"
    guided: bool = False

    @property
    def axes(self) -> tuple[int, ...]:
        return {"x": (0,), "y": (1,), "all": (0, 1, 2)}[self.fix]


@dataclass(frozen=True)
class Foundation:
    """A rigid face. If it is the flank of a bar that twists, it gives by `twist` mm for each N and mm of bar.

    One that is `pushed` moves along its normal, under the load `Push`.
    """

    twist: float = 0.0
    pushed: bool = False


@dataclass(frozen=True)
class Rough:
    """A layer of asperities, which closes by closure·(p/pressure)^exponent."""

    closure: float
    pressure: float
    exponent: float = 0.5


@dataclass(frozen=True)
class Interface:
    """Two edges that may touch."""

    first: str
    second: str | Foundation
    friction: float = 0.0
    bonded: bool = False
    label: str = ""  # what to call it in a message
    rough: Rough | None = None
    stays_smooth: bool = False  # even in a case that is rough
    conductance: JointConductance | None = None  # without one, no heat crosses it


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
    on: str


@dataclass(frozen=True)
class Force(Load):
    """A total of `size` times `direction`. It is spread evenly, or fades over `reach` from the edge's least x."""

    on: str
    direction: Point
    reach: float | None = None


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
    """About the axis, in N·mm, by a traction in proportion to the radius."""

    on: str


@dataclass(frozen=True)
class Spin(Load):
    """Of size ρω², about the axis or, for a plane part, about the origin."""

    on: str


@dataclass(frozen=True)
class Swelling(Load):
    """A thermal strain, which `shape` may vary with x and y."""

    on: str
    shape: Callable[[Array, Array], Array] | None = None


@dataclass(frozen=True)
class Displacement(Load):
    """Of a supported edge, along x (0) or y (1)."""

    on: str
    axis: int


@dataclass(frozen=True)
class Overlap(Load):
    """Along the normal of the interface with this index. It is never drawn.

    Given `from_y`, it is a wedge: its size times the distance along y from there.
    """

    interface: int = 0
    from_y: float | None = None


@dataclass(frozen=True)
class Push(Load):
    """The force on the foundation of the interface with this index."""

    interface: int = 0


@dataclass(frozen=True)
class Drive:
    """Forces that grow as needed to do `travel` of work for each unit. With no travel given, sliding is steady.

    With `at_seat`, the travel is instead the mean of that at the first interface, without the parts' own give.
    """

    forces: tuple[Load, ...]
    travel: float | None = None
    at_seat: bool = False


@dataclass(frozen=True)
class Step:
    """All the loads at its end, which are reached in proportion. The engine chooses how many `increments`."""

    loads: tuple[Load, ...]
    friction: bool = True
    drive: Drive | None = None
    increments: int | None = None
    # Parts that start at these temperatures, in °C. Heat flows between them until they share one.
    cooling: tuple[tuple[str, float], ...] = ()
    # Edges that are held at these, with heat flowing steadily between them.
    held: tuple[tuple[str, float], ...] = ()
    label: str = ""  # for the state at its end

    @property
    def is_across_the_axis(self) -> bool:
        return any(isinstance(load, SideForce | Tilting) for load in self.loads)


@dataclass(frozen=True)
class Probe:
    """A quantity to read, in a `unit` that is worth `scale` of the engine's own. `step` counts from 1."""

    name: str
    field: FieldName
    take: Take
    on: tuple[str, ...]
    unit: str = "MPa"
    scale: float = 1.0
    at: Point | None = None
    step: int | None = None


@dataclass(frozen=True)
class Assembly:
    """In one that is `floating` the loads balance, and a motion that nothing resists is no fault."""

    kind: Idealisation
    parts: tuple[Part, ...]
    supports: tuple[Support, ...] = ()
    interfaces: tuple[Interface, ...] = ()
    steps: tuple[Step, ...] = ()
    probes: tuple[Probe, ...] = ()
    floating: bool = False
    twists: bool = False  # whether a step that is added later may bring a torque
    # For an exported deck to print: a name, and an edge or else a part and a point near the node.
    watched: tuple[tuple[str, str, Point | None], ...] = ()

    @property
    def yields(self) -> bool:
        return any(part.yields for part in self.parts)

    def part(self, name: str) -> Part:
        return next(part for part in self.parts if part.name == name)


def split(place: str) -> tuple[str, str]:
    """The part and the edge, which is empty for a whole part."""
    part, _, edge = place.partition(".")
    return part, edge
