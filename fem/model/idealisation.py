"""How a plane section stands for a solid.

Every idealisation is written as a map from its own displacements to the six strains
(xx, yy, zz, xy, yz, zx). In the revolved ones x is the radius, y the axis and z the hoop direction.
"""

from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.inputs import Array

XX, YY, ZZ, XY, YZ, ZX = range(6)
VALUE_OVER_RADIUS, D_DX, D_DY = range(3)
# One term of a strain: (strain, displacement component, operator, coefficient).
Term = tuple[int, int, int, float]
_IN_PLANE: tuple[Term, ...] = ((XX, 0, D_DX, 1), (YY, 1, D_DY, 1), (XY, 0, D_DY, 1), (XY, 1, D_DX, 1))
# The rigid motion that only a torque can load.
TURNING = "to turn about the axis"


@dataclass(frozen=True)
class Idealisation:
    """A section extruded through `depth` mm, or revolved through `depth` rad.

    `axes` tells which of x, y and z each displacement component is, and `harmonic` how many waves it makes
    round the axis.
    """

    terms: tuple[Term, ...]
    depth: float
    revolved: bool = False
    plane_stress: bool = False
    axes: tuple[int, ...] = (0, 1)
    harmonic: int = 0
    order: int = 4  # of the Gauss rule

    @property
    def components(self) -> int:
        return len(self.axes)

    @property
    def has_section(self) -> bool:
        """Whether it has the displacements along x and y that do not vary round an axis."""
        return self.harmonic == 0 and 0 in self.axes

    @property
    def has_torsion(self) -> bool:
        """Whether its last component is the circumferential displacement that does not vary round the axis."""
        return self.harmonic == 0 and 2 in self.axes

    def measure(self, x: Array) -> Array:
        """Volume for each unit of the section's area."""
        return self.depth * (x if self.revolved else np.ones_like(x))

    def strain_map(self) -> Array:
        """Indexed by strain, operator and component."""
        table = np.zeros((6, 3, self.components))
        for strain, component, operator, coefficient in self.terms:
            table[strain, operator, component] += coefficient
        return table

    def hooke(self, E: float, nu: float) -> Array:
        shear = E / (2 * (1 + nu))
        lame = E * nu / (1 - nu**2) if self.plane_stress else E * nu / ((1 + nu) * (1 - 2 * nu))
        normal = np.array([1, 1, not self.plane_stress, 0, 0, 0], dtype=float)
        return lame * np.outer(normal, normal) + shear * np.diag([2, 2, 2, 1, 1, 1])

    @property
    def thermal_strains(self) -> Array:
        """The strains of a unit thermal strain. In plane stress the one across the plane is free."""
        return np.array([1, 1, not self.plane_stress, 0, 0, 0], dtype=float)

    @property
    def zero_on_axis(self) -> tuple[int, ...]:
        """The components that must vanish on the axis of a solid of revolution."""
        if not self.revolved:
            return ()
        if self.harmonic == 0:  # only the axial one may remain
            return tuple(component for component, axis in enumerate(self.axes) if axis != 1)
        return (1,) if self.harmonic == 1 else (0, 1, 2)

    def rigid_motions(self, points: Array) -> dict[str, Array]:
        """Each as (node, component), under words that complete "it is free …"."""
        (x, y), one, zero = points.T, np.ones(len(points)), np.zeros(len(points))
        height = y - (y.min() + y.max()) / 2
        motions: dict[str, tuple[Array, ...]] = {}
        if not self.revolved:
            across = x - (x.min() + x.max()) / 2
            motions = {"along x": (one, zero), "along y": (zero, one), "to turn": (-height, across)}
        elif self.harmonic == 1:
            motions = {"sideways": (one, zero, -one), "to tilt": (height, -x, -height)}
        elif self.harmonic == 0:
            if self.has_section:
                motions["along y"] = tuple(one if axis == 1 else zero for axis in self.axes)
            if self.has_torsion:
                motions[TURNING] = tuple(x if axis == 2 else zero for axis in self.axes)
        return {name: np.column_stack(motion) / np.abs(motion).max() for name, motion in motions.items()}


def plane_stress(thickness: float = 1.0) -> Idealisation:
    return Idealisation(_IN_PLANE, thickness, plane_stress=True)


def plane_strain(thickness: float = 1.0) -> Idealisation:
    return Idealisation(_IN_PLANE, thickness)


def harmonic(n: int) -> Idealisation:
    """Radial and axial displacements vary as cos nθ, and the circumferential one as sin nθ."""
    terms = (
        *AXISYMMETRIC.terms,
        (ZZ, 2, VALUE_OVER_RADIUS, n),
        *((YZ, 2, D_DY, 1), (YZ, 1, VALUE_OVER_RADIUS, -n)),
        *((ZX, 2, D_DX, 1), (ZX, 2, VALUE_OVER_RADIUS, -1), (ZX, 0, VALUE_OVER_RADIUS, -n)),
    )
    return Idealisation(terms, np.pi, revolved=True, axes=(0, 1, 2), harmonic=n)


def with_torsion(axisymmetric: Idealisation) -> Idealisation:
    """The section's displacements and the circumferential one together, since plastic flow couples them."""
    torsion = tuple((strain, 2, operator, coefficient) for strain, _, operator, coefficient in TORSION.terms)
    return replace(axisymmetric, terms=(*axisymmetric.terms, *torsion), axes=(0, 1, 2))


PLANE_STRAIN = plane_strain()
AXISYMMETRIC = Idealisation((*_IN_PLANE, (ZZ, 0, VALUE_OVER_RADIUS, 1)), 2 * np.pi, revolved=True)
# The circumferential displacement of an axisymmetric body, which no other displacement feels while it is elastic.
TORSION = Idealisation(
    ((YZ, 0, D_DY, 1), (ZX, 0, D_DX, 1), (ZX, 0, VALUE_OVER_RADIUS, -1)), 2 * np.pi, revolved=True, axes=(2,)
)
FIRST_HARMONIC = harmonic(1)
