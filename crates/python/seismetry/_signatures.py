"""Signatures and docstrings, made from the commands' own help."""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ._definitions import MODELS, SHARED, SIMULATE, Command, Keyword

_Function = TypeVar("_Function", bound=Callable[..., Any])

WIDTH = 100

_TYPES = {
    "switch": "bool",
    "integer": "int",
    "number": "float",
    "numbers": "Iterable[float]",
    "time": "Time",
    "path": "Source",
    "text": "str",
    "pair": "Mapping[str, str | int | Iterable[float]]",
    "either": "float | str",
}
# What only holds in a shell.
_SHELL_TALK = re.compile(r"; - is [^;.]*|; may be repeated|,? or else the current folder")
_FLAG = re.compile(r"--([a-z][a-z0-9-]*)")

_CATALOGUE_HELP = """catalogue : Source
    A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``"""
_PROGRESS_HELP = """progress : bool or function
    Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
    a notebook]"""
_RETURNS = {
    "Report": "Its page is written only by `out` or `Report.save`.",
    "Written": "A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.",
    "Result": "Or `Results`, if `region` has several features.",
}


def annotation(keyword: Keyword) -> str:
    one = f"Literal[{', '.join(f'{choice!r}' for choice in keyword.choices)}]"
    if not keyword.choices:
        one = "Path" if keyword.name in ("to", "out") else _TYPES[keyword.kind]
    types = [one]
    if keyword.many and keyword.kind != "pair":
        types.append(f"Iterable[{one}]")
    if keyword.may_be_bare:
        types.append("bool")
    if default(keyword) is None:
        types.append("None")
    return " | ".join(types).replace("'", '"')


def default(keyword: Keyword) -> Any:
    if isinstance(keyword.default, list):
        return tuple(keyword.default) or None
    return keyword.default


def returns(command: Command) -> str:
    """The name of the type that a command returns."""
    if command.name == "report":
        return "Report"
    return "Written" if command.makes_catalogue else "Result"


def parameters(keywords: Iterable[Keyword]) -> list[inspect.Parameter]:
    return [
        inspect.Parameter(
            keyword.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=default(keyword),
            annotation=annotation(keyword),
        )
        for keyword in keywords
    ]


def docstring(command: Command, keywords: Iterable[Keyword], returned: str) -> str:
    """The command's help in NumPy's style, with these of its keywords."""
    entries = [_CATALOGUE_HELP] if command.takes_catalogue else []
    models = MODELS if command is SIMULATE else {}
    if models:
        entries.append(f"model : str\n    One of {', '.join(models)}, each with keywords as below")
    entries += [*map(_entry, keywords), _PROGRESS_HELP]
    parts = [_prose(command.help), _section("Parameters", entries)]
    parts.append(_section("Returns", [f"{returned}\n    {_RETURNS[returned]}"]))
    for model in models.values():
        own = [keyword for name, keyword in model.keywords.items() if name not in command.keywords]
        parts.append(_section(f"Model {model.model}", [_prose(model.help), "", *map(_entry, own)]))
    return "\n\n".join(parts)


def documents(names: Iterable[str]) -> Callable[[_Function], _Function]:
    """Spell out a function's ``**keywords``, which the commands share, in its signature and docstring."""
    keywords = [SHARED[name] for name in names]

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *named, _ = signature.parameters.values()
        vars(function)["__signature__"] = signature.replace(parameters=[*named, *parameters(keywords)])
        function.__doc__ = f"{inspect.getdoc(function)}\n\n{_section('Parameters', map(_entry, keywords))}"
        return function

    return decorate


def _section(heading: str, entries: Iterable[str]) -> str:
    return "\n".join([heading, "-" * len(heading), *entries])


def _entry(keyword: Keyword) -> str:
    # The shape of a flag's value is where its unit stands.
    is_telling = keyword.shape not in ("N", "X", "M", "NAME", "FILE", "DIR", "TIME", "A,B,…")
    shape = f" ({keyword.shape})" if is_telling and not keyword.choices else ""
    heading = f"{keyword.name} : {annotation(keyword).removesuffix(' | None')}{shape}"
    return f"{heading}\n{_prose(keyword.help, '    ')}"


def _prose(help: str, indent: str = "") -> str:
    text = _FLAG.sub(lambda flag: f"`{flag[1].replace('-', '_')}`", _SHELL_TALK.sub("", help))
    paragraphs = text.split("\n\n")
    wrap = textwrap.TextWrapper(WIDTH, indent, indent, break_on_hyphens=False).fill
    return "\n\n".join(map(wrap, paragraphs))
