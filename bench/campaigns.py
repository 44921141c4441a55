"""Synthetic campaigns for the benchmark: dynamometer logs at 25 kHz whose cuts follow known power laws.

Usage: campaigns.py FOLDER FORM CUTS ROWS, where FORM is plain, comma, dynoware, long (all cuts in one file), digits
(all that a double has), stamps (a date and a clock), gzip, tdms, mat or matz (compressed, as MATLAB saves by default).
"""

import gzip
import sys
from pathlib import Path
from typing import BinaryIO

import numpy as np
import numpy.typing as npt
import polars as pl

RATE = 25_000
UNITS = {"Fx": "N", "Fy": "N", "Fz": "N", "Mz": "Nm"}
FACTORS = ["v", "f", "ap"]
# The constant, then the exponents of v, f and ap.
LAWS = {
    "Fx": (900.0, -0.20, 0.50, 1.00),
    "Fy": (1100.0, -0.25, 0.60, 0.90),
    "Fz": (2600.0, -0.15, 0.75, 0.95),
    "Mz": (60.0, -0.10, 0.80, 0.90),
}
SUFFIXES = {"gzip": "csv.gz", "tdms": "tdms", "mat": "mat", "matz": "mat"}
# LabVIEW writes a segment for each read of its buffer.
SEGMENT_ROWS = 10_000
DYNOWARE_PREAMBLE = (
    "DynoWare,Version 2.5.1.2\r\nFilename:,synthetic.dwd\r\nSampling rate [Hz]:,25000\r\nCycles:,1\r\n"
    "Cycle No:,1\r\nTime,Fx,Fy,Fz,Mz\r\ns,N,N,N,Nm\r\n"
)

Floats = npt.NDArray[np.float64]


def stretch(random: np.random.Generator, rows: int, first_row: int, conditions: Floats, offset: float) -> pl.DataFrame:
    """Idle, a cut with ramps and tooth ripple, and idle again, over an offset that drifts."""
    share = np.arange(rows) / rows
    envelope = np.clip((share - 0.2) / 0.02, 0, 1) * np.clip((0.8 - share) / 0.02, 0, 1)
    ripple = 1 + 0.05 * np.sin(np.arange(rows) * 0.21)
    columns = {"Time": (first_row + np.arange(rows)) / RATE}
    for channel, (constant, *exponents) in LAWS.items():
        level = constant * np.prod(conditions ** np.array(exponents)) * np.exp(random.normal(0, 0.01))
        drift = offset * (random.uniform(-1, 1) + random.uniform(-1, 1) * share)
        columns[channel] = level * (envelope * ripple + drift + random.normal(0, 0.02, rows))
    return pl.DataFrame(columns)


def write_tdms(frame: pl.DataFrame, file: BinaryIO) -> None:
    from nptdms import ChannelObject, TdmsWriter

    with TdmsWriter(file) as writer:
        for part in frame.iter_slices(SEGMENT_ROWS):
            stated = {name: {"unit_string": unit, "wf_increment": 1 / RATE} for name, unit in UNITS.items()}
            writer.write_segment([ChannelObject("Cut", name, part[name].to_numpy(), stated[name]) for name in UNITS])


def write(frame: pl.DataFrame, form: str, file: BinaryIO, header: bool) -> None:
    if form == "tdms":
        write_tdms(frame, file)
        return
    if form in ("mat", "matz"):
        from scipy.io import savemat

        savemat(file, {column.name: column.to_numpy() for column in frame}, do_compression=form == "matz")
        return
    if form == "digits":
        frame.rename(lambda name: f"{name} [{UNITS.get(name, 's')}]").write_csv(file)
        return
    if form == "dynoware":
        # Six significant digits with no trailing zeros, so that the fields' lengths vary.
        file.write(DYNOWARE_PREAMBLE.encode() if header else b"")
        rounded = frame.with_columns(pl.col("Time").round(5), pl.exclude("Time").round_sig_figs(6))
        rounded.write_csv(file, include_header=False, line_terminator="\r\n", float_scientific=False)
        return
    places = {name: 5 if name == "Time" else 4 if name == "Mz" else 3 for name in frame.columns}
    fixed = frame.select(
        pl.col(name).round(digits).cast(pl.Decimal(18, digits)).alias(f"{name} [{UNITS.get(name, 's')}]")
        for name, digits in places.items()
    )
    if form == "stamps":
        stamps = pl.datetime(2024, 3, 1, 10, 15, 50) + pl.duration(microseconds=(pl.lit(frame["Time"]) * 1e6).round())
        fixed = fixed.select(stamps.alias("Time"), pl.exclude("Time [s]"))
    text = fixed.write_csv(include_header=header, datetime_format="%Y-%m-%d %H:%M:%S%.6f").encode()
    text = gzip.compress(text, compresslevel=6) if form == "gzip" else text
    file.write(text.translate(bytes.maketrans(b",.", b";,")) if form == "comma" else text)


def make(folder: Path, form: str, cuts: int, rows: int) -> None:
    """Writes the logs, a run sheet and, last, a study."""
    (folder / "logs").mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(7)
    joined = form == "long"
    sheet = ["file,cut,v [m/min],f [mm/rev],ap [mm]"]
    for cut in range(cuts):
        conditions = np.round(random.uniform([60, 0.1, 1], [240, 0.4, 3]), 2)
        log, earlier = f"logs/cut-{0 if joined else cut:04}.{SUFFIXES.get(form, 'csv')}", cut if joined else 0
        with (folder / log).open("ab" if earlier else "wb") as file:
            write(stretch(random, rows, earlier * rows, conditions, 0 if joined else 0.01), form, file, not earlier)
        sheet.append(",".join([log, str(earlier + 1), *map(str, conditions)]))
    (folder / "runs.csv").write_text("\n".join(sheet) + "\n")
    fits = (f'[[fit]]\nname = "{name}"\nresponse = "{name}"\nfactors = {FACTORS}\n' for name in LAWS)
    (folder / "study.toml").write_text('runs = "runs.csv"\n' + "".join(fits))


if __name__ == "__main__":
    make(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
