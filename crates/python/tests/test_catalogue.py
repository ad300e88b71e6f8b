"""The same events are the same catalogue, whatever holds them."""

import datetime
import io
import pickle

import numpy as np
import obspy
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest

import seismetry as sm

PLACES = {"lat": [35.0, 35.1], "lon": [-117.0, -117.1]}
NOON = np.datetime64("2020-06-01T12:00:00", "us")
TOKYO = datetime.timezone(datetime.timedelta(hours=9))

HOLDERS = {
    "path": str,
    "open file": lambda path: io.StringIO(path.read_text()),
    "pandas with text": pd.read_csv,
    "pandas with times": lambda path: sm.read(path).to_pandas(),
    "pandas indexed by time": lambda path: sm.read(path).to_pandas().set_index("time"),
    "pandas on Arrow": lambda path: pd.read_csv(path, engine="pyarrow", dtype_backend="pyarrow"),
    "Polars": lambda path: pl.read_csv(path, try_parse_dates=True),
    "Polars again": lambda path: sm.read(path).to_polars().lazy(),
    "Arrow": pyarrow.csv.read_csv,
    "Arrow again": lambda path: sm.read(path).to_arrow().to_reader(),
    "arrays": lambda path: sm.read(path).to_numpy(),
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_any_holder_gives_the_files_result(holder, events, events_file):
    held = HOLDERS[holder]
    assert sm.Catalogue(held(events_file)) == events
    assert sm.magnitudes(held(events_file)) == sm.magnitudes(events_file)


def test_obspy_gives_the_files_result(events):
    few = events[:300]
    catalog = obspy.Catalog()
    for id, time, latitude, longitude, depth_km, mag in zip(
        *map(few.__getitem__, few.columns[:6]), strict=True
    ):
        place = {"latitude": latitude, "longitude": longitude, "depth": round(1000 * depth_km, 6)}
        origin = obspy.core.event.Origin(time=obspy.UTCDateTime(str(time)), **place)
        magnitude = obspy.core.event.Magnitude(mag=mag)
        catalog.append(
            obspy.core.event.Event(resource_id=f"smi:local/{id}", origins=[origin], magnitudes=[magnitude])
        )
    assert sm.dip(catalog, radius=2, bootstrap=0) == sm.dip(few, radius=2, bootstrap=0)
    assert sm.magnitudes(catalog).b_value == sm.magnitudes(few).b_value
    assert sm.Catalogue(few.to_obspy()) == few


@pytest.mark.parametrize(
    "times",
    [
        *(np.array([NOON, "NaT"], f"datetime64[{unit}]") for unit in ("h", "s", "ms", "us", "ns")),
        pd.Series([NOON, None], dtype="datetime64[s]")
        .dt.tz_localize("UTC")
        .dt.tz_convert("America/Los_Angeles"),
        pd.Series(["2020-06-01T21:00:00+09:00", None], dtype="category"),
        pl.Series([NOON.item(), None]).dt.replace_time_zone("UTC").dt.convert_time_zone("Asia/Tokyo"),
        pa.array([NOON.item(), None], pa.timestamp("ms", "Europe/Rome")),
        [datetime.datetime(2020, 6, 1, 21, tzinfo=TOKYO), None],
        [obspy.UTCDateTime(2020, 6, 1, 12), float("nan")],
        np.ma.array([NOON, NOON], mask=[False, True]),
    ],
)
def test_times_are_instants_in_any_zone_and_unit(times):
    np.testing.assert_array_equal(
        sm.Catalogue({**PLACES, "time": times}).time, np.array([NOON, "NaT"], NOON.dtype)
    )


def test_an_offset_moves_only_times_without_a_zone():
    local = pd.Series([NOON + np.timedelta64(9, "h")] * 2)
    for times in (local, local.dt.tz_localize(TOKYO)):
        assert sm.Catalogue({**PLACES, "time": times}, utc_offset=9).time[0] == NOON


@pytest.mark.parametrize(
    "mags",
    [
        np.array([2.3, np.nan], np.float32),
        np.ma.array([2.3, 9.0], mask=[False, True]),
        pd.Series([2.3, None], dtype="Float32"),
        pd.Series([2.3, None], dtype="category"),
        pd.Series(["2.3", None], dtype="string"),
        pl.Series([2.3, None]),
        pl.Series(["2.3", None], dtype=pl.Categorical),
        pa.array([2.3, None]).dictionary_encode(),
        [2.3, None],
    ],
)
def test_a_null_is_a_missing_value(mags):
    np.testing.assert_array_equal(sm.Catalogue({**PLACES, "ML": mags}).mag, [2.3, np.nan])


@pytest.mark.parametrize("array", [list, pl.Series, pa.array, lambda ids: pd.Series(ids, dtype="Int64")])
def test_long_ids_keep_every_digit(array):
    assert list(sm.Catalogue({**PLACES, "id": array([2**60 + 1, None])}).id) == [str(2**60 + 1), "event-2"]


def test_names_and_units_are_understood_as_in_files():
    table = {
        **PLACES,
        "Depth (m)": [8000, 500],
        "size": [1.5, 2],
        "note": ["=1+1", None],
        "code": ["01", "2"],
    }
    events = sm.Catalogue(table, column={"mag": "size"})
    assert (list(events.depth_km), list(events.mag)) == ([8, 0.5], [1.5, 2])
    assert (list(events.note), list(events.code)) == (["=1+1", None], ["01", "2"])


def test_a_row_without_a_place_is_left_out_with_one_warning():
    with pytest.warns(sm.Warning, match="line 2") as caught:
        found = sm.info({"lat": [35, np.nan, 36, 35], "lon": [-117, -117, -118, -118]})
    assert (found.events, found.rejected) == (3, 1)
    assert [each.filename for each in caught if "line 2" in str(each.message)] == [__file__]


def test_a_mask_picks_events(events):
    large = events[events.mag >= 2]
    assert large == events.select(min_mag=2)
    assert events[[-1]].id[0] == events.id[-1]
    assert len(events[[]]) == 0


def test_a_pickled_catalogue_is_the_same_to_every_analysis(bounds):
    text = "lat,lon,mag\n35,-117,1\n35,-117,1\nnorth,0,0\n36,-118,\n35.5,-116,3\n"
    events = sm.read(io.StringIO(text)).select(box=(-119, -115, 34, 37))
    copy = pickle.loads(pickle.dumps(events))
    assert copy == events
    assert sm.info(copy).to_json() == sm.info(events).to_json()
    assert sm.info(copy).rejected == 1


def test_an_input_is_not_written_over(events, events_file):
    with pytest.raises(sm.Error, match="is an input"):
        events.select(min_mag=2).write(events_file)


def test_magnitudes_in_memory_are_converted():
    events = sm.Catalogue({**PLACES, "mag": [2.0, 3.0], "mag_type": ["ML", "Mw"]})
    for numbers in [(0.85, 0.15), "0.85,0.15"]:
        converted = sm.convert(events, convert_mag={"ml": numbers})
        assert (list(converted.mag), list(converted.original_mag_type)) == ([1.85, 3], ["ML", "Mw"])
