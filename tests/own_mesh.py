"""The press fit's specimen, meshed by gmsh as a user would, with different element sizes in the two parts."""

import gmsh


def write_mesh(
    path,
    overhang=0,
    version=4.1,
    order=1,
    quads=False,
    skip="",
    solid=False,
    scale=1,
    binary=0,
    fineness=1,
    save_all=0,
    sign=1,
    ring="",
):
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        geo = gmsh.model.geo

        def part(name, corners, size, contact):
            points = [geo.addPoint(scale * x, scale * y, 0, scale * size / fineness) for x, y in corners]
            lines = [geo.addLine(a, b) for a, b in zip(points, points[1:] + points[:1], strict=True)]
            surface = geo.addPlaneSurface([geo.addCurveLoop(lines)])
            if solid:
                geo.addPhysicalGroup(3, [geo.extrude([(2, surface)], 0, 0, 5)[1][1]])
            for dimension, tag, group in ((2, surface, name), (1, sign * lines[contact], f"{name}_contact")):
                if group != skip:
                    geo.addPhysicalGroup(dimension, [tag], name=group)

        ends = -overhang + 100, 148 + overhang
        part("shaft", [(0, ends[0]), (24.5, ends[0]), (24.5, ends[1]), (0, ends[1])], 7, 1)
        part("hub", [(24.5, 100), (24.5, 148), (42.5, 148), (42.5, 100)], 4.5, 0)  # clockwise
        if ring:
            part(ring, [(42.5, 100), (60, 100), (60, 148), (42.5, 148)], 9, 0)
        geo.synchronize()
        options = {"RecombineAll": quads, "ElementOrder": order, "MshFileVersion": version, "Binary": binary}
        for name, value in (options | {"SaveAll": save_all}).items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(3 if solid else 2)
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
    return {"mesh": str(path)}
