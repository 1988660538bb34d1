"""The first line of a play's scenario: the command that replays it, with all that its meaning depends on."""

import re
import shlex
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import PurePath

from ...frontend.language import EXTENSIONS
from ...ir.dates import has_dates
from ...ir.text import visible
from ..compilation import Compilation
from .draft import Draft

_HEADING = "# Replay it with: "


def heading(draft: Draft, compilation: Compilation, steps: list[str]) -> str:
    options, program = dict(draft.options), compilation.program
    is_given_a_date = draft.deal or re.search(r"[0-9]{4}[-/][0-9]", " ".join(steps))
    if program.language == "stipula" and (is_given_a_date or has_dates(compilation.contract)):
        options.setdefault("start", f"{datetime.fromtimestamp(program.calendar.start, UTC):%Y-%m-%d:%H:%M}")
    words = ["indenture", "run", draft.name, "THIS-FILE"]
    words += ["--language", draft.language] * (EXTENSIONS.get(PurePath(draft.name).suffix.lower()) != draft.language)
    words += ["--deal", draft.deal] if draft.deal else []
    words += [word for name, value in options.items() for word in ("--option", f"{name}={value}")]
    return visible(_HEADING + shlex.join(words))


def options_for(scenario: str, own: dict[str, str]) -> dict[str, str]:
    """A play names all of its options, and a witness only its date."""
    first = scenario.lstrip().partition("\n")[0]
    with suppress(ValueError):
        words = shlex.split(first) if first.startswith("#") else []
        named = dict(word.partition("=")[::2] for flag, word in pairwise(words) if flag == "--option")
        return named if first.startswith(_HEADING) else own | named
    return own
