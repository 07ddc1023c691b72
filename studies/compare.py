"""Formula against FE for one case of any joint."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib import metadata
from typing import Any, cast

from jointlab.analytic.errors import InputError
from jointlab.analytic.handbook import UNDER_LOAD, Check, Handbook
from jointlab.analytic.inputs import Case, own_formulas
from jointlab.analytic.inputs.materials import Material
from jointlab.analytic.inputs.schema import as_inputs, tables_in
from jointlab.fem.elements.field import Fields, Frames
from jointlab.fem.model.assembly import Assembly
from jointlab.fem.model.life import Life
from jointlab.fem.model.reading import Reading
from jointlab.fem.post import display
from jointlab.fem.post.small_motion import large_motion
from jointlab.fem.refinement.convergence import Refinement, refine
from jointlab.fem.refinement.error_estimate import Estimate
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


def _quantity(by_formula: Quantity | None, estimate: Estimate, finest: Reading) -> Quantity:
    formula = by_formula.formula if by_formula else None
    found = Quantity(finest.unit, formula, status=estimate.status, governs=finest.governs)
    if estimate.value is None or estimate.error is None:
        return replace(found, exponent=round(estimate.exponent or 0, 3))
    value, place = float(estimate.value), finest.place and (float(finest.place[0]), float(finest.place[1]))
    factor, tolerance = value / formula if formula else None, float(estimate.tolerance or 0)
    return replace(found, fe=value, error=float(estimate.error), factor=factor, tolerance=tolerance, at=place)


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
    result = Result(case.model, as_inputs(case), versions(fe), quantities, *remarks, bodies=book.bodies or None)
    return replace(result, curves=cast(Any, book.curves))


def _refined(
    case: Case, lives: list[Life], result: Result, wanted: Collection[str], read_all: bool
) -> tuple[Result, Refinement]:
    """The result with FE's values, once the `wanted` ones have settled."""
    from jointlab.fem.post import envelope

    refined = refine(partial(envelope.solve, lives, read_all=read_all), wanted, case.tolerance, read_all)
    quantities, details = dict(result.quantities), dict[str, Quantity]()
    is_limit = refined.finest.collapse is not None
    for name, estimate in refined.estimates.items():
        own = quantities if name in quantities and not is_limit else details
        own[name] = _quantity(own.get(name), estimate, refined.reading(name))
    history = tuple(
        {"unknowns": unknowns, "values": {name: float(reading.value) for name, reading in readings.items()}}
        for unknowns, readings in refined.history
    )
    result = replace(result, quantities=quantities, details=details, refinement=history)
    warnings = (*result.warnings, *_unsettled(result, refined), *_of_the_grader(lives))
    checks = (*result.checks, realism.collapse_check(result)) if is_limit else result.checks
    return replace(result, warnings=warnings, checks=checks), refined


def _unsettled(result: Result, refined: Refinement) -> Iterator[str]:
    by_reason: dict[str, list[str]] = {}
    for name, estimate in refined.estimates.items():
        if estimate.status == "unconverged":
            error = f"{estimate.error:.2g} {result[name].unit}".strip()
            by_reason.setdefault(estimate.doubt or f"its error is still {error} on the finest mesh", []).append(name)
    for reason, (first, *others) in by_reason.items():
        yield f"{first} has not converged: {reason}." + f" The same goes for {', '.join(others)}." * bool(others)
    if refined.failure:
        yield f"The results are from {len(refined.history)} meshes, since a finer one failed: {refined.failure}."


def _of_the_grader(lives: list[Life]) -> Iterable[str]:
    assemblies = (model for model in lives[0].models.values() if isinstance(model, Assembly))
    return dict.fromkeys(warning for assembly in assemblies for warning in assembly.warnings)


def measure(case: Case, wanted: Collection[str]) -> Result:
    """Some quantities by FE, without the cost of the others or of any check."""
    result = _by_formula(case, True)
    with _meshed_lives(case) as lives:
        return _refined(case, lives, result, wanted, read_all=False)[0]


def analyse(case: Case, fe: bool = True, curves: bool = True) -> Analysis:
    """Evaluate the formulas and, unless `fe` is false, refine the FE model. Curves can cost extra solves."""
    result = _by_formula(case, fe)
    if not fe:
        result = replace(result, warnings=realism.still_true(case, result.warnings))
        return Analysis(case, result if curves else replace(result, curves={}))
    joint, drawn = joint_named(case.model), dict[str, Any](result.curves if curves else {})
    with _meshed_lives(case) as lives:
        result, refined = _refined(case, lives, result, result.quantities, read_all=True)
        finest = refined.finest
        if result.has_collapsed:
            review, frames = realism.collapsed(result), display.history(finest.collapse)
        else:
            drawn |= joint.curves(case, finest.models) if curves else {}
            result = realism.with_ranges(case, lives, result)
            review, frames = joint.review(case, result), joint.frames(case, finest.models)
        fields, remarks = frames[-1][1](), realism.remarks(case, lives[0], result)
    of_the_fields = () if result.has_collapsed else (*large_motion(fields), *joint.field_warnings(case, result, fields))
    warnings = (*result.warnings, *of_the_fields, *review.warnings)
    reviewed = replace(
        result,
        quantities={name: replace(q, note=review.caveats.get(name)) for name, q in result.quantities.items()},
        details={name: replace(q, note=review.caveats.get(name)) for name, q in result.details.items()},
        checks=(*result.checks, *_governed(review.checks)),
        warnings=(*realism.still_true(case, warnings), *remarks.warnings),
        notes=(*result.notes, *review.notes, *remarks.notes),
        curves=drawn,
    )
    return Analysis(case, reviewed, lambda: fields, partial(list, frames[:-1]))


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401  (its own BLAS must be loaded to be limited)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def _meshed_lives(case: Case) -> Iterator[list[Life]]:
    """With one thread for algebra while they are solved. Only a solid's dense systems are large enough for more."""
    with _thread_pools().limit(limits=1, user_api="blas") as limit:
        lives = joint_named(case.model).meshed_lives(case)
        if not all(isinstance(model, Assembly) for model in lives[0].models.values()):
            limit.restore_original_limits()
        yield lives


def compare(case: Case, fe: bool = True) -> Result:
    """The result without its curves."""
    return analyse(case, fe, curves=False).result
