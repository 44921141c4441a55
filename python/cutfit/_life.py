"""Tool lives from wear curves."""

from dataclasses import dataclass
from typing import Unpack

from . import _data, _keywords, _native
from ._data import Columns, Data
from ._keywords import AnyPath, Assignments, Names, ReadOptions, encoded, reading
from ._result import Drawable, columns, html_table, record


@dataclass(frozen=True)
class ToolLife:
    """One tool's life. If it is `censored`, the wear never reached the limit, and the life is a lower bound."""

    tool: str
    life: float
    censored: bool


class Lives(Drawable):
    """The lives of `tools`, in the table's order."""

    def __init__(self, held: _native.Held, inputs: list[AnyPath]) -> None:
        super().__init__(held, inputs)
        self.tools = [record(ToolLife, it) for it in self._fields["tools"]]

    def table(self) -> Columns:
        """A row for each tool, with its conditions and its `life`, as `cutfit.fit` takes it."""
        return columns(self._held.table())

    def _repr_html_(self) -> str:
        return html_table(self.table())


def life(
    table: Data,
    *,
    tool: Names | None = None,
    wear: str | None = None,
    limit: float | None = None,
    where: Assignments | None = None,
    out: AnyPath | None = None,
    plot: AnyPath | None = None,
    force: bool = False,
    **read: Unpack[ReadOptions],
) -> Lives:
    """Find tool lives in a table with a row for each reading of wear.

    Args:
        table: As for `fit`.
        tool: The column that names the tool, or several that do so together.
        wear: The column of wear.
        limit: The wear that ends a life, in its column's unit; 0.3 mm by default.
        where: Take only rows with these values.
        out: Write the table of lives here, as CSV.
        plot: Draw the curves to this .svg or .png file.
        force: Let those files replace measurements.
        read: See `ReadOptions`. Its `time` names the column of cutting time since the edge was new.
    """
    options = reading(read)
    keys = {
        "tool": _keywords.names(tool),
        "time": options.pop("time", None),
        "wear": wear,
        "limit": limit,
        "where": _keywords.assignments(where),
    }
    held = _native.life(_data.table(table, options), encoded(keys))
    return Lives(held, _data.paths(table))._delivered(out, plot, force)
