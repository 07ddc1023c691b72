"""Charts as PNG and SVG pictures, through matplotlib."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from string import ascii_lowercase
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import rc_context, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

if TYPE_CHECKING:  # the painter needs only the style, and would wait for pydantic
    from jointlab.studies.charts import Chart, Panel, Series

# Okabe and Ito's colours, which colour-blind readers can tell apart. The last is the ink.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933", "#333333")
INK = PALETTE[-1]
ROLE_COLOURS = {"support": PALETTE[2], "load": PALETTE[4], "contact": PALETTE[3]}
STYLE = {"font.size": 10, "axes.spines.top": False, "axes.spines.right": False, "text.parse_math": False}
# Words stay words, and the same chart gives the same file.
_SVG = {"svg.fonttype": "none", "svg.hashsalt": "jointlab"}
_FORMATS = {"line": "-", "dashed": "--", "points": "o", "marked": "-o", "crosses": "x"}
_CROWD = 100  # points
DPI = 300
_PLOT, _BENEATH, _ABOVE, _LEGEND_ROW = 2.8, 0.6, 0.35, 0.19  # heights in inches


@contextmanager
def _any_script() -> Iterator[None]:
    """A user's words may have letters that matplotlib's font lacks. An SVG keeps them, for the browser's fonts."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


def saved(figure: Figure, kind: str, **options: Any) -> bytes:
    """As "png" or "svg". The same figure gives the same file."""
    buffer, metadata = io.BytesIO(), {"Software": None} if kind == "png" else {"Date": None, "Creator": None}
    with rc_context(_SVG), _any_script():  # type: ignore[arg-type]
        figure.savefig(buffer, format=kind, metadata=metadata, **{"dpi": DPI} | options)
    return buffer.getvalue()


def lettered(title: str, index: int, count: int) -> str:
    """A panel's title, with its letter if it is one of several."""
    return f"({ascii_lowercase[index % 26]}) {title}".strip() if count > 1 else title


def _draw_series(axes: Axes, series: "Series", colour: str) -> None:
    is_crowded = len(series.x) > _CROWD
    size = 11 if series.style == "crosses" else 2.5 if is_crowded else 4.5
    style: dict[str, Any] = {"color": colour, "label": series.label, "markersize": size}
    if series.style in ("bars", "hollow bars"):
        look = {"color": colour} if series.style == "bars" else {"fill": False, "edgecolor": colour, "hatch": "////"}
        axes.bar(
            series.x,
            2 * np.array(series.error),
            0.6,
            np.subtract(series.y, series.error),
            label=series.label,
            zorder=2,
            **look,
        )
        axes.tick_params("x", labelrotation=90)
    elif series.error is None:
        axes.plot(series.x, series.y, _FORMATS[series.style], **style)
    elif is_crowded:  # all bars as one broken line, without caps, which is clearer and far quicker
        ends = np.reshape(series.y, (-1, 1)) + np.outer(series.error, [-1, 1, np.nan])
        axes.plot(np.repeat(series.x, 3), ends.ravel(), color=colour, linewidth=0.6, alpha=0.5)
        axes.plot(series.x, series.y, _FORMATS[series.style], **style)
    else:
        axes.errorbar(series.x, series.y, series.error, fmt=_FORMATS[series.style], capsize=4, **style)


def _power_of_ten(value: float, position: int) -> str:
    return "10" + f"{np.log10(value):.0f}".translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def _draw_panel(axes: Axes, panel: "Panel", title: str) -> None:
    for index, series in enumerate(panel.series):
        _draw_series(axes, series, PALETTE[index % 8 if series.colour is None else series.colour])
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
    if field := panel.map:
        levels = ticker.MaxNLocator(14).tick_values(0, np.max(field.values) or 1)
        axes.figure.colorbar(axes.contourf(field.x, field.y, field.values, levels), ax=axes, label=field.label)
    axes.set_title(title, loc="left", fontsize=10.5)
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        if name in panel.log:
            axes.set(**{f"{name}scale": "log"})
            low, high = axis.get_view_interval()
            axis.set_major_locator(
                ticker.LogLocator(
                    subs=(1,) if high > 300 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 5, 7)
                )
            )
            axis.set_major_formatter(
                ticker.FuncFormatter(_power_of_ten) if high > max(3e5, 300 * low) else ticker.FormatStrFormatter("%g")
            )
            axis.set_minor_formatter(ticker.NullFormatter())
        elif isinstance(formatter := axis.get_major_formatter(), ticker.ScalarFormatter):
            formatter.set_useOffset(False)
            if name == "x":  # matplotlib reckons with labels of three digits
                axes.locator_params("x", nbins=6)
    axes.set_ylim(*panel.y_range)
    axes.grid(alpha=0.25)


def _legend_shape(panel: "Panel", width: float) -> tuple[int, int]:
    """Its columns and its rows."""
    labels = [each.label for each in (*panel.series, *panel.bands) if each.label]  # type: ignore[attr-defined]
    columns = max(int((width - 0.9) / (0.6 + 0.066 * max(map(len, labels), default=0))), 1)
    return columns, -(-len(labels) // columns)


def _figure(chart: "Chart") -> Figure:
    """Its margins are fixed, since fitting them would draw it twice more. Legends stand beneath their panels."""
    count = len(chart.panels)
    across = 2 if count == 4 else min(count, 3)
    down, width = -(-count // across), 6.2 if count == 1 else 4.9
    ticks = _BENEATH + 0.45 * any("bars" in series.style for panel in chart.panels for series in panel.series)
    beneath = ticks + _LEGEND_ROW * max(_legend_shape(panel, width)[1] for panel in chart.panels) + 0.1
    height = beneath + _PLOT + _ABOVE
    figure = Figure((width * across, height * down))
    for index, panel in enumerate(chart.panels):
        row, column = divmod(index, across)
        left, bottom = (column + 0.85 / width) / across, (down - 1 - row + beneath / height) / down
        axes = figure.add_axes((left, bottom, (1 - 1.05 / width) / across, _PLOT / height / down))
        _draw_panel(axes, panel, lettered(panel.title, index, count))
        if axes.get_legend_handles_labels()[0]:
            place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (-0.05, -ticks / _PLOT), "borderaxespad": 0}
            columns = _legend_shape(panel, width)[0]
            axes.legend(fontsize=8.5, frameon=False, ncols=columns, columnspacing=1.2, borderpad=0, **place)
    return figure


def chart_files(chart: "Chart", *formats: str) -> dict[str, bytes]:
    """By file name, for "png" and "svg"."""
    with rc_context(STYLE), _any_script():  # type: ignore[arg-type]
        figure = _figure(chart)
        return {f"{chart.name}.{kind}": saved(figure, kind) for kind in formats}
