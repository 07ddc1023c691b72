import gmsh
import pytest
from helpers import PRESS_FIT
from pytest import approx

import jointlab


def write_mesh(
    path, overhang=0, version=4.1, order=1, quads=False, skip="", solid=False, scale=1, binary=0, fineness=1
):
    """The specimen, meshed by gmsh as a user would, with different element sizes in the two parts."""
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
            for dimension, tag, group in ((2, surface, name), (1, lines[contact], f"{name}_contact")):
                if group != skip:
                    geo.addPhysicalGroup(dimension, [tag], name=group)

        ends = -overhang + 100, 148 + overhang
        part("shaft", [(0, ends[0]), (24.5, ends[0]), (24.5, ends[1]), (0, ends[1])], 7, 1)
        part("hub", [(24.5, 100), (24.5, 148), (42.5, 148), (42.5, 100)], 4.5, 0)  # clockwise
        geo.synchronize()
        for name, value in (
            ("RecombineAll", quads),
            ("ElementOrder", order),
            ("MshFileVersion", version),
            ("Binary", binary),
        ):
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(3 if solid else 2)
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
    return {"mesh": str(path)}


@pytest.mark.parametrize(
    "options", [{}, {"version": 2.2, "order": 2}, {"quads": True, "order": 2, "binary": 1}, {"quads": True}]
)
def test_uniform_pressure_crosses_meshes_that_do_not_match(tmp_path, options):
    result = jointlab.run(PRESS_FIT, write_mesh(tmp_path / "joint.msh", **options))
    assert result.curves["pressure"]["pressure [MPa]"] == approx(
        [57.23] * len(result.curves["pressure"]["z [mm]"]), rel=0.005
    )
    assert (result["peak_pressure"].status, result["peak_pressure"].factor) == ("converged", approx(1, abs=0.005))


def test_overhang_gives_the_reference_factor_and_no_converged_peak(tmp_path):
    result = jointlab.run(PRESS_FIT, write_mesh(tmp_path / "joint.msh", overhang=49))
    assert result["mean_pressure"].factor == approx(1.0209, rel=0.002)
    assert result["peak_pressure"].status != "converged"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"skip": "hub_contact"}, '"hub_contact" is missing'),
        ({"skip": "shaft"}, '"shaft" is missing'),
        ({"solid": True}, "3D"),
        ({"scale": 0.001}, "in mm"),
    ],
)
def test_wrong_meshes_are_refused_by_name(tmp_path, options, words):
    with pytest.raises(jointlab.InputError, match=f"mesh = 'joint.msh'.*{words}"):
        jointlab.run(PRESS_FIT, write_mesh(tmp_path / "joint.msh", **options))


@pytest.mark.parametrize("kept", [0, 0.01, 0.4, 0.9])
def test_a_file_cut_short_is_refused(tmp_path, kept):
    path = tmp_path / "joint.msh"
    changes = write_mesh(path)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(jointlab.InputError, match="damaged"):
        jointlab.run(PRESS_FIT, changes)


@pytest.mark.parametrize(
    ("changes", "name", "reference"),
    [
        ({"assembly": "heat"}, "mean_pressure", 1.0616),
        ({"assembly": "press", "friction": 0.001}, "press_force", 1.0209),
        ({"torque": 1000}, "slip_torque", 1.0209),
    ],
)
def test_friction_on_meshes_that_do_not_match(tmp_path, changes, name, reference):
    result = jointlab.run(PRESS_FIT, write_mesh(tmp_path / "joint.msh", overhang=49) | changes | {"tolerance": 0.02})
    assert result[name].factor == approx(reference, rel=0.005)


@pytest.mark.parametrize("fineness", [0.7, 1, 1.3, 2])
def test_mid_pressure_under_friction_is_within_its_error_or_unconverged(tmp_path, fineness):
    changes = write_mesh(tmp_path / "joint.msh", overhang=49, fineness=fineness)
    mid = jointlab.run(PRESS_FIT, changes | {"assembly": "heat", "tolerance": 0.02})["mid_pressure"]
    assert mid.status == "unconverged" or mid.fe == approx(1.230 * 57.23, abs=mid.error + 0.001 * 57.23)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_mesh_saved_by_a_text_editor(tmp_path, encoding):
    path = tmp_path / "joint.msh"
    changes = write_mesh(path)
    path.write_text(path.read_text(), encoding, newline="\r\n")
    assert jointlab.run(PRESS_FIT, changes)["mean_pressure"].factor == approx(1, abs=1e-3)


def test_a_fine_mesh_is_judged_from_two_levels(tmp_path):
    result = jointlab.run(PRESS_FIT, write_mesh(tmp_path / "joint.msh", overhang=49, fineness=4))
    mean = result["mean_pressure"]
    assert len(result.refinement) == 2 and mean.status == "converged"
    assert mean.fe == approx(1.0209 * 57.23, abs=mean.error)


def test_a_gmsh_session_of_the_caller_survives_a_run():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.add("mine")
        jointlab.run(PRESS_FIT, {"length": 47.3})
        assert gmsh.model.getCurrent() == "mine"
    finally:
        gmsh.finalize()
