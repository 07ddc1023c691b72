import os
import re
import shutil
import signal
import subprocess

import pytest
from helpers import COMMAND

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
SOFTWARE_GL = ["--use-gl=angle", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    found = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not (found or os.environ.get("CI")):
        pytest.skip("needs Chromium")
    expect.set_options(timeout=40_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=QUIET + SOFTWARE_GL)


@pytest.fixture
def page(browser):
    """It fails its test if a script fails, if a dialog opens, or if anything is asked of another machine."""
    page, faults = browser.new_page(viewport={"width": 1280, "height": 1400}), []
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on(
        "request", lambda r: r.url.startswith(("file:", "data:", "blob:", "http://127.0.0.1:")) or faults.append(r.url)
    )
    yield page
    page.close()
    assert faults == []


@pytest.fixture(scope="module")
def server():
    with subprocess.Popen([*COMMAND, "serve", "--no-browser"], stdout=subprocess.PIPE, text=True) as process:
        process.port = int(re.search(r":(\d+)/", process.stdout.readline())[1])
        yield process
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0
