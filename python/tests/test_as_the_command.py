"""Each function gives what its command prints, to the last digit, and takes its flags."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import cutfit

RUNS = "boring-torque/runs.csv"
LOGS = [f"synthetic-boring/logs/synthetic-torque-0{number}.csv" for number in (1, 2)]
PRINTED = "M=0.306*D^1.11*f^0.40*ap^0.85*v^0.055"
JOB = "x18h9t-turning/fluids.toml"

PAIRS = {
    "run synthetic-boring": lambda: cutfit.run("synthetic-boring"),
    f"inspect {LOGS[0]} --as log": lambda: cutfit.inspect(LOGS[0], as_="log"),
    f"reduce {' '.join(LOGS)}": lambda: cutfit.reduce(LOGS),
    f"reduce {LOGS[0]} --window 3:5 --idle 0:0.5 --scale Mz=2 --channels Mz": lambda: cutfit.reduce(
        LOGS[0], window=(3, 5), idle=(0, 0.5), scale={"Mz": 2}, channels="Mz"
    ),
    f"fit {RUNS} -y M -x D,f,ap,v": lambda: cutfit.fit(RUNS, y="M", x=["D", "f", "ap", "v"]),
    f"fit {RUNS} --law torque --rows 1,2,3,4,5": lambda: cutfit.fit(RUNS, law="torque", rows=range(1, 6)),
    f"fit {RUNS} --law torque --method direct --level 0.9 --fix v=0": lambda: cutfit.fit(
        RUNS, law="torque", method="direct", level=0.9, fix={"v": 0}
    ),
    f"fit {RUNS} -y M -x f,ap --method curved --linear run --uncertainty M=1.5": lambda: cutfit.fit(
        RUNS, y="M", x="f,ap", method="curved", linear="run", uncertainty={"M": 1.5}
    ),
    f"fit {RUNS} --law kienzle --approach-angle 60 --teeth 2 --block n": lambda: cutfit.fit(
        RUNS, law="kienzle", approach_angle=60, teeth=2, block="n"
    ),
    "predict torque.json --at D=60,f=0.25,ap=3,v=20 --level 0.8": lambda: cutfit.load("torque.json").predict(
        D=60, f=0.25, ap=3, v=20, level=0.8
    ),
    f"predict torque.json --table {RUNS}": lambda: cutfit.predict("torque.json", table=RUNS),
    f"check {PRINTED} {RUNS} --rows 6-7": lambda: cutfit.check(PRINTED, RUNS, rows="6-7"),
    f"compare torque.json {PRINTED}": lambda: cutfit.compare("torque.json", PRINTED),
    f"optimize {JOB} --sweep ap=1,2 --objective removal-rate": lambda: cutfit.optimize(
        JOB, sweep={"ap": [1, 2]}, objective="removal-rate"
    ),
    "plan --range D=12:24,f=0.1:0.3 --fixed ap=3,v=20 --max torque.json=18 --runs 6": lambda: cutfit.plan(
        range={"D": (12, 24), "f": (0.1, 0.3)}, fixed={"ap": 3, "v": 20}, max={"torque.json": 18}, runs=6
    ),
    "plan --study synthetic-boring --aim optimum": lambda: cutfit.plan(study="synthetic-boring", aim="optimum"),
    "thermal heat-balance/law.toml": lambda: cutfit.thermal("heat-balance/law.toml"),
}


@pytest.mark.parametrize("line", PAIRS)
def test_the_json_and_the_text_are_the_commands(line, examples, law, command):
    result = PAIRS[line]()
    assert result.to_dict() == command(line)
    assert str(result) == command(line, as_json=False).rstrip()


def test_lives_are_the_commands_and_can_be_fitted(command):
    wear = {"tool": [1, 2, 3, 4] * 2, "v": [100, 150, 200, 250] * 2, "min": [10] * 4 + [20] * 4}
    wear["VB"] = [0.05, 0.15, 0.2, 0.28, 0.1, 0.31, 0.4, 0.6]
    rows = [wear, *zip(*wear.values(), strict=True)]
    Path("wear.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    lives = cutfit.life("wear.csv", time="min", limit=0.3, out="own.csv")
    assert lives.to_dict() == command("life wear.csv --time min --limit 0.3 -o its.csv")
    assert Path("own.csv").read_text() == Path("its.csv").read_text()
    assert lives.tools[0] == cutfit.ToolLife("1", 20, True) and lives.tools[2].life == pytest.approx(15)
    law = cutfit.fit(cutfit.life(wear, time="min").table(), y="life", x="v")
    assert law.to_dict()["factors"] == command("fit its.csv -y life -x v")["factors"]


def test_the_files_are_the_commands(examples, law, command):
    cutfit.run("synthetic-boring", out="own/study")
    cutfit.reduce(LOGS, out="own/cuts.csv", plot="own/cuts.svg")
    cutfit.optimize(JOB, out="own/fluids.csv", plot="own/region.png")
    cutfit.thermal("heat-balance/law.toml", out="own/theta.json", csv="own/theta.csv")
    cutfit.plan(range={"v": (40, 120), "f": (0.1, 0.3)}, y="Fc", out="own/plan")
    assert cutfit.export(law, out="own/torque.m") == cutfit.export(law, "matlab", name="torque")
    command("run synthetic-boring -o its/study")
    command(f"reduce {' '.join(LOGS)} -o its/cuts.csv --plot its/cuts.svg")
    command(f"optimize {JOB} -o its/fluids.csv --plot its/region.png")
    command("thermal heat-balance/law.toml -o its/theta.json --csv its/theta.csv")
    command("plan --range v=40:120,f=0.1:0.3 -y Fc -o its/plan")
    command("export torque.json -o its/torque.m")
    own, its = ({it.relative_to(top): it.read_bytes() for it in Path(top).rglob("*.*")} for top in ("own", "its"))
    assert len(own) >= 14 and own == its
    assert cutfit.schema() == command("schema") and cutfit.export(law, "xlsx").startswith(b"PK")


def test_a_draft_is_the_commands(command):
    for name in ("own", "its"):
        for log in (cutfit.example("synthetic-tutorial", name) / "logs").iterdir():
            log.rename(log.with_name(f"v{60 + int(log.stem[3:])}.csv"))
    assert cutfit.init("own").to_dict() == command("init its")


# Of the terminal, or met in another way.
NOT_KEYWORDS = {"json", "quiet", "threads", "help", "help_all", "show_system", "keys", "materials"}
RENAMED = {("inspect", "as"): "as_", ("plan", "factors"): "x", ("plan", "response"): "y", ("thermal", "output"): "out"}


@pytest.mark.parametrize(
    "name", "run plan init inspect reduce life fit predict check compare optimize thermal export".split()
)
def test_every_flag_is_a_keyword(name, command):
    flags = re.findall(r"^ {2,6}(?:-\w, )?--([a-z-]+)", command(f"{name} --help", as_json=False), re.MULTILINE)
    keywords = set(inspect.signature(getattr(cutfit, name)).parameters)
    keywords |= set(cutfit.ReadOptions.__annotations__) if "read" in keywords else set()
    assert {RENAMED.get((name, it), it.replace("-", "_")) for it in flags} - NOT_KEYWORDS - keywords == set()
    assert len(flags) > 3


def test_the_packages_command_has_the_exit_codes():
    lines = ["--version", "fit none.csv --law torque", "fit"]
    ran = [subprocess.run([sys.executable, "-m", "cutfit", *it.split()], capture_output=True) for it in lines]
    assert [it.returncode for it in ran] == [0, 1, 2]
    assert ran[0].stdout.decode().split() == ["cutfit", cutfit.__version__]
