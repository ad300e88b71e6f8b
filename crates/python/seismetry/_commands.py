"""One function for each command, made from its definition. `_commands.pyi` spells them out for editors."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from . import _native, _run
from ._catalogue import Catalogue
from ._definitions import COMMANDS, MODELS, READING, SIMULATE, Command
from ._errors import Error
from ._progress import Progress
from ._result import from_outcome
from ._signatures import docstring, parameters, returns
from ._values import check_names

__all__ = [*COMMANDS, SIMULATE.name]


def _function(command: Command) -> Callable[..., Any]:
    def on_catalogue(catalogue: Any = None, *, progress: Progress = None, **keywords: Any) -> Any:
        check_names(command.name, keywords, command.keywords)
        source: _native.Events | list[str] | None
        is_named_elsewhere = keywords.get("example") or keywords.get("settings") is not None
        source = [] if catalogue is None and is_named_elsewhere else _run.paths_of(catalogue)
        if source is None:
            reading = {name: keywords[name] for name in READING if name in keywords}
            events = Catalogue(catalogue, progress=progress, **reading)
            source, keywords = events._events, events._settings(keywords)
        return from_outcome(*_run.run(command, source, keywords, progress))

    def of_model(model: str, *, progress: Progress = None, **keywords: Any) -> Any:
        chosen = MODELS.get(str(model).replace("_", "-"))
        if chosen is None:
            raise Error(f"there is no model {model!r}; there are {', '.join(MODELS)}")
        return from_outcome(*_run.run(chosen, [], keywords, progress))

    def of_keywords(*, progress: Progress = None, **keywords: Any) -> Any:
        return from_outcome(*_run.run(command, [], keywords, progress))

    function: Any = (
        of_model if command is SIMULATE else on_catalogue if command.takes_catalogue else of_keywords
    )
    *first, progress, rest = inspect.signature(function).parameters.values()
    named = [*first, *parameters(command.keywords.values()), progress]
    function.__signature__ = inspect.Signature(
        [*named, rest] if command is SIMULATE else named, return_annotation=returns(command)
    )
    function.__doc__ = docstring(command, command.keywords.values(), returns(command))
    # Pickle finds a function by these names.
    function.__name__ = function.__qualname__ = command.name
    function.__module__ = __package__
    return function


globals().update({command.name: _function(command) for command in [*COMMANDS.values(), SIMULATE]})
