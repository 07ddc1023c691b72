"""One increment of load on parts that yield: Newton's method round the contact solver, with a line search."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem import increment, loading
from jointlab.fem.gauss_points import gauss_points
from jointlab.fem.loading import Loading, Response
from jointlab.fem.loads import Drive
from jointlab.fem.plasticity import Flow, strained
from jointlab.fem.stage import Stage
from jointlab.fem.structure import Block

# Of the strength: by how much the stress at any one point may miss the yield surface.
TOLERANCE = 2e-3
MOST_ITERATIONS = 40
# Where Newton's steps overshoot by far, at least this share of the elastic stiffness is put back into the tangent.
LEAST_DAMPING = 1e-3


class _YieldingPart:
    def __init__(self, before: Stage, block: Block, sizes: Loading) -> None:
        self.block, self.points = block, gauss_points(block.body)
        self.material = before.assembly.part(block.part).material
        self.before = before.flow.get(block.part) or Flow.virgin(len(self.points.volume), self.points.strains)
        self.thermal = self.points.thermal(loading.thermal_strain(before.structure, sizes, block.part))

    def strain(self, displacement: Array) -> Array:
        return self.points.strain(displacement[self.block.rows]) - self.thermal

    def at(self, strain: Array) -> Flow:
        return strained(self.before, strain, self.material, self.block.body.kind.plane_stress)

    def damped(self, flow: Flow, share: float) -> Flow:
        return replace(flow, tangent=flow.tangent + share * (self.points.hooke - flow.tangent)) if share else flow

    def linear_stress(self, flow: Flow, strain: Array) -> Array:
        """What the tangent at `flow` expects at another strain."""
        moduli = np.where(flow.is_flowing[:, None, None], flow.tangent, self.points.hooke)
        return flow.stress + np.einsum("pij,pj->pi", moduli, strain - flow.strain)

    def relief(self, flow: Flow, strain: Array) -> Array:
        """The nodal forces of what that stress lacks of the elastic one."""
        return self.points.forces(strain @ self.points.hooke - self.linear_stress(flow, strain))


@dataclass(frozen=True)
class _Tangent:
    """The structure with each yielding part linearised at a state of flow."""

    before: Stage
    parts: Mapping[str, _YieldingPart]
    flows: Mapping[str, Flow]

    def solve(self, sizes: Loading, rubs: bool, drive: Drive | None, last: Stage | None) -> tuple[Stage, Array]:
        """The stage, and its displacement without rigid motions."""
        structure = self.before.structure
        effect, bodies = loading.total(structure, sizes), [block.body for block in structure.blocks]
        force = effect.force.copy()
        for index, block in enumerate(structure.blocks):
            matrix = None
            if part := self.parts.get(block.part):
                flow, matrix = self.flows[block.part], part.points.matrix
                force[block.rows] += part.relief(flow, -part.thermal)
                if len(flowing := np.flatnonzero(flow.is_flowing)):
                    matrix = matrix - part.points.stiffness(flowing, part.points.hooke - flow.tangent[flowing])
                    bodies[index] = block.body.with_stiffness(matrix)
            if (imposed := effect.imposed[block.rows]).any():
                force[block.rows] -= block.body.resistance(imposed) if matrix is None else matrix @ imposed

        def softened(response: Response, force: Array) -> Response:
            return replace(response, displacement=response.imposed + structure.displacement(force, bodies))

        driven = loading.total(structure, loading.sizes_of(drive.forces)) if drive else None
        compliance = structure.condensed(bodies) if len(structure.gap) else structure.compliance
        linear = increment.Linear(compliance, softened(effect, force), driven and softened(driven, driven.force))
        after, effect = increment.settle(self.before, linear, sizes, rubs, drive, last.state if last else None)
        return after, effect.displacement + structure.displacement(after.contact_forces, bodies)


def solve(before: Stage, sizes: Loading, rubs: bool, drive: Drive | None) -> Stage:
    yielding = [block for block in before.structure.blocks if before.assembly.part(block.part).yields]
    parts = {block.part: _YieldingPart(before, block, sizes) for block in yielding}
    flows = {name: part.before for name, part in parts.items()}
    if increment.trend(before.loading, sizes, drive) != before.trend:  # any other change starts by unloading
        flows = {name: replace(flow, is_flowing=flow.is_flowing & False) for name, flow in flows.items()}
    after, moved, misses, damping = None, None, list[float](), 0.0
    for _ in range(MOST_ITERATIONS):
        after, aim = _Tangent(before, parts, flows).solve(sizes, rubs, drive, after)
        reached = {name: part.at(part.strain(aim)) for name, part in parts.items()}
        misses.append(max(_miss(part, flows[name], reached[name]) for name, part in parts.items()))
        if misses[-1] < TOLERANCE:
            locked = np.zeros(before.structure.size)
            for name, part in parts.items():
                locked[part.block.rows] = part.relief(flows[name], reached[name].strain)
            return replace(after, flow=reached, locked=locked)
        if _runs_away(parts, reached, len(misses)):
            break
        share = 1.0 if moved is None else _line_search(before, parts, flows, reached, aim - moved)
        moved = aim if moved is None else moved + share * (aim - moved)
        flows = reached if share == 1 else {name: part.at(part.strain(moved)) for name, part in parts.items()}
        damping = min(max(4 * damping, LEAST_DAMPING), 0.1) if share < 0.3 else damping / 3 if share == 1 else damping
        flows = {name: part.damped(flows[name], damping) for name, part in parts.items()}
    raise SolveError("the plastic flow did not settle; give the material some hardening, or lighten the load")


def _miss(part: _YieldingPart, linearised: Flow, reached: Flow) -> float:
    missed = reached.stress - part.linear_stress(linearised, reached.strain)
    return float(np.abs(missed).max() / part.material.flow_curve[1, 0])


def _runs_away(parts: Mapping[str, _YieldingPart], reached: Mapping[str, Flow], iteration: int) -> bool:
    """Whether a part's mean plastic strain keeps leaping to a size that small strain cannot describe."""
    means = (np.average(reached[n].equivalent - p.before.equivalent, weights=p.points.volume) for n, p in parts.items())
    return iteration > 5 and max(means) > 0.1


def _line_search(
    before: Stage, parts: Mapping[str, _YieldingPart], start: Mapping[str, Flow], end: Mapping[str, Flow], step: Array
) -> float:
    """The share of a step at which the energy stops falling, under the contact forces of the step's end."""
    changes = {name: (end[name].strain - start[name].strain) for name in parts}
    expected = {name: part.linear_stress(start[name], end[name].strain) for name, part in parts.items()}
    elastic = [block for block in before.structure.blocks if block.part not in parts]
    stored = sum(step[block.rows] @ gauss_points(block.body).matrix @ step[block.rows] for block in elastic)

    def slope(share: float, flows: Mapping[str, Flow]) -> float:
        unbalanced = (
            ((flows[n].stress - expected[n]) * changes[n]).sum(axis=1) @ p.points.volume for n, p in parts.items()
        )
        return float(sum(unbalanced) + (share - 1) * stored)

    (low, falling), (high, rising) = (0.0, slope(0, start)), (1.0, slope(1, end))
    share, value, enough = high, rising, -0.3 * falling
    for _ in range(8):
        if falling >= 0 or (value <= enough and (share == 1 or value >= -enough)):
            break
        share = low + (high - low) * float(np.clip(falling / (falling - rising), 0.15, 0.85))
        value = slope(share, {n: p.at(start[n].strain + share * changes[n]) for n, p in parts.items()})
        low, falling, high, rising = (share, value, high, rising) if value < 0 else (low, falling, share, value)
    return share
