"""Times cutfit against polars, pandas and wc on synthetic campaigns, and prints the tables of docs/performance.md.

It needs Linux or macOS, a release build, and Python with numpy, pandas, polars and statsmodels.
"""

import argparse
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).resolve().parent
# A title, a form, the number of cuts, and the rows of each.
CAMPAIGNS = [
    ("48 logs", "plain", 48, 500_000),
    ("48 logs, decimal comma", "comma", 48, 500_000),
    ("48 logs, DynoWare", "dynoware", 48, 500_000),
    ("1 log of 48 cuts", "long", 48, 500_000),
    ("5,000 logs", "plain", 5000, 5000),
]
# The cuts in single logs of about 0.5 and 5 GB.
LONG_LOGS = [25, 250]
# Enough runs to fit a law of three factors.
FEWEST_CUTS = 10
# How far the exponents of cutfit and of the scripts may differ before a time is not worth reporting.
AGREEMENT = 0.01

Command = Sequence[str | Path]


@dataclass
class Timing:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def once(command: Command, parser: str = "") -> Timing:
    """The peak memory is an upper bound: the system counts this script's own, about 20 MB, if that is more."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=os.environ | {"CUTFIT_PARSER": parser})
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(map(str, command[:4]))} failed:\n{errors.read(2000)}")
        unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
        return Timing(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit, output.read(100_000))


def fastest(timings: list[Timing]) -> Timing:
    return min(timings, key=lambda timing: timing.seconds)


def table(header: list[str]) -> None:
    print(f"\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def gigabytes(folder: Path) -> float:
    return sum(log.stat().st_size for log in (folder / "logs").iterdir()) / 1e9


@dataclass
class Bench:
    cutfit: Path
    data: Path
    repeats: int
    shrink: int

    def campaign(self, form: str, cuts: int, rows: int) -> Path:
        cuts = max(cuts // self.shrink, FEWEST_CUTS)
        folder = self.data / f"{form}-{cuts}x{rows}"
        if not (folder / "study.toml").exists():
            subprocess.run([sys.executable, HERE / "campaigns.py", folder, form, str(cuts), str(rows)], check=True)
        return folder

    def run(self, folder: Path) -> Command:
        return [self.cutfit, "run", folder, "--out", folder / "results", "--quiet"]

    def best(self, command: Command, parser: str = "") -> Timing:
        return fastest([once(command, parser) for _ in range(self.repeats + 1)])

    def rivals(self) -> None:
        scripts = ["polars + statsmodels", "pandas + statsmodels"]
        table(["campaign", "GB", "`wc -l`", "`cutfit run`", "polars, reading only", *scripts, "cutfit's memory"])
        for title, form, cuts, rows in CAMPAIGNS:
            folder = self.campaign(form, cuts, rows)
            commands: dict[str, Command] = {"wc": ["wc", "-l", *(folder / "logs").iterdir()], "own": self.run(folder)}
            for name in ["read", "scan", "polars", "pandas"]:
                commands[name] = [sys.executable, HERE / "rivals.py", name, folder, form]
            # The contestants take turns, so that a busy moment falls on all alike. `wc` warms the cache.
            rounds = [{name: once(command) for name, command in commands.items()} for _ in range(self.repeats)]
            best = {name: fastest([timings[name] for timings in rounds]) for name in commands}
            for name, fit in json.loads(best["polars"].output).items():
                factors = json.loads((folder / "results" / f"{name}.json").read_text())["factors"]
                if any(
                    abs(it["exponent"] - other) > AGREEMENT for it, other in zip(factors, fit["exponents"], strict=True)
                ):
                    sys.exit(f"{title}: cutfit and statsmodels disagree on {name}")
            own = best["own"]
            reading = min(float(timings[name].output) for timings in rounds for name in ["read", "scan"])
            others = [reading, best["polars"].seconds, best["pandas"].seconds]
            row(
                title,
                f"{gigabytes(folder):.2f}",
                f"{best['wc'].seconds:.2f} s",
                f"**{own.seconds:.2f} s**",
                *(f"{seconds:.2f} s ({seconds / own.seconds:.1f}×)" for seconds in others),
                f"{own.megabytes:.0f} MB",
            )

    def length(self) -> None:
        table(["one log", "`cutfit run`", "a gigabyte", "memory"])
        for cuts in LONG_LOGS:
            folder = self.campaign("long", cuts, 500_000)
            size, own = gigabytes(folder), self.best(self.run(folder))
            row(
                f"{size:.2f} GB, {cuts} cuts",
                f"{own.seconds:.2f} s",
                f"{own.seconds / size:.2f} s",
                f"{own.megabytes:.0f} MB",
            )

    def parsers(self) -> None:
        table(["`cutfit run` on the 48 logs", "time", "processor time"])
        command = self.run(self.campaign(*CAMPAIGNS[0][1:]))
        for title, parser, more in [
            ("as it comes", "", []),
            ("`--threads 1`", "", ["--threads", "1"]),
            ("`CUTFIT_PARSER=avx2`", "avx2", []),
            ("`CUTFIT_PARSER=portable`", "portable", []),
            ("`CUTFIT_PARSER=library`", "library", []),
        ]:
            own = self.best([*command, *more], parser)
            row(title, f"{own.seconds:.2f} s", f"{own.cpu_seconds:.2f} s")

    def small_fit(self) -> None:
        runs = self.campaign(*CAMPAIGNS[0][1:])
        once(self.run(runs))
        command: Command = [self.cutfit, "fit", runs / "results" / "runs.csv", "-y", "Fz", "-x", "v,f,ap"]
        median = statistics.median(once(command).seconds for _ in range(50))
        print(f"\n`cutfit fit` on a table of 48 runs takes {1000 * median:.1f} ms, start-up included (median of 50).")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if line.startswith("model name")] if info.exists() else []
    return names[0].split(":")[1].strip() if names else platform.processor()


def main() -> None:
    # The long logs go first, while this script is small enough not to hide cutfit's memory.
    parts = ["length", "rivals", "parsers", "small_fit"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cutfit", type=Path, default=HERE.parent / "target/release/cutfit", help="the binary")
    parser.add_argument("--data", type=Path, default=HERE.parent / "target/bench", help="a folder for 11 GB of logs")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each command; the fastest counts")
    parser.add_argument("--shrink", type=int, default=1, help="give each campaign this many times fewer cuts")
    parser.add_argument("--only", choices=parts, action="append", help="print only this table")
    arguments = parser.parse_args()
    bench = Bench(arguments.cutfit.resolve(), arguments.data, arguments.repeats, arguments.shrink)
    libraries = ", ".join(f"{name} {version(name)}" for name in ["polars", "pandas", "statsmodels"])
    print(f"{processor()}, {os.cpu_count()} logical cores, {platform.system()}; {libraries}.")
    for part in arguments.only or parts:
        getattr(bench, part)()


if __name__ == "__main__":
    main()
