"""What a load does to a structure while no contact force acts."""

from dataclasses import dataclass

from jointlab.analytic.inputs import Array


@dataclass(frozen=True)
class Response:
    force: Array
    imposed: Array  # the displacement of the supports
    displacement: Array
    opening: Array  # at the contact points, without any displacement
    mode_loads: Array  # on the rigid motions, which the contact forces must balance

    def plus(self, other: "Response", times: float) -> "Response":
        return Response(
            force=self.force + times * other.force,
            imposed=self.imposed + times * other.imposed,
            displacement=self.displacement + times * other.displacement,
            opening=self.opening + times * other.opening,
            mode_loads=self.mode_loads + times * other.mode_loads,
        )
