"""The engine: elasticity, contact and convergence for any assembly, and each joint's description of itself."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jointlab.fem.assembly import Assembly
    from jointlab.fem.stage import Stage
    from jointlab.fem.steps import AnyStep


def increments_at(level: int) -> int:
    """Load steps are refined with the mesh, so that the error estimate covers both."""
    return round(3 * 1.5**level)


# These two load the engine on first use, so that a joint can be described without it.
def solve(assembly: "Assembly", level: int) -> "Stage":
    """The end of an assembly's last step, on the meshes of a refinement level."""
    from jointlab.fem.states import States

    return States(assembly, level).last


def advance(stage: "Stage", step: "AnyStep") -> "Stage":
    """The end of one more step."""
    from jointlab.fem import engine

    return engine.advance(stage, step)
