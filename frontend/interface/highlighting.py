"""How an editor presents a language. It only colours: what a text means is for the parser to say.

Every command imports each language's `highlighting.py`, so those files hold data and import only this one.
"""

from dataclasses import dataclass
from typing import Literal

# "plain" takes no colour. It keeps a keyword from being found inside a longer token.
Style = Literal["keyword", "type", "label", "directive", "plain"]


@dataclass(frozen=True)
class Highlighting:
    """At each place, an editor tries comments, strings, numbers, `patterns`, `keywords` and names, in that order."""

    keywords: tuple[str, ...] = ()  # Whole words. A space in one stands for any white space.
    ignores_case: bool = False  # Of keywords.
    line_comments: tuple[str, ...] = ()  # What starts one. An editor comments a line out with the first.
    block_comments: tuple[tuple[str, str], ...] = ()  # What opens one, and what closes it.
    quotes: tuple[tuple[str, str], ...] = (('"', '"'), ("“", "”"))  # What opens a string, and what closes it.
    escape: str | None = None  # In a string, the character after this one closes nothing.
    # Other tokens, each as a JavaScript regular expression in Unicode mode, with its style.
    patterns: tuple[tuple[str, Style], ...] = ()
    menu_order: int = 100  # Menus list languages by this number, and then by name.
