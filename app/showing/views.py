"""A still picture as plain data: coloured surfaces as the camera sees them, in mm, with x to the right and y up."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

Window = tuple[float, float, float, float]  # left, right, bottom, top
COLOURS = {False: "viridis", True: "RdBu_r"}
GREY = "#e6e6e6"


@dataclass(frozen=True)
class Surface:
    """Without values it is grey."""

    points: Any  # z is towards the camera
    triangles: Any
    values: Any = None


@dataclass(frozen=True)
class Annotation:
    """A band along some sides, with arrows if it has directions. See `fem.solution.Marked`."""

    role: str
    label: str
    sides: Any
    directions: Any = None


@dataclass(frozen=True)
class View:
    """It has `axes` if it looks straight at a plane, and otherwise light and a bar for scale."""

    surfaces: tuple[Surface, ...]
    lines: Any  # pairs of points
    window: Window
    limits: tuple[float, float]
    axes: tuple[str, str] | None = None
    title: str = ""
    names: tuple[tuple[str, float, float], ...] = ()
    annotations: tuple[Annotation, ...] = ()
    frame: Window | None = None  # round the place that the next view enlarges

    @property
    def size(self) -> tuple[float, float]:
        return self.window[1] - self.window[0], self.window[3] - self.window[2]

    @property
    def colours(self) -> str:
        return COLOURS[self.limits[0] < 0]


@dataclass(frozen=True)
class Still:
    name: str
    caption: str
    label: str  # of the colours
    views: tuple[View, ...]
    stacked: bool = False

    def of_corner(self, corner: str) -> "Still":
        """Saying, in the picture itself, which end of a fit it shows."""
        first = replace(self.views[0], title=", ".join(filter(None, (self.views[0].title, corner))))
        return replace(self, views=(first, *self.views[1:]))


def window_round(points: Any, margin: float = 0.02) -> Window:
    low, high = points[:, :2].min(axis=0), points[:, :2].max(axis=0)
    gap = margin * (high - low).max()
    return low[0] - gap, high[0] + gap, low[1] - gap, high[1] + gap


def seen_from(direction: Any, up: Any) -> Any:
    """The matrix that takes rows of points to the frame of a camera which stands in that direction."""
    right = np.cross(up, direction)
    axes = np.array([right, np.cross(direction, right), direction], dtype=float)
    return (axes / np.linalg.norm(axes, axis=1, keepdims=True)).T
