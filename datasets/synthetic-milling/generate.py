"""Writes the synthetic runs beside this script. With --check, it only compares them."""

import math
import random
import sys
from pathlib import Path

KTC, KTE, KRC, KRE, KAC, KAE = 800, 22, 260, 28, 140, 6
DIAMETER, TEETH, SPEED = 16, 3, 6000
# ap and ae in mm.
SETUPS = [(2, 16, "slot"), (3, 8, "down"), (4, 4, "down")]
FEEDS = [0.04, 0.08, 0.12, 0.16]
STEPS = 2000


def mean_forces(depth: float, width: float, feed: float) -> list[float]:
    """Of down milling, on the tool, by adding up a tooth's force along its arc."""
    span = math.acos(1 - 2 * width / DIAMETER)
    forces = []
    for angle in (math.pi - span * (step + 0.5) / STEPS for step in range(STEPS)):
        sin, cos = math.sin(angle), math.cos(angle)
        tangential, radial = KTC * feed * sin + KTE, KRC * feed * sin + KRE
        forces.append((-tangential * cos - radial * sin, tangential * sin - radial * cos, KAC * feed * sin + KAE))
    return [math.fsum(axis) / STEPS * depth * TEETH * span / math.tau for axis in zip(*forces, strict=True)]


def main() -> int:
    dice = random.Random(3)

    def normal() -> float:
        # Only `random()` is promised to give the same numbers in every Python.
        return math.fsum(dice.random() for _ in range(12)) - 6

    lines = ["n [rev/min],vf [mm/min],ap [mm],ae [mm],direction,Fx [N],Fy [N],Fz [N]"]
    for depth, width, direction in SETUPS:
        for feed in FEEDS:
            hardness = 1 + 0.01 * normal()
            x, y, z = (force * hardness + normal() for force in mean_forces(depth, width, feed))
            lines.append(f"{SPEED},{SPEED * TEETH * feed:.0f},{depth},{width},{direction},{-y:.1f},{x:.1f},{z:.1f}")
    path, text = Path(__file__).parent / "runs.csv", ("\n".join(lines) + "\n").encode()
    if "--check" in sys.argv:
        return int(path.read_bytes() != text)
    path.write_bytes(text)
    return 0


if __name__ == "__main__":
    sys.exit(main())
