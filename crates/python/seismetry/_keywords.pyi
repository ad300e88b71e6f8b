# Made by `crates/python/check stubs`, from the commands' settings. Do not edit.

import datetime
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, TypedDict

import numpy as np

Path: TypeAlias = str | os.PathLike[str]
# A year, ISO 8601 text, or a time of Python, pandas or NumPy. ObsPy's will do too.
Time: TypeAlias = int | str | datetime.date | np.datetime64
# A path, or an object that holds what the file would.
Source: TypeAlias = Any

class Reading(TypedDict, total=False):
    example: bool
    column: Mapping[str, str | int | Iterable[float]] | None
    format: str | None
    depth_unit: str | None
    z_axis: str | None
    encoding: str | None
    sheet: str | None
    date_order: str | None
    map_unit: str | None
    utc_offset: float | None
    west_positive: bool
    drop_unrelocated: bool
    merge_repeats: bool
    merge_time: float | None
    merge_distance: float | None
    merge_mag: float | None

class Selecting(TypedDict, total=False):
    convert_mag: Mapping[str, str | int | Iterable[float]] | None
    min_mag: float | None
    max_mag: float | None
    start: Time | None
    end: Time | None
    min_depth: float | None
    max_depth: float | None
    max_horizontal_error: float | None
    max_depth_error: float | None
    status: str | None
    all_event_types: bool
    drop_duplicates: bool
    box: Iterable[float] | None
    region: Source | None
    region_name: str | None

class Running(TypedDict, total=False):
    out: Path | None
    overwrite: bool | None
    settings: Source | None
    threads: int | None
    seed: int

class Fetching(Selecting, Running): ...

class Analysing(Reading, Selecting, Running): ...
