"""A column of an unusual type does not stop its frame."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import seismetry as sm

PLACES = {"lat": [35.0, 35.1, 35.2], "lon": [-117.0, -117.1, -117.2]}
LONG = 2**60 + 1

LISTS = [[LONG, None], None, [3, 4]]
LIST_TEXTS = [f"[{LONG}, null]", None, "[3, 4]"]
RECORDS = [{"at": "Ōita", "on": datetime.date(2020, 6, 1)}, None, {"at": "", "on": None}]
RECORD_TEXTS = ['{"at": "Ōita", "on": "2020-06-01"}', None, '{"at": "", "on": null}']


def read(name, column):
    """Through a frame of the column's own library."""
    frame = {pd.Series: pd.DataFrame, pl.Series: pl.DataFrame}.get(type(column), pa.table)
    return sm.Catalogue(frame({**PLACES, name: column}))


def sparse(values, kind, fill):
    return pd.Series(pd.arrays.SparseArray(np.array(values, object), dtype=pd.SparseDtype(kind, fill)))


@pytest.mark.parametrize(
    ("column", "texts"),
    [
        (pl.Series(RECORDS), RECORD_TEXTS),
        (pl.Series(LISTS), LIST_TEXTS),
        (pl.Series(LISTS, dtype=pl.List(pl.Int128)), LIST_TEXTS),
        (pl.Series(LISTS, dtype=pl.Array(pl.Int64, 2)), LIST_TEXTS),
        (pa.array(RECORDS), RECORD_TEXTS),
        (pa.array(LISTS), LIST_TEXTS),
        (pa.array(LISTS, pa.list_(pa.int64(), 2)), LIST_TEXTS),
        (pa.DictionaryArray.from_arrays([0, None, 2], pa.array(LISTS)), LIST_TEXTS),
        (pa.FixedShapeTensorArray.from_numpy_ndarray(np.ones((3, 2), int)), ["[1, 1]"] * 3),
        (pd.Series(LISTS, dtype=pd.ArrowDtype(pa.list_(pa.int64()))), LIST_TEXTS),
    ],
)
def test_what_is_nested_is_kept_as_json(column, texts):
    assert list(read("extra", column)["extra"]) == texts


@pytest.mark.parametrize(
    ("column", "numbers"),
    [
        (pl.Series([1, -2, 3], dtype=pl.Int128), [1, -2, 3]),
        (pl.Series([1, 2, 3], dtype=pl.UInt128), [1, 2, 3]),
        (sparse([2.1, np.nan, 0], "float64", np.nan), [2.1, np.nan, 0]),
        (sparse([2.1, np.nan, 0], "float64", pd.NA), [2.1, np.nan, 0]),
        (sparse([2.1, np.nan, 0], "float32", 0), [2.1, np.nan, 0]),
        (sparse([2.1, 2.1, 2.1], "float64", 2.1), [2.1, 2.1, 2.1]),
        (sparse([1, 0, 3], "int64", 3), [1, 0, 3]),
        (sparse([1, 0, np.nan], "int64", np.nan), [1, 0, np.nan]),
        (pd.Series([2.1, np.nan, 4.7], dtype="float16"), [2.1, np.nan, 4.7]),
        (pa.array(np.array([2.1, np.nan, 4.7], "float16")), [2.1, np.nan, 4.7]),
    ],
)
def test_numbers_stay_numbers(column, numbers):
    np.testing.assert_array_equal(read("mag", column).mag, numbers)
    np.testing.assert_array_equal(read("extra", column)["extra"], numbers)


@pytest.mark.parametrize("fill", [False, True, np.nan])
def test_sparse_truths_stay_truths(fill):
    truths = read("felt", sparse([True, False, True], "bool", fill))["felt"]
    assert (truths.dtype, list(truths)) == (bool, [True, False, True])


@pytest.mark.parametrize(
    ("column", "ids"),
    [
        (pl.Series([2**100 + 1, LONG, 3], dtype=pl.Int128), [str(2**100 + 1), str(LONG), "3"]),
        (sparse([LONG, 2, np.nan], "int64", np.nan), [str(LONG), "2", "event-3"]),
    ],
)
def test_long_ids_keep_every_digit(column, ids):
    assert list(read("id", column).id) == ids
