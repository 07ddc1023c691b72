"""Sketches of joints as pictures, through matplotlib."""

from typing import Any, cast

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import ScaledTranslation

from jointlab.analytic.inputs import Array
from jointlab.meshes.geometry import Dimension, Mark, Sketch, signed_area
from jointlab.showing.plots import INK, PALETTE, STYLE, saved

# For each role of an edge: its colour, and how far outside the body its band lies, as a share of the sketch's size.
_ROLES = {
    "support": (PALETTE[2], 0.012),
    "load": (PALETTE[1], 0.004),
    "contact": (PALETTE[3], -0.006),
    "line": (INK, 0),
}
_FILLS = (PALETTE[0], PALETTE[4], PALETTE[5], PALETTE[7], PALETTE[6])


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
    turned = polygon if (signed_area(polygon) > 0) == anticlockwise else polygon[::-1]
    return Path(np.vstack([turned, turned[:1]]), closed=True)


def _draw_marks(axes: Axes, marks: tuple[Mark, ...], size: float) -> list[Line2D]:
    """A band along each supported, loaded or touching edge, and numbers on them that the legend explains."""
    handles, placed = list[Line2D](), list[complex]()

    def write(mark: Mark, words: str, side: int, **style: Any) -> None:
        """Beside the longest edge, and clear of the words so far."""
        edge = max(mark.edges, key=lambda edge: edge.length)
        spots = [(complex(*edge.point(f)), -1j * side * edge.direction(f)) for f in (0.5, 0.25, 0.75, 0.1, 0.9)]
        choices = [(foot, foot + reach * size * way, way) for reach in (0.05, 0.11, 0.17) for foot, way in spots]
        foot, spot, way = next((c for c in choices if all(abs(c[1] - p) > 0.055 * size for p in placed)), choices[0])
        across = "center" if abs(way.real) < 0.5 else "left" if way.real > 0 else "right"
        leader = {"arrowstyle": "-", "color": style["color"], "linewidth": 0.6, "shrinkB": 0}
        axes.annotate(
            words, (foot.real, foot.imag), (spot.real, spot.imag), ha=across, va="center", arrowprops=leader, **style
        )
        axes.plot(spot.real, spot.imag, alpha=0)
        placed.append(spot)

    for mark in marks:
        if mark.role == "named":
            ends = np.array([(edge.start, edge.end) for edge in mark.edges]).reshape(-1, 2)
            axes.plot(*ends.T, ".", color=INK, markersize=3)
            write(mark, mark.label, -1, color=INK, fontsize=8.5, style="italic")
            continue
        colour, offset = _ROLES[mark.role]
        for edge in mark.edges:
            band = [complex(*edge.point(f)) - 1j * offset * size * edge.direction(f) for f in np.linspace(0, 1, 24)]
            axes.plot(np.real(band), np.imag(band), color=colour, linewidth=3, alpha=0.75, solid_capstyle="butt")
        if mark.label:
            handles.append(Line2D([], [], color=colour, linewidth=3, label=f"{len(handles) + 1}  {mark.label}"))
            write(mark, str(len(handles)), 1, color=colour, weight="bold")
    return handles


def _lying_down(dimension: Dimension) -> Dimension:
    return Dimension(dimension.start[::-1], dimension.end[::-1], dimension.label, -dimension.offset)


def picture(sketch: Sketch, kind: str, **options: Any) -> bytes:
    """As "png" or "svg"."""
    order = slice(None, None, -1 if sketch.lies_down else 1)
    with rc_context(STYLE):  # type: ignore[arg-type]
        axes = Figure((4.6, 4.6) if sketch.marks else (5, 4)).add_subplot(aspect="equal")
        fills = []
        for index, region in enumerate(sketch.regions):
            colour = (_FILLS[index % len(_FILLS)] if sketch.marks else PALETTE[index]) + "33"
            for side in (-1, 1) if sketch.revolved and not sketch.marks else (1,):
                loops = [_wound((polygon * [side, 1])[:, order], i == 0) for i, polygon in enumerate(region.polygons())]
                path = Path.make_compound_path(*loops)
                patch = axes.add_patch(
                    PathPatch(path, facecolor=colour, edgecolor=INK, linewidth=0.9, label=region.name)
                )
            fills.append(patch)
        box = axes.dataLim.get_points().copy()
        size = float(np.ptp(box, axis=0).max())
        if sketch.revolved:
            axes.plot(
                *np.array([[0, 0], box[:, order][:, 1]])[order],
                color=INK if sketch.marks else "white",
                linewidth=1.2,
                dashes=(2, 3),
            )
        for dimension in sketch.dimensions:
            _draw_dimension(axes, _lying_down(dimension) if sketch.lies_down else dimension, size)
        for arrow in sketch.arrows:
            reach = (0.045 if sketch.marks else 0.09) * size * np.array(arrow.direction)
            tail, tip = (arrow.tip, arrow.tip + reach) if arrow.pulls else (arrow.tip - reach, arrow.tip)
            axes.plot(*np.transpose([tail, tip]), alpha=0)
            style = {"arrowstyle": "-|>", "color": PALETTE[1], "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", tuple(tip), tuple(tail), arrowprops=style)
            axes.annotate(arrow.label, tuple(tail), (0, 4), textcoords="offset points", ha="center", color=PALETTE[1])
        if sketch.marks:
            handles = [*fills, *_draw_marks(axes, sketch.marks, size)]
            axes.set(xlabel="x, the radius [mm]" if sketch.revolved else "x [mm]", ylabel="y [mm]")
            axes.margins(max(0.05, 0.14 * size / np.ptp(box[:, 0])), 0.04)
            beneath = axes.transAxes + ScaledTranslation(0, -0.5, axes.figure.dpi_scale_trans)
            place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": beneath}
            columns = 2 if max(len(str(handle.get_label())) for handle in handles) < 30 else 1
            axes.legend(handles=handles, frameon=False, ncols=columns, **place)
        else:
            axes.set_axis_off()
            axes.legend(
                handles=fills, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False, title="Sizes in mm"
            )
        axes.autoscale_view()
        return saved(cast(Figure, axes.figure), kind, bbox_inches="tight", **options)
