"""Writes reference.json: what statsmodels, SciPy and NumPy get on the tables that the tests fit.

Usage: CUTFIT_REFERENCE_DATA=FOLDER python reference.py
"""

import json
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import optimize, stats
from statsmodels.stats.diagnostic import het_breuschpagan
from statsmodels.stats.outliers_influence import OLSInfluence, variance_inflation_factor

HERE = Path(__file__).parent
DATA = Path(os.environ["CUTFIT_REFERENCE_DATA"])
RUNS_KEPT = 8


def f_test(small: Any, large: Any) -> dict[str, float] | None:
    """The F test of two nested least-squares fits, if the larger has something to add and to spare."""
    if large.df_resid < 1 or small.df_resid <= large.df_resid:
        return None
    f, p, _ = large.compare_f_test(small)
    return {"f": f, "p_value": p}


def statistics(table: pd.DataFrame, y: str, x: list[str], by: str | None, weights: str | None) -> dict[str, Any]:
    """Every statistic of a log fit, under the names of the coefficient file."""
    table = table.reset_index()
    logs, response = np.log(table[x].to_numpy(float)), np.log(table[y].to_numpy(float))
    names = list(dict.fromkeys(table[by])) if by else [None]
    dummies = [(table[by] == name).to_numpy(float) for name in names[1:]]
    design = np.column_stack([np.ones(len(table)), logs, *dummies])
    weight = table[weights].to_numpy(float) if weights else np.ones(len(table))
    weight = weight * np.mean(1 / weight)

    def least_squares(matrix: Any) -> Any:
        return sm.WLS(response, matrix, weight).fit()

    fit, size = least_squares(design), len(x) + 1
    ends = fit.conf_int()
    influence = OLSInfluence(sm.OLS(response * np.sqrt(weight), design * np.sqrt(weight)[:, None]).fit())
    left_out = 100 * np.expm1(-influence.resid_press / np.sqrt(weight))
    centred = logs - logs.mean(axis=0)
    products = [centred[:, a] * centred[:, b] for a in range(len(x)) for b in range(a, len(x))]
    cells = pd.get_dummies(table.groupby(x + ([by] if by else [])).ngroup()).to_numpy(float)
    own_slopes = [dummy * column for dummy in dummies for column in logs.T]
    scatter = het_breuschpagan(fit.wresid, sm.add_constant(fit.fittedvalues))
    factors = []
    for at in range(1, size):
        without = least_squares(np.delete(design, at, axis=1))
        factor = {"exponent": fit.params[at], "std_error": fit.bse[at], "low": ends[at, 0], "high": ends[at, 1]}
        factor |= {"p_value": fit.pvalues[at]}
        factor["without"] = {"constant": np.exp(without.params[0]), **(f_test(without, fit) or {})}
        factors.append(factor | ({} if weights else {"vif": variance_inflation_factor(design, at)}))
    studentized = influence.resid_studentized_external
    law = {
        "constant": {"value": np.exp(fit.params[0]), "log_std_error": fit.bse[0]}
        | dict(zip(["low", "high"], np.exp(ends[0]), strict=True)),
        "factors": factors,
        "covariance": fit.cov_params()[:size, :size].tolist(),
        "runs": len(table),
        "dof": fit.df_resid,
        "residual_sd": np.sqrt(fit.scale),
        "r_squared": fit.rsquared,
        "errors": {"leave_one_out_max_percent": np.abs(left_out).max()},
        "diagnostics": {
            "adjusted_r_squared": fit.rsquared_adj,
            "lack_of_fit": f_test(fit, least_squares(cells)),
            "curvature": f_test(fit, least_squares(np.column_stack([design, *products]))),
            "trend": f_test(fit, least_squares(np.column_stack([design, table["index"]]))),
            "uneven_scatter": dict(zip(["f", "p_value"], scatter[2:], strict=True)) if fit.df_resid >= 15 else None,
            "shared_exponents": f_test(fit, least_squares(np.column_stack([design, *own_slopes]))),
        },
        "residuals": [
            {"residual": fit.resid[i], "leverage": influence.hat_matrix_diag[i], "studentized": studentized[i]}
            for i in range(min(RUNS_KEPT, len(table)))
        ],
    }
    if by:
        ratios = [np.exp([fit.params[at], *ends[at]]) for at in range(size, design.shape[1])]
        law["groups"] = [{}] + [{"ratio": dict(zip(["value", "low", "high"], it, strict=True))} for it in ratios]
    frame = fit.get_prediction(design[:1], weights=1).summary_frame().iloc[0]
    columns = ["mean", "mean_ci_lower", "mean_ci_upper", "obs_ci_lower", "obs_ci_upper"]
    first = dict(zip(["value", "low", "high", "next_low", "next_high"], np.exp(frame[columns]), strict=True))
    return {"law": law, "first_run": first | {"mean": first["value"] * np.exp(fit.scale / 2)}}


def case(file: str, table: pd.DataFrame, y: str, x: list[str], **options: str) -> dict[str, Any]:
    """One fit: its file, its command line, and its statistics."""
    table = table.rename(columns=lambda header: re.sub(r" [\[(].*", "", header))
    if "where" in options:
        column, value = options["where"].split("=")
        table = table[table[column].astype(str) == value]
    arguments = ["-y", y, "-x", ",".join(x)] + [it for key, value in options.items() for it in (f"--{key}", value)]
    return {"file": file, "arguments": arguments} | statistics(table, y, x, options.get("by"), options.get("weights"))


def real_tables() -> list[dict[str, Any]]:
    """The public tables."""

    def read(file: str, **how: Any) -> tuple[str, pd.DataFrame]:
        reader = pd.read_excel if file.endswith("xlsx") else pd.read_csv
        return file, reader(DATA / "tables" / file, **how)

    life = ["v_m_min", "f_mm_rev", "ap_mm"]
    return [
        case(*read("ti64-forces.csv", sep=";", encoding="cp437", na_values="-"), "Fc", ["vc", "f"], where="Status=ok"),
        case(*read("ti64-roughness.csv"), "Ra", ["Vc", "f", "ap"], by="group"),
        case(*read("aisi12l14-roughness.csv"), "Ra", ["Vc", "f", "d"]),
        case(*read("aisi4340-tool-life.csv"), "T_min", life, where="HRC=35"),
        case(*read("aisi4340-tool-life.csv"), "T_min", life, by="HRC"),
        case(*read("aisi1020-surface-temperature.csv"), "T_surface", ["n_rpm", "f_mm_rev", "ap_mm"]),
        case(*read("drilling.xlsx"), "Torque", ["Diameter", "Speed", "Feed"], where="Workpiece=cast iron"),
    ]


def taylor() -> dict[str, Any]:
    """Taylor's form of the HRC 35 life law. Each end is found by root search on its own t test."""
    table = pd.read_csv(DATA / "tables/aisi4340-tool-life.csv").query("HRC == 35")
    fit = sm.OLS(np.log(table["T_min"]), sm.add_constant(np.log(table[["v_m_min", "f_mm_rev", "ap_mm"]]))).fit()
    reach = stats.t.ppf(0.975, fit.df_resid)

    def ratio(top: list[float], constant: float) -> dict[str, float]:
        def t(value: float) -> float:
            contrast = np.array(top) - value * np.array([0, 1, 0, 0])
            return float((contrast @ fit.params + constant) / np.sqrt(contrast @ fit.cov_params() @ contrast))

        value = float((np.array(top) @ fit.params + constant) / fit.params.iloc[1])
        low, high = (optimize.brentq(lambda r: abs(t(r)) - reach, value, value + far, xtol=1e-14) for far in (-50, 50))
        return {"value": value, "low": low, "high": high}

    constant = {key: np.exp(value) for key, value in ratio([-1, 0, 0, 0], 0).items()}
    return {"C_V": constant, "m": ratio([0, 0, 0, 0], -1), "y_v": ratio([0, 0, 1, 0], 0), "x_v": ratio([0, 0, 0, 1], 0)}


def nist_digits() -> dict[str, dict[str, float]]:
    """The correct digits of the worst coefficient and standard error, by statsmodels' better method."""
    found = {}
    for path in sorted((DATA / "nist/linear").glob("*.dat")):
        lines = path.read_text().splitlines()
        certified = np.array([line.split()[1:3] for line in lines[:60] if re.match(r"\s+B\d+\s", line)], float)
        rows = np.array([line.split() for line in lines[60:] if line.strip()], float)
        if rows.shape[1] > 2:
            design = sm.add_constant(rows[:, 1:])
        else:
            design = rows[:, 1:] if len(certified) == 1 else np.vander(rows[:, 1], len(certified), increasing=True)

        def digits(values: Any, truth: Any) -> float:
            error = np.abs(values - truth) / np.where(truth == 0, 1, np.abs(truth))
            return round(float(-np.log10(max(error.max(), 1e-15))), 1)

        fits = [sm.OLS(rows[:, 0], design).fit(method=method) for method in ("qr", "pinv")]
        found[path.stem] = {
            "coefficients": max(digits(fit.params, certified[:, 0]) for fit in fits),
            "std_errors": max(digits(fit.bse, certified[:, 1]) for fit in fits),
        }
    return found


def main() -> None:
    """Writes the fixture."""
    file = "datasets/boring-torque/runs.csv"
    boring, factors = pd.read_csv(HERE.parents[1] / file), ["D", "f", "ap", "v"]
    reference = {
        "made_by": "tests/fit/reference.py",
        "own": [case(file, boring, "M", factors), case(file, boring, "M", factors, weights="run")],
        "real": real_tables(),
        "taylor": taylor(),
        "nist": nist_digits(),
    }
    (HERE / "reference.json").write_text(json.dumps(reference, indent=1) + "\n")


if __name__ == "__main__":
    main()
