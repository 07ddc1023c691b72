"""Whatever moves or makes a deck's mesh is read as Abaqus and CalculiX define it, or refused by name."""

import helpers
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from shape_files import case_of, named_edges, read

from jointlab import InputError

NODES = "*Node\n1, 0., 0.\n2, 10., 0.\n3, 10., 20.\n4, 0., 20.\n"
QUAD = NODES + "*Element, type=CAX4R, elset=all\n1, 1, 2, 3, 4\n"
BASE = "*Nset, nset=base\n1, 2\n"
PART = f"*Part, name=P\n{QUAD}{BASE}*End Part\n*Assembly, name=A\n"
TWO = PART + "*Instance, name=one, part=P\n*End Instance\n*Instance, name=two, part=P\n10, 0, 0\n*End Instance\n"


def saved(folder, text):
    (path := folder / "deck.inp").write_text(text)
    return path


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("*System\n25, 0, 0\n" + QUAD + BASE, [(25, 0), (35, 0)]),
        ("*System\n5, 0, 0, 5, 1, 0\n" + QUAD + BASE, [(5, 0), (5, 10)]),
        (
            f"*Part, name=P\n*End Part\n*Instance, name=I, part=P\n25, 0, 0\n{QUAD}{BASE}*End Instance",
            [(25, 0), (35, 0)],
        ),
        (PART + "*Instance, name=I, part=P\n5, 0, 0\n0, 0, 0, 0, 0, 1, 90\n*End Instance\n", [(0, 5), (0, 15)]),
        (QUAD.replace("1, 0., 0.", "1, , 0.").replace("CAX4R, ", "CPEG4,\n ") + BASE, [(0, 0), (10, 0)]),
        (
            "*Node, nset=base, system=C\n1, 0, 0\n2, 10, 0\n" + QUAD.replace("1, 0., 0.\n2, 10., 0.\n", ""),
            [(0, 0), (10, 0)],
        ),
        (QUAD.replace("CAX4R", "S4") + "*Surface, name=base\n1, S3\nall, SPOS\n", [(0, 0), (10, 0)]),
        (QUAD.replace("CAX4R", "S4R") + "*Surface, name=base\nall, E1\n", [(0, 0), (10, 0)]),
        (
            PART.replace(BASE, "") + "*Instance, name=P-1, part=P\n*End Instance\n*Surface, name=base\nP-1.1, S1\n",
            [(0, 0), (10, 0)],
        ),
    ],
)
def test_the_base_lies_where_the_deck_puts_it(tmp_path, text, ends):
    path = saved(tmp_path, text)
    (base,) = named_edges(path)["BASE"]
    assert np.array([base.start, base.end]) == approx(np.array(ends), abs=1e-9)
    assert read(path).bodies["b"]["area"] == 200


@pytest.mark.filterwarnings("error")
def test_a_side_collapsed_to_a_point_leaves_a_triangle(tmp_path):
    path = saved(tmp_path, QUAD.replace("3, 10., 20.", "3, 0., 20.") + "*Surface, name=rest\nall, S2\nall, S3\n")
    assert read(path).bodies["b"]["area"] == approx(100)
    assert [edge.length for edge in named_edges(path)["REST"]] == approx([np.hypot(10, 20)])


def test_a_deck_is_exported_with_the_doubts_about_its_source(tmp_path):
    case = case_of(saved(tmp_path, QUAD + BASE)) | {"supports": [{"on": "b.base", "fix": "all"}]}
    done = helpers.cli("export", helpers.saved(tmp_path, case), "--level", 0, "--out", tmp_path / "out")
    assert done.returncode == 0 and "unit is a guess" in done.stderr


def test_separate_parts_are_picked_by_a_point_or_a_name_and_keep_their_own_surfaces(tmp_path):
    path = saved(tmp_path, TWO + "*Surface, name=right\ntwo.all, S2\n")
    assert "RIGHT" not in named_edges(path, inside=[5, 5])
    assert named_edges(path, group="two")["RIGHT"][0].start == (20, 0)
    with pytest.raises(InputError, match=r"(?s)several shapes.*inside = "):
        read(path)


def test_an_element_that_is_listed_twice_counts_once(tmp_path):
    assert read(saved(tmp_path, QUAD + "*Element, type=CAX4, elset=again\n2, 1, 2, 3, 4\n")).bodies["b"]["area"] == 200


@pytest.mark.parametrize(
    ("card", "words"),
    [
        ("*Elgen, elset=all\n1, 2, 1, 1\n", "ELGEN"),
        ("*N COPY, change number=4\n", "NCOPY"),
        ("*Element, type=CAX4, offset=4\n2, 1, 2, 3, 4\n", "OFFSET of .ELEMENT"),
        ("*Model change, remove\nall\n", "MODEL CHANGE"),
        ("*Nset, nset=a, generate\n1, 999999, 1\n" * 200, "limit of 3,000,000 members"),
    ],
    ids=lambda text: text[:12],
)
def test_the_rest_is_refused_by_name(tmp_path, card, words):
    with pytest.raises(InputError, match=words):
        read(saved(tmp_path, QUAD + card))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.data())
def test_a_damaged_deck_gives_a_shape_or_a_message(tmp_path_factory, data):
    words = (TWO + "*Surface, name=right\ntwo.all, S2\n").replace("\n", " \n ").split(" ")
    for place in data.draw(st.lists(st.integers(0, len(words) - 1), min_size=1, max_size=3)):
        words[place] = data.draw(st.sampled_from(["", "0,", "-1,", "1e308,", "nan,", "*", "\n", "2,", "x", "10.,"]))
    try:
        assert read(saved(tmp_path_factory.mktemp("deck"), " ".join(words)), inside=[5, 5]).bodies["b"]["area"] > 0
    except InputError as error:
        assert str(error).startswith("bodies.b.")
