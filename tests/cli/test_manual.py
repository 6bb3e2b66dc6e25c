"""The manual's commands run and print what it shows, and its links lead somewhere."""
import os
import re
import subprocess

import pytest
from conftest import ROOT

INDEX = ROOT / "docs/README.md"
MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL]
CODE_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.S | re.M)
NUMBER = r"(?<![\w.])(\d+(?:\.\d+)?(?:e[-+]\d+)?)"


def blocks(text):
    return re.findall(CODE_BLOCK, text)


def prose(page):
    return re.sub(CODE_BLOCK, "", page.read_text())


def links(page):
    """The file and the anchor of each relative link."""
    return [((page.parent / (file or page.name)).resolve(), anchor)
            for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose(page))
            if "://" not in file]


def anchors(page):
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose(page), re.M)]


def agrees(shown, printed):
    """The same words, and numbers within 1%. A shown line may be cut short by "..."."""
    shown, printed = (re.split(NUMBER, " ".join(line.split())) for line in (shown, printed))
    if shown[-1].endswith("...") and len(printed) >= len(shown):
        shown[-1] = shown[-1][:-3].rstrip()
        printed[len(shown) - 1:] = [printed[len(shown) - 1][:len(shown[-1])]]
    return shown[::2] == printed[::2] and all(
        float(b) == pytest.approx(float(a), rel=0.01) for a, b in zip(shown[1::2], printed[1::2]))


@pytest.mark.parametrize("name, section", [("tutorials/convergence-study", None),
                                           ("tutorials/defibrillation-threshold", None),
                                           ("tutorials/heartbeat", None),
                                           ("guides/cell-models", "Writing a model")])
def test_a_page_can_be_followed_from_an_empty_folder(monocor, name, section):
    """A block of YAML that starts with a file's name is saved, and any other quotes a file."""
    page = (ROOT / f"docs/{name}.md").read_text()
    if section:
        page = page.split(f"\n## {section}\n")[1].split("\n## ")[0]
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
    for result in re.findall(r"`([\w/-]+\.(?:html|svg|csv|e))`", page):
        assert list(monocor.folder.rglob(result)), result


def test_the_readmes_strip_contracts(monocor):
    case = next(text for language, text in blocks(PAGES[0].read_text()) if language == "yaml")
    probes = monocor.run(case, {"time.tolerance": 1e-3}).probes
    assert probes["tip.phi"][-1] > 0 and probes["tip.displacement_x"][-1] < -2


def test_every_link_has_its_file_and_its_heading():
    found = [(page, target, anchor) for page in PAGES for target, anchor in links(page)]
    assert len(found) > 100
    assert [(page.name, target.name, anchor) for page, target, anchor in found
            if not target.exists() or anchor and anchor not in anchors(target)] == []


def test_the_index_lists_each_page_once():
    listed = [target for target, _ in links(INDEX)]
    assert sorted(listed) == [page for page in MANUAL if page != INDEX]


def test_the_files_that_the_manual_names_exist():
    """A path with a capital, such as src/models/KIND, is a pattern and is passed over."""
    named = {(page.name, path) for page in PAGES for path in re.findall(
        r"`((?:src|include|tests|verify|scripts)/[a-z0-9_./-]*)[` ]", page.read_text())}
    assert len(named) > 20
    assert sorted((name, path) for name, path in named if not (ROOT / path).exists()) == []


def test_the_pages_that_the_sources_name_exist():
    sources = [file for folder in ("src", "include", "verify", "scripts", "tests")
               for file in (ROOT / folder).rglob("*")
               if file.suffix in (".c", ".h", ".py", ".yaml")]
    named = {(file.name, path) for file in sources
             for path in re.findall(r"docs/[\w/-]+\.md", file.read_text(errors="replace"))}
    assert named
    assert sorted((name, path) for name, path in named if not (ROOT / path).exists()) == []
