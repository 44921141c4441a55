"""From dynamometer and thermocouple logs to power laws, their margins, and cutting conditions.

Each function is a command of `cutfit`, and its keywords are that command's flags:

    cuts = cutfit.reduce({"Fz [N]": samples}, rate=1000)
    law = cutfit.fit(frame, y="M", x=["D", "f", "ap", "v"])
    law.predict(D=20, f=0.25, ap=3, v=20).value
    cutfit.run("my-study", out="results")

A result's `to_dict()` is what the command prints with `--json`, and its `table()` is a dict of columns that pandas and
polars take as it is. Bad input raises `cutfit.Error`, and what you should know of a result is a `cutfit.Warning`.
"""

from . import _native
from ._errors import Error, FileError, InputError, MissingFileError, UsageError
from ._errors import Warning as Warning
from ._jobs import Clash, Limit, Optimum, Point, Thermal, optimize, thermal
from ._keywords import ReadOptions
from ._laws import (
    Blocks,
    Check,
    Comparison,
    Estimate,
    Factor,
    Group,
    Kienzle,
    Law,
    Prediction,
    Predictions,
    SeparateFits,
    check,
    compare,
    export,
    fit,
    load,
    predict,
    schema,
)
from ._life import Lives, ToolLife, life
from ._logs import Cut, Reading, Reduction, inspect, read_table, reduce
from ._milling import Coefficient, Load, Milling, MillingCheck, MillingPrediction, MillingPredictions
from ._result import Picture, Result
from ._studies import Draft, Plan, Results, example, examples, init, plan, run

__version__: str = _native.VERSION

# `Warning` is left out, so that `import *` does not hide Python's own.
__all__ = [
    "Blocks",
    "Check",
    "Clash",
    "Coefficient",
    "Comparison",
    "Cut",
    "Draft",
    "Error",
    "Estimate",
    "Factor",
    "FileError",
    "Group",
    "InputError",
    "Kienzle",
    "Law",
    "Limit",
    "Lives",
    "Load",
    "Milling",
    "MillingCheck",
    "MillingPrediction",
    "MillingPredictions",
    "MissingFileError",
    "Optimum",
    "Picture",
    "Plan",
    "Point",
    "Prediction",
    "Predictions",
    "ReadOptions",
    "Reading",
    "Reduction",
    "Result",
    "Results",
    "SeparateFits",
    "Thermal",
    "ToolLife",
    "UsageError",
    "check",
    "compare",
    "example",
    "examples",
    "export",
    "fit",
    "init",
    "inspect",
    "life",
    "load",
    "optimize",
    "plan",
    "predict",
    "read_table",
    "reduce",
    "run",
    "schema",
    "thermal",
]

# Tracebacks and help() then name each as its user does.
for _name in [*__all__, "Warning"]:
    globals()[_name].__module__ = __name__
