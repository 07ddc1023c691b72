"""The files that `run` and `calibrate` write."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

from jointlab.showing import tables
from jointlab.showing.csv_files import csv_bytes
from jointlab.showing.stills import Studio, stills_of
from jointlab.studies import charts, summary, terms
from jointlab.studies.compare import Analysis, versions
from jointlab.studies.registry import joint_named

if TYPE_CHECKING:
    from jointlab.showing.scenes import Scene
    from jointlab.studies.measurements.calibration import Calibration, Observation


@dataclass(frozen=True)
class Picture:
    content: bytes
    caption: str
    chart: int | None = None  # its place among the live charts. It is then an SVG

    @property
    def address(self) -> str:
        return (
            f"data:image/{'png' if self.chart is None else 'svg+xml'};base64,{base64.b64encode(self.content).decode()}"
        )


@cache
def _template() -> jinja2.Template:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True).get_template("report.html")


def _html(
    live_scenes: Sequence[dict[str, Any]] = (), live_charts: Sequence[charts.Chart] = (), **content: Any
) -> bytes:
    if live_scenes or live_charts:
        from jointlab.showing import live

        content |= {"data": live.script_data(live_scenes, live_charts), "library": live.library()}
    return _template().render(content, alarms=tables.ALARMS).encode()


def _drawn(found: Sequence[charts.Chart]) -> tuple[dict[str, bytes], list[Picture]]:
    from jointlab.showing.plots import chart_files

    files = {name: svg for chart in found for name, svg in chart_files(chart, "svg").items()}
    return files, [Picture(files[f"{chart.name}.svg"], chart.caption, index) for index, chart in enumerate(found)]


def _sketch(analysis: Analysis) -> Picture:
    from jointlab.showing.sketches import sketch_png

    return Picture(
        sketch_png(joint_named(analysis.case.model).drawn(analysis.case)), "The joint, as the case's sizes give it."
    )


def _words(analysis: Analysis) -> dict[str, Any]:
    case, result = analysis.case, analysis.result
    lines = list(terms.workings(case, result))
    worked = {line.name for line in lines}
    return {
        "title": tables.title_of(result),
        "summary": summary.sentences(case, result),
        "warnings": result.warnings,
        "tables": tables.of_result(result),
        "notes": [*tables.sensitivity_remarks(result), *result.notes],
        "workings": lines,
        "symbols": terms.symbols(case, lines),
        "unworked": [name for name, q in result.quantities.items() if q.formula is not None and name not in worked],
        "appendix": [replace(tables.of_inputs(result), is_folded=True)],
        "footer": "The factor is FE over formula. "
        + ", ".join(f"{name} {version}" for name, version in result.versions.items()),
    }


def preview(analysis: Analysis) -> bytes:
    """The quickest report: the sketch and the formulas."""
    return _html(**_words(analysis), opening=[_sketch(analysis)])


def field_page(scene: "Scene") -> bytes:
    """The live picture alone."""
    from jointlab.showing import live

    return _html([live.scene_data(scene, [])], title="Field", scenes=[("", [])])


def run_files(analysis: Analysis, studio: Studio | None) -> dict[str, bytes]:
    """A result with fields needs a `studio`. The last scene is the case's own, and comes first."""
    from jointlab.showing.scenes import scenes

    case, result, shown = analysis.case, analysis.result, scenes(analysis)[::-1]
    stills = [stills_of(scene) for scene in shown]
    painted = studio.paint([still for each in stills for still in each]) if studio else list

    from jointlab.showing import live

    found = [*joint_named(case.model).charts(case, result), *charts.convergence(result)]
    files, pictures = _drawn(found)
    files["result.json"] = result.to_json().encode()
    for name, curve in result.curves.items():
        files[f"{name}.csv"] = csv_bytes(
            dict(zip(curve, row, strict=True)) for row in zip(*curve.values(), strict=True)
        )
    files |= {f"{scene.name}.vtu": scene.vtu() for scene in shown}
    data = [live.scene_data(scene, analysis.earlier() if len(shown) == 1 else []) for scene in shown]
    leading, sketch = pictures[: len(pictures) > 1], _sketch(analysis)
    live.library()  # while the child paints
    pngs, sections = iter(painted()), []
    for scene, own in zip(shown, stills, strict=True):
        files |= {f"{scene.name}_{still.name}.png": next(pngs) for still in own}
        title = (
            scene.name.replace("_", " ").capitalize() if scene.name != "stress" else scene.parts[0].name.capitalize()
        )
        sections.append(
            (title * (len(shown) > 1), [Picture(files[f"{scene.name}_{s.name}.png"], s.caption) for s in own])
        )
    opening, closing = (leading, [*pictures[len(leading) :], sketch]) if shown else ([sketch], pictures)
    return files | {
        "report.html": _html(data, found, **_words(analysis), opening=opening, scenes=sections, pictures=closing)
    }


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
    files, pictures = _drawn(found := calibration.charts())
    report = _html(
        live_charts=found,
        title=f"{joint_named(calibration.model).title}: calibration",
        warnings=calibration.warnings,
        tables=tables.of_calibration(calibration),
        notes=tables.calibration_remarks(calibration),
        pictures=pictures,
        footer=f"Intervals take the ratios as independent and normal. jointlab {versions(False)['jointlab']}",
    )
    return files | {
        "calibration.json": calibration.to_json().encode(),
        "specimens.csv": csv_bytes(rows),
        "calibration.html": report,
    }
