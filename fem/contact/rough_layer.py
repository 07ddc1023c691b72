"""Contact through a rough layer, by Newton's method round the exact contact solver.

The layer closes by c = c₀ (p/p₀)^m. Each pass stands its tangent in for it, as a spring at each contact point:

    c ≈ ck + (m ck/λk) (λ − λk).

In shear it has Mindlin's share of its normal stiffness.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem.contact.problem import ContactProblem, ContactState
from jointlab.fem.model.assembly import Assembly
from jointlab.fem.model.loads import split

TOLERANCE = 1e-4
MAX_ITERATIONS = 60
# The layer has no stiffness at zero pressure, so it is never linearised below this share of its own pressure.
LIGHTEST = 1e-6


def shear_ratio(assembly: Assembly, interface: int) -> float:
    """2(1 − ν)/(2 − ν), or its like for two materials (Mindlin, J. Appl. Mech. 16, 1949)."""
    places = assembly.interfaces[interface].first, assembly.interfaces[interface].second
    materials = [assembly.part(split(place)[0]).material for place in places if isinstance(place, str)]
    return (
        2 * sum((1 - m.nu) / m.shear_modulus for m in materials) / sum((2 - m.nu) / m.shear_modulus for m in materials)
    )


@dataclass(frozen=True)
class Layer:
    """The law at the contact points that are rough."""

    points: Array
    area: Array
    closure: Array
    pressure: Array
    exponent: Array
    shear_ratio: Array

    @classmethod
    def of(cls, assembly: Assembly, interface_of: Array, areas: Array) -> "Layer | None":
        laws = {
            index: (rough.closure, rough.pressure, rough.exponent, shear_ratio(assembly, index))
            for index, interface in enumerate(assembly.interfaces)
            if (rough := interface.rough)
        }
        if not laws:
            return None
        points = np.flatnonzero(np.isin(interface_of, list(laws)))
        area = areas[points]
        of_neighbours = np.minimum(np.roll(area, 1), np.roll(area, -1))
        area = np.where(area > 1e-6 * of_neighbours, area, 1e-6 * area[area > 0].min())  # a node on the axis has none
        return cls(points, area, *np.array([laws[index] for index in interface_of[points]]).T)

    def closed_by(self, force: Array) -> Array:
        return self.closure * (np.maximum(force, 0) / (self.area * self.pressure)) ** self.exponent

    def force_at(self, closed: Array) -> Array:
        return self.area * self.pressure * (np.maximum(closed, 0) / self.closure) ** (1 / self.exponent)

    def springs(self, problem: ContactProblem, closed: Array, before: Array) -> ContactProblem:
        """The problem with the layer's tangent at `closed`, and its secant in shear since the forces `before`."""
        offset, local_compliance, m = problem.offset.copy(), np.array(problem.local_compliance), len(problem.offset)
        force, at_first = self.force_at(closed), self.closed_by(before[0])
        tangent = self.exponent * closed / force
        has_moved = np.abs(closed - at_first) > 1e-3 * closed
        secant = np.divide(closed - at_first, force - before[0], out=tangent.copy(), where=has_moved)
        local_compliance[0, self.points], local_compliance[1:, self.points] = tangent, secant / self.shear_ratio
        offset[0, self.points] += closed - tangent * force
        offset[1:, self.points] -= local_compliance[1:, self.points] * before[1:m]
        return replace(problem, offset=offset, local_compliance=local_compliance)

    def solve(
        self,
        problem: ContactProblem,
        before: Array,
        guess: ContactState | None,
        solve: Callable[[ContactProblem, ContactState | None], ContactState],
    ) -> tuple[ContactProblem, ContactState]:
        """The last linear problem, and its solution."""
        before, least = before[:, self.points], self.closure * LIGHTEST**self.exponent
        expected = guess.force[0, self.points] if guess and guess.force.any() else before[0]
        overlap = -problem.offset[0, self.points].min()  # a tangent at a deeper closure might not touch at all
        at_most = np.minimum(self.closure, overlap) if overlap > 0 and not problem.loads.any() else self.closure
        closed = self.closed_by(expected) if expected.any() else at_most
        for _ in range(MAX_ITERATIONS):
            closed = np.maximum(closed, least)
            linear = self.springs(problem, closed, before)
            guess = solve(linear, guess)
            force = guess.force[0, self.points]

            # The closing that the surfaces' motion implies, and that which the law gives for their force.
            in_spring = (linear.offset - problem.offset + linear.local_compliance * guess.force)[0, self.points]
            by_motion = in_spring - guess.displacement[0, self.points]
            by_force = self.closed_by(force)
            is_near = np.abs(by_motion - by_force) <= TOLERANCE * by_force.max()
            peak = max((force / self.area).max(), LIGHTEST * self.pressure.max() / TOLERANCE)
            if np.all(is_near | (np.abs(self.force_at(by_motion) - force) <= TOLERANCE * peak * self.area)):
                return linear, guess
            # A stiff layer is told best by its force and a soft one by its motion, so their mean serves for both.
            closed = np.where(force > 0, np.sqrt(np.abs(by_motion) * by_force), by_motion)
        raise SolveError("the rough layer did not settle; check the keys of [rough_layer]")
