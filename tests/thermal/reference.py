"""Expected values for the thermal tests, by direct quadrature and general solvers.

Run it with `python tests/thermal/reference.py`. It needs SciPy and shares no code with cutfit.
"""

from math import asinh, cos, exp, hypot, pi, radians, sin, sqrt, tan

import numpy as np
from scipy.integrate import dblquad, quad
from scipy.optimize import brentq
from scipy.special import k0e


def lines(apart: float, width: float, other: float) -> float:
    """The integral of 1/r over a line of half-length `width`, averaged over one of half-length `other`."""
    ends = [(width + other, 1), (width - other, -1)]
    return sum(sign * (u * asinh(u / apart) - hypot(u, apart)) for u, sign in ends) / other


def own(length: float, width: float) -> float:
    """Reznikov's M at 90 degrees."""
    total = quad(lambda u: (2 * length - u) * lines(u, width, width), 0, 2 * length)[0]
    return float(total / (2 * pi * length**2))


def across(length: float, width: float, land: float, land_width: float) -> float:
    """Reznikov's N at 90 degrees."""
    total = dblquad(lambda x, z: lines(hypot(x, z), width, land_width), 0, land, 0, length)[0]
    return float(total / (pi * length * land))


def jaeger(peclet: float, x: float) -> float:
    """The rise at x under a band source from 0 to 1, with q = k = 1."""

    def kernel(source: float) -> float:
        z = peclet * (x - source) / 2
        return float(exp(z - abs(z)) * k0e(abs(z)) / pi)

    return float(quad(kernel, 0, x, limit=200)[0] + quad(kernel, x, 1, limit=200)[0])


def flooded(force: float, flow: float) -> list[float]:
    """Rake, flank and mean temperature and film coefficient of the flooded case in heat_balance.rs."""
    v, gamma, phi, k, ambient = 90 / 60, radians(10), radians(45), 2.5, 25
    a, b, h = 0.3e-3 * sin(phi), 1.5e-3 / sin(phi), 0.3e-3
    lam, omega, tool, size = 43, 43 / (7900 * 590), 54.4, 0.02 * 0.025 / (2 * 0.045)
    friction = force * sin(gamma) + 0.4 * force * cos(gamma)
    sin_shear = cos(gamma) / sqrt(k * k - 2 * k * sin(gamma) + 1)
    contact = 2 * a * (k * (1 - tan(gamma)) + 1 / cos(gamma))
    share = 1 / (1 + 1.5 * k / sqrt(v * a / (omega * sin_shear)))
    theta_d = 1.1 * omega * k * share * sin_shear * (force - friction / k) / (a * b * lam)
    wedge = (90 / 74) ** 0.85
    m1, m2, mo = (wedge * own(1, ratio) for ratio in (b / contact, b / h, 1))
    n, no = wedge * across(contact / h, b / h, 1, b / h), wedge * across(size / h, size / h, 1, b / h)
    warmth = (2 * size / (b + contact)) ** -0.86
    rake, flank = 0.77 / lam * sqrt(omega * k * contact / v), 0.55 / lam * sqrt(omega * h / v)

    def rises(film: float) -> tuple[float, float]:
        # The paper's equations 1 and 6 as they stand, with no p1 and p2. Unknowns: q1, q2, q_o, rake, flank.
        matrix = [
            [1.3 * rake, 0, 0, 1, 0],
            [0, 1.82 * flank, 0, 0, 1],
            [m1 * contact, n * h, m1 * contact - mo * size, -tool, 0],
            [n * contact, m2 * h, n * contact - no * size, 0, -tool],
            [0, 0, 1, -film * warmth, 0],
        ]
        known = [theta_d + rake * v * friction / (k * b * contact), 0.1 * theta_d + flank * 200e6 * v, 0, 0, 0]
        solution = np.linalg.solve(matrix, known)
        return float(solution[3]), float(solution[4])

    convection = 0.28 * 0.6 * flow**0.6 / (size**0.4 * 1e-6 ** (0.6 - 0.36) * 1.43e-7**0.36)

    def film_at(surface: float) -> float:
        boiling = 3.33e6 * (surface - 100) ** -1.43
        joint = convection * (4 * convection + boiling) / (5 * convection - boiling)
        return float(convection if boiling < convection / 2 else boiling if boiling > 2 * convection else joint)

    film = film_at(brentq(lambda s: ambient + warmth * rises(film_at(s))[0] - s, 120, 1000))
    first, second = rises(film)
    return [ambient + first, ambient + second, ambient + (first * contact + second * h) / (contact + h), film]


if __name__ == "__main__":
    print("M", own(1, 1), own(1, 5))
    print("N", across(2, 3, 0.2, 3), across(6.25, 6.25, 0.005, 2))
    for number in (2.0, 20.0, 400.0):
        print("Jaeger", number, quad(lambda x, p=number: jaeger(p, x), 0, 1)[0], jaeger(number, 0.5))
    for newtons, speed in ((1000, 5), (1000, 0.5), (750, 0.05)):
        print("flooded", newtons, speed, flooded(newtons, speed))
