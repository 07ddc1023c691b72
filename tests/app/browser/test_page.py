"""`jointlab serve`, driven by a browser, and its guards, tried on the server that this file starts."""

import http.client
import json
import re
import signal
import subprocess
import tomllib

import psutil
import pytest
from driving import HOSTILE, read_at, redrawn
from helpers import COMMAND, PRESS_FIT
from playwright.sync_api import expect
from pytest import approx

import jointlab


@pytest.fixture(scope="module")
def server():
    with subprocess.Popen([*COMMAND, "serve", "--no-browser"], stdout=subprocess.PIPE, text=True) as process:
        process.port = int(re.search(r":(\d+)/", process.stdout.readline())[1])
        yield process
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0


def request(server, path, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("GET" if body is None else "POST", path, body if body is None else json.dumps(body), headers)
    answer = connection.getresponse()
    return answer.status, answer.read().decode()


def solved(page):
    expect(page.locator("#status")).to_have_text("Done.")
    (report := page.frame_locator("#report")).locator("body[data-ready]").wait_for()
    return report


def downloaded(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.path().read_text("utf-8")


def test_from_a_change_and_an_error_to_a_value_and_the_downloads(page, server):
    page.goto(f"http://127.0.0.1:{server.port}/")
    page.fill("[name='hub.outer_diameter']", "20")
    expect(page.locator("label:has([name='hub.outer_diameter']) .error")).to_contain_text("the hub needs a wall")
    page.fill("[name='hub.outer_diameter']", "4 in")
    report = solved(page)
    redrawn(report, lambda: report.locator("[name=field]").select_option("stress_zz"))
    part, place, value = read_at(page, report, 0.5, 0.7)
    case = tomllib.loads(downloaded(page, "#save-case"))
    assert (case["hub"]["outer_diameter"], case["diameter"]) == ("4 in", 49)
    assert value == approx(jointlab.run(case).fields[part].at("stress_zz", place["r"], place["z"]), rel=2e-3)
    assert "101.6" in downloaded(page, "#save-report")


def test_a_custom_model_is_text_and_so_are_hostile_words(page, server, tmp_path):
    page.goto(f"http://127.0.0.1:{server.port}/")
    page.fill("[name=length]", HOSTILE)
    expect(page.locator(".error")).to_contain_text(HOSTILE)
    text = re.sub(r'title = ".*"', f'title = "{HOSTILE}"', jointlab.example("custom/holed-strip"))
    (case := tmp_path / "case.toml").write_text(text, "utf-8")
    page.set_input_files("#open", case)
    expect(page.locator("textarea")).to_have_value(text)
    expect(page.frame_locator("#report").locator("h1")).to_have_text(HOSTILE)
    (data := tmp_path / "lab.csv").write_text("hole_stress\n120\n130\n")
    page.set_input_files("#measurements", data)
    expect(page.frame_locator("#report").locator("h1")).to_contain_text("calibration")


def test_a_newer_solve_ends_the_older(server):
    slow = {"text": json.dumps(PRESS_FIT | {"plasticity": True, "interference": 0.2, "tolerance": 1e-4})}
    first, _ = (json.loads(request(server, "/api/solve", {"case": slow})[1]) for _ in range(2))
    assert json.loads(request(server, "/api/job", first)[1])["state"] == "cancelled"
    request(server, "/api/preview", {"case": slow})


def test_it_listens_on_the_loopback_address_alone_and_refuses_strangers(server):
    assert {each.laddr.ip for each in psutil.Process(server.pid).net_connections("inet")} == {"127.0.0.1"}
    assert request(server, "/")[0] == 200
    assert request(server, "/", Host=f"example.org:{server.port}")[0] == 403
    assert request(server, "/api/start", {}, Origin="http://example.org")[0] == 403
    assert request(server, "/api/open", "", **{"Content-Length": str(10**8)})[0] == 413


def test_it_opens_no_file_that_a_request_names(server, tmp_path):
    (private := tmp_path / "private.msh").write_text("$MeshFormat")
    answer = request(server, "/api/preview", {"case": {"text": json.dumps(PRESS_FIT | {"mesh": str(private)})}})[1]
    assert "opens no file" in answer
    assert request(server, "/../api.py")[0] == request(server, "/report/..%2F..%2Fapi.py")[0] == 404
