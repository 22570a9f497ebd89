"""A wheel built from the sdist works away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from support.shared import ROOT


def build(hook, source, output):
    code = f"from setuptools import build_meta; build_meta.{hook}({str(output)!r})"
    # This checks what is packed, so take the quickest way: from the compiler's cache, or unoptimised.
    environment = {**os.environ, "FPGAFEED_CFLAGS": "" if "ccache" in os.environ.get("CC", "") else "-O0"}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=source, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    (built,) = output.iterdir()
    return built


@pytest.mark.timeout(600)
def test_a_wheel_from_the_sdist_runs_elsewhere(tmp_path):
    left_out = shutil.ignore_patterns(".*", "build", "*.egg-info", "*.so", "__pycache__")
    shutil.copytree(ROOT, tmp_path / "checkout", ignore=left_out)
    sdist = build("build_sdist", tmp_path / "checkout", tmp_path / "sdist")
    subprocess.run(["tar", "-xf", sdist], cwd=tmp_path, check=True)
    wheel = build("build_wheel", tmp_path / sdist.name.removesuffix(".tar.gz"), tmp_path / "wheel")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")

    def python(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, text=True)

    python("-m", "fpgafeed", "simulate", "day.pcap", "--ticks", "500")
    code = "import fpgafeed as f, _fpgafeed.records as s; print(f.__file__, s.__file__, *f.read('day.pcap'))"
    package, extension, *types = python("-c", code).split()
    assert package.startswith(str(tmp_path)) and extension.startswith(str(tmp_path))
    assert "szse.trade" in types
    include = python("-c", "import fpgafeed; print(fpgafeed.get_include())").strip()
    assert include.startswith(str(tmp_path))
    subprocess.run(
        ["c++", "-std=c++17", "-fsyntax-only", f"-I{include}", ROOT / "examples/consumer.cpp"], check=True
    )
