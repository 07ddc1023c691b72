"""Charts as data. The app draws them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from jointlab.studies.result import Result

_SIZE = "degrees of freedom"


@dataclass(frozen=True)
class Series:
    label: str
    x: Any
    y: Any
    style: Literal["line", "dashed", "points", "marked", "crosses", "bars", "hollow bars"] = (
        "line"  # bars span the error
    )
    colour: int | None = None  # an index into the palette; −1 is the ink of formulas and limits
    error: Any = None


@dataclass(frozen=True)
class Band:
    """A shaded range of y, across the whole panel unless `x` is given."""

    label: str
    low: Any
    high: Any
    x: Any = None
    colour: int = -1


@dataclass(frozen=True)
class Map:
    """Values in colour, with a row for each y."""

    label: str
    x: Any
    y: Any
    values: Any


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    bands: Sequence[Band] = ()
    log: Literal["", "x", "y", "xy"] = ""
    y_range: tuple[float | None, float | None] = (None, None)
    map: Map | None = None


@dataclass(frozen=True)
class Chart:
    name: str
    caption: str
    panels: Sequence[Panel]

    def of_corner(self, corner: str) -> "Chart":
        """Saying, in the picture itself, which end of a fit it shows."""
        first = replace(self.panels[0], title=", ".join(filter(None, (self.panels[0].title, corner))))
        return replace(self, panels=[first, *self.panels[1:]])


def level(label: str, x: Any, y: float) -> Series:
    """A dashed horizontal line over the range of x."""
    return Series(label, [np.min(x), np.max(x)], [y, y], "dashed", -1)


def columns(result: Result, curve: str) -> list[Any]:
    return [np.array(column) for column in result.curves[curve].values()]


def convergence(result: Result) -> list[Chart]:
    """Each quantity's distance from its limit, and the growth of those that have none."""
    if not result.refinement:
        return []
    unknowns = [mesh["unknowns"] for mesh in result.refinement]
    settling, growing, drawn = [], [], set()
    for name, quantity in result.quantities.items():
        values = np.array([mesh["values"].get(name, np.nan) for mesh in result.refinement])
        if quantity.status == "singular":
            growing.append(Series(name, unknowns, values, "marked"))
        elif quantity.fe and (shape := np.round(values / quantity.fe, 8).tobytes()) not in drawn:
            drawn.add(shape)  # quantities in proportion would hide each other
            settling.append(Series(name, unknowns, 100 * (values / quantity.fe - 1), "marked"))
    tolerance = 100 * result.inputs["tolerance"]
    band = Band("tolerance", -tolerance, tolerance)
    panels = [Panel("Mesh convergence", _SIZE, "off the reported value [%]", settling, [band], "x")]
    if growing:
        unit = result[growing[0].label].unit
        panels.append(Panel("No limit: each finer mesh gives more", _SIZE, f"value [{unit}]", growing, log="x"))
    return [Chart("convergence", "Each point is a solve on a finer mesh.", panels)]


def of_probes(result: Result) -> list[Chart]:
    """The curves along a line, and round the axis."""
    drawn = []
    for name, curve in result.curves.items():
        quantity, _, way = name.rpartition("_")
        if way in ("along", "round"):
            (x_label, x), *others = curve.items()
            values = [(head, column) for head, column in others if head not in ("x [mm]", "y [mm]")]
            series = [
                Series(
                    head.partition(" [")[0].replace("_", " ") * (len(values) > 1),
                    x,
                    column,
                    "dashed" if index else "line",
                )
                for index, (head, column) in enumerate(values)
            ]
            title = (
                f"{quantity.replace('_', ' ').capitalize()}, {'along its line' if way == 'along' else 'round the axis'}"
            )
            drawn.append(
                Chart(name, "On the finest mesh.", [Panel(title, x_label, values[0][0].replace("_", " "), series)])
            )
    return drawn
