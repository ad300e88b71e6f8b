"""Handing a call to the compiled commands."""

from __future__ import annotations

import contextlib
import io
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._definitions import COMMANDS, Command
from ._errors import Error, WrongType, type_name
from ._frames import Column, columns_of, is_from
from ._progress import Listener, Progress
from ._values import check_names, is_path, plain

# A path, or a name with a file's bytes or a table's columns.
Source: TypeAlias = str | tuple[str, bytes | list[Column]]


@dataclass(frozen=True)
class Content:
    """What a file holds, so that it can go where the file cannot."""

    data: bytes | list[Column]


@dataclass
class Request:
    """One call, as `request.rs` takes it."""

    command: str
    model: str | None
    catalogue: _native.Events | Sequence[Source]
    given: str = "{}"
    held: list[Source] = field(default_factory=list)
    to: str | None = None
    out: str | None = None
    overwrite: bool = False
    settings: str | None = None
    threads: int | None = None


def paths_of(source: object) -> list[str] | None:
    """The paths that the source is, or None if it is something else."""
    paths: list[Any] = list(source) if isinstance(source, (list, tuple)) else [source]
    if not paths:
        raise Error("the list of files is empty")
    return [os.path.expanduser(os.fsdecode(path)) for path in paths] if all(map(is_path, paths)) else None


def read(source: Any, keywords: Mapping[str, Any], progress: Progress = None) -> _native.Events:
    """Read paths, a table, an open file or an ObsPy catalogue, and issue the warnings."""
    paths = [] if source is None else paths_of(source)
    sources: Sequence[Source] = [_catalogue_source(source)] if paths is None else paths
    with Listener(progress) as listener, _valid_text():
        return _native.read(_request(COMMANDS["info"], sources, keywords), listener)


def run(
    command: Command, source: _native.Events | list[str], keywords: Mapping[str, Any], progress: Progress
) -> tuple[_native.Outcome, dict[str, Any]]:
    """Run a command on events or paths. Issue the warnings, and give its JSON too."""
    with Listener(progress) as listener, _valid_text():
        listener.known.update([] if isinstance(source, list) else source.provenance()[2])
        outcome = _native.run(_request(command, source, keywords), listener)
    return outcome, json.loads(outcome.document)


def held(name: str, value: Any) -> Content:
    """The content of the file that a keyword names, or of the object that stands for one."""
    if isinstance(value, Content):
        return value
    if is_path(value):
        try:
            return Content(Path(value).expanduser().read_bytes())
        except OSError as error:
            raise Error(f"cannot read {value}: {error.strerror}") from error
    if name == "settings" and is_from(value, "seismetry", "Written"):
        value = value.result
    if name == "settings" and is_from(value, "seismetry", "Results"):
        if any(result.settings.to_dict() != value[0].settings.to_dict() for result in value):
            raise Error("`settings` takes the results of one run, and these have different settings")
        value = value[0]
    if is_from(value, "seismetry", "Result"):
        return Content(value.to_json().encode())
    if is_from(value, "seismetry", "Catalogue"):
        value = value.to_numpy()
    value = getattr(value, "__geo_interface__", value)
    if isinstance(value, Mapping) and any(map(np.isscalar, value.values())):
        try:
            text = json.dumps(dict(value), allow_nan=False, default=lambda array: array.tolist())
        except (AttributeError, TypeError, ValueError) as error:
            raise Error(f"`{name}` cannot be written as JSON: {error}") from error
        return Content(text.encode())
    if (columns := columns_of(value)) is None:
        raise WrongType(f"`{name}` takes a path, a table or a dict, not {type_name(value)}")
    return Content(columns)


def _request(
    command: Command, catalogue: _native.Events | Sequence[Source], keywords: Mapping[str, Any]
) -> Request:
    """A keyword of None is left to its default."""
    check_names(command.name, keywords, command.keywords)
    request = Request(command.name, command.model, catalogue)
    given = {}
    for name, value in keywords.items():
        keyword = command.keywords[name]
        if value is None:
            continue
        if keyword.kind == "path" and name not in ("to", "out") and not is_path(value):
            request.held.append((f"<{name}>", held(name, value).data))
            value = f"<{name}>"
        given[keyword.key] = plain(keyword, value)

    request.to, request.out = given.pop("to", None), given.pop("out", None)
    request.overwrite = given.pop("overwrite", False)
    request.settings, request.threads = given.pop("settings", None), given.pop("threads", None)
    if request.threads is not None and not 0 < request.threads < 2**32:
        raise Error(f"invalid value for `threads`: {request.threads} is no number of threads")
    request.given = json.dumps(given, ensure_ascii=False)
    # Text that is not valid Unicode is found here, where the error can name it.
    request.given.encode()
    return request


@contextlib.contextmanager
def _valid_text() -> Iterator[None]:
    try:
        yield
    except UnicodeEncodeError as error:
        raise Error(f"{error.object[error.start : error.end]!r} in the input is not valid Unicode") from error


def _catalogue_source(source: Any) -> Source:
    if is_from(source, "obspy", "Catalog"):
        if len(source) == 0:
            raise Error("the ObsPy catalogue has no events")
        quakeml = io.BytesIO()
        source.write(quakeml, format="QUAKEML")
        return "the ObsPy catalogue", quakeml.getvalue()
    if (columns := columns_of(source)) is not None:
        return "the table", columns
    if isinstance(source, io.IOBase) or hasattr(source, "readline"):
        data = source.read()
        return "the open file", data.encode() if isinstance(data, str) else bytes(data)
    raise WrongType(
        f"a catalogue cannot be made from {type_name(source)}; give paths, an open file, "
        "a pandas, Polars or Arrow table, a dict of arrays or an ObsPy Catalog"
    )
