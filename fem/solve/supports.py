"""What a part's supports do to its nodes: components that they fix, and constraints between components."""

from collections.abc import Iterator

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.elements import constraints
from jointlab.fem.elements.constraints import Constraint, Elimination
from jointlab.fem.model.assembly import Support
from jointlab.fem.model.idealisation import Idealisation
from jointlab.fem.model.loads import split
from jointlab.meshes.chains import smooth_chains
from jointlab.meshes.mesh import Mesh


def of_part(mesh: Mesh, kind: Idealisation, supports: list[Support]) -> tuple[Array, Elimination | None]:
    """Which components of each node are fixed, and which follow others."""
    fixed = np.zeros((len(mesh.points), kind.components), dtype=bool)
    fixed[mesh.on_axis] = np.isin(range(kind.components), kind.zero_on_axis)
    found: list[Constraint] = []
    for support in supports:
        edge = split(support.on)[1]
        if support.fix == "normal":
            found += _rollers(mesh, kind, mesh.sides(edge)) if 0 in kind.axes else ()
        elif not (support.guided or support.level):
            fixed[mesh.nodes(edge)] |= np.isin(kind.axes, support.axes)
        elif support.axes[0] in kind.axes:
            found += _moving_as_one(mesh, kind, support)
    return fixed, constraints.eliminated(found, fixed.ravel())


def _rollers(mesh: Mesh, kind: Idealisation, sides: Array) -> Iterator[Constraint]:
    """n·u = 0. Where two edges meet at a corner, the node rolls on both and so stays where it is."""
    for chain in smooth_chains(mesh, sides):
        count = len(chain.nodes) - chain.is_closed
        for node, tangent in zip(chain.nodes[:count].tolist(), chain.tangent(chain.position[:count]), strict=True):
            yield {kind.components * node: tangent.imag, kind.components * node + 1: -tangent.real}


def _moving_as_one(mesh: Mesh, kind: Idealisation, support: Support) -> Iterator[Constraint]:
    """Along the support's axis, the edge moves as a rigid bar: by a shift and, unless it is level, by a tilt."""
    (axis,), nodes = support.axes, mesh.nodes(split(support.on)[1])
    dofs, across = (kind.components * nodes + axis).tolist(), mesh.points[nodes, 1 - axis]
    first, last = int(across.argmin()), int(across.argmax())
    may_tilt = support.guided and not support.level and np.ptp(across) > 1e-9 * np.ptp(mesh.points)
    if kind.harmonic:  # a face of a solid of revolution tilts in the first harmonic alone
        tilts = may_tilt and kind.harmonic == 1 and axis == 1
        shares = [{dofs[last]: place / across[last]} if tilts else {} for place in across.tolist()]
    elif may_tilt and not kind.revolved:
        along = ((across - across[first]) / np.ptp(across)).tolist()
        shares = [{dofs[first]: 1 - share, dofs[last]: share} for share in along]
    else:
        shares = [{dofs[last]: 1.0}] * len(dofs)
    for dof, leaders in zip(dofs, shares, strict=True):
        if dof not in leaders:
            yield {dof: 1.0} | {leader: -share for leader, share in leaders.items()}
