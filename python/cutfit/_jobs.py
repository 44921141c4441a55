"""Cutting conditions: the best ones, and their temperatures."""

import os
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from . import _data, _native
from ._data import Columns
from ._errors import Error, make
from ._keywords import AnyPath, encoded, reading
from ._laws import Law, load, power_law
from ._milling import Milling
from ._result import Drawable, columns, html_table, record

Keys: TypeAlias = AnyPath | Mapping[str, Any] | None


@dataclass(frozen=True)
class Point:
    """Cutting conditions, in rev/min, mm/rev, m/min and mm. One that the job does not settle is None.

    `fz` is the feed per tooth of a milling job, and `point["L"]` gives any condition by its name.
    """

    n: float | None
    f: float | None
    v: float | None
    ap: float | None
    D: float | None
    others: dict[str, float]

    @property
    def fz(self) -> float | None:
        """In mm a tooth."""
        return self.others.get("fz")

    def __getitem__(self, name: str) -> float | None:
        return {"n": self.n, "f": self.f, "v": self.v, "ap": self.ap, "D": self.D, **self.others}[name]


@dataclass(frozen=True)
class Limit:
    """A limit at the optimum. `value` is the `median` with its margin; `sensitivity` is ∂ln(objective)/∂ln(bound)."""

    name: str
    value: float
    median: float
    bound: float
    unit: str | None
    binding: bool
    sensitivity: float


@dataclass(frozen=True)
class Clash:
    """One of the limits that cannot all be kept, and the factor by which loosening it alone would clear the clash."""

    name: str
    relax_by: float | None
    enough: bool


class Optimum(Drawable):
    """The best `point` and the `limits` there; or, if `status` is "infeasible", no point and the `conflict`."""

    def __init__(self, held: _native.Held, inputs: Iterable[AnyPath] = ()) -> None:
        super().__init__(held, inputs)
        found = self._fields
        point = found["point"]
        self.status: Literal["optimal", "infeasible"] = found["status"]
        self.point: Point | None = None
        if point:
            others = {name: value for name, value in point.items() if name not in ("n", "f", "v", "ap", "D")}
            self.point = record(Point, point, others=others)
        self.objective: float | None = found["objective"]
        self.limits = {it["name"]: record(Limit, it) for it in found["limits"]}
        self.front: list[dict[str, Any]] = found.get("front", [])
        self.conflict = [record(Clash, it) for it in found["conflict"]]

    def table(self) -> Columns:
        """A row for each value of the sweep, or for each fluid, or else for each point of the `front`."""
        return columns(self._held.table())

    def text(self, *, show_system: bool = False) -> str:
        """The command's text; with `show_system`, also the inequalities and the closed forms."""
        return self._held.text(show_system)


class Thermal(Drawable):
    """The temperatures of a thermal case. `save` writes the power law of its sweep."""

    @property
    def results(self) -> list[dict[str, Any]]:
        """Each cut's results, such as `mean` or `tool_face`, in °C."""
        found: list[dict[str, Any]] = self.to_dict()["results"]
        return found

    @property
    def law(self) -> Law:
        """The power law of the sweep. It raises an `Error` that says why, if these cuts make none."""
        return Law(self._held.laws()[0][1], self._inputs)

    def table(self) -> Columns:
        """A row for each cut, with every input and result."""
        return columns(self._held.table())

    def _files(self, path: AnyPath) -> list[tuple[AnyPath, bytes]]:
        return self.law._files(path)

    def _repr_html_(self) -> str:
        return html_table(self.table())


def split(source: Keys, keys: Mapping[str, Any]) -> tuple[AnyPath | None, dict[str, Any]]:
    """A file and the keys that override it; or no file, and a dict's keys with those."""
    given = {key: value for key, value in keys.items() if value is not None}
    return (None, {**source, **given}) if isinstance(source, Mapping) else (source, given)


def _without_laws(key: str, value: Any, laws: dict[str, Law | Milling], load_files: bool) -> Any:
    """The value of a key, with a name in place of each `Law`, which joins `laws`."""
    if isinstance(value, list | tuple):
        return [_without_laws(key, it, laws, load_files) for it in value]
    if isinstance(value, Law | Milling):
        value = {"model": value}
    if not isinstance(value, Mapping):
        return value
    keys = {"model" if own == "law" and isinstance(it, Law | Milling) else own: it for own, it in value.items()}
    model = keys.get("model")
    if isinstance(model, Law | Milling):
        # Named by its content, so that it replaces no other law, fit or file.
        subject = model.response if isinstance(model, Law) else keys.get("of", "milling")
        keys["model"] = f"law of {subject} {zlib.crc32(model._held.json().encode()):08x}"
        if key == "limit":
            keys.setdefault("name", subject)
        laws[keys["model"]] = model
    elif model is not None and load_files:
        keys["model"] = os.fspath(model)
        laws[keys["model"]] = load(model)
        laws[keys["model"]]._inputs += _data.paths(model)
    return keys


def job(
    source: Keys, keys: Mapping[str, Any], fluids: bool = False, load_files: bool = True
) -> tuple[_native.Held, list[AnyPath]]:
    """A job, and the files behind it. A study loads the files itself, since a `model` may name one of its fits."""
    path, given = split(source, keys)
    laws: dict[str, Law | Milling] = {}
    given = {key: _without_laws(key, value, laws, load_files) for key, value in given.items()}
    given.update({key: [given[key]] for key in ("limit", "fluid") if isinstance(given.get(key), Mapping)})
    held = _native.job(path, encoded(given), [(name, law._held) for name, law in laws.items()], fluids)
    return held, _data.paths(*held.inputs(), *(path for law in laws.values() for path in law._inputs))


def optimize(
    job_file: Keys = None,
    /,
    *,
    objective: Literal["productivity", "removal-rate", "cost", "time"] | None = None,
    confidence: float | None = None,
    tolerance: float | None = None,
    joint: bool | None = None,
    stay_inside: bool | None = None,
    fluids: bool = False,
    sweep: Mapping[str, Iterable[float]] | None = None,
    out: AnyPath | None = None,
    plot: AnyPath | None = None,
    force: bool = False,
    **keys: Any,
) -> Optimum:
    """Recommend a speed and a feed under limits. Limits that clash are a result, not an error.

    Args:
        job_file: A job file, or a dict of its keys. Keywords take the place of its keys.
        objective: What to make best.
        confidence: The chance that the next cut keeps each fitted limit: 0.95 by default, and 0.5 for the median.
        tolerance: Ask this share of all cuts to keep each fitted limit, at that confidence, in place of the next cut.
        joint: Ask the confidence of all limits at once.
        stay_inside: Keep within the ranges that the laws were tested over.
        fluids: Compare the groups of a law that was fitted with `by`.
        sweep: Solve again over one input, such as `{"ap": [1, 2, 4]}`.
        out: Write the result to this .json file, or the sweep to this .csv file.
        plot: Draw the feasible region to this .svg or .png file.
        force: Let those files replace measurements.
        keys: Any other key of a job file. A `model` may be a `Law` or `Milling`, as in `fixed={"D": 24, "ap": 4},
            range={"n": (224, 355), "f": (0.12, 0.32)}, limit=[{"model": law, "max": 24}]`.
    """
    keys |= {"objective": objective, "confidence": confidence, "joint": joint, "stay_inside": stay_inside}
    held, inputs = job(job_file, {**keys, "tolerance": tolerance, "sweep": sweep}, fluids)
    return Optimum(_native.optimize(held), inputs)._delivered(out, plot, force)


def thermal(
    case: Keys = None,
    /,
    *,
    out: AnyPath | None = None,
    csv: AnyPath | None = None,
    plot: AnyPath | None = None,
    force: bool = False,
    **keys: Any,
) -> Thermal:
    """Predict cutting temperature from forces.

    Args:
        case: A case file, or a dict of its keys.
        out: Write the power law of a sweep to this coefficient file.
        csv: Write every cut's inputs and results to this table.
        plot: Draw the results to this .svg or .png file.
        force: Let those files replace measurements.
        keys: The keys of a case, in place of a file; `cutfit thermal --keys` lists them. A force may be a `Law`, and
            `runs` and `measured` may be tables in memory.
    """
    path, given = split(case, keys)
    if path is not None and given:
        raise make("usage", "both a case file and keys are given", "Put the keys in the file, or give a dict.")
    laws: dict[str, Law | Milling] = {}
    given["read"] = reading(given.get("read", {}))
    in_memory = [key for key in ("runs", "measured") if key in given and not _data.is_path(given[key])]
    tables = [(key, _data.table(given[key], given["read"])) for key in in_memory]
    given = {key: key if key in in_memory else _without_laws(key, value, laws, False) for key, value in given.items()}
    try:
        held = _native.thermal(
            path, encoded(given), [(name, power_law(law)._held) for name, law in laws.items()], tables
        )
    except Error as error:
        # The lines of a case that was never a file would only puzzle.
        raise make(error.kind, error.cause, error.remedy) if path is None and error.file == "case" else error from None
    result = Thermal(held, _data.paths(*held.inputs()))._delivered(out, plot, force)
    if csv is not None:
        result._write(held.table().files(csv), force)
    return result
