"""A custom model's case as an assembly."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from jointlab.analytic import lame, polygon
from jointlab.analytic.conductance import JointConductance
from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import fields
from jointlab.analytic.inputs.schema import files_of, suggestion
from jointlab.analytic.joints import custom as inputs
from jointlab.analytic.joints.custom import Custom, Warming
from jointlab.fem.model.assembly import Assembly, Interface, Part, Support
from jointlab.fem.model.idealisation import AXISYMMETRIC, plane_strain, plane_stress
from jointlab.fem.model.loads import Displacement, Force, Load, Overlap, Pressure, Spin, ThermalStrain, Torque, split
from jointlab.fem.model.probe import Probe
from jointlab.fem.model.steps import SteadyHeat, Step
from jointlab.meshes import outlines
from jointlab.meshes.files.formats import content_of
from jointlab.meshes.joints.custom.shapes import Shape, shape


class Description:
    """The case's words for places, turned into the engine's."""

    def __init__(self, case: Custom) -> None:
        self.case = case
        self.shapes: dict[str, Shape] = {name: shape(case, name) for name in case.bodies}
        outlines.refuse_overlaps([each.region for each in self.shapes.values()])

    @property
    def thickness(self) -> float:
        """As given, or else that of the solids, or else 1 mm."""
        own = {name: each.thickness for name, each in self.shapes.items() if each.thickness}
        if not self.case.thickness and own and max(own.values()) > 1.001 * min(own.values()):
            each = ", ".join(f"{name} {thickness:g} mm" for name, thickness in own.items())
            raise InputError(f"thickness: missing, and the solids differ ({each}); a plane model has one, so give it")
        return self.case.thickness or max(own.values(), default=1)

    def places(self, key: str, written: tuple[str, ...], edges: bool | None) -> list[str]:
        """One for each body that is named. `edges` tells whether they must be edges, bodies, or may be either."""
        found: dict[str, list[str]] = {}
        for place in written:
            body, name = split(place)
            if body not in self.shapes:
                raise InputError(f"{key} = {place[:80]!r}: there is no such body; {suggestion(body, self.shapes)}")
            known = [f"{body}.{word}" for word in self.shapes[body].names]
            mend = suggestion(place, known) if known else f"name one with `edge`, or under [bodies.{body}.edges]"
            numbers = self.shapes[body].numbers(name) if name else [""]
            if numbers is None or (edges and not name):
                raise InputError(
                    f"{key} = {place[:80]!r}: {'there is no such edge' if name else 'needs an edge'}; {mend}"
                )
            if edges is False and name:
                raise InputError(f"{key} = {place!r}: this acts on a whole body; write {body!r}")
            found.setdefault(body, []).extend(numbers)
        return [
            body if "" in numbers else f"{body}.{'+'.join(dict.fromkeys(numbers))}" for body, numbers in found.items()
        ]

    def place(self, key: str, written: tuple[str, ...], edges: bool | None = True) -> str:
        first, *others = self.places(key, written, edges)
        if others:
            raise InputError(f"{key}: these lie on several bodies; give each body an entry of its own")
        return first

    def supports(self) -> Iterator[Support]:
        for index, support in enumerate(self.case.supports, start=1):
            for place in self.places(f"supports[{index}].on", support.on, edges=True):
                yield Support(place, support.fix, support.guided)

    def interfaces(self) -> Iterator[Interface]:
        seen: set[tuple[str, ...]] = set()
        for index, contact in enumerate(self.case.contacts, start=1):
            key = f"contacts[{index}].between"
            first, second = (self.place(key, side) for side in contact.between)
            pairs = {tuple(sorted((one, other))) for one in _each_edge(first) for other in _each_edge(second)}
            if pairs & seen or any(one == other for one, other in pairs):
                raise InputError(f"{key}: it pairs an edge with itself, or repeats a pair; name each pair once")
            seen |= pairs
            pair, law = (self.case.bodies[split(side)[0]] for side in (first, second)), None
            if self.case.conducts:
                law = JointConductance.between(
                    next(pair), next(pair), contact.conductance or 1e9 * contact.bonded, contact.gap_conductance
                )
            yield Interface(first, second, contact.friction, contact.bonded, label=key, conductance=law)

    def temperatures(self, step: int) -> Iterator[tuple[str, float]]:
        for index, load in enumerate(self.case.loads, start=1):
            if load.temperature is not None and step in (load.steps or [step]):
                yield from ((place, load.temperature) for place in self.places(f"loads[{index}].on", load.on, True))

    def loads(self, step: int) -> Iterator[Load]:
        case = self.case
        yield from (Overlap(index, size=contact.overlap) for index, contact in enumerate(case.contacts))
        for index, support in enumerate(case.supports, start=1):
            for place in (
                self.places(f"supports[{index}].on", support.on, True) if step in (support.steps or [step]) else ()
            ):
                axes = Support(place, support.fix).axes
                yield from (
                    Displacement(place, axis, size=by) for axis, by in zip(axes, support.by or (), strict=False)
                )
        for index, load in enumerate(case.loads, start=1):
            if load.temperature is None and step in (load.steps or [step]):
                yield from self._load(f"loads[{index}]", load)

    def step(self, number: int) -> Step:
        loads, temperatures = tuple(self.loads(number)), tuple(self.temperatures(number))
        return SteadyHeat(loads, temperatures=temperatures) if temperatures else Step(loads)

    def _load(self, key: str, load: inputs.Load) -> Iterator[Load]:
        on = f"{key}.on"
        if load.pressure is not None:
            yield from (Pressure(place, size=load.pressure) for place in self.places(on, load.on, edges=True))
        elif load.force is not None or load.torque is not None:
            place = self.place(on, load.on)
            edges = self.shapes[split(place)[0]].region.named(split(place)[1])
            if self.case.kind == "axisymmetric" and max(edge.point(0.5)[0] / edge.length for edge in edges) < 1e-9:
                raise InputError(f"{on}: the axis has no area to carry a load; name another edge")
            yield from (
                Force(place, way, size=size) for way, size in zip(((1, 0), (0, 1)), load.force or (), strict=False)
            )
            yield from [Torque(place, size=1000 * load.torque)] if load.torque else ()
        else:
            for name in self.places(on, load.on, edges=False):
                body, needed = self.case.bodies[name], "density" if load.heating is None else "expansion"
                if getattr(body, needed) is None:
                    raise InputError(f"bodies.{name}.{needed}: missing; {key} needs it")
                if load.heating is None:
                    yield Spin(name, size=lame.spin_load(body.density, load.speed))
                    continue
                warming = Warming(key=f"{key}.heating", text=load.heating, names=tuple(self.case.names.items()))
                warming(*self.shapes[name].region.polygons()[0].T)  # so that a fault shows without a solve
                yield ThermalStrain(name, warming, size=body.expansion or 0)

    def probes(self, interfaces: tuple[Interface, ...]) -> Iterator[Probe]:
        touching = {
            edge
            for i in interfaces
            for side in (i.first, str(i.second))
            for edge in (*_each_edge(side), split(side)[0])
        }
        for name, quantity in self.case.quantities.items():
            key, is_contact = f"quantities.{name}", quantity.field in fields.OF_CONTACT
            places = self.places(
                f"{key}.on", quantity.on, True if quantity.take == "total" and not is_contact else None
            )
            if is_contact and not all(touching & {place, *_each_edge(place)} for place in places):
                raise InputError(f"{key}.on: {quantity.field} exists only on a contact; name one of its edges")
            if quantity.at is not None:
                places = [self._holding(f"{key}.at", places, quantity.at)]
            scale = quantity.unit.measure.value
            yield Probe(
                name,
                quantity.field,
                quantity.take,
                tuple(places),
                str(quantity.unit),
                scale,
                quantity.at,
                quantity.step,
            )

    def _holding(self, key: str, places: list[str], point: tuple[float, float]) -> str:
        """The first of the places that the point lies in or on."""
        for place in places:
            region, edges = self.shapes[split(place)[0]].region, split(place)[1]
            distance = min(edge.nearest(point)[1] for edge in region.named(edges))
            if distance <= 1e-4 * region.extent or (
                not edges and polygon.depth(region.polygons(), np.array([point]))[0] > 0
            ):
                return place
        raise InputError(f"{key} = {outlines.place(point)}: does not lie on what `on` names; move it there")

    def assembly(self) -> Assembly:
        case, interfaces = self.case, tuple(self.interfaces())
        plane = plane_stress if case.kind == "plane_stress" else plane_strain
        return Assembly(
            AXISYMMETRIC if case.kind == "axisymmetric" else plane(self.thickness),
            tuple(Part(name, each.region, case.bodies[name]) for name, each in self.shapes.items()),
            tuple(self.supports()),
            interfaces,
            tuple(map(self.step, range(1, case.step_count + 1))),
            tuple(self.probes(interfaces)),
        )


def _each_edge(place: str) -> list[str]:
    body, names = split(place)
    return [f"{body}.{name}" for name in names.split("+")]


def assembly(case: Custom) -> Assembly:
    return described(case)[1]


def described(case: Custom) -> tuple[Description, Assembly]:
    contents = []
    for path in files_of(case):
        with suppress(InputError):  # reading the shape will name it
            contents.append(content_of(Path(path)))
    return _described(case, tuple(contents))


@lru_cache(maxsize=4)
def _described(case: Custom, contents: tuple[bytes, ...]) -> tuple[Description, Assembly]:
    """`contents` tells an edited drawing from the one already read."""
    description = Description(case)
    return description, description.assembly()
