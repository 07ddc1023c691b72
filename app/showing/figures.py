"""A still picture put together: its painted views, with axes, names, supports, loads and colour bars."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import cm, colors, patheffects, rc_context, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from jointlab.analytic.inputs import Array
from jointlab.showing.plots import DPI, INK, ROLE_COLOURS, STYLE, lettered, saved
from jointlab.showing.views import GREY, Annotation, Still, View

WIDTH, TALLEST = 6.0, 3.0  # in inches, of the views together
# Draws a view's surfaces and lines onto axes that are so many pixels wide and high.
Painter = Callable[[Axes, View, tuple[int, int]], None]
_LIGHT = np.array([0, 0.6, 0.8])
_HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]


class _ShownInNotebooks(Figure):
    """Even where pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        return saved(self, "png", dpi=130, bbox_inches="tight")


class Backdrop(Artist):
    """Fills its axes with RGB pixels, top row first. `imshow` would resample them in floats, which is slow."""

    zorder = 0

    def __init__(self, pixels: Array) -> None:
        super().__init__()
        self._pixels = pixels
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes
        left, bottom, right, top = np.rint(self.axes.bbox.extents).astype(int)
        rows, columns = _nearest(self._pixels.shape[0], top - bottom), _nearest(self._pixels.shape[1], right - left)
        opaque = np.full((len(rows), len(columns), 4), 255, dtype=np.uint8)
        opaque[..., :3] = self._pixels[rows[::-1]].take(columns, axis=1)
        renderer.draw_image(renderer.new_gc(), left, bottom, opaque)


def _nearest(given: int, wanted: int) -> Array:
    """Which of the `given` pixels of a row lies under each of the `wanted`."""
    return ((np.arange(wanted) + 0.5) * given / wanted).astype(int)


def paint_flat(axes: Axes, view: View, pixels: tuple[int, int]) -> None:
    """Where there is no OpenGL: the triangles from back to front, each in one colour."""
    corners = np.vstack([surface.points[surface.triangles] for surface in view.surfaces])
    order = np.argsort(corners[:, :, 2].mean(axis=1), kind="stable")
    scale = cm.ScalarMappable(colors.Normalize(*view.limits), view.colours)
    faces = np.vstack(
        [
            np.tile(colors.to_rgb(GREY), (len(each.triangles), 1))
            if each.values is None
            else scale.to_rgba(each.values[each.triangles].mean(axis=1))[:, :3]
            for each in view.surfaces
        ]
    )
    if not view.axes:  # a solid is lit from the front and above, or its shape would not show
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        facing = np.abs(normals @ _LIGHT) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
        faces *= 0.6 + 0.4 * facing[:, None]
    axes.add_collection(
        PolyCollection(list(corners[order, :, :2]), facecolors=faces[order], antialiased=False, linewidth=0)
    )


def _annotate(axes: Axes, annotation: Annotation, size: float) -> None:
    colour, sides = ROLE_COLOURS[annotation.role], annotation.sides
    axes.add_collection(
        LineCollection(list(sides), colors=colour, linewidths=3, label=annotation.label, capstyle="round")
    )
    if annotation.directions is None:
        return
    middles, along = sides.mean(axis=1), np.cumsum(np.linalg.norm(sides[:, 1] - sides[:, 0], axis=1))
    count = int(np.clip(12 * along[-1] / size, 1, 7))
    for index in np.unique(np.searchsorted(along, (np.arange(count) + 0.5) / count * along[-1])):
        reach = 0.06 * size * annotation.directions[index] / np.linalg.norm(annotation.directions[index])
        arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 9}
        axes.annotate("", middles[index], middles[index] - reach, arrowprops=arrow, annotation_clip=False)


def _scale_bar(axes: Axes, view: View) -> None:
    length = ticker.MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, view.size[0])[1]
    left, _, bottom, _ = view.window
    axes.plot([left, left + length], [bottom] * 2, color=INK, linewidth=2, clip_on=False)
    axes.annotate(f"{length:g} mm", (left + length / 2, bottom), (0, -12), textcoords="offset points", ha="center")
    axes.set_axis_off()


def _draw(axes: Axes, view: View) -> None:
    if view.axes:
        axes.add_collection(LineCollection(list(view.lines[..., :2]), colors="black", linewidths=0.7))
        axes.set(xlabel=view.axes[0], ylabel=view.axes[1])
        axes.ticklabel_format(useOffset=False)
        axes.locator_params("y", nbins=5, steps=[1, 2, 5, 10])
    else:
        _scale_bar(axes, view)
    for annotation in view.annotations:
        _annotate(axes, annotation, max(view.size))
    for name, x, y in view.names:
        axes.text(x, y, name, ha="center", va="center", style="italic", zorder=5, path_effects=_HALO)
    if frame := view.frame:
        axes.add_patch(
            Rectangle(
                frame[::2],
                frame[1] - frame[0],
                frame[3] - frame[2],
                fill=False,
                linewidth=1,
                zorder=4,
                path_effects=_HALO,
            )
        )
    axes.set(xlim=view.window[:2], ylim=view.window[2:])
    handles = dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    axes.set_title(view.title, fontsize=10, loc="left", pad=8 + 13 * -(-len(handles) // 2))
    if handles:
        place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": 2, "borderaxespad": 0.2}
        axes.legend(handles.values(), handles, frameon=False, fontsize=8.5, columnspacing=1, handlelength=1.2, **place)


def _colour_bar(axes: Axes, view: View, label: str) -> None:
    low, high = view.limits
    values = np.concatenate([[low], *(each.values for each in view.surfaces if each.values is not None)])
    beyond = ("neither", "max", "min", "both")[int(values.max() > high) + 2 * int(low < 0 and values.min() < low)]
    scale = cm.ScalarMappable(colors.Normalize(low, high), view.colours)
    steps = 3 if f"{high:.1e}"[:3] in ("1.2", "1.5", "3.0", "6.0") else 5 if f"{high:.1e}"[:3] in ("2.5", "5.0") else 4
    has_long_labels = len(f"{high / steps:g}") > 5
    ticks = np.linspace(low, high, 3 if has_long_labels else 5 if low < 0 else steps + 1)
    axes.figure.colorbar(scale, axes, orientation="horizontal", label=label, extend=beyond, ticks=ticks, format="%g")


def composed(still: Still, paint: Painter) -> Figure:
    """Places are worked out in inches, so that each view is painted at the size at which it is shown."""
    aspects = np.array([view.size[0] / view.size[1] for view in still.views])
    heights = np.full(len(aspects), WIDTH / aspects.max() if still.stacked else min(TALLEST, WIDTH / aspects.sum()))
    if len(aspects) == 2 and not still.stacked:  # a close-up stays legible beside a slender part
        heights[1] = max(heights[1], 1.9)
        heights[0] = min(heights[0], (WIDTH - heights[1]) / aspects[0])
    widths = heights * aspects
    lefts = 0.8 + (0 * widths if still.stacked else np.r_[0, np.cumsum(np.maximum(widths[:-1], 2.2) + 0.85)])
    bottoms = 1.25 + (np.cumsum([0, *heights[1:] + 0.8])[::-1] if still.stacked else 0 * heights)
    size = (lefts + np.maximum(widths, 2.2)).max() + 0.3, (bottoms + heights).max() + 0.8
    with rc_context(STYLE):  # type: ignore[arg-type]
        figure = _ShownInNotebooks(size, dpi=DPI)
        views = [replace(view, title=lettered(view.title, i, len(aspects))) for i, view in enumerate(still.views)]
        for view, left, bottom, width, height in zip(views, lefts, bottoms, widths, heights, strict=True):
            axes = figure.add_axes(tuple(np.divide([left, bottom, width, height], size * 2)))
            paint(axes, view, (round(width * DPI), round(height * DPI)))
            _draw(axes, view)
            if bottom == bottoms.min():
                length = np.clip(width, 2.2, 3.6)
                bar = [left + max(width - length, 0) / 2, 0.55 if view.axes else 0.8, length, 0.13]
                _colour_bar(figure.add_axes(tuple(np.divide(bar, size * 2))), view, still.label)
        return figure


def picture(still: Still, paint: Painter) -> bytes:
    with rc_context(STYLE):  # type: ignore[arg-type]
        figure = composed(still, paint)
        return saved(figure, "png", bbox_inches=figure.get_tightbbox().padded(0.1))  # "tight" would draw it twice
