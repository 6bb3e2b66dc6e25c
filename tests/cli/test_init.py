"""The samples that the program carries, and the files that it generates from its tables."""
import json
import subprocess

import jsonschema
import pytest
import yaml


def test_every_sample_is_a_valid_case_where_it_is_copied(monocor):
    names = [line.split()[0] for line in monocor("init").stdout.splitlines()]
    assert {"sphere", "tutorial/heartbeat"} <= set(names) and "long/arostica" not in names
    assert not any(monocor.folder.iterdir())
    for name in names:
        monocor("init", name, name)
        copy = monocor.folder / name / f"{name.split('/')[-1]}.yaml"
        original = (monocor.root / f"verify/{name}.yaml").read_text()
        assert copy.read_text() == original.replace("../", "")
        if not name.startswith("long/"):
            monocor.case("check", copy)


def test_a_copy_never_changes_a_file(monocor):
    assert "wrote meshes/octant.msh" in monocor("init", "Sphere.yaml").stderr
    assert "wrote" not in monocor("init", "sphere").stderr
    monocor.write("meshes/octant.msh", "mine")
    (monocor.folder / "sphere.yaml").unlink()
    assert "meshes/octant.msh: this file exists" in monocor("init", "sphere", status=2).stderr
    assert (monocor.folder / "meshes/octant.msh").read_text() == "mine"
    assert not (monocor.folder / "sphere.yaml").exists()


def test_a_copy_that_cannot_be_made_is_explained(monocor):
    assert "did you mean 'heartbeat'" in monocor("init", "hartbeat", status=2).stderr
    assert "Not a directory" in monocor("init", "cable", monocor.write("a", ""), status=3).stderr


@pytest.fixture
def validator(monocor):
    schema = json.loads(monocor("generate", "schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


def test_the_schema_accepts_every_case(monocor, validator):
    cases = [path for path in monocor.root.glob("verify/**/*.yaml") if "models" not in path.parts]
    assert len(cases) > 30
    assert [(path.name, error.message) for path in cases for error in
            validator.iter_errors(yaml.load(path.read_text(), yaml.CSafeLoader))] == []


@pytest.mark.parametrize("mistake", [
    "tiem: {}", "time: {method: euler}", "time: {end: [1]}", "mesh: {box: {sise: [1]}}",
    "electrics: {stimuli: [{rat: 1}]}", "electrics: {stimuli: {rate: 1}}",
    "mechanics: {material: {isochoric: 2}}"])
def test_the_schema_refuses_what_the_program_refuses(monocor, validator, mistake):
    assert not validator.is_valid(yaml.safe_load(mistake))
    assert "case.yaml:1:" in monocor.case("check", mistake, status=2).stderr


def test_the_manual_page_is_set_without_warnings(monocor):
    page = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n"], text=True,
                          input=monocor("generate", "manual").stdout, capture_output=True,
                          check=True)
    assert page.stderr == ""
    assert "converge CASE (--space N | --time N) [--out DIR]" in page.stdout
    assert "--set 'mesh.box.cells=[42,42,4]'" in page.stdout


@pytest.mark.parametrize("typed, offered", [
    ("c", "check converge"), ("mesh ", "convert info"), ("check a.yaml --j", "--jacobian"),
    ("mesh info a.e --", "--help --json --set"), ("models aliev", "aliev-panfilov"),
    ("init tutorial/h", "tutorial/heartbeat"), ("run ", ""), ("init spiral ", "")])
def test_bash_completes(monocor, typed, offered):
    script = monocor("generate", "completion").stdout + """
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _monocor "$1"; echo "${COMPREPLY[*]}" """
    words = ["bash", "-c", script, "bash", monocor.program, *typed.split(" ")]
    assert subprocess.check_output(words, text=True).strip() == offered
