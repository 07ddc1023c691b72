"""The press fit as a CalculiX deck: the hub is cooled by one degree, with an expansion of interference/diameter."""

from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem.body import anchor, on_axis
from jointlab.fem.calculix import Deck
from jointlab.fem.joints.press_fit.shaft_hub import build, mesh_file
from jointlab.meshes.joints import press_fit as geometry
from jointlab.meshes.mesh import Mesh

# In moduli per diameter: 2e6 N/mm³ for steel at 49 mm, which lets the surfaces sink 0.15 % of the interference.
CONTACT_STIFFNESS = 467
# A penalty cannot follow the edge's singularity, so the mesh is graded less deeply than ours.
EDGE_SIZE = 0.02


def deck(case: PressFit, level: int) -> str:
    case.require(case.assembly != "press", "assembly", 'only "ideal" and "heat" can be exported')
    case.require(not case.speed, "speed", "cannot be exported; set it to 0")
    case.require(not case.torque, "torque", "cannot be exported; set it to 0")
    for name, part in case.parts.items():
        case.require(not part.thermal_strain, f"{name}.temperature", "cannot be exported; leave it out")
    case.require(case.effective_interferences[1] > 0, "interference", "a deck needs parts that touch")
    joint = build(case, mesh_file(case) if case.mesh else geometry.layout(case, edge_size=EDGE_SIZE), level)
    return deck_on(case, joint.shaft.mesh, joint.hub.mesh)


def deck_on(case: PressFit, shaft: Mesh, hub: Mesh) -> str:
    halved, friction = "mirror" in hub.boundaries, case.friction if case.assembly == "heat" else 0
    stiffness = CONTACT_STIFFNESS * min(case.shaft.E, case.hub.E) / case.diameter
    written = Deck(f"Press fit, {case.assembly} assembly" + (", the half beyond mid-length" if halved else ""))
    written.part("SHAFT", shaft, "CAX6", case.shaft)
    written.part("HUB", hub, "CAX6", case.hub, expansion=case.effective_interferences[1] / case.diameter)
    written.hold("AXIS", "SHAFT", on_axis(shaft), (0,))
    for name, mesh in (("SHAFT", shaft), ("HUB", hub)):
        written.surface(f"{name}_CONTACT", name, "contact")
        if halved:
            written.hold(f"{name}_HELD", name, mesh.nodes("mirror"), (1,))
        elif name == "SHAFT" or not friction:  # otherwise friction holds the hub
            written.hold(f"{name}_HELD", name, anchor(mesh, mesh.nodes("contact")), (1,))
    written.add("*SURFACE INTERACTION, NAME=FIT", "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", f"{stiffness:.6e}")
    if friction:
        written.add("*FRICTION", f"{friction:.6g}, {stiffness / 2:.6e}")
    written.add("*CONTACT PAIR, INTERACTION=FIT, TYPE=SURFACE TO SURFACE", "HUB_CONTACT, SHAFT_CONTACT")
    written.add("*INITIAL CONDITIONS, TYPE=TEMPERATURE", "SHAFT, 0", "HUB, 0")
    written.add("*STEP", "*STATIC", "*TEMPERATURE", "HUB, -1")
    written.add("*NODE FILE, OUTPUT=2D", "U", "*EL FILE", "S", "*CONTACT FILE", "CSTR")
    written.add("*CONTACT PRINT, SLAVE=HUB_CONTACT, MASTER=SHAFT_CONTACT", "CF", "*END STEP")
    return written.text()
