"""The real report in a real browser."""

import pytest
from driving import HOSTILE, read_at, redrawn
from helpers import PRESS_FIT, ROUGH, gallery
from playwright.sync_api import expect
from pytest import approx

import jointlab


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    return jointlab.run(
        PRESS_FIT, ROUGH | {"speed": 5000, "hub.density": 7850, "shaft.density": 7850}, out=folder
    ), folder


def opened(page, folder):
    page.goto((folder / "report.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    return page


def test_a_chosen_field_reads_as_it_does_in_python_at_any_zoom(page, written):
    result, folder = written
    opened(page, folder)

    def agrees(name, across, up):
        part, place, value = read_at(page, page, across, up)
        assert value == approx(result.fields[part].at(name, place["r"], place["z"]), rel=2e-3)
        return place

    for name in ("stress_zz", "principal", "ux", "stress_xx_less_formula"):
        redrawn(page, lambda name=name: page.select_option("[name=field]", name))
        agrees(name, 0.4, 0.7)
    redrawn(page, lambda: page.select_option("[name=field]", "von_mises"))
    redrawn(page, lambda: page.click("[name=finest]"))
    near, far = agrees("von_mises", 0.5, 0.3), agrees("von_mises", 0.5, 0.4)
    assert 0 < far["r"] - near["r"] < 0.5 and page.is_checked("[name=mesh]")


def test_contact_pressure_lies_on_its_line_and_the_readout_follows_the_field(page, written):
    plot = opened(page, written[1]).locator("[data-scene] .plot")
    read_at(page, page, 0.5, 0.7)
    redrawn(page, lambda: page.select_option("[name=field]", "stress_zz"))
    assert "hoop stress" in page.inner_text("[name=reading]")
    redrawn(page, lambda: page.select_option("[name=field]", "pressure"))
    rows = [[value for value in row if value is not None] for row in plot.evaluate("plot => plot.data[0].z")]
    line = max(rows, key=len)
    assert sum(map(bool, rows)) < 16 and min(line[0], line[-1]) > 1.3 * line[len(line) // 2]
    redrawn(page, lambda: (page.fill("[name=high]", "40"), page.press("[name=high]", "Tab")))
    assert plot.evaluate("plot => plot.data[0].colorbar.ticktext.at(-1)") == "≥ 40"


def test_colours_history_magnification_and_the_solid(page, written):
    plot = opened(page, written[1]).locator("[data-scene] .plot")
    assert float(page.input_value("[name=low]")) == -float(page.input_value("[name=high]"))  # a signed field
    in_service = read_at(page, page, 0.5, 0.3)[2]
    redrawn(page, lambda: page.fill("[name=frame]", "0"))
    assert read_at(page, page, 0.5, 0.3)[2] < in_service - 0.5 and page.inner_text("[name=frame-label]") == "assembled"
    redrawn(page, lambda: (page.fill("[name=high]", "5"), page.press("[name=high]", "Tab")))
    assert plot.evaluate("plot => plot.data[0].zmax") == 5
    rim = "plot => Math.max(...plot.data[2].y)"
    redrawn(page, lambda: (page.fill("[name=magnified]", "100"), page.press("[name=magnified]", "Tab")))
    redrawn(page, lambda: page.fill("[name=frame]", page.get_attribute("[name=frame]", "max")))
    grown = max(written[0].fields["hub"].at("ux", 42.5, z) for z in range(25))
    assert plot.evaluate(rim) == approx(42.5 + 100 * grown, abs=0.005)
    redrawn(page, lambda: page.check("[name=solid]"))
    assert plot.evaluate("plot => plot.data[0].type") == "mesh3d" and plot.locator("canvas").count()


def test_charts_show_their_values_and_print_gives_the_stills(page, written):
    chart = opened(page, written[1]).locator("[data-chart='0'] .nsewdrag").first
    box = chart.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 0.45 * box["height"], steps=3)
    expect(page.locator(".hovertext").first).to_contain_text(": 5")
    expect(page.locator(".stills img").first).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator(".stills img").first).to_be_visible()
    expect(page.locator(".live")).to_be_hidden()


def test_without_webgl_the_stills_stay_and_a_phone_needs_no_sideways_scroll(page, written):
    page.add_init_script(
        "const own = HTMLCanvasElement.prototype.getContext;"
        "HTMLCanvasElement.prototype.getContext = function (kind, ...more) {"
        "  return kind.includes('webgl') ? null : own.call(this, kind, ...more) }"
    )
    page.set_viewport_size({"width": 390, "height": 800})
    expect(opened(page, written[1]).locator(".stills img").last).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_hostile_label_stays_text(page, tmp_path):
    (data := tmp_path / "lab.csv").write_text(f'batch,hole_stress\n{HOSTILE},120\n"</script><b>x",130\n')
    jointlab.run(gallery("holed-strip") | {"title": HOSTILE}, out=tmp_path)
    jointlab.calibrate(gallery("holed-strip"), data, by="batch", fe=False, out=tmp_path)
    assert opened(page, tmp_path).inner_text("h1") == HOSTILE
    page.goto((tmp_path / "calibration.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    assert [title.partition(":")[0] for title in page.locator(".gtitle").all_text_contents()] == [
        HOSTILE,
        "</script><b>x",
    ]
