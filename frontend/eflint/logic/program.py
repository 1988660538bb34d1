"""The text of a logic program, and values and arithmetic as clingo writes them."""

import re
from collections import deque
from collections.abc import Callable, Iterable
from itertools import count

from indenture.support.text import shortened, visible

from ..mistakes import Mistake, Place
from ..terms import Value
from ..text.quoting import quoted
from ..types import Shape

GREATEST = 2**31 - 1
_MOST_CONSTRAINTS = 100_000

Pattern = str | tuple["Pattern", ...]  # A term. An instance of a product is always taken apart.
Body = list[str]  # Literals that must all be true.


def text_of(pattern: Pattern) -> str:
    if isinstance(pattern, str):
        return pattern
    return f"({','.join([text_of(each) for each in pattern])}{',' * (len(pattern) == 1)})"


def too_large(place: Place) -> Mistake:
    message = f"`{quoted(place)}` needs an integer beyond clingo's 32 bits"
    help = f"keep every number, and each step of a calculation, within ±{GREATEST:,}; a larger unit may do"
    return Mistake("unsupported-large-integer", message, place, help)


class Program:
    """A predicate is defined only when a rule uses it.

    A guarded program calls the worker's functions, which enforce the limits. One that is not needs only clingo.
    """

    def __init__(self, limit: int, is_guarded: bool = True) -> None:
        self.limit, self.is_guarded = limit, is_guarded
        self.sites: list[Place] = []  # Where each guarded rule and calculation comes from.
        self._lines, self._numbers = ["#show."], count(1)
        self._wanted, self._waiting = set[str](), deque[Callable[[], None]]()
        self._constraints = 0
        self._names: dict[str, str] = {}
        self._taken: set[str] = set()

    def write(self, line: str) -> None:
        self._lines.append(line)

    def rule(self, head: str, body: Iterable[str], place: Place | None = None) -> None:
        literals = list(dict.fromkeys(body))
        if self.is_guarded:
            # With no variable, this is evaluated as the grounder turns to the rule.
            literals.insert(0, f"1 = @at({self._site(place) if place else -1})")
        self.write(f"{head} :- {'; '.join(literals)}." if literals else f"{head}.")

    def _site(self, place: Place) -> int:
        self.sites.append(place)
        return len(self.sites) - 1

    def want(self, predicate: str, define: Callable[[], None]) -> None:
        if predicate not in self._wanted:
            self._wanted.add(predicate)
            self._waiting.append(define)

    def define_what_is_wanted(self) -> None:
        while self._waiting:
            self._waiting.popleft()()

    def take(self) -> str:
        """The rules since it was last called, with all that they use."""
        self.define_what_is_wanted()
        lines, self._lines = self._lines, []
        return "".join(f"{line}\n" for line in lines)

    def name_for(self, type_name: str) -> str:
        if type_name not in self._names:
            name = re.sub(r"[^A-Za-z]+", "_", type_name)[:40]
            self._names[type_name] = self.fresh(name) if name in self._taken else name
            self._taken.add(name)
        return self._names[type_name]

    def spend(self, place: Place) -> None:
        """On writing out a constraint. Each may use several others, so that a few lines need very many."""
        self._constraints += 1
        if self._constraints > _MOST_CONSTRAINTS:
            message = f"the logic program would repeat constraints more than {_MOST_CONSTRAINTS:,} times"
            raise Mistake("limit-exceeded", message, place, "make this one a `Conditioned by` clause")

    def fresh(self, stem: str) -> str:
        return f"{stem}{next(self._numbers)}"

    def pattern(self, shape: Shape) -> Pattern:
        return self.fresh("X") if isinstance(shape, str) else tuple([self.pattern(each) for each in shape])

    def constant(self, value: Value, place: Place) -> Pattern:
        if isinstance(value, tuple):
            return tuple([self.constant(each, place) for each in value])
        if isinstance(value, int):
            if abs(value) > GREATEST:
                raise too_large(place)
            return str(int(value)) if value >= 0 else f"({value})"
        text = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        if re.search("[\0\ud800-\udfff]", text) or (not self.is_guarded and visible(text) != text):
            message = f"clingo has no way to write the control character in `{shortened(visible(value))}`"
            raise Mistake("unsupported-string", message, place)
        return f'"{text}"'

    def calculation(self, sign: str, left: str, right: str, place: Place) -> str:
        """Like clingo's own, a division by zero has no value. But clingo's rounds towards zero."""
        if self.is_guarded:
            return f'@calculate({self._site(place)},"{sign}",{left},{right})'
        remainder = f"({left}\\{right}+{right})\\{right}"
        return {"%": remainder, "/": f"({left}-{remainder})/{right}"}.get(sign, f"{left}{sign}{right}")

    def weight(self, total: Pattern, binding: Pattern, value: str, place: Place) -> str:
        return f"@weigh({self._site(place)},{text_of(total)},{text_of(binding)},{value})" if self.is_guarded else value
