"""A STEP file's solids give their sections, and its faces themselves."""

import numpy as np
import pytest
from pytest import approx
from shape_files import cad, read

from jointlab import InputError


@pytest.fixture
def path(tmp_path):
    return tmp_path / "part.step"


def shaft(occ):
    """Its half section is 60 × 30 and 80 × 20, less a bore of radius 5."""
    body = occ.fuse([(3, occ.addCylinder(0, 0, 0, 60, 0, 0, 30))], [(3, occ.addCylinder(60, 0, 0, 80, 0, 0, 20))])[0]
    return occ.cut(body, [(3, occ.addCylinder(0, 0, 0, 140, 0, 0, 5))])[0]


def test_a_turned_part_on_a_skew_axis_gives_its_half_section_and_warns_of_its_keyway(path):
    with cad(path) as occ:
        body = occ.cut(shaft(occ), [(3, occ.addBox(80, 15, -6, 40, 9, 12))])[0]
        occ.rotate(body, 0, 0, 0, 1, 2, 3, 0.7)
        occ.translate(body, 11, -40, 7)
    result = read(path, "axisymmetric")
    assert [result.bodies["b"][size] for size in ("area", "width", "height")] == approx([2700, 25, 140])
    assert len(result.warnings) == 1 and "keyway" in result.warnings[0]


def test_an_extruded_part_gives_its_profile_and_its_thickness(path):
    with cad(path) as occ:
        occ.cut([(3, occ.addBox(0, 0, 0, 40, 6, 20))], [(3, occ.addCylinder(20, 0, 10, 0, 6, 0, 5))])
    result = read(path)
    body = result.bodies["b"]
    assert (body["area"], body["holes"], body["thickness"]) == (approx(800 - 25 * np.pi), 1, 6)
    assert not result.warnings
    with pytest.raises(InputError, match="solid that is not turned"):
        read(path, "axisymmetric")


def test_a_turned_part_is_no_profile(path):
    with cad(path) as occ:
        shaft(occ)
    with pytest.raises(InputError, match="solid that is not extruded"):
        read(path)


def test_one_solid_of_an_assembly_is_picked(path):
    with cad(path) as occ:
        occ.addCylinder(0, 0, 0, 0, 0, 50, 10)
        occ.addTorus(0, 0, 25, 14, 4)
    with pytest.raises(InputError, match=r"(?s)several shapes.*10 × 50.*8 × 8"):
        read(path, "axisymmetric")
    assert read(path, "axisymmetric", inside=[14, 25]).bodies["b"]["area"] == approx(16 * np.pi, rel=1e-5)


def test_a_face_on_a_face_is_no_hole_and_scale_replaces_the_unit(path):
    with cad(path) as occ:
        occ.addRectangle(0, 0, 0, 40, 20)
        occ.addDisk(20, 10, 0, 5, 5)
    path.write_text(path.read_text().replace(".MILLI.,.METRE.", "$,.METRE."))
    assert (read(path).bodies["b"]["unit"], read(path).bodies["b"]["width"]) == ("m", 40_000)
    result = read(path, scale="1 mm")
    assert result.bodies["b"]["area"] == approx(800) and "no hole" in result.warnings[0]


def test_a_hole_across_a_solid_shaft_is_left_out_and_said_to_be(path):
    with cad(path) as occ:
        occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 60, 0, 10))], [(3, occ.addCylinder(-20, 22, 0, 40, 0, 0, 1.5))])
    result = read(path, "axisymmetric")
    assert result.bodies["b"]["area"] == approx(600) and result.bodies["b"]["left_out"]
    assert "cross hole" in result.warnings[0]
