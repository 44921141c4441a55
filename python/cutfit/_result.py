"""What every result can do."""

import dataclasses
import html
import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self, TypeVar

from . import _native
from ._data import Columns
from ._errors import Warning, make, warn
from ._keywords import AnyPath

# Nobody reads a longer table in a notebook.
MOST_ROWS = 60

Record = TypeVar("Record")


def record(kind: type[Record], fields: Mapping[str, Any], **others: Any) -> Record:
    """A dataclass from those fields of a JSON object that it has."""
    own: Any = kind
    return kind(**{field.name: fields.get(field.name) for field in dataclasses.fields(own)} | others)


def columns(table: _native.Held) -> Columns:
    """A table as a dict of lists. A repeated header is numbered, so that no column is lost."""
    found: Columns = {}
    for header, values in table.columns():
        free = (header if count == 1 else f"{header} #{count}" for count in range(1, len(found) + 2))
        found[next(name for name in free if name not in found)] = values
    return found


def html_table(table: Columns, caption: str = "") -> str:
    def cell(value: Any) -> str:
        return "" if value is None else html.escape(f"{value:.5g}" if isinstance(value, float) else str(value))

    rows = list(zip(*table.values(), strict=True))
    head = "".join(f"<th>{cell(header)}</th>" for header in table)
    body = "".join(f"<tr>{''.join(f'<td>{cell(it)}</td>' for it in row)}</tr>" for row in rows[:MOST_ROWS])
    title = f"<p><b>{cell(caption)}</b></p>" if caption else ""
    rest = f"<p>And {len(rows) - MOST_ROWS} more rows.</p>" if len(rows) > MOST_ROWS else ""
    return f"{title}<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{rest}"


class Result:
    """The base of every result. It prints as the command's text."""

    def __init__(self, held: _native.Held, inputs: Iterable[AnyPath] = ()) -> None:
        self._held = held
        self._inputs = list(inputs)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`. What is unknown is None."""
        found: dict[str, Any] = json.loads(self._held.json())
        return found

    @property
    def warnings(self) -> list[Warning]:
        """All of its warnings, of which only the first few of each code were issued."""
        return [Warning(code, message) for code, message in self._held.warnings()]

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    def _announced(self) -> Self:
        warn(self._held.warnings())
        return self

    def _write(self, files: Iterable[tuple[AnyPath, bytes]], force: bool) -> None:
        _native.write(list(files), self._inputs, force)

    def __repr__(self) -> str:
        return self._held.text(False).rstrip()


class Picture:
    """The charts of a result. A notebook shows them."""

    def __init__(self, result: Result) -> None:
        self._result = result

    def _bytes(self, name: AnyPath) -> bytes:
        drawn = self._result._held.plot(name)
        if drawn is None:
            raise make("input", "there is nothing to draw", "A law that was typed in has no runs to show.")
        return drawn

    def to_svg(self) -> str:
        """The picture as SVG."""
        return self._bytes("plot.svg").decode()

    def to_png(self) -> bytes:
        """The picture as PNG."""
        return self._bytes("plot.png")

    def save(self, path: AnyPath, *, force: bool = False) -> None:
        """Write it as .svg or .png, by the name's ending."""
        self._result._write([(path, self._bytes(path))], force)

    def __repr__(self) -> str:
        return f"<Picture of {type(self._result).__name__}>"

    def _repr_svg_(self) -> str:
        return self.to_svg()


class Drawable(Result):
    """A result that can be saved and drawn."""

    def save(self, path: AnyPath, *, force: bool = False) -> None:
        """Write what the command's `--out` writes: never over an input, and over measurements only by `force`."""
        self._write(self._files(path), force)

    def plot(self, path: AnyPath | None = None, *, force: bool = False) -> Picture:
        """The charts that the command's `--plot` draws. With a path, they are also written there."""
        picture = Picture(self)
        if path is not None:
            picture.save(path, force=force)
        return picture

    def _files(self, path: AnyPath) -> list[tuple[AnyPath, bytes]]:
        return list(self._held.files(path))

    def _delivered(self, out: AnyPath | None, plot: AnyPath | None, force: bool) -> Self:
        files = [] if out is None else self._files(out)
        if plot is not None:
            files.append((plot, Picture(self)._bytes(plot)))
        if len({str(path) for path, _ in files}) < len(files):
            raise make("usage", "`out=` and `plot=` name the same file", "Give each its own.")
        if files:
            self._write(files, force)
        return self._announced()
