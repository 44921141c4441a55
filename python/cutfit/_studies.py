"""Whole studies: planning their cuts, drafting them, and running them."""

import html
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, TypeAlias, Unpack

from . import _data, _keywords, _native
from ._data import Columns
from ._errors import make, warn
from ._jobs import Keys, Optimum, split
from ._jobs import job as job_of
from ._keywords import AnyPath, Names, ReadOptions, encoded, reading
from ._laws import Law, power_law
from ._milling import Milling
from ._result import Result, columns, html_table

Bounds: TypeAlias = Mapping[Any, float] | None


class Results(Result):
    """What a study comes to: its `fits` by name, and its `optimum`, or None if it asks for none."""

    def __init__(self, held: _native.Held) -> None:
        super().__init__(held, _data.paths(*held.inputs()))
        self.fits = {name: (Milling if law.is_milling() else Law)(law, self._inputs) for name, law in held.laws()}
        optimum = held.optimum()
        self.optimum = None if optimum is None else Optimum(optimum, self._inputs)
        for fit in self.fits.values():
            fit._speed = self.optimum.point.v if self.optimum and self.optimum.point else None

    def table(self) -> Columns:
        """The run sheet, with the values from the logs."""
        return columns(self._held.table())

    def report(self) -> str:
        """The report, as one page of HTML."""
        return self._held.report()

    def save(self, folder: AnyPath, *, force: bool = False) -> None:
        """Write runs.csv, each law, the optimum and report.html to a folder, all or none."""
        warn(self._held.save_results(folder, force))

    def _repr_html_(self) -> str:
        laws = "".join(law._repr_html_() for law in self.fits.values())
        return laws + (f"<pre>{html.escape(repr(self.optimum))}</pre>" if self.optimum else "")


class Plan(Result):
    """The `runs` that are most worth cutting, in a random order, and the `exponents`' margins to expect."""

    def __init__(self, held: _native.Held) -> None:
        super().__init__(held)
        self.runs: list[dict[str, float]] = self._fields["runs"]
        self.exponents: list[dict[str, Any]] = self._fields["exponents"]

    def table(self, *, extension: str = "csv") -> Columns:
        """The run sheet, with a name for each run's log that ends in `extension`."""
        return columns(self._held.sheet(extension))

    def save(self, path: AnyPath, *, y: Names | None = None, extension: str = "csv") -> None:
        """Write runs.csv and a study of the channels `y` to a folder, or only the run sheet to a .csv file."""
        self._held.save_plan(path, extension, _keywords.names(y))

    def _repr_html_(self) -> str:
        return html_table(self.table())


class Draft(Result):
    """What `init` found: the `responses` and `factors` of the study, and the columns still `to_fill`."""

    def __init__(self, held: _native.Held) -> None:
        super().__init__(held)
        self.responses: list[str] = self._fields["responses"]
        self.factors: list[str] = self._fields["factors"]
        self.to_fill: list[str] = self._fields["to_fill"]

    def __repr__(self) -> str:
        return f"Draft(responses={self.responses}, factors={self.factors}, to_fill={self.to_fill})"


def _fit_keys(fit: Mapping[str, Any]) -> dict[str, Any]:
    """A study's [[fit]], which may also be written with the keywords of `cutfit.fit`."""
    keys = {{"y": "response", "x": "factors"}.get(key, key): value for key, value in fit.items()}
    return keys | {"factors": _keywords.names(keys.get("factors")), "rows": _keywords.rows(keys.get("rows"))}


def run(
    study: Keys = None, /, *, out: AnyPath | None = None, skip_bad: bool = False, force: bool = False, **keys: Any
) -> Results:
    """Run a study: from logs to laws, cutting conditions and a report. It writes only with `out`.

    Args:
        study: A study file, a folder with a study.toml, or a dict of a study's keys.
        out: Write the results to this folder.
        skip_bad: Fit without the logs that cannot be reduced.
        force: Let the results replace measurements.
        keys: Any key of a study file, in place of its own. `runs` may be a table in memory, and `logs` a dict of logs
            in memory, by the names in that table's column `file`.
    """
    path, given = split(study, keys)
    given.update({key: reading(given[key]) for key in ("read", "read_runs") if key in given})
    runs, logs, job = None, [], None
    if "runs" in given and not _data.is_path(given["runs"]):
        runs = _data.table(given.pop("runs"), given.get("read_runs", {}))
    if isinstance(given.get("logs"), Mapping):
        if any(map(_data.is_path, given["logs"].values())):
            raise make("usage", "`logs` holds a path", "Put the path itself in the run sheet's column `file`.")
        logs = [_data.log(log, str(name), given.get("read", {})) for name, log in given.pop("logs").items()]
    if "fit" in given:
        given["fit"] = [_fit_keys(it) for it in ([given["fit"]] if isinstance(given["fit"], Mapping) else given["fit"])]
    if "optimize" in given:
        job, _ = job_of(given.pop("optimize"), {}, load_files=False)
    results = Results(_native.run(path, encoded(given), (runs, logs, job), skip_bad))._announced()
    if out is not None:
        results.save(out, force=force)
    return results


def plan(
    *,
    range: Mapping[str, tuple[float, float]] | None = None,
    steps: Mapping[str, Iterable[float]] | None = None,
    fixed: Mapping[str, float] | None = None,
    max: Bounds = None,
    min: Bounds = None,
    group: str | None = None,
    job: Keys = None,
    study: Results | Keys = None,
    runs: int | None = None,
    centre: int = 0,
    repeats: int = 0,
    blocks: int | None = None,
    hard: Names | None = None,
    block_scatter: float | None = None,
    x: Names | None = None,
    scatter: float | None = None,
    margin: float | None = None,
    level: float = 0.95,
    aim: Literal["exponents", "optimum"] = "exponents",
    seed: int = 1,
    y: Names | None = None,
    extension: str = "csv",
    out: AnyPath | None = None,
) -> Plan:
    """Plan the test cuts that give the narrowest margins.

    Args:
        range: The ends of each factor, such as `{"D": (12, 24), "f": (0.1, 0.3)}`.
        steps: A machine's steps, in place of a range.
        fixed: Conditions that do not vary.
        max: Keep earlier laws under bounds, with 95 % confidence: `{law: 30}`. A key may be a path or a formula.
        min: Keep earlier laws over bounds.
        group: The group of those laws, if they were fitted with `by`.
        job: Take ranges, steps and limits from a job; the keywords above override it.
        study: Plan the next runs of a study, or of its results.
        runs: How many in all. By default about twice the unknowns, or 4 for a study.
        centre: How many of them are at the centre, to test for curvature.
        repeats: How many repeat another, to measure pure error.
        blocks: Lay the runs out in this many blocks, each with one insert, bar or day.
        hard: Conditions that are hard to change, and so change only between blocks.
        block_scatter: The scatter to expect between blocks, in percent; by default `scatter`.
        x: The law's factors. By default all that vary, with v in place of n.
        scatter: The scatter to expect between runs, in percent.
        margin: Find the number of runs that gives every exponent this margin.
        level: The confidence of the margins.
        aim: What a study's next runs are for.
        seed: Of the random order.
        y: The channels that the saved study fits.
        extension: The ending of the logs' names in the saved run sheet.
        out: Save the plan here, as `Plan.save` does.
    """
    if job is not None and study is not None:
        raise make("usage", "both `job=` and `study=` are given", "Keep one of them.")
    limits = []
    for key, sign, bounds in (("max", "≤", max), ("min", "≥", min)):
        for law, bound in ((power_law(model), bound) for model, bound in (bounds or {}).items()):
            name = f"{law.response} {sign} {bound:.15g}"
            limits.append({"name": name, "model": law, key: bound, "group": group if law.groups else None})
    base = job_of(job, {})[0] if study is None else (study if isinstance(study, Results) else run(study))._held
    changes, _ = job_of({"range": range, "steps": steps, "fixed": fixed, "limit": limits}, {})
    keys = {"runs": runs, "factors": _keywords.names(x), "centre": centre, "repeats": repeats, "seed": seed}
    blocking = {"blocks": blocks, "hard": _keywords.names(hard), "block_scatter": block_scatter}
    options = encoded({**keys, **blocking, "scatter": scatter, "margin": margin, "level": level, "aim": aim})
    result = Plan(_native.plan(base, changes, options))._announced()
    if out is not None:
        result.save(out, y=y, extension=extension)
    return result


def init(folder: AnyPath, **read: Unpack[ReadOptions]) -> Draft:
    """Draft a study from a folder of logs: write its study.toml there, and a runs.csv unless it has one."""
    return Draft(_native.init(folder, encoded(reading(read))))._announced()


def examples() -> dict[str, str]:
    """The built-in studies: each one's name, and what it is."""
    return dict(_native.examples())


def example(name: str, folder: AnyPath | None = None) -> Path:
    """Write a built-in study to a folder, by default one of its name, and give that folder."""
    path = Path(name if folder is None else folder)
    _native.save_example(name, path)
    return path
