"""Random well-typed Stipula contracts, one clause a line."""

from random import Random

from indenture.frontend.interface.language import RandomProgram

PARTIES = ("A", "B", "C")
NUMBERS = ("0", "1", "2", "3", "0.5", "0.333333333333333333", "7.25", "-1")

_STATES = ("S", "T", "U", "V")
_HEADING = (
    'stipula Generated { assets pot, box fields n, gap, m = 2, flag = true, word = "x", due = "2031-01-04"T, last '
    "agreement (A, B, C) { A : n, gap } => @S"
)
_DEADLINES = ("now", "now + 1", "now + gap", "gap + now", "now + 36h", "now + 2 - gap", "3", "due", '"2031-01-03" + 1')
_TIMES = ("now", "gap", "now - due", "now * 0.5", "2 * 90m", "-gap", "last")
_UNITS = ("day", "day", "day", "hour", "second")


class StipulaGenerator:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.pick = random.choice
        # Without cycles timers get slots, and with them queues.
        self.forward_only = random.random() < 0.4

    def _chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def contract(self, most_functions: int = 5) -> str:
        functions = [self._function() for _ in range(self.random.randint(2, most_functions))]
        return "\n".join([_HEADING, *functions, "}"])

    def _function(self) -> str:
        """Write a function. Functions share a few names, and a parameter may be a number, a time or a text."""
        value = self.pick(["", "x", "x", "x", "t"])
        payments = self.pick([[], ["p"], ["p"], ["p", "q"]])
        numbers = ["n", "m", "x"] if value == "x" else ["n", "m"]
        assets = ["pot", "box", *payments]
        start = self.pick(["S", "S", "T"] if self.forward_only else _STATES[:3])
        starts = f"@{start}" if self.forward_only else self.pick([f"@{start}", f"~@{start}", "@S @T @U"])
        callers = self.pick([*PARTIES, "_", "_", "A, B"])
        guard = f"({self._condition(numbers + assets)})" if self._chance(0.3) else ""

        statements = []
        if value == "t":
            statements.append(self.pick(["t -> word", "t -> due", "t -> flag"]))
        statements += self._block(numbers, assets)
        for _ in range(self.pick([0, 1, 1, 2])):
            statements.append(self._event(numbers, start))
        head = f"{starts} {callers} : {self.pick('fgh')}({value})[{', '.join(payments)}] {guard}"
        return f"{head} {{ {' ; '.join(statements)} }} => @{self._after(start)}"

    def _later(self, state: str) -> tuple[str, ...]:
        return _STATES[_STATES.index(state) + 1 :] if self.forward_only else _STATES[:3]

    def _after(self, state: str) -> str:
        return self.pick(self._later(state) or ("End",))

    def _event(self, numbers: list[str], start: str) -> str:
        deadline = self.pick([*_DEADLINES, f"now + {self._number(numbers)}"])
        state = self.pick(self._later(start))
        body = self._block(["n", "m"], ["pot", "box"])
        return f"{deadline} >> @{state} {{ {' ; '.join(body)} }} => @{self._after(state)}"

    def _block(self, numbers: list[str], assets: list[str], depth: int = 0) -> list[str]:
        return [self._statement(numbers, assets, depth) for _ in range(self.random.randint(0, 3 - depth))]

    def _statement(self, numbers: list[str], assets: list[str], depth: int) -> str:
        source = self.pick([*assets, assets[-1]])
        target = self.pick([*PARTIES, "pot", "pot", "box"])
        readable = numbers + assets
        if depth < 2 and self._chance(0.15):
            then = " ; ".join(self._block(numbers, assets, depth + 1))
            otherwise = " ; ".join(self._block(numbers, assets, depth + 1))
            return f"if ({self._condition(readable)}) {{ {then} }} else {{ {otherwise} }}"
        whole_move = f"{source} -o {target}"
        return self.pick(
            [
                whole_move,
                whole_move,
                f"{source} / 3 -o {target}",
                f"{self._number(readable)} -o {source}, {target}",
                f"{self._number(readable)} -> {self.pick(['m', 'n', 'm, A', 'n, m', 'B'])}",
                f"{self._condition(readable)} -> {self.pick(['flag', 'C'])}",
                f"{self.pick([*_TIMES, 'word'])} -> _",
                self.pick(['"x" -> word', '"y" -> word', "now -> last"]),
            ]
        )

    def _number(self, names: list[str], depth: int = 0) -> str:
        if depth > 1 or self._chance(0.5):
            return self.pick([*names, *names, *NUMBERS, f"-{names[0]}"])
        return f"({self._number(names, depth + 1)} {self.pick('+-*/')} {self._number(names, depth + 1)})"

    def _condition(self, names: list[str]) -> str:
        comparison = f"{self._number(names)} {self.pick(['<', '<=', '==', '!=', '>', '>='])} {self._number(names)}"
        return self.pick([comparison, f"flag || {comparison}", f"!flag && {comparison}", 'word != "y"', "now < 3"])


def random_program(random: Random) -> RandomProgram:
    """Generate a source that is small enough to compile quickly."""
    text = StipulaGenerator(random).contract(most_functions=3)
    return RandomProgram(text, {"start": "2031-01-01", "unit": random.choice(_UNITS)})
