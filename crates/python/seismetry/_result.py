"""What the commands return."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _native
from ._catalogue import Catalogue
from ._errors import Error, Warning
from ._figure import Figure
from ._record import Record, Records
from ._table import Table, array


class Result(Record):
    """What an analysis found in one area. Each key of the command's JSON result is an attribute.

    Tables and figures are made when they are first asked for, or when the result is pickled.
    """

    def __init__(
        self,
        document: dict[str, Any],
        text: str,
        findings: _native.Findings | None = None,
        title: str | None = None,
    ) -> None:
        super().__init__(document["results"][0])
        self._document = document
        self._text = text
        self._findings = findings
        self._title = title

    @property
    def settings(self) -> Record:
        """Every setting that was used, the defaults too."""
        return Record(self._document["settings"])

    @property
    def warnings(self) -> list[Warning]:
        """Every reason for care, from reading the catalogue onwards."""
        return [Warning(each["code"], each["message"], each["region"]) for each in self._document["warnings"]]

    @cached_property
    def tables(self) -> dict[str, Table]:
        """The tables that `out` would write as CSV, by their names without the extension."""
        tables = self._findings.tables() if self._findings else []
        return {
            name: Table({column: array(*values) for column, values in columns}) for name, columns in tables
        }

    @cached_property
    def exports(self) -> dict[str, bytes]:
        """The content of each file that `out` would write, but for the tables and the figures.

        A forecast's files for pyCSEP may be very large, and do not go with a result to another process.
        """
        return self._small_files | dict(self._findings.large_files() if self._findings else [])

    @cached_property
    def _small_files(self) -> dict[str, bytes]:
        exports = self._findings.exports() if self._findings else []
        return {name: text.encode() for name, text in exports}

    @property
    def figures(self) -> dict[str, Figure]:
        """The figures, by name."""
        if self._figures is None:
            raise Error("the figures were not kept; give map() figures=True")
        return self._figures

    @cached_property
    def _figures(self) -> dict[str, Figure] | None:
        drawings = self._findings.figures(self._title) if self._findings else []
        return {name: Figure(name, drawing) for name, drawing in drawings}

    @property
    def catalogue(self) -> Catalogue:
        """The events that ``decluster`` keeps, with their ids and columns."""
        if self._kept_events is None:
            raise AttributeError("catalogue")
        return Catalogue._of(self._kept_events)

    @cached_property
    def _kept_events(self) -> _native.Events | None:
        return self._findings.kept_events() if self._findings else None

    def to_json(self) -> str:
        """The whole document that the command prints with ``--json``, for this area."""
        return json.dumps(self._document)

    def __getstate__(self) -> dict[str, Any]:
        # The findings cannot leave their process, so all that is made from them leaves in their place.
        made = {name: getattr(self, name) for name in ("tables", "_small_files", "_figures", "_kept_events")}
        return vars(self) | made | {"_findings": None}

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        chief = [figure._image_tag() for figure in list((self._figures or {}).values())[:1]]
        return "".join([f"<pre>{html.escape(self._text)}</pre>", *chief])


class Report(Result):
    """What ``report`` found. It shows its page in a notebook."""

    html: str
    """The page, which needs no network."""

    def save(self, path: str | os.PathLike[str] = "report.html") -> None:
        """Write the page."""
        _native.write(Path(path).expanduser(), self.html.encode())

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and script apart from the notebook's.
        style = "width: 100%; height: 80vh; border: 0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


class Results(Records):
    """A `Result` for each of several areas, by position or by a region's name. It is also a table of them.

    A result whose analysis failed has only ``region`` and ``error``.
    """

    def __getitem__(self, key: int | slice | str) -> Any:
        named = [result for result in self if isinstance(key, str) and result.region == key]
        return named[0] if named else super().__getitem__(key)

    def __repr__(self) -> str:
        return "\n\n".join(f"{result.region or index}\n\n{result!r}" for index, result in enumerate(self))


class Written(Catalogue):
    """The catalogue that ``simulate``, ``fetch`` or ``convert`` made, with what the command says of it."""

    result: Result
    """The command's result, such as the truth behind a simulation."""

    @property
    def warnings(self) -> list[Warning]:
        """Every reason for care."""
        return self.result.warnings

    def to_dict(self) -> dict[str, Any]:
        """The result as in the command's JSON. `to_numpy` gives the events."""
        return self.result.to_dict()


def from_outcome(outcome: _native.Outcome, document: dict[str, Any]) -> Result | Results | Written:
    if outcome.events is not None and not outcome.findings:
        written = Written._of(outcome.events)
        written.result = Result(document, repr(written))
        return written
    results = list(_results(outcome, document))
    return results[0] if len(results) == 1 else Results(results)


def failure(region: str | None, error: Error) -> Result:
    """What the command gives for a region that it cannot analyse."""
    warning = {"code": "region_failed", "message": str(error), "region": region}
    document = {"settings": {}, "results": [{"region": region, "error": str(error)}], "warnings": [warning]}
    return Result(document, f"failed: {error}")


def _results(outcome: _native.Outcome, document: dict[str, Any]) -> Iterable[Result]:
    for values, findings in zip(document["results"], outcome.findings, strict=True):
        region = values["region"]
        if len(outcome.findings) == 1:
            text = outcome.text
        else:
            text = findings.text() if findings else f"failed: {values['error']}"
        warnings = [warning for warning in document["warnings"] if warning["region"] in (None, region)]
        parts = (
            {**document, "results": [values], "warnings": warnings},
            text,
            findings,
            region or outcome.label,
        )
        if outcome.page is None:
            yield Result(*parts)
        else:
            report = Report(*parts)
            report.html = outcome.page
            yield report
