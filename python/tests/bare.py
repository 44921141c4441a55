"""The package works with nothing but the standard library. Run this as a script, where only cutfit is installed."""

import math
import sys
import tempfile

import cutfit

samples = [20 + math.sin(at * at) + 500 * (1000 <= at < 3000) for at in range(4000)]
assert abs(cutfit.reduce({"Fz [N]": samples}, rate=1000)[0]["Fz"].value - 500) < 0.5

with tempfile.TemporaryDirectory() as folder:
    runs = cutfit.read_table(cutfit.example("boring-torque", folder) / "runs.csv")
    assert round(cutfit.fit(runs, law="torque").predict(D=20, f=0.25, ap=3, v=20).value, 3) == 14.748

assert not {"numpy", "pandas", "polars"} & sys.modules.keys()
