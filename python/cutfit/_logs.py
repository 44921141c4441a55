"""Logs to their cuts, and how a file is read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar, Unpack

from . import _data, _keywords, _native
from ._data import Columns, Data
from ._errors import warn
from ._keywords import AnyPath, Names, ReadOptions, encoded, reading
from ._result import Drawable, Result, columns, record

Setting = TypeVar("Setting")
ByChannel: TypeAlias = Setting | Mapping[str, Setting] | None
Pairs: TypeAlias = Sequence[tuple[float, float]] | AnyPath


@dataclass(frozen=True)
class Reading:
    """One channel's steady value in one cut. A force has its `baseline` taken off; a temperature is in °C."""

    name: str
    unit: str | None
    value: float | None
    std_error: float | None
    baseline: float | None
    kind: str
    method: str
    start_s: float
    end_s: float
    spikes: int


@dataclass(frozen=True)
class Cut:
    """One cut, numbered from 1 in its log, with its steady window. `cut["Fz"]` is a channel's reading."""

    file: str
    cut: int
    start_s: float
    end_s: float
    channels: tuple[Reading, ...]

    def __getitem__(self, name: str) -> Reading:
        for fold in (str, str.lower):
            for channel in self.channels:
                if fold(name) in (fold(channel.name), fold(f"{channel.name} [{channel.unit}]")):
                    return channel
        raise KeyError(f"{name!r} is not among the channels {[channel.name for channel in self.channels]}")


class Reduction(Drawable):
    """The cuts of one log or several, as a sequence. A notebook shows each channel with its steady windows."""

    @cached_property
    def cuts(self) -> tuple[Cut, ...]:
        """Every cut of every log, in order."""
        return tuple(
            record(Cut, cut, channels=tuple(record(Reading, it) for it in cut["channels"]))
            for cut in self._fields["cuts"]
        )

    def table(self) -> Columns:
        """A row for each cut, with each channel's value and standard error."""
        return columns(self._held.table())

    def __len__(self) -> int:
        return len(self.cuts)

    def __iter__(self) -> Iterator[Cut]:
        return iter(self.cuts)

    def __getitem__(self, position: int) -> Cut:
        return self.cuts[position]

    def _repr_svg_(self) -> str:
        return self.plot().to_svg()


def reduce(
    logs: Data,
    *,
    channels: Names | None = None,
    window: tuple[float, float] | None = None,
    idle: tuple[float, float] | Sequence[tuple[float, float]] | None = None,
    no_idle: bool = False,
    cuts: int | None = None,
    tooth_period: float | None = None,
    kind: ByChannel[Literal["force", "temperature", "other"]] = None,
    unit: ByChannel[str] = None,
    scale: ByChannel[float] = None,
    offset: ByChannel[float] = None,
    points: ByChannel[Pairs] = None,
    thermocouple: ByChannel[str] = None,
    cold_junction: ByChannel[float | str] = None,
    emf_table: ByChannel[Pairs] = None,
    skip_bad: bool = False,
    out: AnyPath | None = None,
    plot: AnyPath | None = None,
    force: bool = False,
    **read: Unpack[ReadOptions],
) -> Reduction:
    """Find the cuts in dynamometer and thermocouple logs, and their steady values.

    Args:
        logs: A path, an open file, a dict such as `{"Fz [N]": samples}`, an array with a row for each sample, or a
            frame; or a list of them. One with no column of time needs `rate`, in samples a second.
        channels: Those to reduce. By default all.
        window: The steady window's start and end in seconds, in place of the one found.
        idle: Where the tool is not cutting, in place of what is found.
        no_idle: The tool cuts throughout, so no zero is taken off.
        cuts: How many cuts each log holds. Another count is an error.
        tooth_period: The seconds from one tooth to the next; 0 makes every pulse a cut.
        kind: How a channel is treated. This and the next seven take one value for all channels, or a dict by channel.
        unit: The unit after scaling.
        scale: Multiplies the readings, such as 200 for 200 N/V.
        offset: Is added after scaling.
        points: Pairs of a reading and its value, or a file of them, to fit the scale and offset to.
        thermocouple: Converts the voltage of a thermocouple of type B, E, J, K, N, R, S or T.
        cold_junction: Its °C, or the channel that logs it.
        emf_table: Pairs of mV and °C, or a file of them, for a tool–work thermocouple.
        skip_bad: Carry on without the logs that cannot be reduced.
        out: Write the cuts to this .csv or .json file.
        plot: Draw them to this .svg or .png file.
        force: Let those files replace measurements.
        read: See `ReadOptions`.
    """
    given, options = _data.logs(logs), reading(read)
    inputs = _data.paths(*given)
    settings: dict[str, Any] = {"kind": kind, "unit": unit, "scale": scale, "offset": offset, "points": points}
    settings |= {"thermocouple": thermocouple, "cold_junction": cold_junction, "emf_table": emf_table}
    by_channel: dict[str, dict[str, Any]] = {}
    for key, setting in settings.items():
        for name, value in (setting if isinstance(setting, Mapping) else {"*": setting}).items():
            if key in ("points", "emf_table") and _data.is_path(value):
                inputs += _data.paths(value)
                value = _data.table(value, {}).pairs()
            if value is not None:
                by_channel.setdefault(name, {})[key] = value
    stretches: Any = idle
    if idle is not None and len(idle) and not hasattr(idle[0], "__len__"):
        stretches = [idle]
    keys = {"channels": _keywords.names(channels), "window": window, "idle": stretches, "tooth_period": tooth_period}
    keys |= {"no_idle": no_idle, "cuts": cuts}
    sources = [_data.log(it, "log" if len(given) == 1 else f"log {at}", options) for at, it in enumerate(given, 1)]
    held = _native.reduce(sources, encoded(options), encoded({**keys, "channel": by_channel}), skip_bad)
    return Reduction(held, inputs)._delivered(out, plot, force)


def inspect(file: AnyPath, *, as_: Literal["log", "table"] | None = None, **read: Unpack[ReadOptions]) -> Result:
    """Show how a file is understood: its format, its columns and their ranges. `as_` says what to read it as."""
    return Result(_native.inspect(file, encoded(as_), encoded(reading(read))))._announced()


def read_table(table: Data, **read: Unpack[ReadOptions]) -> Columns:
    """Read a table of runs, in any format and dialect that cutfit knows, into a dict of columns."""
    held = _data.table(table, reading(read))
    warn(held.warnings())
    return columns(held)
