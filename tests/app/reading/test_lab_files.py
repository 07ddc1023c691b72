"""Lab files as people save them give the clean file's result, or a message that names the cause."""

import zipfile

import openpyxl
import pytest
import xlwt
from helpers import PRESS_FIT, cli, saved
from openpyxl.chart import BarChart, Reference
from pytest import approx

import jointlab

FORCE = 169.15  # kN: π·d·L·p·f of the specimen
KILONEWTONS = (150, 160, 175, 195)


def calibrate(folder, content, encoding="utf-8", **options):
    (folder / "data.csv").write_bytes(content.encode(encoding))
    return jointlab.calibrate(PRESS_FIT, folder / "data.csv", fe=False, **options)


def table(header, row="{n},{force}", after=""):
    return "\n".join([header, *(row.format(n=n, force=force) for n, force in enumerate(KILONEWTONS, 1)), after])


def summary(found):
    (group,) = found.groups
    return group.formula.n, group.formula.mean


CLEAN = (4, approx(170 / FORCE, rel=1e-4))


@pytest.mark.parametrize(
    "last", ["Average,170", "Std. dev.,19.6", "Среднее:,170", "mean value,170", "# 5 (gauge came off),12", "#5,12"]
)
def test_summaries_and_comments_are_left_out_and_said_to_be(tmp_path, last):
    found = calibrate(tmp_path, table("no,slip_force [kN]", after=last))
    assert summary(found) == CLEAN and "Row 6 is left out" in found.warnings[0]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (table("no,slip_force [kN]", "#{n},{force}"), {}),
        (table("# slip_force [kN]", "{force}"), {}),
        (table("PK,slip_force [kN]"), {}),
        (table("no,Fa / kN"), {"Fa / kN": "slip_force"}),
        (table("no,slip_force/kN"), {}),
        (table("no,Slip force in kN"), {}),
        (table("no,slip_force_kN"), {}),
        (table("no,slip_force,Units", "{n},{force},kN"), {}),
        (table("Einheit,interference [um],slip_force", "kN,40,{force}"), {}),
        (table("interference,unit,slip_force,unit", "40,µm,{force},kN"), {}),
        (table("interference,slip_force [kN]\nthou,", "1.5748,{force}"), {}),
        (table("no,slip_force\n,daN", "{n},{force}00"), {}),
        (table("no,slip_force [kN]", "{n},{force} ± 2.5"), {}),
        (table("no,slip_force", "{n},{force}+/-2 kN"), {}),
        (table("no,slip_force [kN]", after="5,n.a.\n6,н/д"), {}),
        (table("no;slip_force [kN]", "{n};{force},000"), {}),
    ],
    ids=range(16),
)
def test_units_and_numbers_wherever_they_stand(tmp_path, content, columns):
    found = calibrate(tmp_path, content, columns=columns)
    assert summary(found) == CLEAN and not set(found.ignored_columns) - {"no", "PK"}


def test_a_ratio_far_from_one_draws_a_warning_about_units(tmp_path):
    assert "Check the units" in calibrate(tmp_path, table("no,slip_force")).warnings[0]


@pytest.mark.parametrize(("label", "encoding"), [("Größe Ø49", "cp1252"), ("étuvé", "cp1252"), ("Вал А", "cp1251")])
def test_code_pages(tmp_path, label, encoding):
    unit = "N/mm²" if encoding == "cp1252" else "Н/мм2"
    (group,) = calibrate(tmp_path, f"lot;mid_pressure [{unit}]\n{label};57,23", encoding, by="lot").groups
    assert (group.label, group.formula.mean) == (label, approx(1, abs=1e-3))


def test_a_transposed_table_is_named(tmp_path):
    with pytest.raises(jointlab.InputError, match="transposed"):
        calibrate(tmp_path, "no;A;B;C\nfriction;0,1;0,2;0,3\nslip_force [kN];40;80;120")


def test_an_escape_byte_does_not_reach_the_terminal(tmp_path):
    (tmp_path / "data.csv").write_text("lot,mid_pressure,\x1b[31mnote\n\x1b[2Jx,50,1\n")
    done = cli("calibrate", saved(tmp_path, PRESS_FIT), tmp_path / "data.csv", "--no-fe", "--by", "lot")
    assert "\x1b" not in done.stdout + done.stderr and r"\x1b[2Jx" in done.stdout


HEADS = ("friction [%]", "slip_force [kN]")


def write_xlsx(path, hidden=False, formula=False):
    book = openpyxl.Workbook()
    page = book.active
    for row in (HEADS, *([0.4, force] for force in KILONEWTONS)):
        page.append(row)
    page["A2"].number_format = "0.0%"
    page.merge_cells("A2:A5")
    page.row_dimensions[4].hidden = hidden
    if formula:
        page["B3"] = "=320/2"
    chart = BarChart()
    chart.add_data(Reference(page, 2, 2, 2, 5))
    book.create_chartsheet("Plot").add_chart(chart)
    book.save(path)


def write_xls(path, hidden=False):
    book = xlwt.Workbook()
    page = book.add_sheet("Tests")
    page.write(0, 0, HEADS[0])
    page.write_merge(1, 4, 0, 0, 0.4, xlwt.easyxf(num_format_str="0%"))
    for row, value in enumerate((HEADS[1], *KILONEWTONS)):
        page.write(row, 1, value)
    page.row(3).hidden = hidden
    book.save(str(path))


def write_ods(path, hidden=False, formula=False):
    spaces = " ".join(
        f'xmlns:{n[:2]}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    firsts = ['<ta:table-cell of:value-type="percentage" of:value="0.4" ta:number-rows-spanned="4"/>']
    firsts += ["<ta:covered-table-cell/>"] * 3
    forces = [f'<ta:table-cell of:value-type="float" of:value="{force}"/>' for force in KILONEWTONS]
    if formula:
        forces[1] = '<ta:table-cell ta:formula="of:=320/2"/>'
    rows = ["".join(f"<ta:table-cell><te:p>{head}</te:p></ta:table-cell>" for head in HEADS)]
    rows += [a + b + '<ta:table-cell ta:number-columns-repeated="16382"/>' for a, b in zip(firsts, forces, strict=True)]
    shown = ["collapse" if hidden and number == 4 else "visible" for number in range(1, 6)]
    body = "".join(
        f'<ta:table-row ta:visibility="{v}">{row}</ta:table-row>' for v, row in zip(shown, rows, strict=True)
    )
    body += '<ta:table-row ta:number-rows-repeated="1048570"><ta:table-cell/></ta:table-row>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f'<of:body {spaces}><ta:table ta:name="Tests">{body}</ta:table></of:body>')


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_merged_cells_shown_in_per_cent(tmp_path, write):
    write(tmp_path / "book")
    assert summary(jointlab.calibrate(PRESS_FIT, tmp_path / "book", fe=False)) == CLEAN


@pytest.mark.parametrize(
    ("write", "fault", "sheet", "words"),
    [
        *((write, {"hidden": True}, None, "row 4 is hidden") for write in (write_xlsx, write_xls, write_ods)),
        *((write, {"formula": True}, None, "row 3.*never calculated") for write in (write_xlsx, write_ods)),
        (write_xlsx, {}, "Plot", "'Plot' is a chart"),
        (write_xls, {}, "Other", "does not exist.*Tests"),
    ],
)
def test_what_a_workbook_does_not_show_is_named(tmp_path, write, fault, sheet, words):
    write(tmp_path / "book", **fault)
    with pytest.raises(jointlab.InputError, match=words):
        jointlab.calibrate(PRESS_FIT, tmp_path / "book", fe=False, sheet=sheet)


@pytest.mark.parametrize("last", ["mean ± SD,170", "CoV,11.5", "Средн. знач.,170", "Ø,170"])
def test_other_summaries(tmp_path, last):
    assert summary(calibrate(tmp_path, table("no,slip_force [kN]", after=last))) == CLEAN


def test_a_summary_named_in_the_last_column_or_not_at_all(tmp_path):
    assert summary(calibrate(tmp_path, table("slip_force [kN],note", "{force},ok", after="170,Mean"))) == CLEAN
    assert "mean" in " ".join(calibrate(tmp_path, table("no,slip_force [kN]", after="5,170")).warnings)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ('ta:formula="of:=1/0" of:value-type="float" of:value="0"><te:p>#DIV/0!</te:p>', "#DIV/0!"),
        ('of:value-type="date" of:date-value="2024-05-28"><te:p>28.05</te:p>', "2024-05-28"),
    ],
)
def test_an_error_or_a_date_in_an_ods_is_no_number(tmp_path, cell, words):
    write_ods(tmp_path / "clean")
    with zipfile.ZipFile(tmp_path / "clean") as clean, zipfile.ZipFile(tmp_path / "book", "w") as book:
        old = 'of:value-type="float" of:value="160"/>'
        book.writestr("content.xml", clean.read("content.xml").decode().replace(old, f"{cell}</ta:table-cell>"))
    with pytest.raises(jointlab.InputError, match=f"row 3.*{words}"):
        jointlab.calibrate(PRESS_FIT, tmp_path / "book", fe=False)


def test_a_format_that_only_pads_for_a_per_cent_sign_is_no_percentage(tmp_path):
    write_xlsx(tmp_path / "book.xlsx")
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    book.worksheets[0]["B3"].number_format = "0.0_%"
    book.save(tmp_path / "book.xlsx")
    assert summary(jointlab.calibrate(PRESS_FIT, tmp_path / "book.xlsx", fe=False)) == CLEAN


def test_a_hopeless_identification_is_refused_before_anything_is_solved(tmp_path):
    with pytest.raises(jointlab.InputError, match=r"shaft.bore: it starts at 0"):
        calibrate(tmp_path, table("no,slip_force [kN]"), identify=["shaft.bore"])
    rows = "".join(f"{20 + n / 10},{100 + n}\n" for n in range(201))
    (tmp_path / "many.csv").write_text("interference [um],slip_force [kN]\n" + rows)
    with pytest.raises(jointlab.InputError, match="limit of 200"):
        jointlab.calibrate(PRESS_FIT, tmp_path / "many.csv", identify=["friction"])


def test_labels_stay_text_in_the_pictures(tmp_path):
    (tmp_path / "data.csv").write_text("lot,mid_pressure\n\x1b[2Jx,50\n轴,55\n", "utf-8")
    case, out = saved(tmp_path, PRESS_FIT), tmp_path / "out"
    done = cli("calibrate", case, tmp_path / "data.csv", "--no-fe", "--by", "lot", "--out", out, check=True)
    assert done.returncode == 0 and "Glyph" not in done.stderr
    assert not any(b"\x1b" in path.read_bytes() for path in [*out.glob("*.svg"), out / "calibration.html"])
