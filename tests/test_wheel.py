"""What a user gets from a built wheel, far from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def files(package):
    return {file.relative_to(package) for file in package.rglob("*.*") if "__pycache__" not in file.parts}


def test_a_wheel_holds_every_file_and_runs_new_and_calc(tmp_path):
    def run(*command, **variables):
        done = subprocess.run(command, cwd=tmp_path, env=os.environ | variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "xlrel", source / "xlrel", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    pip = sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"
    run(*pip, "wheel", "--no-deps", "--no-build-isolation", "--no-index", source)
    run(*pip, "install", "--no-deps", "--no-index", "--target", site, *tmp_path.glob("xlrel-*.whl"))
    assert files(site / "xlrel") == files(source / "xlrel")
    shutil.rmtree(source)

    def xlrel(*arguments):
        return run(shutil.which("xlrel", path=site / "bin"), *arguments, PYTHONPATH=str(site))

    assert str(site) in run(sys.executable, "-c", "import xlrel; print(xlrel.__file__)", PYTHONPATH=str(site))
    xlrel("new", "harbour_chloride", "quay.xlsm")
    assert "1.28" in xlrel("calc", "quay.xlsm")
    xlrel("addin", "xlrel.oxt")
    assert (tmp_path / "xlrel.oxt").is_file()
