"""Units. The usual spellings are looked up, in any letter case; pint, which is slow to load, does the rest."""

import math
import re
from functools import cache
from typing import Any

from jointlab.analytic.errors import InputError

# For each unit of ours: pint's name for it, and how many of it the usual spellings are.
UNITS: dict[str, tuple[str, dict[str, float]]] = {
    "mm": ("mm", {"mm": 1, "um": 1e-3, "cm": 10, "m": 1e3, "in": 25.4}),
    "µm": ("um", {"um": 1, "mm": 1e3}),
    "mm²": ("mm**2", {"mm^2": 1}),
    "N": ("N", {"N": 1, "kN": 1e3}),
    "N/mm": ("N/mm", {"N/mm": 1}),
    "N·m": ("N*m", {"N*m": 1, "kN*m": 1e3, "N*mm": 1e-3}),
    "N·m/rad": ("N*m/rad", {"N*m/rad": 1}),
    "MPa": ("MPa", {"MPa": 1, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "N/mm^2": 1, "bar": 0.1}),
    "mm³/N": ("mm**3/N", {"mm^3/N": 1}),
    "kg": ("kg", {"kg": 1, "g": 1e-3}),
    "kg/m³": ("kg/m**3", {"kg/m^3": 1, "g/cm^3": 1e3}),
    "m/s": ("m/s", {"m/s": 1}),
    "s": ("s", {"s": 1, "ms": 1e-3, "us": 1e-6}),
    "rpm": ("rpm", {"rpm": 1}),
    "°C": ("degC", {"degC": 1}),
    "1/K": ("1/K", {"1/K": 1}),
    "deg": ("deg", {"deg": 1, "rad": 180 / math.pi}),
    "rad": ("rad", {"rad": 1, "mrad": 1e-3, "urad": 1e-6, "deg": math.pi / 180}),
    "": ("", {"%": 0.01}),
}
_WORDS = {
    **{"мм": "mm", "мкм": "um", "см": "cm", "м": "m", "кг": "kg", "г": "g", "с": "s", "мс": "ms", "мкс": "us"},
    **{"н": "N", "кн": "kN", "кгс": "kgf", "па": "Pa", "кпа": "kPa", "мпа": "MPa", "гпа": "GPa", "к": "K"},
    **{"нм": "Nm", "рад": "rad", "град": "deg", "об": "rev", "мин": "min", "хв": "min", "гц": "Hz"},
    **{"mil": "thou", "mils": "thou", "mkm": "um", "psi": "psi", "ksi": "ksi", "lbf": "lbf"},
}
# Spellings that mean something else to pint, by the unit wanted.
_IN_CONTEXT = {
    "N·m": {"nm": "N*m", "knm": "kN*m", "nmm": "N*mm"},
    "°C": {"c": "degC", "s": "degC", "f": "degF", "k": "K"},
    "rpm": {
        "rev/min": "rpm",
        "1/min": "rpm",
        "min^-1": "rpm",
        "hz": "rps",
        "1/s": "rps",
        "s^-1": "rps",
        "rev/s": "rps",
    },
    "1/K": {"1/degc": "1/K"},
}
_SYMBOLS = str.maketrans({"µ": "u", "μ": "u", "Μ": "u", "·": "*", "⋅": "*", "×": "*", "∙": "*", "º": "°", "℃": "°C"})
_SUPERSCRIPTS = str.maketrans("⁻¹²³⁴", "-1234")


def _spell(unit: str, wanted: str) -> str:
    text = unit.strip().translate(_SYMBOLS).replace("**", "^")
    text = re.sub("[⁻¹²³⁴]+", lambda match: "^" + match[0].translate(_SUPERSCRIPTS), text)
    text = re.sub(r"°\s*F", "degF", re.sub(r"°\s*[CcСс]", "degC", text)).replace("°", "deg")
    text = re.sub(r"(?<=[^\W\d])([234])\b", r"^\1", text)
    text = re.sub(r"[^\W\d]+", lambda word: _WORDS.get(word[0].lower(), word[0]), text)
    text = re.sub(r"(?<=\w)[ .-]+(?=[^\W\d])", "*", re.sub(r"\s*([*/^])\s*", r"\1", text))
    text = "1" + text if text.startswith("/") else text
    return _IN_CONTEXT.get(wanted, {}).get(text.lower(), text)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def convert(value: float, unit: str, wanted: str) -> float:
    """
    >>> convert(40, "мкм", "mm"), round(convert(30, "Mpsi", "MPa"))
    (0.04, 206843)
    """
    spelt, (target, usual) = _spell(unit, wanted), UNITS[wanted]
    if unit == wanted or (not wanted and spelt in ("-", "1")):
        return value
    for spelling, factor in usual.items():
        if spelling.lower() == spelt.lower():
            return float(f"{value * factor:.15g}")
    mend = f"give it in {wanted} or a like unit" if wanted else "give a plain number"
    # pint evaluates what it parses, so it sees only products of names with small powers.
    name = r"\(?(?:[A-Za-z_]{1,24}|1)(?:\^-?\d)?\)?"
    if not re.fullmatch(rf"{name}(?:[*/]{name}){{0,5}}", spelt):
        raise InputError(f"{unit!r} is not a unit; {mend}")
    try:
        quantity = _registry().Quantity(value, spelt)
    except Exception:  # pint's parser raises errors of many kinds
        raise InputError(f"{unit!r} is not a unit; {mend}") from None
    # Root units keep the radian, which tells an angle from a plain number.
    if quantity.to_root_units().units != _registry().Quantity(1, target).to_root_units().units or "delta" in spelt:
        raise InputError(f"{unit} has the wrong dimension; {mend}")
    return float(f"{quantity.to(target).magnitude:.15g}")


def is_usual(unit: str) -> bool:
    """Whether the text is one of the usual spellings of a length, force, torque or stress."""
    return any(_spell(unit, wanted).lower() in map(str.lower, UNITS[wanted][1]) for wanted in ("mm", "N", "N·m", "MPa"))
