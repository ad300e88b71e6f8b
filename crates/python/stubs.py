"""Write the type stubs of the commands' functions, from the commands' settings."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

from seismetry._definitions import COMMANDS, MODELS, READING, RUNNING, SELECTING, SHARED, Command, Keyword
from seismetry._signatures import annotation, default, docstring, returns

PACKAGE = Path(__file__).parent / "seismetry"
NOTICE = "# Made by `crates/python/check stubs`, from the commands' settings. Do not edit.\n"

# The keywords that commands share, each set as a TypedDict: its own keywords, and the sets that it joins.
GROUPS: dict[str, tuple[list[str], str]] = {
    "Reading": (READING, "TypedDict"),
    "Selecting": (SELECTING, "TypedDict"),
    "Running": (RUNNING, "TypedDict"),
    "Fetching": (SELECTING + RUNNING, "Selecting, Running"),
    "Analysing": (READING + SELECTING + RUNNING, "Reading, Selecting, Running"),
}

KEYWORDS_HEAD = """
import datetime
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, TypedDict

import numpy as np

Path: TypeAlias = str | os.PathLike[str]
# A year, ISO 8601 text, or a time of Python, pandas or NumPy. ObsPy's will do too.
Time: TypeAlias = int | str | datetime.date | np.datetime64
# A path, or an object that holds what the file would.
Source: TypeAlias = Any
"""

COMMANDS_HEAD = """
from collections.abc import Iterable
from typing import Any, Literal, overload

from typing_extensions import Unpack

from ._keywords import Analysing, Fetching, Path, Running, Source, Time
from ._progress import Progress
from ._result import Report, Result, Written
"""


def stubs() -> dict[Path, str]:
    """The text of each stub."""
    names = "".join(f'    "{name}",\n' for name in [*COMMANDS, "simulate"])
    functions = [*map(_function, COMMANDS.values()), *map(_function, MODELS.values())]
    return {
        PACKAGE / "_keywords.pyi": "\n".join([NOTICE + KEYWORDS_HEAD, *map(_group, GROUPS)]),
        PACKAGE / "_commands.pyi": "\n".join(
            [NOTICE + COMMANDS_HEAD, f"__all__ = [\n{names}]\n", *functions]
        ),
    }


def _group(name: str) -> str:
    keywords, bases = GROUPS[name]
    if bases != "TypedDict":
        return f"class {name}({bases}): ...\n"
    fields = "".join(f"    {keyword}: {annotation(SHARED[keyword])}\n" for keyword in keywords)
    return f"class {name}(TypedDict, total=False):\n{fields}"


def _function(command: Command) -> str:
    if command.model:
        opening, first, group = "@overload\n", [f'model: Literal["{command.model}"]'], "Running"
    elif command.takes_catalogue:
        opening, first, group = "", ["catalogue: Source = None"], "Analysing"
    else:
        opening, first, group = "", [], "Fetching"
    own = [keyword for keyword in command.keywords.values() if keyword.name not in GROUPS[group][0]]
    arguments = [*first, "*", *_parameters(own), "progress: Progress = None", f"**shared: Unpack[{group}]"]
    returned = returns(command)
    # With `Any`, a checker also allows what is done with the `Results` of several regions.
    annotated = returned if returned == "Written" else f"{returned} | Any"
    body = "".join(f"{argument},\n" for argument in arguments)
    text = textwrap.indent(f'"""{docstring(command, own, returned)}\n"""\n', "    ")
    return f"{opening}def {command.name}(\n{textwrap.indent(body, '    ')}) -> {annotated}:\n{text}"


def _parameters(keywords: Iterable[Keyword]) -> Iterator[str]:
    for keyword in keywords:
        value = f" = {default(keyword)!r}".replace("'", '"')
        yield f"{keyword.name}: {annotation(keyword)}{value}"


if __name__ == "__main__":
    for path, text in stubs().items():
        path.write_text(text, encoding="utf-8")
