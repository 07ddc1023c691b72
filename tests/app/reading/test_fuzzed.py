"""Whatever our parsers are given, they answer with a value or an InputError."""

import math
import os
from contextlib import suppress

from helpers import PRESS_FIT, gallery
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import jointlab
from jointlab.analytic.inputs import expressions
from jointlab.analytic.inputs.dimensions import Measure
from jointlab.analytic.inputs.schema import Key
from jointlab.reading.cases import Source
from jointlab.reading.units import UNITS
from jointlab.reading.values import to_number

# docs/evidence.md has the command for a long run.
COUNT = int(os.environ.get("FUZZ_EXAMPLES", "150"))
seeded = settings(
    max_examples=COUNT, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


def joined(*pieces, most=8):
    """Text that is mostly made of a grammar's own pieces."""
    piece = st.one_of(
        *[st.sampled_from(pieces)] * 6, st.text(max_size=2), st.floats().map(repr), st.integers().map(str)
    )
    return st.lists(piece, max_size=most).map("".join)


DIGITS = ("0", "1", "2", "40", "1e308", "1e-400", "9" * 400, ".", ",", "-", "−", "+", " ", "e", "½", "²", "٣")
UNIT_WORDS = (
    "mm",
    "um",
    "µm",
    "in",
    "N",
    "kN",
    "MPa",
    "psi",
    "lb",
    "ft",
    "°C",
    "degF",
    "K",
    "rpm",
    "Hz",
    "%",
    "мм",
    "dB",
)
NUMBERS = joined(*DIGITS, *UNIT_WORDS, "/", "*", "^", "**", "(", ")", "·10^", "×", ":", "±", "'", '"', "nan", "inf")
EXPRESSIONS = joined(
    *DIGITS, *"+-*/(),^", "**", "W", "s", "pi", "W.x", *(f"{name}(" for name in expressions.FUNCTIONS), most=14
)
HEADS = st.lists(
    joined("interference", "friction", "mid_pressure", "assembly", "unit", " [um]", " (MPa)", "±", " sd", most=2),
    max_size=3,
)
CELLS = st.one_of(
    *[st.sampled_from(["40", "0.2", "0,2", "57.5", "heat", "", "n.a.", "Mean", "#", "40 ± 2", "um"])] * 5, NUMBERS
)


@seeded
@given(EXPRESSIONS)
def test_expressions(text):
    with suppress(jointlab.InputError):
        assert math.isfinite(expressions.measure(text, {"W": Measure.of(3, "mm"), "s": Measure.of(2, "MPa")}).value)
    with suppress(jointlab.InputError):
        Source(gallery("holed-strip")).changed({"parameters.d": text}).check()


@seeded
@given(NUMBERS, st.sampled_from(sorted(UNITS)), st.booleans())
def test_numbers_with_units(text, unit, is_ratio):
    with suppress(jointlab.InputError):
        assert math.isfinite(to_number(Key(float, unit, is_ratio=is_ratio), text)[0])


@seeded
@given(
    joined(*"HhKNuszjJSР/- Ø", "zc", "cd", "H7/", "6", "7", "0", "18", "19", "49", most=6),
    st.floats() | st.floats(0.1, 3200),
)
def test_fits(designation, size):
    with suppress(jointlab.InputError):
        fit = jointlab.fit(size, designation)
        assert fit.min_clearance < fit.max_clearance


@seeded
@given(
    HEADS,
    st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=5),
    st.sampled_from(";,\t"),
    st.sampled_from(["utf-8", "utf-16", "cp1251"]),
)
def test_lab_tables(tmp_path, heads, rows, separator, encoding):
    lines = (separator.join(row) for row in (["mid_pressure", *heads], *rows))
    (path := tmp_path / "lab.csv").write_bytes("\n".join(lines).encode(encoding, "replace"))
    with suppress(jointlab.InputError):
        jointlab.calibrate(PRESS_FIT, path, fe=False).to_json()
