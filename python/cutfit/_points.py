"""The conditions of a prediction, in whatever form they are given."""

import itertools
from collections.abc import Mapping
from typing import Any

from . import _data, _native
from ._data import Data
from ._errors import make


def predicted(model: _native.Held, at: Data, factors: Mapping[str, Any], options: str) -> tuple[_native.Held, bool]:
    """A model's predictions, and whether many were asked for."""

    def is_one(value: Any) -> bool:
        return isinstance(value, str) or not hasattr(value, "__len__") or getattr(value, "ndim", 1) == 0

    if at is not None and not (isinstance(at, Mapping) and (factors or any(map(is_one, at.values())))):
        if factors:
            raise make("usage", "both a table and single factors are given", "Make the factors columns of the table.")
        return _native.predict_table(model, _data.table(at, {}), options), True
    given = [*(at or {}).items(), *factors.items()]
    lengths = {len(value) for _, value in given if not is_one(value)}
    if len(lengths) > 1:
        raise make("input", f"the factors have different lengths, {sorted(lengths)}", "Give each one value a row.")
    count = max(lengths, default=1)
    try:
        values = [
            [float(it) for it in (itertools.repeat(value, count) if is_one(value) else value)] for _, value in given
        ]
    except (TypeError, ValueError) as error:
        raise make("input", f"a factor's value is not a number: {error}", "Correct it.") from None
    points = list(zip(*values, strict=True)) if given else [()]
    held = _native.predict_points(model, [name for name, _ in given], points, options)
    return held, bool(lengths)
