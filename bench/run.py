"""Times cutfit against other readers on synthetic campaigns, and prints the tables of docs/performance.md.

It needs Linux or macOS, a release build, and Python with the packages in RIVALS.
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
RIVALS = ["polars", "pandas", "statsmodels", "npTDMS", "scipy"]
# A title, a form, the number of cuts, and the rows of each.
KINDS = [
    ("long, six digits", "plain", 48, 500_000),
    ("long, decimal comma", "comma", 24, 500_000),
    ("long, DynoWare", "dynoware", 24, 500_000),
    ("1,000 logs of 5,000 rows", "plain", 1000, 5000),
    ("17 digits", "digits", 12, 500_000),
    ("a date and clock in every row", "stamps", 24, 500_000),
    ("gzip", "gzip", 12, 500_000),
    ("TDMS", "tdms", 24, 500_000),
    ("MATLAB", "mat", 24, 500_000),
    ("MATLAB, compressed", "matz", 12, 500_000),
]
READERS = {"tdms": "npTDMS", "mat": "SciPy", "matz": "SciPy"}
PARSERS = {"portable": "128-bit vectors, as on ARM", "library": "no vectors"}
CAMPAIGNS = [
    ("48 logs", "plain", 48, 500_000),
    ("5,000 logs", "plain", 5000, 5000),
]
# Studies whose memory is measured. A log's length does not change what a study keeps of it.
SIZES = [
    ("1 log of 12 cuts", "long", 12, 500_000),
    ("1 log of 120 cuts", "long", 120, 500_000),
    ("5,000 logs", "plain", 5000, 5000),
    ("50,000 logs", "plain", 50_000, 500),
]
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

    def kinds(self) -> None:
        table(["logs", "GB", "`cutfit reduce`", "reading only", "by", "ratio"])
        for title, form, cuts, rows in KINDS:
            folder = self.campaign(form, cuts, rows)
            reduce: Command = [self.cutfit, "reduce", folder / "logs" / "*", "-o", folder / "cuts.csv", "--quiet"]
            ways = ["read"] if form in READERS else ["read", "scan"]
            parsers = {"": title} | ({} if title != KINDS[0][0] else PARSERS)
            own: dict[str, list[float]] = {parser: [] for parser in parsers}
            reading = []
            # The contestants take turns, so that a busy moment falls on all alike.
            for _ in range(self.repeats):
                for parser, times in own.items():
                    times.append(once(reduce, parser).seconds)
                reading += [float(once([sys.executable, HERE / "rivals.py", way, folder, form]).output) for way in ways]
            if len((folder / "cuts.csv").read_text().splitlines()) != 1 + len(list((folder / "logs").iterdir())):
                sys.exit(f"{title}: cutfit did not find one cut in each log")
            for parser, times in own.items():
                row(
                    f"the same, with {parsers[parser]}" if parser else title,
                    f"{gigabytes(folder):.2f}",
                    f"**{min(times):.2f} s**",
                    f"{min(reading):.2f} s",
                    READERS.get(form, "polars"),
                    f"{min(reading) / min(times):.1f}×",
                )

    def scripts(self) -> None:
        table(["campaign", "GB", "`wc -l`", "`cutfit run`", "polars + statsmodels", "pandas + statsmodels"])
        for title, form, cuts, rows in CAMPAIGNS:
            folder = self.campaign(form, cuts, rows)
            commands: dict[str, Command] = {"wc": ["wc", "-l", *(folder / "logs").iterdir()], "own": self.run(folder)}
            for name in ["polars", "pandas"]:
                commands[name] = [sys.executable, HERE / "rivals.py", name, folder, form]
            # `wc` warms the cache.
            rounds = [{name: once(command) for name, command in commands.items()} for _ in range(self.repeats)]
            best = {name: fastest([timings[name] for timings in rounds]) for name in commands}
            for name, fit in json.loads(best["polars"].output).items():
                factors = json.loads((folder / "results" / f"{name}.json").read_text())["factors"]
                if any(
                    abs(it["exponent"] - other) > AGREEMENT for it, other in zip(factors, fit["exponents"], strict=True)
                ):
                    sys.exit(f"{title}: cutfit and statsmodels disagree on {name}")
            own = best["own"]
            others = [best["polars"].seconds, best["pandas"].seconds]
            row(
                title,
                f"{gigabytes(folder):.2f}",
                f"{best['wc'].seconds:.2f} s",
                f"**{own.seconds:.2f} s**",
                *(f"{seconds:.2f} s ({seconds / own.seconds:.1f}×)" for seconds in others),
            )

    def memory(self) -> None:
        table(["study", "GB", "memory of `cutfit run`", "its results"])
        for title, form, cuts, rows in SIZES:
            folder = self.campaign(form, cuts, rows)
            own = once(self.run(folder))
            results = sum(path.stat().st_size for path in (folder / "results").rglob("*")) / 1e6
            row(
                title,
                f"{gigabytes(folder):.2f}",
                f"{own.megabytes:.0f} MB",
                f"{results:.1f} MB",
            )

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
    # Memory goes first, while this script is small enough not to hide cutfit's memory.
    parts = ["memory", "kinds", "scripts", "small_fit"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cutfit", type=Path, default=HERE.parent / "target/release/cutfit", help="the binary")
    parser.add_argument("--data", type=Path, default=HERE.parent / "target/bench", help="a folder for 9 GB of logs")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each command; the fastest counts")
    parser.add_argument("--shrink", type=int, default=1, help="give each campaign this many times fewer cuts")
    parser.add_argument("--only", choices=parts, action="append", help="print only this table")
    arguments = parser.parse_args()
    bench = Bench(arguments.cutfit.resolve(), arguments.data, arguments.repeats, arguments.shrink)
    libraries = ", ".join(f"{name} {version(name)}" for name in RIVALS)
    print(f"{processor()}, {os.cpu_count()} logical cores, {platform.system()}; {libraries}.")
    for part in arguments.only or parts:
        getattr(bench, part)()


if __name__ == "__main__":
    main()
