"""Values that know their dimension. They are held in mm, N, s and K, and angles in rad."""

import math
import re
from dataclasses import dataclass

from jointlab.analytic.inputs import Real

Dimension = tuple[float, ...]
BASES = ("mm", "N", "s", "K")
NONE: Dimension = (0, 0, 0, 0)
# The units of bare numbers: how many of the base units each is, and its dimension.
_DEFAULTS: dict[str, tuple[float, Dimension]] = {
    "": (1, NONE),
    "mm": (1, (1, 0, 0, 0)),
    "mm²": (1, (2, 0, 0, 0)),
    "N": (1, (0, 1, 0, 0)),
    "N/mm": (1, (-1, 1, 0, 0)),
    "N·m": (1000, (1, 1, 0, 0)),
    "MPa": (1, (-2, 1, 0, 0)),
    "MPa√m": (1000**0.5, (-1.5, 1, 0, 0)),
    "mm³/N": (1, (3, -1, 0, 0)),
    "kg": (1e-3, (-1, 1, 2, 0)),
    "kg/m³": (1e-12, (-4, 1, 2, 0)),
    "m/s": (1000, (1, 0, -1, 0)),
    "s": (1, (0, 0, 1, 0)),
    "rpm": (math.pi / 30, (0, 0, -1, 0)),
    "K": (1, (0, 0, 0, 1)),
    "1/K": (1, (0, 0, 0, -1)),
    "µm": (1e-3, (1, 0, 0, 0)),
    "N·m/rad": (1000, (1, 1, 0, 0)),
    "°C": (1, (0, 0, 0, 1)),
    "°F": (5 / 9, (0, 0, 0, 1)),
    "W/(m·K)": (1, (0, 1, -1, -1)),
    "J/(kg·K)": (1e6, (2, 0, -2, -1)),
    "W/(m²·K)": (1e-3, (-1, 1, -1, -1)),
    "deg": (math.pi / 180, NONE),
    "rad": (1, NONE),
}


@dataclass(frozen=True)
class Measure:
    """A `pure` number has met no unit, and so takes whichever one is wanted."""

    value: Real
    dimension: Dimension = NONE
    pure: bool = False
    unit: str = ""  # of a parameter, as that of a temperature or an angle says more than its dimension

    @classmethod
    def of(cls, value: Real, unit: str) -> "Measure":
        """From a default unit, or from a product of base units as `default_unit` spells it."""
        if unit in _DEFAULTS:
            return cls(value * _DEFAULTS[unit][0], _DEFAULTS[unit][1], not unit, unit)
        powers = dict(re.findall(r"(\w+)\^(-?[\d.]+)", unit))
        return cls(value, tuple(float(powers.get(base, 0)) for base in BASES))


def is_default(unit: str) -> bool:
    return unit in _DEFAULTS or bool(re.fullmatch(r"(?:(?:mm|N|s|K)\^-?\d+(?:\.\d+)?\*?)+", unit))


def default_unit(dimension: Dimension) -> str:
    """
    >>> default_unit((-2, 1, 0, 0)), default_unit((4, 0, 0, 0))
    ('MPa', 'mm^4')
    """
    named = next((unit for unit, (_, own) in _DEFAULTS.items() if own == dimension), None)
    spelt = "*".join(f"{base}^{power:g}" for base, power in zip(BASES, dimension, strict=True) if power)
    return spelt if named is None else named


class Parameter(float):
    """A number in the default `unit` of its dimension."""

    unit = ""

    @classmethod
    def of(cls, value: float, unit: str) -> "Parameter":
        parameter = cls(value)
        parameter.unit = unit
        return parameter

    @property
    def measure(self) -> Measure:
        return Measure.of(float(self), self.unit)

    def written(self) -> float | str:
        return with_unit(self, self.unit) if self.unit else float(self)


class UnitName(str):
    """A unit as the user wrote it, with what one of it is worth."""

    measure = Measure(1.0)

    @classmethod
    def of(cls, word: str, measure: Measure | None = None) -> "UnitName":
        """Without a `measure` it must be a default unit, or a `UnitName` already."""
        unit = cls(word)
        unit.measure = measure or getattr(word, "measure", None) or Measure.of(1, word)
        return unit


def with_unit(value: float, unit: str) -> str:
    """A number as text that reads back exactly. 7.850 gains a digit, or it could be read as thousands."""
    number = re.sub(r"\.\d{3}$", r"\g<0>0", repr(float(value)))
    return f"{number} {unit}"
