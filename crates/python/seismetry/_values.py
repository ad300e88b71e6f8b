"""Checking the values of keywords, and making them plain numbers, texts and lists."""

from __future__ import annotations

import contextlib
import datetime
import difflib
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._definitions import Keyword
from ._errors import Error, WrongType, type_name

_WANTED = {
    "switch": "True or False",
    "integer": "a whole number",
    "number": "a number",
    "numbers": "a sequence of numbers",
    "time": "a time, as text or a datetime",
    "path": "a path",
    "text": "text",
    "pair": "a dict",
    "either": "a number or a word",
}


def check_names(function: str, names: Iterable[str], known: Iterable[str]) -> None:
    known = list(known)
    for name in names:
        if name not in known:
            advice = "".join(
                f"; did you mean `{like}`?" for like in difflib.get_close_matches(name, known, 1)
            )
            raise WrongType(f"{function}() has no keyword `{name}`{advice}")


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def time_text(value: object) -> str | None:
    """The instant as ISO 8601, if it is a date or a time of Python, pandas, NumPy or ObsPy."""
    if isinstance(value, datetime.datetime) and value.utcoffset() is not None:
        # A zone's offset in the distant past may have seconds, which ISO 8601 does not allow.
        value = value.astimezone(datetime.timezone.utc)
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[us]"))
    return str(value) if type_name(value) == "UTCDateTime" else None


def plain(keyword: Keyword, value: Any) -> Any:
    """The value as the keyword's setting holds it."""
    if isinstance(value, (bool, np.bool_)) and keyword.kind == "switch":
        return bool(value)
    if isinstance(value, (bool, np.bool_)) and keyword.may_be_bare:
        return [] if value else None
    if keyword.kind == "pair" and isinstance(value, Mapping):
        return [
            [str(name), ",".join(map(str, part)) if _is_sequence(part) else str(part)]
            for name, part in value.items()
        ]
    if keyword.kind == "numbers" and _is_sequence(value):
        return [_single(keyword, "number", part) for part in value]
    if not keyword.many:
        return _single(keyword, keyword.kind, value)
    values = [_single(keyword, keyword.kind, part) for part in (value if _is_sequence(value) else [value])]
    if not values and keyword.kind in ("integer", "number") and not keyword.may_be_bare:
        raise Error(f"`{keyword.name}` is empty")
    return values


def _is_sequence(value: object) -> bool:
    is_scalar = isinstance(value, (str, bytes, Mapping)) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_scalar


def _single(keyword: Keyword, kind: str, value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, str) and kind == "either":
        with contextlib.suppress(ValueError):
            value = float(value)
    if isinstance(value, str) and kind in ("time", "text", "either"):
        hyphenated = value.replace("_", "-")
        return hyphenated if hyphenated in keyword.choices else value
    if isinstance(value, str) and kind == "pair" and "=" in value:
        return value.split("=", 1)
    if kind == "path" and is_path(value):
        return os.path.expanduser(os.fsdecode(value))
    if kind == "time" and (text := time_text(value)):
        return text
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        # A year is a time, and a number may be an id.
        if isinstance(value, numbers.Integral) and kind in ("time", "text"):
            return str(int(value))
        if kind in ("integer", "number", "either") and not math.isfinite(value):
            raise Error(f"`{keyword.name}` must be finite, not {value}")
        if kind in ("number", "either"):
            # A single-precision 2.3 is meant as 2.3.
            return float(str(value) if isinstance(value, np.floating) else value)
        if kind == "integer" and value < 0:
            raise Error(f"`{keyword.name}` cannot be negative")
        if kind == "integer" and float(value).is_integer():
            return int(value) if isinstance(value, numbers.Integral) else int(float(value))
    shown = repr(value) if value is None or isinstance(value, (str, numbers.Number)) else type_name(value)
    raise WrongType(f"`{keyword.name}` takes {_WANTED[kind]}, not {shown}")
