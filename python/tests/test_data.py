"""The same numbers give the same result, in whatever form they come."""

import datetime
import io
import tomllib
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import cutfit

# Synthetic: 500 N from 1 s to 3 s, on a zero of 20 N.
TIME = np.arange(4000) / 1000
FORCE = np.round(20 + 500 * ((TIME >= 1) & (TIME < 3)) + np.random.default_rng(1).normal(0, 3, TIME.size))
DATES = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(4000), "ms")
TEXT = "time [s],Fz [N]\n" + "".join(f"{time},{force}\n" for time, force in zip(TIME, FORCE, strict=True))

LOGS = {
    "dict": ({"Fz [N]": FORCE}, {"rate": 1000}),
    "lists": ({"t [ms]": list(range(4000)), "Fz [N]": FORCE.tolist()}, {}),
    "integers": ({"Fz [N]": FORCE.astype(">i2")}, {"rate": np.int64(1000)}),
    "strided": ({"Fz [N]": np.repeat(FORCE, 2)[::2]}, {"rate": 1000}),
    "kilonewtons": ({"Fz [kN]": FORCE / 1000}, {"rate": 1000}),
    "vector": (FORCE, {"rate": 1000, "names": ["Fz [N]"]}),
    "plain list": (FORCE.tolist(), {"rate": 1000, "names": "Fz [N]"}),
    "matrix": (np.c_[TIME, FORCE], {"names": ["time [s]", "Fz [N]"]}),
    "fields": (np.rec.fromarrays([TIME, FORCE], names=["time", "Fz [N]"]), {}),
    "rows": ([{"time": time, "Fz [N]": force} for time, force in zip(TIME, FORCE, strict=True)], {}),
    "pandas": (pd.DataFrame({"time": TIME, "Fz [N]": FORCE, "tool": "A"}), {}),
    "pandas, nullable": (pd.DataFrame({"time": TIME, "Fz [N]": pd.array(FORCE, "Int64")}), {}),
    "pandas, float index": (pd.Series(FORCE, TIME, name="Fz [N]"), {}),
    "pandas, dates": (pd.DataFrame({"Fz [N]": FORCE}, index=DATES), {}),
    "pandas, zoned dates": (pd.DataFrame({"when": DATES.tz_localize("UTC"), "Fz [N]": FORCE}), {"time": "when"}),
    "dates as text": ({"when": [it.isoformat() for it in DATES], "Fz [N]": FORCE}, {}),
    "polars": (pl.DataFrame({"time": TIME, "Fz [N]": FORCE}), {}),
    "polars, lazy": (pl.LazyFrame({"at": [datetime.timedelta(seconds=it) for it in TIME], "Fz [N]": FORCE}), {}),
    "bytes": (TEXT.encode("utf-16"), {}),
    "open file": (io.StringIO(TEXT), {}),
}


@pytest.mark.parametrize("form", LOGS)
def test_a_log_in_memory_is_as_its_file(form):
    Path("cut.csv").write_text(TEXT)
    log, read = LOGS[form]
    (expected,), (cut,) = cutfit.reduce(Path("cut.csv")), cutfit.reduce(log, **read)
    assert [it.name for it in cut.channels] == ["Fz"] and cut["fz"].unit == "N"
    assert cut["Fz"].value == pytest.approx(500, abs=0.5)
    assert (cut["Fz"].value, cut.start_s) == pytest.approx((expected["Fz"].value, expected.start_s), rel=1e-9)


def test_masked_and_marked_samples_are_missing():
    spoilt = np.where((TIME > 1.5) & (TIME < 1.9), 480, FORCE) + 0.25
    for log, read in [(np.ma.masked_equal(spoilt, 480.25), {}), (spoilt, {"missing": 480.25})]:
        reduction = cutfit.reduce({"Fz [N]": log}, rate=1000, **read)
        assert reduction[0]["Fz"].value == pytest.approx(500, abs=0.5)
        assert "missing-values" in [it.code for it in reduction.warnings]


def test_several_logs_keep_their_order_and_a_bad_one_can_be_skipped():
    logs = [{"Fz [N]": FORCE}, {"Fz [N]": [np.nan] * 50}, {"Fz [N]": 2 * FORCE}]
    with pytest.raises(cutfit.InputError, match="`skip_bad=`"):
        cutfit.reduce(logs, rate=1000)
    table = cutfit.reduce(iter(logs), rate=1000, skip_bad=True).table()
    assert table["file"] == ["log 1", "log 3"] and table["Fz [N]"] == pytest.approx([500, 1000], abs=1)


TABLES = {
    "pandas": lambda frame: frame,
    "index": lambda frame: frame.set_index(list(frame.columns[:3])),
    "nullable": lambda frame: frame.convert_dtypes(),
    "single precision": lambda frame: frame.astype("float32"),
    "text": lambda frame: frame.astype(str),
    "polars": lambda frame: pl.DataFrame(frame.to_dict("list")),
    "dict": lambda frame: {name: column.to_numpy() for name, column in frame.items()},
    "decimals": lambda frame: {name: [Decimal(str(it)) for it in column] for name, column in frame.items()},
    "rows": lambda frame: frame.to_dict("records"),
    "fields": lambda frame: frame.to_records(index=False),
    "bytes": lambda frame: frame.to_csv(sep=";", decimal=",", index=False).encode(),
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table_in_memory_is_as_its_file(form, law):
    own = cutfit.fit(TABLES[form](pd.read_csv("boring-torque/runs.csv")), law="torque")
    assert (own.constant, own.factors, own.covariance) == (law.constant, law.factors, law.covariance)


def grouped():
    """Synthetic: Fc = 2000·f^0.75 dry, and 0.8 of that wet, within 1 %."""
    feed = np.tile([0.1, 0.15, 0.2, 0.3, 0.4], 2)
    force = 2000 * feed**0.75 * np.repeat([1, 0.8], 5) * (1 + 0.01 * np.sin(np.arange(10) ** 2))
    return pd.DataFrame({"f": feed, "Fc [N]": force, "fluid": pd.Categorical(["dry"] * 5 + ["<b>wet</b>"] * 5)})


def test_groups_gaps_and_labels():
    frame = grouped().convert_dtypes()
    frame.loc[2, "Fc [N]"] = pd.NA
    with pytest.warns(cutfit.Warning, match="dropped-rows"):
        law = cutfit.fit(frame, "Fc", "f", by="fluid")
    assert law.runs == 9 and law.groups["<b>wet</b>"].ratio.value == pytest.approx(0.8, abs=0.01)
    assert law.predict(f=0.2, group="dry").value == pytest.approx(2000 * 0.2**0.75, rel=0.01)
    assert law.predict(frame).value == pytest.approx(list(grouped()["Fc [N]"]), rel=0.02)
    assert "<b>wet" not in law._repr_html_() and "&lt;b&gt;wet" in law._repr_html_()
    apart = cutfit.fit(frame, "Fc", "f", by="fluid", separate=True, out="force.json")
    assert list(apart) == ["dry", "<b>wet</b>"] and cutfit.load("force-dry.json") == apart["dry"]
    assert cutfit.fit(frame, "Fc", "f", where={"fluid": "dry"}).factors == apart["dry"].factors


def test_arrays_of_conditions_meet_single_numbers(law):
    many = law.predict(D=np.float64(20), f=np.array([0.2, 0.25]), ap=3, v=20)
    assert many.value == [law.predict({"D": 20, "f": feed}, ap=3, v=20).value for feed in (0.2, 0.25)]
    assert law.predict({"D [cm]": 2, "f": 0.25, "ap": 3, "v": 20}).value == pytest.approx(14.748, abs=1e-3)


def test_tables_come_back_as_frames_take_them(examples, law):
    results, runs = cutfit.run("synthetic-boring"), "boring-torque/runs.csv"
    made = [law, results, law.predict(runs), cutfit.check(law, runs), cutfit.compare(law, results.fits["torque"])]
    made += [cutfit.plan(study=results), cutfit.reduce(TEXT.encode()), cutfit.thermal("heat-balance/law.toml")]
    made += [cutfit.optimize("x18h9t-turning/fluids.toml")]
    for table in [law.residuals(), *(it.table() for it in made)]:
        assert pd.DataFrame(table).shape == pl.DataFrame(table).shape and len(pd.DataFrame(table)) > 0
    assert cutfit.fit(results.table(), "Mz", "D,f,ap,v").factors == results.fits["torque"].factors


def test_a_study_in_memory_is_as_its_folder():
    folder = cutfit.example("synthetic-boring")
    keys, sheet = tomllib.loads((folder / "study.toml").read_text()), pd.read_csv(folder / "runs.csv")
    logs = {name: (folder / name).read_bytes() for name in [*sheet.file_torque, *sheet.file_temperature]}
    own, expected = cutfit.run(keys, runs=sheet, logs=logs), cutfit.run(folder)
    assert own.optimum.to_dict() == expected.optimum.to_dict() and own.table() == expected.table()
    assert "A synthetic boring campaign" in own.report()


def test_a_job_and_a_case_take_laws_in_memory(law):
    job = {"fixed": {"D": 24, "ap": 4}, "range": {"n": (224, 355), "f": np.array([0.12, 0.32])}}
    for model in (law, "torque.json"):
        assert cutfit.optimize(job, limit={"model": model, "max": 24}).point.f == pytest.approx(0.2521, abs=1e-4)
    clash = cutfit.optimize(job, limit=[{"model": law, "max": 1}])
    assert (clash.status, clash.point) == ("infeasible", None) and "M" in [it.name for it in clash.conflict]

    case = {"model": "heat-balance", "work": "steel", "tool": "bk8", "ap": 2}
    cuts = {"v": [60, 90], "f": [0.2, 0.3]}
    typed = cutfit.thermal(case, runs=cuts, cutting_force={"C": 2720, "f": 0.75, "ap": 0.95})
    given = cutfit.thermal(case, runs=pd.DataFrame(cuts), cutting_force=cutfit.load("F [N] = 2720 * f^0.75 * ap^0.95"))
    assert len(given.results) == 2 and given.table()["mean [°C]"] == pytest.approx(typed.table()["mean [°C]"])


def test_a_law_in_memory_replaces_no_fit_of_the_same_response():
    job = {"fixed": {"v": 100}, "range": {"f": (0.1, 0.4)}, "limit": {"model": "Fc", "max": 700}}
    results = cutfit.run(runs=grouped()[:5], fit={"y": "Fc", "x": "f"}, optimize=job)
    plan = cutfit.plan(study=results, max={cutfit.load("Fc = 1 * f^1"): 1000})
    # By the true law, 700 N is at a feed of 0.247.
    assert max(run["f"] for run in plan.runs) < 0.25
