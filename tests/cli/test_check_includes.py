"""scripts/check-includes, on made-up trees of one file."""
import subprocess
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/check-includes"


def check(root, file, header):
    path = root / file
    path.parent.mkdir(parents=True)
    path.write_text(f"#include <math.h>\n#include {header}\n")
    return subprocess.run([SCRIPT, root], capture_output=True, text=True, check=False)


@pytest.mark.parametrize("file, header", [
    ("fem/space/a.c", '"fem/form/b.h"'),
    ("fem/a.c", '"mesh/b.h"'),
    ("report/a.c", '"results/b.h"'),
    ("output/a.c", '"solve/b.h"'),
    ("base/a.h", '"monocor/monocor.h"'),
    ("cli/a.c", '"monocor/monocor.h"'),
    ("plugin/a.c", '"base/plugin.h"'),
    ("physics/mechanics/read.c", '"case/reader.h"'),
    ("output/probes_read.c", '"io/yaml/document.h"'),
    ("case/a.c", '"io/yaml/document.h"'),
    ("case/reader.h", '"io/yaml/document.h"'),
    ("io/table/a.h", '"io/yaml/document.h"'),
    ("report/case_listing.c", '"io/yaml/document.h"'),
])
def test_an_include_that_follows_the_rules_passes(tmp_path, file, header):
    result = check(tmp_path, file, header)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


@pytest.mark.parametrize("file, header, words", [
    ("fem/a.c", '"solve/b.h"', "fem may not include solve"),
    ("fem/a.c", "<solve/b.h>", "fem may not include solve"),
    ("fem/a.c", '"fem/../solve/b.h"', "by its path from src/"),
    ("expr/a.c", '"mesh/b.h"', "expr may not include mesh"),
    ("case/a.c", '"solve/b.h"', "case may not include solve"),
    ("physics/a.c", '"solve/b.h"', "physics may not include solve"),
    ("results/a.c", '"report/b.h"', "results may not include report"),
    ("api/a.c", '"cli/b.h"', "api may not include cli"),
    ("cli/a.c", '"base/clock.h"', "only monocor/monocor.h"),
    ("plugin/a.c", '"base/text.h"', "only base/plugin.h"),
    ("physics/form.c", '"case/reader.h"', "only read.c and *_read.c"),
    ("physics/spread.c", '"io/yaml/document.h"', "only read.c and *_read.c"),
    ("physics/read.h", '"io/yaml/document.h"', "a header may not"),
    ("case/setup.h", '"case/reader.h"', "a header may not"),
])
def test_a_broken_rule_is_named_with_its_line(tmp_path, file, header, words):
    result = check(tmp_path, file, header)
    assert result.returncode == 1
    assert f"{file}:2: " in result.stdout and words in result.stdout


def test_a_new_folder_needs_a_layer(tmp_path):
    result = check(tmp_path, "extras/a.c", '"base/scope.h"')
    assert result.returncode == 1 and "has no layer" in result.stdout
