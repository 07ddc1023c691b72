"""Arithmetic in case files. It is parsed here and never run as code, and its dimensions are checked."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from typing import NoReturn

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Real
from jointlab.analytic.inputs.dimensions import NONE, Dimension, Measure, default_unit, is_default
from jointlab.analytic.inputs.schema import suggestion

MAX_LENGTH, MAX_DEPTH, MAX_POWER = 1000, 32, 100
NAME = r"[^\W\d]\w*"
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|{NAME}(?:\.\w+)*|\*\*|\S")
SIGNS = str.maketrans({"^": "**", "·": "*", "×": "*", "−": "-", "–": "-", "²": "**2", "³": "**3"})
_OF_NUMBERS: dict[str, Callable[[Real], Real]] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "log10")},
    **{"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "ln": np.log, "radians": np.radians},
}
_OF_LIKE_VALUES = {"min": np.minimum, "max": np.maximum, "hypot": np.hypot, "atan2": np.arctan2}
_ZEROS = {"°C": 0.0, "°F": -160 / 9, "K": -273.15}  # in °C
_ANGLES = ("deg", "rad")
FUNCTIONS = ("sqrt", "abs", *_OF_NUMBERS, *_OF_LIKE_VALUES)


def measure(text: str, names: Mapping[str, Measure], unit: Measure | None = None) -> Measure:
    """The value of an expression. A pure number that is added to a value of the kind of `unit` is in that unit.

    >>> measure("2*W + 1", {"W": Measure.of(3, "mm")}, Measure.of(1, "mm")).value.item()
    7.0
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"longer than the limit of {MAX_LENGTH} characters; name its parts as parameters")
    number, _, symbol = text.partition(" ")
    if symbol and is_default(symbol) and re.fullmatch(f"-?{_NUMBER}", number):
        return Measure.of(float(number), symbol)
    with np.errstate(all="ignore"):
        found = _Parser(text, names, unit).whole()
    if not np.isfinite(found.value).all():
        raise InputError("has no finite value; look for a division by zero, or the root or logarithm of a negative")
    return found


def evaluate(text: str, names: Mapping[str, Measure], unit: Measure, symbol: str) -> Real:
    """The value in a `unit`, which is spelt `symbol`."""
    found = measure(text, names, unit)
    if found.pure:
        return found.value
    if found.dimension != unit.dimension:
        raise InputError(
            f"has the wrong dimension: it gives {_words(found.dimension)} where {symbol or 'a number'} is wanted; "
            "check its terms, and give each parameter its unit"
        )
    if symbol in ("°C", "degC"):
        return found.value + _zero(text, names)
    return found.value / unit.value


def _units_in(text: str, names: Mapping[str, Measure]) -> set[str]:
    return {names[word].unit for word in re.findall(NAME, text) if word in names}


def _scale(text: str, names: Mapping[str, Measure]) -> str:
    """A temperature is on the scale of its parameters. Beside degrees, kelvins are a difference."""
    number, _, symbol = text.partition(" ")
    scales = {symbol} if re.fullmatch(f"-?{_NUMBER}", number) and symbol in _ZEROS else _units_in(text, names)
    if {"°C", "°F"} <= scales:
        raise InputError("it mixes °C and °F; give its parameters in one of them")
    return next((scale for scale in _ZEROS if scale in scales), "")


def adds_to_kelvins(text: str, names: Mapping[str, Measure]) -> bool:
    """As 20 + rise does. Its plain number is then taken to be in °C."""
    if _scale(text, names) != "K" or not _units_in(text, names):
        return False
    used = {word: names[word] for word in re.findall(NAME, text) if word in names}
    zeroed = {word: replace(each, value=0 * each.value) if each.unit == "K" else each for word, each in used.items()}
    with np.errstate(all="ignore"):
        return bool(np.any(_Parser(text, zeroed, Measure.of(1, "K")).whole().value))


def _zero(text: str, names: Mapping[str, Measure]) -> float:
    return 0 if adds_to_kelvins(text, names) else _ZEROS.get(_scale(text, names), 0)


def own_unit(text: str, names: Mapping[str, Measure], found: Measure) -> str:
    """For a parameter that follows from others: their scale of temperature, or that it is an angle as they are."""
    if found.dimension == Measure.of(1, "K").dimension:
        return _scale(text, names)
    angles = [word for word in re.findall(NAME, text) if word in names and names[word].unit in _ANGLES]
    is_an_angle = angles and not re.search(r"(?<!a)(?:sin|cos|tan)|/\s*\(?(?:" + "|".join(angles) + r")\b", text)
    return "rad" if found.dimension == NONE and is_an_angle else ""


def _words(dimension: Dimension) -> str:
    return default_unit(dimension) or "a plain number"


def _dimension(powers: Real) -> Dimension:
    return tuple(round(float(power), 9) + 0.0 for power in powers)


class _Parser:
    """Recursive descent, with Python's order of operations."""

    def __init__(self, text: str, names: Mapping[str, Measure], unit: Measure | None) -> None:
        self.tokens = ["", *reversed(_TOKEN.findall(text.translate(SIGNS)))]
        self.names, self.unit, self.depth = names, unit, 0
        self.in_degrees = False  # within radians(), where an angle must not be converted twice

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def refuse(self) -> NoReturn:
        token = self.tokens[-1]
        if re.match(NAME, token):
            raise InputError(
                f"{token!r} follows without an operator; write * to multiply, and make a value with a unit a parameter"
            )
        place = f"{token!r} is out of place" if token else "it ends too soon"
        raise InputError(f"not an expression: {place}; use numbers, parameters, + - * / ** and brackets")

    def whole(self) -> Measure:
        value = self.sum()
        return self.refuse() if self.tokens[-1] else value

    def sum(self) -> Measure:
        value = self.product()
        while sign := self.take("+", "-"):
            value = self.combined(np.add if sign == "+" else np.subtract, value, self.product())
        return value

    def product(self) -> Measure:
        value = self.signed()
        while sign := self.take("*", "/"):
            other, (operation, power) = self.signed(), (np.multiply, 1) if sign == "*" else (np.divide, -1)
            dimension = _dimension(np.add(value.dimension, np.multiply(power, other.dimension)))
            value = Measure(operation(value.value, other.value), dimension, value.pure and other.pure)
        return value

    def signed(self) -> Measure:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError(f"nested past the limit of {MAX_DEPTH} levels; name its parts as parameters")
        if sign := self.take("+", "-"):
            value = self.signed()
            value = Measure(-value.value, value.dimension, value.pure) if sign == "-" else value
        else:
            value = self.atom()
            value = _power(value, self.signed()) if self.take("**") else value
        self.depth -= 1
        return value

    def atom(self) -> Measure:
        if self.take("("):
            value = self.sum()
            return value if self.take(")") else self.refuse()
        if re.fullmatch(_NUMBER, self.tokens[-1]):
            return Measure(np.float64(self.tokens.pop()), pure=True)
        if not re.match(NAME, self.tokens[-1]):
            self.refuse()
        name = self.tokens.pop()
        if self.take("("):
            return self.call(name)
        if name in ("pi", "π"):
            return Measure(np.float64(np.pi), pure=True)
        if name not in self.names:
            known = suggestion(name, self.names) if self.names else "define it under [parameters]"
            raise InputError(f"{name[:60]} is an unknown name, and names are never units; {known}")
        found = self.names[name]
        return Measure(np.degrees(found.value)) if self.in_degrees and found.unit in _ANGLES else found

    def call(self, name: str) -> Measure:
        if name not in FUNCTIONS:
            raise InputError(f"{name[:60]} is no function here; choose from {', '.join(FUNCTIONS)}")
        outside = self.in_degrees
        self.in_degrees = name == "radians" or (outside and name not in _OF_NUMBERS)
        first, others = self.sum(), []
        while self.take(","):
            others.append(self.sum())
        self.in_degrees = outside
        if not self.take(")"):
            self.refuse()
        if bool(others) != (name in _OF_LIKE_VALUES) or (name == "atan2" and len(others) > 1):
            raise InputError(f"{name} takes {'two values' if name in _OF_LIKE_VALUES else 'one value'}")
        if others:
            value = reduce(lambda a, b: self.combined(_OF_LIKE_VALUES[name], a, b), others, first)
            return Measure(value.value, NONE, value.pure) if name == "atan2" else value
        if name == "sqrt":
            return _power(first, Measure(0.5, pure=True))
        if name == "abs":
            return Measure(np.abs(first.value), first.dimension, first.pure)
        if first.dimension != NONE:
            raise InputError(f"has the wrong dimension: {name} takes a plain number, and not {_words(first.dimension)}")
        return Measure(_OF_NUMBERS[name](first.value), NONE, first.pure)

    def combined(self, operation: Callable[[Real, Real], Real], first: Measure, second: Measure) -> Measure:
        first, second = self.like(first, second), self.like(second, first)
        if first.dimension != second.dimension:
            terms = f"{_words(first.dimension)} and {_words(second.dimension)}"
            raise InputError(f"has the wrong dimension: it combines {terms}; check its terms")
        return Measure(operation(first.value, second.value), first.dimension, first.pure and second.pure)

    def like(self, value: Measure, other: Measure) -> Measure:
        """A pure number in the other's dimension, if it is zero or that is the key's own."""
        if value.pure and other.dimension != NONE:
            if not np.any(value.value):
                return Measure(value.value, other.dimension)
            if self.unit and other.dimension == self.unit.dimension and self.depth <= 1:
                return Measure(value.value * self.unit.value, other.dimension)
        return value


def _power(base: Measure, exponent: Measure) -> Measure:
    if exponent.dimension != NONE or (base.dimension != NONE and np.ndim(exponent.value)):
        raise InputError("has the wrong dimension: an exponent must be a plain number")
    if not np.all(np.abs(exponent.value) <= MAX_POWER):
        raise InputError(f"has a power past the limit of {MAX_POWER}; check it")
    dimension = NONE if base.dimension == NONE else _dimension(np.multiply(base.dimension, exponent.value))
    return Measure(np.power(base.value, exponent.value), dimension, base.pure)
