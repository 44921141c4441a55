"""Writes reference.json: the synthetic study's fit, loads and optima, by brute force with NumPy and SciPy.

It uses none of the closed forms: each force is summed over the teeth at many angles.
"""

import csv
import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, stats

HERE = Path(__file__).parent
DIAMETER, TEETH = 16, 3


def shares(angle: Any, ap: float, fz: float) -> Any:
    """Fx, Fy, Fz and Ft of one tooth, for a unit of each coefficient."""
    sin, cos, zero = np.sin(angle), np.cos(angle), 0 * angle
    h, one = fz * sin, 1 + zero
    rows = [
        [-h * cos, -cos, -h * sin, -sin, zero, zero],
        [h * sin, sin, -h * cos, -cos, zero, zero],
        [zero, zero, zero, zero, h, one],
        [h, one, zero, zero, zero, zero],
    ]
    return ap * np.array(rows)


def arc(ae: float, direction: str) -> tuple[float, float]:
    span = float(np.arccos(1 - 2 * ae / DIAMETER))
    return (0, span) if direction == "up" else (np.pi - span, np.pi)


def mean(ap: float, ae: float, fz: float, direction: str, teeth: int = TEETH) -> Any:
    entry, leave = arc(ae, direction)
    nodes, weights = np.polynomial.legendre.leggauss(30)
    half = (leave - entry) / 2
    return shares(entry + half * (nodes + 1), ap, fz) @ weights * half * teeth / (2 * np.pi)


def turning(ap: float, ae: float, fz: float, direction: str, teeth: int = TEETH) -> Any:
    entry, leave = arc(ae, direction)
    first = np.concatenate(
        [np.linspace(0, 2 * np.pi / teeth, 3001), np.add.outer([entry, leave], [-1e-10, 1e-10]).flat]
    )
    angles = [(first + 2 * np.pi * tooth / teeth) % (2 * np.pi) for tooth in range(teeth)]
    return sum(shares(it, ap, fz) * ((entry < it) & (it < leave)) for it in angles)


with (HERE / "../../datasets/synthetic-milling/runs.csv").open() as file:
    runs = list(csv.reader(file))[1:]
count = len(runs)
design = np.array([mean(float(it[2]), float(it[3]), float(it[1]) / float(it[0]) / TEETH, "down")[:3] for it in runs])
forces = np.array([[float(it[6]), -float(it[5]), float(it[7])] for it in runs])
plain = np.linalg.lstsq(design.reshape(-1, 6), forces.ravel())[0]
weight = np.tile(1 / np.linalg.norm(forces - design @ plain, axis=0), count)
inverse = np.linalg.pinv(design.reshape(-1, 6) * weight[:, None]) * weight
K = inverse @ forces.ravel()
misses = forces - design @ K
scatter = misses.T @ misses / (count - 2)
covariance = inverse @ np.kron(np.eye(count), scatter) @ inverse.T
share = np.sqrt((scatter[0, 0] + scatter[1, 1]) / (forces[:, :2] ** 2).sum(axis=1).mean())


def load(name: str, *cut: Any) -> tuple[float, float, float]:
    """Its value, and the standard errors of the model and of the next cut, by differences in the coefficients."""
    rows = turning(*cut) if name.startswith("peak") else mean(*cut)[:, :, None]

    def of(k: Any) -> float:
        x, y, z, tangential = np.einsum("ijk,j->ik", rows, k)
        values = {"Fx": x, "Fy": y, "force": np.sqrt(x * x + y * y + z * z), "torque": tangential * DIAMETER / 2000}
        return float(max(values[name[5:]], key=abs))

    slopes = np.array([(of(K + step) - of(K - step)) / 2e-3 for step in 1e-3 * np.eye(6)])
    own = {"mean_Fx": scatter[0, 0], "mean_Fy": scatter[1, 1]}.get(name, (share * of(K)) ** 2)
    return of(K), np.sqrt(slopes @ covariance @ slopes), np.sqrt(slopes @ covariance @ slopes + own)


def intervals(name: str, *cut: Any) -> list[float]:
    (value, of_model, of_next), t = load(name, *cut), stats.t.ppf(0.975, count - 2)
    return [value, value - t * of_model, value + t * of_model, value - t * of_next, value + t * of_next]


def deepest(fz: float, ae: float, power: float) -> float:
    """Every load is in proportion to ap, so the limits of the study's job give it outright."""
    t = stats.t.ppf(0.95, count - 2)
    force, torque = (load(name, 1, ae, fz, "down") for name in ("peak_force", "mean_torque"))
    kilowatts = (torque[0] + t * torque[2]) * 2 * np.pi * 6000 / 60000 / 0.85
    return float(min(12, 800 / (force[0] + t * force[2]), power / kilowatts))


def best_width() -> list[float]:
    """At fz 0.1, with ap and ae free and 2.5 kW."""
    width = max(np.linspace(2, 16, 57), key=lambda ae: ae * deepest(0.1, ae, 2.5))
    return [float(width), deepest(0.1, width, 2.5)]


NAMES = ["mean_Fx", "mean_Fy", "mean_force", "mean_torque", "peak_Fx", "peak_Fy", "peak_force", "peak_torque"]
reference = {
    "coefficients": K.tolist(),
    "covariance": covariance.tolist(),
    "t": stats.t.ppf(0.975, count - 2),
    "loads at ap 5, ae 11, fz 0.1, z 5": {
        direction: {name: intervals(name, 5, 11, 0.1, direction, 5) for name in NAMES} for direction in ("up", "down")
    },
    "ap of the study, at fz 0.16": deepest(0.16, 6, 1.5),
    "fz at ap 7": optimize.brentq(lambda fz: deepest(fz, 6, 1.5) - 7, 0.04, 0.16, xtol=1e-12),
    "ae and ap, both free": best_width(),
}
(HERE / "reference.json").write_text(json.dumps(reference, indent=1) + "\n")
