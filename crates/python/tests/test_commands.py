"""Each function gives what its command gives."""

import http.server
import inspect
import json
import re
import threading

import pandas as pd
import pytest

import seismetry as sm
import stubs

# For each command, some keywords and the flags that mean the same.
CASES = {
    "report": ({"seed": 3}, "--seed 3"),
    "info": ({"start": 2001, "drop_duplicates": True}, "--start 2001 --drop-duplicates"),
    "convert": ({"sort": True, "max_mag": 3}, "--sort --max-mag 3 --to out.csv"),
    "magnitudes": ({"mc_method": "b_stability"}, "--mc-method b-stability"),
    "sequence": ({"min_mag": 1.1}, "--min-mag 1.1"),
    "forecast": ({"days": (1, 7), "simulations": 100}, "--days 1,7 --simulations 100"),
    "geometry": ({"r_max": 3, "clean": True}, "--r-max 3 --clean"),
    "ripley": ({"radii": (1, 2.5), "hypocentres": True}, "--radii 1,2.5 --3d"),
    "faults": ({"epicentral": True}, "--epicentral"),
    "section": ({"line": (-50.2, 30.2, -49.8, 29.8), "width": 20}, "--line -50.2,30.2,-49.8,29.8 --width 20"),
    "dip": (
        {"radius": [1.0], "bootstrap": 20, "depth_slices": True},
        "--radius 1 --bootstrap 20 --depth-slices",
    ),
    "dimension": ({"fit_range": (0.5, 5), "bootstrap": 0}, "--fit-range 0.5,5 --bootstrap 0"),
    "clusters": ({"eta0": 1e-4, "min_depth": -1}, "--eta0 1e-4 --min-depth -1"),
    "decluster": ({"method": "gardner-knopoff"}, "--method gardner-knopoff"),
    "etas": ({"min_mag": 2}, "--min-mag 2"),
    "tsallis": ({"bootstrap": 0, "thresholds": [1]}, "--bootstrap 0 --thresholds 1"),
}


def plain(value):
    """The JSON without paths, and without the marks by which flags and keywords differ."""
    if isinstance(value, dict):
        return {key: plain(part) for key, part in value.items() if key not in ("command_line", "file")}
    if isinstance(value, list):
        return [plain(part) for part in value]
    return re.sub(r'[-_`"=\[\]() ]', "", value) if isinstance(value, str) else value


def listed(help_text):
    names = re.findall(r"^  (\w[\w-]*) ", help_text.partition("Commands:")[2].partition("\n\n")[0], re.M)
    return set(names) - {"help", "completions"}


def keywords_in(help_text):
    flags = set(re.findall(r"^ {2,6}(?:-\w, )?--([\w-]+)", help_text, re.M)) - {"help", "json"}
    return {"hypocentres" if flag == "3d" else flag.replace("-", "_") for flag in flags}


@pytest.mark.parametrize("name", CASES)
def test_a_result_is_the_commands(name, events, events_file, shell):
    keywords, flags = CASES[name]
    expected = shell(name, events_file, *flags.split(), "--json")
    found = getattr(sm, name)(events, **keywords)
    if name != "convert":
        # A catalogue in memory has no settings of reading.
        assert found.settings.to_dict() == {**expected["settings"], "reading": None}
    assert plain(found.to_dict()) == plain(expected["results"][0])
    assert [warning.code for warning in found.warnings] == [
        warning["code"] for warning in expected["warnings"]
    ]


def test_every_command_and_flag_has_a_counterpart(shell):
    commands = listed(shell("--help"))
    assert commands == {*CASES, "simulate", "fetch"}
    for name in commands:
        function = getattr(sm, name)
        keywords = keywords_in(shell(name, "--help"))
        assert "seed" in keywords
        assert keywords <= {name.rstrip("_") for name in inspect.signature(function).parameters}
        assert all(re.search(rf"^{keyword}_? : ", function.__doc__, re.M) for keyword in keywords)


def test_every_model_is_simulated_as_by_the_command(shell, tmp_path):
    models = listed(shell("simulate", "--help"))
    assert "lgcp" in models
    for model in models:
        keywords = keywords_in(shell("simulate", model, "--help"))
        assert all(re.search(rf"^{keyword}_? : ", sm.simulate.__doc__, re.M) for keyword in keywords)
        size = {"events": 200} if "events" in keywords else {}
        flags = [f"--{name}={value}" for name, value in size.items()]
        expected = shell("simulate", model, *flags, "--seed", 5, "--to", "made.csv", "--json")
        made = sm.simulate(model, seed=5, **size)
        assert made.to_dict() == expected["results"][0]
        assert made == sm.read(tmp_path / "made.csv")


def test_fetch_is_the_commands(shell):
    class Service(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            body = (
                b"#EventID|Time|Latitude|Longitude|Depth/km|MagType|Magnitude|EventType\n"
                b"a|2020-01-02T03:04:05|35.5|-117.5|8|ML|2.5|earthquake\n"
            )
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Service) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/fdsnws/event/1/query"
        expected = shell("fetch", "--service", url, "--start=2020", "--end=2021", "--to=got.csv", "--json")
        fetched = sm.fetch(service=url, start=2020, end=2021)
        server.shutdown()
    assert fetched.to_dict() == expected["results"][0]
    assert list(fetched.id) == ["a"]


def test_the_stubs_are_up_to_date():
    stale = [path.name for path, text in stubs.stubs().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run crates/python/check stubs"


def test_a_selection_is_also_the_window(events, events_file, bounds, shell):
    box = (bounds[0] - 0.1, (bounds[0] + bounds[1]) / 2, bounds[2], bounds[3])
    selected = events.select(box=box).select(min_mag=1.2)
    expected = shell("ripley", events_file, "--box", ",".join(map(str, box)), "--min-mag", 1.2, "--json")
    assert sm.ripley(selected).to_dict() == expected["results"][0]
    assert len(selected) == expected["results"][0]["events"] < len(events)


def test_each_region_has_a_result_and_one_may_fail(events, events_file, strips, shell, tmp_path):
    regions = strips(2)
    sea = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    (tmp_path / "two.geojson").write_text(json.dumps(regions))
    expected = shell("magnitudes", events_file, "--region", "two.geojson", "--json")["results"]
    regions["features"].append({"type": "Feature", "properties": {"name": "sea"}, "geometry": sea})
    with pytest.warns(sm.Warning, match="region_failed: sea: no events"):
        found = sm.magnitudes(events, region=regions)
    assert plain([result.to_dict() for result in found[:2]]) == plain(expected)
    assert found["strip 1"].b_value == found.to_pandas()["b_value"][1] == expected[1]["b_value"]
    with pytest.raises(AttributeError, match="the analysis failed: no events"):
        _ = found["sea"].b_value


def test_a_reports_lines_repeat_its_sections(events, strips, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    region = strips(1)
    report = sm.report(events, region=region, start="2000-06-01", seed=2)
    sections = [section for section in report.to_dict()["sections"] if not section["skipped"]]
    assert len(sections) > 3
    for section in sections:
        again = eval(section["command_line"], {"sm": sm, "catalogue": events, "region": region}).to_dict()
        shared = (again.keys() & section["result"].keys()) - {"files"}
        assert len(shared) > 1
        assert plain({key: again[key] for key in shared}) == plain(
            {key: section["result"][key] for key in shared}
        )
    assert "sm.magnitudes(catalogue" in report.html
    assert not list(tmp_path.iterdir())
    report.save()
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == report.html


def test_out_writes_the_commands_files(events_file, shell, tmp_path):
    shell("magnitudes", events_file, "--out", "theirs")
    found = sm.magnitudes(events_file, out=tmp_path / "ours")
    theirs = {path.name: path.read_bytes() for path in (tmp_path / "theirs").iterdir()}
    assert {path.name for path in (tmp_path / "ours").iterdir()} == set(theirs)
    assert {f"{name}.csv" for name in found.tables} == {name for name in theirs if name.endswith(".csv")}
    written = pd.read_csv(tmp_path / "theirs/frequency-magnitude.csv")
    pd.testing.assert_frame_equal(found.tables["frequency-magnitude"].to_pandas(), written)
    assert {f"{name}.svg": figure.to_svg().encode() for name, figure in found.figures.items()} == {
        name: data for name, data in theirs.items() if name.endswith(".svg")
    }


def test_a_run_is_repeated_from_its_result(events, events_file, tmp_path):
    first = sm.ripley(events_file, radii=[1, 2], min_mag=1.3, out=tmp_path)
    assert sm.ripley(settings=tmp_path / "result.json") == first
    assert sm.ripley(settings=first, radii=3) == sm.ripley(events, radii=3, min_mag=1.3) != first

    in_memory = sm.ripley(events[::2], radii=1)
    assert sm.ripley(events[::2], settings=in_memory) == in_memory
    with pytest.raises(sm.Error, match="was in memory"):
        sm.ripley(settings=in_memory)

    seeded = sm.ripley(events, radii=1, envelope=3, seed=7)
    assert sm.map(sm.ripley, events, windows=[(2000, 2010)], settings=seeded)[0].settings.seed == 7
    made = sm.simulate("poisson", events=20, seed=5)
    assert sm.simulate("poisson", settings=made) == made


def test_settings_repeat_a_run_on_regions(events):
    def half(name, west):
        ring = [[west, 29], [west + 1, 29], [west + 1, 31], [west, 31], [west, 29]]
        outline = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": {"name": name}, "geometry": outline}

    halves = {"type": "FeatureCollection", "features": [half("West", -51), half("East", -50)]}
    both = sm.ripley(events, radii=1, region=halves)
    assert list(sm.ripley(events, settings=both, region=halves)) == list(both)
    with pytest.raises(sm.Error, match="had `region` in memory"):
        sm.ripley(events, settings=both)
    with pytest.raises(sm.Error, match="different settings"):
        sm.ripley(events, settings=sm.map(sm.ripley, events, windows=[(2000, 2005), (2005, 2010)]))


def test_tables_and_results_stand_in_for_files_with_no_file_written(events, bounds, tmp_path, monkeypatch):
    west, east, south, north = bounds
    tables = {
        "mechanisms": (sm.faults, {"id": events.id, "strike": events.mag + 139, "dip": 0 * events.mag + 70}),
        "completeness_table": (sm.magnitudes, {"year": [2000, 2010], "mc": [1.5, 1.2]}),
        "covariate": (sm.clusters, {"lat": [south, north], "lon": [west, east], "heat_flow": [60.0, 90.5]}),
        "region": (sm.info, {"lon": [west, east, east], "lat": [south, south, north]}),
    }
    tables["mechanisms"][1]["rake"] = 0 * events.mag
    from_files = {}
    for keyword, (function, columns) in tables.items():
        pd.DataFrame(columns).to_csv(tmp_path / "table.csv", index=False)
        from_files[keyword] = function(events, **{keyword: tmp_path / "table.csv"})

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    for keyword, (function, columns) in tables.items():
        assert function(events, **{keyword: pd.DataFrame(columns)}) == from_files[keyword] != function(events)
    fitted = sm.etas(events, min_mag=1.5, form="tapered")
    assert sm.etas(events, min_mag=1.5, parameters=fitted).tapered == fitted.tapered
