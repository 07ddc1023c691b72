"""A study as data: text, tables, charts and stress fields, in reading order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from jointlab.analytic.errors import SolveError
from jointlab.studies.charts import Chart
from jointlab.studies.compare import Analysis
from jointlab.studies.result import Result


@dataclass(frozen=True)
class Table:
    """Saved as NAME.csv, and printed on the page unless it is long."""

    name: str
    rows: Sequence[Mapping[str, Any]]
    printed: bool = True


@dataclass(frozen=True)
class StressPicture:
    name: str
    caption: str
    analysis: Analysis
    scene: str = "stress"
    still: int = 0  # which of the scene's pictures


@dataclass(frozen=True)
class Study:
    title: str
    finding: str
    blocks: Sequence[str | Table | Chart | StressPicture]  # text is Markdown
    headlines: Mapping[str, float]
    files: Mapping[str, str] = field(default_factory=dict)


def fe(result: Result, name: str) -> float:
    """An FE value that a study may quote: one that has converged."""
    quantity = result[name]
    if quantity.fe is None or quantity.status != "converged":
        raise SolveError(f"{name} is {quantity.status} for {dict(result.inputs)}")
    return quantity.fe


def fe_with_error(result: Result, name: str) -> tuple[float, float]:
    """An FE value that need not meet the tolerance, because the study quotes its error too."""
    quantity = result[name]
    if quantity.fe is None or quantity.error is None:
        raise SolveError(f"{name} is {quantity.status} for {dict(result.inputs)}")
    return quantity.fe, quantity.error


def formula(result: Result, name: str) -> float:
    return result[name].formula or 0.0


def factor(result: Result, name: str) -> float:
    return fe(result, name) / formula(result, name)


def factor_columns(result: Result, name: str) -> dict[str, float]:
    """A factor and its error, for a table."""
    return {f"{name} factor": factor(result, name), f"{name} ±": (result[name].error or 0) / formula(result, name)}
