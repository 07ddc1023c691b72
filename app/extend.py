"""All that another package needs to add a joint. These names are public; docs/adding_a_joint.md shows their use."""

from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs import Case, Length, LengthOrZero, Stress, Table, Unit
from jointlab.analytic.inputs import Force as Newtons
from jointlab.analytic.inputs.materials import Material
from jointlab.fem.model.assembly import Assembly, Interface, Part, Support
from jointlab.fem.model.idealisation import AXISYMMETRIC, plane_strain, plane_stress
from jointlab.fem.model.loads import Displacement, Force, Overlap, Pressure, Spin, ThermalStrain, Torque
from jointlab.fem.model.probe import Probe
from jointlab.fem.model.steps import Step
from jointlab.meshes.geometry import Pen, Region
from jointlab.studies.joint import Joint, Review

Swelling = ThermalStrain  # its name in earlier releases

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
    "ThermalStrain",
    "Torque",
    "Unit",
    "plane_strain",
    "plane_stress",
]
