"""The milling coefficients, from a frame to a job and a card."""

import json
import pickle
from pathlib import Path

import pandas as pd
import pytest

import cutfit

REFERENCE = json.loads((Path(__file__).parents[2] / "tests/milling/reference.json").read_text())


def test_coefficients_predict_and_limit_a_job():
    frame = pd.read_csv(cutfit.example("synthetic-milling") / "runs.csv").assign(D=16)
    with pytest.raises(cutfit.Error, match='axes="x=Fy,y=-Fx,z=Fz"'):
        cutfit.fit(frame, law="milling", teeth=3)
    fitted = cutfit.fit(frame, law="milling", teeth=3, axes={"x": "Fy", "y": "-Fx", "z": "Fz"}, out="k.json")
    assert [it.value for it in fitted.coefficients.values()] == pytest.approx(REFERENCE["coefficients"])
    assert cutfit.load("k.json") == fitted == pickle.loads(pickle.dumps(fitted))

    expected = REFERENCE["loads at ap 5, ae 11, fz 0.1, z 5"]["up"]["peak_force"]
    found = fitted.predict(D=16, z=5, ap=5, ae=11, fz=0.1, direction="up").peak_force
    assert [found.value, found.next_high] == pytest.approx([expected[0], expected[4]], rel=1e-5)
    assert len(cutfit.predict("k.json", table=frame.assign(z=3)).table()["mean_power [kW]"]) == len(frame)
    assert cutfit.check(fitted, frame.assign(z=3)).forces["Fx"]["p_value"] > 0.5

    best = cutfit.optimize(
        fixed={"D": 16, "z": 3, "ae": 6, "ap": 7, "n": 6000},
        range={"fz": (0.04, 0.16)},
        direction="down",
        spindle={"model": fitted, "power": 1.5, "efficiency": 0.85},
        limit={"model": fitted, "of": "peak force", "max": 800},
    )
    assert best.point.fz == pytest.approx(REFERENCE["fz at ap 7"], rel=1e-5)
    with pytest.raises(cutfit.Error, match="power law"):
        cutfit.compare(fitted, fitted)


def test_a_studys_card_has_its_speed():
    results = cutfit.run(cutfit.example("synthetic-milling"), out="out")
    for model in (results.fits["milling"], "out/milling.json"):
        assert "SurfaceSpeedCarbide: '301.593 m/min'" in cutfit.export(model, "freecad")


def test_a_plan_in_blocks():
    runs = cutfit.plan(range={"v": (50, 200), "f": (0.1, 0.4)}, runs=12, hard="v").runs
    assert len({(run["block"], run["v"]) for run in runs}) == 6
