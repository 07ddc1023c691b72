"""Words for a joint's keys and quantities, and its formulas with their numbers put in.

A joint's file of terms is TOML. `headlines` and `intermediate` list quantities. Under `[quantities]` each has a name,
a meaning, and any number of expressions, of which the first that gives the reported value is shown. `[symbols]` says
what the expressions' names stand for, and `[keys]` has a line of help for each key. N stands for any number in a name.
"""

import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Case, expressions, value_of
from jointlab.analytic.inputs.dimensions import Measure
from jointlab.studies.registry import joint_named
from jointlab.studies.result import Result

FOLDER = Path(__file__).parent / "joints" / "terms"
_NAMES = re.compile(rf"(?<![\w.]){expressions.NAME}(?:\.\w+)*(?![\w.]|\s*\()")
_PLACE = re.compile(r"[\w.\[\]]+")  # in a case, or the name of a quantity


@dataclass(frozen=True)
class Term:
    name: str
    meaning: str = ""
    is_intermediate: bool = False


@dataclass(frozen=True)
class Working:
    """name = formula = numbers = value."""

    name: str
    formula: str
    numbers: str
    value: float
    unit: str = ""


@cache
def _read(model: str) -> dict[str, Any]:
    files = [FOLDER / "shared.toml", joint_named(model).terms or FOLDER / f"{model}.toml"]
    shared, own = (tomllib.loads(file.read_text("utf-8")) if file.is_file() else {} for file in files)
    return own | {table: shared.get(table, {}) | own.get(table, {}) for table in ("quantities", "keys", "symbols")}


def _entry(model: str, name: str) -> list[str]:
    """A part's name, as in hub_yielded_share, may stand for PART."""
    known, number = _read(model)["quantities"], re.search(r"\d[\d.]*", name)
    general = name.replace(number[0], "N") if number else name
    if name in known or general in known:
        return known.get(name) or [text.replace("{N}", number[0] if number else "") for text in known[general]]
    for pattern, entry in known.items():
        if pattern.startswith("PART") and name.endswith(pattern[4:]):
            return [text.replace("{PART}", name.removesuffix(pattern[4:]).replace("_", " ")) for text in entry]
    return [name.replace("_", " ").capitalize()]


def term(result: Result, name: str) -> Term:
    if own := result.inputs.get("quantities", {}).get(name):  # a custom model's
        return Term(name.replace("_", " ").capitalize(), _meaning(own))
    label, meaning = (*_entry(result.model, name), "")[:2]
    return Term(label, meaning, re.sub(r"\d[\d.]*", "N", name) in _read(result.model).get("intermediate", ()))


def _meaning(quantity: Mapping[str, Any]) -> str:
    """Of a custom model's quantity, from its settings."""
    details = {"depth": ", {} mm beneath the hot spot", "mean_depth": ", as a mean down to {} mm", "angle": ", at {}°"}
    where = " along a line" * ("along" in quantity) + "".join(
        words.format(f"{quantity[key]:g}" if isinstance(quantity[key], float) else quantity[key])
        for key, words in details.items()
        if key in quantity
    )
    return f"{quantity['take']} of {quantity['field']} on {', '.join(quantity['on'])}{where}"


def headlines(result: Result) -> list[str]:
    """The quantities that answer the case's question. By default they are the first that FE has solved."""
    listed = [name for name in _read(result.model).get("headlines", ()) if name in result.quantities]
    solved = [name for name, quantity in result.quantities.items() if quantity.status != "formula_only"]
    return (listed or solved or list(result.quantities))[:3]


def help_for(model: str, key: str) -> str:
    """By its whole name, or else by the longest tail of that."""
    words, known = key.split("."), _read(model)["keys"]
    return next((known[tail] for start in range(len(words)) if (tail := ".".join(words[start:])) in known), "")


class _Numbers(Mapping[str, Measure]):
    """What each name in a formula stands for. Those that are worked out leave their `steps`."""

    def __init__(self, case: Case, result: Result) -> None:
        self.case, self.result, self.symbols = case, result, _read(case.model)["symbols"]
        self.steps: dict[str, Working] = {}

    def number(self, name: str) -> float:
        text = self.symbols.get(name, name)
        if not _PLACE.fullmatch(text):
            self.steps[name] = self.steps.get(name) or self.working(name, text)
            return self.steps[name].value
        quantity, parameters = self.result.quantities.get(text), getattr(self.case, "parameters", {})
        value = parameters[text] if text in parameters else quantity.formula if quantity else value_of(self.case, text)
        if not isinstance(value, float | int | None):
            raise InputError(f"{name} is no single number")
        return float(value or 0)

    def __getitem__(self, name: str) -> Measure:
        return Measure(self.number(name), pure=True)

    def __contains__(self, name: object) -> bool:
        return True

    def __iter__(self) -> Iterator[str]:
        return iter(self.symbols)

    def __len__(self) -> int:
        return len(self.symbols)

    def filled_in(self, text: str) -> str:
        def written(name: re.Match[str]) -> str:
            if name[0] in ("pi", "π"):
                return "π"
            number = self.number(name[0])
            return f"{number:.6g}" if number >= 0 else f"({number:.6g})"

        return _typeset(_NAMES.sub(written, text))

    def working(self, name: str, text: str, unit: str = "") -> Working:
        return Working(name, _typeset(text), self.filled_in(text), float(expressions.measure(text, self).value), unit)


def _typeset(text: str) -> str:
    for plain, set_ in (("**2", "²"), ("**3", "³"), ("**", "^"), ("*", "·"), (" - ", " − ")):
        text = re.sub(re.escape(plain) + r"(?![\d.])" * plain[-1].isdigit(), set_, text)
    return re.sub(r"\bpi\b", "π", text)


def workings(case: Case, result: Result) -> Iterator[Working]:
    """Each formula that one line can hold, after the steps that it needs.

    A line is shown only if it gives the reported value, which a sum over discs or the worst of a range may not.
    """
    shown: set[str] = set()
    own = {name: q.formula for name, q in getattr(case, "quantities", {}).items()} | dict(case.formulas or {})
    for name, quantity in result.quantities.items():
        if quantity.formula is None:
            continue
        if text := own.get(name):
            numbers = _Numbers(case, result)
            numbers.symbols, numbers.result = {}, Result(case.model, {}, {}, {})
            is_a_value = re.fullmatch(r"\S+ \S+", text) and not re.search(r"[-+*/] | [-+*/]", text)
            yield Working(
                name, _typeset(text), "" if is_a_value else numbers.filled_in(text), quantity.formula, quantity.unit
            )
            continue
        for text in _entry(case.model, name)[2:]:
            numbers = _Numbers(case, result)
            try:
                working = numbers.working(name, text, quantity.unit)
            except InputError:
                continue
            if math.isclose(working.value, quantity.formula, rel_tol=1e-4, abs_tol=1e-12):
                yield from (step for symbol, step in numbers.steps.items() if symbol not in shown)
                shown.update(numbers.steps)
                yield working
                break


def symbols(case: Case, lines: list[Working]) -> dict[str, str]:
    """The key or quantity behind each symbol that the lines use."""
    used = {name for line in lines for name in _NAMES.findall(line.formula.replace("²", " ").replace("³", " "))}
    return {
        symbol: text
        for symbol, text in _read(case.model)["symbols"].items()
        if symbol in used and _PLACE.fullmatch(text)
    }
