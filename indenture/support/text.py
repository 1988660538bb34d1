"""Showing a user's text so that it stays text."""

import re
import unicodedata
from collections.abc import Sequence

# Controls, format marks (the bidirectional ones among them), surrogates, and line and paragraph separators.
_HIDDEN_CATEGORIES = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})


def visible(text: str) -> str:
    """The text on one line, with an escape for each character that could move a cursor, end a line or reorder one."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(
        f"\\u{{{ord(character):x}}}" if unicodedata.category(character) in _HIDDEN_CATEGORIES else character
        for character in text
    )


def without_keys(text: str) -> str:
    """For a message that quotes what a user typed, in case they typed a private key where it does not belong."""
    return re.sub(r"[0-9a-fA-F]{64,}", lambda key: "*" * len(key[0]), text)


def without_secrets(text: str) -> str:
    """Nor more of a URL than its host. One that was taken for a file's name has lost a slash."""
    return re.sub(r"\b((?:http|ws)s?://?)(?:[^\s/]*@)?([\w.:\[\]-]*)[^\s`)]*", r"\1\2", without_keys(text))


def shortened(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."


def counted(number: int, noun: str) -> str:
    """Write a number with its noun, whose plural must end in a plain s: "1 run", "2,000 runs"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    """`a`, `a and b`, `a, b and c`."""
    return f" {conjunction} ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)
