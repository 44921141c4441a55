"""It behaves as a Python package should."""

import copy
import multiprocessing
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import cutfit

RUNS = {"f": [0.1, 0.2, 0.3], "F": [400, 690, 930]}
unix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and fork")


def test_an_error_has_its_kind_and_its_place():
    Path("runs.csv").write_text("f,F\n0.1,400\n0.2,6x0\n0.3,930\n")
    with pytest.raises(cutfit.InputError) as raised:
        cutfit.fit("runs.csv", "F", "f")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.file, error.line, error.column) == ("runs.csv", 3, "F") and isinstance(error, ValueError)
    assert str(error).startswith("runs.csv, line 3, column F: `6x0`")
    with pytest.raises(FileNotFoundError, match="none.csv") as raised:
        cutfit.reduce("none.csv")
    assert isinstance(raised.value, cutfit.Error)
    with pytest.raises(TypeError, match="Did you mean 'rate'"):
        cutfit.reduce([1.0], rates=5)


REFUSED = {
    "`y=`": lambda: cutfit.fit(RUNS),
    "`method` is not understood.*robust": lambda: cutfit.fit(RUNS, "F", "f", method="rubust"),
    "`level` is nan": lambda: cutfit.fit(RUNS, "F", "f", level=np.nan),
    "`decimal=` is for reading a file": lambda: cutfit.fit(RUNS, "F", "f", decimal="comma"),
    "`1,234` is not a number": lambda: cutfit.fit({**RUNS, "F": ["1,234", "2", "3"]}, "F", "f"),
    "has 2 values": lambda: cutfit.fit({**RUNS, "F": [1, 2]}, "F", "f"),
    "`F` is no list": lambda: cutfit.fit({**RUNS, "F": 5}, "F", "f"),
    "cannot take this int": lambda: cutfit.fit(5, "F", "f"),
    "no logs": lambda: cutfit.reduce([]),
    "transpose": lambda: cutfit.reduce(np.zeros((3, 500)), rate=100),
    "sample 2 of `Fz` is 'x'": lambda: cutfit.reduce({"Fz": [1, "x", 3]}, rate=100),
    "`window` is not understood": lambda: cutfit.reduce({"Fz": [1, 2, 3]}, window=3),
    "`speed` is given twice, or is not a factor": lambda: cutfit.fit(RUNS, "F", "f").predict(f=0.2, speed=1),
    "different lengths": lambda: cutfit.load("F = 2 * f^1 * v^1").predict(f=[1, 2], v=[1, 2, 3]),
    "Did you mean `fixed`": lambda: cutfit.optimize(fixd={"D": 1}),
    "^unknown key `wrok`": lambda: cutfit.thermal(model="heat-balance", wrok="steel"),
    "no example": lambda: cutfit.example("none"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_slip_is_refused_in_pythons_words(words):
    with pytest.raises(cutfit.Error, match=words) as raised:
        REFUSED[words]()
    assert "`--" not in str(raised.value)


def test_a_warning_comes_from_the_callers_line_and_names_keywords():
    with pytest.warns(cutfit.Warning) as seen:
        law = cutfit.fit({"f": [0.1, 0.2, 0.3, 0.4], "F": [5, 9, 4, 7]}, "F", "f")
    assert (seen[0].filename, seen[0].message.code) == (__file__, "weak-fit")
    assert "`by=`" in law.warnings[0].message and "`--by`" in law.to_dict()["warnings"][0]["message"]


def test_saving_spares_inputs_and_measurements(law):
    before = Path("boring-torque/runs.csv").read_bytes()
    Path("other.csv").write_bytes(before)
    for path, force in [("boring-torque/runs.csv", True), ("other.csv", False)]:
        with pytest.raises(cutfit.Error, match="overwrite"):
            law.save(path, force=force)
        assert Path(path).read_bytes() == before
    law.save("other.csv", force=True)
    assert cutfit.load("other.csv") == law


def test_a_law_can_be_copied_and_pickled(law):
    assert pickle.loads(pickle.dumps(law)) == copy.deepcopy(law) == cutfit.load(law.to_dict()) == law


def test_everything_public_has_a_docstring():
    for name in cutfit.__all__:
        item = getattr(cutfit, name)
        members = [it for key, it in vars(item).items() if callable(it) and not key.startswith("_")]
        assert all(it.__doc__ for it in [item, *members]), name


def slow(values):
    """A geared machine's every step, at each value of a sweep."""
    steps = {"n": np.linspace(100, 900, 200), "f": np.linspace(0.1, 0.5, 200)}
    limit = {"law": {"C": 31, "v": 0.72, "f": 0.53}, "max": 400}
    return cutfit.optimize(fixed={"D": 50, "ap": 2}, steps=steps, limit=limit, sweep={"ap": np.linspace(1, 2, values)})


@unix
def test_other_threads_run_meanwhile_and_ctrl_c_stops_the_work():
    # A job in a shell's background starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can send the signal only if the lock is free. Otherwise the work would return first.
    returned = []
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        returned.append(slow(1000))
    assert not returned and raised.traceback[-1].name == "optimize"
    # Left to itself the work would keep a core busy for far longer than this loop.
    for _ in range(20):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.002:
            break
    else:
        pytest.fail("the work went on")
    assert slow(2).status == "optimal"


@unix
def test_ctrl_c_ends_the_command():
    command = [sys.executable, "-m", "cutfit", "fit", "-", "--law", "torque"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        # More than a pipe holds, so the command is reading when this returns.
        process.stdin.write(b"1,2\n" * 500_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT and process.stderr.read() == b""


def feed_exponent(folder):
    return cutfit.run(folder).fits["torque"].exponents["f"]


@unix
@pytest.mark.filterwarnings("ignore:.*fork")
def test_it_works_in_a_forked_process():
    folder = cutfit.example("synthetic-boring")
    expected = feed_exponent(folder)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(feed_exponent, [folder]).get(120) == expected


def test_the_manuals_examples_run(project):
    blocks = re.findall(r"```python\n(.*?)```", (project / "docs/python.md").read_text("utf-8"), re.DOTALL)
    exec("\n".join(blocks), {})
    assert len(blocks) >= 2 and Path("results/report.html").exists()


@pytest.mark.filterwarnings("default")
def test_the_notebook_runs_and_shows_tables_and_plots(project):
    notebook = nbformat.read(project / "notebooks-output/logs-to-optimum.ipynb", 4)

    def shown():
        return [set(output.get("data", ())) for cell in notebook.cells for output in cell.get("outputs", ())]

    committed = shown()
    NotebookClient(notebook, timeout=600).execute()
    assert shown() == committed and {"image/svg+xml", "text/html"} <= set().union(*committed)
