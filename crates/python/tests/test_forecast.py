"""Forecasts of many dates, and pyCSEP's reading of one."""

import pickle

import csep
import numpy as np
import pytest
from csep.core import catalog_evaluations
from csep.core.catalogs import CSEPCatalog
from distributed import Client, LocalCluster

import seismetry as sm

WEEK = {"days": [7], "magnitudes": [1], "min_mag": 1, "simulations": 200}


def test_dates_are_replayed_on_dask_as_one_by_one(events, tmp_path):
    dates = ["2010-01-01", "2015-06-01"]
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster, Client(cluster) as client:
        replayed = sm.map(sm.forecast, events, dates=dates, executor=client, **WEEK)
    assert list(replayed) == [sm.forecast(events, at=at, **WEEK) for at in dates]
    assert replayed[0].events < replayed[1].events
    assert set(replayed[0].exports) == {"forecast.json"}


def test_the_large_files_stay_in_their_process(events):
    found = sm.forecast(events, **WEEK)
    assert set(pickle.loads(pickle.dumps(found)).exports) == {"forecast.json"}
    assert set(found.exports) == {"forecast.json", "catalogues.csv", "rates.dat"}


def test_pycsep_reads_both_formats_and_passes_what_came(events, bounds, tmp_path):
    found = sm.forecast(events, box=bounds, at="2019-01-01", out=tmp_path, **{**WEEK, "days": [300]})
    gridded = csep.load_gridded_forecast(str(tmp_path / "rates.dat"))
    simulated = csep.load_catalog_forecast(str(tmp_path / "catalogues.csv"), region=gridded.region)
    counts = simulated.get_event_counts(verbose=False)
    assert len(counts) == 200
    assert gridded.event_count == pytest.approx(np.mean(counts), rel=1e-3)
    assert gridded.event_count == pytest.approx(found.forecasts[0].expected, rel=0.02)

    came = events.select(start="2019-01-01", end="2019-10-28")
    marks = zip(came["latitude"], came["longitude"], came["mag"], strict=True)
    rows = [(str(number), 0, lat, lon, 0.0, mag) for number, (lat, lon, mag) in enumerate(marks)]
    observed = CSEPCatalog(data=rows, region=gridded.region).filter_spatial(gridded.region)
    assert min(catalog_evaluations.number_test(simulated, observed, verbose=False).quantile) > 0.01
    assert catalog_evaluations.spatial_test(simulated, observed, verbose=False).quantile[1] > 0.01
    assert catalog_evaluations.magnitude_test(simulated, observed, verbose=False).quantile[0] > 0.01


def test_an_empty_last_catalogue_is_counted(events, tmp_path):
    sm.forecast(events, out=tmp_path, **{**WEEK, "days": [0.01]})
    assert (tmp_path / "catalogues.csv").read_text().endswith(",,,,,199,\n")
    region = csep.load_gridded_forecast(str(tmp_path / "rates.dat")).region
    simulated = csep.load_catalog_forecast(str(tmp_path / "catalogues.csv"), region=region)
    assert len(simulated.get_event_counts(verbose=False)) == 200
