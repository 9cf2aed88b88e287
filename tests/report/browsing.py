"""What a reader does with the page, and what a printer makes of it."""

import re
import shutil
import subprocess
from urllib.parse import parse_qs
from xml.etree import ElementTree

import pandas as pd
import pytest

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


def shown(page, **parts):
    """Wait until the view with these parts of the address is drawn, and return all its parts."""
    page.wait_for_selector("body" + "".join(f"[data-view*='{key}={value}']" for key, value in parts.items()))
    return {key: value for key, (value,) in parse_qs(page.get_attribute("body", "data-view")[1:]).items()}


def matches(page, text):
    page.fill("#search", text)
    return [option.split("\n") for option in page.locator("#matches [role=option]").all_inner_texts()]


def downloaded(page, button="#download"):
    with page.expect_download() as saving:
        page.click(button)
    return pd.read_csv(saving.value.path())


def number(text):
    return float(re.sub("[,%]", "", text).replace("−", "-"))


def on_screen(page, east, north):
    page.locator("#map").scroll_into_view_if_needed()
    box = page.locator("#map").bounding_box()
    x, y = page.evaluate(
        "['xaxis', 'yaxis'].map((axis) => document.getElementById('map').layout[axis].range)"
    )
    assert (x[1] - x[0]) / box["width"] == pytest.approx((y[1] - y[0]) / box["height"], rel=0.01)
    return (
        box["x"] + box["width"] * (east - x[0]) / (x[1] - x[0]),
        box["y"] + box["height"] * (y[1] - north) / (y[1] - y[0]),
    )


def with_a_way_in(path, copy):
    """The page, whose own scope `inside(code)` can reach: to visit every place by its controls takes too long."""
    before, end, after = path.read_text(encoding="utf-8").rpartition("</script>")
    opening = before.replace("script-src 'unsafe-inline'", "script-src 'unsafe-inline' 'unsafe-eval'", 1)
    opening = opening.replace("await redraw();", "window.inside = (code) => eval(code); await redraw();")
    copy.write_text(opening + end + after, encoding="utf-8")
    return copy


def inside(page, function, argument=None):
    return page.evaluate("([code, argument]) => inside(code)(argument)", [function, argument])


def printed(page, path):
    """Each A4 sheet's text, once its every word is known to be legible and within the margins."""
    if not shutil.which("pdftohtml"):
        pytest.skip("poppler is not on PATH")
    page.pdf(path=path, prefer_css_page_size=True)
    command = ["pdftohtml", "-xml", "-i", "-stdout", "-zoom", "3", path]
    document = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
    assert min(int(font.get("size")) for font in document.iter("fontspec")) / 3 >= 7.5
    for sheet in document.iter("page"):
        assert int(sheet.get("width")) / 3 == pytest.approx(595, abs=1)
        assert max(int(text.get("left")) + int(text.get("width")) for text in sheet.iter("text")) / 3 < 558
    lines = (
        " ".join("".join(text.itertext()) for text in sheet.iter("text")) for sheet in document.iter("page")
    )
    return [" ".join(line.split()) for line in lines]
