"""Random well-typed L4 that has a finite form, one definition a line."""

from random import Random

from indenture.frontend.interface.language import RandomProgram

_HEADING = (
    "DECLARE Role IS ONE OF Ann, Ben "
    "DECLARE Box HAS size IS A NUMBER, owner IS A Role "
    "DECLARE Act IS ONE OF ping, pay HAS sum IS A NUMBER, "
    "say HAS word IS A STRING, flag IS A BOOLEAN, send HAS box IS A MAYBE Box"
)
_SIGNATURE = "GIVEN n IS A NUMBER, who IS A Role GIVETH A DEONTIC Role Act"
_NUMBERS = ("0", "1", "2", "3", "7", "-2", "0.5", "12.25")
_LENGTHS = ("0", "1", "2", "5", "0.5", "-1", "(1 / 3)")


class L4Generator:
    """A definition calls itself only after a rule and outside any fork, and otherwise only later definitions."""

    def __init__(self, random: Random) -> None:
        self.random, self.pick = random, random.choice
        self._count = random.randint(1, 3)
        self._names = 0

    def _chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def options(self) -> dict[str, str]:
        return {"clock": "deadline"} if self._chance(0.4) else {}

    def file(self) -> str:
        scope = {"number": ["n"], "role": ["Ann", "Ben", "who"], "truth": []}
        definitions = [f"part{at} n who MEANS {self._contract(scope, at, 0, at + 1)}" for at in range(self._count)]
        first = self.pick(["who", "Ann"])
        entry = f"whole MEANS part0 {self.pick('n23')} {first}"
        return "\n".join([_HEADING, "@export", _SIGNATURE, entry, *definitions])

    def _contract(self, scope: dict[str, list[str]], own: int, depth: int, first_callable: int) -> str:
        def inner(first: int = first_callable) -> str:
            return self._contract(scope, own, depth + 1, first)

        kinds = ["rule"] * 5 + ["if", "fork", "fork"] if depth < 2 else ["rule"] * (depth < 3)
        kinds += ["end", "end"] * (depth > 0) + ["call"] * 3 * (depth > 0 and first_callable < self._count)
        match self.pick(kinds):
            case "rule":
                return self._rule(scope, own, depth, first_callable)
            case "if":
                return f"(IF {self._truth(scope)} THEN {inner()} ELSE {inner()})"
            case "fork":
                return f"({inner(self._count + 1)} {self.pick(['RAND', 'ROR'])} {inner(self._count + 1)})"
            case "call":
                called = self.random.randrange(first_callable, self._count)
                return f"(part{called} {self._number(scope)} {self._role(scope)})"
        blame = self.pick(["", f" BY {self._role(scope)}"]) + self.pick(["", ' BECAUSE "late"', ' BECAUSE "short"'])
        return self.pick(["FULFILLED", f"(BREACH{blame})"])

    def _rule(self, scope: dict[str, list[str]], own: int, depth: int, first_callable: int) -> str:
        modal = self.pick(["MUST", "MUST", "MAY", "SHANT", "DO"])
        action, matched = self._action(scope)
        first = own if first_callable <= self._count else first_callable
        clauses = [f"PROVIDED {self._truth(matched)}"] * self._chance(0.4) + [self._deadline(scope)] * self._chance(
            0.85
        )
        for word, seen in (("HENCE", scope if modal == "SHANT" else matched), ("LEST", scope)):
            clauses += [f"{word} {self._contract(seen, own, depth + 1, first)}"] if self._chance(0.65) else []
        return f"(PARTY {self._role(scope)} {modal} {action} {' '.join(clauses)})"

    def _action(self, scope: dict[str, list[str]]) -> tuple[str, dict[str, list[str]]]:
        self._names += 1
        name = f"x{self._names}"
        action, bound = self.pick(
            [
                ("ping", {}),
                (f"pay {name}", {"number": name}),
                (f"pay {name}", {"number": name}),
                (f"pay (EXACTLY {self._number(scope)})", {}),
                (f'say "yes" {name}', {"truth": name}),
                (f"send (JUST {name})", {"number": f"({name}'s size)", "role": f"({name}'s owner)"}),
                ("send NOTHING", {}),
            ]
        )
        return action, {kind: names + [bound[kind]] * 2 if kind in bound else names for kind, names in scope.items()}

    def _deadline(self, scope: dict[str, list[str]]) -> str:
        length = self.pick([*_LENGTHS, *_LENGTHS[1:4], self._number(scope)])
        anchor = self.pick(["ping", "pay 1", self._number(scope)])
        return self.pick([f"WITHIN {length}"] * 5 + [f"WITHIN ({length}) OF {anchor}", f"BEFORE {self._number(scope)}"])

    def _role(self, scope: dict[str, list[str]]) -> str:
        return self.pick(scope["role"])

    def _number(self, scope: dict[str, list[str]], depth: int = 0) -> str:
        if depth > 1 or self._chance(0.5):
            return self.pick([*scope["number"] * 4, *_NUMBERS])
        left, right = self._number(scope, depth + 1), self._number(scope, depth + 1)
        rounding = self.pick(["FLOOR", "CEILING", "ROUND"])
        return self.pick(
            [
                *(f"({left} {operator} {right})" for operator in "++--*/"),
                f"({rounding} ({left} {self.pick('*/')} {right}))",
                f"(FLOOR {left} MODULO {self.pick(['2', '-3', f'(CEILING {right})'])})",
                f"(IF {self._truth(scope, depth + 1)} THEN {left} ELSE {right})",
            ]
        )

    def _truth(self, scope: dict[str, list[str]], depth: int = 0) -> str:
        left, right = self._number(scope, depth + 1), self.pick([self._number(scope, depth + 1)] * 5 + ["(2 / 3)"])
        comparison = f"({left} {self.pick(['<', '<=', '=', '>', '>='])} {right})"
        other = self.pick([*scope["truth"], f"({self._role(scope)} = Ben)"])
        return self.pick([comparison] * 3 + [other, f"(NOT {other} AND {comparison})", f"({other} OR {comparison})"])


def random_program(random: Random) -> RandomProgram:
    """Generate a source that is small enough to compile quickly."""
    generator = L4Generator(random)
    return RandomProgram(generator.file(), generator.options())
