"""Formula against FE for one case of any joint."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from typing import TYPE_CHECKING, Any

from jointlab.analytic.errors import InputError
from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs import Case
from jointlab.analytic.inputs.schema import as_inputs
from jointlab.analytic.registry import module_of
from jointlab.studies.result import Quantity, Result

if TYPE_CHECKING:
    from jointlab.fem.convergence import Estimate
    from jointlab.fem.solution import Field


@dataclass(frozen=True)
class Review:
    """What a joint has to add once its FE results are known."""

    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    caveats: dict[str, str] = field(default_factory=dict)  # by quantity, shown beside its value


@dataclass(frozen=True)
class Analysis:
    """A result with what pictures need beside it."""

    case: Case
    result: Result
    fields: Callable[[], "list[Field]"] = list


@cache
def versions(with_fe: bool) -> dict[str, str]:
    found = {}
    for name in ("jointlab", "numpy", *(("scipy", "scikit-fem", "gmsh") if with_fe else ())):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:  # as with a gmsh from the system
            found[name] = "unknown"
    return found


def formulas(case: Case) -> Handbook:
    book: Handbook = module_of(case.model, "analytic").evaluate(case)
    for name, value in book.values.items():
        if not math.isfinite(value):
            raise InputError(f"{name} has no finite value for these inputs; check their sizes and units")
    return book


def _quantity(unit: str, formula: float | None, estimate: "Estimate") -> Quantity:
    if estimate.value is None or estimate.error is None:
        return Quantity(unit, formula, status="singular", exponent=round(estimate.exponent or 0, 3))
    value = float(estimate.value)
    return Quantity(unit, formula, value, float(estimate.error), value / formula if formula else None, estimate.status)


def analyse(case: Case, fe: bool = True, curves: bool = True, wanted: Collection[str] = ()) -> Analysis:
    """Evaluate the formulas and, unless `fe` is false, refine the FE model. Curves can cost extra solves.

    Refinement goes on until the `wanted` quantities have settled, or by default all that have a formula.
    """
    book = formulas(case)
    quantities = {name: Quantity(book.units[name], value) for name, value in book.values.items()}
    result = Result(
        case.model,
        as_inputs(case),
        versions(fe),
        quantities,
        tuple(book.checks),
        tuple(book.warnings),
        tuple(book.notes),
    )
    drawn: dict[str, Any] = book.curves if curves else {}
    if not fe:
        return Analysis(case, replace(result, curves=drawn))

    from jointlab.fem.convergence import refine
    from jointlab.fem.small_motion import large_motion

    model = module_of(case.model, "fem")
    with _one_thread():
        refined = refine(lambda level: model.solve(case, level), wanted or book.values, case.tolerance)
        drawn = drawn | (refined.finest.curves() if curves else {})
    details: dict[str, Quantity] = {}
    unsettled = []
    for name, estimate in refined.estimates.items():
        quantity = _quantity(refined.finest.readings[name].unit, book.values.get(name), estimate)
        (quantities if name in quantities else details)[name] = quantity
        if quantity.status == "unconverged" and name in quantities:
            reason = estimate.doubt or f"its error is still {estimate.error:.2g} {quantity.unit} on the finest mesh"
            unsettled.append(f"{name} has not converged: {reason}.")
    history = tuple(
        {"unknowns": unknowns, "values": {name: float(reading.value) for name, reading in readings.items()}}
        for unknowns, readings in refined.history
    )
    result = replace(result, quantities=quantities, details=details, refinement=history, curves=drawn)
    analysis = Analysis(case, result, cache(refined.finest.fields))
    review: Review = module_of(case.model, "studies").review(case, analysis)
    return replace(
        analysis,
        result=replace(
            result,
            quantities={name: replace(q, note=review.caveats.get(name)) for name, q in quantities.items()},
            checks=(*result.checks, *review.checks),
            warnings=(*result.warnings, *unsettled, *large_motion(analysis.fields()), *review.warnings),
            notes=(*result.notes, *review.notes),
        ),
    )


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _one_thread() -> Any:
    """The dense systems are small, and threads only slow them down."""
    return _thread_pools().limit(limits=1, user_api="blas")


def compare(case: Case, fe: bool = True, wanted: Collection[str] = ()) -> Result:
    """The result without its curves."""
    return analyse(case, fe, curves=False, wanted=wanted).result
