"""Where a phrase ends, when it comes a line at a time and may lack its full stop."""

from collections.abc import Collection, Iterator

from ..text.tokens import tokens_of

_DECLARATIONS = frozenset(
    "Fact Var Function Bool Act Physical Event Duty Predicate Invariant Placeholder Extend Open Closed".split()
)
_OTHER_STARTS = frozenset("+ - ~ ! ? !? ?- ?-- { ( name #include #require".split())
_LAST_WORDS = frozenset({*"name int string char ) True False String Int Open Closed".split(), "Derived externally"})


class Gatherer:
    """A phrase that could stop goes on if the next line is indented further, or could not start a phrase."""

    def __init__(self, commands: Collection[str]) -> None:
        self._commands = commands
        self._lines: list[str] = []
        self._reset()

    def _reset(self) -> None:
        self._first = self._last = ""  # The kinds of the unfinished phrase's tokens.
        self._unclosed = ""  # `/*` or `[`.
        self._braces = self._brackets = self._margin = 0

    @property
    def wants_more(self) -> bool:
        """A declaration seldom fits on one line, so only its full stop tells that it is whole."""
        return bool(self._unclosed or self._first) and (not self._could_stop or self._first in _DECLARATIONS)

    @property
    def _could_stop(self) -> bool:
        return not self._unclosed and self._braces <= 0 and self._brackets <= 0 and self._last in _LAST_WORDS

    def add(self, line: str) -> Iterator[str]:
        """Yields each input that is now whole: a command, or phrases."""
        words, margin = line.split(), len(line) - len(line.lstrip())
        if words and words[0][0] == ":" and not self._unclosed and (self._brackets <= 0 or words[0] in self._commands):
            yield from (*self.rest(), line.strip())
            return
        *tokens, _ = tokens_of(self._unclosed + line)
        if tokens and self._could_stop and margin <= self._margin and self._starts_another(tokens[0].kind):
            yield from self.rest()
        self._unclosed = ""
        for token in tokens:
            if token.kind == "unclosed" and token.text[0] in "/[":
                self._unclosed = "/*" if token.text[0] == "/" else "["
            else:
                self._note(token.kind, margin)
        self._lines.append(line)
        if not (self._first or self._unclosed) or (self._last == "unclosed" and self._braces <= 0):
            yield from self.rest()

    def _starts_another(self, kind: str) -> bool:
        """Declarations with no full stop between them are one phrase, and may mention one another."""
        return kind in _OTHER_STARTS or (kind in _DECLARATIONS and self._first not in _DECLARATIONS)

    def _note(self, kind: str, margin: int) -> None:
        if not self._first:
            self._first, self._margin = kind, margin
        self._last = kind
        self._braces += (kind == "{") - (kind == "}")
        self._brackets += (kind == "(") - (kind == ")")
        if self._braces <= 0 and (kind in (".", "}") or (kind == "string" and self._first[0] == "#")):
            self._reset()

    def rest(self) -> Iterator[str]:
        """What has been gathered, finished or not."""
        text, self._lines = "\n".join(self._lines), []
        self._reset()
        yield from [text] if text.strip() else ()
