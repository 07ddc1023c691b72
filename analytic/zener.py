"""Impact on a wide plate, whose bending waves carry energy away (C. Zener, Phys. Rev. 59, 669, 1941).

Such a plate gives way at a speed in proportion to the force on it. Units are those of `hertz`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from jointlab.analytic.inputs import Array, Real

# At this inelasticity the peak force is 5 % below Hertz's.
NEARLY_RIGID = 0.056


def mobility(thickness: Real, E: Real, nu: Real, density: Real) -> Real:
    """The speed of the struck point for each newton, 1/(8·√(ρ·h·D)), in mm/(s·N)."""
    rigidity = E * thickness**3 / (12 * (1 - nu**2))
    return 1 / (8 * np.sqrt(1e-12 * density * thickness * rigidity))


def wave_reach(mobility: Real, thickness: Real, density: Real, duration: Real) -> Real:
    """How far bending waves of the blow's own frequency run while it lasts, 2·√(π·t)·(D/ρh)^¼."""
    return 2 * np.sqrt(np.pi * duration / (8e-12 * density * thickness * mobility))


@dataclass(frozen=True)
class Blow:
    """In units of Hertz's approach and force on a rigid support, and of that approach over the velocity."""

    time: Array
    force: Array
    approach: float
    peak_force: float
    restitution: float


def collide(inelasticity: float, law: Callable[[Real], Real] = lambda approach: approach**1.5) -> Blow:
    """x' = u − λ·F(x) and u' = −(5/4)·F(x), for the approach x and the striker's speed u.

    The `inelasticity` λ is the mobility times Hertz's force over the velocity.

    >>> round(collide(0).time[-1].item(), 3), round(collide(0).restitution, 5)
    (2.943, 1.0)
    """
    from scipy.integrate import solve_ivp

    def rates(_: float, state: Array) -> tuple[float, float]:
        force = law(max(state[0], 0))
        return state[1] - inelasticity * force, -1.25 * force

    def deepest(time: float, state: Array) -> float:
        return rates(time, state)[0]

    def parted(_: float, state: Array) -> float:
        return float(state[0] - 1e-7 / (1 + inelasticity))  # a very thin plate only ever nears zero

    parted.terminal, parted.direction = True, -1  # type: ignore[attr-defined]
    span, method = (0, 100 * (1 + inelasticity)), "DOP853" if inelasticity < 10 else "Radau"
    motion = solve_ivp(rates, span, (0, 1), method, dense_output=True, events=(deepest, parted), rtol=1e-8, atol=1e-14)
    top, approach = motion.t_events[0][0], float(motion.y_events[0][0, 0])
    time = np.r_[np.linspace(0, top, 31), np.linspace(top, motion.t[-1], 31 if inelasticity < 0.5 else 91)[1:]]
    force = law(np.maximum(motion.sol(time)[0], 0))
    return Blow(time, force, approach, float(law(approach)), max(float(-motion.y[1, -1]), 0))
