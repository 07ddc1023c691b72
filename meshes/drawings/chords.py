"""Circles and arcs that a program saved as runs of equal chords. Left as they are, each corner would be singular."""

import cmath
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.drawings.network import Ring
from jointlab.meshes.drawings.strokes import Stroke, arc_through, circle_through, off_line

# A polygon of fewer sides to the full circle may be meant, as a twelve-point socket is.
LEAST_SIDES = 16
LEAST_CHORDS = 4
# Of a chord's length: how far its neighbour's may differ, and how far its ends may lie from the circle.
EQUAL, ROUND = 0.02, 5e-4


def _continues(before: Stroke, after: Stroke, round_off: float) -> bool:
    if not (before.is_straight and after.is_straight and before.names == after.names):
        return False
    turn = cmath.phase(after.edges[0].direction(0) / before.edges[0].direction(0))
    is_equal = abs(before.length - after.length) <= EQUAL * before.length + round_off
    return is_equal and abs(turn) <= 1.02 * 2 * np.pi / LEAST_SIDES


def _corners(run: list[Stroke]) -> Array:
    return np.array([*(stroke.start for stroke in run), run[-1].end])


def _on_one_circle(points: Array, tolerance: float) -> int:
    """How many chords from the first on. The number is found by halving, since a run may have thousands."""
    fits, fails = 0, len(points)
    trial = len(points) - 1
    while fails - fits > 1:
        run = points[: trial + 1]
        fits, fails = (trial, fails) if min(circle_through(run)[1], off_line(run)) <= tolerance else (fits, trial)
        trial = (fits + fails) // 2
    return fits


def _arcs(run: list[Stroke], round_off: float) -> Iterator[Stroke]:
    corners, first, tolerance = _corners(run), 0, ROUND * run[0].length + round_off
    while first < len(run):
        count = _on_one_circle(corners[first:], tolerance) if len(run) - first >= LEAST_CHORDS else 1
        points = corners[first : first + count + 1]
        if count >= LEAST_CHORDS and off_line(points) > 10 * tolerance:
            yield replace(run[first], edges=arc_through(points, circle_through(points)[0]))
            first += count
        else:
            yield run[first]
            first += 1


def as_arcs(ring: Ring, round_off: float) -> tuple[Ring, int]:
    """With each such run as one stroke, and the number of chords that they replace."""
    strokes = list(ring.strokes)
    starts = [i for i, stroke in enumerate(strokes) if not _continues(strokes[i - 1], stroke, round_off)] or [0]
    if len(starts) == len(strokes):
        return ring, 0
    runs = [
        (strokes + strokes)[first:last]
        for first, last in zip(starts, [*starts[1:], starts[0] + len(strokes)], strict=True)
    ]
    found = tuple(stroke for run in runs for stroke in _arcs(run, round_off))
    replaced = sum(stroke.is_straight for stroke in strokes) - sum(stroke.is_straight for stroke in found)
    return (Ring(found), replaced) if replaced else (ring, 0)
