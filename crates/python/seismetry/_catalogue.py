"""The catalogue."""

from __future__ import annotations

import io
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _run
from ._definitions import COMMANDS, READING, SELECTING
from ._errors import Error, Warning, WrongType
from ._frames import optional
from ._progress import Progress
from ._signatures import documents
from ._table import Columns, array
from ._values import check_names

if TYPE_CHECKING:
    import obspy
    from typing_extensions import Unpack

    from ._keywords import Reading, Selecting

_Self = TypeVar("_Self", bound="Catalogue")

# The keywords that together give the observation window.
_AREA = ("box", "region", "region_name")


class Catalogue(Columns):
    """Earthquakes, read once and then used by any number of analyses. It never changes.

    ``events["mag"]`` and ``events.mag`` are NumPy arrays, and ``events[events.mag > 3]`` is a catalogue.
    """

    _events: _native.Events
    # The keywords of `select`, which every analysis starts from.
    _selection: dict[str, Any]

    @documents(READING)
    def __init__(self, source: Any, *, progress: Progress = None, **reading: Unpack[Reading]) -> None:
        """Make a catalogue from files, a table or an ObsPy ``Catalog``.

        A table is a frame of pandas, Polars or Arrow, or a dict of arrays. Its names, units and times are
        understood as a file's are. Rows that cannot be read are left out, with a warning.
        """
        check_names("Catalogue", reading, READING)
        if isinstance(source, Catalogue):
            if given := [name for name, value in reading.items() if value not in (None, False)]:
                raise Error(f"`{given[0]}` is for reading, and this catalogue has been read")
            self._events, self._selection = source._events, source._selection
        elif source is None and not reading.get("example"):
            raise WrongType("a catalogue is needed; example=True takes a built-in one")
        else:
            self._events, self._selection = _run.read(source, reading, progress), {}

    @classmethod
    def _of(cls: type[_Self], events: _native.Events, selection: Mapping[str, Any] | None = None) -> _Self:
        catalogue = cls.__new__(cls)
        catalogue._events, catalogue._selection = events, dict(selection or {})
        return catalogue

    @property
    def columns(self) -> list[str]:
        """The names of the columns: Seismetry's own, and then the input's others."""
        return self._events.names()

    @property
    def warnings(self) -> list[Warning]:
        """What was noticed in reading it."""
        return [Warning(*warning) for warning in self._events.provenance()[2]]

    @documents(SELECTING)
    def select(self, **selection: Unpack[Selecting]) -> Catalogue:
        """The events within these limits, which are inclusive except for `end`.

        The catalogue remembers them. An analysis takes the box or region as its observation window, and
        the other limits as if they were its own keywords.
        """
        check_names("select", selection, SELECTING)
        limits = self._settings(selection)
        if "region" in limits:
            limits["region"] = _run.held("region", limits["region"])
        if isinstance(limits.get("box"), (list, np.ndarray)):
            limits["box"] = tuple(limits["box"])
        outcome, _ = _run.run(COMMANDS["convert"], self._events, limits, None)
        assert outcome.events is not None
        return Catalogue._of(outcome.events.in_place_of(self._events), limits)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write every event, in the format of the extension: .csv, .geojson, .xml (QuakeML) or .zmap."""
        _run.run(COMMANDS["convert"], self._events, {"to": path, "all_event_types": True}, None)

    def to_obspy(self) -> obspy.Catalog:
        """An ObsPy ``Catalog``, with one origin and one magnitude for each event."""
        return optional("obspy").read_events(io.BytesIO(self._events.quakeml()), format="QUAKEML")

    def _settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given keywords, and the remembered ones that they do not replace."""
        given = {name: value for name, value in given.items() if value is not None}
        replaced = _AREA if "box" in given or "region" in given else ()
        return {**{name: value for name, value in self._selection.items() if name not in replaced}, **given}

    def _column(self, name: str) -> NDArray[Any]:
        return array(*self._events.column(name))

    def __len__(self) -> int:
        return len(self._events)

    def __getitem__(self, key: str | slice | ArrayLike) -> Any:
        """A column by its name, or the events that a slice, a mask or an array of positions picks."""
        if isinstance(key, str):
            return self._named(key)
        index: Any = key if isinstance(key, slice) else np.asarray(key)
        if not isinstance(key, slice) and (index.ndim != 1 or (index.size and index.dtype.kind not in "biu")):
            raise WrongType("a catalogue takes a column's name, a slice, a mask or a list of positions")
        positions = np.arange(len(self), dtype=np.uint64)[
            index if isinstance(key, slice) or index.size else []
        ]
        return Catalogue._of(self._events.take(positions.tobytes()), self._selection)

    def __eq__(self, other: object) -> bool:
        return self._events == other._events if isinstance(other, Catalogue) else NotImplemented

    def __repr__(self) -> str:
        return f"<Catalogue: {self._summary()}>"

    def _repr_html_(self) -> str:
        return self._html(self._summary(), self[:10]._first_rows())

    def _summary(self) -> str:
        names, is_example, _ = self._events.provenance()
        source = names[0] if len(names) == 1 else f"{len(names)} files"
        return f"{len(self):,} events from {'the ' * is_example}{source}"


@documents(READING)
def read(*sources: Any, progress: Progress = None, **reading: Unpack[Reading]) -> Catalogue:
    """Read one file, or several as one catalogue. The format of each is told from its content."""
    check_names("read", reading, READING)
    return Catalogue(sources[0] if len(sources) == 1 else sources or None, progress=progress, **reading)


def example() -> Catalogue:
    """A built-in simulated catalogue of several thousand events, which is always the same."""
    return Catalogue(None, example=True)
