"""Writes campaigns.json: synthetic tables that break a plain fit's assumptions, and what should come of each.

The values are from statsmodels and SciPy, and from the textbook formulas on dense matrices, with none of cutfit's
shortcuts. Usage: python campaigns.py
"""

import itertools
import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from numpy.linalg import inv, slogdet
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess3

HERE = Path(__file__).parent
RANDOM = np.random.default_rng(15)
AT = {"v": 170.0, "f": 0.21, "VB": 0.1}
Case = dict[str, Any]


def runs(count: int) -> pd.DataFrame:
    table = pd.DataFrame({"v": RANDOM.uniform(80, 260, count).round(), "f": RANDOM.uniform(0.08, 0.4, count).round(2)})
    table["VB"] = RANDOM.choice([0, 0.1, 0.2, 0.3], count)
    table["fluid"] = np.resize(["dry", "wet", "wet"], count)
    table["w"] = RANDOM.choice([1.0, 2.0, 4.0], count)
    return table


def force(table: pd.DataFrame, error: Any) -> Any:
    wet = table["fluid"] == "wet"
    return (2000 * table["v"] ** -0.15 * table["f"] ** 0.75 * np.exp(0.8 * table["VB"] - 0.1 * wet + error)).round(2)


def design(table: pd.DataFrame) -> Any:
    """The constants of the two fluids, the exponents of v and f, and the linear term VB."""
    wet = (table["fluid"] == "wet").to_numpy(float)
    return np.column_stack([1 - wet, wet, np.log(table["v"]), np.log(table["f"]), table["VB"]])


POINT = design(pd.DataFrame([AT | {"fluid": "wet"}]))[0]
OPTIONS = "-y y -x v,f --linear VB --by fluid"


def ends(value: float, variance: float, dof: float, widening: float = 1) -> list[float]:
    reach = widening * stats.t.ppf(0.975, dof) * np.sqrt(variance)
    return [value - reach, value + reach]


def expected(beta: Any, covariance: Any, scatter: float, dof: Any, widening: float = 1) -> Case:
    """`dof` gives the degrees of freedom of a sum of coefficients, alone or with the scatter of the next cut."""

    def interval(x: Any, is_next: bool = False) -> list[float]:
        return ends(x @ beta, x @ covariance @ x + is_next * scatter**2, dof(x, is_next), widening)

    def named(keys: str, values: Any) -> dict[str, float]:
        return dict(zip(keys.split(), map(float, values), strict=True))

    unit = np.eye(len(beta))
    factors = [
        named("exponent std_error low high", [beta[at], np.sqrt(covariance[at, at]), *interval(unit[at])])
        for at in (2, 3, 4)
    ]
    groups = [{"constant": named("value low high", np.exp([x @ beta, *interval(x)]))} for x in unit[:2]]
    groups[1]["ratio"] = named("low high", np.exp(interval(unit[1] - unit[0])))
    logs = [POINT @ beta, *interval(POINT), *interval(POINT, True)]
    law = {"factors": factors, "groups": groups, "residual_sd": scatter}
    return {"law": law, "prediction": named("value low high next_low next_high", np.exp(logs))}


def case(table: pd.DataFrame, options: str, found: Case) -> Case:
    return {"table": table.to_csv(index=False, lineterminator="\n"), "options": f"{OPTIONS} {options}", **found}


def calibrated() -> Case:
    """2 % on the response and 1 % on the feed, with the Welch-Satterthwaite formula. Also Chow's test of more runs."""
    table = runs(21)
    table["y"] = force(table, RANDOM.normal(0, 0.03, 21))
    fit = sm.OLS(np.log(table["y"][:12]).to_numpy(), design(table[:12])).fit()
    constants = np.array([1, 1, 0, 0, 0])
    covariance = fit.cov_params() + (0.02**2 + (0.01 * fit.params[3]) ** 2) * np.outer(constants, constants)

    def dof(x: Any, is_next: bool) -> Any:
        own = is_next * fit.scale
        return fit.df_resid * ((x @ covariance @ x + own) / (x @ fit.cov_params() @ x + own)) ** 2

    chow = (sm.OLS(np.log(table["y"]).to_numpy(), design(table)).fit().ssr - fit.ssr) / 9 / fit.scale
    found = expected(fit.params, covariance, np.sqrt(fit.scale), dof)
    found["check"] = {"f": chow, "p_value": stats.f.sf(chow, 9, fit.df_resid)}
    return case(table, "--rows 1-12 --uncertainty y=2%,f=1", found)


def blocks(weighted: bool) -> Case:
    """Blocks of uneven sizes, each at one speed."""
    sizes = [2, 5, 3, 6, 1, 4, 4, 3]
    table = runs(sum(sizes))
    owner = np.repeat(range(len(sizes)), sizes)
    table["insert"] = [f"edge {at}" for at in owner]
    table["v"] = table["v"].to_numpy()[owner]
    table["y"] = force(table, RANDOM.normal(0, 0.05, len(sizes))[owner] + RANDOM.normal(0, 0.02, len(table)))
    x, y = design(table), np.log(table["y"].to_numpy())
    within = 1 / table["w"].to_numpy() if weighted else np.ones(len(y))
    parts = [np.equal.outer(owner, owner).astype(float), np.diag(within / within.mean())]

    def solved(variances: Any) -> tuple[Any, Any, Any]:
        precision = inv(variances[0] * parts[0] + variances[1] * parts[1])
        covariance = inv(x.T @ precision @ x)
        return precision, covariance, precision - precision @ x @ covariance @ x.T @ precision

    def score(logs: Any) -> list[float]:
        p = solved(np.exp(logs))[2]
        return [float(y @ p @ part @ p @ y / np.trace(p @ part) - 1) for part in parts]

    mixed = sm.MixedLM(y, x, owner).fit(reml=True)
    variances = np.exp(optimize.fsolve(score, np.log([mixed.cov_re[0, 0], mixed.scale]), xtol=1e-11))
    precision, covariance, p = solved(variances)
    beta = covariance @ x.T @ precision @ y
    assert weighted or np.allclose([*beta, *variances], [*mixed.fe_params, mixed.cov_re[0, 0], mixed.scale], rtol=2e-3)
    information = np.array([[np.trace(p @ a @ p @ b) / 2 for a in parts] for b in parts])

    def dof(point: Any, is_next: bool) -> Any:
        pull = precision @ x @ covariance @ point
        slopes = np.array([pull @ part @ pull + is_next for part in parts])
        return 2 * (slopes @ variances) ** 2 / (slopes @ inv(information) @ slopes)

    def from_other_blocks(run: int) -> Any:
        rest = owner != owner[run]
        return x[run] @ sm.GLS(y[rest], x[rest], inv(precision)[np.ix_(rest, rest)]).fit().params

    found = expected(beta, covariance, np.sqrt(variances.sum()), dof)
    found["law"]["blocks"] = {"between_sd": np.sqrt(variances[0]), "within_sd": np.sqrt(variances[1])}
    found["law"]["residuals"] = [
        {
            "leave_one_out_percent": 100 * np.expm1(from_other_blocks(at) - y[at]),
            "studentized": sm.GLS(y, np.column_stack([x, np.eye(len(y))[at]]), inv(precision)).fit().tvalues[-1],
        }
        for at in range(len(y))
    ]
    return case(table, "--block insert" + " --weights w" * weighted, found)


def censored() -> Case:
    table = runs(18)
    values = force(table, RANDOM.normal(0, 0.15, 18))
    stop = float(np.quantile(values, 0.7).round())
    stopped = (values > stop).to_numpy()
    table["y"] = [f">{stop}" if value > stop else str(value) for value in values]
    x, y = design(table), np.log(np.minimum(values, stop).to_numpy())

    def deviance(at: Any) -> Any:
        z = (y - x @ at[:-1]) / np.exp(at[-1])
        return -np.where(stopped, stats.norm.logsf(z), stats.norm.logpdf(z) - at[-1]).sum()

    start = [*sm.OLS(y, x).fit().params, -2]
    best = optimize.minimize(deviance, start, method="BFGS", jac="3-point", options={"gtol": 1e-9}).x
    z = ((y - x @ best[:-1]) / np.exp(best[-1]))[stopped]
    hazard = stats.norm.pdf(z) / stats.norm.sf(z)
    count = (~stopped).sum() + (hazard * (hazard - z)).sum()
    covariance, dof = inv(approx_hess3(best, deviance, epsilon=2e-4))[:-1, :-1], count - x.shape[1]
    return case(table, "", expected(best[:-1], covariance, np.exp(best[-1]), lambda *_: dof, np.sqrt(count / dof)))


def curved() -> Case:
    """Some conditions are repeated, and the runs have weights."""
    table = runs(16)
    table = pd.concat([table, table[:4]], ignore_index=True)
    table["y"] = force(table, 0.3 * np.log(table["f"] / 0.2) ** 2 + RANDOM.normal(0, 0.03, 20))
    x, y, noise = design(table), np.log(table["y"].to_numpy()), 1 / table["w"].to_numpy()
    noise, low, high = noise / noise.mean(), x[:, 2:4].min(0), x[:, 2:4].max(0)

    def mixture(rows: Any, point: Any) -> tuple[Any, Any, Any, Any]:
        """Each point of the grid's weight, centre, and variances of the law and of one run."""
        own, found = x[rows], []
        z = (2 * np.vstack([own, point])[:, 2:4] - low - high) / (high - low)
        dof = len(own) - own.shape[1]
        for lengths in itertools.product([1, 2, 8], repeat=2):
            for ratio in [0, *10 ** np.arange(-2, 3.1, 0.5)]:
                k = ratio * np.exp(-0.5 * (((z[:, None] - z[None]) / lengths) ** 2).sum(2))
                precision, near = inv(np.diag(noise[rows]) + k[:-1, :-1]), k[-1, :-1]
                covariance = inv(own.T @ precision @ own)
                beta = covariance @ own.T @ precision @ y[rows]
                left, rest = y[rows] - own @ beta, point - own.T @ precision @ near
                squares = left @ precision @ left
                log = (slogdet(precision)[1] + slogdet(covariance)[1] - dof * np.log(squares)) / 2
                spread = ratio - near @ precision @ near + rest @ covariance @ rest
                found.append([log, point @ beta + near @ precision @ left, spread * squares / dof, squares / dof])
        log, centre, of_law, of_run = np.array(found).T
        weight = np.exp(log - log.max())
        return weight / weight.sum(), centre, of_law, of_run

    weight, centre, of_law, of_run = mixture(np.full(20, True), POINT)

    def quantile(chance: float, variance: Any) -> Any:
        return np.exp(optimize.brentq(lambda q: weight @ stats.t.cdf(q, 15, centre, np.sqrt(variance)) - chance, 0, 20))

    prediction = {"value": quantile(0.5, of_law + of_run)}
    for side, chance in [("low", 0.025), ("high", 0.975)]:
        prediction |= {side: quantile(chance, of_law), f"next_{side}": quantile(chance, of_law + of_run)}
    left_out = [mixture((x != row).any(1), row) for row in x]
    misses = y - [[it[1][0] for it in left_out], [it[0] @ it[1] for it in left_out]]
    plain, bent = 100 * np.sqrt(np.average(misses**2, axis=1, weights=1 / noise))
    law = {
        "factors": [{"exponent": it} for it in sm.WLS(y, x, 1 / noise).fit().params[2:]],
        "diagnostics": {"against_curved": {"plain_percent": plain, "curved_percent": bent}},
        "residuals": [{"leave_one_out_percent": 100 * np.expm1(-miss)} for miss in misses[1]],
    }
    return case(table, "--method curved --weights w", {"law": law, "prediction": prediction})


def kienzle(table: pd.DataFrame, options: str, thickness: Any, width: Any, per_edge: Any) -> Case:
    """From the force on one edge, over the chip's width."""
    x = sm.add_constant(np.log(thickness.to_numpy()))
    fit = sm.OLS(np.log(per_edge / width).to_numpy(), x).fit()
    free = sm.OLS(np.log(per_edge).to_numpy(), np.column_stack([x, np.log(width)])).fit()

    def estimate(value: Any, interval: Any) -> dict[str, float]:
        return {"value": value, "low": min(interval), "high": max(interval)}

    form = {
        "kc11": estimate(np.exp(fit.params[0]), np.exp(fit.conf_int()[0])),
        "mc": estimate(1 - fit.params[1], 1 - fit.conf_int()[1]),
        "width_exponent": estimate(free.params[2], free.conf_int()[2]),
        "thickness": [thickness.min(), thickness.max()],
        "covariance": (fit.cov_params() * [[1, -1], [-1, 1]]).tolist(),
    }
    return case(table, "", {"law": {"kienzle": form}}) | {"options": f"--law kienzle {options}"}


def kienzles() -> dict[str, Case]:
    feed, size = pd.Series(RANDOM.uniform(0.004, 0.016, 9).round(4)), pd.Series(RANDOM.uniform(0.1, 0.5, 9).round(2))
    scatter, sine = np.exp(RANDOM.normal(0, 0.02, 9)), np.sin(np.radians([75, 59, 60]))
    turning = pd.DataFrame(
        {"f [in/rev]": feed, "ap [in]": size, "Fc [kN]": (500 * size * feed**0.75 * scatter).round(3)}
    )
    drilling = pd.DataFrame(
        {"f [in/rev]": feed, "D [in]": size, "M [N·cm]": (2e5 * size**2 * feed**0.8 * scatter).round(2)}
    )
    boring = pd.read_csv(HERE.parent.parent / "datasets/boring-torque/runs.csv")
    outer, inner = boring["D [mm]"], boring["D_i [mm]"]
    # Each of two edges carries half the torque, at the middle of its cut.
    return {
        "turning": kienzle(
            turning, "--approach-angle 75", 25.4 * feed * sine[0], 25.4 * size / sine[0], 1000 * turning["Fc [kN]"]
        ),
        "drilling": kienzle(
            drilling,
            "--approach-angle 59 --teeth 2",
            25.4 * feed / 2 * sine[1],
            25.4 * size / 2 / sine[1],
            10 * drilling["M [N·cm]"] / 2 / (25.4 * size / 4),
        ),
        "boring": kienzle(
            boring,
            "--approach-angle 60 --teeth 2",
            boring["f [mm/rev]"] / 2 * sine[2],
            (outer - inner) / 2 / sine[2],
            1000 * boring["M [N·m]"] / 2 / ((outer + inner) / 4),
        ),
    }


if __name__ == "__main__":
    cases = {"calibrated": calibrated(), "blocks": blocks(False), "weighted-blocks": blocks(True)}
    cases |= {"censored": censored(), "curved": curved(), **kienzles()}
    lines = [f"{json.dumps(name)}: {json.dumps(it, ensure_ascii=False)}" for name, it in cases.items()]
    (HERE / "campaigns.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
