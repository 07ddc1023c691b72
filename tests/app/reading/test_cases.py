"""Reading case files, and refusing bad ones by name."""

import json
import pickle

import pint
import pytest
from helpers import CLAMP, DISC, IMPACT, KEY, PRESS_FIT, TOOTH
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import jointlab
from jointlab.analytic.inputs.schema import dotted_keys
from jointlab.reading import units
from jointlab.reading.cases import Source

METRES = {"diameter": 0.06, "length": 0.05, "hub.outer_diameter": 0.1, "shaft.overhang": 0.02, "interference": 5e-5}
CROSSED = [[0, 85], [48, 120], [0, 120], [48, 85]]


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        (PRESS_FIT, {"hub.outer_diamter": 90}, "hub.outer_diamter.*hub.outer_diameter"),
        (PRESS_FIT | {"lenght": 3}, {}, "lenght.*did you mean length"),
        (PRESS_FIT | {"overhang": 3}, {}, "did you mean shaft.overhang"),
        (PRESS_FIT | {"model": "presfit"}, {}, "did you mean press_fit"),
        (PRESS_FIT, {"diameter": "49 MPa"}, "diameter.*wrong dimension.*mm"),
        (PRESS_FIT, {"friction": "20 deg"}, "friction.*plain number"),
        (PRESS_FIT, {"diameter": "49 mm**9**9**9"}, "diameter.*not a unit"),
        (PRESS_FIT, {"hub.outer_diameter": 49}, "hub.outer_diameter = 49.*wall"),
        (PRESS_FIT, {"shaft.nu": 0.5}, "shaft.nu = 0.5: must be less than 0.5"),
        (PRESS_FIT, {"length": float("nan")}, "length = nan"),
        (PRESS_FIT, {"length": True}, "length = True"),
        (PRESS_FIT, {"length": "1,234 mm"}, "length.*ambiguous"),
        (PRESS_FIT, {"radial_interference": 0.02}, "interference and radial_interference"),
        (PRESS_FIT, {"interference": 40}, 'interference = 40.*"40 um"'),
        (PRESS_FIT, {"interference": 40, "diameter": 400, "hub.outer_diameter": 600}, '"40 µm"'),
        (PRESS_FIT, {"hub.E": 210}, 'hub.E = 210.*"210 GPa"'),
        (PRESS_FIT, {"hub.expansion": 11.5}, "hub.expansion = 11.5.*e-6"),
        (PRESS_FIT, {"hub.E": 29e6}, 'hub.E.*"2.9e.07 psi"'),
        (PRESS_FIT, {"hub.yield_strength": 36_000}, '"36000 psi"'),
        (TOOTH, {"allowable_bending_stress": 120_000}, '"120000 psi"'),
        (PRESS_FIT, {"hub.E": "206.000 MPa"}, "hub.E.*ambiguous"),
        (PRESS_FIT, {"hub.density": "2.705 kg/m3"}, "hub.density.*ambiguous"),
        (PRESS_FIT, {"torque": "1.200 Nm"}, "torque.*ambiguous"),
        (PRESS_FIT, {"axial_force": "5 tons"}, "which ton"),
        (PRESS_FIT, {"length": "1 Ym^9*Ym^9/ym^9/ym^8"}, "length.*limit"),
        (PRESS_FIT, {"interference": None, "fit": "Ø50 H7/u6"}, "for 50 mm, but the diameter is 49"),
        (PRESS_FIT, {"interference": None, "fit": "H7/ef6"}, "not tabulated here"),
        (PRESS_FIT | {"hub": PRESS_FIT["hub"] | {"speed": 1}}, {}, "hub.speed.*move it above the first table"),
        (PRESS_FIT, {"speed": 100}, "shaft.density"),
        (PRESS_FIT, {"hub.material": "cheese"}, "hub.material.*steel"),
        (PRESS_FIT, {"hub.outer_diameter": None, "hub.outline": CROSSED}, "hub.outline.*crosses itself"),
        (PRESS_FIT, {"hub.outer_diameter": None, "hub.steps": [{"length": 4, "outer_diameter": 90}]}, "hub.steps.*48"),
        (KEY, {"wall": 7}, "wall = 7"),
        (KEY, {"root_radius": 5}, "root_radius = 5.*4.5"),
        (KEY, {"torque": 300, "shaft_diameter": 49, "key_length": 40}, "key_length = 40.*hollow ends"),
        (KEY, {"material.E": 210}, "material.E = 210"),
        (IMPACT, {"striker.radius": None}, "striker.radius"),
        (TOOTH, {"root_radius": 9}, "root_radius"),
        (CLAMP, {"thread": "M13"}, "thread"),
        (CLAMP, {"clamp_ratio": 0.5}, "clamp_ratio.*tip"),
        (DISC, {"bolt_circle": 115}, "bolt_circle.*53–107"),
        (DISC, {"bolts": 2.5}, "bolts = 2.5"),
    ],
)
def test_bad_input_names_the_key_and_the_mend(case, changes, words):
    with pytest.raises(jointlab.InputError, match=words):
        jointlab.run(case, changes, fe=False)


ODD = st.sampled_from(
    [None, 0, -1, 1e-300, 1e-5, 0.3, 1, 7, 1e4, 1e12, 1e308, "", "x", "steel", "1e999", [], [[1]], {}, {"a": 1}, True]
)


@settings(max_examples=1500, derandomize=True, deadline=None, database=None)
@given(st.sampled_from([PRESS_FIT, KEY, IMPACT, TOOTH, CLAMP, DISC]), st.data())
def test_any_input_gives_finite_numbers_or_a_message(case, data):
    changes = data.draw(
        st.dictionaries(st.sampled_from(sorted(dotted_keys(Source(case).inputs))), ODD, min_size=1, max_size=2)
    )
    try:
        result = jointlab.run(case, changes, fe=False)
    except jointlab.InputError as error:
        assert ":" in str(error)
    else:
        assert json.loads(result.to_json())["quantities"]


def test_explicit_units_are_believed_and_survive_the_round_trip():
    result = jointlab.run(PRESS_FIT, {"interference": "3 mm", "hub.E": "800 MPa"}, fe=False)
    assert "strain of 6.1 %" in " ".join(result.warnings)
    assert jointlab.run(json.loads(result.to_json())["inputs"], fe=False) == result


@pytest.mark.parametrize(
    ("key", "written", "value"),
    [
        ("interference", "0,04 мм", 0.04),
        ("interference", "40µm", 0.04),
        ("interference", "0.002 in", 0.0508),
        ("interference", "2 mil", 0.0508),
        ("torque", "1,5 кН·м", 1500),
        ("torque", "120 Nm", 120),
        ("torque", "100 lbf*ft", 135.582),
        ("speed", "50 Hz", 3000),
        ("speed", "1000 rad/s", 9549.3),
        ("speed", "3 000 об/мин", 3000),
        ("hub.E", "30 Mpsi", 206_843),
        ("hub.E", "2.1e5 N/mm²", 210_000),
        ("hub.temperature", "212 °F", 100),
        ("hub.temperature", "373.15 K", 100),
        ("hub.expansion", "11.5 um/m/K", 11.5e-6),
        ("hub.expansion", "6e-6 /°F", 10.8e-6),
        ("hub.density", "0.00073 lbf·s²/in⁴", 7801.4),
        ("torque", "100 ft-lb", 135.582),
        ("torque", "1200 in-lbs", 135.582),
        ("torque", "250 mNm", 0.25),
        ("torque", "0.5 MNm", 500_000),
        ("torque", "2 кНм", 2000),
        ("torque", "1.200 kN*m", 1200),
        ("axial_force", "1000 lb", 4448.22),
        ("hub.E", "29 Msi", 199_948),
        ("hub.E", "2,1·10^5 МПа", 210_000),
        ("hub.E", "2×10⁵ MPa", 200_000),
        ("hub.density", "0.284 lb/in³", 7861.1),
        ("length", "9/16 in", 14.2875),
        ("length", '1 1/2"', 38.1),
        ("length", "1¾ in", 44.45),
        ("length", "48.000 mm", 48),
        ("hub.expansion", "6.5e-6 /F", 11.7e-6),
        ("hub.expansion", "6.5 uin/in/°F", 11.7e-6),
        ("hub.expansion", "12e-6 K-1", 12e-6),
        ("hub.expansion", "12e-6 1/degC", 12e-6),
        ("hub.expansion", pint.Quantity(12e-6, "1/degC"), 12e-6),
        ("hub.temperature", "80 deg C", 80),
        ("speed", "1450 r/min", 1450),
        ("hub.roughness", "0.004 mm", 4),
    ],
)
def test_units(key, written, value):
    found = jointlab.run(PRESS_FIT, {"material": "steel", key: written}, fe=False).inputs
    for part in key.split("."):
        found = found[part]
    assert found == approx(value, rel=1e-5)


def test_the_table_of_usual_units_agrees_with_pint():
    for target, usual in units.UNITS.values():
        for spelling, factor in usual.items():
            assert units._registry().Quantity(1, spelling).to(target).magnitude == approx(factor)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, line_end):
    content = "# Посадка с натягом\n" + jointlab.example("press_fit").replace("40 um", "40 мкм")
    (tmp_path / "case.toml").write_bytes(content.replace("\n", line_end).encode(encoding))
    assert jointlab.run(tmp_path / "case.toml", fe=False)["mean_pressure"].formula == approx(57.23, abs=0.005)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"diameter = 49,5", "line 1"),
        (b"", "model: missing"),
        (b'{"a": 1, "a": 2}', "twice"),
        (b"\x89PNG\0\0\x98", "not a text"),
        (b"#" * 2**21, "limit"),
        (b"a=" + b"[" * 9000, "limit of 16 levels"),
        (b'{"model": "impact", "force": ' + b'{"a": ' * 700 + b"1" + b"}" * 701, "limit of 16 levels"),
        (b"a" + b".a" * 20_000 + b" = 1", "limit of 16 levels"),
        (b'["a"' + b'."#"' * 20_000 + b"]", "limit of 16 levels"),
    ],
    ids=range(9),
)
def test_unreadable_files(tmp_path, content, words):
    (tmp_path / "case.toml").write_bytes(content)
    with pytest.raises(jointlab.InputError, match=words):
        jointlab.run(tmp_path / "case.toml")


def test_a_named_material_stands_for_the_constants():
    named = PRESS_FIT | {"material": "steel", "shaft": {}, "hub": {"outer_diameter": 85}}
    assert jointlab.run(named, fe=False)["mean_pressure"].formula == approx(57.23, abs=0.005)
    assert jointlab.run(PRESS_FIT, {"hub.material": "aluminium"}, fe=False).inputs["hub"]["E"] == 70_000


def test_a_mesh_past_the_limit_is_refused():
    with pytest.raises(jointlab.InputError, match="limit of 150,000 nodes"):
        jointlab.run(KEY, {"wall": 0.001, "root_radius": 0.001})


def test_a_result_is_frozen_and_shows_itself():
    result = jointlab.run(PRESS_FIT, fe=False)
    with pytest.raises(TypeError):
        result.inputs["hub"]["E"] = 1
    with pytest.raises(AttributeError):
        result.model = "other"
    assert pickle.loads(pickle.dumps(result)) == result and "<td>57.23</td>" in result._repr_html_()


@pytest.mark.parametrize("written", ["H7-u6", "H7u6", "Ø49 H7/u6", "49H7/u6"])
def test_fits_as_drawings_give_them(written):
    assert jointlab.fit(49, written).min_clearance == -86


def test_a_thread_with_its_class_and_a_material_with_a_hyphen():
    result = jointlab.run(DISC, {"thread": "M8-6g", "material": "cast-iron"}, fe=False)
    assert result["preload"].formula == approx(4270.9, rel=1e-4) and result.inputs["material"]["E"] == 110_000


STRONG_HUB = PRESS_FIT | {"hub": PRESS_FIT["hub"] | {"yield_strength": 640}}


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        (PRESS_FIT | {"hub": PRESS_FIT["hub"] | {"material": "bronze"}}, {}, "hub.E = 210000 is used, but bronze"),
        (STRONG_HUB, {"hub.material": "titanium"}, "hub.yield_strength = 640 MPa was given before"),
        (STRONG_HUB, {"material": "titanium"}, "hub.yield_strength = 640 MPa was given before"),
        (STRONG_HUB, {"hub.material": "titanium", "hub.yield_strength": 800}, ""),
        (STRONG_HUB, {"hub.material": "steel"}, ""),
    ],
)
def test_constants_left_over_from_another_material_draw_a_warning(case, changes, words):
    warnings = jointlab.run(case, changes, fe=False).warnings
    assert words in warnings[0] if words else not warnings


def test_sizes_that_look_like_metres_are_warned_of():
    assert 'diameter = "0.06 m"' in jointlab.run(PRESS_FIT, METRES, fe=False).warnings[-1]
    assert jointlab.run(PRESS_FIT, METRES | {"diameter": "0.06 mm"}, fe=False).warnings == ()
