"""The frame of a scenario: agreeing, letting time pass, and expecting. Each language reads its own calls."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from indenture.ir.steps import SETTLE, Agree, Argument, Call, Step, Wait
from indenture.ir.values import CLOCK_RANGE, Type, Value, ValueType, decimal
from indenture.support.diagnostics import Diagnostic, Diagnostics, fatal, in_order
from indenture.support.source import START, Source, Span

from . import literals
from .hints import Speller
from .line import BadLine, Line, Token
from .options import Calendar

# Longer than a contract accepts, so that a scenario can show the refusal; short enough for any transaction.
MAX_STRING_LENGTH = 16_384


@dataclass(frozen=True, slots=True)
class Action:
    step: Step
    span: Span
    source: Source | None = None  # Where it is written, if not in the scenario.
    delay: int = 0  # Seconds that pass before it, unnoticed.


@dataclass(frozen=True, slots=True)
class Expectation:
    """An `expect` line. Every language has the subject `rejected`; its script judges the others."""

    subject: str
    span: Span
    name: str = ""
    amount: int = 0


@dataclass(frozen=True)
class Scenario:
    source: Source
    lines: tuple[Action | Expectation, ...]
    warnings: tuple[Diagnostic, ...]


def not_one_call(source: Source, help: str | None = None) -> Exception:
    help = help or "`agree` and `settle` are commands of their own, and time passes by itself"
    return fatal(source, "syntax", "this is not one call", START, help)


def only_call(scenario: Scenario) -> Call:
    match scenario.lines:
        case (Action(Call() as call),):
            return call
    raise not_one_call(scenario.source)


def argument_of(kind: str, text: str, calendar: Calendar) -> Argument:
    """Each type that a written value fits. Raises BadLiteral."""
    readings: dict[Type, Value | None]
    if kind == "number":
        number = literals.read_number(text)
        time = literals.seconds_in(number, calendar.unit)
        readings = {Type.NUMBER: number, Type.TIME: time, Type.TEXT: decimal(number)}
    elif kind == "duration":
        readings = {Type.TIME: literals.read_duration(text)}
    elif kind == "date":
        readings = {Type.TIME: literals.read_date(text[1:-2]) - calendar.start}
    elif kind == "string":
        readings = _readings_of_string(text[1:-1], calendar)
    else:
        readings = {Type.BOOL: text == "true", Type.TEXT: text}
    return {type_: value for type_, value in readings.items() if value is not None}


def _readings_of_string(content: str, calendar: Calendar) -> dict[Type, Value | None]:
    if len(content) > MAX_STRING_LENGTH:
        raise literals.BadLiteral(f"a string in a scenario has at most {MAX_STRING_LENGTH:,} characters")
    try:
        return {Type.TEXT: content, Type.TIME: literals.read_date(content) - calendar.start}
    except literals.BadLiteral:
        return {Type.TEXT: content}


def write_wait(step: Wait, calendar: Calendar) -> str:
    units, rest = divmod(step.seconds, calendar.unit)
    return (
        "settle" if step == SETTLE else f"{'wait' if step.settle else 'idle'} {f'{step.seconds}s' if rest else units}"
    )


def frame_word(line: Line) -> str:
    """Give the word that says what kind of line this is, such as `agree`. A line with a sender has none."""
    return "" if line.peek(1).text == ":" else line.peek().text


class ScenarioReader(ABC):
    """Reads the lines that all languages share. A subclass reads a call, and may read other expectations."""

    def __init__(
        self, source: Source, calendar: Calendar, defaults: Mapping[str, Argument], terms: Mapping[str, ValueType]
    ) -> None:
        """`terms` has the type of each term of the contract, and `defaults` those that `agree` may leave out."""
        self._terms = terms
        self.diagnostics = Diagnostics(source)
        self.speller = Speller()
        self._calendar = calendar
        self._defaults = defaults
        self._clock = calendar.start
        self._has_step = False
        self._words: dict[str, Callable[[Line], Step]] = {
            "agree": self.agreement,
            "wait": lambda line: Wait(self._delay(line)),
            "idle": lambda line: Wait(self._delay(line), settle=False),
            "settle": lambda _: SETTLE,
        }

    @abstractmethod
    def call(self, line: Line) -> Step: ...

    def read(self) -> Scenario:
        source = self.diagnostics.source
        entries: list[Action | Expectation] = []
        for number, text in enumerate(source.lines, 1):
            line = Line(text, number)
            try:
                if line.tokens:
                    entries.append(self._entry(line))
                    line.take({"end"}, "the end of the line")
            except BadLine as bad:
                self.diagnostics.error(bad.code, bad.message, bad.span, bad.help)
        if not entries and not self.diagnostics.found:
            self.diagnostics.error("syntax", "the scenario has no steps in it", START, "write one step a line")
        self.diagnostics.stop_on_errors()
        return Scenario(source, tuple(entries), in_order(self.diagnostics.found))

    def _entry(self, line: Line) -> Action | Expectation:
        word = frame_word(line)
        if word == "expect":
            line.skip(word)
            return self.expectation(line)
        self._has_step = True
        if word in self._words:
            line.skip(word)
            return Action(self._words[word](line), line.span)
        return Action(self.call(line), line.span)

    def near_word(self, word: str) -> str | None:
        return self.speller.suggest(word, [*self._words, "expect"])

    def agreement(self, line: Line) -> Agree:
        terms: dict[str, Argument] = {}
        while line.peek().kind != "end":
            if terms:
                line.require(",", "put a comma between terms, and a point before decimals")
            name = line.take({"name"}, "the name of a term", "write numbers without commas, such as 1200.5")
            line.require("=")
            if name.text in terms:
                raise BadLine(f"`{name.text}` is given twice", name.span, code="duplicate-name")
            terms[name.text] = self.argument(line)
        terms = {**self._defaults, **terms}
        for term, value in terms.items():
            type_ = self._terms.get(term)
            if type_ in (Type.NUMBER, Type.TIME) and int(value.get(type_, 0)) < 0:
                self.diagnostics.warning("negative-term", f"the term `{term}` is negative", line.span)
        return Agree(terms)

    def _delay(self, line: Line) -> int:
        token = line.take({"number", "duration"}, "how long, such as `3` or `12h`")
        if token.text.startswith("-"):
            raise BadLine("time cannot go back", token.span, code="bad-literal")
        seconds = self._literal(token).get(Type.TIME, CLOCK_RANGE.stop)
        if self._clock + int(seconds) not in CLOCK_RANGE:
            raise BadLine("a scenario cannot last more than four million years", token.span, code="bad-literal")
        self._clock += int(seconds)
        return int(seconds)

    def expectation(self, line: Line) -> Expectation:
        if line.skip("rejected"):
            if not self._has_step:
                raise BadLine("`expect rejected` needs a step before it", line.span)
            return Expectation("rejected", line.span)
        if line.skip("state"):
            line.skip("@")
            return Expectation("state", line.span, line.take({"name"}, "a state").text)
        if line.skip("received"):
            return Expectation("received", line.span, line.take({"name"}, "a party").text, self.amount(line))
        if line.skip("asset"):
            return Expectation("asset", line.span, line.take({"name"}, "an asset").text, self.amount(line))
        raise line.unexpected("`rejected`, `state`, `received` or `asset`")

    def argument(self, line: Line) -> Argument:
        """Read a value as each of NUMBER, TIME, TEXT and BOOL that it fits.

        It gives no INTEGER, SYMBOL or enum reading. A language with such terms or parameters overrides this, or else
        no call fits them.
        """
        kinds = {"name"} if line.peek().text in ("true", "false") else {"number", "duration", "date", "string"}
        help = "a text needs quotation marks" if line.peek().kind == "name" else None
        return self._literal(line.take(kinds, "a number, a string, `true` or `false`", help))

    def amount(self, line: Line) -> int:
        return int(self._literal(line.take({"number"}, "an amount"))[Type.NUMBER])

    def _literal(self, token: Token) -> Argument:
        try:
            return argument_of(token.kind, token.text, self._calendar)
        except literals.BadLiteral as bad:
            raise BadLine(str(bad), token.span, code="bad-literal") from None
