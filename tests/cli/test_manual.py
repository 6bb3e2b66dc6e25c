"""The manual's commands run and print what it shows, and its links lead somewhere."""
import os
import re
import subprocess

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = r"(?<![\w.])(\d+(?:\.\d+)?(?:e[-+]\d+)?)"


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.S | re.M)


def agrees(shown, printed):
    """The same words, and numbers within 1%. A shown line may be cut short by "..."."""
    shown, printed = (re.split(NUMBER, " ".join(line.split())) for line in (shown, printed))
    if shown[-1].endswith("...") and len(printed) >= len(shown):
        shown[-1] = shown[-1][:-3].rstrip()
        printed[len(shown) - 1:] = [printed[len(shown) - 1][:len(shown[-1])]]
    return shown[::2] == printed[::2] and all(
        float(b) == pytest.approx(float(a), rel=0.01) for a, b in zip(shown[1::2], printed[1::2]))


@pytest.mark.parametrize("name", ["tutorials/convergence-study", "tutorials/heartbeat",
                                  "tutorials/defibrillation-threshold", "guides/models"])
def test_a_page_can_be_followed_from_an_empty_folder(monocor, name):
    """A block of YAML that starts with a file's name is saved, and any other quotes a file."""
    page = ROOT / f"docs/{name}.md"
    path = f"{monocor.program.parent}{os.pathsep}{os.environ['PATH']}"
    printed = []
    for language, text in blocks(page):
        if language == "sh":
            shell = subprocess.run(["sh", "-ec", text], cwd=monocor.folder, text=True, timeout=600,
                                   env={**monocor.environment, "PATH": path}, check=False,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            assert shell.returncode == 0, text + shell.stdout
            printed = shell.stdout.splitlines()
        elif language == "text":
            for shown in text.splitlines():
                assert any(agrees(shown, line) for line in printed), "\n".join([shown, *printed])
        elif saved := re.match(r"# (\S+\.yaml)\n", text):
            monocor.write(saved[1], text)
        else:
            assert any(text in file.read_text() for file in monocor.folder.glob("*.yaml")), text
    assert printed
    for result in re.findall(r"`([\w/-]+\.(?:html|svg|csv|e))`", page.read_text()):
        assert list(monocor.folder.rglob(result)), result


def test_the_readmes_strip_contracts(monocor):
    case = next(text for language, text in blocks(PAGES[0]) if language == "yaml")
    probes = monocor.run(case, {"time.tolerance": 1e-3}).probes
    assert probes["tip.phi"][-1] > 0 and probes["tip.displacement_x"][-1] < -2


def test_every_link_has_its_file_and_its_heading():
    def headings(page):
        return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)]

    links = [(page.name, page.parent / (file or page.name), heading) for page in PAGES
             for file, heading in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text())]
    assert len(links) > 20
    assert [(name, target.name, heading) for name, target, heading in links
            if not target.exists() or heading and heading not in headings(target)] == []


def test_the_readme_lists_each_page_once():
    table = PAGES[0].read_text().split("## Manual")[1]
    assert sorted(re.findall(r"\(docs/([\w-]+\.md)\)", table)) == [page.name for page in PAGES[1:]]
