"""Bad input raises an error that says what is wrong, in Python's words."""

import inspect
import re

import numpy as np
import pandas as pd
import polars as pl
import pytest

import seismetry as sm

NAN = float("nan")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (None, "a catalogue is needed"),
        (7, "cannot be made from int"),
        ([1.0, 2.0], "cannot be made from list"),
        (np.zeros((3, 2)), "cannot be made from ndarray"),
        (pd.Series([1.0]), "cannot be made from Series"),
        ([], "the list of files is empty"),
        ("no such file.csv", "no such file.csv"),
        ({}, "no columns"),
        (pd.DataFrame(), "no columns"),
        (pl.DataFrame({"lat": [], "lon": []}), "no rows"),
        ({"lat": [1, 2], "lon": [1, 2, 3]}, "'lat' has 2 values and 'lon' has 3"),
        ({"lat": [NAN], "lon": [NAN]}, "latitude"),
        ({"lat": [95.0], "lon": [0.0]}, "latitude"),
        ({"lat": 1.0, "lon": 2.0}, "'lat' must have one value for each event"),
        ({"lat": np.ones((2, 2)), "lon": [1, 2]}, "shape (2, 2)"),
        ({"lat": np.array([1j]), "lon": [1]}, "complex"),
        ({"lat": [1], "lon": [1], "time": np.array([2**60], "datetime64[s]")}, "too far from the present"),
        ({"lat": [1], "lon": [1], "time": np.array([2**62], "datetime64[us]")}, "too far from the present"),
        ({"lat": [1], "lon": [1], "note": ["\ud800"]}, "not valid Unicode"),
        ({"a": [1], "b": [2]}, "latitude"),
    ],
)
def test_a_bad_catalogue(source, cause):
    with pytest.raises(sm.Error, match=re.escape(cause)):
        sm.info(source)


@pytest.mark.parametrize(
    ("function", "keywords", "cause"),
    [
        (sm.dip, {"radus": 1}, "no keyword `radus`; did you mean `radius`?"),
        (sm.dip, {"radius": "wide"}, "`radius` takes a number, not 'wide'"),
        (sm.dip, {"radius": []}, "`radius` is empty"),
        (sm.dip, {"radius": [1, NAN]}, "`radius` must be finite"),
        (sm.dip, {"radius": [1, 2, 3], "half_thickness": [1, 2]}, "give `half_thickness` one value"),
        (sm.dip, {"bootstrap": 2.5}, "`bootstrap` takes a whole number"),
        (sm.dip, {"bootstrap": -1}, "`bootstrap` cannot be negative"),
        (sm.dip, {"clean": "yes"}, "`clean` takes True or False"),
        (sm.info, {"min_mag": True}, "`min_mag` takes a number"),
        (sm.info, {"min_mag": 99}, "no events are selected"),
        (sm.info, {"box": (1, 2, 3)}, "for `box`: invalid length 3"),
        (sm.info, {"box": (1, 2, 3, 4), "region": "a.geojson"}, "`box` cannot be used with `region`"),
        (sm.info, {"region_name": "north"}, "`region`"),
        (sm.info, {"region": {"type": "Point", "coordinates": [0, 0]}}, "not a Polygon"),
        (sm.info, {"region": 5}, "`region` takes a path"),
        (sm.info, {"start": "soon"}, "for `start`"),
        (sm.info, {"depth_unit": "m"}, "`depth_unit` is for reading"),
        (sm.info, {"start": "\ud800"}, "not valid Unicode"),
        (sm.info, {"threads": 0}, "for `threads`"),
        (sm.ripley, {"correction": "best"}, "`translation` or `isotropic`"),
        (sm.decluster, {"foreshock_window": 0.5}, '`foreshock_window` needs `method="gardner-knopoff"`'),
        (sm.clusters, {"eta0": "least"}, 'a number, "shuffled" or "auto"'),
    ],
)
def test_a_bad_keyword(function, keywords, cause, events):
    with pytest.raises(sm.Error, match=re.escape(cause)) as caught:
        function(events, **keywords)
    assert "--" not in str(caught.value)


def test_a_failure_comes_with_the_warnings_that_may_explain_it(tmp_path):
    (tmp_path / "events.csv").write_text("lat,lon,mag\n35,-117,1\nnorth,-117,5\n")
    with pytest.warns(sm.Warning, match="line 3"), pytest.raises(sm.Error, match="no events are selected"):
        sm.magnitudes(tmp_path / "events.csv", min_mag=4)


def test_no_keyword_lets_a_strange_value_through_as_another_exception(events, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in sm._commands.__all__:
        function = getattr(sm, name)
        catalogue, *keywords = inspect.signature(function).parameters
        for keyword in keywords if catalogue == "catalogue" else []:
            for value in (NAN, object(), [[None]], b"\xff", 1j):
                with pytest.raises(sm.Error, match=keyword):
                    function(events, **{keyword: value})
