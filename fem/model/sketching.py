"""A sketch of any assembly: its parts, with their named edges, supports, contacts and loads."""

from collections.abc import Iterator, Mapping

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.model.assembly import Assembly
from jointlab.fem.model.features import region_of
from jointlab.fem.model.loads import (
    Bearing,
    Cycling,
    Displacement,
    Force,
    Load,
    Moment,
    Overlap,
    PointForce,
    Preload,
    Pressure,
    Push,
    SideForce,
    Slide,
    Spin,
    ThermalStrain,
    Tilting,
    Torque,
    Traction,
    Turn,
    plain,
    split,
)
from jointlab.fem.model.steps import Cooling
from jointlab.meshes.geometry import Arrow, Edge, Mark, Sketch


def sketch(assembly: Assembly, names: Mapping[str, str] | None = None) -> Sketch:
    """`names` gives the place for each word to be shown, which by default are the edges' own names."""
    regions = {part.name: region_of(assembly, part.name).with_body_on_left() for part in assembly.parts}
    if names is None:
        names = {
            f"{part}.{e.name}": f"{part}.{e.name}" for part, region in regions.items() for e in region.edges if e.name
        }

    def edges(place: str) -> tuple[Edge, ...]:
        return tuple(regions[split(place)[0]].named(split(place)[1]))

    marks = [Mark(edges(place), "named", word) for word, place in names.items()]
    marks += [Mark(edges(s.on), "support", s.words) for s in assembly.supports]
    for interface in assembly.interfaces:
        law = "bonded" if interface.bonded else f"contact, friction {interface.friction:g}"
        sides = [side for side in (interface.first, interface.second) if isinstance(side, str)]
        marks += [Mark(edges(side), "contact", law if side is sides[0] else "") for side in sides]
    arrows: list[Arrow] = []
    for whole, when in _when(assembly).items():
        load, place = plain(whole), place_of(assembly, plain(whole))
        cycle = (
            f", cycling with ratio {whole.ratio:g}" + f" and phase {whole.phase:g}°" * bool(whole.phase)
            if isinstance(whole, Cycling)
            else ""
        )
        marked = edges(place) if split(place)[1] else edges(place)[:1]
        if isinstance(load, PointForce | Preload):
            reach = 0.01 * regions[load.on].extent
            marked = (Edge((load.at[0] + reach, load.at[1]), (load.at[0] - reach, load.at[1])),)
        marks.append(Mark(marked, "load", words_for(load) + cycle + when))
        arrows += _arrows(load, edges(place))
    for probe in (probe for probe in assembly.field_probes if probe.along):
        marks.append(Mark((Edge(*probe.along or ()),), "line", f"line of {probe.name}"))
    return Sketch(tuple(regions.values()), (), tuple(arrows), assembly.kind.revolved, tuple(marks))


def _when(assembly: Assembly) -> dict[Load, str]:
    """Each load, with words for the steps in which it acts unless it acts in all."""
    steps = [step for step in assembly.steps if not isinstance(step, Cooling)] or assembly.steps
    own = [(*getattr(step, "loads", ()), *step.named_loads[len(getattr(step, "loads", ())) :]) for step in steps]
    found = {}
    for load in dict.fromkeys(load for loads in own for load in loads if plain(load).size):
        numbers = [str(number) for number, loads in enumerate(own, start=1) if load in loads]
        found[load] = f" in step {', '.join(numbers)}" if len(numbers) < len(steps) else ""
    return found


def place_of(assembly: Assembly, load: Load) -> str:
    return assembly.interfaces[load.interface].first if isinstance(load, Overlap | Push) else getattr(load, "on", "")


def words_for(load: Load) -> str:
    match load:
        case Pressure() | Traction():
            name = type(load).__name__.lower()
            return f"{name} that varies" if load.shape else f"{name} {load.size:.4g} MPa"
        case Slide() | Turn():
            return "slid along" if isinstance(load, Slide) else "turned"
        case Torque() | Moment():
            return f"{type(load).__name__.lower()} {load.size / 1000:.4g} N·m"
        case Tilting():
            return f"bending moment {abs(load.size) / 1000:.4g} N·m"
        case Displacement():
            return f"moved {load.size:.4g} mm along {'xy'[load.axis]}"
        case Overlap():
            return f"overlap {load.size:.4g} mm" if load.size > 0 else f"gap {-load.size:.4g} mm"
        case Spin() | ThermalStrain():
            return f"{load.on} {'spins' if isinstance(load, Spin) else 'is heated'}"
    name = {Preload: "preload", Bearing: "bearing force", SideForce: "side force"}.get(type(load), "force")
    return f"{name} {abs(load.size):.5g} N"


def push_of(load: Load, points: Array, inward: Array) -> Array | None:
    """Which way a load on an edge acts at some of its points, and how strongly. All three are complex."""
    match load:
        case Pressure() | Push():
            way = inward
        case Bearing():
            way = inward * np.maximum((inward / complex(*load.direction)).real, 0)
        case Force() | Traction():
            way = np.full(len(points), complex(*load.direction))
        case Displacement() | SideForce():
            way = np.full(len(points), 1j ** getattr(load, "axis", 0))
        case Moment():
            way = 1j * (points - points.mean())
        case Tilting():
            way = -1j * points.real
        case _:
            return None
    shape = getattr(load, "shape", None)
    way = np.sign(load.size) * way * (shape(points.real, points.imag) if shape else 1)
    return way / (np.abs(way).max() or 1)


def _arrows(load: Load, edges: tuple[Edge, ...]) -> Iterator[Arrow]:
    if isinstance(load, PointForce):
        yield Arrow(load.at, (np.sign(load.size) * load.direction[0], np.sign(load.size) * load.direction[1]))
        return
    count = max((4 if isinstance(load, Force | Displacement) else 8) // len(edges), 1)
    places = [(edge, (index + 0.5) / count) for edge in edges for index in range(count)]
    points = np.array([complex(*edge.point(fraction)) for edge, fraction in places])
    inward = np.array([1j * edge.direction(fraction) for edge, fraction in places])
    ways = push_of(load, points, inward)
    for point, normal, way in zip(points, inward, () if ways is None else ways, strict=False):
        if abs(way) > 0.15:
            yield Arrow((point.real, point.imag), (way.real, way.imag), pulls=(way / normal).real < -0.1 * abs(way))
