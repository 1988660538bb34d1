"""The first line of a play's scenario: the command that replays it, with all that its meaning depends on."""

import shlex
from collections.abc import Mapping
from itertools import pairwise
from pathlib import PurePath

from indenture.frontend.interface.language import language_by_extension
from indenture.support.text import visible

from .draft import Draft

_HEADING = "# Replay it with: "


def heading(draft: Draft, implied_options: Mapping[str, str]) -> str:
    """Write the line. The draft's own options win over those that the play implies."""
    words = ["indenture", "run", draft.name, "THIS-FILE"]
    by_extension = language_by_extension(PurePath(draft.name))
    if by_extension is None or by_extension.name != draft.language:
        words += ["--language", draft.language]
    if draft.deal:
        words += ["--deal", draft.deal]
    options = dict(draft.options)
    for name, value in implied_options.items():
        options.setdefault(name, value)
    for name, value in options.items():
        words += ["--option", f"{name}={value}"]
    return visible(_HEADING + shlex.join(words))


def options_for(scenario: str, own: dict[str, str]) -> dict[str, str]:
    """Read the options in a scenario's first line. A play names all of its options, and a witness only its date."""
    first_line = scenario.lstrip().partition("\n")[0]
    if not first_line.startswith("#"):
        return own
    try:
        words = shlex.split(first_line)
    except ValueError:  # It is an ordinary comment, with an apostrophe perhaps.
        return own
    named = {}
    for flag, word in pairwise(words):
        if flag == "--option":
            name, _, value = word.partition("=")
            named[name] = value
    return named if first_line.startswith(_HEADING) else own | named
