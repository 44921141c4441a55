"""These tests are of the installed package. CUTFIT_COMMAND names the command to hold it to: by default, its own."""

import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import cutfit

COMMAND = [os.environ["CUTFIT_COMMAND"]] if "CUTFIT_COMMAND" in os.environ else [sys.executable, "-m", "cutfit"]


@pytest.fixture(autouse=True)
def lab(tmp_path, monkeypatch):
    """An empty working folder, in which cutfit's warnings pass in silence unless a test asks for them."""
    monkeypatch.chdir(tmp_path)
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", cutfit.Warning)


@pytest.fixture
def examples():
    for name in cutfit.examples():
        cutfit.example(name)


@pytest.fixture
def command():
    def run(line, as_json=True):
        ran = subprocess.run([*COMMAND, *line.split(), *["--json"] * as_json], capture_output=True, encoding="utf-8")
        assert ran.returncode in (0, 3), ran.stderr
        return json.loads(ran.stdout) if as_json else ran.stdout

    return run


@pytest.fixture
def law():
    return cutfit.fit(cutfit.example("boring-torque") / "runs.csv", law="torque", out="torque.json")


@pytest.fixture
def project():
    return Path(__file__).parents[2]
