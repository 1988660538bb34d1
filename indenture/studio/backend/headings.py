"""The first line of a play's scenario: the command that replays it, with all that its meaning depends on."""

import re
import shlex
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import PurePath

from indenture.driver.compilation import Compilation
from indenture.frontend.interface.language import language_by_extension
from indenture.ir.dates import has_dates
from indenture.support.text import visible

from .draft import Draft

_HEADING = "# Replay it with: "


def heading(draft: Draft, compilation: Compilation, steps: list[str]) -> str:
    options, program = dict(draft.options), compilation.module
    is_given_a_date = draft.deal or re.search(r"[0-9]{4}[-/][0-9]", " ".join(steps))
    if compilation.language.name == "stipula" and (is_given_a_date or has_dates(compilation.contract)):
        options.setdefault("start", f"{datetime.fromtimestamp(program.calendar.start, UTC):%Y-%m-%d:%H:%M}")
    words = ["indenture", "run", draft.name, "THIS-FILE"]
    words += ["--language", draft.language] * (language_by_extension(PurePath(draft.name)) is not compilation.language)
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
