"""A result's fields in Python: values at points and along lines, and the whole field for pyvista and scikit-fem."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array, FrozenDict, Real, scalar
from jointlab.analytic.inputs.schema import suggestion
from jointlab.fem.elements.field import Field
from jointlab.fem.elements.stress import FIELDS, nodal_values
from jointlab.meshes.interpolation import interpolate
from jointlab.studies.compare import Analysis

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from jointlab.fem.elements.solid_field import SolidField
    from jointlab.showing.scenes import Scene


class PartField:
    """One part on the finest mesh, in mm and MPa. For a solid of revolution x is the radius and y the axis."""

    def __init__(self, field: "Field | SolidField", scene: "Scene") -> None:
        self._field, self._scene = field, scene

    def __repr__(self) -> str:
        return f"<field of the {self._field.name}, on {len(self._field.mesh.points):,} nodes>"

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*FIELDS, *self._field.more)))

    def _nodal(self, name: str) -> Array:
        if name not in self.names:
            raise InputError(f"field {name!r}: unknown; {suggestion(name, self.names)}")
        return nodal_values(self._field, name)

    def _section(self, purpose: str) -> Field:
        if not isinstance(self._field, Field):
            raise InputError(f"a part solved in 3D has no {purpose}; use to_pyvista()")
        return self._field

    def at(self, name: str, x: Real, y: Real, z: Real = None) -> Real:
        """The value at a point, or at arrays of them, and NaN outside the part. Only a part in 3D takes z."""
        field, given = self._field, np.broadcast_arrays(x, y, *(() if z is None else (z,)))
        if len(given) != field.mesh.points.shape[1]:
            raise InputError(f"the {field.name} takes {'x and y' if isinstance(field, Field) else 'x, y and z'}")
        points, values = np.column_stack([each.ravel() for each in given]).astype(float), self._nodal(name)
        found, inside = (
            interpolate(field.mesh, values, points) if isinstance(field, Field) else field.interpolate(values, points)
        )
        return scalar(np.where(inside, found, np.nan).reshape(given[0].shape))

    def along(self, name: str, start: Sequence[float], end: Sequence[float], count: int = 101) -> tuple[Array, Array]:
        """Distances from `start`, and the values at them."""
        points = np.linspace(start, end, count)
        return np.linalg.norm(points - points[0], axis=1), self.at(name, *points.T)

    def to_pyvista(self) -> Any:
        """An unstructured grid of quadratic cells. `displacement` is a vector, and `stress` has all six."""
        import pyvista

        from jointlab.meshes.prisms import CUSTOMARY_ORDER

        field, kinds = self._field, pyvista.CellType
        cells = (
            {kinds.QUADRATIC_TRIANGLE: field.mesh.triangles}
            if isinstance(field, Field)
            else {kinds.BIQUADRATIC_QUADRATIC_WEDGE: field.mesh.cells[:, CUSTOMARY_ORDER]}
        )
        points, moved = (
            np.pad(each, [(0, 0), (0, 3 - each.shape[1])]) for each in (field.mesh.points, field.displacement)
        )
        grid = pyvista.UnstructuredGrid(cells, points)
        grid.point_data.update(
            {name: self._nodal(name) for name in self.names} | {"displacement": moved, "stress": field.stress}
        )
        grid.set_active_scalars("von_mises")
        return grid

    def to_skfem(self) -> tuple[Any, Array]:
        """A basis of quadratic vectors on the section, and the displacement along x and y in it."""
        import skfem

        from jointlab.fem.elements.bases import Space

        field = self._section("basis, since scikit-fem has no quadratic wedge")
        space = Space(field.mesh)
        basis = space.basis.with_element(skfem.ElementVector(skfem.ElementTriP2()))
        displacement = basis.zeros()
        for axis, dofs in enumerate(basis.split_indices()):
            displacement[dofs[space.dofs]] = field.displacement[:, axis]
        return basis, displacement

    def plot(self, name: str = "") -> "Figure":
        """A matplotlib figure of the part and a close-up, by default of the field that makes the joint's point."""
        from dataclasses import replace

        from jointlab.showing import figures, section_views

        self._nodal(name := name or self._scene.focus)
        still = section_views.section(replace(self._scene, parts=[self._section("section to plot")]), name)
        return figures.composed(still, figures.paint_flat)


@dataclass(frozen=True)
class Shown:
    """What a result shows beyond its numbers. Nothing is worked out until it is asked for."""

    analysis: Analysis

    @cached_property
    def _scenes(self) -> "list[Scene]":
        from jointlab.showing.scenes import scenes

        return scenes(self.analysis)

    @cached_property
    def fields(self) -> dict[str, PartField]:
        """The last scene is the case's own. A part of the same name in another is called after that scene."""
        found: dict[str, PartField] = {}
        for scene in reversed(self._scenes):
            for part in scene.parts:
                found[f"{scene.name}.{part.name}" if part.name in found else part.name] = PartField(part, scene)
        return FrozenDict(found)

    def frame(self) -> str:
        """The live picture, for a notebook."""
        from jointlab.showing.reports import field_page

        if not self._scenes:
            return ""
        page = escape(field_page(self._scenes[-1]).decode())
        return f'<iframe srcdoc="{page}" sandbox="allow-scripts" style="width:100%;height:760px;border:0"></iframe>'
