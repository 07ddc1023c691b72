"""What the ratchet tooth's FE result means. Its stress field is its only picture."""

from jointlab.analytic.handbook import Check
from jointlab.analytic.joints.ratchet_tooth import RatchetTooth
from jointlab.studies.charts import Chart
from jointlab.studies.compare import Analysis, Review
from jointlab.studies.result import Result


def review(case: RatchetTooth, analysis: Analysis) -> Review:
    stress = analysis.result["root_stress"]
    if stress.fe is None:
        return Review(notes=["The sharp root has no peak stress. Give it a root_radius."])
    found = Review(
        case.material.yield_warning("By FE, the root", stress.fe),
        [f"The concentration factor that the formula needs is {stress.factor:.3g}."],
    )
    if limit := case.allowable_bending_stress:
        found.checks.append(Check.at_most("bending_fe", case.load_factor * stress.fe, limit, "MPa"))
    return found


def charts(case: RatchetTooth, result: Result) -> list[Chart]:
    return []
