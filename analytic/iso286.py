"""ISO 286 limits and fits: every letter, grades IT1 to IT18, sizes up to 3150 mm. Deviations are in µm."""

import math
import re
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from jointlab.analytic import iso286_tables as tables
from jointlab.analytic.errors import InputError

SMALL, LARGEST = 500, 3150  # mm
LETTERS = (*tables.BELOW, "js", "j", *tables.ABOVE)
# Drawings typed on a Cyrillic keyboard use the letters that look the same.
_LOOKALIKES = str.maketrans("АВСЕНКМРТХасекрух", "ABCEHKMPTXacekpyx")
_FIT = re.compile(r"[Øø⌀∅Фф]?(\d+(?:[.,]\d+)?)?([A-Z][A-Za-z]?\d+)[-–/\\:]?([a-z]+\d+)")


class _Undefined(Exception):
    """The standard has no entry here."""


@dataclass(frozen=True)
class Limits:
    lower: float
    upper: float


@dataclass(frozen=True)
class Fit:
    """A hole and a shaft. A negative clearance is an interference."""

    hole: Limits
    shaft: Limits

    @property
    def min_clearance(self) -> float:
        return _tidy(self.hole.lower - self.shaft.upper)

    @property
    def max_clearance(self) -> float:
        return _tidy(self.hole.upper - self.shaft.lower)

    @property
    def interferences(self) -> tuple[float, float]:
        """The least and the greatest, in mm."""
        return -self.max_clearance / 1000, -self.min_clearance / 1000

    def to_dict(self) -> dict[str, dict[str, float]]:
        return {
            "hole": dict(vars(self.hole)),
            "shaft": dict(vars(self.shaft)),
            "clearance": {"min": self.min_clearance, "max": self.max_clearance},
        }


def _tidy(value: float) -> float:
    return int(value) if value == int(value) else round(value, 2)


def _look_up(table: Mapping[Any, str], key: int | str, size: float) -> float:
    bands: tuple[tuple[int, ...], ...] = tables.MAIN_EDGES, tables.FINE_EDGES
    if size > SMALL:
        table = {} if table in (tables.SHAFT_J, tables.HOLE_J) else tables.LARGE
        bands = tables.LARGE_EDGES, tables.LARGE_FINE_EDGES
    values = table.get(key, "").split()
    if not values or (entry := values[bisect_left(bands[len(values) > len(bands[0])], size)]) == "-":
        raise _Undefined
    return float(entry)


def tolerance(size: float, grade: int) -> float:
    """The standard tolerance of a grade.

    >>> tolerance(49, 7)
    25
    """
    if not 0 < size <= LARGEST:
        raise InputError(f"size = {size:g}: ISO 286 fits are defined over 0 and up to {LARGEST} mm")
    if not 1 <= grade <= 18 or (grade >= 14 and size <= 1):
        raise InputError(f"grade IT{grade} is not defined at {size:g} mm; use IT1 to IT{13 if size <= 1 else 18}")
    if grade >= 12:
        return 10 * tolerance(size, grade - 5)
    return _tidy(_look_up(tables.TOLERANCES, grade, size))


def _shaft_lower(size: float, letter: str, grade: int) -> float:
    if letter in ("a", "b") and size <= 1:
        raise _Undefined
    if letter in tables.BELOW:
        return -_look_up(tables.BELOW, letter, size) - tolerance(size, grade)
    if letter == "js":
        return -tolerance(size, grade) / 2
    if letter == "j":
        return -_look_up(tables.SHAFT_J, grade, size)
    if letter == "k" and not 4 <= grade <= 7:
        return 0
    return _look_up(tables.ABOVE, letter, size)


def _hole_upper(size: float, letter: str, grade: int) -> float:
    if letter == "j":
        return _look_up(tables.HOLE_J, grade, size)
    if letter not in tables.ABOVE:
        return -_shaft_lower(size, letter, grade)
    mirrored = -_look_up(tables.ABOVE, letter, size)
    if size > SMALL and (letter != "k" or grade <= 8):
        return mirrored
    if (letter, grade) == ("m", 6) and 250 < size <= 315:
        return -9  # the standard's one exception to its rule
    if grade <= (8 if letter in ("k", "m", "n") else 7):
        if size <= 3:
            return mirrored
        if grade < 3:
            raise _Undefined
        # The Δ rule: a fit on a plain shaft then equals its twin in a plain hole.
        return mirrored + tolerance(size, grade) - tolerance(size, grade - 1)
    if (letter == "k" and size > 3) or (letter == "n" and size <= 1):
        raise _Undefined
    return 0 if letter == "n" and size > 3 else mirrored


def limits(size: float, designation: str) -> Limits:
    """The deviations of a hole (capitals) or a shaft (small letters) of `size` mm.

    >>> limits(49, "u6")
    Limits(lower=70, upper=86)
    """
    match = re.fullmatch(r"([A-Z]{1,2}|Js|[a-z]{1,2})([1-9][0-9]?)", designation)
    if not match or match[1].lower() not in LETTERS:
        raise InputError(f"{designation!r} is no ISO 286 class; write a letter and a grade, as H7 or u6")
    letter, grade = match[1].lower(), int(match[2])
    width = tolerance(size, grade)
    try:
        is_shaft = designation.islower()
        lower = _shaft_lower(size, letter, grade) if is_shaft else _hole_upper(size, letter, grade) - width
    except _Undefined:
        if letter in ("cd", "ef", "fg") and size <= SMALL:
            raise InputError(f"{designation} is not tabulated here above 10 mm; choose another class") from None
        raise InputError(f"ISO 286 does not define {designation} at {size:g} mm; choose another class") from None
    return Limits(_tidy(lower), _tidy(lower + width))


def fit(size: float, designation: str) -> Fit:
    """The limits of a fit such as "H7/u6", "H7-u6" or "Ø49 H7/u6" at `size` mm.

    >>> fit(12, "C10/h9").min_clearance
    95
    """
    match = _FIT.fullmatch("".join(designation[:80].translate(_LOOKALIKES).split()))
    if not match:
        raise InputError(f"fit = {designation[:80]!r}: write the hole in capitals, then the shaft, as H7/u6")
    drawn, hole, shaft = match.groups()
    try:
        if drawn and not math.isclose(float(drawn.replace(",", ".")), size):
            raise InputError(f"it is for {drawn} mm, but the diameter is {size:g} mm; correct one of them")
        return Fit(limits(size, hole), limits(size, shaft))
    except InputError as error:
        raise InputError(f"fit = {designation!r}: {error}") from None
