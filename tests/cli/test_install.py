"""`make install` and `make deb`, and the examples against what they install."""
import os
import re
import shlex
import subprocess
import sys

import pytest
from conftest import PROGRAM, ROOT

# As the library was built, since a sanitized one needs a sanitized caller.
CFLAGS = shlex.split(os.environ.get("CFLAGS", ""))


def call(*words, cwd=None, **environment):
    done = subprocess.run(words, cwd=cwd, env={**os.environ, **environment}, text=True,
                          capture_output=True, timeout=600, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def make(*words, **environment):
    """With what is built already."""
    return call("make", "-s", "--old-file=all", f"BUILD={PROGRAM.parent}", *words, cwd=ROOT,
                MAKEFLAGS="", **environment)


def files_under(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def test_the_examples_work_with_an_installation(monocor):
    prefix, folder = monocor.folder / "my programs", monocor.folder
    make("install", f"PREFIX={prefix}")
    program, manual = prefix / "bin/monocor", prefix / "share/doc/monocor"
    environment = {**monocor.environment, "MONOCOR": str(program), "MONOCOR_CC": "/no/compiler",
                   "MONOCOR_CACHE": str(folder / "cache"),
                   "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    flags = shlex.split(call("pkg-config", "--cflags", "--libs", "monocor", **environment))
    exported = call("nm", "-D", "--defined-only", "--just-symbols", prefix / "lib/libmonocor.so")
    assert {name[:3] for name in exported.split() if name[0] != "_"} == {"mc_"}

    page = (manual / "docs/reference/library.md").read_text()
    monocor.write("twitch.c", re.search(r"```c\n(.*?)```", page, re.S)[1])
    call(program, "init", "twitch", cwd=folder)
    call("cc", *CFLAGS, "twitch.c", *flags, "-o", "twitch", cwd=folder)
    assert "/no/compiler" in call("./twitch", cwd=folder, **environment)
    assert (folder / "results/twitch/probes.csv").exists()

    call("cc", *CFLAGS, manual / "docs/example.c", *flags, "-lm", "-o", "example", cwd=folder)
    printed = call("./example", "twitch.yaml", "out", "time.end=2", cwd=folder, **environment)
    assert 0 < float(re.search(r"relative difference = (\S+)", printed)[1]) < 1e-4
    assert (folder / "out/probes.csv").exists()

    monocor.write("cell.yaml", "electrics: {cell: {model: passive, time_constant: 1}}\n"
                               "time: {end: 1}")
    call(sys.executable, manual / "scripts/sweep.py", "cell.yaml", "initial.phi", "-20", "35",
         "--column", "phi", cwd=folder, **environment)
    assert "initial.phi" in (folder / "results/sweep/sweep.svg").read_text()
    assert "\n0,35" in (folder / "results/sweep/1/probes.csv").read_text()


def test_a_staged_installation_names_its_final_place_and_can_be_removed(tmp_path):
    where = [f"DESTDIR={tmp_path}", "PREFIX=/opt/heart"]
    make("install", *where)
    prefix = tmp_path / "opt/heart"
    assert files_under(prefix) >= {
        "bin/monocor", "lib/libmonocor.a", "lib/libmonocor.so.0", "include/monocor/monocor.h",
        "share/man/man1/monocor.1", "share/bash-completion/completions/monocor",
        "share/monocor/case.schema.json", "share/monocor/verify/sphere.yaml",
        "share/monocor/meshes/octant.msh", "share/doc/monocor/LICENSE"}
    assert (prefix / "lib/pkgconfig/monocor.pc").read_text().startswith("prefix=/opt/heart\n")
    (prefix / "share/monocor/mine.yaml").touch()
    make("uninstall", *where)
    assert files_under(tmp_path) == {"opt/heart/share/monocor/mine.yaml"}


@pytest.mark.skipif(any("sanitize" in flag for flag in CFLAGS), reason="not a build to pack")
def test_the_debian_package_holds_a_program_and_names_its_libraries(tmp_path):
    package = re.search(r"install (.*\.deb)", make("deb", DPKG_DEB_COMPRESSOR_TYPE="none"))[1]
    depends = call("dpkg-deb", "--field", package, "Depends")
    assert "libsundials-ida" in depends and "gcc," not in depends
    call("dpkg-deb", "--extract", package, tmp_path)
    os.remove(package)
    assert "sphere" in call(tmp_path / "usr/bin/monocor", "init")
