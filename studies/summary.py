"""A result in a few plain sentences: what happens, the factor, how far to trust it, and what is assumed."""

from itertools import groupby

from jointlab.analytic.handbook import UNDER_LOAD
from jointlab.analytic.inputs import Case
from jointlab.analytic.inputs.materials import Material
from jointlab.analytic.inputs.schema import tables_in
from jointlab.studies import judgements, terms
from jointlab.studies.judgements import Judgement
from jointlab.studies.registry import joint_named
from jointlab.studies.result import Quantity, Result, figure

MOST_TOLD = 3  # failures


def _answer(name: str, quantity: Quantity) -> str:
    formula, fe, error, factor, unit, _ = quantity.cells()
    name = f"{name} {quantity.corner}".strip()
    if quantity.status == "formula_only":
        return f"{name} is {f'{formula} {unit}'.strip()} by the formula." if formula else f"{name} has no formula."
    if quantity.status == "singular":
        by_formula = f", where the formula says {formula} {unit}".rstrip() if formula else ""
        return f"{name} has no finite value in this model{by_formula}: each finer mesh gives more."
    against = f", which is {factor} times the formula's {formula}" if factor else ""
    caveat = " It has not converged, so do not rely on it." if quantity.status == "unconverged" else ""
    if quantity.range:
        low, high = map(figure, quantity.range)
        caveat += f" It depends on how the roughness flattens, and may be from {low} to {high} {unit}".rstrip() + "."
    return f"{name} is {f'{fe} {error} {unit}'.strip()}{against}.{caveat}"


def _trust(result: Result) -> str:
    if not result.refinement:
        return "These are the formulas alone, which FE has not checked."
    unsettled = [
        terms.term(result, name).name.lower() for name, q in result.quantities.items() if q.status == "unconverged"
    ]
    state = f"Not converged: {', '.join(unsettled)}." if unsettled else "Every finite quantity has converged."
    return f"{state} The errors come from {len(result.refinement)} meshes, and do not cover the model's assumptions."


def _figures(judged: Judgement) -> str:
    """As "At the least interference it holds 940 N·m against 800, a safety of 1.17 where 1.5 is needed"."""
    where = (judged.check.governs or "").removeprefix(UNDER_LOAD).removeprefix("assembled").lstrip(", ")
    if where.startswith(("the ", "one ")):  # a place, or a load case
        where = f"{'for' if ' under ' in where else 'at'} {where}"
    if judged.check.safety == 0:  # nothing is left in any corner that ties with the one named
        where = ""
    needed = f" where {judged.required:g} is needed" * (judged.required != 1 or not judged.check.passed)
    safety = judged.safety and f"a safety of {judged.safety}{needed}"
    if judged.amounts and judged.words.loads:
        balance = f"it holds {judged.listed('capacity')} against {judged.listed('demand', with_units=False)}"
    elif judged.amounts:
        balance = f"the demand is {judged.listed('demand')} against a capacity of {judged.listed('capacity', False)}"
    else:
        balance, safety = (
            f"it has {safety}"
            if safety
            else judged.check.note.replace("the lowest pressure", "no pressure is left on one side"),
            "",
        )
    told = f"{where}{',' * (',' in where)} {', '.join(filter(None, (balance, safety)))}".strip()
    return f"{told[:1].upper()}{told[1:]}, by {judged.by}." if balance else ""


def _failure(twins: list[Judgement]) -> str:
    """Of one subject, by formula and by FE. FE's figures are told if it fails too."""
    worst = max((each for each in twins if not each.check.passed), key=lambda each: (not each.doubt, each.by == "FE"))
    others = (each for each in twins if each.check.passed)
    passes = "".join(f" By {each.by} it passes{f', with {each.safety}' * bool(each.safety)}." for each in others)
    if worst.doubt:
        return f"{worst.words.name} cannot be judged by {worst.by}: {worst.doubt}.{passes}"
    return f"{worst.words.failure}. {_figures(worst)}".strip() + passes


def _failures(judged: list[Judgement]) -> str:
    subjects = [list(twins) for _, twins in groupby(judged, lambda each: each.subject)]
    failing = [twins for twins in subjects if not all(each.check.passed for each in twins)]
    failing.sort(key=lambda twins: not any(each.outcome == "FAILED" for each in twins))
    untold = ", ".join(twins[0].words.name.lower() for twins in failing[MOST_TOLD:])
    return " ".join(map(_failure, failing[:MOST_TOLD])) + f" These fail too: {untold}." * bool(untold)


def _passes(case: Case, judged: list[Judgement], is_loaded: bool) -> str:
    few = {1: "The design check passes.", 2: "Both design checks pass."}
    told = [few.get(len(judged), f"All {len(judged)} design checks pass.")]
    if is_loaded:
        closest = min(judged, key=lambda each: each.margin)
        holding = min((each for each in judged if each.words.loads), key=lambda each: each.margin, default=None)
        told += [_figures(holding)] if holding else []
        if closest is not holding and closest.safety:
            told += [f"The closest is {closest.words.name.lower()}." * (len(judged) > 1), _figures(closest)]
    told += [
        f"{each.words.name} is not certain, since FE has not converged."
        for each in judged
        if "cannot be sure" in each.check.note
    ][:1]
    tables = tables_in(case)
    if unknown := [key.rstrip(".") for key, table in tables if isinstance(table, Material) and table.strength is None]:
        told.append(f"Yield is not checked in {', '.join(unknown)}, which has no yield strength.")
    return " ".join(filter(None, told))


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
    """With a load or a failed check the verdict comes first, and otherwise the factor."""
    answers = " ".join(_answer(terms.term(result, name).name, result[name]) for name in terms.headlines(result))
    if result.has_collapsed:
        answers = "The load is past collapse, so FE has no answer but the limit load."
    judged, is_loaded = judgements.of(case, result), joint_named(case.model).is_loaded(case)
    if not all(check.passed for check in result.checks):
        opening = [_failures(judged), answers]
    elif judged:
        opening = [answers, _passes(case, judged, is_loaded)][:: -1 if is_loaded else 1]
    else:
        opening = [answers]
    trust = f"{_trust(result)} {_assumptions(case)}" if result.refinement else _trust(result)
    return [sentence for sentence in (*opening, trust, _weightiest(result)) if sentence]
