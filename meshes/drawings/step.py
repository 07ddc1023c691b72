"""The solids, faces or curves of a STEP file, through gmsh's own kernel."""

import re
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.meshes import gmsh_session
from jointlab.meshes.drawings import solids
from jointlab.meshes.drawings.contents import Contents, Face, FileUnit, Unread, counted
from jointlab.meshes.drawings.network import network
from jointlab.meshes.drawings.solids import Curve, Section, Wanted
from jointlab.meshes.drawings.strokes import Stroke, in_its_plane, strokes_along

MAX_SECONDS = 60
MAX_FACES, MAX_CURVES, MAX_SOLIDS = 2000, 10_000, 24
_DAMAGED = "damaged, or not a STEP file; export it again"
_PREFIXES = {"$": 1e3, ".MILLI.": 1.0, ".CENTI.": 10.0, ".DECI.": 100.0, ".MICRO.": 1e-3, ".KILO.": 1e6, ".NANO.": 1e-6}


def read(content: bytes, scale: float | None, wanted: Wanted) -> Contents:
    """The kernel converts to mm by the file's own unit, which `scale` replaces."""
    if b"END-ISO-10303-21" not in content[-200:]:
        raise InputError(_DAMAGED)
    text = re.sub(r"\s+", "", re.sub(r"/\*.*?\*/", "", content.decode("latin-1"), flags=re.DOTALL))
    _refuse_too_many(text.count("ADVANCED_FACE("), text.count("EDGE_CURVE("), 0)
    own = _unit(text)
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder) / "copy.step").write_bytes(content)
        try:
            sections, curves, unread, left_out = gmsh_session.run_apart(_open, str(copy), wanted, seconds=MAX_SECONDS)
        except gmsh_session.GmshFailed:
            raise InputError(f"{_DAMAGED}. Or it takes longer to read than the limit of {MAX_SECONDS} s") from None

    factor = scale / own.length if scale else 1.0
    every = np.vstack(
        [np.zeros((0, 3)), *(run for each in (curves, *(s.curves for s in sections)) for c in each for run in c.runs)]
    )
    order, note = in_its_plane(every)
    size = np.ptp(every, axis=0)[order] if len(every) else np.zeros(3)
    if size[2] > 1e-6 * size.max():
        raise InputError("is neither a solid nor flat; export the part as a solid, or its section alone")
    faces = [_face(section, order, factor) for section in sections]
    notes = (note,) if note else ()
    unit = FileUnit.given(scale) if scale else own
    return Contents(unit, _strokes(curves, order, factor), faces, tuple(left_out), tuple(unread), notes)


def _strokes(curves: list[Curve], order: list[int], factor: float) -> list[Stroke]:
    return [
        replace(stroke, names=curve.names)
        for curve in curves
        for stroke in (strokes_along([factor * run[:, order] for run in curve.runs], 1e-6) if curve.runs else ())
    ]


def _face(section: Section, order: list[int], factor: float) -> Face:
    found = network(_strokes(section.curves, order, factor))
    if not found.rims:
        raise InputError("has a face whose edges do not close; export it again")
    outer, *holes = sorted(found.rims, key=lambda rim: -abs(rim.area))
    thickness = section.thickness and factor * section.thickness
    return Face(outer.anticlockwise(), partial(list, holes), thickness, section.notes, section.warnings)


def _unit(text: str) -> FileUnit:
    """That of the first context that assigns one. The text has no white space."""

    def entity(number: str) -> str:
        start = text.find(f"#{number}=")
        return text[start : text.find(";", start)] if start >= 0 else ""

    def length(unit: str, depth: int = 0) -> float | None:
        if metric := re.search(r"SI_UNIT\((\$|\.\w+\.),\.METRE\.\)", unit):
            return _PREFIXES.get(metric[1])
        converted = re.search(r"CONVERSION_BASED_UNIT\('[^']*',#(\d+)\)", unit)
        measure = converted and re.search(
            r"MEASURE\(([\d.]+(?:E[+-]?\d+)?)\),#(\d+)", entity(converted[1]), re.IGNORECASE
        )
        base = measure and depth < 4 and length(entity(measure[2]), depth + 1)
        return float(measure[1]) * base if measure and base else None

    context = re.search(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\([^()]*\(([#\d,]+)\)", text)
    for unit in map(entity, re.findall(r"\d+", context[1])[:8] if context else ()):
        if "LENGTH_UNIT" in unit and (found := length(unit)):
            return FileUnit(found, "the file says so")
    return FileUnit(1.0, "it names no unit", is_guess=True)


def _refuse_too_many(faces: int, curves: int, volumes: int) -> None:
    for count, limit, noun in (
        (faces, MAX_FACES, "face"),
        (curves, MAX_CURVES, "edge"),
        (volumes, MAX_SOLIDS, "solid"),
    ):
        if count > limit:
            raise InputError(f"has {counted(count, noun)}, over the limit of {limit:,}; export the part alone")


def _open(gmsh: Any, path: str, wanted: Wanted) -> tuple[list[Section], list[Curve], list[Unread], list[str]]:
    """Solids count before faces, and faces before curves. The lesser kinds are left out."""
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    model = gmsh.model
    model.occ.importShapes(path, highestDimOnly=False)
    model.occ.synchronize()
    curves, faces, volumes = ([tag for _, tag in model.getEntities(dimension)] for dimension in (1, 2, 3))
    _refuse_too_many(len(faces), len(curves), len(volumes))
    if not curves:
        raise InputError("holds no exact geometry; export it again as a solid or a face, and not as facets")

    def free(dimension: int, tags: list[int], noun: str) -> list[str]:
        count = sum(not len(model.getAdjacencies(dimension, tag)[0]) for tag in tags)
        return [counted(count, noun)] if count else []

    if not faces:
        return [], [solids.curve(model, tag) for tag in curves], [], []
    left_out = free(1, curves, "loose curve")
    if not volumes:
        return [Section(solids.curves_round(model, face)) for face in faces], [], [], left_out
    left_out += free(2, faces, "loose face")
    sections, unread = [], []
    for volume in volumes:
        try:
            sections += solids.sections(model, volume, wanted)
        except solids.NoSection as error:
            unread.append(Unread(f"a solid that {error}", "export its section as a face, or draw it"))
    return sections, [], unread, [*left_out, *dict.fromkeys(each for own in sections for each in own.left_out)]
