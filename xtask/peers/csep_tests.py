"""pyCSEP's number, spatial and magnitude tests of each day's forecast in a folder.

The folder holds rates.dat, and for each day DAY.catalogues.csv and DAY.came.json. The last line printed gives
for each test the days on which it passed, and those on which it is defined.
"""

import json
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import csep
from csep.core import catalog_evaluations
from csep.core.catalogs import CSEPCatalog

LEVEL = 0.05


@cache
def region_of(folder: Path) -> Any:
    return csep.load_gridded_forecast(str(folder / "rates.dat")).region


def passes(catalogues: Path) -> dict[str, bool]:
    """Whether each test that is defined on this day passes."""
    region = region_of(catalogues.parent)
    came = json.loads(catalogues.with_name(catalogues.name.split(".")[0] + ".came.json").read_text())
    rows = [(str(number), time, lat, lon, 0.0, mag) for number, (time, lat, lon, mag) in enumerate(came)]
    observed = CSEPCatalog(data=rows, region=region).filter_spatial(region)
    forecast = csep.load_catalog_forecast(str(catalogues), region=region)

    at_least, at_most = catalog_evaluations.number_test(forecast, observed, verbose=False).quantile
    passed = {"Number": min(at_least, at_most) >= LEVEL / 2}
    if observed.event_count > 0:
        # Too low a likelihood fails the one test, and too large a misfit the other.
        spatial = catalog_evaluations.spatial_test(forecast, observed, verbose=False)
        if spatial.status != "not-valid":
            passed["Spatial"] = spatial.quantile[1] >= LEVEL
        magnitude = catalog_evaluations.magnitude_test(forecast, observed, verbose=False)
        passed["Magnitude"] = magnitude.quantile[0] >= LEVEL
    return passed


def main() -> None:
    with ProcessPoolExecutor(int(os.environ.get("OMP_NUM_THREADS", "1"))) as pool:
        days = list(pool.map(passes, sorted(Path(sys.argv[1]).glob("*.catalogues.csv"))))
    outcomes = {test: [bool(day[test]) for day in days if test in day] for test in set().union(*days)}
    print(json.dumps({test: [sum(passed), len(passed)] for test, passed in outcomes.items()}))


if __name__ == "__main__":
    main()
