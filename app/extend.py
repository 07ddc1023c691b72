"""All that another package needs to add a joint. These names are public; docs/adding_a_joint.md shows their use."""

from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs import Case, Length, LengthOrZero, Stress, Table, Unit
from jointlab.analytic.inputs import Force as Newtons
from jointlab.analytic.inputs.materials import Material
from jointlab.fem.assembly import Assembly, Interface, Part, Support
from jointlab.fem.idealisation import AXISYMMETRIC, plane_strain, plane_stress
from jointlab.fem.loads import Displacement, Force, Overlap, Pressure, Spin, Swelling, Torque
from jointlab.fem.probe import Probe
from jointlab.fem.steps import Step
from jointlab.meshes.geometry import Pen, Region
from jointlab.studies.joint import Joint, Review

__all__ = [
    "AXISYMMETRIC",
    "Assembly",
    "Case",
    "Check",
    "Displacement",
    "Force",
    "Handbook",
    "Interface",
    "Joint",
    "Length",
    "LengthOrZero",
    "Material",
    "Newtons",
    "Overlap",
    "Part",
    "Pen",
    "Pressure",
    "Probe",
    "Region",
    "Review",
    "Spin",
    "Step",
    "Stress",
    "Support",
    "Swelling",
    "Table",
    "Torque",
    "Unit",
    "plane_strain",
    "plane_stress",
]
