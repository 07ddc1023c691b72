"""Whether a solution keeps to the small displacements and rotations that every model assumes."""

import numpy as np

from jointlab.analytic.handbook import SMALL_ROTATION, rotation_warning
from jointlab.fem.field import Field, Fields

# Slopes are unbounded at a singular point, so this share of a part's section is left out.
LEFT_OUT = 0.002


def large_motion(fields: Fields) -> list[str]:
    return [warning for field in fields if isinstance(field, Field) for warning in _warnings(field)]


def _warnings(field: Field) -> list[str]:
    corners = field.mesh.triangles[:, :3]
    points, moved = field.mesh.points[corners], field.displacement[corners]
    sides, stretched = points[:, 1:] - points[:, :1], moved[:, 1:] - moved[:, :1]
    (a, b), (c, d) = sides.transpose(1, 2, 0)[..., None]
    area = np.abs(a * d - b * c)[:, 0] / 2
    # Cramer's rule, since LAPACK is slow on thousands of tiny systems.
    gradients = np.hstack([d * stretched[:, 0] - b * stretched[:, 1], a * stretched[:, 1] - c * stretched[:, 0]])
    slopes = np.abs(gradients).max(axis=1) / (2 * area)
    steepest = np.argsort(-slopes)
    slope = slopes[steepest[np.searchsorted(np.cumsum(area[steepest]), LEFT_OUT * area.sum())]]
    if slope > SMALL_ROTATION:
        return rotation_warning(f"By FE, the {field.name} turns or strains", slope)
    # A thin wall that bends by half its thickness starts to stretch, although its slopes are small.
    ends = field.mesh.points[field.mesh.outline[:, :2]]
    thickness = 2 * area.sum() / np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum()
    deflection = np.ptp(field.displacement[:, :2], axis=0).max()
    if slope > SMALL_ROTATION / 5 and deflection > thickness / 2:
        return [
            f"By FE, the {field.name} deflects by {deflection:.2g} mm, over half its mean thickness. "
            "Every model assumes small displacements."
        ]
    return []
