"""Keywords, from what a Python user writes to what the library takes."""

import difflib
import json
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ._errors import make

AnyPath: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Iterable[str]
Rows: TypeAlias = str | Iterable[int]
Assignments: TypeAlias = str | Iterable[str] | Mapping[str, Any]


class ReadOptions(TypedDict, total=False):
    """How to read a file. Whatever is left out is guessed from its content."""

    encoding: str
    separator: str
    decimal: Literal["point", "comma", ".", ","]
    skip: int
    header: int
    names: Names
    missing: float | Sequence[float]
    sheet: str | int
    time: str
    time_unit: str
    rate: float
    tdms_group: str | int
    within: str


def encoded(options: Any) -> str:
    """JSON for the library. A key that is None is left out, so that it takes its default."""

    def plain(value: Any, key: str) -> Any:
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, Mapping):
            return {str(name): plain(it, str(name)) for name, it in value.items() if it is not None}
        if hasattr(value, "tolist"):
            value = value.tolist()
        if value is None or isinstance(value, str | int):
            return value
        if isinstance(value, Iterable):
            return [plain(it, key) for it in value]
        if isinstance(value, numbers.Real) and abs(float(value)) < float("inf"):
            return float(value)
        raise make("usage", f"`{key}` is {value!r}, which is no finite number or text", "Correct it.")

    return json.dumps(plain(options, "an option"))


def names(value: Names | None) -> list[str]:
    """`"D,f"` or `["D", "f"]`."""
    if isinstance(value, str):
        return [name.strip() for name in value.split(",")]
    return [] if value is None else [str(name) for name in value]


def rows(value: Rows | None) -> str | None:
    """`"1-5,8"` or `[1, 2, 8]`, counted from 1."""
    return value if value is None or isinstance(value, str) else ",".join(map(str, value))


def assignments(value: Assignments | None) -> list[str]:
    """`"Status=ok"`, a list of such, or `{"Status": "ok"}`."""
    if isinstance(value, Mapping):
        return [f"{name}={it}" for name, it in value.items()]
    return [value] if isinstance(value, str) else list(value or [])


def reading(read: Mapping[str, Any]) -> dict[str, Any]:
    """The options of `ReadOptions` that were given. They catch every keyword that a function does not name."""
    for key in read.keys() - ReadOptions.__annotations__.keys():
        near = difflib.get_close_matches(key, ReadOptions.__annotations__, 1)
        raise TypeError(f"unexpected keyword argument {key!r}" + "".join(f". Did you mean {it!r}?" for it in near))
    given = {key: value for key, value in read.items() if value is not None}
    given.update({key: str(given[key]) for key in ("sheet", "tdms_group") if key in given})
    if "names" in given:
        given["names"] = names(given["names"])
    if isinstance(given.get("missing"), numbers.Real):
        given["missing"] = [given["missing"]]
    return given
