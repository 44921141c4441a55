"""Fitting a law, and using it."""

import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias, Unpack, overload

from . import _data, _keywords, _native
from ._data import Columns, Data
from ._errors import make, warn
from ._keywords import AnyPath, Assignments, Names, ReadOptions, Rows, encoded, reading
from ._milling import Direction, Milling, MillingCheck, MillingPrediction, MillingPredictions
from ._points import predicted
from ._result import Drawable, Result, columns, html_table, record

Format: TypeAlias = Literal["python", "c", "matlab", "csv", "xlsx", "latex", "freecad"]


@dataclass(frozen=True)
class Estimate:
    """A value and its interval. The ends are None if the law has no margins."""

    value: float
    low: float | None
    high: float | None


@dataclass(frozen=True)
class Factor:
    """A factor's exponent with its interval, and the range from `min` to `max` that was tested.

    A `linear` one enters as exp(exponent · value).
    """

    name: str
    unit: str | None
    exponent: float
    std_error: float | None
    low: float | None
    high: float | None
    p_value: float | None
    vif: float | None
    min: float | None
    max: float | None
    fixed: bool
    linear: bool = False


@dataclass(frozen=True)
class Blocks:
    """The scatter between the blocks that `column` names, and within one, in natural logarithms."""

    column: str
    count: int
    between_sd: float
    within_sd: float


@dataclass(frozen=True)
class Kienzle:
    """F = kc11 · b · h^(1 − mc), in N and mm. `thickness` is the tested range of h."""

    kc11: Estimate
    mc: Estimate
    thickness: list[float]
    approach_angle: float | None


@dataclass(frozen=True)
class Group:
    """A fluid, tool or material with its own constant, and its `ratio` to the first group's."""

    name: str
    runs: int
    constant: Estimate
    ratio: Estimate


class Prediction(Result):
    """A law's answer at one set of conditions.

    `value` is the median. `low` and `high` bound the law itself, and `next_low` and `next_high` one more cut; they are
    None if the law has no margins. `extrapolation` says why the conditions are beyond the runs, if they are.
    """

    def __init__(self, held: _native.Held) -> None:
        super().__init__(held)
        (found,) = self._fields["predictions"]
        self.value: float = found["value"]
        self.mean: float | None = found["mean"]
        self.low: float | None = found["low"]
        self.high: float | None = found["high"]
        self.next_low: float | None = found["next_low"]
        self.next_high: float | None = found["next_high"]
        self.extrapolation: str | None = found["extrapolation"]

    def __float__(self) -> float:
        return self.value


class Tabular(Result):
    """A result with a row for each run."""

    def table(self) -> Columns:
        """Its rows as a dict of columns, which pandas and polars take as it is."""
        return columns(self._held.table())

    def _repr_html_(self) -> str:
        return html_table(self.table())


class Predictions(Tabular):
    """A law's answers at many conditions: as `Prediction`, but each is a list, with None for a row with a gap."""

    def __init__(self, held: _native.Held) -> None:
        super().__init__(held)
        found = self._fields["predictions"]
        self.value: list[float | None] = [it and it["value"] for it in found]
        self.mean: list[float | None] = [it and it["mean"] for it in found]
        self.low: list[float | None] = [it and it["low"] for it in found]
        self.high: list[float | None] = [it and it["high"] for it in found]
        self.next_low: list[float | None] = [it and it["next_low"] for it in found]
        self.next_high: list[float | None] = [it and it["next_high"] for it in found]
        self.extrapolation: list[str | None] = [it and it["extrapolation"] for it in found]

    def __len__(self) -> int:
        return len(self.value)


class Check(Tabular):
    """How a law meets other runs: its errors in percent, and how many runs lie `outside` the next cut's interval."""

    def __init__(self, held: _native.Held) -> None:
        super().__init__(held)
        self.max_percent: float = self._fields["errors"]["max_percent"]
        self.mean_percent: float = self._fields["errors"]["mean_percent"]
        self.bias_percent: float = self._fields["errors"]["bias_percent"]
        self.outside: int | None = self._fields["outside"]


class Comparison(Tabular):
    """Two laws' exponents side by side. `differ` says whether any does, or is None with no margins."""

    def __init__(self, held: _native.Held) -> None:
        super().__init__(held)
        self.differ: bool | None = self._fields["differ"]

    def table(self) -> Columns:
        """A row for each factor that both laws have."""
        factors = self._fields["factors"]
        return {key: [it[key] for it in factors] for key in factors[0]}


class Law(Drawable):
    """A power law, response = C · factor₁^e₁ · factor₂^e₂ · …, with its margins. Get one from `fit` or `load`.

    Attributes:
        response: The name of what it predicts, in `unit`.
        constant: C; with groups, that of the first.
        factors: Each `Factor` by its name, in order. `exponents` has the exponents alone.
        groups: Each `Group` by its name; empty unless it was fitted with `by`.
        covariance: Of ln C and the exponents, by rows; None if it has no margins.
        residual_sd: The scatter of one run, in natural logarithms unless the method is direct.
        blocks: None unless it was fitted with `block`.
        kienzle: None unless it was fitted with `law="kienzle"`.
    """

    # That of the optimum, if it is a fit of a study that has one.
    _speed: float | None = None

    def __init__(self, held: _native.Held, inputs: list[AnyPath] | None = None) -> None:
        super().__init__(held, inputs or [])
        found = self.to_dict()
        self.response: str = found["response"]["name"]
        self.unit: str | None = found["response"]["unit"]
        self.constant = record(Estimate, found["constant"])
        self.factors = {it["name"]: record(Factor, it, linear=it.get("linear", False)) for it in found["factors"]}
        self.exponents = {name: factor.exponent for name, factor in self.factors.items()}
        self.groups = {
            it["name"]: record(Group, it, **{key: record(Estimate, it[key]) for key in ("constant", "ratio")})
            for it in found.get("groups", [])
        }
        self.covariance: list[list[float]] | None = found["covariance"]
        self.method: str = found["method"]
        self.level: float = found["level"]
        self.runs: int = found["runs"]
        self.dof: int = found["dof"]
        self.residual_sd: float | None = found["residual_sd"]
        self.r_squared: float | None = found["r_squared"]
        self.blocks = record(Blocks, found["blocks"]) if "blocks" in found else None
        self.kienzle: Kienzle | None = None
        if form := found.get("kienzle"):
            self.kienzle = record(Kienzle, form, **{key: record(Estimate, form[key]) for key in ("kc11", "mc")})

    @overload
    def predict(
        self,
        at: Mapping[str, float] | None = None,
        /,
        *,
        group: str | None = None,
        level: float | None = None,
        **factors: float,
    ) -> Prediction: ...
    @overload
    def predict(
        self, at: Data = None, /, *, group: str | None = None, level: float | None = None, **factors: Any
    ) -> Predictions: ...
    def predict(
        self, at: Data = None, /, *, group: str | None = None, level: float | None = None, **factors: Any
    ) -> Prediction | Predictions:
        """Predict at one set of conditions, or at many.

        Numbers give a `Prediction`: `law.predict(D=20, f=0.25)`, or `law.predict({"v [ft/min]": 65})` for another unit.
        A list or an array among them gives `Predictions`, and so does a table, of which every row is predicted.
        """
        options = encoded({"group": None if group is None else str(group), "level": level})
        held, many = predicted(self._held, at, factors, options)
        return (Predictions(held) if many else Prediction(held))._announced()

    def table(self) -> Columns:
        """A row for each constant and each exponent, with its margins."""
        return columns(self._held.table())

    def residuals(self) -> Columns:
        """A row for each run: its conditions, what was measured, and how the law meets it."""
        return columns(self._held.residuals())

    def text(self, *, show_system: bool = False) -> str:
        """The command's text; with `show_system`, also the linear equations behind the fit."""
        return self._held.text(show_system)

    def _repr_html_(self) -> str:
        units = [(self.response, self.unit), *((it.name, it.unit) for it in self.factors.values())]
        notes = [f"{name} in {unit}" for name, unit in units if unit]
        notes += [f"{self.runs} runs", f"{100 * self.level:g} % intervals"] if self.covariance else ["no margins"]
        return html_table(self.table(), f"{self._held.formula()} ({', '.join(notes)})")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Law) and self._held.json() == other._held.json()

    def __hash__(self) -> int:
        return hash(self._held.json())

    def __reduce__(self) -> tuple[Any, ...]:
        return load, (self.to_dict(),)


class SeparateFits(Drawable, Mapping[str, Law]):
    """A law for each group, by the group's name. Saving as `life.json` writes `life-GROUP.json` for each."""

    @cached_property
    def _laws(self) -> dict[str, Law]:
        return {name: Law(held, self._inputs) for name, held in self._held.laws()}

    def __getitem__(self, group: str) -> Law:
        return self._laws[group]

    def __iter__(self) -> Iterator[str]:
        return iter(self._laws)

    def __len__(self) -> int:
        return len(self._laws)

    def _repr_html_(self) -> str:
        return "".join(html_table({}, name) + law._repr_html_() for name, law in self.items())


AnyLaw: TypeAlias = Law | Milling | AnyPath | Mapping[str, Any]


def load(law: AnyLaw) -> Law | Milling:
    """A law or milling coefficients from a file, a `to_dict()`, or a formula such as `"M = 0.306 * D^1.11"`."""
    if isinstance(law, Law | Milling):
        return law
    held = _native.parse_law(json.dumps(dict(law))) if isinstance(law, Mapping) else _native.load_law(law)
    return Milling(held) if held.is_milling() else Law(held)


def power_law(law: AnyLaw) -> Law:
    """As `load`, where milling coefficients will not do."""
    loaded = load(law)
    if isinstance(loaded, Milling):
        raise make("input", "these are milling coefficients, and a power law is needed here", "Give a law.")
    return loaded


class FitOptions(ReadOptions, total=False):
    """The keywords of `fit`, which its docstring explains."""

    method: Literal["log", "direct", "robust", "curved"]
    level: float
    fix: Assignments | None
    rows: Rows | None
    where: Assignments | None
    per: str | None
    by: str | None
    weights: str | None
    std_errors: str | None
    order: str | None
    block: str | None
    linear: Names | None
    uncertainty: Assignments | float | None
    approach_angle: float | None
    teeth: int | None
    axes: Assignments | None
    direction: Direction | None
    out: AnyPath | None
    plot: AnyPath | None
    force: bool


PowerLaw: TypeAlias = Literal["torque", "temperature", "force", "life", "kienzle"] | None


@overload
def fit(table: Data, *, law: Literal["milling"], **options: Unpack[FitOptions]) -> Milling: ...
@overload
def fit(
    table: Data,
    y: str | None = None,
    x: Names | None = None,
    *,
    law: PowerLaw = None,
    separate: Literal[False] = False,
    **options: Unpack[FitOptions],
) -> Law: ...
@overload
def fit(
    table: Data,
    y: str | None = None,
    x: Names | None = None,
    *,
    law: PowerLaw = None,
    separate: Literal[True],
    **options: Unpack[FitOptions],
) -> SeparateFits: ...
def fit(
    table: Data,
    y: str | None = None,
    x: Names | None = None,
    *,
    law: Literal["torque", "temperature", "force", "life", "kienzle", "milling"] | None = None,
    method: Literal["log", "direct", "robust", "curved"] = "log",
    level: float = 0.95,
    fix: Assignments | None = None,
    rows: Rows | None = None,
    where: Assignments | None = None,
    per: str | None = None,
    by: str | None = None,
    separate: bool = False,
    weights: str | None = None,
    std_errors: str | None = None,
    order: str | None = None,
    block: str | None = None,
    linear: Names | None = None,
    uncertainty: Assignments | float | None = None,
    approach_angle: float | None = None,
    teeth: int | None = None,
    axes: Assignments | None = None,
    direction: Direction | None = None,
    response: str | None = None,
    factors: Names | None = None,
    out: AnyPath | None = None,
    plot: AnyPath | None = None,
    force: bool = False,
    **read: Unpack[ReadOptions],
) -> Law | SeparateFits | Milling:
    """Fit a power law to a table of runs, with its margins.

    Args:
        table: A path, an open file, a dict of columns, a list of rows as dicts, an array, or a frame. A header may
            carry its unit, as in `f [mm/rev]`.
        y: The column that the law predicts; also `response`. A value such as `">45"` is a lower bound.
        x: The columns that it depends on; also `factors`. v is derived from D and n if the table lacks it.
        law: A usual law, which picks the columns in place of `y` and `x`.
        method: Least squares on the logarithms, on the response itself, or after gross errors are set aside;
            or the power law with a smooth correction.
        level: The confidence of every interval.
        fix: Exponents to hold, such as `{"v": 0}`.
        rows: Take only these rows, counted from 1: `"1-5,8"` or a list.
        where: Take only rows with these values: `{"Status": "ok"}` or `"Status!=chipped"`.
        per: Average the rows of each run that this column names.
        by: Give each group in this column its own constant, with shared exponents.
        separate: Fit each group of `by` alone, and return a mapping of laws.
        weights: Weight each run by this column.
        std_errors: Weight each run by the standard error of its response, in this column.
        order: The column with the order of cutting, for the tests of a drift.
        block: Runs with one value in this column share an insert, a bar or a log, and so an error.
        linear: Terms that are not logged and may be zero, such as wear.
        uncertainty: Standard uncertainties of calibration in percent, such as `{"Fz": 1.5}`; alone, the response's.
        approach_angle: For Kienzle's form, from the edge to the feed, in degrees.
        teeth: The number of cutting edges.
        axes: For `law="milling"`, the forces along the feed, across it and along the tool: `"x=Fy,y=-Fx,z=Fz"`.
        direction: For `law="milling"`, unless every cut is a slot.
        out: Write the coefficient file here.
        plot: Draw the fit to this .svg or .png file.
        force: Let those files replace measurements.
        read: See `ReadOptions`.
    """
    if (y is not None and response is not None) or (x is not None and factors is not None):
        raise TypeError("`y` is `response` and `x` is `factors`: give each once")
    keys = {
        "response": response if y is None else y,
        "factors": _keywords.names(factors if x is None else x),
        "law": law,
        "method": method,
        "level": level,
        "fix": _keywords.names(fix) if isinstance(fix, str) else _keywords.assignments(fix),
        "rows": _keywords.rows(rows),
        "where": _keywords.assignments(where),
        "per": per,
        "by": by,
        "weights": weights,
        "std_errors": std_errors,
        "order": order,
        "block": block,
        "linear": _keywords.names(linear),
        "uncertainty": _keywords.names(uncertainty) if isinstance(uncertainty, str) else uncertainty,
        "approach_angle": approach_angle,
        "teeth": teeth,
        "axes": _keywords.assignments(axes),
        "direction": direction,
    }
    held = _native.fit(_data.table(table, reading(read)), encoded(keys), separate)
    inputs = _data.paths(table)
    result = (
        Milling(held, inputs) if law == "milling" else SeparateFits(held, inputs) if separate else Law(held, inputs)
    )
    return result._delivered(out, plot, force)


def predict(
    law: AnyLaw,
    *,
    at: Mapping[str, Any] | None = None,
    table: Data = None,
    group: str | None = None,
    level: float | None = None,
    direction: Direction | None = None,
    **read: Unpack[ReadOptions],
) -> Prediction | Predictions | MillingPrediction | MillingPredictions:
    """Predict `at` given conditions, or for every row of a `table`. See also `Law.predict`."""
    options = reading(read)
    if (at is None) == (table is None):
        raise make("usage", "a prediction needs one of `at=` and `table=`", "Give one.")
    model = load(law)
    keys = encoded({"group": None if group is None else str(group), "level": level, "direction": direction})
    if table is None:
        held, many = predicted(model._held, at, {}, keys)
    else:
        held, many = _native.predict_table(model._held, _data.table(table, options), keys), True
    if isinstance(model, Milling):
        return (MillingPredictions(held) if many else MillingPrediction(held))._announced()
    return (Predictions(held) if many else Prediction(held))._announced()


def check(
    law: AnyLaw,
    table: Data,
    *,
    y: str | None = None,
    response: str | None = None,
    rows: Rows | None = None,
    where: Assignments | None = None,
    group: str | None = None,
    level: float | None = None,
    **read: Unpack[ReadOptions],
) -> Check | MillingCheck:
    """Hold a fitted or a published law against other runs.

    `y` or `response` names the measured column, if not as the law does. `rows` and `where` are as for `fit`.
    """
    keys = {"response": y or response, "rows": _keywords.rows(rows), "where": _keywords.assignments(where)}
    options = encoded({**keys, "group": group, "level": level})
    model = load(law)
    held = _native.check(model._held, _data.table(table, reading(read)), options)
    return (MillingCheck(held) if isinstance(model, Milling) else Check(held))._announced()


def compare(a: AnyLaw, b: AnyLaw, *, level: float = 0.95) -> Comparison:
    """Say whether the exponents of two laws, fitted to separate runs, differ by more than their margins."""
    return Comparison(_native.compare(power_law(a)._held, power_law(b)._held, level))._announced()


def export(
    law: AnyLaw,
    to: Format | None = None,
    *,
    out: AnyPath | None = None,
    group: str | None = None,
    name: str | None = None,
    speed: float | None = None,
    tool: Literal["carbide", "hss"] | None = None,
    rake: float | None = None,
    force: bool = False,
) -> str | bytes:
    """A law as Python, C, MATLAB, CSV, LaTeX or a FreeCAD card, or as the bytes of an Excel workbook.

    With `out` it is also written there, and that file's ending gives the format. `group` exports one group alone.
    `name` is the prefix of the C functions, or the name of the MATLAB one.
    A card takes a cutting `speed` for a `tool`, by default the optimum's if `law` is among a study's results, and the
    test tool's `rake` in degrees.
    """
    loaded = load(law)
    keys = {"to": to and to.lower(), "file": out, "group": group, "name": name, "tool": tool, "rake": rake}
    if speed is None and (keys["to"] or os.path.splitext(out or "")[1].lower()) in ("freecad", ".fcmat"):
        speed = loaded._speed
    content = _native.export(loaded._held, encoded({**keys, "speed": speed}), next(iter(_data.paths(law)), None))
    if out is not None:
        _native.write([(out, content)], loaded._inputs + _data.paths(law), force)
    warn(loaded._held.caveats())
    # A workbook is a zip file.
    return content if content.startswith(b"PK\x03\x04") else content.decode()


def schema() -> dict[str, Any]:
    """The JSON Schema of the coefficient file."""
    found: dict[str, Any] = json.loads(_native.schema())
    return found
