"""Writes reference.json: tolerance factors from SciPy's noncentral t, and optima of direct laws by SLSQP."""

import json
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, stats

HERE = Path(__file__).parent


def factor(share: float, confidence: float, dof: float, error: float) -> float:
    """For a scatter of 1."""
    return float(error * stats.nct.ppf(confidence, dof, stats.norm.ppf(share) / error))


def direct(name: str) -> float:
    """The best objective of a job in the folder `direct`, over n, f and ap."""
    job = tomllib.loads((HERE / "direct" / name / "j.toml").read_text())

    def room(model: str, bound: float, sign: int) -> Any:
        law = json.loads((HERE / "direct" / name / model).read_text())

        def left(logs: Any) -> float:
            n, f, ap = np.exp(logs)
            at = {"v": np.pi * 80 * n / 1000, "f": f, "ap": ap}
            x = np.log([np.e, *(at[it["name"]] for it in law["factors"])])
            value = law["constant"]["value"] * np.exp(x[1:] @ [it["exponent"] for it in law["factors"]])
            t, variance, sd = stats.t.ppf(job["confidence"], law["dof"]), x @ law["covariance"] @ x, law["residual_sd"]
            if law["method"] == "direct":
                return float(sign * (1 - (value + sign * t * np.sqrt(value**2 * variance + sd**2)) / bound))
            return float(sign * (1 - value * np.exp(sign * t * np.sqrt(variance + sd**2)) / bound))

        return {"type": "ineq", "fun": left}

    limits = [room("T.json", job["tool_life"]["T"], -1), *(room(it["model"], it["max"], 1) for it in job["limit"])]
    is_rate = job["objective"] == "removal-rate"
    ends = np.log([job["range"][key] for key in ("n", "f", "ap")])
    starts = np.random.default_rng(1).uniform(ends[:, 0], ends[:, 1], (40, 3))
    options = {"bounds": ends, "constraints": limits, "method": "SLSQP", "tol": 1e-12}
    found = [optimize.minimize(lambda z: -z @ [1, 1, is_rate], start, **options) for start in starts]
    return float(np.exp(-min(it.fun for it in found if it.success)) * (np.pi * 80 / 1000 if is_rate else 1))


CASES = [(0.95, 0.95, 1), (0.95, 0.95, 2), (0.99, 0.9, 3.7), (0.9, 0.999, 8), (0.5, 0.95, 20), (0.95, 0.95, 2000)]
reference = {
    "tolerance factors": [[it, [[error, factor(*it, error)] for error in (0.03, 0.2, 0.6, 5)]] for it in CASES],
    "direct": {name: direct(name) for name in ("productivity", "removal-rate")},
}
(HERE / "reference.json").write_text(json.dumps(reference) + "\n")
