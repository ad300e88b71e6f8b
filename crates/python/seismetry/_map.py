"""Spreading one analysis over regions, windows of time, dates or simulated replicates."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from . import _native, _run
from ._catalogue import Catalogue
from ._errors import Error, Warning, WrongType, collecting, warn
from ._frames import is_from
from ._result import Result, Results, failure
from ._values import is_path


@dataclass(frozen=True)
class _Task:
    """One call of the analysis. All that it depends on is fixed before it is sent anywhere."""

    keywords: dict[str, Any] = field(default_factory=dict)
    simulation_seed: int | None = None


def map(
    analysis: Callable[..., Any],
    catalogue: Any,
    *,
    regions: Any = None,
    windows: Iterable[tuple[Any, Any] | Mapping[str, Any]] | None = None,
    dates: Iterable[Any] | None = None,
    replicates: int | None = None,
    executor: Any = None,
    seed: int | None = None,
    figures: bool = False,
    **keywords: Any,
) -> Any:
    """Run an analysis on each region, window, date or replicate. The results do not depend on the executor.

    Parameters
    ----------
    analysis
        A command's function, or any function of a catalogue and keywords.
    catalogue
        Whatever makes a `Catalogue`. For `replicates`, a function of ``seed=`` that makes one, such as
        ``functools.partial(sm.simulate, "poisson", events=1000)``.
    regions
        GeoJSON polygons, as a file or an object, or a list of boxes (west, east, south, north).
    windows
        Pairs of (start, end), or dicts of any keywords.
    dates
        Times from which to `forecast`, each knowing only the events until then.
    replicates
        The number of catalogues to simulate, each with its own seed.
    executor
        A ``concurrent.futures`` executor or a Dask client [default: none, so one after another].
    seed
        The analysis's seed, or the root of the replicates' seeds [default: 1]. That of `settings` is kept.
    figures
        Keep the results' figures. Drawing them for the journey often takes longer than the analysis.
    **keywords
        For every call of the analysis.

    Returns
    -------
    Results
        In the order given, or a list if the analysis gives no `Result`. Where it raises `Error` there is a
        warning, and a result with only ``region`` and ``error``. If it always does, the first is raised.
    """
    root = 1 if seed is None else seed
    if seed is not None or "settings" not in keywords:
        keywords["seed"] = root
    if sum(given is not None for given in (regions, windows, dates, replicates)) != 1:
        raise Error("give one of `regions`, `windows`, `dates` and `replicates`")
    if isinstance(dates, str):
        raise WrongType("`dates` takes a list of times")
    tasks = _tasks(regions, windows if dates is None else [{"at": at} for at in dates], replicates, root)
    if callable(catalogue) != (replicates is not None):
        raise WrongType("`replicates` and a function that simulates a catalogue go together")
    source = catalogue if callable(catalogue) else Catalogue(catalogue)
    jobs = [partial(_do, analysis, keywords, task, figures) for task in tasks]
    done = [job(source) for job in jobs] if executor is None else _spread(jobs, source, executor)

    if all(isinstance(value, Error) for value, _ in done):
        raise done[0][0]
    values: list[Any] = []
    warnings: list[Warning] = []
    for task, (value, raised) in zip(tasks, done, strict=True):
        if isinstance(value, Error):
            value = failure(task.keywords.get("region_name"), value)
            raised += value.warnings
        values += value if isinstance(value, Results) else [value]
        warnings += raised
    for warning in {warning.args: warning for warning in warnings}.values():
        warn(warning)
    return Results(values) if all(isinstance(value, Result) for value in values) else values


def _tasks(regions: Any, windows: Iterable[Any] | None, replicates: int | None, seed: int) -> list[_Task]:
    if replicates is not None:
        if not all(isinstance(number, (int, np.integer)) and number >= 0 for number in (replicates, seed)):
            raise Error("`replicates` and `seed` must be whole numbers, and not negative")
        seeds = np.random.SeedSequence(seed).generate_state(2 * replicates, np.uint64).reshape(-1, 2)
        tasks = [_Task({"seed": of_analysis}, of_simulation) for of_simulation, of_analysis in seeds.tolist()]
    elif windows is not None:
        tasks = [_Task(_window(window)) for window in windows]
    elif isinstance(regions, (list, tuple, np.ndarray)):
        tasks = [_Task({"box": box}) for box in regions]
    else:
        content = _run.held("regions", regions)
        names = _native.region_names((str(regions) if is_path(regions) else "`regions`", content.data))
        tasks = [_Task({"region": content, "region_name": name}) for name in dict.fromkeys(names)]
    if not tasks:
        raise Error("there is nothing to map over")
    return tasks


def _window(window: Any) -> dict[str, Any]:
    if isinstance(window, Mapping):
        return dict(window)
    try:
        start, end = window
    except (TypeError, ValueError):
        raise WrongType(f"a window is (start, end) or a dict of keywords, not {window!r}") from None
    return {"start": start, "end": end}


def _do(
    analysis: Callable[..., Any], keywords: dict[str, Any], task: _Task, figures: bool, source: Any
) -> tuple[Any, list[Warning]]:
    with collecting() as warnings:
        try:
            catalogue = source if task.simulation_seed is None else source(seed=task.simulation_seed)
            value = analysis(catalogue, **{**keywords, **task.keywords})
        except Error as error:
            return error, warnings
    for result in value if isinstance(value, Results) else [value]:
        if isinstance(result, Result) and not figures:
            result._figures = None
    return value, warnings


def _spread(jobs: list[partial[Any]], source: Any, executor: Any) -> list[Any]:
    options = {}
    if is_from(executor, "distributed", "Client"):
        options = {"pure": False}
        # As a task's result the catalogue is sent once. Unlike scattered data, it survives a lost worker.
        source = executor.submit(partial(_itself, source), **options)
    elif not hasattr(executor, "submit"):
        raise WrongType("`executor` takes a concurrent.futures executor or a Dask client")
    futures = [executor.submit(job, source, **options) for job in jobs]
    try:
        return [future.result() for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise


def _itself(value: object) -> object:
    return value
