"""A custom model's check against fatigue, and what it rests on."""

from dataclasses import replace

from jointlab.analytic import din743, fatigue
from jointlab.analytic.errors import InputError
from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.joints.custom.settings import Custom
from jointlab.fem.joints.custom.fatigue import judged, lives
from jointlab.fem.model.loads import split
from jointlab.meshes.outlines import place
from jointlab.studies import checks
from jointlab.studies.joint import Review
from jointlab.studies.result import Result


def announce(case: Custom, book: Handbook) -> None:
    """FE gives these quantities, which have no formula."""
    for derived in lives(case)[0].derived:
        if derived.name in case.quantities:
            raise InputError(
                f"quantities.{derived.name}: the check of fatigue gives a quantity this name; rename yours"
            )
        book.units[derived.name] = derived.unit
    for name in (name for name in judged(case) if case.bodies[name].strength and not case.plasticity):
        book.units[f"{name}_stress_beneath"] = "MPa"
    if case.fatigue_safety and not judged(case):
        note = "cannot judge: it needs a load that cycles, and a body with a fatigue_limit and a critical_distance"
        book.checks.append(Check("fatigue", 0, case.fatigue_safety, False, "", note))
    for name, body in case.bodies.items():
        has_a_length, cycles = fatigue.critical_distance(body), any(load.cycles for load in case.loads)
        if (body.fatigue_limit or has_a_length) and name not in judged(case):
            lacks = (
                "no load cycles; give one a `ratio`"
                if not cycles
                else "give its fatigue_limit"
                if has_a_length
                else "give its critical_distance or threshold, which is never guessed"
            )
            book.warnings.append(f"Fatigue of {name} is not judged: {lacks}.")


def review(case: Custom, result: Result, found: Review) -> None:
    required = case.fatigue_safety or din743.REQUIRED_SAFETY
    for name, length in judged(case).items():
        body, quantity = case.bodies[name], f"{name}_fatigue_safety"
        at = result[quantity].at
        check = Check.at_least(
            f"{name}_fatigue_fe",
            checks.lowest(result, quantity),
            required,
            "",
            f"at {place(at)}" if at else "",
            required=required,
        )
        check = checks.qualified(check, result, quantity)
        rubbing = (
            c for c in case.contacts if not c.bonded for side in c.between for each in side if split(each)[0] == name
        )
        if any(rubbing):
            note = "cannot judge: it touches another body, and may fret there; away from that contact its safety is"
            check = replace(check, passed=False, safety=None, note=f"{note} {check.value:.3g}")
        found.checks.append(check)
        if f"{name}_stress_beneath" in result.quantities:  # Findley's criterion gives credit for any compression
            found.checks.append(
                checks.at_most(
                    f"{name}_yield_fe", result, f"{name}_stress_beneath", body.strength or 0, body.strength_note
                )
            )
        k = (
            f"k = {body.findley_k:g}"
            if body.findley_k is not None
            else "the worse of k = {:g} and {:g}".format(*fatigue.LIKELY_K)
        )
        found.notes.append(
            f"The safety of {name} against fatigue is by Findley's criterion with {k}, {length / 2:.3g} mm beneath its "
            "worst hot spot (at the surface, where the part is thinner than five critical distances), and scales "
            "steady and cycling loads alike. The fatigue_limit must allow for the part's finish. On grooved bars "
            "under torsion and tension this method overrated the strength by up to three quarters."
        )
    if any(name.endswith("_kf_neuber") and q.fe for name, q in result.quantities.items()):
        found.notes.append(
            "Neuber's and Peterson's Kf are for steel, by its tensile_strength or else twice its fatigue_limit."
        )
