"""The command line itself: help, mistakes in its use, and output that cannot be written."""
import os
import re
import subprocess

import pytest

MONOCOR = os.environ.get("MONOCOR", "build/monocor")


def call(line, stdout=subprocess.PIPE):
    return subprocess.run([MONOCOR, *line.split()], stdout=stdout, stderr=subprocess.PIPE,
                          text=True, timeout=60, check=False)


def test_version():
    result = call("--version")
    assert (result.returncode, result.stderr) == (0, "")
    assert re.fullmatch(r"monocor \d+\.\d+\.\d+\n", result.stdout)


@pytest.mark.parametrize("command",
                         ["run", "check", "converge", "threshold", "verify", "mesh info",
                          "mesh convert", "models", "init", "generate schema"])
def test_each_command_is_listed_and_has_its_own_help(command):
    assert f"\n  {command} " in call("--help").stdout
    for line in (f"{command} --help", f"-h {command}", f"help {command}"):
        result = call(line)
        assert (result.returncode, result.stderr) == (0, "")
        assert re.match(rf"usage: monocor {command}\s", result.stdout)


@pytest.mark.parametrize("line, advice", [
    ("", "a command is needed"),
    ("rnu a.yaml", "unknown command 'rnu'; did you mean 'run'?"),
    ("model", "did you mean 'models'?"),
    ("mesh ifno a.e", "did you mean 'mesh info'?"),
    ("convert a.msh a.e", "did you mean 'mesh convert'?"),
    ("mesh", "needs a second word"),
    ("simulate", "unknown command 'simulate'; see 'monocor --help'"),
    ("a.yaml", "did you mean 'monocor run a.yaml'?"),
    ("run", "write 'monocor run CASE'"),
    ("run a.yaml b.yaml", "unexpected argument 'b.yaml'"),
    ("run a.yaml --set a=1 b=2", "put --set before each setting"),
    ("run a.yaml --output x", "did you mean '--out'?"),
    ("run a.yaml -o x", "did you mean '--out'?"),
    ("check a.yaml --jacobain", "did you mean '--jacobian'?"),
    ("run a.yaml --json", "'run' has no option --json"),
    ("run a.yaml --out", "--out needs a value"),
    ("run a.yaml --out --set a=1", "--out needs a value"),
    ("run --out=x a.yaml --out y", "--out is given twice"),
    ("check a.yaml --jacobian=yes", "takes no value"),
])
def test_a_mistake_exits_2_with_advice(line, advice):
    result = call(line)
    assert (result.returncode, result.stdout) == (2, "")
    assert advice in result.stderr


@pytest.mark.parametrize("line", ["--help", "models"])
def test_lost_output_exits_3(line):
    with open("/dev/full", "w") as full:
        result = call(line, stdout=full)
    assert result.returncode == 3
    assert "No space left" in result.stderr
