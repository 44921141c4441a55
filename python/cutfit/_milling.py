"""The six coefficients of milling, and what they predict."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from . import _native
from ._data import Columns, Data
from ._keywords import AnyPath, encoded
from ._points import predicted
from ._result import Drawable, Result, columns, html_table, record

Direction: TypeAlias = Literal["up", "down"]


@dataclass(frozen=True)
class Coefficient:
    """A milling coefficient and its interval, in N/mm² or N/mm. The margins are None if there were only two runs."""

    value: float
    low: float | None
    high: float | None
    std_error: float | None
    unit: str


@dataclass(frozen=True)
class Load:
    """A force, a torque or a power. `low` and `high` bound the model, and `next_low` and `next_high` one more cut."""

    value: float
    low: float | None
    high: float | None
    next_low: float | None
    next_high: float | None
    unit: str


class MillingPrediction(Result):
    """What one cut takes. `loads` has `mean_` and `peak_` before each of Fx, Fy, Fz, force, torque and power.

    Each is an attribute too, as in `prediction.peak_force.value`. The power needs a speed.
    """

    def __init__(self, held: _native.Held) -> None:
        super().__init__(held)
        (found,) = self._fields["predictions"]
        self.loads = {key: record(Load, it) for key, it in found.items() if key.startswith(("mean_", "peak_"))}
        self.extrapolation: str | None = found["extrapolation"]

    def __getattr__(self, name: str) -> Load:
        loads: dict[str, Load] = self.__dict__.get("loads", {})
        if name not in loads:
            raise AttributeError(f"there is no {name!r}; the loads are {list(loads)}")
        return loads[name]


class MillingPredictions(Result):
    """What many cuts take."""

    def table(self) -> Columns:
        """A row for each cut: its conditions, and each load with its intervals."""
        return columns(self._held.table())

    def __len__(self) -> int:
        return len(self._fields["predictions"])

    def _repr_html_(self) -> str:
        return html_table(self.table())


class MillingCheck(Result):
    """How the coefficients meet other runs: for each of the `forces`, its `errors`, `bias`, `worst` and `p_value`."""

    def __init__(self, held: _native.Held) -> None:
        super().__init__(held)
        self.forces: dict[str, dict[str, Any]] = self._fields["forces"]


class Milling(Drawable):
    """Ktc, Kte, Krc, Kre, Kac and Kae, with their margins. Get them from `fit(..., law="milling")` or `load`.

    Attributes:
        coefficients: Each `Coefficient` by its name. Kac and Kae are absent if no axial force was measured.
        covariance: Of the coefficients in that order, by rows; None if they have no margins.
    """

    # That of the optimum, if it is a fit of a study that has one.
    _speed: float | None = None

    def __init__(self, held: _native.Held, inputs: Iterable[AnyPath] = ()) -> None:
        super().__init__(held, inputs)
        found = self._fields
        self.coefficients = {name: record(Coefficient, it) for name, it in found["coefficients"].items()}
        self.covariance: list[list[float]] | None = found["covariance"]
        self.level: float = found["level"]
        self.runs: int = found["runs"]
        self.dof: int = found["dof"]

    def predict(
        self, at: Data = None, /, *, direction: Direction | None = None, level: float | None = None, **cut: Any
    ) -> MillingPrediction | MillingPredictions:
        """The mean and peak force, torque and power of a cut: `predict(D=16, z=3, ap=2, ae=4, fz=0.1, n=6000)`.

        A list among the conditions, or a table, gives `MillingPredictions`. `direction` is by default the runs' own.
        """
        held, many = predicted(self._held, at, cut, encoded({"direction": direction, "level": level}))
        return (MillingPredictions(held) if many else MillingPrediction(held))._announced()

    def table(self) -> Columns:
        """A row for each coefficient, with its margins."""
        return columns(self._held.table())

    def _repr_html_(self) -> str:
        return html_table(self.table(), f"Milling coefficients ({self.runs} runs, {100 * self.level:g} % intervals)")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Milling) and self._held.json() == other._held.json()

    def __hash__(self) -> int:
        return hash(self._held.json())

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.to_dict(),)


def _restored(fields: dict[str, Any]) -> Milling:
    return Milling(_native.parse_law(json.dumps(fields)))
