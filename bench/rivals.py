"""What a laboratory would write in place of cutfit. It finds cuts more crudely, and gives no errors of their values.

Usage: rivals.py pandas|polars|read|scan FOLDER FORM. `read` and `scan` only read the logs, a file at a time or all at
once, and print the seconds that took, without Python's start or the imports. Text is read by polars, TDMS by npTDMS and
MATLAB files by SciPy.
"""

import csv
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

CHANNELS = ["Fx", "Fy", "Fz", "Mz"]
BLOCK = 100
DYNOWARE_LINES = 7

Floats = npt.NDArray[np.float64]


def polars_options(form: str) -> dict[str, Any]:
    import polars as pl

    return {
        "has_header": False,
        "skip_lines": DYNOWARE_LINES if form == "dynoware" else 1,
        # Stamps are left as text, which takes polars a fifth of the time.
        "schema": {"Time": pl.String if form == "stamps" else pl.Float64} | dict.fromkeys(CHANNELS, pl.Float64),
        "separator": ";" if form == "comma" else ",",
        "decimal_comma": form == "comma",
    }


def read(library: str, path: Path, form: str) -> list[Floats]:
    if library == "polars":
        import polars as pl

        frame = pl.read_csv(path, columns=[1, 2, 3, 4], **polars_options(form))
        return [column.to_numpy() for column in frame]
    import pandas as pd

    marks = {"sep": ";", "decimal": ","} if form == "comma" else {}
    table = pd.read_csv(
        path, header=None, skiprows=DYNOWARE_LINES if form == "dynoware" else 1, usecols=[1, 2, 3, 4], **marks
    )
    return [table[column].to_numpy() for column in table]


def steady_values(channels: list[Floats]) -> list[Floats]:
    """For each cut, the mean of its middle less the idle on both sides."""
    blocks = np.array([samples[: len(samples) // BLOCK * BLOCK].reshape(-1, BLOCK).mean(1) for samples in channels])
    edges = np.flatnonzero(np.diff(blocks[2] > 0.1 * blocks[2].max()))
    values = []
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        margin = (end - start) // 10
        if margin > 0:
            idle = np.r_[start - 2 * margin : start - margin, end + margin : end + 2 * margin]
            values.append(blocks[:, start + margin : end - margin].mean(1) - blocks[:, idle].mean(1))
    return values


def analyse(library: str, folder: Path, form: str) -> None:
    import statsmodels.api as sm

    with (folder / "runs.csv").open() as file:
        runs = list(csv.reader(file))[1:]
    cuts = {log: steady_values(read(library, folder / log, form)) for log in dict.fromkeys(run[0] for run in runs)}
    responses = np.log([cuts[run[0]][int(run[1]) - 1] for run in runs])
    design = sm.add_constant(np.log(np.array([run[2:] for run in runs], dtype=float)))
    fits = {name: sm.OLS(responses[:, at], design).fit() for at, name in enumerate(CHANNELS)}
    print(
        json.dumps({name: {"exponents": list(fit.params[1:]), "errors": list(fit.bse)} for name, fit in fits.items()})
    )


def only_read(how: str, folder: Path, form: str) -> None:
    logs = sorted((folder / "logs").iterdir())
    read_one: Callable[[Path], object]
    if form == "tdms":
        from nptdms import TdmsFile

        read_one = TdmsFile.read
    elif form in ("mat", "matz"):
        from scipy.io import loadmat

        read_one = loadmat
    else:
        import polars as pl

        options = polars_options(form)

        def read_one(log: Path) -> object:
            return pl.read_csv(log, **options)

    start = time.perf_counter()
    if how == "scan":
        pl.scan_csv(logs, **options).collect()
    else:
        for log in logs:
            read_one(log)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    (analyse if sys.argv[1] in ("pandas", "polars") else only_read)(sys.argv[1], Path(sys.argv[2]), sys.argv[3])
