"""A sketch of any assembly: its parts, with their named edges, supports, contacts and loads."""

from collections.abc import Iterator, Mapping

import numpy as np

from jointlab.fem.model.assembly import Assembly
from jointlab.fem.model.features import region_of
from jointlab.fem.model.loads import (
    Displacement,
    Force,
    Load,
    Overlap,
    Pressure,
    Push,
    Spin,
    ThermalStrain,
    Tilting,
    Torque,
    split,
)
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
    loads = dict.fromkeys(load for load in assembly.loads if load.size)
    for load in loads:
        steps = [str(number) for number, step in enumerate(assembly.steps, start=1) if load in step.named_loads]
        when = f" in step {', '.join(steps)}" if len(steps) < len(assembly.steps) else ""
        place = (
            assembly.interfaces[load.interface].first if isinstance(load, Overlap | Push) else getattr(load, "on", "")
        )
        marks.append(Mark(edges(place) if split(place)[1] else edges(place)[:1], "load", words_for(load) + when))
        arrows += _arrows(load, edges(place))
    return Sketch(tuple(regions.values()), (), tuple(arrows), assembly.kind.revolved, tuple(marks))


def words_for(load: Load) -> str:
    match load:
        case Pressure():
            return f"pressure {load.size:.4g} MPa"
        case Torque() | Tilting():
            return f"{type(load).__name__.lower()} {load.size / 1000:.4g} N·m"
        case Displacement():
            return f"moved {load.size:.4g} mm along {'xy'[load.axis]}"
        case Overlap():
            return f"overlap {load.size:.4g} mm"
        case Spin() | ThermalStrain():
            return f"{load.on} {'spins' if isinstance(load, Spin) else 'is heated'}"
    return f"force {abs(load.size):.5g} N"


def _arrows(load: Load, edges: tuple[Edge, ...]) -> Iterator[Arrow]:
    if not isinstance(load, Pressure | Force | Displacement):
        return
    for edge in edges:
        for fraction in (np.arange(count := max(4 // len(edges), 1)) + 0.5) / count:
            inward = 1j * edge.direction(fraction)
            way = (
                inward
                if isinstance(load, Pressure)
                else 1j**load.axis
                if isinstance(load, Displacement)
                else complex(*load.direction)
            )
            way *= np.sign(load.size) / abs(way)
            yield Arrow(edge.point(fraction), (way.real, way.imag), pulls=(way / inward).real < -0.1)
