"""Tables and logs, from paths, open files, dicts, NumPy arrays, and pandas or polars frames.

None of those packages is imported here: whoever passes one of their objects has already imported it.
"""

import datetime
import decimal
import math
import numbers
import os
import sys
from array import array
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._errors import make, warn
from ._keywords import AnyPath, encoded

Data: TypeAlias = Any
Columns: TypeAlias = dict[str, list[Any]]

# The reading options that still mean something when the numbers are already in memory.
OF_SAMPLES = {"names", "missing", "time", "time_unit", "rate"}


def is_path(data: object) -> bool:
    return isinstance(data, str | os.PathLike)


def paths(*data: Data) -> list[AnyPath]:
    """Those that are files, in a form that holds if the working folder changes."""
    return [os.path.abspath(it) for it in data if is_path(it)]


def _is(data: object, package: str, *kinds: str) -> bool:
    module = sys.modules.get(package)
    return module is not None and isinstance(data, tuple(getattr(module, kind) for kind in kinds))


def _content(data: Data) -> tuple[str, bytes] | None:
    """The name and the bytes of a file that is open, or already in memory."""
    if isinstance(data, bytes | bytearray):
        return "bytes", bytes(data)
    if not callable(getattr(type(data), "read", None)):
        return None
    content = data.read()
    return str(getattr(data, "name", "stream")), content.encode() if isinstance(content, str) else content


def _columns(data: Data, headers: list[str], is_log: bool) -> list[tuple[str, Any]]:
    """Each column with its header. Those that have none are c1, c2, … unless `headers` names them."""
    if _is(data, "polars", "LazyFrame"):
        data = data.collect()
    elif _is(data, "pandas", "Series") or _is(data, "polars", "Series"):
        data = data.to_frame()
    found: list[tuple[Any, Any]]
    index: list[tuple[Any, Any]] = []
    if _is(data, "pandas", "DataFrame"):
        found = [(name if isinstance(name, str) else "", column) for name, column in data.items()]
        index = [(name, data.index.get_level_values(name)) for name in data.index.names if isinstance(name, str)]
        index = [(name, column) for name, column in index if name not in data.columns]
        if is_log and not index and data.index.dtype.kind in "Mmf":
            index = [("time", data.index)]
    elif _is(data, "polars", "DataFrame"):
        found = [(column.name, column) for column in data.get_columns()]
    elif isinstance(data, Mapping):
        found = list(data.items())
    elif _is(data, "numpy", "ndarray") and data.dtype.names:
        found = [(name, data[name]) for name in data.dtype.names]
    elif _is(data, "numpy", "ndarray") and data.ndim in (1, 2):
        if is_log and data.ndim == 2 and data.shape[1] > data.shape[0]:
            cause = f"the array has {data.shape[0]} samples of {data.shape[1]} channels"
            raise make("input", cause, "Give a row for each sample: transpose it with `.T`.")
        found = [("", column) for column in ([data] if data.ndim == 1 else data.T)]
    elif isinstance(data, list | tuple) and data and all(isinstance(row, Mapping) for row in data):
        found = [(name, [row.get(name) for row in data]) for name in dict.fromkeys(key for row in data for key in row)]
    elif is_log and isinstance(data, list | tuple | array):
        found = [("", data)]
    else:
        remedy = "Give a path, a dict of columns, a NumPy array, or a pandas or polars frame."
        raise make(
            "usage", f"cutfit cannot take this {type(data).__name__} as a {'log' if is_log else 'table'}", remedy
        )
    if headers and len(headers) != len(found):
        raise make("usage", f"`names` has {len(headers)} headers for {len(found)} columns", "Give one for each.")
    own = [str(name) or f"c{at}" for at, (name, _) in enumerate(found, 1)]
    columns = index + [(header, column) for header, (_, column) in zip(headers or own, found, strict=True)]
    for header, column in columns:
        if (
            isinstance(column, str | bytes | Mapping)
            or not isinstance(column, Iterable)
            or getattr(column, "ndim", 1) != 1
        ):
            raise make("input", f"the column `{header}` is no list of values", "Give one value for each row.")
    return columns


def _cells(column: Any) -> list[Any]:
    """Plain Python values, with None for whatever marks a missing one."""
    if str(getattr(column, "dtype", "")).lower() == "float32":
        # Widened as it stands, a feed of 0.1 would be 0.10000000149, and equal no 0.1 that the user types.
        return [None if it is None else float(f"{it:.7g}") for it in _listed(column)]
    return _listed(column)


def _listed(column: Any) -> list[Any]:
    values = column.tolist() if hasattr(column, "tolist") else list(column)
    pandas = sys.modules.get("pandas")
    absent = (pandas.NA, pandas.NaT) if pandas else (None, None)
    return [None if it is absent[0] or it is absent[1] or it != it else it for it in values]


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real | decimal.Decimal) and not isinstance(value, bool)


def _refuse(read: Mapping[str, Any], allowed: set[str]) -> None:
    for key in sorted(read.keys() - allowed):
        raise make("usage", f"`{key}=` is for reading a file, and these data are already in memory", "Leave it out.")


def table(data: Data, read: Mapping[str, Any]) -> _native.Held:
    """A table of runs."""
    if is_path(data):
        return _native.read_table(data, encoded(read))
    if content := _content(data):
        return _native.parse_table(*content, encoded(read))
    _refuse(read, {"names", "missing"})
    columns = []
    for header, column in _columns(data, read.get("names", []), is_log=False):
        cells = [None if it in read.get("missing", ()) else it for it in _cells(column)]
        kind = float if all(it is None or _is_number(it) for it in cells) else str
        columns.append((header, [None if it is None else kind(it) for it in cells]))
    return _native.table_of(columns)


def _sample(value: Any) -> Any:
    """A number, a time, or None. Any other text raises ValueError."""
    if isinstance(value, str):
        try:
            return float(value) if value.strip() else None
        except ValueError:
            return datetime.datetime.fromisoformat(value)
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value)
    return value if value is None or isinstance(value, datetime.datetime | datetime.timedelta) else float(value)


def _samples(header: str, column: Any) -> tuple[str, Any] | None:
    """A header and a buffer of doubles, with times in seconds; None for a column of labels."""
    numpy = sys.modules.get("numpy")
    if numpy and hasattr(column, "__array__"):
        values = numpy.asanyarray(column)
        if values.dtype.kind in "Mm" and len(values):
            start = values[numpy.argmin(numpy.isnat(values))]
            return "time [s]", (values - start if values.dtype.kind == "M" else values) / numpy.timedelta64(1, "s")
        if values.dtype.kind in "fiub":
            return header, numpy.ma.filled(values.astype(float, copy=False), math.nan).copy()
    cells, bad = [], []
    for row, cell in enumerate(_listed(column), 1):
        try:
            cells.append(_sample(cell))
        except (TypeError, ValueError):
            bad.append((row, cell))
    first = next((it for it in cells if it is not None), None)
    if bad and first is None:
        return None
    bad += [
        (row, it)
        for row, it in enumerate(cells, 1)
        if it is not None and isinstance(it, float) != isinstance(first, float)
    ]
    for row, cell in bad:
        raise make(
            "input", f"sample {row} of `{header}` is {cell!r}, which is not a number", "Correct it, or make it NaN."
        )
    if isinstance(first, datetime.datetime | datetime.timedelta):
        start = first if isinstance(first, datetime.datetime) else datetime.timedelta()
        header, cells = "time [s]", [None if it is None else (it - start).total_seconds() for it in cells]
    return header, array("d", [math.nan if it is None else it for it in cells])


def log(data: Data, name: str, read: Mapping[str, Any]) -> _native.Log:
    """A log. `name` is what results call it if it is in memory."""
    if is_path(data):
        return _native.Log.file(data)
    if content := _content(data):
        return _native.Log.content(content[0] if name == "log" else name, content[1])
    _refuse(read, OF_SAMPLES)
    columns = []
    for header, column in _columns(data, [], is_log=True):
        if samples := _samples(header, column):
            # A time that the user names keeps that name.
            columns.append((f"{header} [s]" if samples[0] != header == read.get("time") else samples[0], samples[1]))
        else:
            warn([("assumed", f"{name}: `{header}` holds no numbers, so it is no channel.")])
    return _native.Log.columns(name, columns)


def logs(data: Data) -> list[Data]:
    """One log or several, as a list of them. A list of numbers, or of rows, is one log."""
    if isinstance(data, list | tuple) or hasattr(type(data), "__next__") and not hasattr(data, "read"):
        data = list(data)
        is_row = (
            data
            and isinstance(data[0], Mapping)
            and not any(hasattr(it, "__len__") and not isinstance(it, str) for it in data[0].values())
        )
        if not (data and (is_row or data[0] is None or _is_number(data[0]))):
            return list(data)
    return [data]
