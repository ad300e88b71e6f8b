"""The commands and their keywords, as their settings define them."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from . import _native


@dataclass(frozen=True)
class Keyword:
    """One setting. `crates/commands/src/keyword.rs` says what each field means."""

    key: str
    flag: str
    name: str
    group: str
    kind: str
    shape: str
    choices: list[str]
    many: bool
    may_be_bare: bool
    default: Any
    help: str


@dataclass(frozen=True)
class Command:
    """One command, or one of the models of ``simulate``."""

    name: str
    model: str | None
    help: str
    takes_catalogue: bool
    makes_catalogue: bool
    keywords: dict[str, Keyword]


def _command(described: dict[str, Any]) -> Command:
    keywords = {keyword["name"]: Keyword(**keyword) for keyword in described["keywords"]}
    return Command(**{**described, "keywords": keywords})


_ALL = [_command(described) for described in json.loads(_native.definitions())]

COMMANDS = {command.name: command for command in _ALL if command.model is None}
MODELS = {command.model: command for command in _ALL if command.model is not None}

# The keywords that many commands share, in groups.
SHARED = COMMANDS["info"].keywords
READING, SELECTING, RUNNING = (
    [name for name, keyword in SHARED.items() if keyword.group == group]
    for group in ("reading", "selection", "running")
)
SIMULATE = Command(
    name="simulate",
    model=None,
    help="Make a catalogue from a model with known parameters",
    takes_catalogue=False,
    makes_catalogue=True,
    keywords={name: SHARED[name] for name in RUNNING},
)
