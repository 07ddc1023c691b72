"""Working a report's live picture as a person does."""

import re

from playwright.sync_api import expect

HOSTILE = "<img src=x onerror=alert(1)>"


def redrawn(frame, action):
    section = frame.locator("[data-scene]").first
    before = section.get_attribute("data-drawn")
    action()
    expect(section).not_to_have_attribute("data-drawn", before)


def read_at(page, frame, across, up):
    """At a place given in shares of the picture: the part, its two coordinates by name, and the value."""
    (plot := frame.locator("[data-scene] .nsewdrag").first).scroll_into_view_if_needed()
    box, reading = plot.bounding_box(), frame.locator("[name=reading]").first
    page.mouse.move(0, 0)  # a pointer that has not moved reads nothing new
    reading.evaluate("output => output.value = ''")
    page.mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"])
    expect(reading).to_contain_text(" = ")
    part, *place, value = re.fullmatch(r"(.+), at (.) = (\S+), (.) = (\S+): .* = (\S+)", reading.inner_text()).groups()
    return part, dict(zip(place[::2], map(float, place[1::2]), strict=True)), float(value)
