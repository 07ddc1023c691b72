"""Formula against FE for one case of any joint."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib import metadata
from typing import Any, cast

from jointlab.analytic.errors import InputError
from jointlab.analytic.handbook import UNDER_LOAD, Check, Handbook
from jointlab.analytic.inputs import Case, own_formulas
from jointlab.analytic.inputs.materials import Material
from jointlab.analytic.inputs.schema import as_inputs, tables_in
from jointlab.fem.convergence import Estimate, Refinement, refine
from jointlab.fem.small_motion import large_motion
from jointlab.fem.solution import Fields, Frames
from jointlab.studies import realism
from jointlab.studies.registry import joint_named
from jointlab.studies.result import Quantity, Result


@dataclass(frozen=True)
class Analysis:
    """A result with what pictures need beside it."""

    case: Case
    result: Result
    fields: Callable[[], Fields] = list
    earlier: Callable[[], Frames] = list


@cache
def versions(with_fe: bool) -> dict[str, str]:
    found = {}
    for name in ("jointlab", "numpy", *(("scipy", "scikit-fem", "gmsh") if with_fe else ())):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:  # as with a gmsh from the system
            found[name] = "unknown"
    return found


def formulas(case: Case, wanted: Collection[str] = ()) -> Handbook:
    """With `wanted`, the other values and the checks may be left out."""
    joint = joint_named(case.model)
    book = joint.shortcut(case, wanted) if wanted and not case.formulas else None
    if book is None or not book.values.keys() >= set(wanted):
        book = joint.formulas(case)
    own_formulas.apply(book, case)
    for name, value in book.values.items():
        if not math.isfinite(value):
            raise InputError(f"{name} has no finite value for these inputs; check their sizes and units")
    return book


def _quantity(unit: str, formula: float | None, estimate: Estimate) -> Quantity:
    if estimate.value is None or estimate.error is None:
        return Quantity(unit, formula, status="singular", exponent=round(estimate.exponent or 0, 3))
    value = float(estimate.value)
    return Quantity(unit, formula, value, float(estimate.error), value / formula if formula else None, estimate.status)


def _governed(checks: Iterable[Check]) -> tuple[Check, ...]:
    return tuple(replace(check, governs=check.governs or UNDER_LOAD) for check in checks)


def _by_formula(case: Case, fe: bool) -> Result:
    book = formulas(case)
    quantities = {
        name: Quantity(str(unit), book.values.get(name), governs=book.governs.get(name, UNDER_LOAD))
        for name, unit in book.units.items()
    }
    creep = (line for _, table in tables_in(case) if isinstance(table, Material) for line in table.creep_warning())
    remarks = _governed(book.checks), (*book.warnings, *dict.fromkeys(creep)), tuple(book.notes)
    return Result(case.model, as_inputs(case), versions(fe), quantities, *remarks, curves=cast(Any, book.curves))


def _refined(case: Case, result: Result, wanted: Collection[str]) -> tuple[Result, Refinement]:
    """The result with FE's values, once the `wanted` ones have settled."""
    refined = refine(partial(joint_named(case.model).solve, case), wanted, case.tolerance, wanted is result.quantities)
    quantities, details, unsettled = dict(result.quantities), dict[str, Quantity](), []
    for name, estimate in refined.estimates.items():
        formula = quantities[name].formula if name in quantities else None
        quantity = _quantity(refined.unit(name), formula, estimate)
        (quantities if name in quantities else details)[name] = quantity
        if quantity.status == "unconverged" and name in quantities:
            reason = estimate.doubt or f"its error is still {estimate.error:.2g} {quantity.unit} on the finest mesh"
            unsettled.append(f"{name} has not converged: {reason}.")
    history = tuple(
        {"unknowns": unknowns, "values": {name: float(reading.value) for name, reading in readings.items()}}
        for unknowns, readings in refined.history
    )
    if refined.failure:
        unsettled.append(f"The results are from {len(history)} meshes, since a finer one failed: {refined.failure}.")
    warnings = (*result.warnings, *unsettled)
    return replace(result, quantities=quantities, details=details, refinement=history, warnings=warnings), refined


def measure(case: Case, wanted: Collection[str]) -> Result:
    """Some quantities by FE, without the cost of the others or of any check."""
    with _one_thread():
        return _refined(case, _by_formula(case, True), wanted)[0]


def analyse(case: Case, fe: bool = True, curves: bool = True) -> Analysis:
    """Evaluate the formulas and, unless `fe` is false, refine the FE model. Curves can cost extra solves."""
    result = _by_formula(case, fe)
    if not fe:
        return Analysis(case, result if curves else replace(result, curves={}))
    joint = joint_named(case.model)
    with _one_thread():
        result, refined = _refined(case, result, result.quantities)
        finest = refined.finest
        drawn: dict[str, Any] = {**result.curves, **finest.curves()} if curves else {}
        if finest.has_collapsed:
            review = realism.collapsed(result)
        else:
            result = realism.with_ranges(joint, case, result, finest)
            review = joint.review(case, result)
        fields, remarks = refined.shown.fields(), realism.remarks(case, result, finest)
    warnings = (*result.warnings, *(() if finest.has_collapsed else large_motion(fields)), *review.warnings)
    reviewed = replace(
        result,
        quantities={name: replace(q, note=review.caveats.get(name)) for name, q in result.quantities.items()},
        checks=(*result.checks, *_governed(review.checks)),
        warnings=(*realism.still_true(case, warnings), *remarks.warnings),
        notes=(*result.notes, *review.notes, *remarks.notes),
        curves=drawn,
    )
    return Analysis(case, reviewed, lambda: fields, refined.shown.frames)


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401  (its own BLAS must be loaded to be limited)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _one_thread() -> Any:
    """The dense systems are small, and threads only slow them down."""
    return _thread_pools().limit(limits=1, user_api="blas")


def compare(case: Case, fe: bool = True) -> Result:
    """The result without its curves."""
    return analyse(case, fe, curves=False).result
