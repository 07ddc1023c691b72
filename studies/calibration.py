"""Measurements against formula and FE, for any joint."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Case
from jointlab.analytic.inputs.schema import value_of
from jointlab.studies import batch, ratios
from jointlab.studies.charts import Band, Chart, Panel, Series
from jointlab.studies.compare import formulas
from jointlab.studies.ratios import Interval, Ratios, Verdict
from jointlab.studies.result import FORMAT, thaw

MAX_FE_CASES = 1000
PLAUSIBLE = (0.2, 5)  # measured over formula; beyond that a slip of units is likelier than a finding


@dataclass(frozen=True)
class Specimen:
    row: int
    label: str
    case: Case
    measured: Mapping[str, float]


@dataclass(frozen=True)
class Observation:
    row: int
    measured: float
    formula: float
    fe: float | None


@dataclass(frozen=True)
class Group:
    """One quantity in one group of specimens: measured over formula, and measured over FE."""

    label: str
    quantity: str
    unit: str
    formula: Ratios
    fe: Ratios | None
    claim: Verdict | None
    data: tuple[Observation, ...]

    def to_dict(self) -> dict[str, Any]:
        parts = thaw(asdict(self))
        return {key: parts.pop(key) for key in ("label", "quantity", "unit")} | parts.pop("formula") | parts

    def panel(self) -> Panel:
        formula, measured = np.array([(o.formula, o.measured) for o in self.data]).T
        x, stats = np.array([min(formula.min(), 0), max(formula.max(), 0)]) * 1.1, self.formula
        series = [
            Series("measured", formula, measured, "points", 0),
            Series(f"mean {stats.mean:.3f}", x, stats.mean * x, colour=0),
        ]
        series.append(Series("formula", x, x, "dashed", -1))
        if solved := [(o.formula, o.fe) for o in self.data if o.fe is not None]:
            series.append(Series("FE", [a for a, _ in solved], [b for _, b in solved], "points", 2))
        if odd := [o for o in self.data if o.row in stats.outliers]:
            series.append(Series("outlier, kept", [o.formula for o in odd], [o.measured for o in odd], "crosses", 3))
        ranges = [("95 % for the next specimen", stats.prediction, -1), ("95 % for the mean", stats.interval, 0)]
        ranges.append(("claim", self.claim.claim if self.claim else None, 1))
        bands = [Band(label, span[0] * x, span[1] * x, x, colour) for label, span, colour in ranges if span]
        return Panel(f"{self.label}: {self.quantity}", f"formula [{self.unit}]", f"value [{self.unit}]", series, bands)


@dataclass(frozen=True)
class Calibration:
    model: str
    groups: tuple[Group, ...]
    ignored_columns: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "model": self.model,
            "groups": [group.to_dict() for group in self.groups],
            "ignored_columns": list(self.ignored_columns),
            "warnings": list(self.warnings),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1, allow_nan=False)

    def charts(self) -> list[Chart]:
        caption = "Bands are for measured over formula."
        panels = [group.panel() for group in self.groups[:24]]
        return [Chart(f"calibration_{i // 2 + 1}", caption, panels[i : i + 2]) for i in range(0, len(panels), 2)]


def calibrate(
    specimens: Sequence[Specimen], keys: Sequence[str] = (), fe: bool = True, claim: Interval | None = None
) -> Calibration:
    """`keys` are the inputs that the data set, against which trends are sought."""
    cases = list(dict.fromkeys(specimen.case for specimen in specimens))
    if fe and len(cases) > MAX_FE_CASES:
        raise InputError(
            f"the data hold {len(cases):,} different cases, over the limit of {MAX_FE_CASES:,}; use --no-fe"
        )
    books = {case: formulas(case) for case in cases}
    solved = {cases[index]: outcome for index, outcome in batch.outcomes(cases)} if fe else {}
    warnings: list[str] = []
    found: dict[tuple[str, str], list[tuple[Specimen, Observation]]] = {}
    for specimen in specimens:
        outcome = solved.get(specimen.case)
        if isinstance(outcome, str):
            warnings.append(f"Row {specimen.row} has no FE result: {outcome}")
        for name, measured in specimen.measured.items():
            formula = books[specimen.case].values.get(name)
            if not formula:
                warnings.append(f"Row {specimen.row} is skipped for {name}: the formula gives nothing to divide by.")
                continue
            quantity = None if outcome is None or isinstance(outcome, str) else outcome[name]
            if quantity and quantity.status in ("singular", "unconverged"):
                warnings.append(f"Row {specimen.row}: the FE value of {name} is {quantity.status}.")
            observation = Observation(specimen.row, measured, formula, quantity.fe or None if quantity else None)
            found.setdefault((specimen.label, name), []).append((specimen, observation))
    if not found:
        raise InputError("no row has both a measurement and a formula value other than zero; check the case")

    def summary(members: list[tuple[Specimen, Observation]], source: str) -> Ratios:
        inputs = {key: np.array([value_of(s.case, key) for s, _ in members]) for key in keys}
        measured, predicted = np.array([(o.measured, getattr(o, source)) for _, o in members]).T
        numeric = {key: values for key, values in inputs.items() if values.dtype.kind in "if"}
        return ratios.summarise(measured, predicted, [o.row for _, o in members], numeric)

    groups = []
    for (label, name), members in found.items():
        if odd := [o for _, o in members if not PLAUSIBLE[0] <= o.measured / o.formula <= PLAUSIBLE[1]]:
            more = f", and {len(odd) - 1} more rows are as far off" if len(odd) > 1 else ""
            warnings.append(
                f"In row {odd[0].row}, {name} is {odd[0].measured / odd[0].formula:.3g} times the formula's{more}. "
                f"Check the units: a column without one is read in {books[members[0][0].case].units[name] or '1'}."
            )
        by_formula, with_fe = summary(members, "formula"), [m for m in members if m[1].fe is not None]
        groups.append(
            Group(
                label,
                name,
                books[members[0][0].case].units[name],
                by_formula,
                summary(with_fe, "fe") if with_fe else None,
                ratios.judge(by_formula, claim) if claim else None,
                tuple(observation for _, observation in members),
            )
        )
    return Calibration(cases[0].model, tuple(groups), warnings=tuple(warnings))
