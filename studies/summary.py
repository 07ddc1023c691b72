"""A result in a few plain sentences: the factor, how far to trust it, what fails, and what is assumed."""

from jointlab.analytic.inputs import Case
from jointlab.analytic.inputs.materials import Material
from jointlab.analytic.inputs.schema import tables_in
from jointlab.studies import terms
from jointlab.studies.registry import joint_named
from jointlab.studies.result import Quantity, Result


def _answer(name: str, quantity: Quantity) -> str:
    formula, fe, error, factor, unit, _ = quantity.cells()
    if quantity.status == "formula_only":
        return f"{name} is {formula} {unit} by the formula." if formula else f"{name} has no formula."
    if quantity.status == "singular":
        by_formula = f", where the formula says {formula} {unit}" if formula else ""
        return f"{name} has no finite value in this model{by_formula}: each finer mesh gives more."
    against = f", which is {factor} times the formula's {formula}" if factor else ""
    caveat = " It has not converged, so do not rely on it." if quantity.status == "unconverged" else ""
    if quantity.range:
        caveat += " The law of the rough layer could put it anywhere from {:.3g} to {:.3g}.".format(*quantity.range)
    return f"{name} is {f'{fe} {error} {unit}'.strip()}{against}.{caveat}"


def _trust(result: Result) -> str:
    if not result.refinement:
        return "FE was not run, so nothing checks the formulas."
    unsettled = [name for name, quantity in result.quantities.items() if quantity.status == "unconverged"]
    state = f"Not converged: {', '.join(unsettled)}." if unsettled else "Every finite quantity has converged."
    return f"{state} The errors come from {len(result.refinement)} meshes, and do not cover the model's assumptions."


def _checks(case: Case, result: Result) -> str:
    if failed := [check.name for check in result.checks if not check.passed]:
        return (
            f"{len(failed)} of {len(result.checks)} design checks fail{'s' * (len(failed) == 1)}: {', '.join(failed)}."
        )
    few = {0: "", 1: "The design check passes.", 2: "Both design checks pass."}
    passed = few.get(len(result.checks), f"All {len(result.checks)} design checks pass.")
    unknown = [
        key.rstrip(".") for key, table in tables_in(case) if isinstance(table, Material) and table.strength is None
    ]
    return (
        f"{passed} None is of yield in {', '.join(unknown)}, for want of a strength." if passed and unknown else passed
    )


def _assumptions(case: Case) -> str:
    own = joint_named(case.model).assumptions(case)
    *others, last = [*own, "parts that can yield" if case.plasticity else "elastic parts", "small displacements"]
    return f"FE assumes {', '.join(others)} and {last}."


def _weightiest(result: Result) -> str:
    moves = [
        (abs(move["change"]), move["change"], label, name)
        for label, each in (result.sensitivity or {}).items()
        for name, move in each["quantities"].items()
        if move["change"] is not None and move["status"] == "converged"
    ]
    if not moves:
        return ""
    _, change, label, name = max(moves)
    return f"Of the idealisations tried, the greatest change is {100 * change:+.0f} % in {name}, with {label}."


def sentences(case: Case, result: Result) -> list[str]:
    answers = [_answer(terms.term(result, name).name, result[name]) for name in terms.headlines(result)]
    if result.has_collapsed:
        answers = ["The load is past collapse, so FE has no answer but the limit load."]
    trust = f"{_trust(result)} {_assumptions(case)}" if result.refinement else _trust(result)
    return [sentence for sentence in (" ".join(answers), _checks(case, result), trust, _weightiest(result)) if sentence]
