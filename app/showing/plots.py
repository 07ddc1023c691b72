"""Charts and sketches as PNG pictures, through matplotlib."""

import io
from typing import Any

import numpy as np
from matplotlib import rc_context, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from jointlab.analytic.inputs import Array
from jointlab.meshes.geometry import Dimension, Sketch
from jointlab.studies.charts import Chart, Panel

# Okabe and Ito's colours, which colour-blind readers can tell apart. The last is the ink.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933", "#333333")
INK = PALETTE[-1]
STYLE = {"font.size": 10, "axes.spines.top": False, "axes.spines.right": False, "text.parse_math": False}
_FORMATS = {"line": "-", "dashed": "--", "points": "o", "marked": "-o", "crosses": "x"}


def png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=110, bbox_inches="tight", metadata={"Software": None})
    return buffer.getvalue()


def _draw_panel(axes: Axes, panel: Panel) -> None:
    for index, series in enumerate(panel.series):
        colour = PALETTE[index % 8 if series.colour is None else series.colour]
        size = 11 if series.style == "crosses" else 4.5
        axes.errorbar(
            series.x,
            series.y,
            series.error,
            fmt=_FORMATS[series.style],
            color=colour,
            label=series.label,
            markersize=size,
        )
    for band in panel.bands:
        style = {
            "color": PALETTE[band.colour],
            "alpha": 0.1 if band.colour < 0 else 0.2,
            "linewidth": 0,
            "label": band.label,
        }
        if band.x is None:
            axes.axhspan(band.low, band.high, **style)  # type: ignore[arg-type]
        else:
            axes.fill_between(band.x, band.low, band.high, **style)  # type: ignore[arg-type]
    axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        if name in panel.log:
            axes.set(**{f"{name}scale": "log"})
            low, high = axis.get_view_interval()
            axis.set_major_locator(
                ticker.LogLocator(
                    subs=(1,) if high > 300 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 5, 7)
                )
            )
            axis.set_major_formatter(ticker.FormatStrFormatter("%g"))
            axis.set_minor_formatter(ticker.NullFormatter())
        elif isinstance(formatter := axis.get_major_formatter(), ticker.ScalarFormatter):
            formatter.set_useOffset(False)
    axes.set_ylim(*panel.y_range)
    axes.grid(alpha=0.25)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=8.5, framealpha=0.85, edgecolor="none")


def chart_png(chart: Chart) -> bytes:
    count = len(chart.panels)
    across = 2 if count == 4 else min(count, 3)
    down = -(-count // across)
    with rc_context(STYLE):  # type: ignore[arg-type]
        figure = Figure((6.2 if count == 1 else 4.9 * across, 3.8 * down), layout="constrained")
        for index, panel in enumerate(chart.panels, start=1):
            _draw_panel(figure.add_subplot(down, across, index), panel)
        return png(figure)


def _draw_dimension(axes: Axes, dimension: Dimension, size: float) -> None:
    ends = np.array([dimension.start, dimension.end])
    along = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    line = ends + dimension.offset * size * np.array([-along[1], along[0]])
    for foot, tip in zip(ends, line, strict=True):
        axes.plot(*np.transpose([foot, tip]), color=INK, linewidth=0.5)
    arrows = {"arrowstyle": "<|-|>", "color": INK, "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
    axes.annotate("", tuple(line[0]), tuple(line[1]), arrowprops=arrows)
    upright = abs(along[1]) > 0.9
    place: dict[str, Any] = {"xytext": (-7, 0) if upright else (0, 6), "rotation": 90 if upright else 0}
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.8}
    axes.annotate(
        dimension.label, line.mean(axis=0), textcoords="offset points", ha="center", va="center", bbox=box, **place
    )


def _wound(polygon: Array, anticlockwise: bool) -> Path:
    x, y = polygon.T
    turned = polygon if (x @ np.roll(y, -1) > y @ np.roll(x, -1)) == anticlockwise else polygon[::-1]
    return Path(np.vstack([turned, turned[:1]]), closed=True)


def sketch_png(sketch: Sketch) -> bytes:
    with rc_context(STYLE):  # type: ignore[arg-type]
        figure = Figure((6.2, 5))
        axes = figure.add_subplot(aspect="equal")
        for index, region in enumerate(sketch.regions):
            for side in (1, -1) if sketch.revolved else (1,):
                loops = [_wound(polygon * [side, 1], i == 0) for i, polygon in enumerate(region.polygons())]
                patch = PathPatch(
                    Path.make_compound_path(*loops), facecolor=PALETTE[index] + "33", edgecolor=INK, linewidth=0.9
                )
                axes.add_patch(patch).set_label(region.name if side == 1 else "")
        (_, bottom), (_, top) = box = axes.dataLim.get_points().copy()
        size = float(np.ptp(box, axis=0).max())
        if sketch.revolved:
            axes.plot([0, 0], [bottom, top], "--", color="white", linewidth=1.2, dashes=(2, 3))
        for dimension in sketch.dimensions:
            _draw_dimension(axes, dimension, size)
        for arrow in sketch.arrows:
            tail = np.subtract(arrow.tip, 0.09 * size * np.array(arrow.direction))
            axes.plot(*tail, alpha=0)
            axes.annotate(
                "", arrow.tip, tuple(tail), arrowprops={"arrowstyle": "-|>", "color": PALETTE[1], "shrinkB": 0}
            )
            axes.annotate(arrow.label, tuple(tail), (0, 4), textcoords="offset points", ha="center", color=PALETTE[1])
        axes.autoscale_view()
        axes.set_axis_off()
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, title="Sizes in mm")
        return png(figure)
