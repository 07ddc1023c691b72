"""What a joint's formulas say about one case."""

from dataclasses import dataclass, field

from jointlab.analytic.inputs import Array, Real

# Columns of equal length, each headed "name [unit]". The first is the abscissa.
Curve = dict[str, Array]
# Past this slope or strain, terms that a linear model drops are a few per cent of those that it keeps.
SMALL_ROTATION = 0.05


def rotation_warning(subject: str, angle: float) -> list[str]:
    """One warning if an angle in rad is not small, and none otherwise."""
    if abs(angle) <= SMALL_ROTATION:
        return []
    return [f"{subject} by {abs(angle):.2g} rad. Every model assumes small displacements and rotations."]


@dataclass(frozen=True)
class Check:
    """A design check of `value` against `limit`. A failed check is still a result."""

    name: str
    value: float
    limit: float
    passed: bool
    unit: str = ""
    note: str = ""

    @classmethod
    def at_most(cls, name: str, value: Real, limit: Real, unit: str, note: str = "") -> "Check":
        return cls(name, float(value), float(limit), bool(value <= limit), unit, note)

    @classmethod
    def at_least(cls, name: str, value: Real, limit: Real, unit: str, note: str = "") -> "Check":
        return cls(name, float(value), float(limit), bool(value >= limit), unit, note)


@dataclass
class Handbook:
    """Formula values with their units, in the order in which they are reported."""

    values: dict[str, float] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    curves: dict[str, Curve] = field(default_factory=dict)

    def add(self, name: str, value: Real, unit: str) -> None:
        self.values[name] = float(value)
        self.units[name] = unit
