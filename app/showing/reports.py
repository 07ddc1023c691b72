"""The files that `run` and `calibrate` write."""

import base64
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

from jointlab.showing import plots, sketches, tables
from jointlab.showing.csv_files import csv_bytes
from jointlab.studies import charts
from jointlab.studies.compare import Analysis, versions
from jointlab.studies.registry import joint_named

if TYPE_CHECKING:
    from jointlab.studies.calibration import Calibration, Observation

CAPTIONS = {
    "section": "von Mises stress in the section, and a close-up of its critical place. "
    "The colour scale stops short of local peaks.",
    "cutaway": "The same field on the solid.",
}


@dataclass(frozen=True)
class Figure:
    png: bytes
    caption: str

    @property
    def base64(self) -> str:
        return base64.b64encode(self.png).decode()


def _html(**content: Any) -> bytes:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return (
        jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True)
        .get_template("report.html")
        .render(content)
        .encode()
    )


def _figures(drawn: list[charts.Chart]) -> list[Figure]:
    return [Figure(plots.chart_png(chart), chart.caption) for chart in drawn]


def run_files(analysis: Analysis) -> dict[str, bytes]:
    case, result = analysis.case, analysis.result
    files = {"result.json": result.to_json().encode()}
    for name, curve in result.curves.items():
        files[f"{name}.csv"] = csv_bytes(
            dict(zip(curve, row, strict=True)) for row in zip(*curve.values(), strict=True)
        )
    figures = _figures(joint_named(case.model).charts(case, result))
    if fields := analysis.fields():
        from jointlab.showing.stress_pictures import scenes

        for index, scene in enumerate(scenes(fields)):
            files[f"{scene.name}.vtu"] = scene.vtu()
            of = f"{scene.name.replace('_', ' ').capitalize()}: " if index else ""
            figures += [Figure(picture, of + CAPTIONS[name]) for name, picture in scene.pictures().items()]
    files["report.html"] = _html(
        title=tables.title_of(result),
        warnings=result.warnings,
        opening=Figure(
            sketches.sketch_png(joint_named(case.model).drawn(case)), "The joint, as the case's sizes give it."
        ),
        tables=tables.of_result(result),
        notes=result.notes,
        figures=figures + _figures(charts.convergence(result)),
        appendix=[tables.of_inputs(result)],
        footer="The factor is FE over formula. The error is that of the mesh, and not of the model's assumptions. "
        + ", ".join(f"{name} {version}" for name, version in result.versions.items()),
    )
    return files


def _cells(observation: "Observation") -> dict[str, Any]:
    cells = {key: getattr(observation, key) for key in ("row", "measured", "formula", "fe")}
    cells |= {} if observation.fitted is None else {"fitted": observation.fitted}
    return cells | (vars(observation.validation) if observation.validation else {})


def calibration_files(calibration: "Calibration") -> dict[str, bytes]:
    rows = [
        {"group": group.label, "quantity": group.quantity, "unit": group.unit, **_cells(observation)}
        for group in calibration.groups
        for observation in group.data
    ]
    report = _html(
        title=f"{joint_named(calibration.model).title}: calibration",
        warnings=calibration.warnings,
        tables=tables.of_calibration(calibration),
        notes=tables.calibration_remarks(calibration),
        figures=_figures(calibration.charts()),
        footer=f"Intervals take the ratios as independent and normal. jointlab {versions(False)['jointlab']}",
    )
    return {
        "calibration.json": calibration.to_json().encode(),
        "specimens.csv": csv_bytes(rows),
        "calibration.html": report,
    }
