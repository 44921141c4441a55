"""Writes the tutorial's synthetic logs beside this script. With --check, it only compares them."""

import math
import random
import sys
from pathlib import Path

# v [m/min], f [mm/rev] and ap [mm], in the order that the tutorial's `cutfit plan` gives.
CENTRE = (103.9, 0.1732, 1.732)
RUNS = [(180, 0.1, 3), (60, 0.3, 3), (60, 0.1, 1), (60, 0.3, 1), (180, 0.1, 1)]
RUNS += [(60, 0.1, 3), (180, 0.3, 1)]
PLAN: list[tuple[float, float, float]] = [*RUNS, CENTRE, (180, 0.3, 3), CENTRE]
SCATTER = 0.015


def log(dice: random.Random, speed: float, feed: float, depth: float) -> str:
    """Eight seconds at 100 Hz of a force with offset and drift, and of a lagging thermocouple."""

    def normal() -> float:
        # Only `random()` is promised to give the same numbers in every Python.
        return math.fsum(dice.random() for _ in range(12)) - 6

    force = 2720 * depth**0.95 * feed**0.75 * speed**-0.15 * math.exp(SCATTER * normal())
    heat = 156 * speed**0.30 * feed**0.17 * depth**0.08 * math.exp(SCATTER * normal())
    entry, leave, offset, drift = 1.2 + 0.5 * dice.random(), 6.3 + 0.4 * dice.random(), 25 * normal(), 2 * normal()
    lines = ["time [s],Fc [N],Theta [°C]"]
    for time in (row / 100 for row in range(800)):
        engaged = max(0.0, min(1.0, (time - entry) / 0.15, (leave - time) / 0.1))
        load = force * engaged * (1 + 0.02 * normal()) + offset + drift * time + 2 * normal()
        warmed = 1 - math.exp(-max(0.0, min(time, leave) - entry) / 0.45)
        theta = 21 + (heat - 21) * warmed * math.exp(-max(0.0, time - leave) / 1.1) + 0.8 * normal()
        lines.append(f"{time:.2f},{load:.1f},{theta:.1f}")
    return "\n".join(lines) + "\n"


def main() -> int:
    dice, folder = random.Random(4), Path(__file__).parent / "logs"
    logs = {folder / f"run{number:02}.csv": log(dice, *run).encode() for number, run in enumerate(PLAN, start=1)}
    if "--check" in sys.argv:
        return int(any(path.read_bytes() != text for path, text in logs.items()))
    folder.mkdir(exist_ok=True)
    for path, text in logs.items():
        path.write_bytes(text)
    return 0


if __name__ == "__main__":
    sys.exit(main())
