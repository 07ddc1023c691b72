"""A short polynomial that stands in for FE results, and prints itself as Python and LaTeX."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from jointlab.analytic.inputs import Real, scalar


class OutOfRangeWarning(UserWarning):
    """A fitted formula was used outside the range on which it was fitted."""


@dataclass(frozen=True)
class Variable:
    """An input, which enters the polynomial as value/scale or as the logarithm of that."""

    name: str
    low: float
    high: float
    scale: float = 1.0
    logarithmic: bool = False

    def reduce(self, value: Real) -> Real:
        ratio = np.divide(value, self.scale)
        return np.log(ratio) if self.logarithmic else ratio

    def covers(self, value: Real) -> bool:
        margin = 1e-9 * (self.high - self.low)
        return bool(np.all(np.greater_equal(value, self.low - margin) & np.less_equal(value, self.high + margin)))


@dataclass(frozen=True)
class ShortFormula:
    variables: tuple[Variable, ...]
    terms: tuple[tuple[float, tuple[int, ...]], ...]  # a coefficient, and each variable's power
    error: float = 0.0  # the greatest relative error on cases left out of the fit
    left_out: int = 0

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "ShortFormula":
        variables = tuple(Variable(**variable) for variable in data["variables"])
        return cls(variables, tuple((c, tuple(powers)) for c, powers in data["terms"]), data["error"], data["left_out"])

    def covers(self, *values: Real) -> bool:
        return all(variable.covers(value) for variable, value in zip(self.variables, values, strict=True))

    def __call__(self, *values: Real) -> Real:
        for variable, value in zip(self.variables, values, strict=True):
            if not variable.covers(value):
                message = f"{variable.name} is outside {variable.low:g}–{variable.high:g}, where this was fitted"
                warnings.warn(message, OutOfRangeWarning, stacklevel=3)
        reduced = np.stack(np.broadcast_arrays(*map(Variable.reduce, self.variables, values)), axis=-1)
        return scalar(sum(coefficient * np.prod(reduced**powers, axis=-1) for coefficient, powers in self.terms))

    def _sum(self, power: Callable[[int, int], str], times: str, number: Callable[[float], str]) -> str:
        text = ""
        for coefficient, powers in self.terms:
            factors = [number(abs(coefficient)), *(power(i + 1, p) for i, p in enumerate(powers) if p)]
            text += (" - " if coefficient < 0 else " + ") + times.join(factors)
        return text.removeprefix(" + ").strip()

    def python(self, name: str = "factor") -> str:
        names = [variable.name.replace(".", "_") for variable in self.variables]
        lines = ["from math import log", "", ""] if any(v.logarithmic for v in self.variables) else []
        lines.append(f"def {name}({', '.join(names)}):")
        for i, (argument, v) in enumerate(zip(names, self.variables, strict=True), start=1):
            ratio = argument if v.scale == 1 else f"{argument} / {v.scale:g}"
            lines.append(f"    x{i} = {f'log({ratio})' if v.logarithmic else ratio}  # {v.low:g} to {v.high:g}")
        body = self._sum(lambda i, p: f"x{i}" if p == 1 else f"x{i}**{p}", " * ", repr)
        return "\n".join([*lines, f"    return {body}"])

    def latex(self) -> str:
        def number(value: float) -> str:
            mantissa, _, exponent = f"{value:.10g}".partition("e")
            return rf"{mantissa}\cdot 10^{{{int(exponent)}}}" if exponent else mantissa

        definitions = []
        for i, v in enumerate(self.variables, start=1):
            ratio = r"\mathrm{" + v.name.replace("_", r"\_") + "}" + ("" if v.scale == 1 else f"/{number(v.scale)}")
            definitions.append(f"x_{{{i}}} = " + (rf"\ln({ratio})" if v.logarithmic else ratio))
        body = self._sum(lambda i, p: f"x_{{{i}}}" if p == 1 else f"x_{{{i}}}^{{{p}}}", r"\,", number)
        return r",\quad ".join([f"K = {body}", *definitions])
