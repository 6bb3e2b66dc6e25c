"""report.html, read as a tree, and shown in a browser."""
import base64
import json
import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import numpy as np
import pytest

needs_browser = pytest.mark.skipif(not shutil.which("chromium"),
                                   reason="run scripts/packages install browser")


class Page(HTMLParser):
    """Every element must be closed, in order."""

    def __init__(self, text):
        super().__init__()
        self.builder, self.open = TreeBuilder(), []
        self.feed(text)
        assert not self.open
        self.root = self.builder.close()

    def handle_starttag(self, tag, attrs):
        self.builder.start(tag, dict(attrs))
        self.open.append(tag)
        if tag in ("meta", "link", "img", "input"):
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.builder.end(tag)

    def handle_data(self, data):
        self.builder.data(data)

    def of_class(self, name):
        return [each for each in self.root.iter() if name in each.get("class", "").split()]

    def texts(self, path):
        return ["".join(each.itertext()) for each in self.root.iterfind(path)]

    def rows(self):
        return [[cell.text or "" for cell in row] for row in self.root.iter("tr")]

    def curves(self, caption):
        """By label, the x and y of each curve, from its pixels."""
        svg, = [figure.find("svg") for figure in self.root.iter("figure")
                if figure[0].text == caption]
        scales = json.loads(svg.get("data-scales"))
        curves = {}
        for path in svg.iterfind("path[@class='curve']"):
            pixels = np.array(re.findall(r"[\d.]+", path.get("d")), float).reshape(-1, 2).T
            values = [low + (high - low) * (pixel - first) / (last - first)
                      for pixel, (first, last, low, high, _) in zip(pixels, scales)]
            curves[path.get("data-label")] = [10**each if scale[4] else each
                                              for each, scale in zip(values, scales)]
        return curves

    def picture(self, name):
        """The times, the values as [time, vertex], the vertices and the facets of a field."""
        film = next(each for each in self.of_class("film") if each.get("data-name") == name)
        surface = self.of_class("surface")[int(film.get("data-surface"))]
        return (np.array(json.loads(film.get("data-times"))), frames(film), frames(surface).T,
                words(surface.get("data-facets")).reshape(-1, 4)[:, :3])


def words(text):
    return np.frombuffer(base64.b64decode(text, validate=True), "<u2")


def frames(element):
    low, high = np.reshape(json.loads(element.get("data-ranges")), (-1, 2, 1)).transpose(1, 0, 2)
    codes = words(element.get("data-values")).reshape(len(low), -1)
    return np.where(codes == 65535, np.nan, low + (high - low) * codes / 65534)


def report(out):
    return Page((out / "report.html").read_text(encoding="utf-8"))


def in_browser(out, script):
    """What the body of a function returns, once the page has loaded with no error."""
    copy = out.parent / "shown.html"
    copy.write_text((out / "report.html").read_text(encoding="utf-8").replace(
        "</body>", f"<script>document.title = JSON.stringify((() => {{{script}}})())</script>"
        "</body>"), encoding="utf-8")
    shown = subprocess.run(
        ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--no-first-run",
         "--disable-background-networking", "--disable-component-update",
         f"--user-data-dir={out.parent / 'profile'}", "--enable-logging=stderr",
         "--window-size=1200,900", "--dump-dom", copy.as_uri()],
        capture_output=True, encoding="utf-8", errors="replace", timeout=300, check=True)
    assert "CONSOLE" not in shown.stderr, shown.stderr
    return json.loads(Page(shown.stdout).texts("head/title")[0])
