"""What a custom model's author should know about its loads and its results."""

from collections.abc import Iterator

from jointlab.analytic.inputs.fields import STRESSES
from jointlab.analytic.joints.custom.settings import Custom
from jointlab.fem.elements.field import Field, Fields
from jointlab.fem.joints.custom.description import described
from jointlab.fem.joints.custom.places import each_edge
from jointlab.fem.model.assembly import Assembly
from jointlab.fem.model.loads import Force, Torque, split
from jointlab.fem.post import shares
from jointlab.studies.joint import Review
from jointlab.studies.result import Result

WIDESPREAD = 0.005  # of a section's area


def on_the_loads(case: Custom, assembly: Assembly) -> Iterator[str]:
    for index, load in enumerate(case.loads, start=1):
        if case.is_revolved and load.force and load.force[0]:
            yield (
                f"loads[{index}].force has a part along x, which acts radially all round, and so bends nothing. For a "
                "force across the axis give `side_force`. Along the axis is y, and an even radial load is a `traction`."
            )
    for force in dict.fromkeys(load for load in assembly.loads if isinstance(load, Force)):
        holding = [
            s for s in assembly.supports if not (s.guided or s.level) and any(force.direction[a] for a in s.axes[:2])
        ]
        if set(each_edge(force.on)) <= {edge for support in holding for edge in each_edge(support.on)}:
            yield f"A force on {split(force.on)[0]} acts on an edge that is held, and goes into the support."
    is_twisted = any(isinstance(load, Torque) for load in assembly.loads)
    if is_twisted and assembly.is_loaded_across_the_axis and any(contact.friction for contact in case.contacts):
        yield (
            "The torque and the loads across the axis are solved apart, and their stresses are added. Each may use all "
            "the friction, so the parts may slip sooner than this shows, and slip and shear leave out the torque's."
        )


def _can_model_yield(case: Custom) -> bool:
    return not any(load.kind == "side_force" or (load.moment and case.is_revolved) for load in case.loads)


def _yield_by(case: Custom, result: Result, name: str) -> list[str]:
    quantity = case.quantities[name]
    if quantity.field not in STRESSES or quantity.field == "findley" or quantity.take == "total":
        return []
    is_shear = quantity.field in ("shear", "stress_xy", "stress_yz", "stress_zx")
    stress = abs(result[name].fe or 0) * quantity.unit.measure.value * (3**0.5 if is_shear else 1)
    weakest = min((case.bodies[split(place)[0]] for place in quantity.on), key=lambda body: body.strength or body.E)
    return weakest.yield_warning(f"Where {name} is read, the body", stress, _can_model_yield(case))


def _widespread(field: Field) -> float:
    """The von Mises stress that a small share of the section passes. A singular point alone does not raise it much."""
    stress = field.values("von_mises")[field.mesh.triangles].mean(axis=1)
    return shares.exceeded_over(WIDESPREAD, stress, shares.areas(field))


def on_the_fields(case: Custom, result: Result, fields: Fields) -> Iterator[str]:
    """What the readings that were asked for would hide."""
    probes = [probe for probe in described(case)[1].field_probes if probe.is_of_stress]
    for field in (each for each in fields if isinstance(each, Field)):
        own, stress = [probe for probe in probes if split(probe.on[0])[0] == field.name], _widespread(field)
        for probe in (
            p for p in own if p.field == "principal" and p.take == "max" and not (p.step or p.along or p.reach)
        ):
            if (edge := split(probe.on[0])[1]) and result[probe.name].fe is not None and field.waves is None:
                least = field.values("least_principal")[field.mesh.nodes(edge)].min()
                if -least > 2 * abs(result[probe.name].fe or 0) * probe.scale:
                    stress = max(stress, -least)
                    yield (
                        f"{probe.name} is the greatest tension, but that edge is mostly in compression, of about "
                        f"{-least:.0f} MPa. Read the min of least_principal for that."
                    )
        if not any(_yield_by(case, result, probe.name) for probe in own):
            yield from case.bodies[field.name].yield_warning(f"The body {field.name}", stress, _can_model_yield(case))


def review(case: Custom, result: Result) -> Review:
    found = Review()
    for name in case.quantities:
        if (exponent := result[name].exponent) is not None:
            cause = (
                "beneath a force at a point"
                if exponent <= -1
                else "towards a sharp corner, or the end of a support, a load or a contact,"
            )
            mend = "Spread that force" if exponent <= -1 else "Round that corner"
            found.notes.append(
                f"{name} has no finite value: {cause} it grows as distance^{exponent:.3f}. "
                f"{mend}, or take a mean, or a value some way from it."
            )
        found.warnings.extend(_yield_by(case, result, name))
    found.notes.extend(
        f"The mesh of {name} gives its shape and the names of its edges. It is meshed afresh for each refinement."
        for name, body in case.bodies.items()
        if body.mesh
    )
    return found
