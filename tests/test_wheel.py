import os
import subprocess
import sys
import zipfile

import pytest
from catalogues import ROOT, SAMPLE


def test_wheel_works_away_from_the_checkout(tmp_path):
    pytest.importorskip("hatchling")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    script = "import rusmarc.tables as t, rusmarc.cli as c; print(t.MAPPINGS); c.main()"
    done = subprocess.run(
        [sys.executable, "-c", script, "audit", SAMPLE, "-o", "report.html"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(site), "PYTHONUTF8": "1"},
        capture_output=True,
    )
    assert done.stdout.decode().strip() == str(site.resolve() / "rusmarc" / "mappings")
    assert "Московская государственная" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (site / "rusmarc" / "py.typed").is_file()
