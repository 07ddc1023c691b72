"""Making drawings and solids as other programs would, and reading them as a body."""

import itertools
from contextlib import contextmanager

import ezdxf
import gmsh
from helpers import quantity

import jointlab


def case_of(path, kind="plane_stress", **more):
    source = "mesh" if str(path).endswith((".inp", ".msh")) else "drawing"
    return {
        "model": "custom",
        "kind": kind,
        "bodies": {"b": {"material": "steel", source: str(path), **more}},
        "loads": [{"on": "b", "heating": "1"}],
        "quantities": {"q": quantity("ux", "max", "b", "mm")},
    }


def read(path, kind="plane_stress", **more):
    return jointlab.run(case_of(path, kind, **more), fe=False)


def named_edges(path, kind="plane_stress", **more):
    """The edges of each name."""
    from jointlab.fem.joints.custom.description import described
    from jointlab.reading.cases import Source

    shape = described(Source.of(case_of(path, kind, **more)).check())[0].shapes["b"]
    return {word: shape.region.named("+".join(numbers)) for word, numbers in shape.names.items()}


def rectangle(space, x0, y0, x1, y1, **attributes):
    space.add_lwpolyline([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], close=True, dxfattribs=attributes)


def lines(space, *points, **attributes):
    for start, end in itertools.pairwise(points):
        space.add_line(start, end, attributes)


@contextmanager
def drawing(path, plate=True, units=4):
    """By default with a plate of 40 × 20."""
    document = ezdxf.new(units=units)
    if plate:
        rectangle(document.modelspace(), 0, 0, 40, 20)
    yield document, document.modelspace()
    document.saveas(path)


@contextmanager
def cad(path):
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        yield gmsh.model.occ
        gmsh.model.occ.synchronize()
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
