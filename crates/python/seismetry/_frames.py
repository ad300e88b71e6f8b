"""Taking the columns out of other libraries' tables. None of them is imported unless it is in use."""

from __future__ import annotations

import importlib
import json
import sys
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, WrongType, type_name
from ._values import time_text

# A name, a kind that `arrays.rs` knows, and raw values or texts.
Column = tuple[str, str, bytes | list[str]]
# A name, the values, and whether they are times that know their zone and are now in UTC.
_Named = tuple[object, Any, bool]

# Beyond this a float cannot hold every whole number.
_EXACT = 2**53


def is_from(value: object, module: str, name: str) -> bool:
    """Whether the value is a `module.name`, which it cannot be unless that module is loaded."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def optional(module: str) -> Any:
    """Import a library that Seismetry does not install."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(f"this needs {module}, which is not installed: pip install {module}") from error


def columns_of(table: Any) -> list[Column] | None:
    """The table's columns, or None if it is no table."""
    named = _named(table)
    if named is None:
        return None
    arrays = [(str(name), _array(str(name), values), is_aware) for name, values, is_aware in named]
    if not arrays:
        raise Error("the table has no columns")
    first, rows = arrays[0][0], len(arrays[0][1])
    for name, values, _ in arrays:
        if len(values) != rows:
            raise Error(
                f"the columns differ in length: {first!r} has {rows} values and {name!r} has {len(values)}"
            )
    if rows == 0:
        raise Error("the table has no rows")
    return [_column(*array) for array in arrays]


def _named(table: Any) -> Iterator[_Named] | None:
    if is_from(table, "pandas", "DataFrame"):
        return _from_pandas(table)
    if is_from(table, "polars", "LazyFrame"):
        return _named(table.collect())
    if is_from(table, "polars", "DataFrame"):
        return (_series(column.name, column) for column in table.get_columns())
    if is_from(table, "seismetry", "Table"):
        return _named(table.to_numpy())
    if isinstance(table, Mapping):
        return (_series(name, values) for name, values in table.items())
    if isinstance(table, np.ndarray) and table.dtype.names:
        return (_series(name, table[name]) for name in table.dtype.names)
    is_column = is_from(table, "pandas", "Series") or is_from(table, "polars", "Series")
    if hasattr(table, "__arrow_c_stream__") and not (is_column or is_from(table, "pyarrow", "ChunkedArray")):
        table = optional("pyarrow").table(table)
        return (_series(name, values) for name, values in zip(table.column_names, table.columns, strict=True))
    return None


def _from_pandas(frame: Any) -> Iterator[_Named]:
    # An index that has a name, or holds times, is a column like any other.
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name is None and values.dtype.kind == "M":
            name = "time"
        if name is not None and name not in frame.columns:
            yield _series(name, values.to_series())
    for name, values in frame.items():
        yield _series(name, values)


def _series(name: object, values: Any) -> _Named:
    if is_from(values, "pandas", "Index"):
        values = values.to_series()
    if is_from(values, "pandas", "Series"):
        return (name, *_pandas_values(values))
    if is_from(values, "polars", "Series"):
        return (name, *_polars_values(values))
    if is_from(values, "pyarrow", "ChunkedArray") or is_from(values, "pyarrow", "Array"):
        return (name, *_arrow_values(values))
    return name, values, False


def _pandas_values(series: Any) -> tuple[Any, bool]:
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        return series.to_numpy(), False
    if is_from(dtype, "pandas", "SparseDtype"):
        return _dense(series.array), False
    if hasattr(dtype, "pyarrow_dtype"):
        return _arrow_values(optional("pyarrow").array(series))
    if getattr(dtype, "tz", None) is not None:
        return series.dt.tz_convert(None).to_numpy(), True
    if dtype.kind == "f":
        return series.to_numpy(dtype.numpy_dtype, na_value=np.nan), False
    if dtype.kind in "iu" and not series.hasnans:
        return series.to_numpy(dtype.numpy_dtype), False
    return np.where(series.isna().to_numpy(), np.array(None), series.astype(object).to_numpy()), False


def _dense(sparse: Any) -> Any:
    # pandas would turn whole numbers beside a gap into floats.
    values = np.ma.MaskedArray(np.zeros(len(sparse), sparse.sp_values.dtype), mask=True)
    if not optional("pandas").isna(sparse.fill_value):
        values[:] = sparse.fill_value
    values[sparse.sp_index.indices] = sparse.sp_values
    return values


def _polars_values(series: Any) -> tuple[Any, bool]:
    dtype = series.dtype
    if dtype.is_nested():
        return _json_texts(series.to_list()), False
    # NumPy's whole numbers have no gaps, and at most 64 bits.
    if dtype.is_integer() and (series.null_count() or str(dtype) in ("Int128", "UInt128")):
        series = series.cast(str)
    return series.to_numpy(), getattr(dtype, "time_zone", None) is not None


def _arrow_values(values: Any) -> tuple[Any, bool]:
    types = optional("pyarrow").types
    held = values.type.value_type if types.is_dictionary(values.type) else values.type
    if types.is_nested(getattr(held, "storage_type", held)) and not types.is_run_end_encoded(held):
        return _json_texts(values.to_pylist()), False
    if types.is_dictionary(values.type):
        values = values.cast(held)
    if types.is_integer(values.type) and values.null_count:
        values = values.cast("string")
    return values.to_numpy(zero_copy_only=False), getattr(values.type, "tz", None) is not None


def _json_texts(cells: list[Any]) -> list[str]:
    return ["" if cell is None else json.dumps(cell, ensure_ascii=False, default=_text) for cell in cells]


def _array(name: str, values: Any) -> NDArray[Any]:
    if isinstance(values, (list, tuple)):
        # NumPy would turn a mixture into text, and whole numbers beside a NaN into floats.
        is_uniform = len(set(map(type, values))) == 1 and isinstance(values[0], (float, int, np.generic))
        return np.array(values) if is_uniform else np.fromiter(values, object, len(values))
    if isinstance(values, np.ma.MaskedArray) and values.ndim == 1:
        if values.dtype.kind in "fmM":
            return np.where(
                np.ma.getmaskarray(values),
                np.array("nan" if values.dtype.kind == "f" else "NaT", values.dtype),
                values.data,
            )
        return _array(name, values.tolist())
    array: NDArray[Any] = np.asarray(values)
    if array.ndim != 1:
        found = f"an array of shape {array.shape}" if array.ndim else type_name(values)
        raise WrongType(f"the column {name!r} must have one value for each event, but it is {found}")
    return array


def _column(name: str, values: NDArray[Any], is_aware: bool) -> Column:
    kind = values.dtype.kind
    if kind == "c":
        raise WrongType(f"the column {name!r} holds complex numbers")
    if kind == "M":
        return name, "instants" if is_aware else "times", _microseconds(name, values).tobytes()
    if kind == "m":
        return _column(name, values / np.timedelta64(1, "s"), False)
    if kind == "f" and values.itemsize == 2:
        # By its shortest decimal, as a float32 is widened, or a magnitude of 2.1 would fall below 2.1.
        values = values.astype(str).astype(np.float64)
    if kind == "f" and values.itemsize == 4:
        return name, "float32", values.astype(np.float32, copy=False).tobytes()
    if kind == "f" or (kind in "iu" and max(-int(values.min()), int(values.max())) <= _EXACT):
        return name, "float64", values.astype(np.float64, copy=False).tobytes()
    return name, "text", [value if type(value) is str else _text(value) for value in values.tolist()]


def _microseconds(name: str, times: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
    micros = times.astype("datetime64[us]", copy=False)
    # From a coarser unit, NumPy lets the count overflow without a word.
    is_coarser = times.dtype != micros.dtype and np.can_cast(times.dtype, micros.dtype)
    if is_coarser and not np.array_equal(micros.astype(times.dtype), times, equal_nan=True):
        raise Error(f"the column {name!r} has a time too far from the present")
    return micros


def _text(value: object) -> str:
    if value is None or type_name(value) in ("NAType", "NaTType"):
        return ""
    if isinstance(value, (float, np.floating, np.datetime64)) and value != value:
        return ""
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return time_text(value) or str(value)
