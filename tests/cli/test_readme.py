"""The README's case runs, and the manual's links lead somewhere."""
import re


def test_the_readmes_strip_contracts(monocor):
    case = re.search(r"```yaml\n(.*?)```", (monocor.root / "README.md").read_text(), re.S)[1]
    probes = monocor.run(case, {"time.tolerance": 1e-3}).probes
    assert probes["tip.phi"][-1] > 0 and probes["tip.displacement_x"][-1] < -2


def test_every_link_between_pages_has_its_page(monocor):
    pages = [monocor.root / "README.md", *(monocor.root / "docs").glob("*.md")]
    links = [(page, target) for page in pages
             for target in re.findall(r"\]\(([\w./-]+\.md)[#)]", page.read_text())]
    assert len(links) > 20
    assert [link for link in links if not (link[0].parent / link[1]).exists()] == []
