import os
import subprocess
import sys
import zipfile

import numpy as np
from helpers import ROOT


def test_a_wheel_runs_a_lesson_a_study_and_a_report_outside_the_checkout(tmp_path, sp500):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert not [name for name in zipfile.ZipFile(wheel).namelist() if "/raw/" in name or "checkpoint" in name]
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--no-index",
        "--target",
        "site",
        wheel,
    ]
    subprocess.run(install, cwd=tmp_path, check=True)

    # The dependencies are this environment's; the package, its notebooks and its cache are not.
    variables = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    del variables["NUMBA_CACHE_DIR"]

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    where = run(sys.executable, "-c", "from tailbook_compendium import paths; print(paths.NOTEBOOKS)")
    assert where.startswith(str(tmp_path))
    run(tmp_path / "site" / "bin" / "tailbook", "run", "unbiased-var")
    assert "matches" in (tmp_path / "build" / "quick" / "unbiased-var" / "scorecard.csv").read_text()
    run(tmp_path / "site" / "bin" / "tailbook", "run", "01-estimation-error")
    run(tmp_path / "site" / "bin" / "tailbook", "students", "--out", "course")
    assert len(list((tmp_path / "course" / "lessons").glob("*.ipynb"))) == 10
    np.exp(sp500["2007":"2009"].cumsum() / 100).rename("Close").to_csv(tmp_path / "prices.csv")
    run(tmp_path / "site" / "bin" / "tailbook", "report", "prices.csv")
    assert "Tomorrow" in (tmp_path / "prices-report" / "report.html").read_text()
