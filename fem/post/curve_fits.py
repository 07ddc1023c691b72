"""Small fits to sampled values: the exponent of a singularity, and the top of a smooth peak."""

import numpy as np

from jointlab.analytic.inputs import Array

# In sizes of a corner's own element: from where that element is no longer felt, to where the power ends.
NEAREST, FARTHEST = 25, 600


def power_law(distance: Array, value: Array, smallest: float) -> float | None:
    """The exponent of value ∝ distance^exponent near a corner whose own element has size `smallest`.

    The fit starts where that element is no longer felt, and allows for a smooth factor beside the power.
    Returns None if the value vanishes there.
    """
    window = (distance > NEAREST * smallest) & (distance < FARTHEST * smallest)
    if window.sum() < 3 or value[window].min() <= 0:
        return None
    x = distance[window] / distance[window].max()
    return float(np.linalg.lstsq(np.column_stack([np.log(x), x**0, x]), np.log(value[window]))[0][0])


def peak_of(position: Array, value: Array) -> tuple[float, float]:
    """The place and height of a smooth maximum, from a parabola through the samples around it."""
    top = int(np.argmax(value))
    if top < 2 or top > len(value) - 3:
        return float(position[top]), float(value[top])
    near = slice(top - 2, top + 3)
    x = position[near] - position[top]
    fine = np.linspace(x[1], x[3], 41)
    fitted = np.polyval(np.polyfit(x / np.ptp(x), value[near], 2), fine / np.ptp(x))
    return float(position[top] + fine[np.argmax(fitted)]), float(fitted.max())
