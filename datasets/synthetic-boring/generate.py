"""Writes the synthetic boring campaign: runs.csv and logs/. Standard library only.

python generate.py            writes the files beside this script
python generate.py --check    fails if the files there are not what it would write
"""

import argparse
import itertools
import math
import random
import sys
from collections.abc import Callable
from pathlib import Path

SEED = 2
# Run-to-run scatter of the true value, in natural logs.
SCATTER = 0.001
# The corners of D [mm], f [mm/rev], ap [mm] and v [m/min].
RANGES = ((16.0, 32.0), (0.10, 0.40), (1.0, 4.0), (15.0, 60.0))


def true_torque(diameter: float, feed: float, depth: float, speed: float) -> float:
    """In N·m."""
    return 0.306 * math.pow(diameter, 1.11) * math.pow(feed, 0.40) * math.pow(depth, 0.85) * math.pow(speed, 0.055)


def true_temperature(feed: float, depth: float, speed: float) -> float:
    """In °C."""
    return 53.5 * math.pow(speed, 0.71) * math.pow(feed, 0.51) * math.pow(depth, 0.10)


class Dice:
    """Draws only through `random.random`, whose sequence Python promises not to change."""

    def __init__(self, seed: int) -> None:
        self.draw: Callable[[], float] = random.Random(seed).random

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self.draw()

    def normal(self) -> float:
        return math.sqrt(-2 * math.log(1 - self.draw())) * math.cos(math.tau * self.draw())


def design() -> list[tuple[float, float, float, int]]:
    """D, f, ap and n: half of the two-level factorial, and four runs inside it."""
    corners = [bits for bits in itertools.product((0, 1), repeat=4) if sum(bits) % 2 == 0]
    points = [tuple(RANGES[factor][bit] for factor, bit in enumerate(bits)) for bits in corners]
    points += [(20, 0.16, 3.0, 40), (20, 0.28, 1.5, 22), (26, 0.16, 1.5, 40), (26, 0.28, 3.0, 22)]
    return [(d, f, ap, round(1000 * v / (math.pi * d))) for d, f, ap, v in points]


def torque_log(dice: Dice, level: float, spindle_speed: int) -> str:
    """Eight seconds at 200 Hz: offset, drift, overshoot, run-out, correlated noise and three spikes."""
    rate, rows = 200, 1600
    entry, leave = dice.between(1.2, 1.8), dice.between(6.2, 6.8)
    offset, drift = level * dice.between(-0.08, 0.08), level * dice.between(-0.06, 0.06)
    overshoot, phase = dice.between(0.1, 0.3), dice.between(0, math.tau)
    spikes = {int(dice.between(0, rows)): level * dice.between(0.4, 0.9) for _ in range(3)}
    lines, noise = ["time [s],Mz [N·m]"], 0.0
    for row in range(rows):
        time = row / rate
        engaged = max(0.0, min(1.0, (time - entry) / 0.12, (leave - time) / 0.12))
        bump = overshoot * math.exp(-max(0.0, time - entry - 0.12) / 0.12)
        run_out = 0.03 * math.sin(math.tau * spindle_speed / 60 * time + phase)
        noise = 0.5 * noise + math.sqrt(0.75) * dice.normal()
        load = level * (engaged * (1 + bump + run_out) + (0.003 + 0.005 * engaged) * noise)
        lines.append(f"{time:.3f},{load + offset + drift * row / rows + spikes.get(row, 0.0):.3f}")
    return "\n".join(lines) + "\n"


def temperature_log(dice: Dice, level: float) -> str:
    """The same eight seconds at 50 Hz, through a sensor with a first-order lag, with noise and one spike."""
    rate, rows = 50, 400
    entry, leave = dice.between(1.2, 1.8), dice.between(6.2, 6.8)
    room, lag = dice.between(20, 24), dice.between(0.35, 0.7)
    spike = int(dice.between(0, rows))
    lines = ["time [s],Theta [°C]"]
    for row in range(rows):
        time = row / rate
        heated = 1 - math.exp(-max(0.0, min(time, leave) - entry) / lag)
        rise = (level - room) * heated * math.exp(-max(0.0, time - leave) / (2 * lag))
        lines.append(f"{time:.2f},{room + rise + 0.6 * dice.normal() + (0.3 * level if row == spike else 0):.1f}")
    return "\n".join(lines) + "\n"


def campaign() -> dict[str, str]:
    """Each file's text, by its path."""
    dice = Dice(SEED)
    files = {"runs.csv": "run,D [mm],f [mm/rev],ap [mm],n [rev/min],v [m/min],file_torque,file_temperature\n"}
    for run, (diameter, feed, depth, spindle_speed) in enumerate(design(), start=1):
        speed = math.pi * diameter * spindle_speed / 1000
        torque = true_torque(diameter, feed, depth, speed) * math.exp(SCATTER * dice.normal())
        temperature = true_temperature(feed, depth, speed) * math.exp(SCATTER * dice.normal())
        names = f"logs/synthetic-torque-{run:02}.csv", f"logs/synthetic-temperature-{run:02}.csv"
        files[names[0]] = torque_log(dice, torque, spindle_speed)
        files[names[1]] = temperature_log(dice, temperature)
        files["runs.csv"] += f"{run},{diameter:g},{feed:g},{depth:g},{spindle_speed},{speed:.3f},{','.join(names)}\n"
    return files


def main() -> int:
    parser = argparse.ArgumentParser(description="Write the synthetic boring campaign.")
    parser.add_argument("--check", action="store_true", help="compare with the files, and write nothing")
    check = parser.parse_args().check
    stale = []
    for name, text in campaign().items():
        path = Path(__file__).parent / name
        if not check:
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(text.encode())
        elif not path.is_file() or path.read_text(encoding="utf-8") != text:
            stale.append(name)
    if stale:
        print(f"not what generate.py writes: {', '.join(stale)}", file=sys.stderr)
    return 1 if stale else 0


if __name__ == "__main__":
    sys.exit(main())
